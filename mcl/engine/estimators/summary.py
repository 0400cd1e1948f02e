"""The statistics of a run, in the shape of its results."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.engine.blocks import ranked_slots
from mcl.engine.design import COUNT
from mcl.engine.histograms import LEVELS
from mcl.engine.pilot import Pilot, noise_over
from mcl.engine.plan import Plan
from mcl.engine.totals import Totals
from mcl.errors import MclError, Place, refusal
from mcl.model.model import Model

from . import indices, quantiles
from .indices import Indices
from .salib import Answer

PERCENTILES = [f"p{round(100 * level):02}" for level in LEVELS]
INDEX_COLUMNS = ("S1", "S1_conf", "ST", "ST_conf")
_AGREEMENT = 1e-8  # between SALib and the kernel, beyond what the output's own rounding explains


@dataclass(frozen=True)
class Summary:
    """Outputs and targets are in the order written. Without a time axis, the year axis has length 1."""

    samples: int
    dropped: int
    rows: int  # evaluations for each base sample
    ranked_steps: list[int]
    mean: Floats  # (output, year)
    sd: Floats
    quantiles: Floats  # (output, year, level)
    errors: Floats  # (output, year, 1 + level): of the mean, then of each quantile
    extremes: Floats  # (output, year, 2, scramble): the least and the greatest
    reached: Floats  # (target, year)
    sensitivity: Floats  # (output, year, factor, INDEX_COLUMNS), NaN where the output is constant
    by_salib: NDArray[np.bool_]  # (output, year)
    second_order: Floats | None  # (output, ranked year, pair, 2): S2 and its half-width


def ranked_indices(plan: Plan, totals: Totals) -> Indices:
    sums, design = totals.total(), plan.design
    return indices.estimate(sums[ranked_slots(plan)], sums[COUNT, 0], design.factors, design.second_order)


def widest_error_bar(plan: Plan, pilot: Pilot, totals: Totals) -> float:
    found = ranked_indices(plan, totals)
    return float(found.conf[found.varies(pilot.noise[plan.design.ranked])].max(initial=0))


def _pooled(plan: Plan, sheet: Floats, valid: int) -> Indices:
    return indices.estimate(sheet[..., None], np.array([float(valid)]), plan.design.factors, plan.design.second_order)


def check_agreement(model: Model, seed: int, plan: Plan, pilot: Pilot, answer: Answer, kernel_sheet: Floats) -> None:
    """SALib's indices from the stored rows against the kernel's, from its sums over the same samples.

    Stored values lose digits to cancellation that the kernel's differences keep. Where the first look does not
    explain a gap, rounding is measured on all these samples.
    """
    theirs, ours = _pooled(plan, answer.sheet, answer.valid), _pooled(plan, kernel_sheet, answer.valid)
    series, sd, values = plan.design.ranked[answer.usable], theirs.sd[answer.usable], theirs.value[answer.usable]
    gaps = np.abs(values - ours.value[answer.usable]).max(axis=1)

    def explained(noise: Floats) -> NDArray[np.bool_]:
        return np.asarray(gaps <= (_AGREEMENT + 8 * noise[series] / sd) * (1 + np.abs(values).max(axis=1)))

    if not (agree := explained(pilot.noise)).all():
        agree |= explained(noise_over(model, seed, answer.samples))
    for k in np.flatnonzero(~agree)[:1]:
        output, step = divmod(series[k], model.steps)
        raise MclError(
            f"SALib and the kernel disagree by {gaps[k]:.2g} on the indices of `{sorted(model.outputs)[output]}`"
            f"{model.year_label(step)}, so no results were written. This is a fault in mcl or in the "
            "machine: please report it with the study."
        )


def check_sums(model: Model, plan: Plan, totals: Totals) -> None:
    sums, slots = totals.total(), plan.design.slots
    if sums[COUNT, 0].min() < 2:
        message = f"only {sums[COUNT, 0].sum():.0f} samples are valid, too few for results. Narrow the distributions."
        raise refusal(Place(model.source.label, 1), message)
    finite = np.abs(sums).max(axis=(1, 2)) < 1e300
    for series in np.flatnonzero(~finite[np.column_stack([slots.a, slots.b, slots.mixed])].all(axis=1))[:1]:
        output, step = divmod(series, model.steps)
        message = f"its values{model.year_label(step)} are too large to square. Rescale it, or take its logarithm."
        raise refusal(model.outputs[sorted(model.outputs)[output]].place, message)
    extremes = totals.tallies.extremes
    spans = (extremes[:, 1].max(axis=1) - extremes[:, 0].min(axis=1)).reshape(-1, model.steps).max(axis=1)
    for output in np.flatnonzero((spans > 0) & (spans < indices.SMALLEST_SPREAD))[:1]:
        message = "its values are too small to square. Rescale it, or take its logarithm."
        raise refusal(model.outputs[sorted(model.outputs)[output]].place, message)


def _sensitivity(plan: Plan, pilot: Pilot, totals: Totals, answer: Answer | None) -> tuple[Floats, Floats, np.ndarray]:
    """By series: first-order and total indices, second-order indices, and whether SALib gave them."""
    design, slots, sums = plan.design, plan.design.slots, totals.total()
    factors, ranked = design.factors, design.ranked
    table, by_salib = np.empty((len(slots.a), 2, factors, 2)), np.zeros(len(slots.a), bool)

    def shaped(found: Indices, series: Sequence[int] | np.ndarray) -> Floats:
        both = np.where(found.varies(pilot.noise[series])[:, None], [found.value, found.conf], np.nan)
        table[series] = both[:, :, : 2 * factors].reshape(2, len(series), 2, factors).transpose(1, 2, 3, 0)
        return both[:, :, 2 * factors :].transpose(1, 2, 0)

    columns = np.column_stack([slots.a, slots.b, slots.mixed])
    for series in np.array_split(np.arange(len(columns)), 1 + columns.size // 50_000):
        shaped(indices.estimate(sums[columns[series]], sums[COUNT, 0], factors, False), series)
    found = ranked_indices(plan, totals)
    if answer and answer.samples == totals.samples:
        found.value[answer.usable] = _pooled(plan, answer.sheet, answer.valid).value[answer.usable]
        by_salib[ranked] = answer.usable
    pairs = shaped(found, ranked)
    return table.transpose(0, 2, 1, 3).reshape(len(table), factors, 4), pairs, by_salib


def summarise(model: Model, plan: Plan, pilot: Pilot, totals: Totals, levels: Floats, answer: Answer | None) -> Summary:
    design, sums = plan.design, totals.total()
    counts, moments = sums[COUNT, 0], sums[design.slots.a]
    n, first, second = counts.sum(), moments[:, 0].sum(axis=-1), moments[:, 1].sum(axis=-1)
    errors = [
        indices.standard_error(moments[:, 0], counts),
        quantiles.standard_errors(pilot.rulers, totals.tallies, counts),
    ]
    sensitivity, pairs, by_salib = _sensitivity(plan, pilot, totals, answer)

    def as_written(values: np.ndarray, names: Sequence[str] = tuple(model.outputs)) -> np.ndarray:
        position = {name: k for k, name in enumerate(sorted(names))}
        shape = (len(names), len(values) // max(1, len(names)), *values.shape[1:])
        return values.reshape(shape)[[position[name] for name in names]]

    return Summary(
        samples=totals.samples,
        dropped=totals.invalid,
        rows=design.rows if len(design.ranked) else 1,
        ranked_steps=design.ranked[design.ranked < model.steps].tolist(),
        mean=as_written(pilot.centres + first / n),
        sd=as_written(np.sqrt(np.maximum(second - first * (first / n), 0) / (n - 1))),
        quantiles=as_written(levels),
        errors=as_written(np.column_stack(errors)),
        extremes=as_written(totals.tallies.extremes),
        reached=as_written(sums[design.slots.reached, 2].sum(axis=-1) / n, list(model.targets)),
        sensitivity=as_written(sensitivity),
        by_salib=as_written(by_salib),
        second_order=as_written(pairs) if design.second_order else None,
    )
