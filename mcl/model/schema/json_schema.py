"""The study file as a JSON Schema, for editors. It checks keys and shapes; meaning is left to `mcl check`."""

import typing
from typing import Any

from mcl.study import processes
from mcl.study.distributions.reading import KINDS
from mcl.study.document import Entry
from mcl.study.records import Record
from mcl.study.tabulated.key_names import PATH_KEYS
from mcl.study.values import Value

from . import shapes
from .file import OutputKeys, StudyFile

Json = dict[str, Any]
_SCALAR = {"type": ["number", "string"]}  # 12%, 2 GB and formulas are text to YAML, and a name may look like a number
_VALUE = {"$ref": "#/definitions/value"}
_NOTE = {"description": "Its source, which the report shows.", **_SCALAR}


def _closed(properties: Json, **more: Any) -> Json:
    return {"type": "object", "properties": properties, "additionalProperties": False, **more}


def _name(kind: type[Record]) -> str:
    return f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}"


def _any_of(options: list[Json]) -> Json:
    return options[0] if len(options) == 1 else {"anyOf": options}


def _distribution() -> Json:
    common = {
        "dist": {"description": "The kind, or a name from scipy.stats.", "anyOf": [{"enum": list(KINDS)}, _SCALAR]},
        "base": {"description": "Its value in the base case.", "anyOf": [_VALUE]},
        "note": _NOTE,
        "each_year": {"description": "Whether it is drawn anew in every year.", "type": "boolean"},
    }
    kinds = [
        {
            "if": {"properties": {"dist": {"const": name}}},
            "then": _closed(
                {key: {} for key in (*common, *keys)}, patternProperties={"^p[0-9.]+$": {}} if "p10" in keys else {}
            ),
        }
        for name, (_, keys) in KINDS.items()
    ]
    return {"type": "object", "required": ["dist"], "properties": common, "allOf": kinds}


def _processes() -> list[Json]:
    return [
        _closed(
            {"process": {"const": name}, "note": _NOTE, **dict.fromkeys(kind.keys, _VALUE)},
            required=["process", *kind.required],
        )
        for name, kind in processes.KINDS.items()
    ]


def _value() -> Json:
    years = {"^[0-9]+$": _VALUE}
    path = _closed({}, patternProperties=years, minProperties=1)
    table = _closed({key: {} for key in PATH_KEYS}, required=["file"], patternProperties=years)
    steps = _closed({"steps": _VALUE}, required=["steps"])
    return {"anyOf": [_SCALAR, _distribution(), path, steps, table, *_processes()]}


def _kind(kind: Any) -> Json:
    if items := shapes.items(kind):
        item = _any_of([_kind(x) for x in items])
        if typing.get_origin(kind) is dict:
            return {"type": ["object", "null"], "additionalProperties": item}
        return {"anyOf": [{"type": "array", "items": item}, item]}
    if shapes.is_record(kind):
        named = {"$ref": f"#/definitions/{_name(kind)}"}
        return {"anyOf": [named, _VALUE]} if kind is OutputKeys else named
    return dict({Value: _VALUE, Entry: {}, bool: {"type": "boolean"}}.get(kind, _SCALAR))


def _record(kind: type[Record]) -> Json:
    properties = {}
    for key in shapes.keys(kind):
        options = [{"enum": list(key.choices)}] if key.choices else [_kind(x) for x in key.kinds]
        properties[key.word] = {"description": key.meaning, "anyOf": options}
    return _closed(properties) | {"type": ["object", "null"]}


def json_schema() -> Json:
    definitions = {_name(kind): _record(kind) for kind in shapes.records() if kind is not StudyFile}
    study = _record(StudyFile)
    in_tables = [{"type": "object", "required": ["file"]}, {"type": "array", "items": {"type": "object"}}]
    study["properties"]["parameters"]["anyOf"] += in_tables
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "An mcl study"}
    return header | study | {"type": "object", "definitions": {"value": _value(), **definitions}}
