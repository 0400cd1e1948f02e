"""An xlsx workbook, from bytes to the grid of one sheet."""

import datetime
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from mcl.errors import MclError, Place, Problem, refusal

from . import limits
from .grid import Grid, Stored, check_size, padded
from .numbers import is_number
from .options import Options

_NEVER_CALCULATED = re.compile(rb"(?:f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:<(?:\w+:)?v(?: ?/>|></)|</(?:\w+:)?c>)")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # in a number format


def open_sheet(data: bytes, label: str, options: Options, notices: list[Problem]) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no values
            return _grid(data, label, options, notices)
    except (MclError, ImportError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise a dozen kinds on a damaged file
        raise refusal(
            Place(label), "this is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV."
        ) from error


def _too_large(label: str) -> MclError:
    message = f"the workbook unpacks to more than {limits.UNPACKED_BYTES:,} bytes. Save the sheet as CSV."
    return refusal(Place(label), message)


def _grid(data: bytes, label: str, options: Options, notices: list[Problem]) -> Grid:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise _too_large(label)
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheet = _chosen(book.worksheets, label, options, notices)
    formulas: Iterator[Any] = itertools.repeat(())
    parts = (part for part in archive.infolist() if "worksheets/" in part.filename)
    if any(_NEVER_CALCULATED.search(archive.open(part).read(part.file_size)) for part in parts):
        formulas = _rows(openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title])
    cells: list[str] = []
    widths: list[int] = []
    visited = characters = 0
    for row, written in zip(_rows(sheet), formulas, strict=False):
        # Cells may all refer to one long string, which the file holds only once.
        characters += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
        if characters > limits.UNPACKED_BYTES:
            raise _too_large(label)
        texts = [_text(cell) for cell in row]
        for k, cell in enumerate(written):
            if cell.data_type == "f" and row[k].value is None and row[k].data_type == "n":
                texts[k] = cell.value if isinstance(cell.value, str) else "=…"  # not to be taken for a blank
        while texts and not texts[-1]:
            texts.pop()
        cells += texts
        widths.append(len(texts))
        visited += len(row)
        check_size(label, len(widths), max(len(texts), visited // max(len(widths), limits.ROWS // 10)))
    counts = np.trim_zeros(np.array(widths, dtype=int), "b")
    return Grid(label, padded(label, cells, counts), np.arange(len(counts)) + 1, counts, sheet=sheet.title)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    return sheet.iter_rows()


def _chosen(sheets: list[Any], label: str, options: Options, notices: list[Problem]) -> Any:
    names = ", ".join(f"`{sheet.title}`" for sheet in sheets)
    if options.sheet is not None:
        wanted = str(options.sheet).strip().casefold()
        by_position = {str(k): sheet for k, sheet in enumerate(sheets, 1)}
        known = by_position | {sheet.title.strip().casefold(): sheet for sheet in sheets}
        if wanted not in known:
            raise refusal(Place(label), f"there is no sheet `{options.sheet}`. Choose from {names}.")
        return known[wanted]
    if len(sheets) == 1:
        return sheets[0]
    tables = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_numbers(sheet)]
    if len(tables) != 1:
        example = options.written("sheet", (tables or sheets)[0].title)
        raise refusal(Place(label), f"the workbook has the sheets {names}. Choose one, as in {example}.")
    notices.append(Problem(Place(label), f"read `{tables[0].title}`, the only visible sheet with numbers."))
    return tables[0]


def _has_numbers(sheet: Any) -> bool:
    cells = (cell for row in itertools.islice(_rows(sheet), limits.TOP_ROWS) for cell in row)
    return any(is_number(_text(cell)) for cell in cells if len(str(cell.value)) < 400)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in cell.number_format and "%" in _LITERALS.sub("", cell.number_format):
            return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
        return Stored(repr(value))
    if isinstance(value, datetime.datetime):  # stored as a fraction of a day, so 01:00 can be 00:59:59.997
        return str((value + datetime.timedelta(seconds=0.5)).replace(microsecond=0))
    return unicodedata.normalize("NFC", str(value).strip())
