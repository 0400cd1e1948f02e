"""Why an output is uncertain: the ranking, responses to single inputs, the tornado, and what must be true."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from ..analysis import boxes, responses
from ..analysis import tornado as one_at_a_time
from ..analysis.wording import chance
from ..errors import MclError
from ..results import explanations
from ..results.findings import Findings, Index
from . import outcomes, parts
from .style import BLUE, GREY, INK, ORANGE, SKY, drawing, line_style, plain

MOST_ROWS, MOST_LINES = 10, 6
_DOTS = 700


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
    ax.set_xlabel(plain(f"share of the variance of {output}{found.model.year_label(step)}", 38))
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
def response(ax: Axes, found: Findings, output: str, name: str, step: int, small: bool = False) -> Axes:
    """`small` is for one of a row, which has one caption for all, and no legend."""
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
    parts.numbers(ax.xaxis, log=_is_skewed(curve), percent=percent, ticks=3 if small else 5)
    parts.numbers(ax.yaxis, log=parts.is_wide(found.bands(output)[:, step]), ticks=4 if small else 5)
    ax.grid(axis="y")
    ax.set_xlabel(parts.name_label(name, 24 if small else 48))
    ax.set_ylabel(plain(found.unit(output) or output, 16) if small else plain(found.label(output, step), 34))
    if small:
        return ax
    parts.legend(ax, keys)
    return parts.footnote(ax, found.dropped_note)


def _is_skewed(curve: responses.Response) -> bool:
    return parts.is_wide(curve.inputs) and np.median(curve.inputs) < curve.inputs[-1] / 8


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
            ax.text(x, row, text, ha="left" if rightward else "right", va="center", fontsize=7, color="#555555")
    ax.axvline(centre, color=INK, linestyle="--", linewidth=1)
    margin = 15 * pad or abs(centre) or 1
    ax.set_xlim(centre + min(0, reach.min()) - margin, centre + max(0, reach.max()) + margin)
    parts.rows(ax, [parts.name_label(bar.input) for bar in bars])
    parts.numbers(ax.xaxis, ticks=4)
    ax.set_xlabel(plain(found.label(output, step), 38))
    parts.legend(ax, keys, right=True)
    return ax


@drawing
def box(ax: Axes, found: Findings, target: str, step: int, chosen: boxes.Box) -> Axes:
    """Held-out samples over the two most telling inputs. With one input, the probability along it."""
    test, names = boxes.held_out(found.valid), list(chosen.ranges)[:2]
    reached, draws = explanations.outcomes(found, target, step)[test], [found.inputs[name][test] for name in names]
    limits = [outcomes.bin_edges(x, log=False)[[0, -1]] for x in draws]
    limits = [ends + np.array([-0.04, 0.04]) * np.ptp(ends) for ends in limits]
    if len(names) == 2:
        x, y, hit = draws[0][:_DOTS], draws[1][:_DOTS], reached[:_DOTS]
        keys: parts.Keys = [
            (
                ax.plot(x[hit], y[hit], "o", color=BLUE, markersize=2.6, markeredgewidth=0)[0],
                f"reached{found.by(step)}",
            ),
            (ax.plot(x[~hit], y[~hit], "x", color=ORANGE, markersize=2.8, markeredgewidth=0.7)[0], "not reached"),
        ]
        ax.set_ylabel(parts.name_label(names[1], 30))
        parts.numbers(ax.yaxis, percent=found.descriptions[names[1]].percent)
    else:
        along, shares = responses.probability(draws[0], reached)
        keys = [(ax.plot(along, shares, "o-", color=BLUE, markersize=3)[0], target)]
        limits.append(np.array([-0.02, 1.02]))
        ax.set_ylabel(plain(f"probability of reaching it{found.by(step)}", 32))
        parts.numbers(ax.yaxis, percent=True)
    ranges = [*chosen.ranges.values(), (-math.inf, math.inf)]
    (left, right), (low, high) = (np.clip(ends, *limit) for ends, limit in zip(ranges, limits, strict=False))
    frame = Rectangle(
        (left, low), right - left, high - low, fill=False, edgecolor=INK, linewidth=1.3, zorder=3, clip_on=False
    )
    keys.append((ax.add_patch(frame), f"inside: {chance(chosen.inside)}"))
    ax.set(xlim=limits[0], ylim=limits[1], xlabel=parts.name_label(names[0], 48))
    parts.numbers(ax.xaxis, percent=found.descriptions[names[0]].percent)
    parts.legend(ax, keys)
    third = explanations.conditions(found, dict(list(chosen.ranges.items())[2:]))
    return parts.footnote(ax, f"inside also means that {third}" * bool(third), found.dropped_note)
