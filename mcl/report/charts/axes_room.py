"""The room that axes have in their figure, and text that is fitted to it. Lengths are in points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubplotParams

from . import lettering, style

_WIDER = 1.16  # DejaVu Sans, beside the font that `lettering` measures
_MOST_GAP = 1.2  # between panels, as a multiple of their own size


@dataclass(frozen=True)
class Room:
    width: float
    height: float


def ems(points: float, font: float) -> float:
    return points / font / _WIDER


def wrapped(text: str, points: float, font: float, most_lines: int) -> str:
    return "\n".join(map(style.plain, lettering.wrapped(text, ems(points, font), most_lines)))


def widest(texts: Sequence[str], font: float) -> float:
    return font * _WIDER * max((lettering.width(line) for text in texts for line in text.split("\n")), default=0)


def room_of(ax: Axes) -> Room:
    """Return the room of the axes with their labels: their share of the grid that they lie in."""
    points = 72 / style.figure_of(ax).dpi
    if (place := ax.get_subplotspec()) is None:
        return Room(ax.bbox.width * points + 45, ax.bbox.height * points + 40)
    width, height = ax.figure.bbox.width * points, ax.figure.bbox.height * points
    while True:
        grid = place.get_gridspec()
        widths, heights = np.asarray(grid.get_width_ratios()), np.asarray(grid.get_height_ratios())
        width *= widths[list(place.colspan)].sum() / widths.sum()
        height *= heights[list(place.rowspan)].sum() / heights.sum()
        if place == (outer := place.get_topmost_subplotspec()):
            return Room(width, height)
        place = outer


def grow(ax: Axes, height: float) -> None:
    figure = style.figure_of(ax)
    figure.set_figheight(max(figure.get_figheight(), height / 72))


def _gap(labels: float, length: float, panels: int) -> float:
    """Return the space between panels that holds their labels, as a multiple of a panel's own size."""
    return min(_MOST_GAP, labels * panels / max(1, length - labels * (panels - 1)))


def make_way(ax: Axes, left: float, below: float) -> None:
    """Move apart the panels of a figure that has no layout engine, so that labels stay off their neighbours.

    A space that the caller has narrowed is kept, and the caller's later adjustments replace these.
    """
    figure, place = style.figure_of(ax), ax.get_subplotspec()
    if place is None or ax.figure is not figure or figure.get_layout_engine() is not None:
        return
    width, height = figure.get_size_inches() * 72
    rows, columns = place.get_topmost_subplotspec().get_gridspec().get_geometry()
    now = figure.subplotpars
    needed = {
        "left": min(left / width, now.right / 2),
        "bottom": min(below / height, now.top / 2),
        "wspace": _gap(left, now.right * width - left, columns),
        "hspace": _gap(below, now.top * height - below, rows),
    }
    usual = SubplotParams()
    figure.subplots_adjust(**{name: x for name, x in needed.items() if getattr(usual, name) <= getattr(now, name) < x})
