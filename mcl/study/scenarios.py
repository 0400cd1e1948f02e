"""Scenarios and `--set`: replacing entries of a study by the names of their places."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from mcl.errors import Problems, refusal, suggestion

from . import formulas, revisions, slips
from .document import Entry

_REPLACED = "\0replaced"  # a step from an entry to the one that it builds on. No file can hold this key


@dataclass(frozen=True)
class KeyLayout:
    """How names map onto a study's keys. `mcl.model.schema.layout` makes it from the keys themselves."""

    sections: tuple[str, ...]  # the top-level keys that can be changed
    unprefixed: tuple[str, ...]  # sections whose entries are called NAME
    prefixed: tuple[str, ...]  # sections whose entries are called SECTION.NAME
    features: tuple[str, ...]  # the sections of model features
    silent: tuple[str, ...]  # keys further in that names leave out, such as `components`
    parts: tuple[str, ...]  # those of them whose entries cannot be replaced whole


# Finding an entry by its name


def _all_names(entry: Entry, name: str, layout: KeyLayout) -> Iterator[str]:
    for key, child in entry.mapping.items():
        if key in layout.silent or (not name and key in layout.unprefixed):
            yield from _all_names(child, name, layout)
        elif name or key != "scenarios":
            inner = f"{name}.{key}" if name else key
            yield inner
            yield from _all_names(child, inner, layout)


def _name_in_formulas(keys: list[str], layout: KeyLayout) -> str:
    """Return the name of the place that these keys lead to, such as `pem.stack.share`."""
    section = [] if keys[0] in layout.unprefixed else keys[:1]
    further_in = [key for key in keys[2:] if key not in (*layout.silent, "formula", _REPLACED)]
    return ".".join([*section, *keys[1:2], *further_in])


def _find(entry: Entry, keys: list[str]) -> Entry | None:
    for key in keys:
        if key == _REPLACED and entry.replaced:
            entry = entry.replaced.entry
        elif key in entry.mapping:
            entry = entry.mapping[key]
        else:
            return None
    return entry


def _entry_at(root: Entry, keys: list[str]) -> Entry:
    """Return the entry that the keys lead to, or an empty one."""
    return _find(root, keys) or Entry({}, root.place)


def _locate(root: Entry, name: str, layout: KeyLayout) -> list[str] | None:
    """Return the keys that lead to a name, or None."""
    first, *rest = name.split(".")
    starts = [[section, first] for section in layout.unprefixed if _find(root, [section, first])]
    if first in layout.sections:
        starts.append([first])
    if rest and first in ("years", "axis", "run"):  # a parameter of this name does not hide the section
        starts.sort(key=lambda keys: len(keys) > 1 and rest[0] not in _entry_at(root, keys).mapping)
    for keys in starts:
        if found := _follow(root, keys, rest, layout):
            return found
    return None


def _unnamed_steps(entry: Entry, part: str, layout: KeyLayout) -> list[str]:
    """Return the keys that a name leaves out between an entry and its part, such as `components`."""
    if part in entry.mapping:
        return []
    if entry.replaced and not entry.mapping:
        return [_REPLACED, *_unnamed_steps(entry.replaced.entry, part, layout)]
    return next(([key] for key in (*layout.silent, "formula") if _find(entry, [key, part])), [])


def _follow(root: Entry, start: list[str], parts: list[str], layout: KeyLayout) -> list[str] | None:
    """Follow the rest of a name. Its last part may be new, where it adds a key to something that exists."""
    keys = list(start)
    for position, part in enumerate(parts, 1):
        keys += _unnamed_steps(_entry_at(root, keys), part, layout)
        parent = _entry_at(root, keys)
        keys.append(part)
        if part not in parent.mapping:
            is_new_name = len(keys) == 2 and keys[0] in (*layout.unprefixed, *layout.prefixed)
            takes_keys = not parent.content or isinstance(parent.content, dict)
            return keys if position == len(parts) and takes_keys and not is_new_name else None
    return keys


# Checking a change


def _unknown_name(root: Entry, name: str, layout: KeyLayout) -> str:
    above, _, last = name.rpartition(".")
    market = _entry_at(root, _locate(root, above, layout) or []).content
    if above.split(".")[-1] == "market" and isinstance(market, str):
        hint = f"That market is named, so set `markets.{market.removeprefix('markets.')}.{last}`."
    else:
        hint = suggestion(name, _all_names(root, "", layout))
    return f"the study has no `{name}` to set. {hint}"


def _is_a_whole(keys: list[str], layout: KeyLayout) -> bool:
    """Say whether this is a section, a technology or the like. Should its other keys stay or go? No one could say."""
    if len(keys) == 1:
        return keys[0] in (*layout.unprefixed, *layout.features, "run")
    is_in_feature = keys[0] in layout.features and keys[0] in layout.unprefixed
    return is_in_feature and (len(keys) == 2 or keys[-2] in layout.parts)


def _is_outside_the_years(root: Entry, key: str) -> bool:
    year = formulas.number(key)
    first, last = (formulas.number(str(_entry_at(root, ["years", end]).content)) for end in ("from", "to"))
    return year is not None and first is not None and last is not None and not first <= year <= last


def _destination(root: Entry, name: str, value: Entry, layout: KeyLayout) -> list[str]:
    """Return the keys of the entry that a change replaces or adds, or refuse the change."""
    keys = _locate(root, name, layout)
    if keys is None:
        raise refusal(value.place, _unknown_name(root, name, layout))
    old = _entry_at(root, keys)
    if _is_a_whole(keys, layout):
        example = f"{name}.{next(iter(value.mapping or old.mapping), 'NAME')}"
        raise refusal(value.place, f"`{name}` cannot be replaced whole. Set each key by its name, as in `{example}`.")
    if not _find(root, keys) and _is_outside_the_years(root, keys[-1]):
        message = f"{keys[-1]} is neither a point of this path nor one of the study's years. Correct the year."
        raise refusal(value.place, message)
    keeps_unit = keys[0] == "outputs" and "formula" in old.mapping and "formula" not in value.mapping
    return [*keys, "formula"] if keeps_unit else keys


# Making it


def with_entry(entry: Entry, keys: list[str], value: Entry) -> Entry:
    """Return a copy of the entry, with `value` where the keys lead."""
    if not keys:
        return value
    key, *rest = keys
    if key == _REPLACED and entry.replaced:
        return replace(entry, replaced=replace(entry.replaced, entry=with_entry(entry.replaced.entry, rest, value)))
    child = entry.mapping.get(key, Entry({}, value.place))
    return replace(entry, content=entry.mapping | {key: with_entry(child, rest, value)})


def _order(name: str, layout: KeyLayout) -> tuple[bool, int, str]:
    """Put the years first, and a whole before its parts, however the changes were written."""
    parts = name.split(".")
    depth = sum(part not in (*layout.unprefixed, *layout.silent) for part in parts)
    return parts[0] != "years", depth, name


def edited(root: Entry, name: str, edit: Callable[[Entry], Entry], layout: KeyLayout) -> Entry:
    """Return the study with `edit` applied to the entry of a name that it has."""
    keys = _locate(root, name, layout)
    assert keys
    return with_entry(root, keys, edit(_entry_at(root, keys)))


def apply(root: Entry, changes: Mapping[str, Entry], layout: KeyLayout, problems: Problems) -> Entry:
    """Return the study with each named entry replaced."""
    first_name_of: dict[tuple[str, ...], str] = {}
    before = root

    def written_as(name: str) -> Entry:
        return _entry_at(before, _locate(before, name, layout) or [_REPLACED])

    for name in sorted(changes, key=lambda name: _order(name, layout)):
        with problems:
            new = changes[name]
            keys = _destination(root, name, new, layout)
            other = first_name_of.setdefault(tuple(keys), name)
            if other != name:
                raise refusal(new.place, f"`{name}` and `{other}` set the same thing. Keep one.")
            old = _find(root, keys)
            if old:
                problems.notices += slips.meant_as_relative(name, new, old, written_as)
            if len(keys) > 1:
                new = revisions.linked(new, old, _name_in_formulas(keys, layout), name)
            root = with_entry(root, keys, new)
    return root
