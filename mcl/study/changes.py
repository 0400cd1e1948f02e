"""Scenarios and `--set`: replacing entries of a study by the names of their places."""

from collections.abc import Iterator
from dataclasses import replace

from ..errors import refusal, suggestion
from .document import Entry

_BARE = ("parameters", "technologies", "outputs")  # sections whose names need no prefix
_PREFIXED = (*_BARE, "markets", "targets", "groups")
_SILENT = ("components", "properties")


def _names(entry: Entry, name: str) -> Iterator[str]:
    for key, child in entry.mapping.items():
        if key in _SILENT or (not name and key in _BARE):
            yield from _names(child, name)
        elif name or key != "scenarios":
            yield (inner := f"{name}.{key}" if name else key)
            yield from _names(child, inner)


def _locate(root: Entry, name: str) -> list[str] | None:
    """The keys that lead to a name. The last may be new, where it adds a key to something that exists."""
    first, *rest = name.split(".")
    section = next((key for key in _BARE if key in root.mapping and first in root.mapping[key].mapping), None)
    if not section and first not in (*_PREFIXED, "years", "run", "correlations", "name"):
        return None
    keys = [section, first] if section else [first]
    entry = root.mapping[section].mapping[first] if section else root.mapping.get(first, Entry({}, root.place))
    for position, part in enumerate(rest):
        inside = [key for key in (*_SILENT, "formula") if key in entry.mapping and part in entry.mapping[key].mapping]
        if inside and part not in entry.mapping:
            keys.append(inside[0])
            entry = entry.mapping[inside[0]]
        keys.append(part)
        if part not in entry.mapping:
            is_new_name = len(keys) == 2 and keys[0] in _PREFIXED
            return keys if position == len(rest) - 1 and isinstance(entry.content, dict) and not is_new_name else None
        entry = entry.mapping[part]
    return keys


def _with(entry: Entry, keys: list[str], value: Entry) -> Entry:
    if not keys:
        return value
    child = entry.mapping.get(keys[0], Entry({}, value.place))
    return replace(entry, content=entry.mapping | {keys[0]: _with(child, keys[1:], value)})


def change(root: Entry, name: str, value: Entry) -> Entry:
    keys = _locate(root, name)
    if keys is None:
        raise refusal(value.place, f"the study has no `{name}` to set. {suggestion(name, _names(root, ''))}")
    return _with(root, keys, value)
