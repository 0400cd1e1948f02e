"""A figure of a page: drawn into the page as SVG, or into a file of its own."""

import io
import logging
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

from .figures import saving, style

SMALL = (2.3, 1.85)  # inches
_PAD = 4  # points
_TAG = re.compile(r"<[^>]+>")  # users' text has its < and > escaped, so it is never inside one


@dataclass(frozen=True)
class Panel:
    name: str  # of its file
    title: str
    caption: str
    draw: Callable[[Axes], Axes]
    small: Callable[[Axes], Axes] | None = None  # how a page draws it, if it is one of a row


def _svg(draw: Callable[[Axes], Axes], size: tuple[float, float]) -> str:
    """The margins come from one measurement of the labels, by the renderer that then draws them.

    A layout engine and `savefig` would measure every label several times over, which doubles a report's time.
    """
    with style.styled(afresh=True):
        figure, text = Figure(figsize=size, dpi=72, frameon=False, label=style.OURS), io.StringIO()
        ax = draw(figure.add_axes((0.16, 0.2, 0.8, 0.7)))
        width, height = figure.bbox.size
        renderer = RendererSVG(width, height, text, metadata={"Date": None})
        outer, inner = ax.get_tightbbox(renderer, for_layout_only=True), ax.bbox
        assert outer
        left, bottom = inner.x0 - outer.x0 + _PAD, inner.y0 - outer.y0 + _PAD
        right, top = max(outer.x1 - inner.x1, 2 * _PAD) + _PAD, max(outer.y1 - inner.y1, 0) + _PAD
        room = max(1 - (left + right) / width, 0.2), max(1 - (bottom + top) / height, 0.2)
        ax.set_position((left / width, bottom / height, *room))
        figure.draw(renderer)
        renderer.finalize()
    return text.getvalue()


def _lean(tag: str, prefix: str) -> str:
    """Ids that are unique in the page, the page's own font, and a tenth of the digits."""
    tag = re.sub(r'(?<=^<g) id="[^"]*"| transform="rotate\(-0 [^"]*"|font-family: [^;"]*;? ?', "", tag)
    tag = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag)
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", tag).split())


def inline(panel: Panel, number: int) -> Markup:
    """A figure that cannot be drawn leaves a gap, and not a missing report."""
    try:
        svg = _svg(panel.small, SMALL) if panel.small else _svg(panel.draw, style.SIZE)
    except Exception as error:
        logging.getLogger("mcl").warning("The figure %s could not be drawn: %s", panel.name, error)
        return Markup('<p class="caution">This figure could not be drawn: {}</p>').format(error)
    box = re.findall(r'viewBox="([^"]*)"', svg)[0]
    body = _TAG.sub(lambda tag: _lean(tag[0], f"f{number}"), svg[svg.index('<g id="figure_1"') :])
    body = re.sub(r">\s+<", "><", body)
    return Markup(f'<svg viewBox="{box}" role="img" aria-label="{escape(panel.title)}">{body}')


def write_files(panels: Iterable[Panel], folder: Path, formats: Sequence[str]) -> list[Path]:
    """File names keep only the letters and digits of users' names, and are numbered where that makes two alike."""
    paths, taken = [], set[str]()
    for panel in panels:
        stem = name = re.sub(r"[^\w.-]+", "_", panel.name).encode()[:120].decode(errors="ignore").strip("._")
        while name.casefold() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}_"
        taken.add(name.casefold())
        with style.styled(afresh=True):
            ax = panel.draw(style.axes())
            for kind in formats:
                saving.save(ax, path := folder / f"{name}.{kind}")
                paths.append(path)
    return paths
