"""What an output comes to: its fan chart, its distribution, its parts, its targets, and how well it has converged."""

import numpy as np
from matplotlib.axes import Axes

from mcl.analysis.findings import Findings
from mcl.arrays import Floats
from mcl.engine.estimators import break_even as first_years
from mcl.errors import MclError
from mcl.model import diagnosis

from . import parts
from .style import BLUE, DASHES, GREY, INK, LIGHT, PALETTE, RED, drawing, line_style, plain

OUTER, INNER = "#cfe3f0", "#8fc1dd"  # tints of BLUE, for the 90% and the 50% band
MOST_TARGETS, MOST_PARTS = 3, 7
_BINS = 48
_RARE = 0.2  # a probability that would hug the bottom of a scale to 100%


def _target_label(found: Findings, target: str, alone: bool) -> str:
    return ("target" if alone else target) + ("" if found.threshold_is_certain(target) else " (base)")


def bands(ax: Axes, x: Floats | list[int], quantiles: Floats) -> parts.Keys:
    """`quantiles` are P5, P25, P50, P75 and P95."""
    outer = ax.fill_between(x, quantiles[0], quantiles[4], color=OUTER, linewidth=0)
    inner = ax.fill_between(x, quantiles[1], quantiles[3], color=INNER, linewidth=0)
    return [(ax.plot(x, quantiles[2], color=BLUE)[0], "median"), (inner, "50%"), (outer, "90%")]


@drawing
def fan(ax: Axes, found: Findings, output: str) -> Axes:
    found.need_axis("a fan chart")
    years, quantiles, targets = found.model.years, found.bands(output), found.targets_of(output)[:MOST_TARGETS]
    keys = bands(ax, years, quantiles[[0, 2, 3, 4, 6]])
    keys.append((ax.plot(years, found.base[output], color=INK, linestyle="--", linewidth=1.1)[0], "base case"))
    levels = [found.base[f"targets.{target}"] for target in targets]
    for target, level, dashes in zip(targets, levels, ("-", "-.", ":"), strict=False):
        line = ax.plot(years, level, color=RED, linestyle=dashes, linewidth=1.1)[0]
        keys.append((line, _target_label(found, target, len(targets) == 1)))
    parts.band_scale(ax, np.vstack([quantiles, *levels]))
    parts.along_axis(ax, found)
    ax.set_ylabel(plain(found.label(output), 34))
    parts.legend(ax, keys)
    return parts.footnote(ax, found.dropped_note)


def bin_edges(values: Floats, log: bool) -> Floats:
    """Over all but the farthest samples, which would squeeze the rest into one bin."""
    (low, high), bins = np.quantile(values, [0.001, 0.999]), int(np.clip(len(values) ** 0.5 / 2, 8, _BINS))
    if log:
        return np.geomspace(max(low, values[values > 0].min()), high, bins + 1)
    p05, p95 = np.quantile(values, [0.05, 0.95])
    if p95 > p05:
        low, high = max(low, 2 * p05 - p95), min(high, 2 * p95 - p05)
    if high - low <= 1e-13 * abs(high):
        low, high = values.min() - (margin := 0.01 * abs(high) or 1), values.max() + margin
    return np.linspace(low, high, bins + 1)


@drawing
def distribution(ax: Axes, found: Findings, output: str, step: int) -> Axes:
    found.need_samples("a distribution")
    values, quantiles = found.samples(output, step), found.bands(output)[:, step]
    edges = bin_edges(values, log := parts.is_wide(quantiles))
    shares = np.histogram(values, edges)[0] / len(values)
    ax.stairs(shares, edges, fill=True, color="#ebebeb", linewidth=0)
    filled = []
    for ends, colour in ((quantiles[[0, 6]], OUTER), (quantiles[[2, 4]], INNER)):
        filled.append(ax.stairs(shares, edges.clip(*ends), fill=True, color=colour, linewidth=0))
    ax.stairs(shares, edges, color=GREY, linewidth=0.6)
    keys: parts.Keys = [(ax.axvline(quantiles[3], color=BLUE), "median"), (filled[1], "50%"), (filled[0], "90%")]
    keys.append((ax.axvline(found.base[output][step], color=INK, linestyle="--", linewidth=1.1), "base case"))
    targets, span = found.targets_of(output)[:MOST_TARGETS], edges[-1] - edges[0]
    for target, dashes in zip(targets, ("-", "-.", ":"), strict=False):
        if (0 if log else edges[0] - span) < (level := found.base[f"targets.{target}"][step]) < edges[-1] + span:
            line = ax.axvline(level, color=RED, linestyle=dashes, linewidth=1.1)
            keys.append((line, _target_label(found, target, len(targets) == 1)))
    parts.numbers(ax.xaxis, log=log)
    parts.numbers(ax.yaxis, percent=True, ticks=4)
    ax.set(xlabel=plain(found.label(output, step), 50), ylabel="share of samples")
    parts.legend(ax, keys)
    beyond = 1 - shares.sum()
    return parts.footnote(ax, f"{beyond:.1%} of samples lie beyond the bars" * bool(beyond > 0.005), found.dropped_note)


@drawing
def break_even(ax: Axes, found: Findings, targets: list[str]) -> Axes:
    found.need_axis("the probability of break-even by year")
    years, keys = found.model.years, parts.Keys()
    joins = "steps-post" if len(targets) == 1 else "default"  # dashes hide steps
    for k, target in enumerate(targets):
        line = ax.plot(years, found.reached(target), drawstyle=joins, clip_on=False, **line_style(k))[0]
        keys.append((line, target))
    if len(targets) == 1:
        reached = found.reached(targets[0])
        ax.fill_between(years, reached, step="post", color=OUTER, linewidth=0, alpha=0.6)
        if (median := first_years.percentiles(years, reached.tolist())[3]) is not None and median > years[0]:
            mark = ax.plot(median, 0.5, "o", color=INK, markersize=4, clip_on=False)[0]
            keys.append((mark, f"even odds{found.by(years.index(median))}"))
    parts.along_axis(ax, found)
    if 0 < (highest := max(found.reached(target)[-1] for target in targets)) < _RARE:
        parts.numbers(ax.yaxis, percent=True)
        ax.set_ylim(0, 1.25 * highest)
    else:
        parts.probabilities(ax.yaxis)
    ax.set_ylabel("probability of having reached it")
    parts.legend(ax, keys)
    return parts.footnote(ax, found.dropped_note)


def _largest_parts(found: Findings, name: str) -> dict[str, Floats]:
    values = {key: np.array(x) for key, x in diagnosis.base_values(found.model, found.model.structures[name]).items()}
    values = {key: x for key, x in values.items() if x.any()} or values
    order = sorted(values, key=lambda key: -np.abs(values[key]).sum())
    rest = order[MOST_PARTS - 1 :] if len(order) > MOST_PARTS else []
    kept = {key: values[key] for key in values if key not in rest}
    return kept | ({f"{len(rest)} others": np.sum([values[key] for key in rest], axis=0)} if rest else {})


@drawing
def structure(ax: Axes, found: Findings, name: str) -> Axes:
    """The base case, whose parts add up, as the parts' medians would not. Credits hang below zero."""
    values, years = _largest_parts(found, name), found.model.years
    colours = [*PALETTE[: MOST_PARTS - 1], LIGHT][: len(values)]
    if len(years) < 2:
        ax.barh(range(len(values)), [x[0] for x in values.values()], height=0.65, color=BLUE)
        parts.rows(ax, [parts.name_label(key) for key in values])
        parts.numbers(ax.xaxis)
        ax.set_xlabel(plain(f"{found.label(name, 0)}, base case", 36))
        return ax
    table = np.array(list(values.values()))
    layers = ax.stackplot(years, table.clip(min=0), colors=colours, edgecolor="white", linewidth=0.5)
    keys: parts.Keys = list(zip(layers, values, strict=True))
    if (table < 0).any():
        ax.stackplot(years, table.clip(max=0), colors=colours, edgecolor="white", linewidth=0.5)
        keys.append((ax.plot(years, table.sum(axis=0), color=INK, linestyle="--", linewidth=1.1)[0], "net"))
    parts.along_axis(ax, found)
    parts.numbers(ax.yaxis)
    ax.set_ylabel(plain(found.label(name), 30))
    parts.legend(ax, keys)
    return parts.footnote(ax, "base case")


@drawing
def convergence(ax: Axes, found: Findings, output: str, step: int) -> Axes:
    """Estimates from the first n samples, less the final ones, so that their settling can be seen."""
    found.need_samples("convergence")
    values, total = found.series(output)[:, step], int(found.attrs["base_samples"])
    sizes = [n for n in 2 ** np.arange(4, found.count.bit_length()) if np.isfinite(values[:n]).any() and n < total]
    if not sizes:
        raise MclError(f"{found.path}: too few samples are stored to show convergence. Raise `run.store`.")
    running = np.array([np.nanquantile(values[:n], [0.05, 0.5, 0.95]) for n in sizes]).T
    final, errors = found.bands(output)[[0, 3, 6], step], found.statistics("standard_errors", output)[[1, 4, 7], step]
    keys = parts.Keys()
    for k, label in enumerate(("P5", "median", "P95")):
        gaps, colour = np.r_[running[k] - final[k], 0], PALETTE[(1, 0, 2)[k]]
        line = ax.plot(
            np.r_[sizes, total], gaps, color=colour, linestyle=DASHES[(1, 0, 2)[k]], marker=".", linewidth=1.2
        )
        keys.append((line[0], label))
    spread = 2 * errors.max()
    keys.append((ax.axhspan(-spread, spread, color=LIGHT, zorder=0, linewidth=0), "± 2 final s.e."))
    parts.numbers(ax.xaxis, log=True)
    parts.numbers(ax.yaxis)
    ax.grid(axis="y")
    ax.set(xlabel="base samples", ylabel=plain(f"distance from the final estimate of {found.label(output, step)}", 32))
    parts.legend(ax, keys)
    return parts.footnote(ax, found.dropped_note)
