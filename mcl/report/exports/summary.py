"""The tables of a paper or a notebook, as rounded text that any markup can set."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcl.analysis import formatting, indices, milestones
from mcl.engine.estimators.break_even import first_year
from mcl.engine.levels import P05, P50, P95

from .request import ExportRequest, as_percentile

_LEADING = 10  # inputs in a ranking
_MOST_STEPS = 6


@dataclass(frozen=True)
class SummaryTable:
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


def _bands(request: ExportRequest) -> SummaryTable:
    model, run = request.model, request.run
    percentiles = request.percentiles or [as_percentile(level) for level in run.shown_levels]
    rows = []
    for output in request.outputs:
        columns = np.vstack(
            [run.base_case.output(output), request.at_percentiles(output, percentiles), run.mean(output)]
        )
        for step in request.asked_steps or milestones.steps(model.years, _MOST_STEPS):
            year = [str(model.years[step])] if model.years else []
            numbers = _rounded(columns[:, step].tolist(), run.spread(output)[step])
            rows.append([request.label(output), run.unit(output), *year, *numbers])
    axis = ["Year" if model.axis.is_time else model.axis.label] if model.years else []
    header = ["Output", "Unit", *axis, "Base case", *(f"P{x:g}" for x in percentiles), "Mean"]
    return SummaryTable("Outputs", header, rows, 2, " ".join([request.origin, *request.cautions]))


def _targets(request: ExportRequest) -> SummaryTable:
    model, run = request.model, request.run
    steps = request.asked_steps or [model.steps - 1]
    levels = (P05, P50, P95) if model.years else ()
    rows = []
    for target in model.targets:
        reached = run.reached(target).tolist()
        firsts = [first_year(model.years, reached, level) for level in levels]
        years = [f">{model.years[-1]}" if year is None else str(year) for year in firsts]
        rows.append([run.labels.target(target), *(formatting.chance(reached[step]) for step in steps), *years])
    header = ["Target", *(f"Reached{run.by(step)}" for step in steps), *(f"P{as_percentile(x):g}" for x in levels)]
    note = f"P5, P50 and P95 are of the {model.axis.label} at which a sample first reaches the target."
    return SummaryTable("Targets", header, rows, 1, note if levels else "")


def _rankings(request: ExportRequest, leading: int) -> Iterator[SummaryTable]:
    run = request.run
    for step in request.asked_steps or run.ranked_steps:
        ranked = [(output, x) for output in request.ranked for x in run.ranking(output, step)[:leading]]
        rows = [[request.label(output), run.labels.input(x.name), str(x.first), str(x.total)] for output, x in ranked]
        notes = [indices.MEANING, indices.INTERVALS]
        if not all(x.is_known for _, x in ranked):
            notes.append(indices.WHAT_TO_DO)
        if len(run.factors) > leading:
            notes.append(f"The first {leading} of {len(run.factors)} inputs are shown.")
        if rows:
            title = f"What drives the spread{request.model.year_label(step)}"
            yield SummaryTable(title, ["Output", "Input", "S1", "ST"], rows, 2, " ".join(notes))


def tables(request: ExportRequest, leading: int = _LEADING) -> list[SummaryTable]:
    return [_bands(request), *([_targets(request)] if request.model.targets else []), *_rankings(request, leading)]
