"""A fitted experience curve with its data, and the calibration of hindcasts."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from mcl.history import fitting, hindcast, study_template
from mcl.history.reading import History
from mcl.history.scores import BANDS, Score
from mcl.report.charts import colours, style

_YEARS_AHEAD = 10
_POINTS_SHOWN = 2_000
_SHORT = EngFormatter(sep="")  # 10k, 1M


def _forecast(ax: Axes, history: History, found: fitting.Estimate) -> None:
    assert found.walk
    years = np.arange(1, _YEARS_AHEAD + 1)
    growth = years * study_template.recent_growth(history)
    half = np.append(0, np.minimum(found.t_95 * found.walk.steady_scale(years, growth), 50))
    growth = np.append(0, growth)
    costs = found.floor + (history.cost[-1] - found.floor) * np.exp(
        np.outer([-1, 0, 1], half) - found.exponent * growth
    )
    cumulative = history.cumulative[-1] * np.exp(growth)
    label = f"{_YEARS_AHEAD} more years of recent growth, 95% band"
    ax.fill_between(cumulative, costs[0], costs[2], color=colours.ORANGE, alpha=0.25, linewidth=0, label=label)
    ax.plot(cumulative, costs[1], color=colours.ORANGE, linestyle="--")


def _fitted_curve(ax: Axes, history: History, found: fitting.Estimate) -> None:
    reach = np.linspace(np.log(history.cumulative[0] / history.cumulative[-1]), 0, 200)
    low, centre, high = fitting.band(found, reach)
    cumulative = history.cumulative[-1] * np.exp(reach)
    ax.plot(cumulative, centre, color=colours.BLUE, label=found.description)
    label = "95% interval of the rate" if found.walk else "95% band of the curve"
    ax.fill_between(cumulative, low, high, color=colours.BLUE, alpha=0.2, linewidth=0, label=label)


@style.drawing
def curve(history: History, found: fitting.Estimate, labels: tuple[str, str], ax: Axes | None = None) -> Axes:
    """On logarithmic axes, with these `labels`. With extra factors, costs are adjusted to their last values."""
    ax, drivers = style.axes(ax, (5.6, 3.8)), fitting.drivers(history)
    adjustment = np.exp(-drivers[:, 1:] @ found.coefficients[1 : drivers.shape[1]])
    costs = found.floor + (history.cost - found.floor) * adjustment
    shown = np.linspace(0, len(history) - 1, min(len(history), _POINTS_SHOWN)).round().astype(int)
    label = "history, at the factors' last values" if history.factors else "history"
    ax.plot(history.cumulative[shown], costs[shown], "o", color=colours.INK, markersize=3, label=label, zorder=3)
    if found.exponents is None:  # a rate that drifts has no one curve through the past
        _fitted_curve(ax, history, found)
    if found.walk:
        _forecast(ax, history, found)
    ax.set(xscale="log", yscale="log", xlabel=style.plain(labels[0], 70), ylabel=style.plain(labels[1], 45))
    for axis in (ax.xaxis, ax.yaxis):
        decades = np.ptp(np.log10(axis.get_view_interval()))
        axis.set_major_locator(LogLocator(subs=(1,) if decades > 3 else (1, 2, 5) if decades > 1 else range(1, 10)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.6g}" if value < 1e4 else _SHORT(value)))
        axis.set_minor_formatter(NullFormatter())
    rate = "learning rate" if found.exponents is None else "last learning rate"
    ax.set_title(f"{style.plain(history.name, 40, 1)}: {rate} {found.rate:z.1%} ± {found.standard_error:.1%}")
    ax.grid(True)
    ax.legend()
    return ax


@style.drawing
def calibration(scores: Mapping[str, Score], ax: Axes | None = None) -> Axes:
    """How often each band held the outcome, against how often it should have."""
    ax = style.axes(ax, (4.2, 4.0))
    ax.plot([0, 1], [0, 1], color=colours.GREY, linewidth=0.8, label="perfect calibration")
    for number, (method, score) in enumerate(scores.items()):
        look = style.line_style(number)
        look.update(marker="o", markersize=4, markevery=list(BANDS))
        ax.plot(np.linspace(0, 1, 101), score.calibration, label=hindcast.LABELS[method], **look)
    ax.text(0.98, 0.03, "below the diagonal:\nbands too narrow", ha="right", color=colours.GREY, fontsize=8)
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="Stated probability of the band", ylabel="Outcomes inside the band")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    ax.set_title(f"Calibration of {scores['diff'].overall.forecasts:,} forecasts")
    ax.legend(loc="upper left")
    return ax
