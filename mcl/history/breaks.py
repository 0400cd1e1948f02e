"""A test for one change in the learning rate, at an unknown time."""

import math
from dataclasses import dataclass

import numpy as np

from .fitting import Unfit, differences
from .reading import History
from .walk import AUTOCORRELATION, rate_of

POINTS = 2_000
_TRIM = 0.15  # the share of the changes that each side keeps, at least
_SIDE = 3
_SIMULATIONS = 1_999


@dataclass(frozen=True)
class RateBreak:
    year: float  # the last point on the old rate, and the first on the new
    rate_before: float
    rate_after: float
    statistic: float  # the largest F
    p_value: float


def _tail_sums(values: np.ndarray) -> np.ndarray:
    return np.cumsum(values[::-1], axis=0)[::-1]


def find(history: History, floor: float) -> RateBreak:
    """The largest F statistic for a change in ω, on first differences, over all years in the middle 70%.

    Taking the largest makes the F table far too lenient. The p-value is instead the share of simulated histories
    with the same production, autocorrelated normal shocks and no break, whose largest F is as high.
    """
    x, y = differences(history, floor)
    side = max(_SIDE, math.ceil(_TRIM * len(y)))
    if not 2 * _SIDE + x.shape[1] <= len(history) <= POINTS:
        raise Unfit(f"the test for a break needs {2 * _SIDE + x.shape[1]} to {POINTS:,} points, not {len(history):,}.")
    basis = np.linalg.qr(x).Q
    growth = x[:, :1]
    # How much of each candidate's regressor (growth from the break on) the other regressors leave unexplained.
    novelty = _tail_sums(growth[:, 0] ** 2) - (_tail_sums(growth * basis) ** 2).sum(axis=1)
    candidates = np.arange(side, len(y) - side + 1)
    candidates = candidates[novelty[candidates] > 1e-10 * (growth**2).sum()]
    if not len(candidates):
        raise Unfit("production grows in too few years to test for a break.")
    shocks = np.random.default_rng(0).standard_normal((len(y) + 1, _SIMULATIONS))
    changes = np.column_stack([y, shocks[1:] + AUTOCORRELATION * shocks[:-1]])  # the real ones come first
    errors = changes - basis @ (basis.T @ changes)
    gains = _tail_sums(growth * errors)[candidates] ** 2 / novelty[candidates, None]
    left = np.maximum((errors**2).sum(axis=0) - gains.max(axis=0), 1e-20)
    largest = gains.max(axis=0) / left * (len(y) - x.shape[1] - 1)

    best = candidates[gains[:, 0].argmax()]
    growth_after = np.where(np.arange(len(y)) >= best, growth[:, 0], 0)
    exponent, *_, jump = np.linalg.lstsq(np.column_stack([x, growth_after]), y)[0]
    return RateBreak(
        year=float(history.years[best]),
        rate_before=rate_of(exponent),
        rate_after=rate_of(exponent + jump),
        statistic=float(largest[0]),
        p_value=float(np.mean(largest >= largest[0])),
    )
