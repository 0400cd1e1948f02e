"""Changes that choose another table of parameters, or other rows of it: `parameters.file: high.csv`.

They are made before the table is read, and all other changes after, so that those can name its rows.
"""

from collections.abc import Mapping
from dataclasses import replace

from mcl.errors import Problems, refusal

from . import scalars, scenarios
from .document import Entry
from .tabulated.key_names import PARAMETER_KEYS


def _tables(root: Entry) -> dict[int, Entry]:
    """Return the parts of `parameters` that name a table, by their position in it."""
    parts = scalars.items(root.mapping.get("parameters", Entry("", root.place)))
    files = {position: part.mapping["file"] for position, part in enumerate(parts) if "file" in part.mapping}
    return {
        position: parts[position]
        for position, file in files.items()
        if isinstance(file.attached, bytes) or scalars.TABLE_FILE.search(str(file.content))
    }


def is_swap(root: Entry, name: str, value: Entry) -> bool:
    """Say whether a change is to the keys that choose a table of parameters."""
    section, *keys = name.split(".")
    if section != "parameters" or not _tables(root):
        return False
    if not keys:
        return bool(value.mapping) and all(key in PARAMETER_KEYS for key in value.mapping)
    return keys[0] in PARAMETER_KEYS or keys[0].isdecimal()


def _swapped(root: Entry, name: str, value: Entry) -> Entry:
    tables = _tables(root)
    keys = name.split(".")[1:]
    example = f"parameters.{min(tables) + 1}.file"
    if keys and keys[0].isdecimal():
        written = keys.pop(0)
        position = next((position for position in tables if str(position + 1) == written), None)
        if position is None:
            raise refusal(value.place, f"item {written} of `parameters` is not a table. Count from 1: `{example}`.")
    elif len(tables) > 1:
        raise refusal(value.place, f"`parameters` lists several tables. Say which by its position: `{example}`.")
    else:
        (position,) = tables
    table = tables[position]
    for path, entry in [(keys, value)] if keys else [([key], x) for key, x in scalars.mapping(value).items()]:
        if path[0] not in PARAMETER_KEYS:
            raise refusal(entry.place, scalars.unknown_key(path[0], entry, PARAMETER_KEYS))
        table = scenarios.with_entry(table, path, entry)
    section = root.mapping["parameters"]
    if isinstance(section.content, list):
        table = replace(section, content=[*section.content[:position], table, *section.content[position + 1 :]])
    return scenarios.with_entry(root, ["parameters"], table)


def apply(root: Entry, swaps: Mapping[str, Entry], problems: Problems) -> Entry:
    """Return the study with these changes made. A table keeps the keys that they leave out."""
    for name in sorted(swaps):
        with problems:
            root = _swapped(root, name, swaps[name])
    return root
