"""Log cost as a random walk that drifts with experience, and its forecast in closed form.

With X = Δln(cumulative) and Y = Δln(cost):  Y(t) = -ω X(t) + u(t) + ρ u(t-1).
After Farmer and Lafond (2016) and Lafond et al. (2018).
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

AUTOCORRELATION = 0.19  # ρ
LARGEST_ERROR, LARGEST_NOISE = 1, 2
LN2 = math.log(2)


def rate_of(exponent: float) -> float:
    return -math.expm1(min(-exponent * LN2, 700))


@dataclass(frozen=True)
class Walk:
    """What a history says about ω and σ. Each field is a number, or an array for many histories at once.

    The estimate of ω is a weighted sum of past shocks, with weights w = X / ΣX². `persistence` and `recency` are
    all that a forecast needs to know of them.
    """

    exponent: Any  # ω
    precision: Any  # ΣX², so that ω has the standard error σ / √precision
    noise: Any  # σ, the standard deviation of one year's Y about the drift
    freedom: Any  # degrees of freedom of σ
    persistence: Any  # Σ w(j) w(j+1) / Σ w²
    recency: Any  # the last w / √Σ w²
    drift: Any = 0.0  # the variance of a year's change in ω, over σ². See drifting.py

    def __getitem__(self, chosen: Any) -> "Walk":
        """Select some of the histories."""
        return Walk(*(values[chosen] if np.ndim(values) else values for values in vars(self).values()))

    @classmethod
    def steady(cls, exponent: float, precision: float, noise: float, points: float) -> "Walk":
        """The walk of a history in which production grew at a constant rate."""
        return cls(exponent, precision, noise, points - 2, *steady_weights(points))

    @property
    def rate(self) -> float:
        return rate_of(self.exponent)

    @property
    def standard_error(self) -> float:
        """The standard error of the learning rate."""
        return LN2 * (1 - self.rate) * self.noise / math.sqrt(self.precision)

    @property
    def autocorrelation(self) -> float:
        """The usual ρ. A drifting rate accounts for streaks by itself."""
        return 0.0 if self.drift else AUTOCORRELATION

    @property
    def rate_drift(self) -> float:
        """The standard deviation of a year's change in the rate."""
        return LN2 * (1 - self.rate) * self.noise * math.sqrt(self.drift)

    @property
    def can_forecast(self) -> bool:
        """Past these, simulated costs would overflow."""
        return max(self.standard_error, self.rate_drift) <= LARGEST_ERROR and self.noise <= LARGEST_NOISE

    def scale(self, horizon: Any, growth: Any, autocorrelation: float = AUTOCORRELATION, exposure: Any = 0) -> Any:
        """The scale of the Student-t error of log cost, τ years on, after cumulative production grows by e^S.

        σ² [τ + S²/ΣX² + 2ρ/(1 + ρ²) · (τ - 1 - k X(m) + k² Σ X(j) X(j+1)) + drift · exposure],  k = S / ΣX²

        A change in ω acts on all later growth, so `exposure` is Σ R², over the growth R from each year to the end.
        """
        reach = growth / np.sqrt(self.precision)
        shared = horizon - 1 - reach * self.recency + reach**2 * self.persistence
        correlated = 2 * autocorrelation / (1 + autocorrelation**2) * shared
        return self.noise * np.sqrt(horizon + reach**2 + correlated + self.drift * exposure)

    def steady_scale(self, horizon: Any, growth: Any) -> Any:
        """`scale`, for steady growth and the model's usual autocorrelation."""
        exposure = growth**2 * (horizon + 1) * (2 * horizon + 1) / (6 * horizon)
        return self.scale(horizon, growth, self.autocorrelation, exposure)

    def shrunk(self, prior: "Walk") -> "Walk":
        """The normal-inverse-gamma posterior, in which the prior counts as so much more history."""
        precision = self.precision + prior.precision
        freedom = self.freedom + prior.freedom + 1
        conflict = (self.exponent - prior.exponent) ** 2 * self.precision * prior.precision / precision
        squares = self.freedom * self.noise**2 + prior.freedom * prior.noise**2 + conflict
        exponent = (self.precision * self.exponent + prior.precision * prior.exponent) / precision
        return replace(self, exponent=exponent, precision=precision, noise=np.sqrt(squares / freedom), freedom=freedom)


def steady_weights(points: float) -> tuple[float, float]:
    """`persistence` and `recency` where every X is the same."""
    return 1 - 1 / (points - 1), (points - 1) ** -0.5
