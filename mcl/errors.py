"""The errors that users see. Each says where, what is wrong and what would be right."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from . import limits, spelling

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_LISTED_NAMES = 14


def printable(text: str) -> str:
    """Replace the control characters, which a terminal would obey."""
    return _CONTROL.sub("?", text)


class MclError(Exception):
    """Something that the user can put right: a bad study, option, results folder or cluster.

    Every error that mcl raises on purpose is one of these. Its message gives the place, the cause and the remedy.

    Examples
    --------
    >>> try:
    ...     mcl.run("battery", samples=0)
    ... except mcl.MclError as error:
    ...     print(error)
    samples: 0 is not a whole number from 1 to ...
    """


@dataclass(frozen=True)
class Place:
    """Where something was written: a file or option, its line (0 for none), and the keys leading to it."""

    source: str
    line: int = 0
    keys: tuple[str, ...] = ()

    def __str__(self) -> str:
        start = f"{self.source}:{self.line}" if self.line else self.source
        return f"{start}: {'.'.join(self.keys)}" if self.keys else start


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.message}")


class StudyError(MclError):
    """A study cannot be used. The message lists every problem found, in file order.

    Examples
    --------
    >>> try:
    ...     mcl.load({"parameters": {"price": 40}, "outputs": {"cost": "2 * prise"}})
    ... except mcl.StudyError as error:
    ...     print("Did you mean `price`?" in str(error))
    True
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self._problems = sorted(dict.fromkeys(problems), key=lambda p: (p.place.source, p.place.line))
        super().__init__(self._problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))


class InvalidDrawsError(StudyError):
    """Some samples have no valid result, such as the logarithm of a negative draw.

    Examples
    --------
    >>> study = {"parameters": {"x": {"dist": "uniform", "min": -1, "max": 9}}, "outputs": {"y": "log(x)"}}
    >>> try:
    ...     mcl.run(study, samples=128, report=False)
    ... except mcl.InvalidDrawsError:
    ...     results = mcl.run(study, samples=128, report=False, on_invalid="drop")
    >>> "y" in results.bands
    True
    """


class _TooManyProblems(StudyError):
    def __str__(self) -> str:
        return f"{super().__str__()}\nStopped after {limits.PROBLEMS} problems. Correct these to see any others."


def refusal(place: Place, message: str) -> StudyError:
    return StudyError([Problem(place, message)])


class Problems:
    """Gathers problems, so that one pass reports them all. `with problems:` records a StudyError."""

    def __init__(self) -> None:
        self.found: dict[Problem, None] = {}
        self.notices: list[str] = []  # what the user should know, but need not correct

    def add(self, place: Place, message: str) -> None:
        self.found[Problem(place, message)] = None
        if len(self.found) >= limits.PROBLEMS:
            raise _TooManyProblems(self.found)

    def warn(self, place: Place, message: str) -> None:
        self.notices.append(str(Problem(place, message)))

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, StudyError) or isinstance(error, _TooManyProblems):
            return False
        for problem in error._problems:
            self.add(problem.place, problem.message)
        return True

    def raise_any(self) -> None:
        if self.found:
            raise StudyError(self.found)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the name which `word` is a slip for, or else lists known names."""
    names = list(known)
    if match := nearest(word, names):
        return f"Did you mean `{match}`?"
    if not names:
        return "None are defined."
    if len(names) <= _LISTED_NAMES:
        return f"Known: {', '.join(names)}."
    listed = dict.fromkeys([*spelling.most_alike(word, names, _LISTED_NAMES), *names[:_LISTED_NAMES]])
    return f"Known: {', '.join(list(listed)[:_LISTED_NAMES])}, …"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """Return the known name that `word` is a typing slip for. A different word that looks alike does not count."""
    candidates = spelling.most_alike(word, known, _LISTED_NAMES)
    return next((name for name in candidates if spelling.is_slip(word, name)), None)
