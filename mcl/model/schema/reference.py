"""The study file's keys as the manual's reference page."""

import typing
from typing import Any

from mcl.study import processes
from mcl.study.distributions.reading import KINDS
from mcl.study.key_readers import Reference
from mcl.study.values import Value

from . import shapes

_WORDS = {  # any other kind is written as text
    Value: "value",
    Reference: "name",
    int: "constant",
    float: "constant",
    bool: "true or false",
}
_OPENING = """\
# Reference: every key of a study

`mcl schema --markdown` prints this page from the definitions that read a study. A *value* is a number,
distribution, process, path or formula; [the study file](study-file.md) explains them. NAME is yours to choose."""


def _table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


def _kinds(kinds: list[Any], paths: dict[Any, str]) -> str:
    def one(kind: Any) -> str:
        if items := shapes.items(kind):
            return f"{'NAME:' if typing.get_origin(kind) is dict else 'list of'} {_kinds(items, paths)}"
        return f"[keys](#{paths[kind].replace('.', '').lower()})" if kind in paths else _WORDS.get(kind, "text")

    return " or ".join(map(one, kinds))


def reference() -> str:
    paths = shapes.records()
    parts = [_OPENING]
    for kind, path in paths.items():
        rows = [
            (f"`{key.word}`", " or ".join(f"`{x}`" for x in key.choices) or _kinds(key.kinds, paths), key.meaning)
            for key in shapes.keys(kind)
        ]
        parts += [f"## `{path}`" if path else "## The top level", _table(("Key", "Holds", "Meaning"), [*rows])]
    kinds = [(f"`{name}`", ", ".join(f"`{key}`" for key in keys)) for name, (_, keys) in KINDS.items()]
    note = "Each also takes `base`, `note` and `each_year`. [Distributions](distributions.md) gives their meanings."
    parts += ["## Distributions", note, _table(("`dist`", "Keys"), [*kinds])]
    kinds = [(f"`{name}`", ", ".join(f"`{key}`" for key in kind.keys)) for name, kind in processes.KINDS.items()]
    parts += ["## Random processes", "Each also takes `note`.", _table(("`process`", "Keys"), [*kinds])]
    return "\n\n".join(parts) + "\n"
