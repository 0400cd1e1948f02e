"""Distributions that pass through stated percentiles, such as an expert's P10, P50 and P90."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

from .families import Continuous, triangular_quantile

_AGREEMENT = 0.02  # of the span of the outer percentiles, within which the others must lie
_LARGEST_SIGMA = 8  # of the logarithm of a shifted lognormal


class Percentile(NamedTuple):
    probability: float
    value: float

    @property
    def score(self) -> float:
        """The same percentile of the standard normal."""
        return NormalDist().inv_cdf(self.probability)


def normal(points: list[Percentile]) -> tuple[float, float] | None:
    """Return the mean and sd of the normal through the outer two percentiles, or None if it misses another."""
    first, last = points[0], points[-1]
    span = last.value - first.value
    sd = span / (last.score - first.score)
    mean = first.value - sd * first.score
    misses = any(abs(mean + sd * point.score - point.value) > _AGREEMENT * span for point in points)
    return None if misses else (mean, sd)


def solve(implied: Callable[[float], float], wanted: float) -> float | None:
    """Find by bisection where a function that rises on [0, 1] has the wanted value. None if it never has."""
    if not implied(0) <= wanted <= implied(1):
        return None
    x = 0.5
    for step in range(2, 56):
        x += math.copysign(0.5**step, wanted - implied(x))
    return x


def triangle(first: Percentile, last: Percentile, peak: float) -> Continuous:
    """Return the triangle through two percentiles whose mode lies the fraction `peak` along its base."""
    start = triangular_quantile(peak, first.probability)
    end = triangular_quantile(peak, last.probability)
    width = (last.value - first.value) / (end - start)
    return Continuous("triang", (peak, first.value - width * start, width))


def pert(points: list[Percentile]) -> Continuous | None:
    """Return the PERT distribution through three percentiles, or None if none is so skewed."""
    from scipy.special import betaincinv

    first, middle, last = points

    def through_outer(peak: float) -> tuple[Continuous, float]:
        alpha, beta = 1 + 4 * peak, 5 - 4 * peak
        start, centre, end = (float(betaincinv(alpha, beta, point.probability)) for point in points)
        width = (last.value - first.value) / (end - start)
        low = first.value - width * start
        return Continuous("beta", (alpha, beta, low, width)), low + width * centre

    peak = solve(lambda peak: through_outer(peak)[1], middle.value) if first.value < last.value else None
    return None if peak is None else through_outer(peak)[0]


def shifted_lognormal(points: list[Percentile]) -> Continuous | None:
    """Return shift + scale · exp(σ z) through three percentiles, or None if two of them are all but equal.

    A negative σ and scale mirror it, for a long tail on the left. With no skew it is the normal, its limit.
    """
    first, middle, last = points
    if not first.value < middle.value < last.value:
        return None
    position = (middle.value - first.value) / (last.value - first.value)

    def sigma_at(x: float) -> float:
        return _LARGEST_SIGMA * (1 - 2 * x)

    def implied_position(x: float) -> float:
        sigma = sigma_at(x) or 1e-300
        return math.expm1(sigma * (middle.score - first.score)) / math.expm1(sigma * (last.score - first.score))

    found = solve(implied_position, position)
    if found is None:
        return None
    sigma = sigma_at(found)
    if abs(sigma) < 1e-6:  # the shift would cancel most of the digits
        return Continuous("norm", normal([first, last]) or ())
    scale = (last.value - first.value) / (math.exp(sigma * last.score) - math.exp(sigma * first.score))
    return Continuous("lognorm", (sigma, middle.value - scale * math.exp(sigma * middle.score), scale))
