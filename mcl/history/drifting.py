"""A learning exponent that drifts, tracked by a Kalman filter.

With X = Δln(cumulative), Y = Δln(cost), and standard normals e and η:

    Y(t) = -ω(t) X(t) + σ e(t)        ω(t) = ω(t-1) + σ √drift η(t)

Every variance is a multiple of σ², so the filter runs without knowing σ, and its errors then estimate it.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from .fitting import Estimate, Unfit, differences
from .reading import History
from .walk import Walk

LONGEST = 2_000  # points in a history


@dataclass(frozen=True)
class Prior:
    """What is assumed of a technology before its history is seen."""

    exponent: float  # the mean of ω in the first year
    spread: float  # the variance of ω in the first year, over σ²
    drift: float  # the variance of a year's change in ω, over σ²
    weight: float  # how many yearly changes the prior's σ is worth
    noise: float  # the prior's σ
    memory: float  # how much of an error still counts towards σ a year later


# As printed by `mcl fit PANEL --pool --model drifting` for the database in `pooling.CREDIT`.
PRIOR = Prior(exponent=0.4727, spread=0.0, drift=0.3283, weight=6.235, noise=0.05395, memory=0.7068)


class Changes:
    """The changes from each point of some histories to the next. The histories lie end to end."""

    def __init__(self, histories: Sequence[History], floor: float = 0) -> None:
        lengths = np.array([len(history) for history in histories])
        if lengths.max() > LONGEST:
            raise Unfit(f"the drifting model takes {LONGEST:,} points of one history, not {lengths.max():,}.")
        # Each is indexed by the later point. At a history's first point it has no meaning, and is never read.
        self.growth = _changes([np.log(history.cumulative) for history in histories])
        self.cost = _changes([np.log(history.cost - floor) for history in histories])
        self.years = _changes([history.years for history in histories])
        starts = np.cumsum(lengths) - lengths
        self.points_by_position = [starts[lengths > position] + position for position in range(1, lengths.max())]


def _changes(series: list[np.ndarray]) -> np.ndarray:
    return np.diff(np.concatenate(series), prepend=0)


def track(changes: Changes, prior: Prior) -> Walk:
    """What is known at each point from the points up to it. The answer holds arrays over points.

    A gap of n years counts as n steps of equal growth, of which only the total is seen.
    """
    size = len(changes.growth)
    exponent = np.full(size, prior.exponent)
    variance = np.full(size, prior.spread)
    count = np.zeros(size)  # of errors, each discounted by its age
    squares = np.zeros(size)  # of standardised errors, discounted alike

    for position, now in enumerate(changes.points_by_position):
        before = now - 1
        growth, years = changes.growth[now], changes.years[now]
        steps = np.maximum(np.round(years), 1)
        step_drift = prior.drift * years / steps

        first_variance = variance[before] + (step_drift if position else 0)  # of ω in the first step
        last_variance = first_variance + step_drift * (steps - 1)
        mean_variance = first_variance + step_drift * (steps - 1) * (2 * steps - 1) / (6 * steps)
        covariance = first_variance + step_drift * (steps - 1) / 2  # of the last ω and the mean ω

        error = changes.cost[now] + exponent[before] * growth
        error_variance = years + mean_variance * growth**2
        gain = covariance * growth / error_variance
        exponent[now] = exponent[before] - gain * error
        variance[now] = last_variance - gain * covariance * growth

        kept = prior.memory**years
        count[now] = kept * count[before] + 1
        squares[now] = kept * squares[before] + error**2 / error_variance

    freedom = count + prior.weight
    noise = np.sqrt((squares + prior.weight * prior.noise**2) / freedom)
    precision = 1 / np.maximum(variance, 1e-300)
    return Walk(exponent, precision, noise, freedom, persistence=0.0, recency=0.0, drift=prior.drift)


def estimate(history: History, constant: Estimate) -> Estimate:
    """Turn a fit by first differences into the filter's. Its rate is that of the last year."""
    tracked = track(Changes([history], constant.floor), PRIOR)
    walk = Walk(*map(float, astuple(tracked[-1])))
    drivers, observed = differences(history, constant.floor)
    residuals = observed - drivers[:, 0] * tracked.exponent[:-1]  # of forecasts one point ahead
    total = float(observed @ observed)
    return replace(
        constant,
        coefficients=np.array([walk.exponent, constant.coefficients[-1]]),
        covariance=np.diag([walk.noise**2 / walk.precision, 0]),
        freedom=walk.freedom,
        noise=walk.noise,
        r_squared=1 - float(residuals @ residuals) / total if total else 0.0,
        residuals=residuals,
        walk=walk,
        exponents=tracked.exponent[1:],
    )
