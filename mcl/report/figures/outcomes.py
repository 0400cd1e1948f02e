"""What an output comes to: its fan chart, its distribution, its parts, and how well it has converged."""

import math

import numpy as np

from mcl.analysis.bands import Bands, percentile_name
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import short
from mcl.arrays import Floats
from mcl.engine import levels
from mcl.errors import MclError
from mcl.model import diagnosis
from mcl.report.charts import scales
from mcl.report.charts.chart import Chart, Legend, Readout, ReadoutColumn
from mcl.report.charts.colours import BLUE, GREY, GRID, INK, INNER_BAND, LIGHT, OUTER_BAND, PALETTE, RED, WHITE
from mcl.report.charts.marks import Band, Bars, Dash, Histogram, Line, Mark, ReferenceLine, Strip, nth_line
from mcl.report.charts.scales import Scale

from . import parts

MOST_PARTS = 7
_TARGET_DASHES = (Dash.SOLID, Dash.DASH_DOT, Dash.DOTTED)  # no more targets than these are drawn
_FEWEST_BINS, _MOST_BINS = 8, 48


def _thresholds(run: FinishedRun, output: str) -> list[tuple[str, list[float], Dash]]:
    """Return the label, the level in each step and the dashes of each of an output's targets."""
    targets = run.targets_of(output)
    found = []
    for target, dash in zip(targets, _TARGET_DASHES, strict=False):
        label = "target" if len(targets) == 1 else run.labels.target(target)
        label += "" if run.threshold_is_certain(target) else " (base)"
        found.append((label, run.base_case.threshold(target), dash))
    return found


def fan(run: FinishedRun, output: str) -> Chart:
    run.need_axis("a fan chart")
    years = run.model.years
    bands = run.bands(output)
    thresholds = _thresholds(run, output)
    marks, legend = parts.fan_marks(years, bands, run.outer_band)
    lines = [(Line(years, run.base_case.output(output), INK, Dash.DASHED, 1.1), "base case")]
    lines += [(Line(years, level, RED, dash, 1.1), label) for label, level, dash in thresholds]
    columns = [parts.axis_column(run), *parts.band_columns(bands, run.outer_band)]
    return Chart(
        x=parts.axis_scale(run),
        y=parts.band_scale(run.output_with_unit(output), np.array([*bands, *(level for _, level, _ in thresholds)])),
        marks=[*marks, *(line for line, _ in lines)],
        legend=[*legend, *lines],
        notes=[run.dropped_note()],
        readout=Readout([*columns, *(ReadoutColumn(label, line.y) for line, label in lines)], x=years),
    )


def _bin_edges(rising: Floats, log: bool) -> Floats:
    """Cover all but the farthest samples, which would squeeze the rest into one bin."""
    low, p05, p95, high = (float(rising[round(level * (len(rising) - 1))]) for level in (0.001, 0.05, 0.95, 0.999))
    bins = int(min(max(len(rising) ** 0.5 / 2, _FEWEST_BINS), _MOST_BINS))
    if log:
        return np.geomspace(max(low, rising[np.searchsorted(rising, 0, side="right")]), high, bins + 1)
    if p95 > p05:
        low, high = max(low, 2 * p05 - p95), min(high, 2 * p95 - p05)
    if high - low <= 1e-13 * abs(high):
        margin = 0.01 * abs(high) or 1
        low, high = rising[0] - margin, rising[-1] + margin
    return np.linspace(low, high, bins + 1)


def distribution(run: FinishedRun, output: str, step: int) -> Chart:
    run.need_samples("a distribution")
    rising = np.sort(run.samples(output, step))
    bands = Bands(*(values[step] for values in run.bands(output)))
    log = parts.is_wide(bands)
    edges = _bin_edges(rising, log)
    below = np.searchsorted(rising, edges) / len(rising)
    below[-1] = np.searchsorted(rising, edges[-1], side="right") / len(rising)
    shares = np.diff(below)

    outer = Histogram(edges.clip(bands.outer_low, bands.outer_high), shares, OUTER_BAND)
    inner = Histogram(edges.clip(bands.inner_low, bands.inner_high), shares, INNER_BAND)
    median = ReferenceLine(float(bands.median), BLUE, width=1.6, upright=True)
    rules = [(ReferenceLine(run.base_case.output(output)[step], INK, Dash.DASHED, upright=True), "base case")]
    span = edges[-1] - edges[0]
    for label, level, dash in _thresholds(run, output):
        if (0 if log else edges[0] - span) < level[step] < edges[-1] + span:
            rules.append((ReferenceLine(level[step], RED, dash, upright=True), label))
    bars = [Histogram(edges, shares, GRID), outer, inner, Histogram(edges, shares, GREY, filled=False)]

    beyond = 1 - shares.sum()
    label = run.output_with_unit(output, step)
    columns = [
        ReadoutColumn("bin up to", edges[1:]),
        ReadoutColumn("in this bin", shares, True),
        ReadoutColumn("up to here", below[1:], True),
    ]
    return Chart(
        x=Scale(label, log=log),
        y=Scale("share of samples", percent=True, low=0),
        marks=[*bars, median, *(rule for rule, _ in rules)],
        legend=[(median, "median"), (inner, "50%"), (outer, run.outer_band.name), *rules],
        notes=[f"{beyond:.1%} of samples lie beyond the bars" if beyond > 0.005 else "", run.dropped_note()],
        readout=Readout(columns, x=(edges[1:] + edges[:-1]) / 2),
    )


def _largest_parts(run: FinishedRun, cost: str) -> list[tuple[str, Floats]]:
    """Return the label and the base case of each part, with the smallest ones summed."""
    base = diagnosis.base_values(run.model, run.model.structures[cost])
    values = {name: np.array(x) for name, x in base.items() if any(x)} or {
        name: np.array(x) for name, x in base.items()
    }
    by_size = sorted(values, key=lambda name: -np.abs(values[name]).sum())
    rest = by_size[MOST_PARTS - 1 :] if len(by_size) > MOST_PARTS else []
    kept = [(run.labels.part(cost, name), x) for name, x in values.items() if name not in rest]
    if rest:
        kept.append((f"{len(rest)} others", np.sum([values[name] for name in rest], axis=0)))
    return kept


def _stacked(years: list[float], table: Floats) -> list[Band]:
    tops = table.cumsum(axis=0)
    colours = [*PALETTE[: MOST_PARTS - 1], LIGHT]
    layers = zip(tops - table, tops, colours, strict=False)
    return [Band(years, bottom, top, colour, outline=WHITE) for bottom, top, colour in layers]


def structure(run: FinishedRun, cost: str) -> Chart:
    """Show the base case, whose parts add up, as the parts' medians would not. Credits hang below zero."""
    labels, rows = zip(*_largest_parts(run, cost), strict=True)
    table = np.array(rows)
    years = run.model.years
    if not run.changes_over_time(cost) and (table == table[:, :1]).all():
        positions = range(len(labels))
        return Chart(
            x=Scale(f"{run.output_with_unit(cost, 0)}, base case", low=0 if table.min() >= 0 else None, grid=True),
            y=scales.rows(labels),
            marks=[Bars(positions, 0, table[:, 0], [0.65] * len(labels), BLUE)],
            readout=Readout([ReadoutColumn("part", labels), ReadoutColumn("base case", table[:, 0])], y=positions),
        )
    layers = _stacked(years, table.clip(min=0))
    marks: list[Mark] = [*layers]
    legend: Legend = list(zip(layers, labels, strict=True))
    if has_credits := (table < 0).any():
        net = Line(years, table.sum(axis=0), INK, Dash.DASHED, 1.1)
        marks += [*_stacked(years, table.clip(max=0)), net]
        legend.append((net, "net"))
    columns = [parts.axis_column(run), *map(ReadoutColumn, labels, table), ReadoutColumn("total", table.sum(axis=0))]
    y = Scale(run.output_with_unit(cost), low=None if has_credits else 0, grid=True)
    return Chart(parts.axis_scale(run), y, marks, legend, ["base case"], Readout(columns, x=years))


def convergence(run: FinishedRun, output: str, step: int) -> Chart:
    """Show the estimates from the first n samples, less the final ones, so that their settling can be seen."""
    run.need_samples("convergence")
    values = run.series(output)[:, step]
    total = int(run.attrs["base_samples"])
    sizes = [2**power for power in range(4, run.count.bit_length())]
    sizes = [n for n in sizes if n < total and np.isfinite(values[:n]).any()]
    if not sizes:
        raise MclError(f"{run.path}: too few samples are stored to show convergence. Raise `run.store`.")
    shown = (run.outer_band.low, levels.P50, run.outer_band.high)
    running = np.array([np.nanquantile(values[:n], shown) for n in sizes]).T
    lines = []
    for level, estimates, look in zip(shown, running, (1, 0, 2), strict=True):
        line = nth_line(look, [*sizes, total], [*(estimates - run.quantile(output, level)[step]), 0])
        line.width, line.dotted = 1.2, True
        lines.append((line, percentile_name(level).replace("Median", "median")))
    error = max(run.standard_error(output, levels.label(level))[step] for level in shown)
    strip = Strip(-2 * error, 2 * error, LIGHT) if math.isfinite(error) else Strip(0, 0, LIGHT)
    columns = [
        ReadoutColumn("base samples", [short(n) for n in (*sizes, total)]),
        *(ReadoutColumn(name, x.y) for x, name in lines),
    ]
    return Chart(
        x=Scale("base samples", log=True),
        y=Scale(f"distance from the final estimate of {run.output_with_unit(output, step)}", grid=True),
        marks=[strip, *(line for line, _ in lines)],
        legend=[*lines, (strip, "± 2 final s.e.")],
        notes=[run.dropped_note()],
        readout=Readout(columns, x=[*sizes, total]),
    )
