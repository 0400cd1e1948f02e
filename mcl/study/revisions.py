"""Changes that build on the value they replace, such as `capex: capex * 0.8` in a scenario.

The formula's `capex` is rewritten as `capex.old`, and the entry keeps the one it replaced.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from mcl.errors import refusal

from . import formulas, quantities
from .document import Entry, Replaced

_TOKEN = re.compile(rf"{formulas.NUMBER}|(?P<name>[^\W\d]\w*(?:\.\w+)*)(?P<call>\s*\()?|[(),]")
_OF_EARLIER_YEARS = ("previous", "lag")  # their first argument is the new value, a year or more earlier
_TEXT_KEYS = ("dist", "process", "note", "name", "unit", "each_year", "rank_on")


def _renamed_in_formula(names: Collection[str], new_name: str, spared: Collection[str], text: str) -> str:
    """Replace these names, except in the first argument of the `spared` functions."""
    is_spared: list[bool] = []  # for each open bracket

    def rename(token: re.Match[str]) -> str:
        if token["call"] or token[0] == "(":
            is_spared.append(token["name"] in spared)
        elif token[0] == "," and is_spared:
            is_spared[-1] = False
        elif token[0] == ")" and is_spared:
            is_spared.pop()
        elif token["name"] in names and not any(is_spared):
            return new_name
        return token[0]

    return text if quantities.looks_like_one(text) else _TOKEN.sub(rename, text)  # a unit may look like a name


def _holds_a_value(key: str, parent: Entry) -> bool:
    return key.isdecimal() if "file" in parent.mapping else key not in _TEXT_KEYS


def _with_formulas(entry: Entry, rewrite: Callable[[str], str]) -> Entry:
    if isinstance(entry.content, str):
        return replace(entry, content=rewrite(entry.content))
    if isinstance(entry.content, list):
        return replace(entry, content=[_with_formulas(item, rewrite) for item in entry.content])
    values = {key: _with_formulas(x, rewrite) for key, x in entry.content.items() if _holds_a_value(key, entry)}
    return replace(entry, content=entry.content | values)


def _times_replaced(entry: Entry) -> int:
    return 1 + _times_replaced(entry.replaced.entry) if entry.replaced else 0


def linked(new: Entry, old: Entry | None, name: str, spelt: str) -> Entry:
    """Return the new entry, joined to the old one wherever it or one of its keys names what it replaces.

    `name` is how formulas name the place, and `spelt` is how the change did.
    """
    if "formula" in new.mapping:  # an output with its unit
        old_formula = old.mapping.get("formula", old) if old else None
        return replace(new, content=new.mapping | {"formula": linked(new.mapping["formula"], old_formula, name, spelt)})
    suffix = f"_{_times_replaced(old) + 1}" if old and old.replaced else ""
    old_name = f"{name}.old{suffix}"
    renamed = _with_formulas(new, partial(_renamed_in_formula, {name, spelt}, old_name, _OF_EARLIER_YEARS))
    if renamed != new:
        if old is None:
            message = f"`{name}` means the value that this replaces, but none is written there. Give the value itself."
            raise refusal(new.place, message)
        # An old value that reads its own earlier years goes on reading its own.
        old = _with_formulas(old, partial(_renamed_in_formula, {name}, old_name, ()))
        return replace(renamed, replaced=Replaced(old, old_name, suffix))
    if not (old and new.mapping):
        return new
    keys = [key for key in new.mapping if key in old.mapping and _holds_a_value(key, new)]
    inner = {key: linked(new.mapping[key], old.mapping[key], f"{name}.{key}", f"{spelt}.{key}") for key in keys}
    return replace(new, content=new.mapping | inner)
