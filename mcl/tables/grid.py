"""The cells of a file, before any is known to be a header or a number."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcl.errors import Place, refusal

from . import limits


class Stored(str):
    """A number that a workbook stores as one. Its point is a decimal point, whatever the text cells use."""

    __slots__ = ()


class Merge(NamedTuple):
    """Cells of one column that a workbook shows as one."""

    top: int
    end: int  # the row after the last
    column: int


@dataclass(frozen=True)
class CellGrid:
    label: str
    cells: np.ndarray  # (row, column) of trimmed text
    lines: np.ndarray  # (row,) the line on which each row starts
    widths: np.ndarray  # (row,) cells written, before short rows were padded
    delimiter: str = ""  # none in a workbook
    sheet: str = ""
    merges: tuple[Merge, ...] = ()
    starts_with_header: bool = False  # the format says so

    def place(self, row: int) -> Place:
        return Place(self.label, int(self.lines[row]))


def shown(text: str) -> str:
    """A cell or line, quoted on one line of a message."""
    text = " ".join(text[:200].split())
    return f"`{text}`" if len(text) <= 60 else f"`{text[:60]}…`"


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def check_size(label: str, rows: int, columns: int) -> None:
    sizes = (rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns"), (rows * columns, limits.CELLS, "cells")
    for size, limit, things in sizes:
        if size > limit:
            raise refusal(Place(label), f"the table has more than {limit:,} {things}. Save only the part you need.")


def padded(label: str, cells: list[str], widths: np.ndarray) -> np.ndarray:
    """Rows of these widths, given end to end, as a rectangle."""
    width = int(widths.max(initial=0))
    check_size(label, len(widths), width)
    rectangle = np.full((len(widths), width), "", dtype=object)
    rectangle[np.arange(width) < widths[:, None]] = np.fromiter(cells, object, len(cells))
    return rectangle
