"""A chart on matplotlib axes: a figure of its own, or one panel of the caller's.

A panel has only its own room. Its text is wrapped to that, and its legend lies inside it, above the data, so that it
meets neither its neighbours nor a title that the caller adds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from . import axes_marks, lettering, scales, style
from .chart import Chart
from .colours import GREY, GRID, WHITE
from .scales import Limits, Scale, Ticks

_LABEL_FONT, _TICK_FONT, _ROW_FONT, _NOTE_FONT = 9, 9, 8, 7
_WIDER = 1.16  # DejaVu Sans, beside the font that `lettering` measures
_SWATCH, _KEY_GAP, _KEY_HEIGHT = 2.2, 1.1, 1.35  # ems
_MOST_HEADROOM = 0.55  # of a panel's height, for its legend


@dataclass(frozen=True)
class _Room:
    """In points."""

    width: float
    height: float


def _ems(points: float, font: float) -> float:
    return points / font / _WIDER


def _wrapped(text: str, points: float, font: float, most_lines: int) -> str:
    return "\n".join(map(style.plain, lettering.wrapped(text, _ems(points, font), most_lines)))


def _widest(texts: Sequence[str], font: float) -> float:
    return font * _WIDER * max((lettering.width(line) for text in texts for line in text.split("\n")), default=0)


def _room_of(ax: Axes) -> _Room:
    """Return the room of the axes with their labels: their share of the grid that they lie in."""
    points = 72 / style.figure_of(ax).dpi
    if (place := ax.get_subplotspec()) is None:
        return _Room(ax.bbox.width * points + 45, ax.bbox.height * points + 40)
    width, height = ax.figure.bbox.size * points
    while True:
        grid = place.get_gridspec()
        widths, heights = grid.get_width_ratios(), grid.get_height_ratios()
        width *= sum(widths[k] for k in place.colspan) / sum(widths)  # type: ignore[index, arg-type]
        height *= sum(heights[k] for k in place.rowspan) / sum(heights)  # type: ignore[index, arg-type]
        if place == (outer := place.get_topmost_subplotspec()):
            return _Room(width, height)
        place = outer


class _Locator(ticker.Locator):
    """Finds the ticks when the figure is drawn, so that they follow the caller's own limits and layout."""

    def __init__(self, scale: Scale) -> None:
        self._scale = scale

    def __call__(self) -> list[float]:
        assert isinstance(self.axis, Axis) and isinstance(self.axis.axes, Axes)
        ax, span = self.axis.axes, _span(self.axis)
        scale = replace(self._scale, log=self.axis.get_scale() == "log")
        width, height = ax.bbox.size * 72 / style.figure_of(ax).dpi
        if self.axis is ax.xaxis:
            return scales.spaced_ticks(scale, span, _ems(width, _TICK_FONT))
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


def _legend_columns(labels: Sequence[str], points: float, font: float) -> int:
    """Return the fewest columns that give the fewest rows, within this width."""

    def width(columns: int) -> float:
        rows = math.ceil(len(labels) / columns)
        widths = [_widest(labels[k : k + rows], font) + _SWATCH * font for k in range(0, len(labels), rows)]
        return sum(widths) + _KEY_GAP * font * (len(widths) - 1)

    even = [n for n in range(1, len(labels) + 1) if n == math.ceil(len(labels) / math.ceil(len(labels) / n))]
    return max(n for n in even if n == 1 or width(n) <= points)


def _add_legend(ax: Axes, keys: list[tuple[Artist, str]], width: float, is_inside: bool, at_right: bool) -> float:
    """Return its height in points."""
    font = 7 if is_inside else 8
    labels = [_wrapped(text, width - _SWATCH * font, font, 2) for _, text in keys]
    columns = _legend_columns(labels, width, font)
    side = "right" if at_right else "left"
    legend = ax.legend(
        [artist for artist, _ in keys],
        [f" {text}" if text.startswith("_") else text for text in labels],  # matplotlib hides what starts with _
        loc=f"upper {side}" if is_inside else f"lower {side}",
        bbox_to_anchor=None if is_inside else (at_right, 1),
        ncols=columns,
        fontsize=font,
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
    rows = math.ceil(len(labels) / columns)
    lines = max(sum(text.count("\n") + 1 for text in labels[k : k + rows]) for k in range(0, len(labels), rows))
    return font * (_KEY_HEIGHT * lines + 0.6)


def _with_headroom(scale: Scale, span: Limits, share: float) -> Limits:
    """Raise the upper limit, so that this share of the height is empty."""
    low, high = span
    stretch = 1 / (1 - min(share, _MOST_HEADROOM))
    return (low, low * (high / low) ** stretch) if scale.log else (low, low + (high - low) * stretch)


def _name_rows(ax: Axes, names: Sequence[str], room: _Room, may_grow: bool) -> float:
    """Return the width that the names take."""
    row_height = math.inf if may_grow else (room.height - 65) / len(names)
    font = max(6, min(_ROW_FONT, row_height))
    most_lines = int(max(1, min(3, row_height / (1.1 * font))))
    labels = [_wrapped(name, 0.4 * room.width, font, most_lines) for name in names]
    ax.set_yticks(range(len(names)), labels, fontsize=font, linespacing=0.95)
    ax.tick_params(axis="y", length=0)
    if may_grow:
        lines = max(label.count("\n") + 1 for label in labels)
        _grow(ax, 60 + len(names) * (4 + 9 * lines))
    return _widest(labels, font)


def _grow(ax: Axes, points: float) -> None:
    figure = style.figure_of(ax)
    figure.set_figheight(max(figure.get_figheight(), points / 72))


def _add_footnote(ax: Axes, text: str, width: float) -> float:
    """Return its height in points."""
    if not (note := _wrapped(text, width, _NOTE_FONT, 5)):
        return 0
    place = {"xycoords": ("axes fraction", ax.xaxis.label), "xytext": (0, -3), "textcoords": "offset points"}
    ax.annotate(note, (1, 0), ha="right", va="top", fontsize=_NOTE_FONT, color=GREY, **place)  # type: ignore[arg-type]
    return 3 + 1.2 * _NOTE_FONT * (note.count("\n") + 1)


@style.drawing
def draw(chart: Chart, ax: Axes) -> Axes:
    is_ours = style.figure_of(ax).get_label() == style.OURS
    x_in_use = any(other.has_data() for other in ax.get_shared_x_axes().get_siblings(ax))
    y_in_use = any(other.has_data() for other in ax.get_shared_y_axes().get_siblings(ax))
    x_before, y_before = _span(ax.xaxis), _span(ax.yaxis)
    x, y = _fitted_scale(chart.x, ax.xaxis, x_in_use), _fitted_scale(chart.y, ax.yaxis, y_in_use)
    if x.log:
        ax.set_xscale("log")
    if y.log:
        ax.set_yscale("log")
    artists = {mark: axes_marks.draw(ax, mark) for mark in chart.marks}
    ax.set_axisbelow(True)
    _set_ticks(ax.xaxis, x)
    _set_ticks(ax.yaxis, y)

    room = _room_of(ax)
    width = max(50, room.width - 20 - (_name_rows(ax, y.rows, room, is_ours) if y.rows else 45))
    x_label = _wrapped(x.label, width + 15, _LABEL_FONT, 3)
    ax.set_xlabel(x_label, fontsize=_LABEL_FONT)
    below = 35 + 11 * x_label.count("\n") + _add_footnote(ax, chart.footnote, width + 30)
    height = max(40, room.height - below - 25)
    ax.set_ylabel(_wrapped(y.label, height + 15, _LABEL_FONT, 3), fontsize=_LABEL_FONT)
    ax.tick_params(axis="x" if y.rows else "both", labelsize=_TICK_FONT)

    x_span, y_span = scales.limits(x, y, chart.marks)
    x_span = scales.holding_text(x_span, chart.marks, _ems(width, axes_marks.TEXT_FONT))
    keys = [(artists[mark], text) for mark, text in chart.legend]
    if keys and is_ours:
        legend_height = _add_legend(ax, keys, room.width - 60, is_inside=False, at_right=bool(y.rows))
        _grow(ax, room.height + legend_height - 27)
    elif keys:
        legend_height = _add_legend(ax, keys, width - 8, is_inside=True, at_right=False)
        y_span = _with_headroom(y, y_span, legend_height / height)
        if y.ticks is Ticks.PROBABILITIES:
            ax.spines["left"].set_bounds(0, 1)
    ax.set_xlim(_covering(x_span, x_before) if x_in_use else x_span)
    ax.set_ylim(_covering(y_span, y_before) if y_in_use else y_span)
    return ax
