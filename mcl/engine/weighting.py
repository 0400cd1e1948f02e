"""Weighting samples by how well they explain observed values."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats

ENOUGH = 4096  # effective samples. With fewer, more are drawn
FEWEST = 200  # with fewer after that, there is no answer
_NEGLIGIBLE = np.log(1e-9)  # a weight this far below the largest


@dataclass(frozen=True)
class Likelihood:
    """ln(observed / true) is normal, with the standard deviation `error`, and independent between observations."""

    observed: Floats
    error: float

    def misses(self, true: Floats) -> Floats:
        """How many errors each observation lies from the values (observation, sample). NaN unless they are above 0."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(self.observed[:, None] / true) / self.error

    def log_weights(self, true: Floats) -> Floats:
        logarithms = -0.5 * (self.misses(true) ** 2).sum(axis=0)
        return np.where(np.isnan(logarithms), -np.inf, logarithms)


class Weighted(NamedTuple):
    """Some of a run's samples."""

    numbers: NDArray[np.int64]
    log_weights: Floats
    inputs: Floats  # (input, sample)
    true: Floats  # (observation, sample): the value of what was observed

    def part(self, is_kept: NDArray[np.bool_]) -> "Weighted":
        return Weighted(
            self.numbers[is_kept], self.log_weights[is_kept], self.inputs[:, is_kept], self.true[:, is_kept]
        )

    def without_negligible(self) -> "Weighted":
        return self.part(self.log_weights > self.log_weights.max(initial=-np.inf) + _NEGLIGIBLE)

    @property
    def weights(self) -> Floats:
        """The samples' weights, scaled to sum to 1."""
        weights: Floats = np.exp(self.log_weights - self.log_weights.max(initial=-np.inf))
        return weights / weights.sum()

    @property
    def effective_size(self) -> float:
        """Kish's: as many equally weighted samples would be as informative."""
        return float(1 / (self.weights**2).sum()) if len(self.numbers) else 0
