"""The rows of a Shapley design, in which correlated inputs are drawn given those that are already known.

A base sample is two draws, A and B, and an order of the d players. Its 2d rows form a loop. Row 0 is B. In each of
the next rows, one more player takes its values from A, so that row d is A. The rows after that lead back to B, as
the reverse order would have come from it: row 2d - k has the last k players from A.
"""

import numpy as np
from numpy.typing import NDArray

from .jit import inline, kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_DETERMINED = 1e-10  # a normal score with less variance than this follows from the others


@kernel("void(f8[:, ::1], f8[:, ::1], i8[:, ::1], i8[::1], f8[:, ::1])")
def independent_rows(a: Floats, b: Floats, positions: Integers, player_of: Integers, out: Floats) -> None:
    """Fill `out` (name, sample × row) from `a` and `b` (name, sample), as if no name were correlated.

    `positions` (sample, player) is each player's place in the order. A name of no player has -1, and keeps B.
    """
    samples, players = positions.shape
    for name in range(len(player_of)):
        for sample in range(samples):
            loop = out[name, sample * 2 * players : (sample + 1) * 2 * players]
            loop[:] = b[name, sample]
            if player_of[name] >= 0:
                position = positions[sample, player_of[name]]
                loop[position + 1 : position + 1 + players] = a[name, sample]


@inline
def _condition(scores: Floats, covariance: Floats, known: int, value: float) -> None:
    """Turn a normal draw into one given the value of one score, and `covariance` into what is then left of it."""
    variance = covariance[known, known]
    if variance > _DETERMINED:
        surprise = value - scores[known]
        for i in range(len(scores)):
            if i != known:
                slope = covariance[i, known] / variance
                scores[i] += slope * surprise
                for j in range(len(scores)):
                    covariance[i, j] -= slope * covariance[known, j]
        covariance[known] = 0
    scores[known] = value


@kernel(
    "void(f8[:, ::1], f8[:, ::1], i8[:, ::1], i8[::1], i8[::1], f8[:, ::1], f8[:, ::1], f8[::1], f8[:, ::1], i8[::1])"
)
def correlated_rows(
    a: Floats,
    b: Floats,
    positions: Integers,
    player_of: Integers,
    names: Integers,
    correlations: Floats,
    out: Floats,
    scores: Floats,
    covariance: Floats,
    steps: Integers,
) -> None:
    """Overwrite the rows of one copula's `names`, for which `a` and `b` hold normal scores.

    The last three are scratch, with a row for each name: its score, its covariances, and the step at which it is known.
    """
    samples, players = positions.shape
    for sample in range(samples):
        start = sample * 2 * players
        for backwards in (False, True):
            for i, name in enumerate(names):
                scores[i] = b[name, sample]
                for j in range(len(names)):
                    covariance[i, j] = correlations[i, j]
                steps[i] = 0
                if player_of[name] >= 0:
                    position = positions[sample, player_of[name]]
                    steps[i] = players - position if backwards else position + 1
            for step in range(1, players):
                for i, name in enumerate(names):
                    if steps[i] == step:
                        _condition(scores, covariance, i, a[name, sample])
                column = start + (2 * players - step if backwards else step)
                for i, name in enumerate(names):
                    out[name, column] = scores[i]
