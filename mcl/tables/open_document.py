"""An ods workbook, from bytes to the grid of one sheet.

The readers that pandas offers drop the per cent sign of a formatted cell, so that 7% under `Rate (%)` would be 0.07%.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from mcl.errors import Problem

from . import sheets
from .grid import CellGrid, Merge, check_size
from .options import TableOptions

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


def grid_of(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    root = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    tables = {
        table.get(f"{_TABLE}name", ""): table for table in root.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    }
    found = [
        sheets.LazySheet(name, table.get(f"{_TABLE}style-name") not in hidden, partial(_rows, label, table, []))
        for name, table in tables.items()
    ]
    title = sheets.chosen(found, label, options, notices).title
    merges: list[Merge] = []  # filled as the rows are read
    return sheets.grid_of(label, title, _rows(label, tables[title], merges), merges)


def _rows(label: str, table: Element, merges: list[Merge]) -> Iterator[list[str]]:
    """Yield each row. Empty rows wait until a filled one follows, since a sheet may end with a million of them."""
    done = waiting = 0
    for row in table.iter(f"{_TABLE}table-row"):
        count = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if not (cells := _cells(label, row, done + waiting, merges)):
            waiting += count
            continue
        done += waiting + count
        check_size(label, done, len(cells))
        yield from ([] for _ in range(waiting))
        yield from (cells.copy() for _ in range(count))
        waiting = 0


def _cells(label: str, row: Element, number: int, merges: list[Merge]) -> list[str]:
    cells: list[str] = []
    position = 0
    for cell in row:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _text(cell):
            check_size(label, 1, position + count)
            cells += [""] * (position - len(cells)) + [text] * count
            if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append(Merge(number, number + height, position))
        position += count
    return cells


def _text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    for space in (part for paragraph in paragraphs for part in paragraph.iter() if part.tag in _SPACES):
        space.text = " "
    displayed = sheets.cell_text("\n".join("".join(paragraph.itertext()) for paragraph in paragraphs))
    if re.match(r"#[A-Z]|Err:", displayed):
        return displayed
    if kind in ("float", "currency", "percentage"):
        is_percent = kind == "percentage"
        return sheets.cell_text(float(cell.attrib[f"{_OFFICE}value"]), "%" if is_percent else "")
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ")
    return displayed or ("=…" if kind is None and f"{_TABLE}formula" in cell.attrib and not paragraphs else "")
