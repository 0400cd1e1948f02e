"""A figure of a page: drawn into the page as SVG, or into a file of its own."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..figures import style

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


def _fitted(draw: Callable[[Axes], Axes], size: tuple[float, float]) -> Figure:
    """With margins from one measurement of the labels. A layout engine takes three, which doubles a report's time."""
    figure = Figure(figsize=size, dpi=144)
    with style.styled():
        ax = draw(figure.add_axes((0.2, 0.2, 0.75, 0.7)))
        outer, inner, whole = ax.get_tightbbox(for_layout_only=True), ax.bbox, figure.bbox
    assert outer
    pad = _PAD * figure.dpi / 72
    left, bottom = inner.x0 - outer.x0 + pad, inner.y0 - outer.y0 + pad
    right, top = max(outer.x1 - inner.x1 + pad, 3 * pad), max(outer.y1 - inner.y1 + pad, 1.5 * pad)
    width, height = max(whole.width - left - right, 50), max(whole.height - bottom - top, 50)
    ax.set_position((left / whole.width, bottom / whole.height, width / whole.width, height / whole.height))
    return figure


def _lean(tag: str, prefix: str) -> str:
    """Ids that are unique in the page, the page's own font, and a tenth of the digits."""
    tag = re.sub(r'(?<=^<g) id="[^"]*"| transform="rotate\(-0 [^"]*"|font-family: [^;"]*;? ?', "", tag)
    tag = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag)
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", tag).split())


def inline(panel: Panel, number: int) -> Markup:
    """A figure that cannot be drawn leaves a gap, and not a missing report."""
    try:
        figure = _fitted(panel.small, SMALL) if panel.small else _fitted(panel.draw, style.SIZE)
        svg = style.rendered(figure, "svg").decode()
    except Exception as error:
        logging.getLogger("mcl").warning("The figure %s could not be drawn: %s", panel.name, error)
        return Markup('<p class="caution">This figure could not be drawn: {}</p>').format(error)
    box = re.findall(r'viewBox="([^"]*)"', svg)[0]
    body = _TAG.sub(lambda tag: _lean(tag[0], f"f{number}"), svg[svg.index('<g id="figure_1"') :])
    body = re.sub(r">\s+<", "><", body)
    return Markup(f'<svg viewBox="{box}" role="img" aria-label="{escape(panel.title)}">{body}')


def write_files(panels: Iterable[Panel], folder: Path, formats: Sequence[str]) -> list[Path]:
    """File names keep only the letters and digits of users' names, and are numbered where that makes two alike."""
    paths, taken = [], set()
    for panel in panels:
        stem = name = re.sub(r"[^\w.-]+", "_", panel.name).encode()[:120].decode(errors="ignore").strip("._")
        while name.casefold() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}_"
        taken.add(name.casefold())
        ax = panel.draw(style.axes())
        for kind in formats:
            style.save(ax, path := folder / f"{name}.{kind}")
            paths.append(path)
    return paths
