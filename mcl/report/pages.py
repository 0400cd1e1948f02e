"""Filling a template. Everything is escaped unless it is marked as ours."""

import itertools
from dataclasses import dataclass
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup

from mcl._version import VERSION

from . import panels

_FIGURE_BYTES = 2_200_000  # with the limits on tables and text, this keeps a page under 5 MB
_CELL_CHARACTERS = 400_000  # in all the cells of a table, as escaped


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[str]]
    words: tuple[int, ...] = (0,)  # the columns that are not numbers


def clipped(text: str, room: int) -> str:
    """The start of a text that takes no more than `room` bytes in a page."""
    size = len(Markup.escape(text).encode())
    return text if size <= room else clipped(text[: len(text) * room // size - 4], room - 3) + "…"


def _cells(table: Table) -> list[list[str]]:
    """Only a table that would be enormous has its longest cells cut."""
    sizes = [len(Markup.escape(cell).encode()) for row in table.rows for cell in row]
    room = max(sizes, default=0)
    while room > 48 and sum(min(size, room) for size in sizes) > _CELL_CHARACTERS:
        room = room * 3 // 4
    return [[clipped(cell, room) for cell in row] for row in table.rows]


class _Figures:
    """Draws and numbers a page's figures, for as long as there is room."""

    def __init__(self) -> None:
        self._ids, self._size = itertools.count(), 0
        self.number = itertools.count(1).__next__

    def draw(self, panel: panels.Panel) -> Markup:
        if self._size > _FIGURE_BYTES:
            return Markup('<p class="caution">The page is full. Draw this figure with --figures svg.</p>')
        svg = panels.inline(panel, next(self._ids))
        self._size += len(svg.encode())
        return svg


def _read(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def render(template: str, **content: Any) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_read),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"figures": _Figures(), "cells": _cells, "version": VERSION}
    environment.filters["clipped"] = clipped
    page = environment.get_template(template).render(style=Markup(_read("page.css")), **content)
    return page.encode(errors="replace")
