"""What the formats of workbooks share: choosing a sheet, and turning its cells into a grid of text."""

import datetime
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mcl.errors import MclError, Place, Problem, refusal, suggestion

from . import limits
from .grid import CellGrid, Merge, Stored, check_size, padded
from .numbers import is_number
from .options import TableOptions

_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # in a number format
_SHEETS_LISTED = 30


class LazySheet(NamedTuple):
    title: str
    is_visible: bool
    rows: Callable[[], Iterator[list[str]]]


def too_large(label: str) -> MclError:
    message = f"the workbook unpacks to more than {limits.UNPACKED_BYTES:,} bytes. Save the sheet as CSV."
    return refusal(Place(label), message)


def cell_text(value: object, number_format: str = "") -> str:
    """Return a cell as text. A number that is shown as a percentage gets its sign."""
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in number_format and "%" in _LITERALS.sub("", number_format):
            return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):  # stored as a fraction of a day, so 01:00 can be 00:59:59.997
        return str((value + datetime.timedelta(seconds=0.5)).replace(microsecond=0))
    return unicodedata.normalize("NFC", str(value).strip())


def chosen(sheets: list[LazySheet], label: str, options: TableOptions, notices: list[Problem]) -> LazySheet:
    """Return the sheet that the user named, or else the only one that could be meant."""
    names = ", ".join(f"`{sheet.title}`" for sheet in sheets[:_SHEETS_LISTED]) + ", …" * (len(sheets) > _SHEETS_LISTED)
    if options.sheet is not None:
        wanted = str(options.sheet).strip().casefold()
        by_position = {str(k): sheet for k, sheet in enumerate(sheets, 1)}
        known = by_position | {sheet.title.strip().casefold(): sheet for sheet in sheets}
        if wanted not in known:
            is_long = len(sheets) > _SHEETS_LISTED
            hint = suggestion(str(options.sheet), (x.title for x in sheets)) if is_long else f"Choose from {names}."
            raise refusal(Place(label), f"there is no sheet `{options.sheet}`. {hint}")
        return known[wanted]
    if len(sheets) == 1:
        return sheets[0]
    tables = list(itertools.islice(filter(_has_numbers, sheets), 2))
    if len(tables) != 1:
        example = options.written("sheet", (tables or sheets)[0].title)
        raise refusal(Place(label), f"the workbook has the sheets {names}. Choose one, as in {example}.")
    notices.append(Problem(Place(label), f"read `{tables[0].title}`, the only visible sheet with numbers."))
    return tables[0]


def _has_numbers(sheet: LazySheet) -> bool:
    cells = (cell for row in itertools.islice(sheet.rows(), limits.TOP_ROWS) for cell in row)
    return sheet.is_visible and any(is_number(cell) for cell in cells if 0 < len(cell) < 400)


def grid_of(label: str, title: str, rows: Iterable[list[str]], merges: Iterable[Merge] = ()) -> CellGrid:
    cells: list[str] = []
    widths: list[int] = []
    visited = characters = 0
    for row in rows:
        visited += len(row)
        characters += sum(map(len, row))  # cells may all refer to one long string, which the file holds only once
        if characters > limits.UNPACKED_BYTES:
            raise too_large(label)
        while row and not row[-1]:
            row.pop()
        cells += row
        widths.append(len(row))
        check_size(label, len(widths), max(len(row), visited // max(len(widths), limits.ROWS // 10)))
    counts = np.trim_zeros(np.array(widths, dtype=int), "b")
    lines = np.arange(len(counts)) + 1
    return CellGrid(label, padded(label, cells, counts), lines, counts, sheet=title, merges=tuple(merges))
