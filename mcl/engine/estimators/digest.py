"""The few figures that are shown at the end of a run, and by `mcl status` during one. Plain JSON data."""

from collections.abc import Iterator, Mapping
from typing import Any, NotRequired, TypedDict

import numpy as np

from mcl.engine import levels

from . import break_even, tails
from .ranking import Ranking
from .summary import Summary

_FEW_OUTPUTS = 8  # with more, less is shown of each
_LEADING_INPUTS, _LEADING_OF_MANY = 8, 3
_ROUND_YEARS, _RANKED_YEARS = 6, 5  # the most that are shown


# The keys of these two include the labels of percentiles, such as `p05`, which the user chooses.
BandRow = dict[str, Any]  # output, unit, year, constant, each percentile, mean and error
BreakEvenRow = dict[str, Any]  # target, and each percentile of the first year that reaches it


class IndexRow(TypedDict):
    input: str
    S1: float
    S1_conf: float
    ST: float
    ST_conf: float


class LeadingInputs(TypedDict):
    output: str
    when: str
    by: str  # what computed the indices
    inputs: list[IndexRow]
    more: int  # how many other inputs have an effect


class TargetRow(TypedDict):
    target: str
    year: float | None
    probability: float
    error: NotRequired[float]


class Digest(TypedDict):
    """The keys that are not required are missing from the status files of version 1.0."""

    title: str
    scenario: str | None
    settings: Mapping[str, object]
    labels: NotRequired[Mapping[str, str]]
    samples: int
    evaluations: int
    dropped: int
    dropped_from_bands: NotRequired[int]
    axis: str
    levels: NotRequired[list[float]]
    bands: list[BandRow]
    cautions: list[str]
    break_even: list[BreakEvenRow]
    rankings: list[LeadingInputs]
    targets: list[TargetRow]


def _ranked_steps(summary: Summary) -> tuple[int, ...]:
    return summary.options.ranked_steps[-_RANKED_YEARS:]


def _shown_steps(summary: Summary) -> list[int]:
    """Round years, or on another axis the first point and ever wider steps. Few, if there are many outputs."""
    model = summary.model
    if len(model.outputs) > _FEW_OUTPUTS:
        steps = []
    elif model.axis.is_time:
        spacing = 10 * (1 + len(model.years) // 50)
        steps = [step for step, year in enumerate(model.years) if year % spacing == 0]
    else:
        steps = [step for step in (0, 4, 19, 49, 199) if step < model.steps]
    return sorted({*steps[:_ROUND_YEARS], *_ranked_steps(summary), model.steps - 1})


def _bands(summary: Summary) -> Iterator[BandRow]:
    years = summary.model.table_years
    labels = [levels.label(level) for level in summary.options.levels]
    for k, (name, output) in enumerate(summary.model.outputs.items()):
        for step in _shown_steps(summary):
            yield {
                "output": name,
                "unit": output.unit,
                "year": years[step],
                "constant": len(set(output.nodes)) == 1,  # over time
                **dict(zip(labels, summary.quantiles[k, step].tolist(), strict=True)),
                "mean": float(summary.mean[k, step]),
                "error": float(summary.mean_error[k, step]),
            }


def _leading_inputs(summary: Summary, ranking: Ranking, quantity: int, step: int) -> LeadingInputs:
    model = summary.model
    first, total = ranking.first_order, ranking.total_order
    # An input with no effect is left out, but not one whose effect is unknown.
    matters = total.value[quantity, step] + total.conf[quantity, step] > 1e-20
    order = [j for j in np.argsort(-total.value[quantity, step], kind="stable") if matters[j]]
    shown = order[: _LEADING_INPUTS if len(model.outputs) <= _FEW_OUTPUTS else _LEADING_OF_MANY]
    factors = list(model.factors)
    return {
        "output": ranking.names[quantity],
        "when": model.year_label(step),
        "by": "SALib" if ranking.by_salib[quantity, step] else "the kernel",
        "inputs": [
            IndexRow(
                input=factors[j],
                S1=float(first.value[quantity, step, j]),
                S1_conf=float(first.conf[quantity, step, j]),
                ST=float(total.value[quantity, step, j]),
                ST_conf=float(total.conf[quantity, step, j]),
            )
            for j in shown
        ],
        "more": len(order) - len(shown),
    }


def _rankings(summary: Summary) -> Iterator[LeadingInputs]:
    if ranking := summary.ranking:
        for quantity in range(len(ranking.names)):
            for step in _ranked_steps(summary):
                yield _leading_inputs(summary, ranking, quantity, step)


def _targets(summary: Summary) -> Iterator[TargetRow]:
    years = summary.model.table_years
    for k, name in enumerate(summary.model.targets):
        for step in _shown_steps(summary):
            yield {
                "target": name,
                "year": years[step],
                "probability": float(summary.reached[k, step]),
                "error": float(summary.reached_error[k, step]),
            }


def _break_even(summary: Summary) -> Iterator[BreakEvenRow]:
    if years := summary.model.years:
        for name, reached in zip(summary.model.targets, summary.reached.tolist(), strict=True):
            firsts = {levels.label(level): break_even.first_year(years, reached, level) for level in levels.STANDARD}
            yield {"target": name, **firsts}


def digest(summary: Summary) -> Digest:
    model = summary.model
    return {
        "title": model.title,
        "scenario": model.source.scenario,
        "settings": model.source.settings,
        "labels": model.labels,
        "samples": summary.samples,
        "evaluations": summary.evaluations,
        "dropped": summary.dropped.in_design,
        "dropped_from_bands": summary.dropped.in_a,
        "axis": model.axis.label,
        "levels": list(summary.options.levels),
        "bands": list(_bands(summary)),
        "cautions": list(tails.cautions(summary).values()),
        "break_even": list(_break_even(summary)),
        "rankings": list(_rankings(summary)),
        "targets": list(_targets(summary)),
    }
