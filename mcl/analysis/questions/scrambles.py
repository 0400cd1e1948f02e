"""Statistics of numbered samples, with error bars from the spread between the independent scrambles."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.engine.estimators.indices import T_95, standard_error
from mcl.kernels.instructions import SCRAMBLES


class Measured(NamedTuple):
    value: float
    conf: float  # the half-width of its 95% interval

    @property
    def is_above_zero(self) -> bool:
        return self.value > self.conf


class Sample:
    """Samples by their numbers in the run, which say to which scramble each belongs."""

    def __init__(self, numbers: NDArray[np.int64], weights: Floats | None = None) -> None:
        self.scrambles = numbers % SCRAMBLES
        self._weights = np.full(len(numbers), 1 / len(numbers)) if weights is None else weights
        self._totals = np.bincount(self.scrambles, self._weights, SCRAMBLES)

    def mean(self, values: Floats) -> Measured:
        centre = values[0]  # so that a constant comes out exactly
        sums = np.bincount(self.scrambles, self._weights * (values - centre), SCRAMBLES)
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
        below = np.cumsum([np.bincount(*piece, SCRAMBLES) for piece in pieces], axis=0)  # (rising level, scramble)
        reach = T_95 * standard_error(below[wanted.argsort().argsort()], self._totals)
        low, middle, high = np.interp([wanted - reach, wanted, wanted + reach], shares, ordered)
        return middle, (high - low) / 2
