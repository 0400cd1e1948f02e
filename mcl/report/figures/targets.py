"""Figures of targets: the probability of having reached them, and what must be true to do so."""

import math

import numpy as np

from mcl.analysis import explanations, scenario_discovery
from mcl.analysis.explanations import Discovery
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import chance
from mcl.analysis.responses import Slices
from mcl.arrays import Floats
from mcl.engine.estimators.break_even import first_year
from mcl.report.charts import scales
from mcl.report.charts.chart import Chart, Legend, Readout, ReadoutColumn
from mcl.report.charts.colours import BLUE, INK, ORANGE, OUTER_BAND
from mcl.report.charts.marks import Band, Dots, Frame, Line, Mark, Shape, nth_line
from mcl.report.charts.scales import Scale

from . import parts

_RARE = 0.2  # a probability that would hug the bottom of a scale to 100%
_MOST_DOTS = 700
_FEW_VALUES = 12  # an input with no more is discrete


def break_even(run: FinishedRun, targets: list[str]) -> Chart:
    run.need_axis("the probability of break-even by year")
    years = run.model.years
    is_alone = len(targets) == 1
    marks: list[Mark] = []
    legend: Legend = []
    columns = [parts.axis_column(run)]
    for number, target in enumerate(targets):
        line = nth_line(number, years, run.reached(target), stepped=is_alone)  # dashes would hide steps
        marks.append(line)
        legend.append((line, run.labels.target(target)))
        columns.append(ReadoutColumn(run.labels.target(target), run.reached(target), percent=True))
    if is_alone:
        reached = run.reached(targets[0])
        marks.insert(0, Band(years, np.zeros(len(years)), reached, OUTER_BAND, opacity=0.6, stepped=True))
        if (even := first_year(years, reached.tolist(), 0.5)) is not None and even > years[0]:
            marks.append(Dots([even], [0.5], INK, size=5))
            legend.append((marks[-1], f"even odds{run.by(years.index(even))}"))
        if (error := run.reached_error(targets[0])) is not None:
            columns.append(ReadoutColumn("standard error", error, percent=True))
    label = "probability of having reached it"
    highest = max(run.reached(target)[-1] for target in targets)
    y = scales.probabilities(label)
    if 0 < highest < _RARE:
        y = Scale(label, percent=True, low=0, high=1.25 * highest, grid=True)
    return Chart(parts.axis_scale(run), y, marks, legend, [run.dropped_note()], Readout(columns, x=years))


def _input_scale(run: FinishedRun, name: str, draws: Floats) -> Scale:
    """Cover all but the farthest draws."""
    log = parts.is_skewed(draws)
    low, p05, p95, high = np.quantile(draws, [0.002, 0.05, 0.95, 0.998]).tolist()
    if not log:
        low, high = max(low, 2 * p05 - p95), min(high, 2 * p95 - p05)
    if high <= low:
        low, high = draws.min(), draws.max()
    margin = 0.2 if len(np.unique(draws)) <= _FEW_VALUES else 0.04
    if log:
        low, high = low / (high / low) ** margin, high * (high / low) ** margin
    else:
        low, high = low - margin * (high - low), high + margin * (high - low)
    return Scale(run.input_with_unit(name), log, run.descriptions[name].percent, low, high)


def _frame_ends(ends: tuple[float, float], draws: Floats, scale: Scale) -> tuple[float, float]:
    """Put each end halfway between the draws beside it, so that it never passes through a discrete input's value."""

    def placed(end: float) -> float:
        below, above = draws[draws < end], draws[draws >= end]
        between = (below.max() + above.min()) / 2 if len(below) and len(above) else end
        return float(np.clip(between, scale.low, scale.high))

    return placed(ends[0]), placed(ends[1])


def _scattered(draws: Floats) -> Floats:
    """A discrete input's dots are spread a little, or they would hide one another."""
    values = np.unique(draws)
    shown = draws[:_MOST_DOTS]
    if not 1 < len(values) <= _FEW_VALUES:
        return shown
    return shown + np.diff(values).min() * np.random.default_rng(int(draws.argmax())).uniform(-0.15, 0.15, len(shown))


def what_must_be_true(run: FinishedRun, discovery: Discovery) -> Chart:
    """Show held-out samples over the two most telling inputs. With one input, show the probability along it."""
    box = discovery.box
    by = run.by(discovery.step)
    assert box
    held_out = scenario_discovery.held_out(run.valid)
    reached = discovery.reached[held_out]
    first, *others = box.ranges
    across = run.inputs[first][held_out]
    x = _input_scale(run, first, across)
    legend: Legend
    if others:
        up = run.inputs[others[0]][held_out]
        y = _input_scale(run, others[0], up)
        y_ends = _frame_ends(box.ranges[others[0]], up, y)
        xs = _scattered(across)
        ys = _scattered(up)
        hit = reached[:_MOST_DOTS]
        legend = [
            (Dots(xs[hit], ys[hit], BLUE, size=2.6), f"reached{by}"),
            (Dots(xs[~hit], ys[~hit], ORANGE, Shape.CROSS, 2.8), "not reached"),
        ]
        columns = [
            ReadoutColumn("reached", ["yes" if flag else "no" for flag in hit]),
            ReadoutColumn(x.label, across[:_MOST_DOTS], x.percent),
            ReadoutColumn(y.label, up[:_MOST_DOTS], y.percent),
        ]
        readout = Readout(columns, xs, ys)
    else:
        y = scales.probabilities(f"probability{by}")
        y_ends = _frame_ends((-math.inf, math.inf), across, y)
        slices = Slices(across)
        line = Line(slices.centres, slices.means(reached), dotted=True)
        legend = [(line, run.labels.target(discovery.target))]
        readout = Readout(
            [ReadoutColumn(x.label, line.x, x.percent), ReadoutColumn(y.label, line.y, percent=True)], x=line.x
        )
    legend.append((Frame(_frame_ends(box.ranges[first], across, x), y_ends), f"inside: {chance(box.inside)}"))
    unseen = [
        f"inside also means that {run.labels.input(name)} is {explanations.range_words(run, name, *box.ranges[name])}"
        for name in others[1:]
    ]
    return Chart(x, y, [mark for mark, _ in legend], legend, [*unseen, run.dropped_note()], readout)
