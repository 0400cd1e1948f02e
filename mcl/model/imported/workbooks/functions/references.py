"""Functions and operators that make references, or ask about them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from mcl.model.imported.workbooks.addresses import COLUMNS, ROWS, Area, column_letters, quoted
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import Array, Grid, Reference, Several, Value, element, tabulate
from mcl.model.imported.workbooks.scalars import Scalar
from mcl.model.imported.workbooks.terms import Number

from .signatures import Caller, Matrix, excel

_PART = r"(?:\[(-?\d{1,7})\]|(\d{1,7}))?"
_ROW_AND_COLUMN = re.compile(rf"R{_PART}C{_PART}(?=:|\Z)", re.IGNORECASE)


def _reference(value: Value) -> Reference:
    if isinstance(value, Reference):
        return value
    raise ExcelError(value if isinstance(value, Error) else Error.VALUE)


def _combined(start: Callable[..., int], end: Callable[..., int], *values: Value) -> Value:
    references = list(map(_reference, values))
    sheets, tops, lefts, bottoms, rights = zip(*(x.area for x in references), strict=True)
    area = Area(sheets[0], start(tops), start(lefts), end(bottoms), end(rights))
    if len(set(sheets)) > 1:
        return Error.VALUE
    return Reference(references[0].reader, area) if area.top <= area.bottom and area.left <= area.right else Error.NULL


excel(":")(partial(_combined, min, max))
excel(" ")(partial(_combined, max, min))


@excel(",")
def _union(*values: Value) -> Several:
    return Several(
        [x for value in values for x in (value.references if isinstance(value, Several) else [_reference(value)])]
    )


@excel("OFFSET")
def _offset(start: Value, down: int, across: int, height: int | None = None, width: int | None = None) -> Reference:
    origin = _reference(start)
    height = origin.height if height is None else height
    width = origin.width if width is None else width
    moved = origin.part(down + min(height + 1, 0), across + min(width + 1, 0), abs(height), abs(width))
    _, top, left, bottom, right = moved.area
    if not (1 <= top <= bottom <= ROWS and 1 <= left <= right <= COLUMNS):
        raise ExcelError(Error.REFERENCE)
    return moved


@excel("INDIRECT")
def _indirect(caller: Caller, text: str, is_a1: int = 1) -> Value:
    def as_a1(found: re.Match[str]) -> str:
        down, row, across, column = found.groups()
        row = int(row) if row else caller.here[1] + int(down or 0)
        column = int(column) if column else caller.here[2] + int(across or 0)
        return f"{column_letters(max(column, 0))}{row}"

    return caller.follow(text if is_a1 else _ROW_AND_COLUMN.sub(as_a1, text))


@excel("ADDRESS")
def _address(row: int, column: int, style: int | None = None, is_a1: int | None = None, sheet: str = "") -> str:
    if not (1 <= row <= ROWS and 1 <= column <= COLUMNS):
        raise ExcelError(Error.VALUE)
    fixes_row, fixes_column = style in (None, 1, 2), style in (None, 1, 3)
    if is_a1 == 0:
        cell = f"R{row if fixes_row else [row]}C{column if fixes_column else [column]}"
    else:
        cell = f"{'$' * fixes_column}{column_letters(column)}{'$' * fixes_row}{row}"
    return f"{quoted(sheet)}!{cell}" if sheet else cell


@excel("ROW")
def _row(caller: Caller, cells: Value = None) -> Array:
    area = caller.area if cells is None else _reference(cells).area
    return tabulate(area.bottom - area.top + 1 if caller.is_array else 1, 1, lambda row, _: float(area.top + row))


@excel("COLUMN")
def _column(caller: Caller, cells: Value = None) -> Array:
    area = caller.area if cells is None else _reference(cells).area
    return tabulate(
        1, area.right - area.left + 1 if caller.is_array else 1, lambda _, column: float(area.left + column)
    )


@excel("ROWS")
def _rows(grid: Matrix) -> float:
    return float(grid.height)


@excel("COLUMNS")
def _columns(grid: Matrix) -> float:
    return float(grid.width)


@excel("TRANSPOSE")
def _transpose(grid: Grid) -> Array:
    array = grid.read()
    return tabulate(array.width, array.height, lambda row, column: array.at(column, row))


@excel("SEQUENCE")
def _sequence(height: int, width: int | None = None, start: Number | None = None, step: Number = 1.0) -> Array:
    columns = 1 if width is None else width
    if min(height, columns) < 1:
        raise ExcelError(Error.VALUE)
    first = 1.0 if start is None else start
    return tabulate(height, columns, lambda row, column: first + step * float(row * columns + column))


@excel("ANCHORARRAY")
def _spilled(anchor: Value) -> Reference:
    """How the file writes A1#."""
    reader, area = _reference(anchor)
    written = reader.workbook.sheet(area.sheet).formulas.get(area.corner)
    if not written:
        raise ExcelError(Error.REFERENCE)
    reader.value(area.corner)  # which is refused if the array has changed its size
    return Reference(reader, written.array or area)


@excel("SINGLE")
def single(caller: Caller, value: Value) -> Scalar:
    """Excel's implicit intersection: of a range, the cell in the formula's own row or column."""
    if isinstance(value, Reference):
        row = caller.here[1] - value.area.top if value.height > 1 else 0
        column = caller.here[2] - value.area.left if value.width > 1 else 0
        return value.at(row, column) if 0 <= row < value.height and 0 <= column < value.width else Error.VALUE
    return element(value, 0, 0)
