"""Scenarios and `--set`: replacing entries of a study by the names of their places."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from mcl.errors import Problems, refusal, suggestion

from . import formulas
from .document import Entry


@dataclass(frozen=True)
class Layout:
    """How names map onto a study's keys. `mcl.model.schema.layout` makes it from the keys themselves."""

    sections: tuple[str, ...]  # the top-level keys that can be changed
    unprefixed: tuple[str, ...]  # sections whose entries are called NAME
    prefixed: tuple[str, ...]  # sections whose entries are called SECTION.NAME
    features: tuple[str, ...]  # the sections of model features
    silent: tuple[str, ...]  # keys further in that names leave out, such as `components`
    parts: tuple[str, ...]  # those of them whose entries cannot be replaced whole


def _names(entry: Entry, name: str, layout: Layout) -> Iterator[str]:
    for key, child in entry.mapping.items():
        if key in layout.silent or (not name and key in layout.unprefixed):
            yield from _names(child, name, layout)
        elif name or key != "scenarios":
            yield (inner := f"{name}.{key}" if name else key)
            yield from _names(child, inner, layout)


def _locate(root: Entry, name: str, layout: Layout) -> list[str] | None:
    """The keys that lead to a name. A parameter called `run` or `years` does not hide the section."""
    first, *rest = name.split(".")
    starts = [[key, first] for key in layout.unprefixed if key in root.mapping and first in root.mapping[key].mapping]
    starts += [[first]] * (first in layout.sections)
    if rest and first in ("years", "axis", "run"):
        starts.sort(key=lambda keys: len(keys) > 1 and rest[0] not in _at(root, keys).mapping)
    return next(filter(None, (_follow(root, keys, rest, layout) for keys in starts)), None)


def _at(entry: Entry, keys: list[str]) -> Entry:
    for key in keys:
        entry = entry.mapping.get(key, Entry({}, entry.place))
    return entry


def _follow(root: Entry, keys: list[str], rest: list[str], layout: Layout) -> list[str] | None:
    """The last key may be new, where it adds to something that exists."""
    entry = _at(root, keys)
    for position, part in enumerate(rest):
        inside = [
            key for key in (*layout.silent, "formula") if key in entry.mapping and part in entry.mapping[key].mapping
        ]
        if inside and part not in entry.mapping:
            keys.append(inside[0])
            entry = entry.mapping[inside[0]]
        keys.append(part)
        if part not in entry.mapping:
            is_new_name = len(keys) == 2 and keys[0] in (*layout.unprefixed, *layout.prefixed)
            is_open = not entry.content or isinstance(entry.content, dict)
            return keys if position == len(rest) - 1 and is_open and not is_new_name else None
        entry = entry.mapping[part]
    return keys


def _with(entry: Entry, keys: list[str], value: Entry) -> Entry:
    if not keys:
        return value
    child = entry.mapping.get(keys[0], Entry({}, value.place))
    return replace(entry, content=entry.mapping | {keys[0]: _with(child, keys[1:], value)})


def _is_outside_the_years(root: Entry, key: str) -> bool:
    year, first, last = (
        formulas.number(text) if isinstance(text, str) else None
        for text in (key, _at(root, ["years", "from"]).content, _at(root, ["years", "to"]).content)
    )
    return year is not None and first is not None and last is not None and not first <= year <= last


def _destination(root: Entry, name: str, value: Entry, layout: Layout) -> list[str]:
    keys = _locate(root, name, layout)
    if keys is None:
        *above, last = name.split(".")
        market = _at(root, _locate(root, ".".join(above), layout) or []).content
        hint = suggestion(name, _names(root, "", layout))
        if above[-1:] == ["market"] and isinstance(market, str):
            hint = f"That market is named, so set `markets.{market.removeprefix('markets.')}.{last}`."
        raise refusal(value.place, f"the study has no `{name}` to set. {hint}")
    is_in_feature = keys[0] in layout.features and keys[0] in layout.unprefixed and len(keys) > 1
    is_part = is_in_feature and (len(keys) == 2 or keys[-2] in layout.parts)
    if is_part or (len(keys) == 1 and keys[0] in (*layout.unprefixed, *layout.features, "run")):
        # Whether the keys left out should stay or go is anyone's guess.
        example = f"{name}.{next(iter(value.mapping or _at(root, keys).mapping), 'NAME')}"
        raise refusal(value.place, f"`{name}` cannot be replaced whole. Set each key by its name, as in `{example}`.")
    if keys[-1] not in _at(root, keys[:-1]).mapping and _is_outside_the_years(root, keys[-1]):
        message = f"{keys[-1]} is neither a point of this path nor one of the study's years. Correct the year."
        raise refusal(value.place, message)
    keeps_unit = keys[0] == "outputs" and "formula" in _at(root, keys).mapping and "formula" not in value.mapping
    return [*keys, "formula"] if keeps_unit else keys


def _order(name: str, layout: Layout) -> tuple[bool, int, str]:
    """The years come first, and a whole before its parts, however the changes were written."""
    parts = name.split(".")
    return parts[0] != "years", sum(part not in (*layout.unprefixed, *layout.silent) for part in parts), name


def edited(root: Entry, name: str, edit: Callable[[Entry], Entry], layout: Layout) -> Entry:
    """The study with `edit` applied to the entry of a name that it has."""
    keys = _locate(root, name, layout)
    assert keys
    return _with(root, keys, edit(_at(root, keys)))


def apply(root: Entry, changes: Mapping[str, Entry], layout: Layout, problems: Problems) -> Entry:
    names: dict[tuple[str, ...], str] = {}
    for name in sorted(changes, key=lambda name: _order(name, layout)):
        with problems:
            keys = _destination(root, name, changes[name], layout)
            if (other := names.setdefault(tuple(keys), name)) != name:
                raise refusal(changes[name].place, f"`{name}` and `{other}` set the same thing. Keep one.")
            root = _with(root, keys, changes[name])
    return root
