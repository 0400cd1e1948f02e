"""The names of a study. Each is lowered to a series of nodes when it is first needed."""

import itertools
from collections.abc import Callable, Iterable, Iterator

from mcl import limits
from mcl.errors import Place, Problems, suggestion
from mcl.study import reserved, scalars
from mcl.study.distributions import catalogue

from .series import Series

_DEPTH = 30  # names lowered inside one another before the stack is unwound


class _TooDeep(Exception):
    """Lower the innermost name first, from an empty stack, so that a chain of names may be of any length."""


class Names:
    """What each name stands for, where it was written, and which other names it uses."""

    def __init__(self, problems: Problems, broken: Series, count_series: Callable[[int], None], has_axis: bool) -> None:
        self.places: dict[str, Place] = {}  # of the names that users can see
        self.offered: set[str] = set()  # names that are lowered only if something uses them
        self.unread: set[str] = set()  # names whose fault has been reported, so that their uses are not
        self.has_unread_section = False  # if so, any unknown name may be one of its entries
        self._problems = problems
        self._broken = broken
        self._count_series = count_series
        self._has_axis = has_axis
        self._lowerings: dict[str, Callable[[], Series]] = {}
        self._lowered: dict[str, Series] = {}
        self._uses: dict[str, set[str]] = {}
        self._mentions: set[tuple[str, str]] = set()  # those uses that a user wrote out
        self._active: dict[str, None] = {}  # the names being lowered, outermost first
        self._unwound = 0  # how many of those are no longer on Python's stack

    def define(self, name: str, place: Place | None, lower: Callable[[], Series]) -> None:
        """Define a name. Without a place, it is a step inside a feature, and users never see it."""
        if place and name in reserved.IN_FORMULAS:
            self._problems.add(place, f"`{name}` has its own meaning in formulas. Choose another name.")
        elif place and name in self.places:
            other = self.places[name]
            self._problems.add(place, f"`{name}` also names {'.'.join(other.keys)} (line {other.line}). Rename one.")
            return
        if place:
            self.places[name] = place
        self._lowerings[name] = lower

    def defer(self, name: str, lower: Callable[[], Series]) -> None:
        """Define a step that the name being lowered depends on, but does not wait for."""
        self._lowerings[name] = lower
        self._uses.setdefault(self._innermost, set()).add(name)

    def is_unread(self, name: str) -> bool:
        """Whether this name may stand in a part of the file that could not be read."""
        parts = name.split(".")[: limits.NESTING]
        prefixes = (".".join(parts[: k + 1]) for k in range(len(parts)))
        return self.has_unread_section or any(prefix in self.unread for prefix in prefixes)

    def look_up(self, name: str, place: Place) -> Series:
        """The series of a name that a user wrote at `place`. An unknown name is reported."""
        if name in self.places:
            if self._active:
                self._mentions.add((self._innermost, name))
            return self[name]
        if not self.is_unread(name):
            self._problems.add(place, f"unknown name `{name}`. {self._hint(name)}")
        return self._broken

    def _hint(self, name: str) -> str:
        if name in catalogue.entries():
            return f"For the published rate, write {{dist: catalogue, name: {name}}}."
        if hint := scalars.table_hint(name):
            return hint.strip()
        usable = [known for known in self.places if known not in self._active and not known.startswith("(")]
        longer = next((known for known in usable if known.endswith(f".{name}")), None)
        hint = f"Did you mean `{longer}`?" if longer else suggestion(name, [*usable, "year"])
        if any(name in known and not known.replace(".", "_").isidentifier() for known in usable):
            hint += " Names used in formulas may hold only letters, digits and _."
        return hint

    def __getitem__(self, name: str) -> Series:
        if self._active:
            self._uses.setdefault(self._innermost, set()).add(name)
        if name in self._active:
            self._report_cycle(name)
            return self._broken
        if name not in self._lowered:
            self._lowered[name] = self._lower(name)
        return self._lowered[name]

    @property
    def _innermost(self) -> str:
        return next(reversed(self._active))

    def _lower(self, name: str) -> Series:
        if len(self._active) - self._unwound >= _DEPTH:
            raise _TooDeep
        self._count_series(1)
        self._active[name] = None
        series = self._broken
        with self._problems:
            series = self._lowerings[name]()
        del self._active[name]
        return series

    def _report_cycle(self, name: str) -> None:
        chain = list(self._active)
        chain = chain[chain.index(name) :]
        cycle = [step for step in chain if step in self.places]
        shown = cycle if len(cycle) < 12 else [*cycle[:5], "…", *cycle[-5:]]
        message = f"`{cycle[0]}` depends on itself: {' -> '.join([*shown, cycle[0]])}. Break the cycle."
        mention = next((pair for pair in itertools.pairwise([*chain, name]) if pair in self._mentions), None)
        if mention and self._has_axis:
            user, used = mention
            message += (
                f" To use last year's value, write previous({used}, FIRST) in `{user}`, with FIRST for the first year."
            )
        self._problems.add(self.places[cycle[0]], message)

    def lowered(self) -> Iterator[tuple[str, Series]]:
        """The names that users can see, with their series, in the order in which they were finished."""
        return ((name, series) for name, series in self._lowered.items() if name in self.places)

    def used_by(self, names: Iterable[str]) -> set[str]:
        """These names and all that they were lowered from."""
        used = set(names)
        pending = list(used)
        while pending:
            new = self._uses.get(pending.pop(), set()) - used
            pending += new
            used |= new
        return used

    def lower_all(self) -> None:
        """Lower every name but those that are only offered."""
        while names := self._lowerings.keys() - self.offered - self._lowered.keys():  # lowering may defer more
            self._lower_in_turn(sorted(names))

    def _lower_in_turn(self, names: list[str]) -> None:
        waiting = [(name, 0) for name in reversed(names)]
        while waiting:
            name, self._unwound = waiting[-1]
            while len(self._active) > self._unwound:
                self._active.popitem()
            try:
                self[name]
                waiting.pop()
            except _TooDeep:
                waiting.append((self._innermost, len(self._active) - 1))
