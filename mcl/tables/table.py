"""A table that has been read: its columns, and their cells as labels, numbers or dates."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mcl.errors import Place, Problem, StudyError, refusal

from . import dates, labels
from .columns import PERIOD, VALUE, YEAR, Column, Role, folded
from .grid import Stored, column_letters, shown
from .numbers import BadCell, Writing, is_missing, is_number
from .options import TableOptions
from .roles import holds_numbers, starts_with_digits
from .unit_text import name_and_unit
from .year_headers import YEAR_CELL

Rows = Sequence[int] | np.ndarray | None  # None for all
_YEARS = 1000, 3000
_COLUMNS_LISTED = 30


@dataclass(frozen=True, eq=False)
class Table:
    place_of_header: Place
    columns: tuple[Column, ...]
    notices: tuple[Problem, ...]
    skipped: dict[int, str]  # the reason, by line; the notices sum it up
    options: TableOptions
    delimiter: str  # empty unless the file is text
    sheet: str
    notes: tuple[str, ...] = ()  # the lines above and below it
    has_years_across: bool = False  # in the file. Here they run down a column
    rows_in_file: int = 0
    chosen_by: tuple[int, ...] = ()  # the numbers of the columns by which its rows were chosen
    whole: "Table | None" = field(default=None, repr=False)  # before they were

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> list[str]:
        """The headers, as written."""
        return [column.header for column in self.columns]

    @property
    def lines(self) -> np.ndarray:
        """The file's line for each row. In a turned table a row has several: `place` gives that of one cell."""
        return self.columns[0].lines

    def take(self, rows: np.ndarray, *chosen_by: Column) -> "Table":
        """Return these rows alone. Labels that were given once for a group are written out first."""
        columns = (replace(x, cells=self.labels(x)) if x in chosen_by else x for x in self.columns)
        return replace(
            self,
            columns=tuple(column.take(rows) for column in columns),
            chosen_by=(*self.chosen_by, *(column.number for column in chosen_by)),
            whole=self.whole or self,
        )

    def noting(self, *notices: Problem) -> "Table":
        return replace(self, notices=(*self.notices, *notices))

    def cell_name(self, column: Column, row: int) -> str:
        """Return `B12`, as a spreadsheet would show it."""
        return f"{column_letters(int(column.positions[row]))}{column.lines[row]}"

    def place(self, column: Column, row: int | np.integer) -> Place:
        """Return `costs.csv:12: cost`, or `costs.xlsx:12: Sheet1!B12`."""
        where = f"{self.sheet}!{self.cell_name(column, int(row))}" if self.sheet else shown(column.name)[1:-1]
        return Place(self.place_of_header.source, int(column.lines[row]), (where,))

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def matching(self, *names: str) -> list[Column]:
        """Return the columns with any of these names, ignoring case, spacing and units."""
        wanted = set(map(folded, names))
        return [column for column in self.columns if wanted & {folded(column.name), folded(column.header)}]

    def time_columns(self) -> list[Column]:
        """Return the columns with the best claim to hold the years. More than one is ambiguous."""
        times = self.having(Role.TIME)
        tiers = ([column for column in times if column.is_called(name)] for name in (YEAR, "date", PERIOD))
        return next(filter(None, tiers), times[:1])

    def of_numbers(self, besides: Sequence[Column] = ()) -> list[Column]:
        """Return the columns of quantities, leaving aside `besides` and those that rows were chosen by."""
        free = [column for column in self.columns if column not in besides and column.number not in self.chosen_by]
        found = [column for column in free if column.role is Role.NUMBERS]
        plain = [column for column in found if any(map(is_number, column.cells))]  # not labels such as `100 MW`
        if plain or found:
            return plain or found
        # A column of unreadable numbers is to be refused, not passed over for the years beside it.
        unreadable = [column for column in free if column.role is Role.LABEL and starts_with_digits(column)]
        return unreadable or list(filter(holds_numbers, free))

    def find(self, wanted: str | None, usual: Sequence[str], option: str, besides: Sequence[Column] = ()) -> Column:
        """Return the column that the user named or numbered with `option`, or else the one that has a usual name.

        With no usual names, it is the only one `of_numbers`, or the one of them that is called `value`.
        """
        if wanted is not None:
            found = self.named(wanted)
            sought = f"named {shown(wanted)}"
        elif usual:
            found = self.matching(*usual)
            sought = f"named {' or '.join(map(shown, usual))}"
        else:
            found = self.of_numbers(besides)
            sought = "of numbers"
            found = [column for column in found if column.is_called(VALUE) and not self.has_years_across] or found
        if len(found) != 1:
            raise self._not_one(found, sought, option)
        return found[0]

    def _not_one(self, found: list[Column], sought: str, option: str) -> StudyError:
        remedy = f"Choose by name or number with {self.options.written(option, 'NAME')}"
        if self.has_years_across and len({column.header for column in found}) == 1:
            first, second = (int(column.lines[np.argmax(column.cells != "")]) for column in found[:2])
            message = f"{shown(found[0].header)} is also on line {first}. Rename one. {remedy}: {listing(found)}."
            return refusal(Place(self.place_of_header.source, second), message)
        if found:
            return refusal(
                self.place_of_header, f"there are {len(found)} columns {sought}: {listing(found)}. {remedy}."
            )
        return refusal(
            self.place_of_header,
            f"there is no column {sought}, only {listing(self.columns)}. {remedy}, "
            f"or give {self.options.written('header_row', 'LINE')} if the header is on another line.",
        )

    def named(self, wanted: str) -> list[Column]:
        """Return the columns that best match a name, with or without its unit, or else the column of that number."""
        found = [column for column in self.columns if column.header == wanted]
        found = found or [column for column in self.columns if folded(column.header) == folded(wanted)]
        found = found or self.matching(wanted)
        name, unit = name_and_unit(wanted)
        found = found or [x for x in self.matching(name) if not x.unit or folded(x.unit) == folded(unit)]
        found = found or [x for x in self.columns if folded(wanted) in _other_names(x)]
        return found or [column for column in self.columns if str(column.number) == wanted.strip()]

    def texts(self, column: Column) -> list[str]:
        return list(map(str, column.cells.tolist()))

    def labels(self, column: Column) -> np.ndarray:
        """Return each row's label: filled in where one stands for a group, and in one spelling throughout."""
        keys = [x for x in self.having(Role.LABEL, Role.QUALIFIER, Role.TIME) if x is not column]
        cells = column.cells
        if column.role not in (Role.QUALIFIER, Role.REMARK) and not self.has_years_across:  # else filled already
            outer = [x.cells for x in keys if x.role is Role.LABEL and x.number < column.number]
            cells = labels.group_labels(cells, outer, column.lines)
        return labels.in_one_spelling(cells, [x.cells for x in keys] if self.having(Role.TIME) else [])

    def numbers(self, column: Column, rows: Rows = None, in_percent: bool = False) -> np.ndarray:
        """Return floats, NaN where missing. `12%` is 0.12, or 12 if the numbers are wanted `in_percent`."""
        chosen = self._chosen(rows)
        values, is_typed = np.empty(len(chosen)), np.ones(len(chosen), bool)
        if not self.delimiter:
            is_typed = np.fromiter((type(cell) is not Stored for cell in column.cells[chosen]), bool)
        with self._locating(column, chosen[~is_typed]):
            values[~is_typed] = Writing(column.cells[chosen[~is_typed]].tolist()).values(".", in_percent)
        with self._locating(column, chosen[is_typed]):
            writing = Writing(column.cells[chosen[is_typed]].tolist())
            values[is_typed] = writing.values(self.options.decimal or self._decimal(writing), in_percent)
        return values

    def has_dates(self, column: Column) -> bool:
        return dates.is_date(next((cell for cell in column.cells if not is_missing(cell)), ""))

    def years(self, column: Column, rows: Rows = None, whole: bool = False) -> np.ndarray:
        """Return years as floats, from whole years, fractional years or dates. `whole` drops any fraction."""
        chosen = self._chosen(rows)
        cells = column.cells[chosen]
        with self._locating(column, chosen):
            if self.has_dates(column.take(chosen)):
                return dates.moments(cells.tolist(), dates.as_whole_years if whole else dates.as_years)
            marked = {cell: found[1] for cell in set(cells.tolist()) if (found := YEAR_CELL.fullmatch(cell))}
            plain = column.cells.copy()
            plain[chosen] = np.fromiter((marked.get(cell, cell) for cell in cells), object, len(cells))
            years = self.numbers(replace(column, cells=plain), chosen)
            if len(odd := np.flatnonzero((years < _YEARS[0]) | (years > _YEARS[1]))):
                raise BadCell(odd[0], f"{shown(cells[odd[0]])} is not a year. Write it as 2024 or 2024-01-31.")
            return np.floor(years) if whole else years

    def timestamps(self, column: Column) -> np.ndarray:
        """Return datetime64[s], NaT where missing. Times with a zone become UTC; others stay as written."""
        with self._locating(column, range(len(self))):
            return dates.moments(column.cells.tolist())

    def _chosen(self, rows: Rows) -> np.ndarray:
        return np.arange(len(self)) if rows is None else np.asarray(rows, dtype=int)

    @contextlib.contextmanager
    def _locating(self, column: Column, rows: range | np.ndarray) -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            raise refusal(self.place(column, rows[bad.row]), bad.message) from None

    def _decimal(self, writing: Writing) -> str:
        """Return the decimal mark, from the column's own evidence, or else the whole file's."""
        if len(writing.proofs) == 2:
            early, late = sorted(writing.proofs.values())
            clash = f"{shown(writing.cells[late])} and {shown(writing.cells[early])} above it"
            raise BadCell(late, f"{clash} use different decimal marks. Use one mark throughout.")
        if writing.proofs:
            return next(iter(writing.proofs))
        ambiguous_rows = [row for mark in ".," if (row := writing.ambiguous(mark)) is not None]
        if not ambiguous_rows:
            return "."
        if len(marks := (self.whole or self)._marks) == 1:
            return next(iter(marks))
        if not marks and writing.has_thousands_commas(self.delimiter):
            return "."
        if self.options.decimal_if_in_doubt:
            return self.options.decimal_if_in_doubt
        cell = writing.cells[min(ambiguous_rows)]
        mark, other = ".," if min(ambiguous_rows) == writing.ambiguous(".") else ",."
        raise BadCell(
            min(ambiguous_rows),
            f"{shown(cell)} is ambiguous, and the rest of the file does not settle it. Give "
            f"{self.options.written('decimal', mark)} if `{mark}` marks decimals, or "
            f"{self.options.written('decimal', other)} if it separates thousands.",
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks for which the file's columns of numbers give evidence."""
        numeric = filter(holds_numbers, self.columns)
        writings = [Writing([cell for cell in column.cells.tolist() if type(cell) is str]) for column in numeric]
        marks = {mark for writing in writings for mark in writing.proofs}
        if not marks and self.delimiter == "," and any(writing.ambiguous(".") is not None for writing in writings):
            return {"."}  # those who separate thousands by points separate cells by semicolons
        return marks


def listing(columns: Sequence[Column]) -> str:
    """List columns with their numbers, for a message."""
    listed = ", ".join(f"{shown(column.header)} ({column.number})" for column in columns[:_COLUMNS_LISTED])
    return listed + ", …" * (len(columns) > _COLUMNS_LISTED)


def _other_names(column: Column) -> set[str]:
    """Return the name after its group's, and the part of it before a unit in the middle, as in `Zone [€/MWh] raw`."""
    names = {f"{column.group} {column.name}", f"{name_and_unit(column.group)[0]} {column.name}"}
    if column.unit:
        names.add(column.header.partition(column.unit)[0])
    return {folded(name) for name in names if any(map(str.isalnum, name))}
