"""Chords of a cumulative cost curve, placed so that the largest relative error is as small as it can be."""

import bisect
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats

CELLS = 4096
_EXACT = 1e-9  # a relative error that is only rounding


def grid(start: float, end: float) -> Floats:
    """Capacities with equal ratios, and halfway between each two: where `Curve.of` wants the unit cost."""
    edges = np.geomspace(start, end, CELLS + 1)
    return np.interp(np.arange(2 * CELLS + 1) / 2, np.arange(CELLS + 1), edges)


@dataclass(frozen=True)
class CostCurve:
    capacity: Floats
    total: Floats  # the cost of building from the first capacity up to each
    first_unit_cost: float

    @classmethod
    def of(cls, capacity: Floats, unit_cost: Floats) -> "CostCurve":
        """TC(X) = ∫ c(x) dx, by Simpson's rule on each cell of a `grid`. The unit cost must be above 0."""
        cells = np.diff(capacity[::2]) * (unit_cost[:-2:2] + 4 * unit_cost[1::2] + unit_cost[2::2]) / 6
        return cls(capacity[::2], np.append(0, np.cumsum(cells)), float(unit_cost[0]))

    def slope(self, a: int, b: int) -> float:
        return float((self.total[b] - self.total[a]) / (self.capacity[b] - self.capacity[a]))

    def errors(self, a: int, b: int) -> tuple[float, float]:
        """The largest |chord - TC| between two points of the grid, and the largest |chord - TC| / TC."""
        slope, inside = self.slope(a, b), slice(a + 1, b + 1)
        gaps = np.abs(self.total[a] + slope * (self.capacity[inside] - self.capacity[a]) - self.total[inside])
        at_start = abs(slope / self.first_unit_cost - 1) if a == 0 else 0  # the limit where TC is 0
        return float(gaps.max()), max(at_start, float((gaps / self.total[inside]).max()))

    def _reach(self, tolerance: float, count: int) -> list[int]:
        """Up to `count` chords, each as long as the tolerance allows."""
        ends = [0]
        while ends[-1] < CELLS and len(ends) <= count:
            a = ends[-1]
            ends.append(
                a + max(1, bisect.bisect(range(a + 1, CELLS + 1), tolerance, key=lambda b: self.errors(a, b)[1]))
            )
        return ends

    def breakpoints(self, count: int) -> list[int]:
        """Bisect for the least tolerance at which `count` chords reach the end. A straight curve needs one."""
        best = [0, CELLS]
        low = _EXACT
        high = self.errors(0, CELLS)[1]
        while high > low * 1.0001:
            middle = (low * high) ** 0.5
            if (ends := self._reach(middle, count))[-1] == CELLS:
                best, high = ends, middle
            else:
                low = middle
        return best
