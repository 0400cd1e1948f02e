"""The numbers of a distribution, which may be written as formulas or other values and computed later."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mcl.errors import Place
from mcl.study import scalars
from mcl.study.document import Entry

from .keys import NOT_NUMBERS, is_known
from .reading import kind_of

_LISTS = ("values", "weights", "of")


def numbers(distribution: Entry) -> Iterator[tuple[str, Entry]]:
    """Yield each entry that stands for a number, with its name inside the distribution: `mean`, `of.2.p10`."""
    known = kind_of(distribution).keys
    for key, child in distribution.mapping.items():
        if not is_known(key, known):
            continue  # it is refused when the distribution is read
        if key in _LISTS and "file" not in distribution.mapping:
            yield from _numbers_in_list(key, child)
        elif key not in NOT_NUMBERS:
            yield key, child


def _numbers_in_list(key: str, listed: Entry) -> Iterator[tuple[str, Entry]]:
    for position, item in enumerate(scalars.items(listed), 1):
        if key == "of" and item.mapping:
            yield from ((f"{key}.{position}.{inner}", number) for inner, number in numbers(item))
        else:
            yield f"{key}.{position}", item


def with_numbers(entry: Entry, computed: Mapping[Place, float]) -> Entry:
    """Give the entries at these places their numbers. What was written stays, for messages and the report."""
    if entry.place in computed:
        return replace(entry, computed=computed[entry.place])
    if isinstance(entry.content, list):
        return replace(entry, content=[with_numbers(item, computed) for item in entry.content])
    if isinstance(entry.content, dict):
        return replace(entry, content={key: with_numbers(child, computed) for key, child in entry.content.items()})
    return entry
