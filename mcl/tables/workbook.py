"""An xlsx workbook, from bytes to the grid of one sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from mcl.errors import Problem

from . import sheets
from .grid import CellGrid, Merge
from .options import TableOptions

_NEVER_CALCULATED = re.compile(rb"(?:f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:<(?:\w+:)?v(?: ?/>|></)|</(?:\w+:)?c>)")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def grid_of(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    import openpyxl
    from openpyxl.utils import column_index_from_string

    open_book = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    book = open_book(io.BytesIO(data), data_only=True)
    found = [sheets.LazySheet(x.title, x.sheet_state == "visible", partial(_texts, x)) for x in book.worksheets]
    title = sheets.chosen(found, label, options, notices).title
    # A read-only sheet tells nothing of its merged cells or its formulas, so they are looked for in its XML.
    xml = zipfile.ZipFile(io.BytesIO(data)).read(book[title]._worksheet_path)
    merges = (
        Merge(int(top) - 1, int(bottom), column_index_from_string(letters.decode()) - 1)
        for letters, top, bottom in _MERGED.findall(xml)
    )
    if _NEVER_CALCULATED.search(xml):
        return sheets.grid_of(label, title, _with_formulas(book[title], open_book(io.BytesIO(data))[title]), merges)
    return sheets.grid_of(label, title, _texts(book[title]), merges)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    return sheet.iter_rows()


def _text(cell: Any) -> str:
    return sheets.cell_text(cell.value, cell.number_format if isinstance(cell.value, int | float) else "")


def _texts(sheet: Any) -> Iterator[list[str]]:
    return (list(map(_text, row)) for row in _rows(sheet))


def _with_formulas(values: Any, formulas: Any) -> Iterator[list[str]]:
    """Show a formula that has no saved value, so that it is not taken for a blank."""
    for row, written in zip(_rows(values), _rows(formulas), strict=False):
        texts = list(map(_text, row))
        for k, cell in enumerate(written):
            if cell.data_type == "f" and row[k].value is None and row[k].data_type == "n":
                texts[k] = cell.value if isinstance(cell.value, str) else "=…"
        yield texts
