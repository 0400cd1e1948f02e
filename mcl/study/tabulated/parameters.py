"""Putting the rows of a study's parameter tables under its `parameters`."""

from dataclasses import replace

from mcl.errors import Problems
from mcl.study import scalars
from mcl.study.document import Entry

from .key_names import PARAMETER_KEYS


def _names_a_table(entry: Entry) -> bool:
    """Otherwise `file` is a parameter like any other."""
    file = entry.mapping.get("file")
    if file is None or not isinstance(file.content, str):
        return False
    return isinstance(file.attached, bytes) or bool(scalars.TABLE_FILE.search(file.content))


def with_parameters(root: Entry, problems: Problems) -> Entry:
    """The study with the rows of its parameter tables under `parameters`, which may list several."""
    section = root.mapping.get("parameters", Entry("", root.place))
    parts = scalars.items(section)
    if not any(map(_names_a_table, parts)):
        return root
    from . import entries as tabulated

    found: dict[str, Entry] = {}
    for part in parts:
        written = scalars.mapping(part)
        if _names_a_table(part):
            beside = {name: entry for name, entry in written.items() if name not in PARAMETER_KEYS}
            entries = [*tabulated.parameters(part, problems).items(), *beside.items()]
        else:
            entries = list(written.items())
        for name, entry in entries:
            if (other := found.setdefault(name, entry)) is not entry:
                where = f"{other.place.source}:{other.place.line}"
                problems.add(entry.place, f"`{name}` is also given at {where}. Keep one, and vary it in `scenarios`.")
    return replace(root, content=root.mapping | {"parameters": Entry(found, section.place)})
