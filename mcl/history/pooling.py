"""A prior for the rate and the noise of a technology, pooled from many others."""

import math

import numpy as np

from .fitting import Unfit
from .reading import History
from .walk import LN2, Walk

SHORTEST = 4  # points in a series that is pooled
FEWEST = 5  # series
CREDIT = "pooled from the Santa Fe Institute Performance Curve Database (Nagy, Farmer, Bui and Trancik 2013)"
_BOUNDS = ((-20, 20), (-10, 12), (-12, 3), (math.log(3), math.log(200)))  # μ, and the logarithms of κ, s and ν


def stated(learning_rate: float, standard_error: float, noise: float, points: float) -> Walk:
    """Build a prior from the four numbers that a study states."""
    precision = (LN2 * (1 - learning_rate) * noise / standard_error) ** 2
    return Walk.steady(-math.log2(1 - learning_rate), precision, noise, points)


# As printed by `mcl fit PANEL --pool` for that database; see docs/how-it-works/forecasts.md.
PRIOR = stated(learning_rate=0.1838, standard_error=0.0891, noise=0.06036, points=5)


def sums(histories: list[History]) -> np.ndarray:
    """(4, series): m, ΣX², ω and the residual sum of squares of each run of consecutive years."""
    rows = []
    for history in histories:
        x = np.diff(np.log(history.cumulative))
        y = np.diff(np.log(history.cost))
        exponent = -(x @ y) / (x @ x)
        rows.append((len(x), x @ x, exponent, ((y + exponent * x) ** 2).sum()))
    return np.array(rows).T


def _negative_log_likelihood(p: np.ndarray, data: np.ndarray) -> tuple[float, np.ndarray]:
    """Minus the mean log marginal likelihood, and its gradient."""
    from scipy.special import digamma, gammaln

    m, precision, exponent, squares = data
    kappa, variance, freedom = np.exp(p[1:] * (1, 2, 1))
    own = freedom * variance  # the prior's sum of squares
    weight = precision / (precision + kappa)  # of a series' own estimate of ω
    gap = exponent - p[0]
    total = own + squares + kappa * weight * gap**2
    half = (freedom + m) / 2
    value = gammaln(half) - gammaln(freedom / 2) + freedom / 2 * np.log(own) - half * np.log(total)
    by_own = freedom / 2 - half * own / total
    slopes = (
        2 * half * kappa * weight * gap / total,
        weight / 2 - half * kappa * (weight * gap) ** 2 / total,
        2 * by_own,
        by_own + freedom / 2 * (digamma(half) - digamma(freedom / 2) + np.log(own / total)),
    )
    return -float(np.mean(value + np.log1p(-weight) / 2)), -np.mean(slopes, axis=1)


def pool(data: np.ndarray) -> Walk:
    """Maximum marginal likelihood for  σ² ~ scaled inverse χ²(ν, s²),  ω | σ ~ normal(μ, σ² / κ).

    That is just what a history of ν + 2 points would say, so the prior is a Walk like any other. ν is held at
    3 or more, so that the rate has a variance.
    """
    from scipy.optimize import minimize

    if data.shape[1] < FEWEST:
        raise Unfit(f"too few technologies to pool: this needs {FEWEST}, and there are {data.shape[1]}.")
    noise = max(math.sqrt(np.median(data[3] / data[0])), 1e-4)
    start = [np.median(data[2]), 0, math.log(noise), math.log(4)]
    best = minimize(_negative_log_likelihood, start, (data,), "L-BFGS-B", jac=True, bounds=_BOUNDS, tol=1e-13)
    precision, noise, freedom = np.exp(best.x[1:]).tolist()
    return Walk.steady(float(best.x[0]), precision, noise, freedom + 2)
