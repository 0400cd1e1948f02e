"""What each key of the study file holds, read from the records that the reader itself uses."""

import types
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mcl.study.key_readers import OneOf
from mcl.study.records import Record, keys_of

from .file import StudyFile


@dataclass(frozen=True)
class Key:
    word: str
    meaning: str
    kinds: list[Any]  # the alternatives: plain types, records, `list[...]` and `dict[str, ...]`
    choices: tuple[str, ...]


def alternatives(annotation: Any) -> list[Any]:
    is_union = typing.get_origin(annotation) in (types.UnionType, typing.Union)
    return [x for x in (typing.get_args(annotation) if is_union else [annotation]) if x is not type(None)]


def items(kind: Any) -> list[Any]:
    """The alternatives for what a list or mapping holds. Empty for any other kind."""
    return alternatives(typing.get_args(kind)[-1]) if typing.get_origin(kind) else []


def is_record(kind: Any) -> bool:
    return not typing.get_origin(kind) and issubclass(kind, Record)


def keys(kind: type[Record]) -> list[Key]:
    hints = typing.get_type_hints(kind)
    found = []
    for word, field in keys_of(kind).items():
        read = field.metadata["read"]
        choices = read.words if isinstance(read, OneOf) else ()
        found.append(Key(word, field.metadata["meaning"], alternatives(hints[field.name]), choices))
    return found


def _inside(kinds: list[Any], path: str) -> Iterator[tuple[type[Record], str]]:
    for kind in kinds:
        if is_record(kind):
            yield kind, path
        yield from _inside(items(kind), f"{path}.NAME" if typing.get_origin(kind) is dict else path)


def records() -> dict[type[Record], str]:
    """Every record, depth first, with the first place at which it may stand."""
    found: dict[type[Record], str] = {StudyFile: ""}

    def visit(kind: type[Record]) -> None:
        for key in keys(kind):
            for inner, path in _inside(key.kinds, f"{found[kind]}.{key.word}".lstrip(".")):
                if inner not in found:
                    found[inner] = path
                    visit(inner)

    visit(StudyFile)
    return found
