"""How an output moves with one input while all the others vary, from stored samples."""

import itertools
from collections.abc import Sequence

import numpy as np

from mcl.arrays import Floats

_MOST_SLICES = 12
_FEWEST_SAMPLES = 64  # in a slice


class Slices:
    """The samples at each value of a discrete input, or else in slices of equal probability. Ties stay together."""

    def __init__(self, draws: Floats) -> None:
        self._order = np.argsort(draws)
        rising = draws[self._order]
        starts = np.flatnonzero(np.diff(rising)) + 1
        self.is_discrete = len(starts) < _MOST_SLICES
        if not self.is_discrete:
            count = int(np.clip(len(draws) // _FEWEST_SAMPLES, 2, _MOST_SLICES))
            nearest = np.searchsorted(starts, np.arange(1, count) * len(draws) // count)
            starts = np.unique(starts[nearest.clip(max=len(starts) - 1)])
        self._starts = np.r_[0, starts]
        self._sizes = np.diff(np.r_[self._starts, len(draws)])
        self.centres: Floats = rising[self._starts + self._sizes // 2]  # the input's median in each slice

    def quantiles(self, values: Floats, levels: Sequence[float]) -> Floats:
        """Return (level, slice), as `np.quantile` would for each slice, but ten times sooner."""
        ordered = values[self._order]
        for start, end in itertools.pairwise([*self._starts.tolist(), len(ordered)]):
            ordered[start:end].sort()
        positions = self._starts + np.outer(levels, self._sizes - 1)
        below = positions.astype(int)
        above = np.minimum(below + 1, self._starts + self._sizes - 1)
        return ordered[below] + (positions - below) * (ordered[above] - ordered[below])

    def means(self, values: np.ndarray) -> Floats:
        return np.add.reduceat(values[self._order].astype(float), self._starts) / self._sizes

    def strength(self, ranks: Floats) -> float:
        """Return the correlation ratio Var(E[r | x]) / Var(r), for an output's `centred_ranks` r."""
        return float(self._sizes @ self.means(ranks) ** 2 / max(np.square(ranks).sum(), 1))


def centred_ranks(values: Floats) -> Floats:
    """Heavy tails cannot upset ranks, as they would the values."""
    ranks = np.unique(values, return_inverse=True)[1].astype(float)
    return ranks - ranks.mean()
