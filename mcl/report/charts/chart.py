"""The description of a chart: what it shows, with nothing about its size or the library that draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mcl.analysis.formatting import standing_alone

from .marks import Mark, Numbers
from .scales import Scale, limits

Legend = list[tuple[Mark, str]]


@dataclass
class ReadoutColumn:
    name: str
    values: Numbers | Sequence[str]
    percent: bool = False


@dataclass
class Readout:
    """The chart's numbers as a table. The page shows the row nearest to the pointer, and saves them all as CSV.

    The first column names each row. `x`, `y` or both say where in the chart each row lies.
    """

    columns: list[ReadoutColumn]
    x: Numbers | None = None
    y: Numbers | None = None


def _without_articles(scale: Scale) -> Scale:
    return replace(scale, label=standing_alone(scale.label), rows=list(map(standing_alone, scale.rows)))


@dataclass
class Chart:
    x: Scale
    y: Scale
    marks: list[Mark]  # each is drawn over those before it
    legend: Legend = field(default_factory=list)
    notes: Sequence[str] = ()  # what a reader must know even if the figure is copied out of the report
    readout: Readout | None = None

    def __post_init__(self) -> None:
        self.x, self.y = _without_articles(self.x), _without_articles(self.y)
        self.legend = [(mark, standing_alone(text)) for mark, text in self.legend]

    @property
    def footnote(self) -> str:
        return "; ".join(filter(None, self.notes))


def as_row(charts: Sequence[Chart]) -> list[Chart]:
    """Put small charts on one scale of y. Their caption stands in for their legends."""
    y = Scale(charts[0].y.unit, log=all(chart.y.log for chart in charts), grid=True)
    _, (low, high) = limits(Scale(), y, [mark for chart in charts for mark in chart.marks])
    return [replace(chart, y=replace(y, low=low, high=high), legend=[], notes=()) for chart in charts]
