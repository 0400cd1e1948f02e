"""Probabilities and quantiles from a density alone.

Where scipy has no quantile function it searches for each value separately, which takes minutes for one
table and fails in the tails. Here the density is integrated once, as polynomial pieces.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray

from mcl.arrays import Floats

_NODES = chebyshev.chebpts1(16)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T  # from values at the nodes to a series
_TOLERANCE = 1e-12
_NEGLIGIBLE = 1e-30  # a probability that counts as 0
_ROUNDS = 30  # of splitting pieces in two
_MOST_SPLITS = 64  # in a round. A noisy density never fits, so only its worst pieces are split


def _first_edges(distribution: Any) -> Floats:
    """Step out from the median, doubling the steps towards an open end and halving them towards a closed one."""
    lower_quartile, median, upper_quartile = distribution.ppf([0.25, 0.5, 0.75])
    doublings = 2.0 ** np.arange(200)
    edges = [np.array([median])]
    for end in distribution.support():
        if math.isfinite(end):
            edges.append(np.append(end + (median - end) / doublings, end))
        else:
            x = median + math.copysign(upper_quartile - lower_quartile, end) * doublings
            has_mass = np.abs(x - median) * distribution.pdf(x) > _NEGLIGIBLE * _TOLERANCE
            first_without = np.append(has_mass, False).argmin()
            edges.append(x[: first_without + 1])
    return np.unique(np.concatenate(edges))


def _fit(distribution: Any, left: Floats, width: Floats) -> tuple[Floats, Floats]:
    """Return the Chebyshev series of the density on each piece, and its error, or 0 where that is small enough."""
    x = left[:, None] + width[:, None] * (1 + _NODES) / 2
    density = np.nan_to_num(distribution.pdf(x), posinf=0) * width[:, None] / 2
    series = density @ _FIT
    error = np.abs(series[:, -2:]).max(axis=1)
    is_accurate = error <= _TOLERANCE * (density.min(axis=1) + _NEGLIGIBLE)
    is_too_narrow_to_split = width < 1e4 * np.spacing(np.abs(left))
    return series, np.where(is_accurate | is_too_narrow_to_split, 0, error)


def _pieces(distribution: Any) -> Floats:
    """Return a row for each piece, rising: its left edge, its width, and the series of the probability within it."""
    edges = _first_edges(distribution)
    left, right = edges[:-1], edges[1:]
    kept = []
    for rounds_left in reversed(range(_ROUNDS)):
        width = right - left
        series, error = _fit(distribution, left, width)
        is_split = np.zeros(len(left), bool)
        is_split[np.argsort(-error)[:_MOST_SPLITS]] = rounds_left > 0
        is_split &= error > 0
        integrals = chebyshev.chebint(series, lbnd=-1, axis=1)
        kept.append(np.column_stack([left, width, integrals])[~is_split])
        centre = (left[is_split] + right[is_split]) / 2
        left = np.concatenate([left[is_split], centre])
        right = np.concatenate([centre, right[is_split]])
        if not len(left):
            break
    pieces = np.concatenate(kept)
    return pieces[np.argsort(pieces[:, 0])]


class Integrated:
    """Stands in for a frozen scipy.stats distribution."""

    def __init__(self, distribution: Any) -> None:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            try:
                pieces = _pieces(distribution)
            except (ValueError, RuntimeError) as error:
                raise ArithmeticError from error
        self.support = distribution.support
        self._left = pieces[:, 0]
        self._width = pieces[:, 1]
        self._series = pieces[:, 2:]
        self._mass = np.maximum(self._series.sum(axis=1), 0)
        if not abs(self._mass.sum() - 1) < 1e-9:
            raise ArithmeticError
        self._below = np.append(0, np.cumsum(self._mass))  # at each edge
        self._above = np.append(np.cumsum(self._mass[::-1])[::-1], 0)

    def _within(self, piece: NDArray[np.intp], t: Floats) -> Floats:
        """Return the probability from a piece's left edge to t, which runs from -1 to 1 across it."""
        return np.clip(chebyshev.chebval(t, self._series[piece].T, tensor=False), 0, self._mass[piece])

    def _cdf_and_sf(self, x: ArrayLike) -> Floats:
        piece = np.searchsorted(self._left[1:], x, side="right")
        t = np.clip(2 * (np.asarray(x) - self._left[piece]) / self._width[piece] - 1, -1, 1)
        part = self._within(piece, t)
        sides = np.array([self._below[piece] + part, self._above[piece + 1] + (self._mass[piece] - part)])
        return np.where(sides < _NEGLIGIBLE, 0, sides)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._cdf_and_sf(x)[0]

    def sf(self, x: ArrayLike) -> Floats:
        return self._cdf_and_sf(x)[1]

    def _solve(self, piece: NDArray[np.intp], part: Floats) -> Floats:
        """Find by bisection the value that has this much of its piece's probability below it."""
        t = np.zeros(len(piece))
        for step in 0.5 ** np.arange(1, 50):
            t += np.where(self._within(piece, t) < part, step, -step)
        return self._left[piece] + self._width[piece] * (1 + t) / 2

    def ppf(self, p: Floats) -> Floats:
        piece = np.searchsorted(self._below[1:-1], p)
        return self._solve(piece, p - self._below[piece])

    def isf(self, p: Floats) -> Floats:
        piece = np.searchsorted(-self._above[1:-1], -p)
        return self._solve(piece, self._above[piece] - p)
