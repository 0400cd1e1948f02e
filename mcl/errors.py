"""The errors that users see. Each says where, what is wrong and what would be right."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


class MclError(Exception):
    """Something that the user can put right: a bad study, option, results folder or cluster."""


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
        return f"{self.place}: {self.message}"


class StudyError(MclError):
    """A study cannot be used. The message lists every problem found, in file order."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self._problems = sorted(dict.fromkeys(problems), key=lambda p: (p.place.source, p.place.line))
        super().__init__(self._problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))


class InvalidDrawsError(StudyError):
    """Some samples have no valid result, such as the logarithm of a negative draw."""


def refusal(place: Place, message: str) -> StudyError:
    return StudyError([Problem(place, message)])


class Problems:
    """Gathers problems, so that one pass reports them all. `with problems:` records a StudyError."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, place: Place, message: str) -> None:
        self.found.append(Problem(place, message))

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, StudyError):
            self.found += error._problems
        return isinstance(error, StudyError)

    def raise_any(self) -> None:
        if self.found:
            raise StudyError(self.found)


def nearest(word: str, known: Iterable[str]) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word.lower()[:100], by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists some."""
    names = list(known)
    if match := nearest(word, names):
        return f"Did you mean `{match}`?"
    if not names:
        return "None are defined."
    return f"Known: {', '.join(names[:14])}{', …' if len(names) > 14 else '.'}"
