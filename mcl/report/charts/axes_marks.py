"""Each kind of mark on matplotlib axes."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle
from matplotlib.transforms import offset_copy

from .colours import INK, WHITE
from .marks import Band, Bars, Dots, Frame, Histogram, Intervals, Line, Mark, ReferenceLine, Shape, Strip, Text
from .scales import TEXT_GAP
from .style import figure_of, plain

TEXT_FONT = 7.5


def _line(ax: Axes, line: Line) -> Artist:
    return ax.plot(
        line.x,
        line.y,
        color=line.colour,
        linestyle=line.dash.value,
        linewidth=line.width,
        drawstyle="steps-post" if line.stepped else "default",
        marker="." if line.dotted else "",
    )[0]


def _band(ax: Axes, band: Band) -> Artist:
    return ax.fill_between(
        band.x,
        band.low,
        band.high,
        facecolor=band.colour,
        alpha=band.opacity,
        step="post" if band.stepped else None,
        edgecolor=band.outline or "none",
        linewidth=0.5 if band.outline else 0,
    )


def _dots(ax: Axes, dots: Dots) -> Artist:
    return ax.plot(
        dots.x,
        dots.y,
        "x" if dots.shape is Shape.CROSS else "o",
        color=dots.colour,
        markersize=dots.size,
        markerfacecolor=WHITE if dots.shape is Shape.RING else dots.colour,
        markeredgewidth={Shape.DISC: 0, Shape.RING: 1, Shape.CROSS: 0.7}[dots.shape],
        clip_on=dots.shape is not Shape.RING,  # a ring often lies on the edge
    )[0]


def _intervals(ax: Axes, intervals: Intervals) -> Artist:
    at, low, high = np.array(intervals.at), np.array(intervals.low), np.array(intervals.high)
    if intervals.capped:
        ax.plot(np.r_[low, high], np.r_[at, at], "|", color=intervals.colour, markersize=3, markeredgewidth=0.7)
    strokes = ax.vlines if intervals.upright else ax.hlines
    return strokes(at, low, high, color=intervals.colour, linewidth=intervals.width)


def draw(ax: Axes, mark: Mark) -> Artist:
    """Draw a mark, and return what stands for it in a legend."""
    match mark:
        case Line():
            return _line(ax, mark)
        case Band():
            return _band(ax, mark)
        case Dots():
            return _dots(ax, mark)
        case Bars():
            lengths = np.nan_to_num(np.subtract(mark.ends, mark.start))
            ax.barh(mark.y, lengths, mark.heights, mark.start, color=mark.colour, linewidth=0)
            return Patch(color=mark.colour)
        case Intervals():
            return _intervals(ax, mark)
        case Histogram():
            width = 0 if mark.filled else 0.6
            return ax.stairs(mark.heights, mark.edges, fill=mark.filled, color=mark.colour, linewidth=width)
        case ReferenceLine():
            rule = ax.axvline if mark.upright else ax.axhline
            return rule(mark.at, color=mark.colour, linestyle=mark.dash.value, linewidth=mark.width)
        case Strip():
            return ax.axhspan(mark.low, mark.high, color=mark.colour, linewidth=0)
        case Frame():
            (left, right), (bottom, top) = mark.x, mark.y
            frame = Rectangle((left, bottom), right - left, top - bottom, fill=False, edgecolor=INK, linewidth=1.3)
            frame.set(zorder=3, clip_on=False)
            return ax.add_patch(frame)
        case Text():
            gap, side = (TEXT_GAP, "left") if mark.rightward else (-TEXT_GAP, "right")
            shifted = offset_copy(ax.transData, figure_of(ax), x=gap * TEXT_FONT, units="points")
            look = {"ha": side, "va": "center", "fontsize": TEXT_FONT, "color": mark.colour}
            return ax.text(mark.x, mark.y, plain(mark.text), look, transform=shifted)
