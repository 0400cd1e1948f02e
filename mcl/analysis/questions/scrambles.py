"""Statistics of numbered samples, with error bars from the spread between the independent scrambles."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcl.arrays import Floats, Integers
from mcl.engine.estimators.indices import T_95, standard_error
from mcl.kernels.instructions import SCRAMBLES


class Measured(NamedTuple):
    value: float
    conf: float  # the half-width of its 95% interval

    @property
    def is_above_zero(self) -> bool:
        return self.value > self.conf


def _sums_by_scramble(scrambles: Integers, values: Floats) -> Floats:
    return np.asarray(np.bincount(scrambles, values, SCRAMBLES), np.float64)


class Sample:
    """Samples by their numbers in the run, which say to which scramble each belongs."""

    def __init__(self, numbers: Integers, weights: Floats | None = None) -> None:
        self.scrambles = numbers % SCRAMBLES
        self._weights = np.full(len(numbers), 1 / len(numbers)) if weights is None else weights
        self._totals = _sums_by_scramble(self.scrambles, self._weights)

    def mean(self, values: Floats) -> Measured:
        centre = values[0]  # so that a constant comes out exactly
        sums = _sums_by_scramble(self.scrambles, self._weights * (values - centre))
        return Measured(float(centre + sums.sum()), float(T_95 * standard_error(sums, self._totals)))

    def sd(self, values: Floats, mean: float) -> float:
        return float(np.sqrt((self._weights * (values - mean) ** 2).sum()))

    def quantiles(self, values: Floats, levels: Sequence[float]) -> tuple[Floats, Floats]:
        """Return the quantiles, and the half-widths of their 95% intervals.

        Each scramble has its own share of weight below a quantile. The interval of that share is turned into values.
        """
        order = np.argsort(values)
        ordered, weights, scrambles = values[order], self._weights[order], self.scrambles[order]
        shares = np.cumsum(weights) - weights / 2

        wanted = np.array(levels)
        cuts = np.searchsorted(shares, np.sort(wanted))
        pieces = zip(np.split(scrambles, cuts), np.split(weights, cuts), strict=True)
        below = np.cumsum([_sums_by_scramble(*piece) for piece in pieces], axis=0)  # (rising level, scramble)
        reach = T_95 * standard_error(below[wanted.argsort().argsort()], self._totals)
        low, middle, high = (np.interp(level, shares, ordered) for level in (wanted - reach, wanted, wanted + reach))
        return middle, (high - low) / 2
