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
    """The keys of one mapping in a study. A subclass declares each with `key`, and its docstring is in the manual."""

    name: str
    place: Place
    places: dict[str, Place]  # of each key that was written, whether or not it could be read
    unread: frozenset[str] = frozenset()  # keys with an error, which must not be reported again as missing
    misplaced: ClassVar[dict[str, str]] = {}  # what to say about keys that belong elsewhere


R = TypeVar("R", bound=Record)


def key(read: Reader[Any], meaning: str, *, default: Any = None, spelt: str = "", silent: bool = False) -> Any:
    """Declare a field that is read from the key of the same name, or else from the key `spelt`.

    `meaning` goes into the reference page. A `silent` key, such as `components`, is left out of names.
    """
    metadata = {"read": read, "meaning": meaning, "spelt": spelt, "silent": silent}
    return field(default_factory=lambda: default, metadata=metadata)


def keys_of(kind: type[Record]) -> dict[str, Any]:
    """Return a record's fields by the keys that they are read from."""
    return {item.metadata["spelt"] or item.name: item for item in fields(kind) if item.metadata}


def _joined(name: str, part: str) -> str:
    return f"{name}.{part}" if name else part


def _key_meant(kind: type[Record], written: str, parent: Entry) -> str | None:
    """Return the key that an unknown one is a slip for, unless that is written too."""
    meant = None if written in kind.misplaced else nearest(written, keys_of(kind))
    return None if meant in parent.mapping else meant


def record(kind: type[R]) -> Reader[R]:
    """Return the reader of a mapping whose keys are the fields of `kind`."""

    def read(entry: Entry, name: str, problems: Problems) -> R:
        if entry.replaced:
            raise refusal(entry.place, f"`{name}` is several keys, and no value to build on. Change one of its keys.")
        known = keys_of(kind)
        values = {}
        places = {}
        unread = set()
        for written, child in scalars.mapping(entry).items():
            word = written if written in known else _key_meant(kind, written, entry)
            if word != written:
                unread.add(written)
                problems.add(child.place, kind.misplaced.get(written) or scalars.unknown_key(written, child, known))
            if not word:
                continue
            # A misspelt key is read as the one meant, or that would be reported as missing.
            own_problems = problems if word == written else Problems()
            declared = known[word]
            inner_name = name if declared.metadata["silent"] else _joined(name, word)
            places[word] = child.place
            unread.add(word)
            with own_problems:
                values[declared.name] = declared.metadata["read"](child, inner_name, problems)
                unread.remove(word)
        return kind(name=name, place=entry.place, places=places, unread=frozenset(unread), **values)

    return read


def named(read_one: Reader[T], dots: bool = False) -> Reader[dict[str, T | None]]:
    """Return the reader of a mapping from the user's own names. An entry with an error is None, but keeps its name."""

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
    """Return the reader of a list. An item with an error is left out."""

    def read(entry: Entry, name: str, problems: Problems) -> list[T]:
        found = []
        for item in scalars.items(entry):
            with problems:
                found.append(read_one(item, name, problems))
        return found

    return read


def plain(read: Callable[[Entry], T]) -> Reader[T]:
    """Make a reader of a function that needs only the entry."""
    return lambda entry, name, problems: read(entry)
