"""A table that has been read: its columns, and their cells as numbers, texts or dates."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcl.errors import Place, Problem, refusal

from . import dates, limits
from .columns import Column, folded, is_percent, name_and_unit
from .grid import Stored, shown
from .numbers import BadCell, Writing, is_missing, is_number
from .options import Options

Rows = Sequence[int] | np.ndarray | None  # None for all
_YEARS = 1000, 3000


@dataclass(frozen=True, eq=False)
class Table:
    place_of_header: Place
    columns: tuple[Column, ...]
    notices: tuple[Problem, ...]
    skipped: dict[int, str]  # the reason, by line; the notices sum it up
    options: Options
    delimiter: str
    sheet: str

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

    def place(self, column: Column, row: int) -> Place:
        """`costs.csv:12: cost`, or `costs.xlsx:12: Sheet1!B12`."""
        line = int(column.lines[row])
        cell = f"{self.sheet}!{_letters(int(column.positions[row]))}{line}"
        return Place(self.place_of_header.source, line, (cell if self.sheet else shown(column.name)[1:-1],))

    def matching(self, *names: str) -> list[Column]:
        """The columns with any of these names, ignoring case, spacing and units."""
        wanted = set(map(folded, names))
        return [column for column in self.columns if wanted & {folded(column.name), folded(column.header)}]

    def of_numbers(self, besides: Sequence[Column] = ()) -> list[Column]:
        """The columns that hold mostly numbers, leaving aside `besides` and an unnamed index."""
        found = [column for column in self.columns if column not in besides and _is_numeric(column)]
        return [column for column in found if not _is_index(column)] or found

    def find(self, wanted: str | None, usual: Sequence[str], option: str, besides: Sequence[Column] = ()) -> Column:
        """The column that the user named or numbered with `option`, or else the one that has a usual name.

        With no usual names, it is the only one `of_numbers`.
        """
        if wanted is not None:
            found, sought = self.named(wanted), f"named {shown(wanted)}"
        elif usual:
            found, sought = self.matching(*usual), f"named {' or '.join(map(shown, usual))}"
        else:
            found, sought = self.of_numbers(besides), "of numbers"
        if len(found) == 1:
            return found[0]
        listed = ", ".join(f"{shown(c.header)} ({self.columns.index(c) + 1})" for c in (found or self.columns)[:30])
        remedy = f"Choose by name or number with {self.options.written(option, 'NAME')}"
        if found:
            raise refusal(self.place_of_header, f"there are {len(found)} columns {sought}: {listed}. {remedy}.")
        raise refusal(
            self.place_of_header,
            f"there is no column {sought}, only {listed}. {remedy}, "
            f"or give {self.options.written('header_row', 'LINE')} if the header is on another line.",
        )

    def named(self, wanted: str) -> list[Column]:
        """The columns that best match a name, with or without its unit, or else the column of that number."""
        found = [column for column in self.columns if column.header == wanted]
        found = found or [column for column in self.columns if folded(column.header) == folded(wanted)]
        found = found or self.matching(wanted)
        name, unit = name_and_unit(wanted)
        found = found or [c for c in self.matching(name) if not c.unit or folded(c.unit) == folded(unit)]
        return found or [column for k, column in enumerate(self.columns, 1) if str(k) == wanted.strip()]

    def texts(self, column: Column) -> list[str]:
        return list(map(str, column.cells.tolist()))

    def numbers(self, column: Column, rows: Rows = None, fractions: bool = False) -> np.ndarray:
        """Floats in the column's unit, NaN where missing; of these rows only, if others hold words.

        With `fractions`, 12 in a column of per cent is 0.12.
        """
        chosen = self._chosen(rows)
        stored = np.fromiter((type(cell) is Stored for cell in column.cells[chosen]), bool) if self.sheet else None
        values, in_percent = np.empty(len(chosen)), is_percent(column.unit)
        typed = np.ones(len(chosen), bool) if stored is None else ~stored
        with self._locating(column, chosen[~typed]):
            values[~typed] = Writing(column.cells[chosen[~typed]].tolist()).values(".", in_percent)
        with self._locating(column, chosen[typed]):
            writing = Writing(column.cells[chosen[typed]].tolist())
            values[typed] = writing.values(self.options.decimal or self._decimal(writing), in_percent)
        return values / 100 if fractions and in_percent else values

    def years(self, column: Column, rows: Rows = None) -> np.ndarray:
        """Years as floats, from whole years, fractional years or dates."""
        chosen = self._chosen(rows)
        cells = column.cells[chosen]
        with self._locating(column, chosen):
            if dates.is_date(next((cell for cell in cells if not is_missing(cell)), "")):
                return dates.moments(cells.tolist(), dates.as_years)
            years = self.numbers(column, chosen)
            if len(odd := np.flatnonzero((years < _YEARS[0]) | (years > _YEARS[1]))):
                raise BadCell(odd[0], f"{shown(cells[odd[0]])} is not a year. Write it as 2024 or 2024-01-31.")
            return years

    def timestamps(self, column: Column) -> np.ndarray:
        """datetime64[s], NaT where missing. Times with a zone become UTC; others stay as written."""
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
        """The decimal mark, from the column's own evidence, or else the whole file's."""
        if len(writing.proofs) == 2:
            early, late = sorted(writing.proofs.values())
            clash = f"{shown(writing.cells[late])} and {shown(writing.cells[early])} above it"
            raise BadCell(late, f"{clash} use different decimal marks. Use one mark throughout.")
        if writing.proofs:
            return next(iter(writing.proofs))
        doubts = [row for mark in ".," if (row := writing.ambiguous(mark)) is not None]
        if not doubts:
            return "."
        if len(self._marks) == 1:
            return next(iter(self._marks))
        cell = writing.cells[min(doubts)]
        mark, other = ".," if min(doubts) == writing.ambiguous(".") else ",."
        raise BadCell(
            min(doubts),
            f"{shown(cell)} is ambiguous, and the rest of the file does not settle it. Give "
            f"{self.options.written('decimal', mark)} if `{mark}` marks decimals, or "
            f"{self.options.written('decimal', other)} if it separates thousands.",
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks for which the file's columns of numbers give evidence."""
        typed = ([cell for cell in c.cells.tolist() if type(cell) is str] for c in self.columns if _is_numeric(c))
        writings = list(map(Writing, typed))
        marks = {mark for writing in writings for mark in writing.proofs}
        if not marks and self.delimiter == "," and any(writing.ambiguous(".") is not None for writing in writings):
            return {"."}  # those who separate thousands by points separate cells by semicolons
        return marks


def _is_numeric(column: Column) -> bool:
    spread = column.cells[:: max(1, len(column.cells) // limits.TOP_ROWS)]
    cells = [cell for cell in spread if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _is_index(column: Column) -> bool:
    unnamed = not column.named or column.header == "Unnamed: 0"
    first = column.cells[0]
    return unnamed and first in ("0", "1") and all(cell == str(k) for k, cell in enumerate(column.cells, int(first)))


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
