"""Quantile functions without a closed form, tabulated once from scipy as polynomial pieces."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from ..kernels.instructions import TABLE_CELLS, TABLE_DEGREE
from ..study.laws import Discrete, Floats, Law

_TOLERANCE = 2e-11
_MOST_SPLITS = 2_000  # in one round; more means that scipy's own answers are rough
_NODES = chebyshev.chebpts1(TABLE_DEGREE + 1)
_CHECKS = np.array([-1 + 2.0**-30, -0.81, -0.31, 0, 0.59, 1 - 2.0**-30])
_FIT = np.linalg.inv(polynomial.polyvander(_NODES, TABLE_DEGREE)).T
_AT_CHECKS = polynomial.polyvander(_CHECKS, TABLE_DEGREE).T


class TooRough(Exception):
    """scipy cannot give this distribution's quantiles accurately enough."""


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


def _first_edges(law: Law) -> Floats:
    """Halving towards each end, where quantile functions are steep, and cut at each known corner."""
    tails = 2.0 ** -np.arange(1, 54)
    corners = np.array([x for x in law.corners() if np.isfinite(x)])
    kinks = law.probability(np.concatenate([corners, np.nextafter(corners, -np.inf)]), above=False)
    return np.unique(np.clip(np.concatenate([tails, 1 - tails, kinks]), tails[-1], 1 - tails[-1]))


def _quantiles(law: Law, left: Floats, right: Floats) -> Floats:
    """At the nodes and checks of each piece. The upper tail is measured from 1, to keep its digits."""
    t, width = np.concatenate([_NODES, _CHECKS]), (right - left)[:, None]
    below, above = left[:, None] + width * (1 + t) / 2, (1 - right)[:, None] + width * (1 - t) / 2
    return law.quantile(below.ravel(), above.ravel()).reshape(below.shape)


def _fit(law: Law) -> Floats:
    edges = _first_edges(law)
    left, right, kept, rough = edges[:-1], edges[1:], [], 0.0
    floor = 1e-4 * abs(law.at(0.75) - law.at(0.25)) + 1e-300  # where values cross 0, relative error means nothing
    while len(left):
        x, width = _quantiles(law, left, right), right - left
        middle = x[:, [TABLE_DEGREE // 2]]
        coefficients = (x[:, : len(_NODES)] - middle) @ _FIT
        error = np.abs(coefficients @ _AT_CHECKS + middle - x[:, len(_NODES) :]).max(axis=1)
        coefficients[:, :1] += middle
        size = np.abs(x).min(axis=1)
        in_tail = np.minimum(right, 1 - left) < 1e-3
        good = error <= _TOLERANCE * (size + floor * np.where(in_tail, 1e-8, 1))
        finite = np.isfinite(x).all(axis=1)
        # A piece narrower than this holds a jump, or is as fine as probabilities can be written.
        split = ~good & finite & (width > np.maximum(2.0**-44 * np.minimum(right, 1 - left), 4 * np.spacing(right)))
        if split.sum() > _MOST_SPLITS // 4:  # far out, scipy's rounding is what does not fit
            split &= np.minimum(right, 1 - left) > 1e-5
        if split.sum() > _MOST_SPLITS:
            split[:] = False
        poor = ~split & ~(error <= 50 * _TOLERANCE * (size + floor))
        rough += width[~finite | poor & ~(error <= 1e-6 * (size + floor))].sum()
        wild = poor & ~(error <= 1e-3 * np.ptp(x, axis=1))  # a polynomial would swing outside the values
        coefficients[wild] = np.pad(middle[wild], ((0, 0), (0, TABLE_DEGREE)))
        kept.append(np.column_stack([left, 2 / width, coefficients])[~split & finite])
        centre = (left[split] + right[split]) / 2
        left, right = np.concatenate([left[split], centre]), np.concatenate([centre, right[split]])
    if rough > 1e-8:
        raise TooRough
    return _closed(np.concatenate(kept))


def _closed(pieces: Floats) -> Floats:
    """Sorted, and with any stretch that scipy could not give held at the last value that it could."""
    pieces = pieces[np.argsort(pieces[:, 0])]
    rights = pieces[:, 0] + 2 / pieces[:, 1]
    before_gap = np.append(pieces[1:, 0], 1 - 2.0**-53) - rights > 1e-3 / pieces[:, 1]
    held = np.zeros((before_gap.sum() + 1, pieces.shape[1]))
    held[0, 2] = polynomial.polyval(-1, pieces[0, 2:])
    held[1:, 0], held[1:, 2] = rights[before_gap], pieces[before_gap, 2:].sum(axis=1)
    pieces = np.concatenate([held, pieces])
    return pieces[np.argsort(pieces[:, 0], kind="stable")]


@lru_cache(maxsize=4096)
def tabulate(law: Law) -> Floats:
    if isinstance(law, Discrete):
        pieces = np.zeros((len(law.values), TABLE_DEGREE + 3))
        pieces[:, 0], pieces[:, 2] = law.steps[:-1], law.values
        return pieces
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore"),
    ):  # every piece is checked instead
        try:
            return _fit(law)
        except (ArithmeticError, ValueError, RuntimeError) as error:
            raise TooRough from error
