"""What a chart can draw. Positions are in the units of the data, and sizes in points. NaN leaves a gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from mcl.arrays import Floats

from .colours import BLUE, INK, PALETTE, SOFT

Numbers = Sequence[float] | Floats


class Dash(Enum):
    """The values are matplotlib's names."""

    SOLID = "-"
    DASHED = "--"
    DASH_DOT = "-."
    DOTTED = ":"


class Shape(Enum):
    DISC = "disc"
    RING = "ring"
    CROSS = "cross"


@dataclass(eq=False)
class Line:
    x: Numbers
    y: Numbers
    colour: str = BLUE
    dash: Dash = Dash.SOLID
    width: float = 1.6
    stepped: bool = False  # each value holds until the next x
    dotted: bool = False  # with a dot at each point


@dataclass(eq=False)
class Band:
    """The area between two lines."""

    x: Numbers
    low: Numbers
    high: Numbers
    colour: str
    opacity: float = 1
    stepped: bool = False
    outline: str | None = None


@dataclass(eq=False)
class Dots:
    x: Numbers
    y: Numbers
    colour: str = BLUE
    shape: Shape = Shape.DISC
    size: float = 4


@dataclass(eq=False)
class Bars:
    """Horizontal bars, from `start` to each end. Their heights are shares of a row."""

    y: Numbers
    start: float
    ends: Numbers
    heights: Numbers
    colour: str


@dataclass(eq=False)
class Intervals:
    """A stroke from each `low` to its `high`: horizontal, unless it is `upright`."""

    at: Numbers
    low: Numbers
    high: Numbers
    colour: str
    width: float
    upright: bool = False
    capped: bool = False  # as an error bar is


@dataclass(eq=False)
class Histogram:
    edges: Numbers
    heights: Numbers
    colour: str
    filled: bool = True


@dataclass(eq=False)
class ReferenceLine:
    """A line across the whole chart: horizontal, unless it is `upright`."""

    at: float
    colour: str = INK
    dash: Dash = Dash.SOLID
    width: float = 1.1
    upright: bool = False


@dataclass(eq=False)
class Strip:
    """A shaded range of y, across the whole chart."""

    low: float
    high: float
    colour: str


@dataclass(eq=False)
class Frame:
    """The outline of a rectangle."""

    x: tuple[float, float]
    y: tuple[float, float]


@dataclass(eq=False)
class Text:
    """A few words to the right of a point, or to its left. The x scale widens to hold them."""

    x: float
    y: float
    text: str
    colour: str = SOFT
    rightward: bool = True


Mark = Line | Band | Dots | Bars | Intervals | Histogram | ReferenceLine | Strip | Frame | Text


def nth_line(number: int, x: Numbers, y: Numbers, stepped: bool = False) -> Line:
    """Return one of several lines. Neighbours differ in their dashes too, for print in grey."""
    dashes = list(Dash)
    return Line(x, y, PALETTE[number % len(PALETTE)], dashes[number % len(dashes)], stepped=stepped)


def floats(numbers: Numbers) -> list[float]:
    """Return a plain list, which is quicker than an array for the few points of a chart."""
    return numbers.tolist() if hasattr(numbers, "tolist") else list(numbers)


def extent(mark: Mark) -> tuple[list[float], list[float]]:
    """Return the values of x and of y that the scales must reach to show a mark."""
    match mark:
        case Line() | Dots():
            return floats(mark.x), floats(mark.y)
        case Band():
            return floats(mark.x), floats(mark.low) + floats(mark.high)
        case Bars():
            return [mark.start, *floats(mark.ends)], floats(mark.y)
        case Intervals():
            ends = floats(mark.low) + floats(mark.high)
            return (floats(mark.at), ends) if mark.upright else (ends, floats(mark.at))
        case Histogram():
            return [mark.edges[0], mark.edges[-1]], floats(mark.heights)
        case ReferenceLine():
            return ([mark.at], []) if mark.upright else ([], [mark.at])
        case Strip():
            return [], [mark.low, mark.high]
        case Frame():
            return list(mark.x), list(mark.y)
        case Text():
            return [mark.x], [mark.y]
