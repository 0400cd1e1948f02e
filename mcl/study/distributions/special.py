"""Three families straight from scipy.special, since scipy.stats takes five times as long to import.

Studies come to need them without naming any of scipy's: a normal with bounds, the gammas behind uncertain shares, and
the generalised gamma of a history's noise. Each has the methods of a frozen scipy.stats distribution, and its bits.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcl.arrays import Floats

Curve = Callable[[Floats], Floats]


class _Standard(NamedTuple):
    """A family at loc 0 and scale 1."""

    start: float  # of its support, which has no end
    cdf: Curve
    sf: Curve
    ppf: Curve
    isf: Curve


def _normal() -> _Standard:
    return _Standard(-math.inf, special.ndtr, lambda z: special.ndtr(-z), special.ndtri, lambda p: -special.ndtri(p))


def _gamma(shape: float, power: float = 1) -> _Standard:
    """Of x, where x ** power has a gamma distribution. A negative power swaps the tails."""
    tails = [(special.gammainc, special.gammaincinv), (special.gammaincc, special.gammainccinv)]
    (below, from_below), (above, from_above) = tails if power > 0 else tails[::-1]
    return _Standard(
        start=0,
        cdf=lambda z: below(shape, np.power(z, power)),
        sf=lambda z: above(shape, np.power(z, power)),
        ppf=lambda p: np.power(from_below(shape, p), 1 / power),
        isf=lambda p: np.power(from_above(shape, p), 1 / power),
    )


_FAMILIES: dict[str, Callable[..., _Standard]] = {"norm": _normal, "gamma": _gamma, "gengamma": _gamma}


def covers(family: str, arguments: tuple[float, ...]) -> bool:
    """Of the generalised gammas, only a history's. NumPy has short cuts for other powers, which round otherwise."""
    return arguments[1] == -2 if family == "gengamma" else family in _FAMILIES


class Frozen:
    def __init__(self, family: str, arguments: tuple[float, ...]) -> None:
        *shapes, self._loc, self._scale = arguments
        self._standard = _FAMILIES[family](*shapes)

    def support(self) -> tuple[float, float]:
        return self._standard.start * self._scale + self._loc, math.inf

    def _probability(self, curve: Curve, x: ArrayLike) -> Any:
        with np.errstate(divide="ignore", over="ignore"):  # at the ends of the support
            return curve(np.maximum((np.asarray(x) - self._loc) / self._scale, self._standard.start))

    def _quantile(self, curve: Curve, p: ArrayLike) -> Any:
        with np.errstate(divide="ignore", over="ignore"):
            return curve(np.asarray(p)) * self._scale + self._loc

    def cdf(self, x: ArrayLike) -> Any:
        return self._probability(self._standard.cdf, x)

    def sf(self, x: ArrayLike) -> Any:
        return self._probability(self._standard.sf, x)

    def ppf(self, p: ArrayLike) -> Any:
        return self._quantile(self._standard.ppf, p)

    def isf(self, p: ArrayLike) -> Any:
        return self._quantile(self._standard.isf, p)
