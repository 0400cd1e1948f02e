"""What must be true: ranges of a few inputs that separate the samples that reach a target from the rest.

This is scenario discovery with one box. The box maximises the squared correlation between being inside and reaching,

    φ² = (p_inside - p_outside)² · share_inside · (1 - share_inside) / (p · (1 - p)),     p_inside > p_outside,

on half of the Sobol' scrambles. The other half are independent of those, and give every figure that is reported.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.kernels.instructions import SCRAMBLES

from .formatting import decimals

Flags = NDArray[np.bool_]
_Cuts = dict[int, tuple[int, int]]  # for a column, the first bin inside and the first bin past it

MOST_INPUTS = 3
FEWEST_CASES = 10  # of each outcome, in each half
_LEVELS = np.r_[0.005, 0.01, np.arange(1, 40) / 40, 0.99, 0.995]
_WORTH = 0.02  # the relative gain in φ² that earns an input its place
_SECOND_BOUND = 0.02  # and that earns a range its second end
_CHANCE = 25  # n · φ² is χ² for one box on noise, and many boxes are tried


@dataclass(frozen=True)
class Box:
    ranges: dict[str, tuple[float, float]]  # low <= input < high, the most telling first; an open end is infinite
    inside: float  # the probability of reaching the target
    outside: float
    share: float  # of the samples that lie inside
    coverage: float  # of the samples that reach the target, the share that lie inside
    held_out: int

    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for `inside`. It treats the samples as independent, which errs on the wide side."""
        n = self.share * self.held_out
        p = self.inside
        z = 1.959964
        centre, half = p + z**2 / (2 * n), z * math.sqrt(p * (1 - p) / n + (z / (2 * n)) ** 2)
        return max(0, (centre - half) / (1 + z**2 / n)), min(1, (centre + half) / (1 + z**2 / n))


def held_out(sample_numbers: NDArray[np.int64]) -> Flags:
    return sample_numbers % SCRAMBLES >= SCRAMBLES // 2


def _edges(values: Floats) -> Floats:
    """Where a range may end. They are rounded first, so that the box that is shown is the one that was measured."""
    cuts = np.sort(values)[(_LEVELS * len(values)).astype(int)]
    spread = float(cuts[-4] - cuts[3])
    places = [min(decimals(x, spread), 300) for x in cuts.tolist()]
    return np.unique([round(math.floor(x * 10.0**d + 1e-9) / 10.0**d, d) for x, d in zip(cuts, places, strict=True)])


class _Search:
    def __init__(self, inputs: Floats, reached: Flags) -> None:
        self.reached = reached
        self.edges = [_edges(column) for column in inputs.T]
        self.bins = [np.searchsorted(edges, x, side="right") for edges, x in zip(self.edges, inputs.T, strict=True)]

    def best_range(self, column: int, box: _Cuts) -> tuple[float, tuple[int, int]]:
        """φ² and the cuts of the best range of one input, with the rest of the box held."""
        kept = np.ones(len(self.reached), bool)
        size = len(self.edges[column]) + 1
        for other, (low, high) in box.items():
            if other != column:
                kept &= (self.bins[other] >= low) & (self.bins[other] < high)
        counts, hits = (
            np.r_[0, np.bincount(self.bins[column][which], minlength=size).cumsum()]
            for which in (kept, kept & self.reached)
        )
        n, p = len(kept), self.reached.mean()
        inside = counts - counts[:, None]
        excess = np.maximum(hits - hits[:, None] - p * inside, 0)
        enough = (hits - hits[:, None] >= FEWEST_CASES) & (inside >= 3 * FEWEST_CASES)
        score = np.where(enough, excess**2 / np.maximum(inside * (n - inside), 1) / (p * (1 - p)), 0)
        preferred = score / (1 + _SECOND_BOUND)
        preferred[0], preferred[:, -1] = score[0], score[:, -1]
        low, high = divmod(int(preferred.argmax()), size + 1)
        return float(score[low, high]), (low, high)

    def refined(self, box: _Cuts) -> tuple[float, _Cuts]:
        score = 0.0
        for column in [*box] * 3:
            score, box[column] = self.best_range(column, box)
        return score, box

    def run(self) -> _Cuts:
        score = 0.0
        box = _Cuts()
        while len(box) < min(MOST_INPUTS, len(self.bins)):
            tried = {column: self.best_range(column, box) for column in range(len(self.bins)) if column not in box}
            leading = sorted(tried, key=lambda column: -tried[column][0])[:4]
            better, larger = max((self.refined(box | {j: tried[j][1]}) for j in leading), key=lambda x: x[0])
            if better - score < max(_WORTH * score, _CHANCE / len(self.reached)):
                break
            score, box = better, larger
        return box


def find(names: Sequence[str], inputs: Floats, reached: Flags, test: Flags) -> Box | None:
    """`inputs` is (sample, name). None if an outcome is too rare, or no box does better than chance."""
    if (
        min(np.count_nonzero(half & outcome) for half in (test, ~test) for outcome in (reached, ~reached))
        < FEWEST_CASES
    ):
        return None
    search = _Search(inputs[~test], reached[~test])
    ranges = {}
    inside = np.ones(test.sum(), bool)
    outcome = reached[test]
    for column, cuts in search.run().items():
        low, high = np.r_[-np.inf, search.edges[column], np.inf][list(cuts)].tolist()
        if (low, high) != (-math.inf, math.inf):
            ranges[names[column]] = low, high
            inside &= (inputs[test, column] >= low) & (inputs[test, column] < high)
    if inside.all() or not inside.any() or outcome[inside].mean() <= outcome[~inside].mean():
        return None
    figures = outcome[inside], outcome[~inside], inside, inside[outcome]
    within, without, share, coverage = (float(flags.mean()) for flags in figures)
    return Box(ranges, within, without, share, coverage, len(outcome))
