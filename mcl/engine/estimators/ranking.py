"""The ranking of a run's inputs: the kernel's sums and SALib's, held to each other, with honest error bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Booleans, Floats, Integers
from mcl.engine import series
from mcl.engine.design import COUNT
from mcl.engine.design_rows import DesignRows
from mcl.engine.pilot import noise_over
from mcl.engine.prepared import Prepared
from mcl.engine.totals import Totals
from mcl.errors import MclError

from . import indices
from .indices import Indices
from .salib import SobolSums

_AGREEMENT = 1e-8  # between SALib and the kernel, beyond what the output's own rounding explains
_SUMS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Estimates:
    """Indices of one kind and their 95% half-widths. Both are NaN where the quantity is constant."""

    value: Floats
    conf: Floats


@dataclass(frozen=True)
class Ranking:
    names: list[str]  # the outputs and then the ranked targets, as written
    first_order: Estimates  # (name, year, factor)
    total_order: Estimates
    pairs: Estimates | None  # (name, ranked year, factor, factor), symmetric
    by_salib: Booleans  # (name, year)
    variance_error: Floats  # (name, year), as in `Indices`


def _allow_for_rare_events(run: Prepared, found: Indices, numbers: Integers, samples: int, rows: DesignRows) -> None:
    """Widen the error bars of these series to what the declared rare events leave in doubt.

    An event's own factor could be out by the event's share of the variance, and the others in proportion.
    """
    factor_of = {name: k for k, members in enumerate(run.model.factors.values()) for name in members}
    for event in run.rare_events:
        variance_error = event.variance_error(samples, found.sd, numbers)[:, None]
        least = variance_error * np.nan_to_num(np.abs(found.value), posinf=0)
        if (factor := factor_of.get(event.input)) is not None:
            own = np.arange(rows.factors) == factor
            j, k = rows.pairs
            least[:, np.concatenate([own, own, own[j] | own[k]])] = variance_error
        np.fmax(found.conf, least, out=found.conf)


def _estimate(run: Prepared, sums: Floats, slots: Integers, numbers: Integers, rows: DesignRows) -> Indices:
    counts = sums[COUNT, 0]
    found = indices.estimate(sums[slots], counts, rows)
    _allow_for_rare_events(run, found, numbers, int(counts.sum()), rows)
    return found


def _in_ranked_years(run: Prepared, sums: Floats) -> Indices:
    design = run.plan.design
    return _estimate(run, sums, design.ranked_slots, design.ranked, design.rows)


def widest_error_bar(run: Prepared, totals: Totals) -> float:
    """In the ranked years. A series that seems constant counts if a rare event that was not drawn would move it."""
    sums = totals.total()
    ranked = run.plan.design.ranked
    found = _in_ranked_years(run, sums)
    measured = found.conf[found.varies(run.pilot.noise[ranked])].max(initial=0)
    unseen = [event.variance_error(totals.samples, found.sd, ranked).max(initial=0) for event in run.rare_events]
    return float(max([measured, *unseen]))


def _comparable(run: Prepared, salib: SobolSums) -> tuple[Floats, Floats, Booleans]:
    """SALib's indices and sd for each ranked series, and whether it ranked more than rounding errors."""
    design = run.plan.design
    value, sd = indices.point_estimate(salib.sums, max(1, salib.valid), design.rows)
    return value, sd, salib.usable & indices.exceeds_noise(sd, run.pilot.noise[design.ranked])


def check_agreement(run: Prepared, salib: SobolSums, kernel_sums: Floats) -> None:
    """SALib's indices from the stored rows against the kernel's, from its sums over the same samples.

    Stored values lose digits to cancellation that the kernel's differences keep. Where the pilot does not
    explain a gap, rounding is measured on all these samples.
    """
    design = run.plan.design
    theirs, sd, compared = _comparable(run, salib)
    ours, _ = indices.point_estimate(kernel_sums, max(1, salib.valid), design.rows)
    numbers = design.ranked[compared]
    gaps = np.abs(theirs[compared] - ours[compared]).max(axis=1)
    scale = 1 + np.abs(theirs[compared]).max(axis=1)

    def explained(noise: Floats) -> Booleans:
        return np.asarray(gaps <= (_AGREEMENT + 8 * noise[numbers] / sd[compared]) * scale)

    agree = explained(run.pilot.noise)
    if not agree.all():
        agree |= explained(noise_over(run.model, run.options.seed, salib.samples))
    if not agree.all():
        worst = agree.argmin()
        name, step = series.locate(run.model, numbers[worst])
        raise MclError(
            f"SALib and the kernel disagree by {gaps[worst]:.2g} on the indices of `{name}`"
            f"{run.model.year_label(step)}, so no results were written. This is a fault in mcl or in the "
            "machine: please report it with the study."
        )


def _blank_constants(found: Indices, noise: Floats) -> Floats:
    """(2, series, index): the values and their half-widths."""
    return np.where(found.varies(noise)[:, None], [found.value, found.conf], np.nan)


def _symmetric(pairs: Floats, rows: DesignRows) -> Floats:
    """(…, factor, factor) from (…, pair)."""
    square = np.full((*pairs.shape[:-1], rows.factors, rows.factors), np.nan)
    j, k = rows.pairs
    square[..., j, k] = square[..., k, j] = pairs
    return square


def ranking(run: Prepared, totals: Totals, salib: SobolSums | None) -> Ranking:
    """SALib's values stand where it has ranked every sample. The kernel's stand elsewhere."""
    design, noise = run.plan.design, run.pilot.noise
    factors = design.rows.factors
    sums = totals.total()
    slots = design.series_slots
    singles = np.empty((2, len(slots), 2 * factors))
    variance_error = np.empty(len(slots))
    for numbers in np.array_split(np.arange(len(slots)), 1 + slots.size // _SUMS_AT_ONCE):
        found = _estimate(run, sums, slots[numbers], numbers, DesignRows(factors))
        singles[:, numbers] = _blank_constants(found, noise[numbers])
        variance_error[numbers] = np.where(found.varies(noise[numbers]), found.variance_error, 0)

    found = _in_ranked_years(run, sums)
    by_salib = np.zeros(len(slots), bool)
    if salib and salib.samples == totals.samples:
        value, _, usable = _comparable(run, salib)
        found.value[usable] = value[usable]
        by_salib[design.ranked] = usable
    singles[:, design.ranked], pairs = np.split(_blank_constants(found, noise[design.ranked]), [2 * factors], axis=2)

    held = list(series.quantities(run.model))
    names = series.written_names(run.model)

    def named(both: Sequence[Floats] | Floats) -> Estimates:
        return Estimates(*(series.by_name(part, held, names) for part in both))

    return Ranking(
        names,
        first_order=named(singles[..., :factors]),
        total_order=named(singles[..., factors:]),
        pairs=named(_symmetric(pairs, design.rows)) if design.rows.mirrored else None,
        by_salib=series.by_name(by_salib, held, names),
        variance_error=series.by_name(variance_error, held, names),
    )
