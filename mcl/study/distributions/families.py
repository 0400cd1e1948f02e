"""Probability distributions in canonical form, and their quantile functions through scipy.

scipy.stats takes a second to import, so nothing here loads it until a quantile is asked for.
"""

import contextlib
import math
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcl.arrays import Floats

from .integrated import Integrated

# scipy takes up to milliseconds for each value of even their densities, so a table could take minutes.
TOO_SLOW = ("ksone", "kstwo", "levy_stable", "studentized_range")
# scipy's quantiles of these lose their digits in a tail, from a probability of about 1e-8.
_ROUGH_TAILS = (
    *("alpha", "crystalball", "kappa4", "levy_l", "mielke"),
    *("powerlognorm", "powernorm", "rice", "skewcauchy", "skewnorm"),
)


def triangular_quantile(peak: float, p: float) -> float:
    """Of the triangle on [0, 1] whose mode is `peak`."""
    return math.sqrt(p * peak) if p < peak else 1 - math.sqrt((1 - p) * (1 - peak))


class _Mirrored:
    """The distribution of -X, with the methods of a frozen scipy.stats distribution."""

    def __init__(self, original: Any) -> None:
        self._original = original

    def support(self) -> tuple[float, float]:
        low, high = self._original.support()
        return -high, -low

    def cdf(self, x: ArrayLike) -> Any:
        return self._original.sf(np.negative(x))

    def sf(self, x: ArrayLike) -> Any:
        return self._original.cdf(np.negative(x))

    def ppf(self, p: Floats) -> Any:
        return -self._original.isf(p)

    def isf(self, p: Floats) -> Any:
        return -self._original.ppf(p)


@dataclass(frozen=True)
class Continuous:
    """A scipy.stats distribution by name, truncated to [low, high]. `arguments` are its shapes, loc and scale.

    A `lognorm` whose shape and scale are negative is mirrored, so that its long tail is on the left.
    """

    family: str
    arguments: tuple[float, ...]
    low: float = -math.inf
    high: float = math.inf

    @property
    def is_cut(self) -> bool:
        return (self.low, self.high) != (-math.inf, math.inf)

    @cached_property
    def _uncut(self) -> Any:
        import scipy.stats

        if self.family == "lognorm" and self.arguments[0] < 0:
            return _Mirrored(scipy.stats.lognorm(*(-x for x in self.arguments)))
        # vonmises repeats along the whole line; its draws are those of one turn.
        family = getattr(scipy.stats, "vonmises_line" if self.family == "vonmises" else self.family)
        distribution, searches = family(*self.arguments), type(family)._ppf is scipy.stats.rv_continuous._ppf
        if self.family in _ROUGH_TAILS:
            with contextlib.suppress(ArithmeticError):
                return Integrated(distribution)
        return Integrated(distribution) if searches and self.family not in TOO_SLOW else distribution

    @cached_property
    def _tails(self) -> tuple[float, float, float]:
        """The probability cut off below, the probability cut off above, and what is left."""
        distribution = self._uncut
        below, above = float(distribution.cdf(self.low)), float(distribution.sf(self.high))
        return (
            below,
            above,
            float(distribution.sf(self.low) - above if below > 0.5 else distribution.cdf(self.high) - below),
        )

    @property
    def mass(self) -> float:
        return self._tails[2]

    def quantile(self, below: ArrayLike, above: ArrayLike) -> Floats:
        """The value with these probabilities below and above it. They sum to 1; the smaller is exact."""
        lower = self._tails[0] + np.atleast_1d(below) * self.mass
        upper = self._tails[1] + np.atleast_1d(above) * self.mass
        x, left = np.empty(lower.shape), lower < upper
        x[left], x[~left] = self._uncut.ppf(lower[left]), self._uncut.isf(upper[~left])
        return np.clip(x, self.low, self.high)

    def probability(self, x: Floats, above: bool) -> Floats:
        """P(X > x) if `above`, else P(X <= x)."""
        distribution, x = self._uncut, np.clip(x, self.low, self.high)
        if above:
            part = (
                distribution.cdf(self.high) - distribution.cdf(x)
                if self._tails[1] > 0.5
                else distribution.sf(x) - self._tails[1]
            )
        else:
            part = (
                distribution.sf(self.low) - distribution.sf(x)
                if self._tails[0] > 0.5
                else distribution.cdf(x) - self._tails[0]
            )
        return part / self.mass

    def corners(self) -> list[float]:
        """Values at which the density is known not to be smooth."""
        start, end = self._uncut.support()
        peak = [start + self.arguments[0] * (end - start)] if self.family == "triang" else []
        return [max(start, self.low), *peak, min(end, self.high)]

    def at(self, p: float) -> float:
        """One quantile, without importing scipy where there is a closed form."""
        *shapes, loc, scale = self.arguments
        if not self.is_cut:
            match self.family:
                case "uniform":
                    return loc + scale * p
                case "norm":
                    return loc + scale * NormalDist().inv_cdf(p)
                case "lognorm":
                    return loc + scale * math.exp(min(shapes[0] * NormalDist().inv_cdf(p), 709))
                case "loguniform":
                    return loc + scale * shapes[0] ** (1 - p) * shapes[1] ** p
                case "triang":
                    return loc + scale * triangular_quantile(shapes[0], p)
        return float(self.quantile(p, 1 - p)[0])


@dataclass(frozen=True)
class Discrete:
    values: tuple[float, ...]  # rising
    weights: tuple[float, ...]  # positive

    @cached_property
    def steps(self) -> Floats:
        """The probability below each value, and last 1."""
        running = np.cumsum([0, *self.weights], dtype=float)
        return running / running[-1]

    def quantile(self, below: ArrayLike, above: ArrayLike) -> Floats:
        return np.array(self.values)[np.searchsorted(self.steps[1:-1], np.atleast_1d(below))]

    def probability(self, x: Floats, above: bool) -> Floats:
        reached = self.steps[np.searchsorted(self.values, x, side="right")]
        return 1 - reached if above else reached

    def corners(self) -> list[float]:
        return list(self.values)

    def at(self, p: float) -> float:
        return float(self.quantile(p, 1 - p)[0])


def _in_order(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Floats' bits as integers that sort as the floats do, and back again."""
    return bits ^ ((bits >> 63) & np.int64(2**63 - 1))


@dataclass(frozen=True)
class Mixture:
    parts: tuple["Distribution", ...]
    weights: tuple[float, ...]  # positive, summing to 1

    def probability(self, x: Floats, above: bool) -> Floats:
        return np.average([part.probability(x, above) for part in self.parts], axis=0, weights=self.weights)

    def quantile(self, below: ArrayLike, above: ArrayLike) -> Floats:
        """By bisection over the floats, between the lowest and the highest of the parts' quantiles."""
        below, above = np.atleast_1d(below), np.atleast_1d(above)
        each = np.array([part.quantile(below, above) for part in self.parts])
        low, high = _in_order(each.min(0).view(np.int64)), _in_order(each.max(0).view(np.int64))
        left, enough = below < above, np.empty(below.shape, bool)
        while (low < high).any():
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            x = _in_order(middle).view(np.float64)
            enough[left] = self.probability(x[left], False) >= below[left]
            enough[~left] = self.probability(x[~left], True) <= above[~left]
            low, high = np.where(enough, low, np.minimum(middle + 1, high)), np.where(enough, middle, high)
        return _in_order(high).view(np.float64)

    def corners(self) -> list[float]:
        return [corner for part in self.parts for corner in part.corners()]

    def at(self, p: float) -> float:
        return float(self.quantile(p, 1 - p)[0])


Distribution = Continuous | Discrete | Mixture
