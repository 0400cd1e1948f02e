"""Sobol indices from sums, by SALib's estimators, with error bars from independent scrambles.

A *sheet* holds the sums as (series, column, 3, scramble). Its columns are A, B and each factor, and for
second order then A·B, each BA_j and each pair, as `engine.design.Slots` describes them.
"""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.kernels.instructions import SCRAMBLES

T_95 = {8: 2.364624251592784}[SCRAMBLES]  # Student's t at 97.5%, with one degree of freedom fewer
SMALLEST_SPREAD = 1e-150  # whose square still has its digits
_NOISE_MARGIN = 16  # a spread within this many rounding errors is no spread


@dataclass(frozen=True)
class Indices:
    """`value` and `conf` are (series, index): S1 for each factor, ST for each, then S2 for each pair."""

    value: Floats
    conf: Floats
    sd: Floats  # (series,), over A and B

    def varies(self, noise: Floats) -> np.ndarray:
        return self.sd > np.maximum(_NOISE_MARGIN * noise, SMALLEST_SPREAD)


def standard_error(numerators: Floats, denominators: Floats) -> Floats:
    """Of Σ numerators / Σ denominators over the scrambles (the last axis), linearised."""
    total = denominators.sum(axis=-1, keepdims=True)
    residuals = (numerators - numerators.sum(axis=-1, keepdims=True) / total * denominators) / total
    return np.sqrt((residuals**2).sum(axis=-1) * SCRAMBLES / (SCRAMBLES - 1))


def estimate(sheet: Floats, counts: Floats, factors: int, second_order: bool) -> Indices:
    """With outputs centred on the mean of all rows, and V the variance over A and B:

    S1 = mean(B·(AB - A)) / V     ST = mean((A - AB)²) / 2V     S2 = mean(BA_j·AB_k - A·B) / V - S1_j - S1_k
    """
    a, b, mixed, product, mirrored, pairs = np.split(sheet, np.cumsum([1, 1, factors, 1, factors]), axis=1)
    n, both, moved = counts.sum(), (a + b)[:, :, 0], mixed[:, :, 0]

    def pooled(x: Floats) -> Floats:
        return x.sum(axis=(1, 2), keepdims=True)

    every_row = pooled(both + factors * a[:, :, 0]) + pooled(moved) + pooled(mirrored[:, :, 0])
    centre, mean = every_row / (n * (2 + factors * (1 + second_order))), pooled(both) / (2 * n)
    variance = (a + b)[:, :, 1] / 2 - mean * both + mean**2 * counts
    first = mixed[:, :, 2] - centre * moved
    parts = [first, mixed[:, :, 1] / 2]
    if second_order:
        j, k = np.triu_indices(factors, 1)
        closed = (pairs - product)[:, :, 2] - centre * (mirrored[:, j, 0] + moved[:, k] - b[:, :, 0])
        parts.append(closed - first[:, j] - first[:, k])
    numerators = np.concatenate(parts, axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant series has no indices
        value = numerators.sum(axis=-1) / variance.sum(axis=-1)
        conf = T_95 * standard_error(numerators, variance)
    return Indices(value, conf, np.sqrt(np.maximum(pooled(variance).ravel() / n, 0)))
