"""An xls workbook of Excel 97 to 2003, from bytes to the grid of one sheet."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from mcl.errors import Problem

from . import sheets
from .grid import CellGrid, Merge
from .options import TableOptions


def grid_of(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    found = [sheets.LazySheet(x.name, not x.visibility, partial(_texts, book, x)) for x in book.sheets()]
    sheet = sheets.chosen(found, label, options, notices)
    merges = (Merge(top, end, left) for top, end, left, _ in book.sheet_by_name(sheet.title).merged_cells)
    return sheets.grid_of(label, sheet.title, sheet.rows(), merges)


def _texts(book: Any, sheet: Any) -> Iterator[list[str]]:
    return ([_text(book, cell) for cell in row] for row in sheet.get_rows())


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = sheets.cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return moment.partition(" ")[2] if cell.value < 1 else moment  # a time of day has no date
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return sheets.cell_text(cell.value, (number_format and number_format.format_str) or "")
