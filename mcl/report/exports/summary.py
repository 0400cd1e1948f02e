"""The tables of a paper or a notebook, as rounded text that any markup can set."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcl.analysis import formatting
from mcl.engine.estimators import break_even

from .request import Request

_LEADING = 10  # inputs in a ranking
_MOST_STEPS = 7


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    words: int  # how many leading columns hold text; the rest hold numbers
    note: str = ""


def _rounded(values: list[float], spread: float) -> list[str]:
    """All to the decimals of a typical one, so that a row lines up."""
    sizes = sorted(abs(x) for x in values if math.isfinite(x) and x) or [100]
    if not 1e-4 <= (size := sizes[len(sizes) // 2]) < 1e12:
        return [formatting.number(x, spread) for x in values]
    places = max(0, formatting.decimals(size, spread))
    return [f"{x:z,.{places}f}" if math.isfinite(x) else "–" for x in values]


def _milestones(request: Request) -> list[int]:
    """The first and last points, and a few round ones between them."""
    points, last = request.model.years, request.model.steps - 1
    if last < _MOST_STEPS:
        return list(range(last + 1))
    for interval in (factor * 10**power for power in range(8) for factor in (1, 2, 5)):
        if len(steps := {0, last, *(t for t, x in enumerate(points) if x % interval == 0)}) < _MOST_STEPS:
            break
    return sorted(steps)


def _bands(request: Request) -> Table:
    model, percentiles, rows = request.model, request.percentiles or [5, 50, 95], []
    for output in request.outputs:
        values, (mean, _) = request.at_percentiles(output, percentiles), request.found.statistics("moments", output)
        spread = np.ptp(request.found.bands(output), axis=0)
        for t in request.asked_steps or _milestones(request):
            numbers = _rounded([request.found.base[output][t], *values[:, t], mean[t]], spread[t])
            rows.append([request.name(output), model.outputs[output].unit, *map(str, model.years[t : t + 1]), *numbers])
    axis = ["Year" if model.axis.is_time else model.axis.label] * bool(model.years)
    header = ["Output", "Unit", *axis, "Base case", *(f"P{x:g}" for x in percentiles), "Mean"]
    return Table("Outputs", header, rows, 2, " ".join([request.origin, *request.cautions]))


def _targets(request: Request) -> Table:
    model, found, rows = request.model, request.found, []
    steps, columns = request.asked_steps or [model.steps - 1], (5, 50, 95) if model.years else ()
    for name in model.targets:
        reached = found.reached(name).tolist()
        firsts = dict(zip(request.reported, break_even.percentiles(model.table_years, reached), strict=True))
        years = (f">{model.years[-1]}" if firsts[x] is None else str(firsts[x]) for x in columns)
        rows.append([name, *(formatting.chance(reached[t]) for t in steps), *years])
    header = ["Target", *(f"Reached{found.by(t)}" for t in steps), *(f"P{x}" for x in columns)]
    note = f"P5, P50 and P95 are of the {model.axis.label} at which a sample first reaches the target."
    return Table("Targets", header, rows, 1, note * bool(columns))


def _rankings(request: Request, leading: int) -> Iterator[Table]:
    model, factors = request.model, request.model.factors
    for t in request.asked_steps or request.found.ranked_steps:
        rows = [
            [
                request.name(output),
                x.input,
                formatting.index(x.first, x.first_conf),
                formatting.index(x.total, x.total_conf),
            ]
            for output in request.outputs
            for x in request.found.ranking(output, t)[:leading]
        ]
        note = (
            "S1 is the share of the variance that an input causes alone, and ST the share that it has any part in. "
            "± is a 95% interval, and ≈ 0 means that it reaches zero."
        ) + f" The first {leading} of {len(factors)} inputs are shown." * (len(factors) > leading)
        if rows:
            yield Table(f"What drives the spread{model.year_label(t)}", ["Output", "Input", "S1", "ST"], rows, 2, note)


def tables(request: Request, leading: int = _LEADING) -> list[Table]:
    return [_bands(request), *([_targets(request)] if request.model.targets else []), *_rankings(request, leading)]
