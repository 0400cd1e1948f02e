"""A workbook's sheets, cells, names and tables, and what a reference in a formula points to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from . import syntax
from .addresses import COLUMNS, ROWS, Address, Area, column_letters
from .faults import Error, ExcelError
from .syntax import CellFormula, Cells, Constant, DefinedName, TablePart

Shift = tuple[int, int, int]  # the sheet that a formula is on, and how far it has been copied down and across


class WhatIf(NamedTuple):
    """One cell of a data table."""

    headers: tuple[Address, ...]  # the formula that it tabulates, and the values that it tries
    replaced: tuple[Address, ...]  # the cells in which it tries them


class Written(NamedTuple):
    """A formula's text, and the cell that it was written for. A shared formula's cells all hold the first one's."""

    text: str
    row: int
    column: int
    array: Area | None = None  # the cells that an array formula fills
    spills: bool = False  # whether Excel chose them, to fit its result
    what_if: WhatIf | None = None  # in place of the text, in a data table


@dataclass
class Sheet:
    saved: dict[Address, Constant] = field(default_factory=dict)  # constants, and the results of formulas
    formulas: dict[Address, Written] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    is_filtered: bool = False  # whether a filter is what hides them
    text_is_zero: bool = False  # Excel's "transition formula evaluation", which follows Lotus 1-2-3

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The last row and column in use."""
        cells = [(0, 1, 1), *self.saved, *self.formulas]
        return max(cell[1] for cell in cells), max(cell[2] for cell in cells)


class NamedTable(NamedTuple):
    area: Area
    columns: list[str]  # in lower case
    header_rows: int
    total_rows: int


@dataclass(eq=False)
class Workbook:
    titles: list[str]
    load: Callable[[int], Sheet]  # a sheet is read only once a formula needs it
    names: dict[tuple[int | None, str], str]  # by sheet (None for the whole workbook) and name in lower case
    tables: dict[str, NamedTable]
    epoch: int  # the day, counted as the 1900 system does, that this workbook calls 0
    rounds_as_shown: bool

    def __post_init__(self) -> None:
        self._positions = {title.lower(): position for position, title in enumerate(self.titles)}
        self._sheets: dict[int, Sheet] = {}
        self._by_pattern: dict[str, CellFormula] = {}
        self._parsed: dict[tuple[str, int, int], CellFormula] = {}

    def sheet(self, position: int) -> Sheet:
        if position not in self._sheets:
            self._sheets[position] = self.load(position)
        return self._sheets[position]

    def position(self, title: str) -> int:
        if title.lower() not in self._positions:
            raise ExcelError(Error.REFERENCE)
        return self._positions[title.lower()]

    def label(self, address: Address) -> str:
        sheet, row, column = address
        return f"{self.titles[sheet]}!{column_letters(column)}{row}"

    def parsed(self, written: Written) -> CellFormula:
        text, row, column = key = written[:3]
        if (formula := self._parsed.get(key)) is None:
            pattern = syntax.pattern(text, row, column)
            formula = self._by_pattern.get(pattern) or CellFormula(syntax.parse(text), row, column)
            self._parsed[key] = self._by_pattern[pattern] = formula
        return formula

    def definition(self, name: DefinedName, sheet: int) -> CellFormula | None:
        """What a defined name stands for on a sheet. The file writes it as if it stood in A1."""
        key = name.name.lower()
        scope = self.position(name.sheet) if name.sheet else sheet
        text = self.names.get((scope, key), self.names.get((None, key)))
        if text is None and key in self.tables:
            text = f"{name.name}[]"
        return None if text is None else self.parsed(Written(text, 1, 1))

    def address(self, cells: Cells, shift: Shift) -> Address | None:
        """As `areas`, but quicker, for a single cell. None if it is not on exactly one sheet."""
        title, (row, column, row_moves, column_moves), _ = cells
        sheet, down, across = shift
        position = sheet if title is None else self._positions.get(title.lower())
        if position is None:
            return None
        return position, (row + down * row_moves - 1) % ROWS + 1, (column + across * column_moves - 1) % COLUMNS + 1

    def areas(self, cells: Cells, shift: Shift) -> list[Area]:
        """The cells meant once their formula has been copied: an area on each sheet."""
        sheet, down, across = shift
        title, (top, left, top_moves, left_moves), (bottom, right, bottom_moves, right_moves) = cells
        top = (top + down * top_moves - 1) % ROWS + 1
        bottom = (bottom + down * bottom_moves - 1) % ROWS + 1
        left = (left + across * left_moves - 1) % COLUMNS + 1
        right = (right + across * right_moves - 1) % COLUMNS + 1
        if top > bottom:
            top, bottom = bottom, top
        if left > right:
            left, right = right, left
        if title is None or ":" not in title:
            return [Area(sheet if title is None else self.position(title), top, left, bottom, right)]
        ends = [self.position(end) for end in title.split(":")]
        return [Area(each, top, left, bottom, right) for each in range(min(ends), max(ends) + 1)]

    def table_area(self, part: TablePart, here: Address) -> Area:
        around = (table for table in self.tables.values() if table.area.holds(here))
        table = self.tables.get(part.table.lower()) if part.table else next(around, None)
        if table is None or any(column.lower() not in table.columns for column in part.columns):
            raise ExcelError(Error.REFERENCE)
        sheet, top, left, bottom, right = table.area
        first, last = top + table.header_rows, bottom - table.total_rows
        spans = {
            "#all": (top, bottom),
            "#data": (first, last),
            "#headers": (top, first - 1),
            "#totals": (last + 1, bottom),
            "#this row": (max(first, here[1]), min(last, here[1])),
        }
        chosen = [spans.get(rows, (1, 0)) for rows in part.rows or ["#data"]]
        top, bottom = min(span[0] for span in chosen), max(span[1] for span in chosen)
        if top > bottom:
            raise ExcelError(Error.VALUE if "#this row" in part.rows else Error.REFERENCE)
        if columns := [left + table.columns.index(column.lower()) for column in part.columns]:
            left, right = min(columns), max(columns)
        return Area(sheet, top, left, bottom, right)
