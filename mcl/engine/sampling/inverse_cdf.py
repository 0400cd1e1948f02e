"""Quantile functions without a closed form, tabulated once from scipy as polynomial pieces."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.kernels.instructions import TABLE_CELLS, TABLE_DEGREE
from mcl.study.distributions.families import TOO_SLOW, Continuous, Discrete, Distribution, Mixture

_TOLERANCE = 2e-11
_MOST_SPLITS = 2_000  # in one round; more means that scipy's own answers are rough
_NODES = chebyshev.chebpts1(TABLE_DEGREE + 1)
_CHECKS = np.array([-1 + 2.0**-30, -0.81, -0.31, 0, 0.59, 1 - 2.0**-30])
_STEP = 2.0**-53  # every Sobol' point, and every edge of a piece, is a multiple of this
_FEWEST_STEPS = 32  # that keep a piece's nodes apart


class TooRough(Exception):
    """scipy cannot give this distribution's quantiles accurately enough, or in reasonable time."""


@dataclass(frozen=True)
class Tables:
    guides: NDArray[np.uint32]  # (table, cell)
    pieces: Floats  # (piece, 2 + coefficients), as `kernels.inverse_cdf.table_quantile` reads them

    @classmethod
    def of(cls, tables: Sequence[Floats]) -> "Tables":
        cells = np.arange(TABLE_CELLS + 1) / TABLE_CELLS
        starts = np.cumsum([0, *map(len, tables)])
        guides = [start + np.searchsorted(x[1:, 0], cells, "right") for start, x in zip(starts, tables, strict=False)]
        return cls(
            np.array(guides, np.uint32).reshape(-1, TABLE_CELLS + 1),
            np.concatenate([np.empty((0, TABLE_DEGREE + 3)), *tables]),
        )


def _first_edges(distribution: Distribution) -> Floats:
    """Halving towards each end, where quantile functions are steep, and cut at each known corner."""
    tails = 2.0 ** -np.arange(1, 54)
    corners = np.array([x for x in distribution.corners() if np.isfinite(x)])
    kinks = distribution.probability(np.concatenate([corners, np.nextafter(corners, -np.inf)]), above=False)
    edges = np.concatenate([tails, 1 - tails, [1], np.ceil(kinks[np.isfinite(kinks)] / _STEP) * _STEP])
    return np.unique(np.clip(edges, _STEP, 1))


def _single_steps(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """A piece with too few probabilities to fit becomes one piece for each of them."""
    narrow = right - left < _FEWEST_STEPS * _STEP
    starts = left[narrow, None] + _STEP * np.arange(_FEWEST_STEPS)
    starts = starts[starts < right[narrow, None]]
    return np.append(left[~narrow], starts), np.append(right[~narrow], starts + _STEP)


def _interpolate(distribution: Distribution, left: Floats, right: Floats) -> tuple[Floats, Floats, Floats]:
    """For each piece: the quantiles at its nodes and checks, its polynomial, and its worst error at the checks.

    They are taken at whole steps, where both u and 1 - u are exact, since scipy often works from either.
    """
    steps = (right - left)[:, None] / _STEP
    offsets = np.minimum(np.round(steps * (1 + np.append(_NODES, _CHECKS)) / 2), steps - 1)
    u = (left[:, None] + offsets * _STEP).ravel()
    distinct, positions = np.unique(u, return_inverse=True)
    x = distribution.quantile(distinct, 1 - distinct)[positions].reshape(offsets.shape)
    powers = polynomial.polyvander(2 * offsets / steps - 1, TABLE_DEGREE)
    middle = x[:, [TABLE_DEGREE // 2]]
    wide = steps[:, 0] > 1
    nodes = slice(len(_NODES))
    coefficients = np.zeros((len(x), TABLE_DEGREE + 1, 1))
    coefficients[wide] = np.linalg.solve(powers[wide, nodes], (x - middle)[wide, nodes, None])
    coefficients[:, 0] += middle
    return x, coefficients[..., 0], np.abs((powers @ coefficients)[..., 0] - x).max(axis=1)


def _fit(distribution: Distribution) -> Floats:
    edges = _first_edges(distribution)
    left = edges[:-1]
    right = edges[1:]
    kept = []
    rough = 0.0
    floor = (
        1e-4 * abs(distribution.at(0.75) - distribution.at(0.25)) + 1e-300
    )  # where values cross 0, relative error means nothing
    while len(left):
        left, right = _single_steps(left, right)
        x, coefficients, error = _interpolate(distribution, left, right)
        size = np.abs(x).min(axis=1)
        width = right - left
        tail = np.minimum(right, 1 - left)
        good = error <= _TOLERANCE * (size + floor * np.where(tail < 1e-3, 1e-8, 1))
        finite = np.isfinite(x).all(axis=1)
        split = ~good & finite & (width > 2.0**-44 * tail)  # a piece narrower than this holds a jump
        if split.sum() > _MOST_SPLITS // 4:  # far out, scipy's rounding is what does not fit
            split &= tail > 1e-5
        if split.sum() > _MOST_SPLITS:
            split[:] = False
        poor = ~split & ~(error <= 50 * _TOLERANCE * (size + floor))
        rough += width[~finite | poor & ~(error <= 1e-6 * (size + floor))].sum()
        wild = poor & ~(error <= 1e-3 * np.ptp(x, axis=1))  # a polynomial would swing outside the values
        coefficients[wild] = np.pad(x[wild, TABLE_DEGREE // 2, None], ((0, 0), (0, TABLE_DEGREE)))
        kept.append(np.column_stack([left, 2 / width, coefficients])[~split & finite])
        centre = left[split] + np.floor(width[split] / _STEP / 2) * _STEP
        left, right = np.concatenate([left[split], centre]), np.concatenate([centre, right[split]])
    if rough > 1e-8:
        raise TooRough
    return _closed(np.concatenate(kept))


def _closed(pieces: Floats) -> Floats:
    """Sorted, and with any stretch that scipy could not give held at the last value that it could."""
    pieces = pieces[np.argsort(pieces[:, 0])]
    rights = pieces[:, 0] + 2 / pieces[:, 1]
    before_gap = np.append(pieces[1:, 0], 1) - rights > 1e-3 / pieces[:, 1]
    held = np.zeros((before_gap.sum() + 1, pieces.shape[1]))
    held[0, 2] = polynomial.polyval(-1, pieces[0, 2:])
    held[1:, 0] = rights[before_gap]
    held[1:, 2] = pieces[before_gap, 2:].sum(axis=1)
    pieces = np.concatenate([held, pieces])
    return pieces[np.argsort(pieces[:, 0], kind="stable")]


@lru_cache(maxsize=4096)
def tabulate(distribution: Distribution) -> Floats:
    if isinstance(distribution, Discrete):
        pieces = np.zeros((len(distribution.values), TABLE_DEGREE + 3))
        pieces[:, 0], pieces[:, 2] = distribution.steps[:-1], distribution.values
        return pieces
    parts = distribution.parts if isinstance(distribution, Mixture) else (distribution,)
    if any(isinstance(part, Continuous) and part.family in TOO_SLOW for part in parts):
        raise TooRough
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # every piece is checked instead
        try:
            return _fit(distribution)
        except (ArithmeticError, ValueError, RuntimeError) as error:
            raise TooRough from error
