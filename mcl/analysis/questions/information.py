"""The value of knowing some inputs before choosing, by regression (Strong, Oakley and Brennan 2014).

Each option's loss is regressed on those inputs in half of the scrambles. In the other half, the option with the lowest
predicted loss is chosen, and is scored by the loss that it really has. Then the halves swap. A rule that has learnt
only noise gains nothing there, so the estimate errs on the low side.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats

_MOST_KNOTS = 32
_MOST_FEATURES = 200
_SAMPLES_PER_FEATURE = 30


def _knots(values: Floats, count: int) -> Floats:
    """Quantiles that lie closer together in the tails, or every value of a discrete input."""
    ordered = np.sort(values)
    distinct = ordered[np.append(True, np.diff(ordered) > 0)]
    if len(distinct) <= count:
        return distinct
    levels = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return np.unique(ordered[np.rint(levels * (len(ordered) - 1)).astype(int)])


def _solved(gram: Floats, moments: Floats) -> Floats:
    """(option, feature): the coefficients of least squares."""
    return np.asarray(np.linalg.lstsq(gram, moments, rcond=1e-11)[0].T)


class _LinearSpline:
    """Each feature is 1 at its own knot, and falls to 0 at the knots beside it. So a sample has only two."""

    def __init__(self, values: Floats, knots: int) -> None:
        points = _knots(values, knots)
        position = np.interp(values, points, np.arange(len(points)))
        self._size = max(2, len(points))
        self._left = np.minimum(position.astype(int), self._size - 2)
        self._right_share = position - self._left

    def features(self) -> Floats:
        """(feature, sample)"""
        features = np.zeros((self._size, len(self._left)))
        samples = np.arange(len(self._left))
        features[self._left + 1, samples] = self._right_share
        features[self._left, samples] = 1 - self._right_share
        return features

    def predicted(self, losses: Floats, training: slice) -> Floats:
        """What `_predicted` gives for these features alone, without spending time on their zeros."""
        left, right_share = self._left[training], self._right_share[training]
        left_share = 1 - right_share

        def by_knot(on_the_left: Floats, on_the_right: Floats) -> Floats:
            sums = np.bincount(left, on_the_left, self._size) + np.bincount(left + 1, on_the_right, self._size)
            return np.asarray(sums, float)

        neighbours = np.diag(np.bincount(left, left_share * right_share, self._size - 1), 1)
        gram = np.diag(by_knot(left_share**2, right_share**2)) + neighbours + neighbours.T
        moments = np.column_stack([by_knot(left_share * x, right_share * x) for x in losses[:, training]])
        at_knots = _solved(gram, moments)
        slopes = np.diff(at_knots)
        return at_knots.take(self._left, axis=1) + self._right_share * slopes.take(self._left, axis=1)


def _additive(columns: Sequence[Floats], budget: int) -> list[Floats]:
    knots = min(_MOST_KNOTS, budget // len(columns))
    if knots > 2:
        return [_LinearSpline(values, knots).features() for values in columns]
    return [np.ones((1, len(columns[0]))), _standardised(columns)]


def _standardised(columns: Sequence[Floats]) -> Floats:
    centred = np.array(columns) - np.mean(columns, axis=1, keepdims=True)
    return centred / np.maximum(centred.std(axis=1, keepdims=True), np.finfo(float).tiny)


def _features(inputs: Sequence[Floats], budget: int) -> Floats:
    """A spline for each input. As far as the budget goes, their interactions too: all of them, or those of pairs."""
    knots = int(budget ** (1 / len(inputs)))
    if knots >= 5:
        grid = np.ones((1, len(inputs[0])))
        for values in inputs:
            grid = (grid[:, None] * _LinearSpline(values, knots).features()).reshape(-1, len(values))
        return grid
    products = []
    if len(inputs) * (len(inputs) - 1) <= budget:
        products = [a * b for a, b in itertools.combinations(_standardised(inputs), 2)]
    return np.vstack([*_additive(inputs, budget - len(products)), *products])


def _predicted(features: Floats, losses: Floats, training: slice) -> Floats:
    """(option, sample), for all samples, by least squares on some."""
    known = features[:, training]
    return _solved(known @ known.T, known @ losses[:, training].T) @ features


def _regression(inputs: Sequence[Floats], budget: int) -> Callable[[Floats, slice], Floats]:
    if len(inputs) == 1:
        return _LinearSpline(inputs[0], min(_MOST_KNOTS, budget)).predicted
    return partial(_predicted, _features(inputs, budget))


def informed_choices(inputs: Sequence[Floats], losses: Floats, half: int) -> NDArray[np.int64]:
    """Return the option that one would choose in each sample, knowing only `inputs`.

    `losses` is (option, sample). The samples before `half` are independent of those after it.
    """
    budget = max(4, min(_MOST_FEATURES, half // _SAMPLES_PER_FEATURE))
    regression = _regression(inputs, budget)
    differences = losses - losses[0]  # what the options have in common is only noise
    choices = np.empty(losses.shape[1], np.int64)
    for training, scored in itertools.permutations([slice(half), slice(half, None)]):
        predicted = regression(differences, training)
        if len(inputs) > 3:  # the features are coarse, so bend the prediction, as for a sum of shocks in an exponent
            indices = [*predicted[1:], *regression(losses, training)]
            predicted = _predicted(np.vstack(_additive(indices, budget // 3)), differences, training)
        choices[scored] = predicted[:, scored].argmin(axis=0)
    return choices
