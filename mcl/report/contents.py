"""What a page is made of: sections, with their sentences, figures and tables."""

from collections.abc import Callable
from dataclasses import dataclass, field

from markupsafe import Markup

from mcl.analysis.formatting import elided, listing, standing_alone

from .charts.chart import Chart

_LONGEST = 200  # characters of a name: that of many correlated inputs lists them all


@dataclass(frozen=True)
class Panel:
    """A figure with its caption. Its chart is made only if it is drawn."""

    name: str  # of its file
    title: str  # with the year, if it depends on one: a page draws panels of one name and title only once
    caption: str
    chart: Callable[[], Chart]


@dataclass(frozen=True)
class PageTable:
    caption: str
    header: list[str]
    rows: list[list[str]]
    words: tuple[int, ...] = (0,)  # the columns that are not numbers
    name: str = "table"  # of its file

    def __post_init__(self) -> None:
        for row in self.rows:
            row[0] = standing_alone(row[0])


@dataclass
class PageSection:
    title: str
    text: list[str | Markup] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    row: list[Panel] = field(default_factory=list)  # small ones on one scale, under the caption of the first
    table: PageTable | None = None


def said(template: str, *values: object) -> Markup:
    """Fill in a sentence. The values stay text. Names go in <i>, since they may be ordinary words."""
    return Markup(template).format(*(x if isinstance(x, Markup) else elided(str(x), _LONGEST) for x in values))


def listed(items: list[Markup]) -> Markup:
    return Markup(listing(list(map(str, items))))


def caption(*sentences: str) -> str:
    """Join the sentences that are not empty."""
    return " ".join(filter(None, sentences))
