"""Sobol indices from a stored design alone: values by SALib, and error bars from the scrambles."""

from collections.abc import Iterable

import numpy as np

from mcl.arrays import Floats
from mcl.engine.estimators import indices, salib
from mcl.engine.estimators.indices import Indices
from mcl.kernels.instructions import SCRAMBLES


def _sheet(y: Floats, factors: int, second_order: bool) -> Floats:
    """The sums that `indices.estimate` takes, (column, 3), from centred rows (sample, row)."""
    ends, a, b, mixed, mirrored = y[:, [0, -1]], y[:, 0], y[:, -1], y[:, 1 : factors + 1], y[:, factors + 1 : -1]
    moved = mixed - a[:, None]
    columns = [
        np.column_stack([ends.sum(axis=0), (ends**2).sum(axis=0), np.zeros(2)]),
        np.column_stack([moved.sum(axis=0), (moved**2).sum(axis=0), np.einsum("n,nj->j", b, moved)]),
        np.array([[0, 0, (a * b).sum()]]),
    ]
    if second_order:
        pairs = np.einsum("nj,nk->jk", mirrored, mixed)[np.triu_indices(factors, 1)]
        columns += [np.outer(mirrored.sum(axis=0), [1, 0, 0]), np.outer(pairs, [0, 0, 1])]
    return np.concatenate(columns)


def analyse(chunks: Iterable[Floats], centre: float, factors: int, second_order: bool) -> Indices | None:
    """Each chunk is (sample, row), starts at a multiple of SCRAMBLES, and has NaN for dropped samples.

    None if the output is so rarely different that SALib cannot rank some chunk.
    """
    question = salib.Question(factors, second_order, np.array([centre]), np.array([True]))
    answer = salib.no_answer(question)
    sheets, counts = np.zeros((*answer.sheet.shape, SCRAMBLES)), np.zeros(SCRAMBLES)
    for chunk in chunks:
        answer.absorb(salib.analyse(question, [chunk]))
        for k in range(SCRAMBLES):
            rows = chunk[k::SCRAMBLES]
            rows = rows[~np.isnan(rows[:, 0])] - centre
            sheets[0, ..., k] += _sheet(rows, factors, second_order)
            counts[k] += len(rows)
    if not answer.usable[0] or not answer.valid:
        return None
    theirs = indices.estimate(answer.sheet[..., None], np.array([float(answer.valid)]), factors, second_order)
    return Indices(theirs.value, indices.estimate(sheets, counts, factors, second_order).conf, theirs.sd)
