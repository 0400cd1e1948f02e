"""Why an output is uncertain: the ranking, responses to single inputs, and the tornado."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from mcl.analysis import responses
from mcl.analysis import tornado as one_at_a_time
from mcl.analysis.findings import Findings, Index
from mcl.errors import MclError

from . import outcomes, parts
from .style import BLUE, GREY, INK, ORANGE, SKY, drawing, line_style, plain

MOST_ROWS, MOST_LINES = 10, 6


def _doubt(found: Findings, output: str) -> str:
    return "heavy tails: these indices are unreliable" if output in found.untrusted else ""


def shown_rows(ranking: list[Index]) -> list[Index]:
    """In a long list, inputs that play no part at all make no row."""
    return ranking if len(ranking) <= MOST_ROWS else [x for x in ranking[:MOST_ROWS] if x.total > 1e-20]


@drawing
def ranking(ax: Axes, found: Findings, output: str, step: int) -> Axes:
    found.need_ranking()
    if not (indices := shown_rows(found.ranking(output, step))):
        raise MclError(f"{found.path}: `{output}`{found.model.year_label(step)} is constant, so it has no ranking.")
    totals = np.array([(x.total, x.total_conf, x.total_is_zero) for x in indices]).T
    firsts = np.array([(x.first, x.first_conf, x.first_is_zero) for x in indices]).T
    keys, y = parts.Keys(), np.arange(len(indices))
    for (value, conf, zero), shift, colour, label in (
        (totals, -0.19, BLUE, "ST, in total"),
        (firsts, 0.19, SKY, "S1, alone"),
    ):
        ax.barh(y + shift, np.where(zero, 0, value), height=0.38, color=colour)
        ax.errorbar(value, y + shift, xerr=conf, fmt="none", ecolor=INK, elinewidth=0.7, capsize=1.5, capthick=0.7)
        keys.append((Patch(color=colour), label))
        if zero.any():
            hollow = {"markersize": 4.5, "markerfacecolor": "white", "markeredgecolor": GREY, "clip_on": False}
            mark = ax.plot(value[zero > 0], (y + shift)[zero > 0], "o", zorder=3, **hollow)[0]  # type: ignore[arg-type]
    if totals[2].any() or firsts[2].any():
        keys.append((mark, "≈ 0"))
    ends = np.maximum(totals[0] + totals[1], firsts[0] + firsts[1])
    for row, x in enumerate(indices):
        text = "≈ 0" if x.total_is_zero else f"{x.total:.2f}" if x.total >= 0.0095 else "< 0.01"
        ax.text(ends[row] + 0.025 * ends.max(), row, text, va="center", fontsize=7.5, color=BLUE)
    ax.set_xlim(min(0, (firsts[0] - firsts[1]).min(), (totals[0] - totals[1]).min()), 1.17 * ends.max())
    parts.rows(ax, [parts.name_label(x.input) for x in indices])
    parts.numbers(ax.xaxis)
    ax.set_xlabel(plain(f"share of variance: {output}{found.model.year_label(step)}", 40))
    parts.legend(ax, keys, right=True)
    return parts.footnote(ax, _doubt(found, output), found.dropped_note)


@drawing
def ranking_by_year(ax: Axes, found: Findings, output: str) -> Axes:
    """The leaders of the ranked year, and whichever inputs lead at some other time."""
    found.need_ranking()
    found.need_axis("the ranking by year")
    _, _, total, conf = found.indices(output)
    if np.isnan(total).all():
        raise MclError(f"{found.path}: `{output}` is constant, so it has no ranking.")
    peaks, now = np.nanmax(total, axis=1), np.nan_to_num(total[:, found.step()])
    order = dict.fromkeys([*np.argsort(-now)[: 3 * bool(now.any())], *np.argsort(-peaks)])
    keys, years = parts.Keys(), found.model.years
    for k, j in enumerate(sorted([j for j in order if peaks[j] > 1e-12][:MOST_LINES], key=lambda j: -now[j])):
        style = line_style(k)
        ax.fill_between(years, total[j] - conf[j], total[j] + conf[j], color=style["color"], alpha=0.18, linewidth=0)
        keys.append((ax.plot(years, total[j], **style)[0], found.factors[j]))
    parts.along_axis(ax, found)
    parts.numbers(ax.yaxis)
    ax.set_ylim(bottom=0)
    ax.set_ylabel(plain(f"ST for {output}", 26))
    parts.legend(ax, keys)
    return parts.footnote(ax, _doubt(found, output), found.dropped_note)


@drawing
def response(
    ax: Axes, found: Findings, output: str, name: str, step: int, row: tuple[float, float] | None = None
) -> Axes:
    """A small figure in a `row` has no legend, and shares that range of the output with the others."""
    small = row is not None
    found.need_samples("a response curve")
    curve = responses.response(found.inputs[name], found.samples(output, step))
    if curve.discrete:
        x, quantiles = curve.inputs, curve.quantiles
        keys: parts.Keys = [
            (ax.plot(x, quantiles[2], "o", color=BLUE, markersize=4, zorder=3)[0], "median"),
            (ax.vlines(x, quantiles[1], quantiles[3], color=outcomes.INNER, linewidth=7, zorder=2), "50%"),
            (ax.vlines(x, quantiles[0], quantiles[4], color=outcomes.OUTER, linewidth=7, zorder=1), "90%"),
        ]
    else:
        keys = outcomes.bands(ax, curve.inputs, curve.quantiles)
    ax.margins(x=0.12 * curve.discrete)
    percent = found.descriptions[name].percent
    parts.numbers(ax.xaxis, log=parts.is_skewed(curve.inputs), percent=percent, ticks=3 if small else 6)
    log = parts.is_wide(found.bands(output)[:, step]) and min(row or curve.quantiles[0]) > 0
    parts.numbers(ax.yaxis, log=log, ticks=4 if small else 6)
    ax.grid(axis="y")
    label = parts.input_label(found, name, 24 if small else 48)
    ax.set_xlabel(label + "\n" * (small and "\n" not in label))  # so that the axes of a row are alike in height
    ax.set_ylabel(plain(found.unit(output) or output, 16) if small else plain(found.label(output, step), 34))
    if row:
        ax.set_ylim(row)
        return ax
    parts.legend(ax, keys)
    return parts.footnote(ax, found.dropped_note)


def shared_range(found: Findings, output: str, names: list[str], step: int) -> tuple[float, float]:
    quantiles = [responses.response(found.inputs[name], found.samples(output, step)).quantiles for name in names]
    low, high = min(x.min() for x in quantiles), max(x.max() for x in quantiles)
    if parts.is_wide(found.bands(output)[:, step]) and low > 0:
        return low / 1.2, high * 1.2
    margin = 0.04 * (high - low) or abs(high) or 1
    return low - margin, high + margin


@drawing
def tornado(ax: Axes, found: Findings, output: str, step: int, centre: float, bars: list[one_at_a_time.Bar]) -> Axes:
    if not (bars := bars[:MOST_ROWS]):
        raise MclError(f"{found.path}: no single input moves the base case of `{output}`, so it has no tornado.")
    ends = np.array([bar.outputs for bar in bars])
    reach = np.nan_to_num(ends - centre)
    overlap, pad = reach[:, 0] * reach[:, 1] > 0, 0.015 * np.ptp(np.r_[0, reach.ravel()])
    keys = parts.Keys()
    for side, (colour, label) in enumerate(((ORANGE, "input at its P5"), (BLUE, "at its P95"))):
        y = np.arange(len(bars)) + overlap * (side - 0.5) * 0.32
        ax.barh(y, reach[:, side], left=centre, height=np.where(overlap, 0.32, 0.64), color=colour)
        keys.append((Patch(color=colour), label))
    for row, bar in enumerate(bars):
        texts = [
            found.descriptions[bar.input].shown(x, abs(bar.inputs[1] - bar.inputs[0])) + " invalid" * math.isnan(y)
            for x, y in zip(bar.inputs, bar.outputs, strict=True)
        ]
        if overlap[row]:
            sides = [(" / ".join(texts), reach[row, np.abs(reach[row]).argmax()], reach[row, 0] > 0)]
        else:
            sides = [(texts[k], reach[row, k], (reach[row, k], k) > (reach[row, 1 - k], 1 - k)) for k in range(2)]
        for text, x, rightward in sides:
            x += centre + (pad if rightward else -pad)
            ax.text(x, row, text, ha="left" if rightward else "right", va="center", fontsize=7.5, color="#555555")
    ax.axvline(centre, color=INK, linestyle="--", linewidth=1)
    margin = 17 * pad or abs(centre) or 1
    ax.set_xlim(centre + min(0, reach.min()) - margin, centre + max(0, reach.max()) + margin)
    parts.rows(ax, [parts.input_label(found, bar.input, 24) for bar in bars])
    parts.numbers(ax.xaxis, ticks=5)
    ax.set_xlabel(plain(found.label(output, step), 38))
    parts.legend(ax, keys, right=True)
    return ax
