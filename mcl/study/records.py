"""Reading mappings into frozen records whose fields declare their keys.

A schema library stops at the first stage that fails. Here a bad key is reported and reading goes on, so
that the checks on meaning (unknown names, cycles, shares) still run and one pass shows every error.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

from mcl import limits
from mcl.errors import Place, Problems, nearest, refusal

from . import scalars
from .document import Entry

T = TypeVar("T")
Reader = Callable[[Entry, str, Problems], T]  # an entry, the name of its place, and where to report


@dataclass(frozen=True, kw_only=True)
class Record:
    name: str
    place: Place
    places: dict[str, Place]  # of each key that was written, whether or not it could be read
    unread: frozenset[str] = frozenset()  # keys that have been reported, so that what they leave out is not
    misplaced: ClassVar[dict[str, str]] = {}  # what to say about keys that belong elsewhere


R = TypeVar("R", bound=Record)


def key(read: Reader[Any], meaning: str, *, default: Any = None, spelt: str = "", silent: bool = False) -> Any:
    """A field read from the key of the same name, or `spelt`. A `silent` key is left out of place names."""
    metadata = {"read": read, "meaning": meaning, "spelt": spelt, "silent": silent}
    return field(default_factory=lambda: default, metadata=metadata)


def keys_of(kind: type[Record]) -> dict[str, Any]:
    return {item.metadata["spelt"] or item.name: item for item in fields(kind) if item.metadata}


def _joined(name: str, part: str) -> str:
    return f"{name}.{part}" if name else part


def record(kind: type[R]) -> Reader[R]:
    def read(entry: Entry, name: str, problems: Problems) -> R:
        if entry.replaced:
            raise refusal(entry.place, f"`{name}` is several keys, and no value to build on. Change one of its keys.")
        known, found, places, unread = keys_of(kind), {}, {}, set()
        for written, child in scalars.mapping(entry).items():
            word, report = written, problems
            if word not in known:
                unread.add(word)
                problems.add(child.place, kind.misplaced.get(word) or scalars.unknown_key(word, child, known))
                # Go on as if it were spelt right, or the missing key would be reported as well.
                word, report = nearest(word, known) or "", Problems()
                if not word or word in entry.mapping or written in kind.misplaced:
                    continue
            item, places[word] = known[word], child.place
            unread.add(word)
            with report:
                inner = name if item.metadata["silent"] else _joined(name, word)
                found[item.name] = item.metadata["read"](child, inner, problems)
                unread.remove(word)
        return kind(name=name, place=entry.place, places=places, unread=frozenset(unread), **found)

    return read


def named(read_one: Reader[T], dots: bool = False) -> Reader[dict[str, T | None]]:
    """A mapping from the user's own names. What cannot be read is None, so its name is still known."""

    def read(entry: Entry, name: str, problems: Problems) -> dict[str, T | None]:
        found: dict[str, T | None] = dict.fromkeys(scalars.mapping(entry))
        for word, child in entry.mapping.items():
            with problems:
                if not 0 < len(word) <= limits.NAME_CHARACTERS or not word.isprintable():
                    raise refusal(child.place, f"a name has 1 to {limits.NAME_CHARACTERS} printable characters.")
                if len(name) + len(word) >= limits.PLACE_CHARACTERS:
                    message = f"names joined by dots may have {limits.PLACE_CHARACTERS:,} characters. Shorten them."
                    raise refusal(child.place, message)
                if not dots and ("." in word or "/" in word):
                    raise refusal(child.place, "a name cannot hold `.` or `/`, which join names. Use `_`.")
                found[word] = read_one(child, _joined(name, word), problems)
        return found

    return read


def listed(read_one: Reader[T]) -> Reader[list[T]]:
    def read(entry: Entry, name: str, problems: Problems) -> list[T]:
        found = []
        for item in scalars.items(entry):
            with problems:
                found.append(read_one(item, name, problems))
        return found

    return read


def plain(read: Callable[[Entry], T]) -> Reader[T]:
    return lambda entry, name, problems: read(entry)
