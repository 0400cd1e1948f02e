"""Each kind of mark as SVG. Styles are attributes, so a figure looks the same when it is saved from the page."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from html import escape

from . import lettering
from .colours import INK, WHITE
from .marks import (
    Band,
    Bars,
    Dash,
    Dots,
    Frame,
    Histogram,
    Intervals,
    Line,
    Mark,
    Numbers,
    ReferenceLine,
    Shape,
    Strip,
    Text,
    floats,
)
from .scales import TEXT_GAP, Limits

FONT = 11  # the size of all text but the scales' labels
_DASHES = {Dash.SOLID: "", Dash.DASHED: "5 2.5", Dash.DASH_DOT: "8 2 1.5 2", Dash.DOTTED: "1.5 2.5"}


@dataclass(frozen=True)
class AxisTransform:
    """Turns the values of one scale into positions in the picture."""

    span: Limits
    log: bool
    start: float
    end: float

    def __call__(self, values: Numbers) -> list[float]:
        """Values past the limits stay at the edge, and NaN stays NaN."""
        low, high = self.span
        values = floats(values)
        if self.log:
            low, high = math.log(low), math.log(high)
            values = [-math.inf if x <= 0 else math.log(x) for x in values]
        start = self.start
        slope = (self.end - self.start) / (high - low)
        first, last = sorted((self.start, self.end))
        positions = [start + slope * (x - low) for x in values]
        return [first if x < first else last if x > last else x for x in positions]

    def at(self, value: float) -> float:
        return self([value])[0]


def _stroke(colour: str, width: float, dash: Dash = Dash.SOLID) -> str:
    dashes = f' stroke-dasharray="{_DASHES[dash]}"' if _DASHES[dash] else ""
    return f'fill="none" stroke="{colour}" stroke-width="{width}"{dashes}'


def _path(commands: Iterable[str], style: str) -> str:
    return f'<path d="{"".join(commands)}" {style}/>'


def _unbroken(*coordinates: list[float]) -> Iterator[list[tuple[float, ...]]]:
    """Yield each stretch of points that has no NaN."""
    points = list(zip(*coordinates, strict=True))
    if not math.isnan(sum(map(sum, coordinates))):
        yield points
        return
    for is_gap, stretch in itertools.groupby(points, lambda point: math.isnan(sum(point))):
        if not is_gap:
            yield list(stretch)


def _stairs(xs: list[float], ys: list[float]) -> tuple[list[float], list[float]]:
    return [x for x in xs for _ in range(2)][1:], [y for y in ys for _ in range(2)][:-1]


def _line(line: Line, x: AxisTransform, y: AxisTransform) -> str:
    xs, ys = _stairs(x(line.x), y(line.y)) if line.stepped else (x(line.x), y(line.y))
    stretches = list(_unbroken(xs, ys))
    commands = ("M" + " ".join([f"{a:.1f} {b:.1f}" for a, b in points]) for points in stretches)
    dots = [point for points in stretches if line.dotted or len(points) == 1 for point in points]
    return _path(commands, _stroke(line.colour, line.width, line.dash)) + _discs(dots, line.colour, 3.5)


def _band(band: Band, x: AxisTransform, y: AxisTransform) -> str:
    xs, lows, highs = x(band.x), y(band.low), y(band.high)
    if band.stepped:
        lows = _stairs(xs, lows)[1]
        xs, highs = _stairs(xs, highs)
    commands = []
    for points in _unbroken(xs, lows, highs):
        there = [f"{a:.1f} {high:.1f}" for a, _, high in points]
        back = [f"{a:.1f} {low:.1f}" for a, low, _ in reversed(points)]
        commands.append(f"M{' '.join(there + back)}z")
    style = f'fill="{band.colour}"'
    if band.opacity < 1:
        style += f' opacity="{band.opacity}"'
    if band.outline:
        style += f' stroke="{band.outline}" stroke-width="0.5"'
    return _path(commands, style)


def _discs(points: list[tuple[float, ...]], colour: str, size: float) -> str:
    """A stroke of no length, with round ends, is the shortest way to write a disc."""
    commands = [f"M{a:.1f} {b:.1f}h0" for a, b in points]
    return _path(commands, _stroke(colour, size) + ' stroke-linecap="round"') if points else ""


def _dots(dots: Dots, x: AxisTransform, y: AxisTransform) -> str:
    inside = [
        (a, b)
        for a, b in zip(floats(dots.x), floats(dots.y), strict=True)
        if min(x.span) <= a <= max(x.span) and min(y.span) <= b <= max(y.span)
    ]
    points: list[tuple[float, ...]] = list(zip(x([a for a, _ in inside]), y([b for _, b in inside]), strict=True))
    size = dots.size
    if dots.shape is Shape.CROSS:
        cross = f"l{size} {size}m0-{size}l-{size} {size}"
        return _path((f"M{a - size / 2:.1f} {b - size / 2:.1f}{cross}" for a, b in points), _stroke(dots.colour, 0.7))
    if dots.shape is Shape.RING:
        return _discs(points, dots.colour, size + 1) + _discs(points, WHITE, size - 1)
    return _discs(points, dots.colour, size)


def _rectangle(left: float, right: float, top: float, bottom: float) -> str:
    return f"M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z"


def _bars(bars: Bars, x: AxisTransform, y: AxisTransform) -> str:
    start, row_height = x.at(bars.start), abs((y.end - y.start) / (y.span[1] - y.span[0]))
    commands = [
        _rectangle(start, end, middle - height * row_height / 2, middle + height * row_height / 2)
        for end, middle, height in zip(x(bars.ends), y(bars.y), floats(bars.heights), strict=True)
        if not math.isnan(end)
    ]
    return _path(commands, f'fill="{bars.colour}"')


def _intervals(intervals: Intervals, x: AxisTransform, y: AxisTransform) -> str:
    across, along = (x, y) if intervals.upright else (y, x)
    commands = []
    for points in _unbroken(across(intervals.at), along(intervals.low), along(intervals.high)):
        for at, low, high in points:
            if intervals.upright:
                commands.append(f"M{at:.1f} {low:.1f}V{high:.1f}")
            elif intervals.capped:
                commands.append(f"M{low:.1f} {at - 2:.1f}v4m0-2H{high:.1f}m0-2v4")
            else:
                commands.append(f"M{low:.1f} {at:.1f}H{high:.1f}")
    return _path(commands, _stroke(intervals.colour, intervals.width))


def _histogram(histogram: Histogram, x: AxisTransform, y: AxisTransform) -> str:
    edges, floor = x(histogram.edges), y.at(0)
    bins = zip(y(histogram.heights), edges, edges[1:], strict=False)
    steps = [f"V{height:.1f}H{right:.1f}" for height, left, right in bins if right > left]
    style = f'fill="{histogram.colour}"' if histogram.filled else _stroke(histogram.colour, 0.6)
    return _path([f"M{edges[0]:.1f} {floor:.1f}", *steps, f"V{floor:.1f}"], style)


def _rule(rule: ReferenceLine, x: AxisTransform, y: AxisTransform) -> str:
    if math.isnan(rule.at):
        return ""
    if rule.upright:
        command = f"M{x.at(rule.at):.1f} {y.start:.1f}V{y.end:.1f}"
    else:
        command = f"M{x.start:.1f} {y.at(rule.at):.1f}H{x.end:.1f}"
    return _path([command], _stroke(rule.colour, rule.width, rule.dash))


def _text(text: Text, x: AxisTransform, y: AxisTransform) -> str:
    gap, anchor = (TEXT_GAP * FONT, "start") if text.rightward else (-TEXT_GAP * FONT, "end")
    place = f'x="{x.at(text.x) + gap:.1f}" y="{y.at(text.y) + 0.35 * FONT:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{text.colour}">{escape(lettering.printable(text.text))}</text>'


def draw(mark: Mark, x: AxisTransform, y: AxisTransform) -> str:
    match mark:
        case Line():
            return _line(mark, x, y)
        case Band():
            return _band(mark, x, y)
        case Dots():
            return _dots(mark, x, y)
        case Bars():
            return _bars(mark, x, y)
        case Intervals():
            return _intervals(mark, x, y)
        case Histogram():
            return _histogram(mark, x, y)
        case ReferenceLine():
            return _rule(mark, x, y)
        case Strip():
            return _path([_rectangle(x.start, x.end, *y([mark.low, mark.high]))], f'fill="{mark.colour}"')
        case Frame():
            return _path([_rectangle(*x(mark.x), *y(mark.y))], _stroke(INK, 1.3))
        case Text():
            return _text(mark, x, y)


def swatch(mark: Mark, left: float, right: float, middle: float) -> str:
    """Draw a small sample of a mark, for the legend."""
    stroke = f"M{left:.1f} {middle:.1f}H{right:.1f}"
    patch = _rectangle(left, right, middle - 4, middle + 4)
    match mark:
        case Line() | ReferenceLine():
            return _path([stroke], _stroke(mark.colour, mark.width, mark.dash))
        case Intervals():
            return _path([stroke], _stroke(mark.colour, mark.width))
        case Dots():
            dot = replace(mark, x=[0.5], y=[0.5], size=max(mark.size, 4))
            return _dots(dot, AxisTransform((0, 1), False, left, right), AxisTransform((0, 1), False, middle, middle))
        case Frame():
            return _path([patch], _stroke(INK, 1.3))
        case _:
            return _path([patch], f'fill="{mark.colour}"')
