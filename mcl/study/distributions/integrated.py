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

Floats = NDArray[np.float64]

_NODES = chebyshev.chebpts1(16)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
_TOLERANCE = 1e-12
_NEGLIGIBLE = 1e-30  # a probability that counts as 0
_ROUNDS, _MOST_SPLITS = 30, 64  # a noisy density never fits, so only the worst pieces of a round are split


def _edges(distribution: Any) -> Floats:
    """From the median, doubling towards an open end and halving towards a closed one."""
    low, median, high = distribution.ppf([0.25, 0.5, 0.75])
    steps, edges = 2.0 ** np.arange(200), [np.array([median])]
    for end in distribution.support():
        if math.isfinite(end):
            edges.append(np.append(end + (median - end) / steps, end))
        else:
            x = median + math.copysign(high - low, end) * steps
            alive = np.append(np.abs(x - median) * distribution.pdf(x) > _NEGLIGIBLE * _TOLERANCE, False)
            edges.append(x[: alive.argmin() + 1])
    return np.unique(np.concatenate(edges))


def _pieces(distribution: Any) -> Floats:
    """Rows of left edge, width, and the Chebyshev series of the probability from that edge. Rising."""
    edges, kept = _edges(distribution), []
    left, right = edges[:-1], edges[1:]
    for remaining in reversed(range(_ROUNDS)):
        width = (right - left)[:, None]
        density = np.nan_to_num(distribution.pdf(left[:, None] + width * (1 + _NODES) / 2), posinf=0) * width / 2
        series = density @ _FIT
        error = np.abs(series[:, -2:]).max(axis=1)
        error[error <= _TOLERANCE * (density.min(axis=1) + _NEGLIGIBLE)] = 0
        error[width[:, 0] < 1e4 * np.spacing(np.abs(left))] = 0
        split = np.zeros(len(left), bool)
        split[np.argsort(-error)[:_MOST_SPLITS]] = remaining > 0
        split &= error > 0
        kept.append(np.column_stack([left, width, chebyshev.chebint(series, lbnd=-1, axis=1)])[~split])
        centre = (left[split] + right[split]) / 2
        left, right = np.concatenate([left[split], centre]), np.concatenate([centre, right[split]])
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
        self._left, self._width, self._series = pieces[:, 0], pieces[:, 1], pieces[:, 2:]
        self._mass = np.maximum(self._series.sum(axis=1), 0)
        if not abs(self._mass.sum() - 1) < 1e-9:
            raise ArithmeticError
        self._below = np.append(0, np.cumsum(self._mass))  # at each edge
        self._above = np.append(np.cumsum(self._mass[::-1])[::-1], 0)

    def _within(self, piece: NDArray[np.intp], t: Floats) -> Floats:
        return np.clip(chebyshev.chebval(t, self._series[piece].T, tensor=False), 0, self._mass[piece])

    def _sides(self, x: ArrayLike) -> Floats:
        piece = np.searchsorted(self._left[1:], x, side="right")
        t = np.clip(2 * (np.asarray(x) - self._left[piece]) / self._width[piece] - 1, -1, 1)
        part = self._within(piece, t)
        sides = np.array([self._below[piece] + part, self._above[piece + 1] + (self._mass[piece] - part)])
        return np.where(sides < _NEGLIGIBLE, 0, sides)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._sides(x)[0]

    def sf(self, x: ArrayLike) -> Floats:
        return self._sides(x)[1]

    def _solve(self, piece: NDArray[np.intp], part: Floats) -> Floats:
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
