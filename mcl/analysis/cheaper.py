"""The probability that one option is cheaper than another."""

from typing import NamedTuple

import numpy as np

from mcl.arrays import Floats
from mcl.engine.estimators.indices import T_95, standard_error
from mcl.kernels.instructions import SCRAMBLES

_ROUNDING = 1e-14  # two runs may reach the same value by different arithmetic


class Odds(NamedTuple):
    probability: float  # of being strictly lower
    conf: float  # the half-width of its 95% interval
    tie: float


class OddsTable(NamedTuple):
    """The fields of `Odds`, each as (option, other). They are NaN where an option meets itself."""

    probability: Floats
    conf: Floats
    tie: Floats


def _paired(a: Floats, b: Floats) -> tuple[int, int, int]:
    a, b = a[: len(b)], b[: len(a)]
    tied = np.abs(a - b) <= _ROUNDING * np.maximum(np.abs(a), np.abs(b))
    return int(((a < b) & ~tied).sum()), int(tied.sum()), int(np.isfinite(a + b).sum())


def _every_pair(a: Floats, b: Floats) -> tuple[int, int, int]:
    """Count as the Mann-Whitney test does."""
    a, b = np.sort(a[np.isfinite(a)]), b[np.isfinite(b)]
    lower, not_higher = (int(np.searchsorted(a, b, side=side).sum()) for side in ("left", "right"))
    return lower, not_higher - lower, len(a) * len(b)


def odds(a: Floats, b: Floats, paired: bool) -> Odds:
    """P(a < b), sample by sample or else with the two independent. Dropped samples are NaN, and count for nothing.

    The interval comes from the spread between the independent scrambles.
    """
    count = _paired if paired else _every_pair
    lower, _, pairs = np.array([count(a[k::SCRAMBLES], b[k::SCRAMBLES]) for k in range(SCRAMBLES)], float).T
    wins, ties, total = count(a, b)
    if not pairs.sum():
        return Odds(np.nan, np.nan, np.nan)
    return Odds(wins / total, float(T_95 * standard_error(lower, pairs)), ties / total)


def chances_of_lowest(values: Floats) -> Floats:
    """Return the share of the samples in which each option is the lowest. `values` is (option, sample)."""
    values = values[:, np.isfinite(values).all(axis=0)]
    lowest = values.min(axis=0)
    wins = values - lowest <= _ROUNDING * np.abs(lowest)
    return (wins / wins.sum(axis=0)).sum(axis=1) / max(1, len(lowest))
