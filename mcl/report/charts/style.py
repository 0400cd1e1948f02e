"""The look that all matplotlib figures share: settings, plain text and new axes.

Nothing here touches pyplot or changes matplotlib's settings for good, so figures can be drawn without a screen and
beside the caller's own.
"""

import functools
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from .colours import GREY, GRID, INK, PALETTE
from .marks import nth_line

SIZE = (4.6, 3.1)  # inches
OURS = "mcl"  # the label of a figure that we made, and so may resize

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # alike in width
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # or else every label is measured again, to place a title
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "grid.color": GRID,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "text.usetex": False,
    "text.parse_math": True,  # for the ticks of logarithmic axes; `plain` keeps users' text out of it
    "svg.fonttype": "none",  # text stays text, to search and to edit
    "svg.hashsalt": "mcl",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}

_SETTINGS_IN_USE = threading.RLock()  # matplotlib's are shared by all threads
NO_GLYPH = "Glyph .* missing from"

P = ParamSpec("P")
R = TypeVar("R")


def plain(text: object, width: int | None = None, lines: int = 2) -> str:
    """Return a user's text so that matplotlib draws it as written, wrapped to `width` characters if that is given."""
    shown = "".join(c if c.isprintable() else " " for c in str(text))
    if width:
        parts = textwrap.wrap(shown, width)
        if len(parts) > lines:
            parts[lines - 1 :] = [parts[lines - 1][: width - 1] + "…"]
        shown = "\n".join(parts)
    return shown.replace("$", r"\$")


def line_style(number: int) -> dict[str, Any]:
    """Return the colour and dashes of one of several lines, which differ in grey print too."""
    line = nth_line(number, [], [])
    return {"color": line.colour, "linestyle": line.dash.value}


@contextmanager
def styled(afresh: bool = False) -> Iterator[None]:
    """Apply the shared look to whatever is drawn or saved inside. `afresh` sets the user's own style aside too."""
    with _SETTINGS_IN_USE, mpl.rc_context(), warnings.catch_warnings():
        if afresh:
            mpl.rcdefaults()
        mpl.rcParams.update(SETTINGS)
        warnings.filterwarnings("ignore", NO_GLYPH)  # SVG leaves the choice of font to the viewer
        yield


def drawing(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function draw in the shared look."""

    @functools.wraps(function)
    def draw(*args: P.args, **kwargs: P.kwargs) -> R:
        with styled():
            return function(*args, **kwargs)

    return draw


def axes(ax: Axes | None = None, size: tuple[float, float] = SIZE) -> Axes:
    """Return the caller's axes, or those of a new figure that pyplot does not know of."""
    if ax is not None:
        return ax
    with styled():
        return Figure(figsize=size, layout="constrained", label=OURS).add_subplot()


def figure_of(ax: Axes) -> Figure:
    return ax.figure.figure  # the second step leaves a subfigure
