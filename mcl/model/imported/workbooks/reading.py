"""From the bytes of an xlsx or xlsm file to a Workbook. Only its XML is read, so macros never run.

openpyxl would have to read the file twice, for formulas and for their values, and takes a saved "" for no value.
"""

import datetime
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from . import limits
from .addresses import Address, Area, area_of, row_and_column
from .faults import Error, LimitError, WorkbookError
from .syntax import Constant
from .workbook import NamedTable, Sheet, WhatIf, Workbook, Written

NAMES_SHEET = "*names"  # no real sheet has a *. Holds the defined names that are plain numbers, so they can be inputs
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, EOFError, RuntimeError, OSError)
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?%?")
_TRUE = ("1", "true")
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DAYS_TO_1904 = 1462


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise WorkbookError("this is not an xlsx or xlsm workbook, or it is damaged. Save it again as xlsx.") from error


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _rich_text(element: Element, space: str) -> str:
    runs = [element, *element.findall(space + "r")]
    return _unescaped("".join([run.findtext(space + "t") or "" for run in runs]))


def _data_table(attributes: dict[str, str], area: Area, row: int, column: int) -> Written:
    headers = [(area.sheet, area.top - 1, column), (area.sheet, row, area.left - 1)]
    if attributes.get("dt2D") in _TRUE:
        headers.append((area.sheet, area.top - 1, area.left - 1))
    replaced = [area_of(area.sheet, attributes[key]).corner for key in ("r1", "r2") if attributes.get(key)]
    return Written("", row, column, what_if=WhatIf(tuple(headers), tuple(replaced)))


class _Package:
    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._archive.infolist()}
        self._bytes = self._cells = 0
        main = self._related("", "officeDocument")[0]
        if main.endswith(".bin"):
            raise WorkbookError("this is a binary workbook (xlsb). Save it as xlsx or xlsm.")
        self._main, self._root = main, fromstring(self._part(main))
        self._space = self._root.tag[: self._root.tag.index("}") + 1]  # strict files have another namespace
        links = self._links(main)
        sheets = self._root.findall("{*}sheets/{*}sheet")
        self._titles = [_unescaped(sheet.attrib["name"]) for sheet in sheets]
        ids = [next((x for key, x in sheet.items() if key.endswith("}id")), "") for sheet in sheets]
        self._paths = [links[each][1] if each in links and links[each][0] == "worksheet" else None for each in ids]
        self._epoch = _DAYS_TO_1904 if self._is_set("workbookPr", "date1904") else 0
        self._named_numbers = Sheet()

    def _is_set(self, tag: str, attribute: str, values: tuple[str, ...] = _TRUE) -> bool:
        return any(element.get(attribute) in values for element in self._root.findall(self._space + tag))

    def _part(self, path: str) -> bytes:
        member = self._members[path.lower()]
        if self._bytes + member.file_size > limits.UNPACKED_BYTES:
            raise LimitError(f"it unpacks to over {limits.UNPACKED_BYTES:,} bytes. Save a copy with only the model.")
        self._bytes += member.file_size
        with self._archive.open(member) as stream:
            content = stream.read(member.file_size)
        if b"<!DOCTYPE" in content:  # no spreadsheet writes one, and its entities could expand without end
            raise ValueError(path)
        return content

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one points to, by its id."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = fromstring(self._part(listing)) if listing.lower() in self._members else Element("")
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in links
        }

    def _related(self, path: str, kind: str) -> list[str]:
        return [target for found, target in self._links(path).values() if found == kind]

    @cached_property
    def _strings(self) -> list[str]:
        parts = [fromstring(self._part(path)) for path in self._related(self._main, "sharedStrings")]
        return [_rich_text(item, self._space) for part in parts for item in part]

    def _tables(self) -> Iterator[tuple[str, NamedTable]]:
        for position, sheet in enumerate(self._paths):
            for path in self._related(sheet, "table") if sheet else []:
                table = fromstring(self._part(path))
                columns = [
                    _unescaped(x.attrib["name"]).lower() for x in table.findall("{*}tableColumns/{*}tableColumn")
                ]
                rows = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
                yield (
                    table.attrib["displayName"].lower(),
                    NamedTable(area_of(position, table.attrib["ref"]), columns, *rows),
                )

    def _names(self) -> Iterator[tuple[tuple[int | None, str], str]]:
        for row, element in enumerate(self._root.findall("{*}definedNames/{*}definedName"), 1):
            scope = element.get("localSheetId")
            name = element.attrib["name"]
            text = element.text or "#REF!"
            if _NUMBER.fullmatch(text):
                number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
                self._named_numbers.saved |= {(len(self._paths), row, 1): name, (len(self._paths), row, 2): number}
                text = f"'{NAMES_SHEET}'!$B${row}"
            yield (None if scope is None else int(scope), name.lower()), text

    def workbook(self) -> Workbook:
        rounds = self._is_set("calcPr", "fullPrecision", ("0", "false"))
        titles = [*self._titles, NAMES_SHEET]
        return Workbook(titles, self._sheet, dict(self._names()), dict(self._tables()), self._epoch, rounds)

    def _sheet(self, position: int) -> Sheet:
        if position == len(self._paths):
            return self._named_numbers
        sheet = Sheet()
        if path := self._paths[position]:
            with _undamaged():
                self._fill(sheet, position, self._part(path))
        # Some programs calculate nothing, write 0 for every result, and ask Excel to do the work.
        if self._is_set("calcPr", "fullCalcOnLoad") and not any(map(sheet.saved.get, sheet.formulas)):
            for address in sheet.formulas:
                sheet.saved.pop(address, None)
        return sheet

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > limits.CELLS:
            raise LimitError(f"it has over {limits.CELLS:,} filled cells. Save a copy with only the model.")

    def _fill(self, sheet: Sheet, position: int, content: bytes) -> None:
        row_tag, formula_tag, value_tag, options_tag = (self._space + tag for tag in ("row", "f", "v", "sheetPr"))
        shared: dict[str, Written] = {}
        row = 0
        for _, element in iterparse(io.BytesIO(content)):
            if element.tag == row_tag:
                row = int(element.get("r", row + 1))
                column = 0
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.add(row)
                before = len(sheet.saved)
                for cell in element:
                    name = cell.get("r")
                    column = row_and_column(name)[1] if name else column + 1
                    if len(cell):
                        address = position, row, column
                        if (value := self._value(cell, cell.findtext(value_tag))) is not None:
                            sheet.saved[address] = value
                        if (formula := cell.find(formula_tag)) is not None:
                            self._add_formula(sheet, address, formula, shared, "cm" in cell.attrib)
                self._count(len(sheet.saved) - before)
                element.clear()
            elif element.tag == options_tag:
                sheet.text_is_zero = element.get("transitionEvaluation") in _TRUE
                sheet.is_filtered = element.get("filterMode") in _TRUE

    def _value(self, cell: Element, text: str | None) -> Constant:
        kind = cell.get("t", "n")
        if kind == "n":
            return float(text) if text else None
        if kind == "inlineStr" and (inline := cell.find(self._space + "is")) is not None:
            return _rich_text(inline, self._space)
        if not text:
            return text if kind == "str" else None
        match kind:
            case "s":
                return self._strings[int(text)]
            case "b":
                return text in _TRUE
            case "e":
                return Error(text)
            case "d":
                moment = datetime.datetime.fromisoformat(text if "-" in text else f"{_DAY_ZERO.date()}T{text}")
                return (moment.replace(tzinfo=None) - _DAY_ZERO) / datetime.timedelta(days=1) - self._epoch
        return _unescaped(text)

    def _add_formula(
        self, sheet: Sheet, address: Address, element: Element, shared: dict[str, Written], spills: bool
    ) -> None:
        position, row, column = address
        kind, text = element.get("t"), _unescaped(element.text or "")
        if kind in ("array", "dataTable"):
            area = area_of(position, element.attrib["ref"])
            self._count(area.size)
            whole = Written(text, row, column, area, spills)
            for cell in area.cells():
                sheet.formulas[cell] = whole if kind == "array" else _data_table(element.attrib, area, *cell[1:])
        elif text:
            self._count(address not in sheet.saved)
            sheet.formulas[address] = Written(text, row, column)
            if kind == "shared":
                shared[element.attrib["si"]] = sheet.formulas[address]
        elif kind == "shared":
            sheet.formulas[address] = shared[element.attrib["si"]]


@lru_cache(maxsize=4)  # a workbook is wanted again for each scenario
def read(data: bytes) -> Workbook:
    if data.startswith(_OLD_OR_LOCKED):
        raise WorkbookError("this is an old xls workbook, or has a password. Save it as xlsx or xlsm, without one.")
    with _undamaged():
        return _Package(data).workbook()
