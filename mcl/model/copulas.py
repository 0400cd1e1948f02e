"""Gaussian copulas: from rank correlations to the weights that mix independent normal scores."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcl.arrays import Floats
from mcl.errors import Place, refusal
from mcl.study.distributions.families import Continuous, Discrete, Distribution

Ranks = Mapping[tuple[str, str], float]  # the Spearman correlation of each pair of names

_ROUNDING = 1e-10
_LISTED_PAIRS = 100
_NOTABLE_TIE = 0.002  # the probability of one value. Smaller ties change a rank correlation by under 0.0001
_SCORES = np.linspace(-6, 6, 241)  # the edges of the cells over which ranks are integrated


@dataclass(frozen=True)
class Copula:
    """The inputs' normal scores are `mixing` times independent normals, one for each name."""

    names: list[str]
    mixing: Floats


def _pearson(spearman: Floats) -> Floats:
    """Return the correlation of the normal scores that gives this rank correlation."""
    return 2 * np.sin(np.pi * spearman / 6)


def _rank_matrix(names: list[str], ranks: Ranks) -> Floats:
    index = {name: k for k, name in enumerate(names)}
    matrix = np.eye(len(names))
    for (a, b), rank in ranks.items():
        if a in index and b in index:
            matrix[index[a], index[b]] = matrix[index[b], index[a]] = rank
    return matrix


def _score_matrix(names: list[str], ranks: Ranks) -> Floats:
    matrix = _pearson(_rank_matrix(names, ranks))
    np.fill_diagonal(matrix, 1)
    return matrix


def _is_correlation_matrix(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING)


def _nearest_correlation_matrix(matrix: Floats) -> Floats:
    """Alternating projections with Dykstra's correction (Higham 2002), kept a little inside the boundary."""
    correction = np.zeros_like(matrix)
    for _ in range(200 if len(matrix) < 200 else 10):
        values, vectors = np.linalg.eigh(matrix - correction)
        definite = (vectors * np.maximum(values, 2e-3)) @ vectors.T
        correction = definite - (matrix - correction)
        matrix = definite.copy()
        np.fill_diagonal(matrix, 1)
    return definite / np.sqrt(np.outer(definite.diagonal(), definite.diagonal()))


def check(names: list[str], ranks: Ranks, place: Place) -> None:
    """Refuse rank correlations that cannot be drawn, and offer the nearest that can."""
    matrix = _score_matrix(names, ranks)
    if _is_correlation_matrix(matrix):
        return
    if _is_correlation_matrix(_rank_matrix(names, ranks)):
        fault = "these rank correlations are consistent, but the Gaussian copula that draws them cannot give them all"
    else:
        fault = "no correlation matrix has these values"
    nearest = 6 / np.pi * np.arcsin(_nearest_correlation_matrix(matrix) / 2)
    pairs = zip(*np.nonzero(np.triu(np.abs(nearest) >= 5e-4, 1)), strict=True)
    lines = [f"- {{between: [{names[i]}, {names[j]}], rank: {nearest[i, j]:.3f}}}" for i, j in pairs]
    if len(lines) > _LISTED_PAIRS:
        lines[_LISTED_PAIRS:] = ["…"]
    heading = f"{fault} (a pair left out counts as 0). The nearest that can be drawn:"
    raise refusal(place, "\n    ".join([heading, *lines]))


def mixing(names: list[str], ranks: Ranks) -> Floats:
    """Return the Cholesky factor of the scores' correlations. Unlike NumPy's, it allows a perfect correlation."""
    matrix = _score_matrix(names, ranks)
    factor = np.zeros_like(matrix)
    for k in range(len(names)):
        column = matrix[k:, k] - (factor[k:, :k] * factor[k, :k]).sum(axis=1)
        if column[0] > _ROUNDING:
            factor[k:, k] = column / np.sqrt(column[0])
    return factor


def ties(distribution: Distribution) -> tuple[tuple[float, float], ...]:
    """Return each range of the cumulative probability that falls on one value."""
    if isinstance(distribution, Continuous):
        return ()
    if isinstance(distribution, Discrete):
        starts = distribution.steps[:-1]
        ends = distribution.steps[1:]
    else:
        values = np.unique([x for part in distribution.parts if isinstance(part, Discrete) for x in part.values])
        starts = distribution.probability(np.nextafter(values, -np.inf), above=False)
        ends = distribution.probability(values, above=False)
    notable = ends - starts > _NOTABLE_TIE
    return tuple(zip(starts[notable].tolist(), ends[notable].tolist(), strict=True))


@lru_cache(maxsize=1024)
def rank_reached(rank: float, *both_ties: tuple[tuple[float, float], ...]) -> float:
    """Return the Spearman correlation of two inputs' draws, where tied draws share their middle rank.

    It is the correlation of the two ranks as step functions of the normal scores, summed over narrow cells.
    """
    from scipy.special import ndtr, ndtri

    ends = [p for tied in both_ties for tie in tied for p in tie]
    edges = np.unique(np.clip([0, *ndtr(_SCORES), *ends, 1], 0, 1))
    edges = edges[np.append(np.diff(edges) > 1e-12, True)]
    weights = np.diff(edges)
    middles = edges[:-1] + weights / 2

    def centred_ranks(tied: tuple[tuple[float, float], ...]) -> Floats:
        ranks = middles.copy()
        for start, end in tied:
            ranks[(start < middles) & (middles < end)] = (start + end) / 2
        return ranks - weights @ ranks

    first, second = map(centred_ranks, both_ties)
    correlation = float(_pearson(np.array(rank)))
    residual_sd = math.sqrt(max(1 - correlation**2, 1e-18))
    second_below_edge = ndtr((ndtri(edges) - correlation * ndtri(middles)[:, None]) / residual_sd)
    second_given_first = np.diff(second_below_edge, axis=1) @ second
    return float(weights @ (first * second_given_first) / math.sqrt((weights @ first**2) * (weights @ second**2)))
