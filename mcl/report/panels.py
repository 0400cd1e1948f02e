"""Drawing panels: into a page as SVG, or into files of their own."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

from markupsafe import Markup

from .charts import chart, svg
from .contents import Panel
from .files import file_stem

_FIGURE_BYTES = 2_800_000  # with the limits on tables and text, this keeps a page under 5 MB


class PageFigures:
    """Draws the figures of one page, each only once, for as long as there is room."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[str, str], int] = {}
        self._bytes = 0

    def number_of(self, panel: Panel) -> int | None:
        """Return the number of a panel that is on the page already, as a fan chart is when the year changes."""
        return self._numbers.get((panel.name, panel.title))

    def add(self, panel: Panel) -> int:
        return self._numbers.setdefault((panel.name, panel.title), len(self._numbers) + 1)

    def draw(self, panels: Sequence[Panel], as_row: bool = False) -> Markup:
        """A figure that cannot be drawn leaves a gap, and not a missing report."""
        if self._bytes > _FIGURE_BYTES:
            return Markup('<p class="caution">The page is full. Choose with mcl report --output NAME --year Y.</p>')
        try:
            charts = [panel.chart() for panel in panels]
            if as_row:
                charts = chart.as_row(charts)
            drawn = Markup().join(svg.draw(x, panels[0].title, svg.SMALL if as_row else svg.FULL) for x in charts)
        except Exception as error:
            logging.getLogger("mcl").warning("The figure %s could not be drawn: %s", panels[0].name, error)
            return Markup('<p class="caution">This figure could not be drawn: {}</p>').format(error)
        self._bytes += len(drawn.encode(errors="replace"))
        return drawn


def write_files(panels: Iterable[Panel], folder: Path, formats: Sequence[str]) -> list[Path]:
    """Write each panel in each format. Files whose names would be alike are numbered."""
    from .charts import axes, saving, style  # they import matplotlib

    paths = []
    taken = set[str]()
    for panel in panels:
        stem = name = file_stem(panel.name)
        while name.casefold() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}_"
        taken.add(name.casefold())
        with style.styled(afresh=True):
            ax = axes.draw(panel.chart(), style.axes(), legend_above=True)
            for kind in formats:
                paths.append(folder / f"{name}.{kind}")
                saving.save(ax, paths[-1])
    return paths
