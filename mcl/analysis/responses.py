"""How an output moves with one input while all the others vary, from stored samples."""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats

_SLICES, _FEWEST = 12, 64


@dataclass(frozen=True)
class Response:
    inputs: Floats  # (slice,): the input's median in each
    quantiles: Floats  # (5, slice): the output's P5, P25, P50, P75 and P95
    discrete: bool


def _slices(x: Floats) -> tuple[list[np.ndarray], bool]:
    """The samples of each value of a discrete input, or else slices of equal probability. Ties stay together."""
    order = np.argsort(x)
    starts = np.flatnonzero(np.diff(x[order])) + 1
    if len(starts) < _SLICES:
        return np.split(order, starts), True
    count = int(np.clip(len(x) // _FEWEST, 2, _SLICES))
    nearest = np.searchsorted(starts, np.arange(1, count) * len(x) // count).clip(max=len(starts) - 1)
    return np.split(order, np.unique(starts[nearest])), False


def response(x: Floats, y: Floats) -> Response:
    slices, discrete = _slices(x)
    quantiles = [np.quantile(y[rows], [0.05, 0.25, 0.5, 0.75, 0.95]) for rows in slices]
    return Response(np.array([x[rows[len(rows) // 2]] for rows in slices]), np.array(quantiles).T, discrete)


def probability(x: Floats, happened: np.ndarray) -> tuple[list[float], list[float]]:
    """The input's median in each slice, and how often something happened there."""
    slices = _slices(x)[0]
    return [x[rows[len(rows) // 2]] for rows in slices], [happened[rows].mean() for rows in slices]


def strength(x: Floats, y: Floats) -> float:
    """The correlation ratio Var(E[r | x]) / Var(r) of the output's ranks r, which heavy tails cannot upset."""
    ranks = np.unique(y, return_inverse=True)[1].astype(float)
    ranks -= ranks.mean()
    return sum(ranks[rows].sum() ** 2 / len(rows) for rows in _slices(x)[0]) / max(ranks @ ranks, 1)
