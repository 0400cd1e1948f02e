"""Several options in one figure."""

import numpy as np
from matplotlib.axes import Axes

from mcl.analysis.comparison import Comparison

from . import parts
from .style import BLUE, GREY, drawing, line_style, plain

MOST_BANDS = 4  # more would hide one another
MOST_LINES = 8


def _label(comparison: Comparison, year: int | None = None) -> str:
    first = comparison.first
    if comparison.subject:
        return first.label(comparison.subject, None if year is None else first.step(year))
    return f"{comparison.unit}{first.axis.at(year)}".strip()


def _notes(comparison: Comparison, shown: int) -> tuple[str, ...]:
    total, dropped = len(comparison.options), any(option.found.dropped for option in comparison.options)
    return f"the first {shown} of {total} options" * (shown < total), "invalid samples were dropped" * dropped


@drawing
def fans(ax: Axes, comparison: Comparison) -> Axes:
    """Each option's median, in its 90% band if there are few."""
    keys, shown, banded = parts.Keys(), [], len(comparison.options) <= MOST_BANDS
    for k, option in enumerate(comparison.options[:MOST_LINES]):
        years, quantiles, style = option.found.model.years, option.found.bands(option.output), line_style(k)
        if banded:
            ax.fill_between(years, quantiles[0], quantiles[6], color=style["color"], alpha=0.16, linewidth=0)
        keys.append((ax.plot(years, quantiles[3], zorder=3, **style)[0], option.name))
        shown += quantiles.ravel().tolist()
    parts.along_axis(ax, comparison.first, comparison.years)
    parts.band_scale(ax, np.array(shown))
    ax.set_ylabel(plain(_label(comparison), 30))
    parts.legend(ax, keys)
    return parts.footnote(ax, "medians and 90% bands" if banded else "medians", *_notes(comparison, len(keys)))


@drawing
def ranges(ax: Axes, comparison: Comparison, year: int | None) -> Axes:
    """Each option's median and its 50% and 90% ranges in one year."""
    quantiles = np.array([x.found.bands(x.output)[:, x.found.step(year)] for x in comparison.options]).T
    y = np.arange(len(comparison.options))
    keys: parts.Keys = [
        (ax.plot(quantiles[3], y, "o", markerfacecolor="white", color=BLUE, markersize=5, zorder=3)[0], "median"),
        (ax.hlines(y, quantiles[2], quantiles[4], color=BLUE, linewidth=7), "50%"),
        (ax.hlines(y, quantiles[0], quantiles[6], color=BLUE, linewidth=1.3), "90%"),
    ]
    parts.rows(ax, [parts.name_label(option.name) for option in comparison.options])
    parts.numbers(ax.xaxis, log=parts.is_wide(quantiles))
    ax.set_xlabel(plain(_label(comparison, year), 38))
    parts.legend(ax, keys, right=True)
    return parts.footnote(ax, *_notes(comparison, len(y)))


@drawing
def odds_by_year(ax: Axes, comparison: Comparison) -> Axes:
    """The probability that each of the other options is cheaper than the first."""
    years, keys = comparison.years, parts.Keys()
    for k, option in enumerate(comparison.options[1:MOST_LINES], 1):
        probability, _, tie = comparison.odds_of(k, 0, years)
        line = ax.plot(years, np.where(tie == 1, np.nan, probability), **line_style(k))[0]
        keys.append((line, option.name))
    ax.axhline(0.5, color=GREY, linewidth=0.7)
    parts.along_axis(ax, comparison.first, years)
    parts.probabilities(ax.yaxis)
    ax.set_ylabel(plain(f"probability of being {comparison.lower} than {comparison.options[0].name}", 30))
    parts.legend(ax, keys)
    return parts.footnote(ax, *_notes(comparison, len(keys) + 1))
