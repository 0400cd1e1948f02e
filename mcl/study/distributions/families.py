"""Probability distributions in canonical form, and their quantile functions through scipy.

scipy.stats takes a second to import, so it is loaded only for a quantile that `special.py` cannot give.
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
    """Return a quantile of the triangle on [0, 1] whose mode is `peak`."""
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
    def is_truncated(self) -> bool:
        return (self.low, self.high) != (-math.inf, math.inf)

    @cached_property
    def _untruncated(self) -> Any:
        from . import special

        if special.covers(self.family, self.arguments):
            return special.Frozen(self.family, self.arguments)
        import scipy.stats

        if self.family == "lognorm" and self.arguments[0] < 0:
            return _Mirrored(scipy.stats.lognorm(*(-x for x in self.arguments)))
        # vonmises repeats along the whole line; its draws are those of one turn.
        family = getattr(scipy.stats, "vonmises_line" if self.family == "vonmises" else self.family)
        distribution = family(*self.arguments)
        if self.family in _ROUGH_TAILS:
            with contextlib.suppress(ArithmeticError):
                return Integrated(distribution)
        has_quantile_function = type(family)._ppf is not scipy.stats.rv_continuous._ppf
        return distribution if has_quantile_function or self.family in TOO_SLOW else Integrated(distribution)

    @cached_property
    def _removed_below(self) -> float:
        """The probability that truncation removes below `low`."""
        return float(self._untruncated.cdf(self.low))

    @cached_property
    def _removed_above(self) -> float:
        return float(self._untruncated.sf(self.high))

    @cached_property
    def mass(self) -> float:
        """The probability that truncation leaves. It is measured from the nearer tail, so as to keep its digits."""
        if self._removed_below > 0.5:
            return float(self._untruncated.sf(self.low) - self._removed_above)
        return float(self._untruncated.cdf(self.high) - self._removed_below)

    def quantile(self, below: ArrayLike, above: ArrayLike) -> Floats:
        """Return the values with these probabilities below and above them. The two sum to 1; the smaller is exact."""
        lower_tail = self._removed_below + np.atleast_1d(below) * self.mass
        upper_tail = self._removed_above + np.atleast_1d(above) * self.mass
        is_low = lower_tail < upper_tail
        values = np.empty(lower_tail.shape)
        values[is_low] = self._untruncated.ppf(lower_tail[is_low])
        values[~is_low] = self._untruncated.isf(upper_tail[~is_low])
        return np.clip(values, self.low, self.high)

    def probability(self, x: Floats, above: bool) -> Floats:
        """Return P(X > x) if `above`, and otherwise P(X <= x)."""
        cdf, sf = self._untruncated.cdf, self._untruncated.sf
        x = np.clip(x, self.low, self.high)
        if above:
            part = cdf(self.high) - cdf(x) if self._removed_above > 0.5 else sf(x) - self._removed_above
        else:
            part = sf(self.low) - sf(x) if self._removed_below > 0.5 else cdf(x) - self._removed_below
        return part / self.mass

    def corners(self) -> list[float]:
        """Return the values at which the density is known not to be smooth: its ends, and any peak."""
        start, end = self._untruncated.support()
        peak = [start + self.arguments[0] * (end - start)] if self.family == "triang" else []
        return [max(start, self.low), *peak, min(end, self.high)]

    def at(self, p: float) -> float:
        """Return one quantile, without importing scipy where there is a closed form."""
        *shapes, loc, scale = self.arguments
        if not self.is_truncated:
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
    """A finite set of values. Its methods are those of `Continuous`."""

    values: tuple[float, ...]  # rising
    weights: tuple[float, ...]  # positive

    @cached_property
    def steps(self) -> Floats:
        """The cumulative probabilities, from 0 before the first value to 1 after the last."""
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


def _sortable(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turn the bits of floats into integers that sort as the floats do. Applied twice, it turns them back."""
    return bits ^ ((bits >> 63) & np.int64(2**63 - 1))


@dataclass(frozen=True)
class Mixture:
    """A draw from one of several distributions. Its methods are those of `Continuous`."""

    parts: tuple["Distribution", ...]
    weights: tuple[float, ...]  # positive, summing to 1

    def probability(self, x: Floats, above: bool) -> Floats:
        return np.average([part.probability(x, above) for part in self.parts], axis=0, weights=self.weights)

    def quantile(self, below: ArrayLike, above: ArrayLike) -> Floats:
        """Bisect between the lowest and the highest of the parts' quantiles, down to neighbouring floats."""
        below, above = np.atleast_1d(below), np.atleast_1d(above)
        of_parts = np.array([part.quantile(below, above) for part in self.parts])
        low = _sortable(of_parts.min(axis=0).view(np.int64))
        high = _sortable(of_parts.max(axis=0).view(np.int64))
        is_low = below < above
        is_past = np.empty(below.shape, bool)
        while (low < high).any():
            middle = (low >> 1) + (high >> 1) + (low & high & 1)  # their mean, without overflow
            x = _sortable(middle).view(np.float64)
            is_past[is_low] = self.probability(x[is_low], above=False) >= below[is_low]
            is_past[~is_low] = self.probability(x[~is_low], above=True) <= above[~is_low]
            low = np.where(is_past, low, np.minimum(middle + 1, high))
            high = np.where(is_past, middle, high)
        return _sortable(high).view(np.float64)

    def corners(self) -> list[float]:
        return [corner for part in self.parts for corner in part.corners()]

    def at(self, p: float) -> float:
        return float(self.quantile(p, 1 - p)[0])


Distribution = Continuous | Discrete | Mixture
