"""A chart's legend on matplotlib axes.

In a file of its own, it lies above the plot. Otherwise it lies inside, where it meets neither the neighbours nor a
title that the caller adds: in the upper corner that the data leave freer, with the scale raised as far as that needs.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .axes_room import Room, widest, wrapped
from .chart import Chart
from .colours import WHITE
from .marks import Band, Histogram, Line, Mark, extent, floats
from .scales import Limits

_SWATCH, _KEY_GAP, _KEY_HEIGHT = 2.2, 1.1, 1.35  # ems
_MOST_HEADROOM = 0.55  # of a panel's height
_SLACK = 0.06  # of a panel's width, which is only known roughly until the figure is laid out


class LegendKeys:
    """The keys of a legend, in the fewest columns that give the fewest rows within a width."""

    def __init__(self, keys: Sequence[tuple[Artist, str]], width: float, font: float) -> None:
        self._artists = [artist for artist, _ in keys]
        self._font = font
        self._labels = [wrapped(text, width - _SWATCH * font, font, 2) for _, text in keys]
        count = len(keys)
        even = [n for n in range(1, count + 1) if n == math.ceil(count / math.ceil(count / n))]
        self._columns = max(n for n in even if n == 1 or self._size(n).width <= width)
        self.size = self._size(self._columns)

    def _size(self, count: int) -> Room:
        rows = math.ceil(len(self._labels) / count)
        columns = [self._labels[k : k + rows] for k in range(0, len(self._labels), rows)]
        width = sum(widest(column, self._font) + (_SWATCH + _KEY_GAP) * self._font for column in columns)
        lines = max(sum(label.count("\n") + 1 for label in column) for column in columns)
        return Room(width - _KEY_GAP * self._font, self._font * (_KEY_HEIGHT * lines + 0.6))

    def add(self, ax: Axes, is_inside: bool, at_right: bool) -> None:
        place: Any = f"{'upper' if is_inside else 'lower'} {'right' if at_right else 'left'}"
        legend = ax.legend(
            self._artists,
            [f" {x}" if x.startswith("_") else x for x in self._labels],  # matplotlib hides what starts with _
            loc=place,
            bbox_to_anchor=None if is_inside else (at_right, 1),
            ncols=self._columns,
            fontsize=self._font,
            frameon=is_inside,
            facecolor=WHITE,
            edgecolor="none",
            borderaxespad=0.3,
            borderpad=0.1,
            columnspacing=_KEY_GAP,
            handlelength=_SWATCH - 0.5,
            handletextpad=0.5,
            labelspacing=0.25,
        )
        legend.set_in_layout(not is_inside)


def _share(value: float, span: Limits, log: bool) -> float:
    """Return how far along a scale a value lies, from 0 to 1."""
    if log:
        return math.log(value / span[0]) / math.log(span[1] / span[0]) if value > 0 else 0
    return (value - span[0]) / (span[1] - span[0])


def _value(share: float, span: Limits, log: bool) -> float:
    low, high = span
    return low * (high / low) ** share if log else low + (high - low) * share


def _heights(mark: Mark, left: float, right: float) -> list[float]:
    """Return the values of y that a mark reaches between two values of x. A line counts up to its next point."""
    if not isinstance(mark, Line | Band | Histogram):
        return extent(mark)[1]
    if isinstance(mark, Histogram):
        xs, ys = floats(mark.edges), floats(mark.heights)
    else:
        xs, ys = floats(mark.x), floats(mark.y if isinstance(mark, Line) else mark.high)
    return [y for k, y in enumerate(ys) if xs[max(k - 1, 0)] <= right and xs[min(k + 1, len(xs) - 1)] >= left]


def corner(chart: Chart, x_span: Limits, y_span: Limits, legend: Room, plot: Room) -> tuple[bool, Limits]:
    """Return whether the legend goes to the right, and the limits of y that keep the data below it."""
    width = legend.width / plot.width + _SLACK
    tops = []
    for start in (0, 1 - width):
        left, right = (_value(share, x_span, chart.x.log) for share in (start, start + width))
        heights = [y for mark in chart.marks for y in _heights(mark, left, right) if not math.isnan(y)]
        top = max((_share(y, y_span, chart.y.log) for y in heights), default=0)
        tops.append(1 if chart.y.rows else min(1, top + 0.03))
    stretch = min(tops) / (1 - min(legend.height / plot.height, _MOST_HEADROOM))
    return tops[1] < tops[0], (y_span[0], _value(max(1, stretch), y_span, chart.y.log))
