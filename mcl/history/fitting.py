"""Three ways to fit  cost = floor + A · cumulative^-ω · Π factor^β,  where the learning rate is 1 - 2^-ω."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import MclError

from .reading import History
from .walk import LN2, Walk, rate_of

METHODS = {"diff": "first differences", "log": "log-log regression", "nls": "nonlinear least squares"}
_ROUNDING = 1e-13  # noise below this is an exact fit


class Unfit(MclError):
    """These points cannot give a rate."""


@dataclass(frozen=True)
class Estimate:
    """Coefficients are ω, each factor's β, ln(cost - floor) at the last point, and the floor if it was fitted."""

    method: str
    coefficients: np.ndarray
    covariance: np.ndarray
    floor: float
    freedom: float
    noise: float  # of yearly changes in log cost, of log cost, or of cost: whichever the method fits
    r_squared: float
    residuals: np.ndarray
    walk: Walk | None = None  # only first differences give one
    fits_floor: bool = False
    exponents: np.ndarray | None = None  # where ω drifts: its estimate at each point after the first

    @property
    def description(self) -> str:
        return METHODS[self.method] if self.exponents is None else "a Kalman filter"

    @property
    def exponent(self) -> float:
        return float(self.coefficients[0])

    @property
    def rate(self) -> float:
        return rate_of(self.exponent)

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(np.abs(self.covariance.diagonal()))

    @property
    def standard_error(self) -> float:
        """The standard error of the learning rate, by the delta method."""
        return LN2 * (1 - self.rate) * float(self.errors[0])

    @property
    def t_95(self) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, 0.975))

    @property
    def interval(self) -> tuple[float, float]:
        """The rates at the ends of ω's 95% Student-t interval."""
        half = self.t_95 * float(self.errors[0])
        return rate_of(self.exponent - half), rate_of(self.exponent + half)

    @property
    def autocorrelation(self) -> float:
        """The autocorrelation of the residuals, from one point to the next."""
        errors = self.residuals
        return float(errors[1:] @ errors[:-1] / (errors @ errors)) if self.noise and errors.any() else 0.0

    def shrunk(self, prior: Walk) -> "Estimate":
        assert self.walk and len(self.coefficients) == 2
        walk = self.walk.shrunk(prior)
        return replace(
            self,
            coefficients=np.array([walk.exponent, self.coefficients[1]]),
            covariance=np.diag([walk.noise**2 / walk.precision, 0]),
            freedom=walk.freedom,
            noise=float(walk.noise),
            walk=walk,
        )


def drivers(history: History) -> np.ndarray:
    """(point, 1 + factor): -ln cumulative and each ln factor, all 0 at the last point."""
    logs = np.column_stack([-np.log(history.cumulative), *map(np.log, history.factors.values())])
    return logs - logs[-1]


def differences(history: History, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """Changes in the drivers and in log cost. Noise adds up over a gap, so each is divided by the root of its years."""
    root = np.sqrt(np.diff(history.years))
    return np.diff(drivers(history), axis=0) / root[:, None], np.diff(np.log(history.cost - floor)) / root


def _inverse(design: np.ndarray) -> np.ndarray:
    """The pseudo-inverse, which turns observations into coefficients."""
    sizes = np.linalg.norm(design, axis=0)
    if not sizes.all() or np.linalg.cond(design / sizes) > 1e8:
        raise Unfit("a factor is constant, or moves exactly with production or another factor. Leave it out.")
    return np.linalg.pinv(design / sizes) / sizes[:, None]


def _estimate(
    method: str, found: np.ndarray, inverse: np.ndarray, observed: np.ndarray, errors: np.ndarray
) -> Estimate:
    """`observed` is measured from what a model with no drivers would give."""
    freedom = len(errors) - len(found)
    noise = math.sqrt(errors @ errors / freedom)
    if noise <= _ROUNDING:
        noise = 0.0
    explained = 1 - freedom * noise**2 / float(observed @ observed) if noise and observed.any() else 1.0
    return Estimate(method, found, noise**2 * inverse @ inverse.T, 0, freedom, noise, explained, errors)


def _first_differences(history: History, floor: float) -> Estimate:
    """ω = -ΣXY / ΣX², σ² = RSS / (m - 1). The curve passes through the last point."""
    x, y = differences(history, floor)
    inverse = _inverse(x)
    found = _estimate("diff", inverse @ y, inverse, y, y - x @ (inverse @ y))
    gaps = np.diff(history.years)
    spread = float(inverse[0] @ inverse[0])
    weights = -inverse[0] / np.sqrt(gaps * spread)
    persistence = float(weights[1:] @ weights[:-1] + weights**2 @ np.maximum(gaps - 1, 0))
    recency = float(weights[-1] * math.sqrt(min(gaps[-1], 1)))
    walk = Walk(found.exponent, 1 / spread, found.noise, found.freedom, min(persistence, 1), recency)
    coefficients = np.append(found.coefficients, math.log(history.cost[-1] - floor))
    return replace(
        found, coefficients=coefficients, covariance=np.pad(found.covariance, (0, 1)), floor=floor, walk=walk
    )


def _with_level(history: History) -> np.ndarray:
    return np.column_stack([drivers(history), np.ones(len(history))])


def _log_log(history: History, floor: float) -> Estimate:
    x, y = _with_level(history), np.log(history.cost - floor)
    inverse = _inverse(x)
    return replace(_estimate("log", inverse @ y, inverse, y - y.mean(), y - x @ (inverse @ y)), floor=floor)


def _nonlinear(history: History, floor: float | None) -> Estimate:
    """Least squares on the costs themselves, with errors from the covariance, as in REFLEX. None fits the floor."""
    from scipy.optimize import least_squares

    x = _with_level(history)
    level = x.shape[1] - 1  # the index of that coefficient
    free = floor is None
    unit = float(history.cost.max())
    cost = (history.cost - (floor or 0)) / unit
    start = _log_log(history, floor or 0).coefficients
    start[level] -= math.log(unit)

    def learning(p: np.ndarray) -> np.ndarray:
        return np.exp(np.minimum(x @ p[: level + 1], 100))

    def slopes(p: np.ndarray) -> np.ndarray:
        of_curve = learning(p)[:, None] * x
        return np.column_stack([of_curve, np.ones(len(x))]) if free else of_curve

    def residuals(p: np.ndarray) -> np.ndarray:
        return learning(p) + (p[-1] if free else 0) - cost

    low = np.full(len(start), -np.inf)
    high = np.full(len(start), np.inf)
    if free:
        start = np.append(start, cost.min() / 2)
        low = np.append(low, 0)
        high = np.append(high, cost.min() * (1 - 1e-6))
    tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14, "max_nfev": 300}
    best = least_squares(residuals, start, slopes, (low, high), **tight)
    if not best.success or np.linalg.cond(slopes(best.x)) > 1e10:
        raise Unfit("nonlinear least squares finds no single best curve for these points. Try another method.")
    found = _estimate("nls", best.x, _inverse(slopes(best.x)), cost - cost.mean(), -best.fun)
    units = np.append(np.ones(level + 1), [unit] if free else [])
    coefficients = found.coefficients * units
    coefficients[level] += math.log(unit)
    if free and best.x[-1] < 1e-14:  # the solver comes ever closer to the bound, but stays above it
        coefficients[-1] = 0
    return replace(
        found,
        coefficients=coefficients,
        covariance=found.covariance * np.outer(units, units),
        floor=float(coefficients[-1]) if floor is None else floor,
        noise=found.noise * unit,
        fits_floor=free,
    )


def estimate(history: History, method: str, floor: float | None = 0) -> Estimate:
    needed = 3 + len(history.factors) + (floor is None)
    if len(history) < needed:
        raise Unfit(f"too few points: a rate and its error need at least {needed}, and there are {len(history)}.")
    if history.doublings < 1e-6:
        raise Unfit("cumulative production does not grow, so there is no learning to measure. Check the column.")
    if floor is not None and not 0 <= floor < history.cost.min():
        raise Unfit(f"a floor must be from 0 to below the lowest cost, {history.cost.min():.6g}, in the same unit.")
    if method == "nls":
        found = _nonlinear(history, floor)
    elif floor is None:
        raise Unfit("only the method nls can fit the floor. Choose it, or give the floor as a cost.")
    else:
        found = (_first_differences if method == "diff" else _log_log)(history, floor)
    if abs(found.exponent) > 20:
        raise Unfit("cost changes far too much for so little growth in production to give a rate. Check the columns.")
    return found


def band(found: Estimate, reach: np.ndarray) -> np.ndarray:
    """(3, point): the curve's 95% band and centre, where ln(cumulative / its last value) is `reach`.

    Factors stay at their last values.
    """
    level = len(found.coefficients) - 1 - found.fits_floor
    learning = np.exp(found.coefficients[level] - found.exponent * reach)
    slopes = np.zeros((len(reach), len(found.coefficients)))
    slopes[:, -1] = 1
    slopes[:, 0] = -reach * learning
    slopes[:, level] = learning
    spread = found.t_95 * np.sqrt(np.abs(np.einsum("ij,jk,ik->i", slopes, found.covariance, slopes)))
    fixed = 0 if found.fits_floor else found.floor
    moving = found.floor + learning - fixed
    return fixed + moving * np.exp(np.outer([-1, 0, 1], np.minimum(spread / moving, 50)))
