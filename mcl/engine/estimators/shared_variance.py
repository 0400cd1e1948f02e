"""Lets SALib work out the variance of A and B once for all the factors.

Its estimators take one factor at a time. Each call joins A to B and finds their range and variance anew, which is four
fifths of its work. Here A is an array that remembers NumPy's answers to those three questions. SALib's code runs
unchanged and gives the same bits. If it asks anything else, NumPy simply answers.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcl.arrays import Floats

_REMEMBERED = (np.concatenate, np.ptp, np.var)
_Answers = dict[object, tuple[object, object]]  # by question: the answer, and the arguments, so that no id is reused


def _identity(argument: object) -> object:
    """Arrays are told apart by which object they are, and all else by its text."""
    if isinstance(argument, tuple | list):
        return tuple(map(_identity, argument))
    return id(argument) if isinstance(argument, np.ndarray) else repr(argument)


class _Remembering(np.ndarray):
    answers: _Answers | None = None  # a slice or a copy has none

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if self.answers is None or function not in _REMEMBERED or "out" in keywords:
            return super().__array_function__(function, types, arguments, keywords)
        question = (function, _identity(arguments), _identity(list(keywords.items())))
        if question not in self.answers:
            answer = super().__array_function__(function, types, arguments, keywords)
            kept = _view(answer, self.answers) if np.ndim(answer) else np.asarray(answer)[()]
            self.answers[question] = (kept, (arguments, keywords))
        return self.answers[question][0]


def _view(array: Floats, answers: _Answers) -> Floats:
    view = array.view(_Remembering)
    view.answers = answers
    view.flags.writeable = False
    return view


@contextlib.contextmanager
def remembering(a: Floats) -> Iterator[Floats]:
    """A view of A to give to SALib's estimators. Neither A nor B may change meanwhile."""
    answers: _Answers = {}
    try:
        yield _view(a, answers)
    finally:
        answers.clear()  # or their cycle would hold the whole chunk in memory
