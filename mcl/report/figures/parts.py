"""Pieces that several figures have: legends, scales, labels and notes."""

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import ArrayLike

from mcl.analysis.findings import Findings
from mcl.analysis.formatting import elided, separator, typeset
from mcl.arrays import Floats

from .style import GREY, OURS, SIZE, figure_of, plain

Keys = list[tuple[Artist, str]]
_LEGEND_CHARACTERS = 60  # across a figure
_WIDE = 100  # the ratio of largest to smallest from which a scale is logarithmic


def name_label(name: str, width: int = 24) -> str:
    """An input's name on up to two lines, broken after a dot where possible. A very long one loses its middle."""
    if len(name) <= width:
        return plain(name)
    breaks = [match.end() for match in re.finditer(r"[._ ]", name) if len(name) - width <= match.end() <= width]
    if not breaks:
        return f"{plain(name[:width])}{'…' * (len(name) > 2 * width)}\n{plain(name[width:][-width:])}"
    cut = min(breaks, key=lambda k: (name[k - 1] != ".", abs(2 * k - len(name))))
    return f"{plain(name[:cut])}\n{plain(name[cut:])}"


def input_label(found: Findings, name: str, width: int) -> str:
    return name_label(found.descriptions[name].label(name), width)


def _grow(ax: Axes, height: float) -> None:
    """The caller's figures keep their size."""
    if (figure := figure_of(ax)).get_label() == OURS:
        figure.set_figheight(max(figure.get_figheight(), height))


def _columns(labels: list[str]) -> int:
    def width(columns: int) -> int:
        return sum(6 + max(map(len, part)) for part in np.array_split(np.array(labels), columns))

    most = max(n for n in range(1, len(labels) + 1) if n == 1 or width(n) <= _LEGEND_CHARACTERS)
    return math.ceil(len(labels) / math.ceil(len(labels) / most))


def legend(ax: Axes, keys: Keys, right: bool = False) -> None:
    """Above the axes, where it hides nothing, in as many columns as fit."""
    labels = [elided(text, _LEGEND_CHARACTERS - 10) for _, text in keys]
    _grow(ax, SIZE[1] + 0.15 * (math.ceil(len(keys) / _columns(labels)) - 2))
    ax.legend(
        [handle for handle, _ in keys],
        [" " * text.startswith("_") + plain(text) for text in labels],  # matplotlib hides labels that start with _
        loc="lower right" if right else "lower left",
        bbox_to_anchor=(right, 1),
        ncols=_columns(labels),
        borderaxespad=0.3,
        borderpad=0.1,
        columnspacing=1.1,
        handlelength=1.7,
        handletextpad=0.5,
        labelspacing=0.25,
    )


def is_wide(values: ArrayLike) -> bool:
    return bool(np.min(values) > 0 and np.max(values) > _WIDE * np.min(values))


def is_skewed(values: Floats) -> bool:
    """Whether most of an input's values would crowd into one end of a linear scale."""
    return is_wide(values) and bool(np.median(values) < np.quantile(values, 0.95) / 5)


class _Ticks(ticker.Formatter):
    """Numbers in full, with no factor in a corner for the reader to miss. Only a very narrow range has an offset."""

    def __init__(self, percent: bool) -> None:
        self._scale, self._sign = (100, "%") if percent else (1, "")

    def _offset(self) -> float:
        assert isinstance(self.axis, Axis)
        low, high = map(float, self.axis.get_view_interval())
        return round(low, -1 - math.floor(math.log10(high - low))) if 0 < high - low < 1e-5 * abs(low) else 0

    def get_offset(self) -> str:
        return f"{offset:+,.15g}{self._sign}" if (offset := self._offset() * self._scale) else ""

    def __call__(self, x: float, pos: int | None = None) -> str:
        assert isinstance(self.axis, Axis)
        x -= (offset := self._offset())
        is_zero = self.axis.get_scale() == "linear" and abs(x) < 1e-3 * np.ptp(self.axis.get_view_interval())
        x = 0 if is_zero else float(f"{x * self._scale:.{2 if offset else 8}e}")
        text = f"{x:{separator(x)}.10g}" if abs(x) < 1e7 else np.format_float_scientific(x, trim="-")
        return typeset(text) + self._sign


def numbers(axis: Axis, *, log: bool = False, percent: bool = False, ticks: int = 6) -> None:
    assert isinstance(axis.axes, Axes)
    if log:
        (axis.axes.set_xscale if axis is axis.axes.xaxis else axis.axes.set_yscale)("log")
        axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_locator(
        ticker.LogLocator(numticks=ticks + 2) if log else ticker.MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10])
    )
    axis.set_major_formatter(_Ticks(percent))


def along_axis(ax: Axes, found: Findings, years: Sequence[int] | None = None) -> None:
    """Lay the study's years, or whatever it steps along, on x."""
    years = years or found.model.years
    numbers(ax.xaxis, log=(log := not found.axis.is_time and is_wide(years)))
    if not log:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    if found.axis.is_time:
        ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%d"))
    ax.set_xlim(years[0], years[-1])
    ax.set_xlabel(plain(found.axis.label, 50))
    ax.grid(axis="y")


def band_scale(ax: Axes, shown: Floats) -> None:
    """Logarithmic if the bands span orders of magnitude, and from zero if that wastes little room."""
    numbers(ax.yaxis, log=(log := is_wide(shown)))
    if not log and 0 <= shown.min() < shown.max() / 3:
        ax.set_ylim(bottom=0)


def probabilities(axis: Axis) -> None:
    numbers(axis, percent=True)
    axis.set_major_locator(ticker.MultipleLocator(0.25))
    axis.set_view_interval(-0.01, 1.02, ignore=True)
    assert isinstance(axis.axes, Axes)
    axis.axes.autoscale(False, "x" if axis is axis.axes.xaxis else "y")


def rows(ax: Axes, labels: Sequence[str]) -> None:
    """A named row for each label, the first at the top."""
    ax.set_yticks(range(len(labels)), labels, fontsize=8, linespacing=0.95)
    margin = 0.55 + max(0, 4 - len(labels)) / 2
    ax.set_ylim(len(labels) - 1 + margin, -margin)
    crowded = any("\n" in a and "\n" in b for a, b in itertools.pairwise(labels))
    _grow(ax, 0.8 + len(labels) * (0.28 if crowded else 0.18))
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x")


def footnote(ax: Axes, *notes: str) -> Axes:
    """Below the label of x: what a reader must know even if the figure is copied out of the report."""
    if text := "; ".join(filter(None, notes)):
        place = {"xycoords": ("axes fraction", ax.xaxis.label), "xytext": (0, -3), "textcoords": "offset points"}
        ax.annotate(plain(text, 70, 3), (1, 0), ha="right", va="top", fontsize=7, color=GREY, **place)  # type: ignore[arg-type]
    return ax
