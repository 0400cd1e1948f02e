"""Filling a template. Everything is escaped unless it is marked as ours."""

import base64
import functools
import hashlib
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup

from mcl._version import VERSION

from .contents import PageTable
from .files import file_stem
from .panels import PageFigures

_CELL_CHARACTERS = 400_000  # in all the cells of a table, as escaped
_SCRIPTS = ("saving.js", "pointer.js", "choosing.js")


def clipped(text: str, room: int) -> str:
    """Return the start of a text that takes no more than `room` bytes in a page."""
    size = len(Markup.escape(text).encode())
    return text if size <= room else clipped(text[: len(text) * room // size - 4], room - 3) + "…"


def _cells(table: PageTable) -> list[list[str]]:
    """Only a table that would be enormous has its longest cells cut."""
    if 6 * sum(len(cell) for row in table.rows for cell in row) <= _CELL_CHARACTERS:  # no character takes more bytes
        return table.rows
    sizes = [len(Markup.escape(cell).encode()) for row in table.rows for cell in row]
    room = max(sizes)
    while room > 48 and sum(min(size, room) for size in sizes) > _CELL_CHARACTERS:
        room = room * 3 // 4
    return [[clipped(cell, room) for cell in row] for row in table.rows]


def _read(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_read),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = "\n".join(map(_read, _SCRIPTS))
    environment.globals |= {
        "version": VERSION,
        "style": Markup(_read("page.css")),
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),  # no other script may run
    }
    environment.filters |= {"clipped": clipped, "cells": _cells, "file_stem": file_stem}
    return environment


def render(template: str, **content: Any) -> bytes:
    page = _environment().get_template(template).render(figures=PageFigures(), **content)
    return page.encode(errors="replace")
