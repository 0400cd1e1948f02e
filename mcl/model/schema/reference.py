"""The study file's keys as the manual's reference page."""

import inspect
import typing
from collections.abc import Iterable, Iterator
from typing import Any

from mcl.study import processes
from mcl.study.distributions.reading import KINDS
from mcl.study.key_readers import NameReference
from mcl.study.records import Record
from mcl.study.values import Value
from mcl.units import symbols

from . import meanings, shapes

_WORDS = {  # any other kind is written as text
    Value: "value",
    NameReference: "name",
    int: "constant",
    float: "constant",
    bool: "true or false",
}
_OPENING = """\
# The study file

`mcl schema --markdown` prints this list of every key, [distribution](#distributions), [process](#random-processes),
[function](#formulas) and [unit](#units). [How a study works](../how-it-works/study.md) explains the ideas.

A *value* is a number, distribution, process, path or formula, and a *constant* is a plain number. NAME is yours to
choose."""


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


def _kinds(kinds: list[Any], paths: dict[Any, str]) -> str:
    def one(kind: Any) -> str:
        if items := shapes.items(kind):
            return f"{'NAME:' if typing.get_origin(kind) is dict else 'list of'} {_kinds(items, paths)}"
        return f"[keys](#{paths[kind].replace('.', '').lower()})" if kind in paths else _WORDS.get(kind, "text")

    return " or ".join(map(one, kinds))


def _code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def _rules(kind: type[Record]) -> str:
    """A dataclass that has no docstring is given its signature as one."""
    text = inspect.cleandoc(kind.__doc__ or "")
    return "" if text.startswith(f"{kind.__name__}(") else text


def _sections() -> Iterator[str]:
    # A technology has the keys of its components too, so they are listed under the shorter path.
    paths = {kind: path.replace(".components.NAME.", ".") for kind, path in shapes.records().items()}
    for kind, path in paths.items():
        rows = [
            (f"`{key.word}`", " or ".join(f"`{x}`" for x in key.choices) or _kinds(key.kinds, paths), key.meaning)
            for key in shapes.keys(kind)
        ]
        yield f"## `{path}`" if path else "## The top level"
        yield _table(("Key", "Holds", "Meaning"), rows)
        yield _rules(kind)


def _values() -> Iterator[str]:
    kinds = [(f"`{name}`", _code(kind.keys), meanings.DISTRIBUTIONS[name]) for name, kind in KINDS.items()]
    yield from ("## Distributions", _table(("`dist`", "Keys", "Meaning"), kinds), meanings.RULES_OF_DISTRIBUTIONS)
    kinds = [(f"`{name}`", _code(kind.keys), meanings.PROCESSES[name]) for name, kind in processes.KINDS.items()]
    yield from ("## Random processes", _table(("`process`", "Keys", "Meaning"), kinds), meanings.RULES_OF_PROCESSES)
    functions = [(f"`{calls}`", meaning) for calls, meaning in meanings.FUNCTIONS.items()]
    yield from ("## Formulas", _table(("Function", "Meaning"), functions), meanings.RULES_OF_FORMULAS)


def _units() -> Iterator[str]:
    measures = {"money": [*symbols.CURRENCIES.split(), *symbols.SIGNS]}
    for written, symbol in symbols.SYMBOLS.items():
        measure = " per ".join(symbols.dimensions({symbol: 1})) or "a hundredth"
        measures.setdefault(measure, []).append(written)
    rows = [(measure, _code(written)) for measure, written in measures.items()]
    yield from ("## Units", _table(("Measure", "Symbols"), rows), meanings.RULES_OF_UNITS)


def reference() -> str:
    return "\n\n".join(filter(None, [_OPENING, *_sections(), *_values(), *_units()])) + "\n"
