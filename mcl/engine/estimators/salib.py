"""`SALib.analyze.sobol` on the stored design, a chunk at a time so that memory stays flat.

Each chunk's indices are weighted by its variance and moved to a common centre. Their sum is then what a
single call on the whole design gives, to rounding.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats


@dataclass(frozen=True)
class Question:
    factors: int
    second_order: bool
    centres: Floats  # (ranked series,)
    wanted: NDArray[np.bool_]  # (ranked series,): those that vary


@dataclass
class Answer:
    """For the first `samples` of the design, of which `valid` were not dropped."""

    sheet: Floats  # (ranked series, column, 3), as in `indices`
    asked: NDArray[np.bool_]  # the question's `wanted`
    usable: NDArray[np.bool_]  # (ranked series,): False once SALib could not rank some chunk
    samples: int
    valid: int

    def absorb(self, other: "Answer") -> int:
        self.sheet, self.usable = self.sheet + other.sheet, self.usable & other.usable
        self.samples, self.valid = self.samples + other.samples, self.valid + other.valid
        return self.samples


class _Quiet:
    """Warning filters are global, so threads share one: the first in sets it and the last out clears it."""

    lock, users, stack = threading.Lock(), 0, ExitStack()
    messages: ClassVar = (
        "Degrees of freedom <= 0",
        "invalid value encountered in scalar divide",
        "Constant values",
    )

    @classmethod
    @contextmanager
    def bootstrap(cls) -> Iterator[None]:
        with cls.lock:
            if not cls.users:
                cls.stack.enter_context(warnings.catch_warnings())
                warnings.filterwarnings("ignore", "|".join(cls.messages))
            cls.users += 1
        try:
            yield
        finally:
            with cls.lock:
                cls.users -= 1
                if not cls.users:
                    cls.stack.close()


def _column_sums(y: Floats, question: Question) -> Floats | None:
    """One series' row of the sheet, from its centred design `y` (sample, row)."""
    from SALib.analyze import sobol  # takes a second, so it is imported only where it runs

    factors, n = question.factors, len(y)
    ends, totals = y[:, [0, -1]].T.copy(), np.einsum("ij->j", y)
    weight, centre = n * ends.var(), totals.mean() / n
    if weight <= 1e-12 * np.einsum("ij,ij->", y, y) / y.shape[1]:
        return None  # where A and B hardly vary, as with a rare event, SALib answers 0
    problem = {"num_vars": factors, "names": [f"x{k}" for k in range(factors)]}
    # Its bootstrap is no use on quasi-random rows, so ask for the least it allows, and ignore its complaint.
    with _Quiet.bootstrap():
        found = sobol.analyze(problem, y.ravel(), question.second_order, num_resamples=1, seed=1)
    moved, mirrored = totals[1 : factors + 1] - totals[0], totals[factors + 1 : -1]
    columns = [
        np.column_stack([totals[[0, -1]], (ends**2).sum(axis=1), np.zeros(2)]),
        np.column_stack([moved, 2 * weight * found["ST"], weight * found["S1"] + centre * moved]),
        np.zeros((1, 3)),
    ]
    if question.second_order:
        j, k = np.triu_indices(factors, 1)
        closed = weight * (found["S2"][j, k] + found["S1"][j] + found["S1"][k])
        columns += [
            np.outer(mirrored, [1, 0, 0]),
            np.outer(closed + centre * (mirrored[j] + moved[k] - totals[-1]), [0, 0, 1]),
        ]
    return np.concatenate(columns)


def no_answer(question: Question) -> Answer:
    factors = question.factors
    columns = 3 + factors + question.second_order * factors * (factors + 1) // 2
    return Answer(np.zeros((len(question.centres), columns, 3)), question.wanted, question.wanted.copy(), 0, 0)


def analyse(question: Question, design: list[Floats]) -> Answer:
    """The task. `design` has one array for each output: (sample, row × ranked year)."""
    answer, years = no_answer(question), len(question.centres) // len(design)
    valid = ~np.isnan(design[0][:, 0])
    answer.samples, answer.valid = len(valid), int(valid.sum())
    for series in np.flatnonzero(question.wanted) if answer.valid else []:
        y = design[series // years][:, series % years :: years] - question.centres[series]
        sums = _column_sums(y if answer.valid == len(y) else y[valid], question)
        answer.usable[series] = sums is not None
        answer.sheet[series] = 0 if sums is None else sums
    return answer
