"""Sobol indices from sums, by SALib's estimators, with error bars from independent scrambles.

The sums are an array (series, column, 3, scramble). Its columns are A, B and each factor, and for pairs then A·B,
each BA_j and each pair, as `engine.design.Slots` describes them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcl.arrays import Booleans, Floats
from mcl.engine.design_rows import DesignRows
from mcl.kernels.instructions import SCRAMBLES

T_95 = {8: 2.364624251592784}[SCRAMBLES]  # Student's t at 97.5%, with one degree of freedom fewer
SMALLEST_SPREAD = 1e-150  # whose square still has its digits
TOO_WIDE = 0.25  # an interval with a larger half-width covers over half of all that an index can be
_NEGLIGIBLE = 0.05  # of the variance
_NOISE_MARGIN = 16  # a spread within this many rounding errors is no spread
_UNEVEN = 4  # times the median scramble's sum of squares. Past this, a few samples decide the whole sum


@dataclass(frozen=True)
class Indices:
    """`value` and `conf` are (series, index): S1 for each factor, ST for each, then S2 for each pair."""

    value: Floats
    conf: Floats
    sd: Floats  # (series,), over A and B
    variance_error: Floats  # (series,): its relative half-width where a few samples decide the variance, else 0

    def varies(self, noise: Floats) -> Booleans:
        return exceeds_noise(self.sd, noise)


def exceeds_noise(spread: Floats, noise: Floats) -> Booleans:
    """Whether a spread is more than rounding errors of the size `noise` could make."""
    return spread > np.maximum(_NOISE_MARGIN * noise, SMALLEST_SPREAD)


def is_unknown(value: float | Floats, conf: float | Floats) -> Any:
    """Whether an index's interval says too little for its value to be shown, even as zero."""
    could_be_either = (value <= conf) & (conf > _NEGLIGIBLE)  # nothing, or a part that matters
    impossible = (value - conf > 1 + _NEGLIGIBLE) | (value + conf < -_NEGLIGIBLE)
    return (conf > TOO_WIDE) | could_be_either | impossible


def standard_error(numerators: Floats, denominators: Floats) -> Floats:
    """The linearised standard error of Σ numerators / Σ denominators over the scrambles (the last axis)."""
    total = denominators.sum(axis=-1, keepdims=True)
    ratio = numerators.sum(axis=-1, keepdims=True) / total
    residuals = (numerators - ratio * denominators) / total
    return np.sqrt((residuals**2).sum(axis=-1) * SCRAMBLES / (SCRAMBLES - 1))


def _jackknife_error(numerators: Floats, denominators: Floats) -> Floats:
    """The same, by leaving out each scramble in turn. This also holds when one of them outweighs the rest."""
    others = numerators.sum(axis=-1, keepdims=True) - numerators
    ratios = others / (denominators.sum(axis=-1, keepdims=True) - denominators)
    return np.asarray(np.sqrt((SCRAMBLES - 1) * ratios.var(axis=-1)))


@dataclass(frozen=True)
class _Ratios:
    """Each index is Σ numerators / Σ variance, over the scrambles."""

    numerators: Floats  # (series, index, scramble)
    variance: Floats  # (series, 1, scramble): the variance, times the scramble's count
    squares: Floats  # (series, 2·scramble): of A and then of B, about their mean

    @property
    def value(self) -> Floats:
        with np.errstate(invalid="ignore", divide="ignore"):  # a constant series has no indices
            return np.asarray(self.numerators.sum(axis=-1) / self.variance.sum(axis=-1))

    def sd(self, samples: float) -> Floats:
        return np.asarray(np.sqrt(np.maximum(self.variance.sum(axis=(1, 2)) / samples, 0)))


def _ratios(sums: Floats, counts: Floats, rows: DesignRows) -> _Ratios:
    """With outputs centred on the mean of all rows, and V the variance over A and B:

    S1 = mean(B·(AB - A)) / V     ST = mean((A - AB)²) / 2V     S2 = mean(BA_j·AB_k - A·B) / V - S1_j - S1_k
    """
    a, b, mixed, product, mirrored, pairs = np.split(sums, np.cumsum([1, 1, rows.factors, 1, rows.factors]), axis=1)
    samples = counts.sum()
    ends = a + b
    differences = mixed[:, :, 0]

    def pooled(x: Floats) -> Floats:
        return x.sum(axis=(1, 2), keepdims=True)

    every_row = pooled(ends[:, :, 0] + rows.factors * a[:, :, 0]) + pooled(differences) + pooled(mirrored[:, :, 0])
    centre = every_row / (samples * rows.count)
    mean = pooled(ends[:, :, 0]) / (2 * samples)
    variance = ends[:, :, 1] / 2 - mean * ends[:, :, 0] + mean**2 * counts
    squares = sums[:, :2, 1] - 2 * mean * sums[:, :2, 0] + mean**2 * counts

    first_order = mixed[:, :, 2] - centre * differences
    numerators = [first_order, mixed[:, :, 1] / 2]
    if rows.mirrored:
        j, k = rows.pairs
        closed = (pairs - product)[:, :, 2] - centre * (mirrored[:, j, 0] + differences[:, k] - b[:, :, 0])
        numerators.append(closed - first_order[:, j] - first_order[:, k])
    return _Ratios(np.concatenate(numerators, axis=1), variance, np.hstack([squares[:, 0], squares[:, 1]]))


def point_estimate(sums: Floats, samples: int, rows: DesignRows) -> tuple[Floats, Floats]:
    """The indices (series, index) and the sd (series,), from sums (series, column, 3) with no scrambles."""
    ratios = _ratios(sums[..., None], np.array([float(samples)]), rows)
    return ratios.value, ratios.sd(samples)


def _is_uneven(squares: Floats) -> Booleans:
    return np.asarray(squares.max(axis=-1) > _UNEVEN * np.median(squares, axis=-1))


def _variance_error(ratios: _Ratios, conf: Floats, factors: int) -> Floats:
    """The relative half-width of the variance, where a rare event was seen in some row of the design."""
    squares = ratios.squares
    spread = squares.std(axis=1, ddof=1) / squares.mean(axis=1)
    in_a_or_b = np.where(_is_uneven(squares), T_95 * spread / np.sqrt(squares.shape[1]), 0)
    total_order = slice(factors, 2 * factors)
    decisive = _is_uneven(ratios.numerators[:, total_order]) & (conf[:, total_order] > TOO_WIDE)
    in_mixed_rows = np.where(decisive, conf[:, total_order], 0).max(axis=1, initial=0)
    return np.minimum(np.nan_to_num(np.maximum(in_a_or_b, in_mixed_rows)), 1)


def estimate(sums: Floats, counts: Floats, rows: DesignRows) -> Indices:
    """`counts` are the valid samples of each scramble."""
    ratios = _ratios(sums, counts, rows)
    value = ratios.value
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        conf = T_95 * standard_error(ratios.numerators, ratios.variance)
        variance_error = _variance_error(ratios, conf, rows.factors)
        # A rare event enters both sides of a ratio in the same scramble, so the linearised error misses it.
        rare = variance_error > 0
        jackknife = np.fmin(T_95 * _jackknife_error(ratios.numerators[rare], ratios.variance[rare]), 1)
        conf[rare] = np.max([conf[rare], jackknife, np.abs(value[rare]) * variance_error[rare, None]], axis=0)
    return Indices(value, conf, ratios.sd(counts.sum()), variance_error)
