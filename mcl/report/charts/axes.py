"""A chart on matplotlib axes: a figure of its own, or one panel of the caller's, whose text is fitted to its room."""

import math
from collections.abc import Sequence
from dataclasses import replace

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from . import axes_legend, axes_marks, axes_room, scales, style
from .axes_room import Room, ems, widest, wrapped
from .chart import Chart
from .colours import GREY, GRID
from .scales import Limits, Scale

_LABEL_FONT, _TICK_FONT, _NOTE_FONT = 9, 9, 7
_ROW_FONTS = (8, 7, 6)
_ROW_SHARE = 0.44  # of the width, at most, goes to the names of rows
# In points, the room that is taken by:
_LABEL_LINE = 11  # a line of a scale's label
_X_TICKS, _Y_TICKS = 24, 38  # the ticks, with their text
_TITLE, _EDGE = 25, 20  # a title that the caller may add, and the space to the right of the plot


class _Locator(ticker.Locator):
    """Finds the ticks when the figure is drawn, so that they follow the caller's own limits and layout."""

    def __init__(self, scale: Scale) -> None:
        self._scale = scale

    def __call__(self) -> list[float]:
        assert isinstance(self.axis, Axis) and isinstance(self.axis.axes, Axes)
        ax = self.axis.axes
        span = _span(self.axis)
        scale = replace(self._scale, log=self.axis.get_scale() == "log")
        points = 72 / style.figure_of(ax).dpi
        width, height = ax.bbox.width * points, ax.bbox.height * points
        if self.axis is ax.xaxis:
            return scales.spaced_ticks(scale, span, ems(width, _TICK_FONT))
        return scales.tick_values(scale, span, max(2, min(6, int(height / (2.2 * _TICK_FONT)))))


class _Formatter(ticker.Formatter):
    def __init__(self, scale: Scale) -> None:
        self._scale = scale

    def get_offset(self) -> str:
        assert isinstance(self.axis, Axis)
        return scales.offset_text(self._scale, _span(self.axis))

    def __call__(self, x: float, pos: int | None = None) -> str:
        assert isinstance(self.axis, Axis)
        return scales.tick_text(replace(self._scale, log=self.axis.get_scale() == "log"), _span(self.axis), x)


def _span(axis: Axis) -> Limits:
    low, high = map(float, axis.get_view_interval())
    return low, high


def _set_ticks(axis: Axis, scale: Scale) -> None:
    axis.set_minor_locator(ticker.NullLocator())
    if not scale.rows:
        axis.set_major_locator(_Locator(scale))
        axis.set_major_formatter(_Formatter(scale))
    if scale.grid:
        axis.grid(True, color=GRID)


def _fitted_scale(scale: Scale, axis: Axis, is_in_use: bool) -> Scale:
    """An axis that already shows data, here or in a panel that shares it, stays linear or logarithmic as it is."""
    if not is_in_use:
        return scale
    log = axis.get_scale() == "log"
    return replace(scale, log=log, low=None if log and (scale.low or 0) <= 0 else scale.low)


def _covering(span: Limits, other: Limits) -> Limits:
    low, high = min(*span, *other), max(*span, *other)
    return (low, high) if span[0] < span[1] else (high, low)


def _name_rows(ax: Axes, names: Sequence[str], room: Room, may_grow: bool) -> float:
    """Write the names in the largest font that shortens none of them. Return the width that they take."""
    row_height = math.inf if may_grow else (room.height - _X_TICKS - _LABEL_LINE - _TITLE) / len(names)
    for font in _ROW_FONTS:
        most_lines = int(max(1, min(3, row_height / (1.05 * font))))
        labels = [wrapped(name, _ROW_SHARE * room.width, font, most_lines) for name in names]
        if font <= row_height and not any("…" in label for label in labels):
            break
    ax.set_yticks(range(len(names)), labels, fontsize=font, linespacing=0.95)
    ax.tick_params(axis="y", length=0)
    if may_grow:
        lines = max(label.count("\n") + 1 for label in labels)
        axes_room.grow(ax, 60 + len(names) * (4 + 9 * lines))
    return widest(labels, font) + 8


def _add_footnote(ax: Axes, text: str, width: float) -> float:
    """Return its height in points."""
    if not (note := wrapped(text, width, _NOTE_FONT, 5)):
        return 0
    place = {"xycoords": ("axes fraction", ax.xaxis.label), "xytext": (0, -3), "textcoords": "offset points"}
    ax.annotate(note, (1, 0), ha="right", va="top", fontsize=_NOTE_FONT, color=GREY, **place)  # type: ignore[arg-type]
    return 3 + 1.2 * _NOTE_FONT * (note.count("\n") + 1)


def _add_labels(ax: Axes, chart: Chart, is_ours: bool) -> Room:
    """Label the scales, and return the room that is left for the plot."""
    room = axes_room.room_of(ax)
    left = _name_rows(ax, chart.y.rows, room, is_ours) if chart.y.rows else _Y_TICKS + _LABEL_LINE
    width = max(50, room.width - left - _EDGE)
    x_label = wrapped(chart.x.label, width + _EDGE, _LABEL_FONT, 3)
    below = _X_TICKS + _LABEL_LINE * (x_label.count("\n") + 1) + _add_footnote(ax, chart.footnote, width + _EDGE)
    height = max(40, room.height - below - _TITLE)
    y_label = wrapped(chart.y.label, height + _EDGE, _LABEL_FONT, 3)
    ax.set_xlabel(x_label, fontsize=_LABEL_FONT)
    ax.set_ylabel(y_label, fontsize=_LABEL_FONT)
    ax.tick_params(axis="x" if chart.y.rows else "both", labelsize=_TICK_FONT)
    axes_room.make_way(ax, left + _LABEL_LINE * y_label.count("\n"), below)
    return Room(width, height)


@style.drawing
def draw(chart: Chart, ax: Axes, legend_above: bool = False) -> Axes:
    """The legend goes above only in a figure that is finished here, since a caller may put a title there."""
    is_ours = style.figure_of(ax).get_label() == style.OURS
    x_in_use = any(other.has_data() for other in ax.get_shared_x_axes().get_siblings(ax))
    y_in_use = any(other.has_data() for other in ax.get_shared_y_axes().get_siblings(ax))
    x_before, y_before = _span(ax.xaxis), _span(ax.yaxis)
    chart = replace(chart, x=_fitted_scale(chart.x, ax.xaxis, x_in_use), y=_fitted_scale(chart.y, ax.yaxis, y_in_use))
    if chart.x.log:
        ax.set_xscale("log")
    if chart.y.log:
        ax.set_yscale("log")
    artists = {mark: axes_marks.draw(ax, mark) for mark in chart.marks}
    ax.set_axisbelow(True)
    _set_ticks(ax.xaxis, chart.x)
    _set_ticks(ax.yaxis, chart.y)
    plot = _add_labels(ax, chart, is_ours)

    x_span, y_span = scales.limits(chart.x, chart.y, chart.marks)
    x_span = scales.holding_text(x_span, chart.marks, ems(plot.width, axes_marks.TEXT_FONT))
    x_span = _covering(x_span, x_before) if x_in_use else x_span
    y_span = _covering(y_span, y_before) if y_in_use else y_span
    entries = [(artists[mark], text) for mark, text in chart.legend]
    if entries and legend_above:
        room = axes_room.room_of(ax)
        keys = axes_legend.LegendKeys(entries, room.width - _Y_TICKS - _EDGE, font=8)
        keys.add(ax, is_inside=False, at_right=bool(chart.y.rows))
        axes_room.grow(ax, room.height + keys.size.height - _TITLE)
    elif entries:
        keys = axes_legend.LegendKeys(entries, 0.85 * plot.width, font=7)
        at_right, y_span = axes_legend.corner(chart, x_span, y_span, keys.size, plot)
        keys.add(ax, is_inside=True, at_right=at_right)
    ax.set(xlim=x_span, ylim=y_span)
    return ax
