"""Which row is the header, judged from the top of the grid."""

import re
from dataclasses import dataclass

import numpy as np

from mcl.errors import Place, refusal

from . import limits, year_headers
from .dates import is_value
from .grid import CellGrid
from .numbers import is_missing
from .options import TableOptions
from .unit_text import is_plain_unit, is_unit_alone

_COMMENT = re.compile(r"#(?!\d|N/A|NV$|[A-Z/0]+[!?]$)|//")


@dataclass(frozen=True)
class Header:
    row: int | None
    units: int | None
    start: int  # the first row of the body
    years: dict[int, str]  # by column, if they run across
    labelled: bool  # whether rows start with a text, not a number or date


def is_comment(cell: str) -> bool:
    return bool(_COMMENT.match(cell))


class _Top:
    """The first rows that hold anything, comments aside."""

    def __init__(self, grid: CellGrid, filled: np.ndarray, start: int) -> None:
        self.rows: list[int] = []
        self.grid = grid
        for row in np.flatnonzero(filled[start:].any(axis=1)) + start:
            if not is_comment(grid.cells[row, filled[row].argmax()]):
                self.rows.append(int(row))
            if len(self.rows) == limits.TOP_ROWS:
                break
        if not self.rows:
            raise refusal(Place(grid.label, 1), "the table has no rows. Check that it was saved with its data.")
        self.filled = filled[self.rows]
        self.counts = self.filled.sum(axis=1)
        self.values = np.array([[is_value(cell) if cell else False for cell in grid.cells[row]] for row in self.rows])
        data = np.flatnonzero(self.values.any(axis=1))
        later = data[len(data) // 2 :] if len(data) else np.arange(len(self.rows))  # past any titles
        self.width = int(np.sort(self.counts[later])[len(later) // 2])
        self.first = int(self.filled[later].any(axis=0).argmax())
        self.numeric = self.values[data].sum(axis=0) * 2 >= np.maximum(self.filled[data].sum(axis=0), 1)
        self.labelled = not self.values[later, self.first].any()

    def first_data(self) -> int:
        """The first row with a value, other than the likes of `Exported,2024-01-31`."""
        for k in np.flatnonzero(self.values.any(axis=1)):
            lead = self.filled[k].argmax()
            detail = self.counts[k] <= 2 and not self.values[k, lead] and (self.width > 2 or not self.labelled)
            keyed = self.grid.cells[self.rows[k], lead].endswith(":")
            if not (detail or keyed or self.counts[k] == 1 < self.width):
                return int(k)
        return len(self.rows)

    def holds_units(self, k: int) -> bool:
        if k >= len(self.rows) or self.values[k].any():
            return False
        cells = self.grid.cells[self.rows[k]]
        written = [j for j, cell in enumerate(cells) if not is_missing(cell)]
        units = [j for j in written if is_plain_unit(cells[j]) or is_unit_alone(cells[j])]
        if units == [self.first] and len(written) > 1 and not is_unit_alone(cells[self.first]):
            return False  # the header `year,index`
        return 2 * len(units) >= max(len(written), 1) and all(self.numeric[j] or j in units for j in written)

    def names_above(self, data: int) -> int | None:
        """The widest row of words above the data."""
        widths = {}
        for k in range(data):
            cells = self.grid.cells[self.rows[k]]
            wordy = self.values[k].sum() == 0 and not cells[self.first].endswith(":")
            width = self.counts[k] + (not cells[self.first])  # an index column has no name
            if wordy and width >= min(2, self.width) and not all(map(is_missing, cells)):
                widths[k] = width
        widest = [k for k in widths if widths[k] == max(widths.values())]
        widest = [k for k in widest if not (k - 1 in widest and self.holds_units(k))]
        if not widest:
            return None
        if not self.labelled and data < len(self.rows):
            return widest[-1]
        # Rows of words may be data here. Only a row that repeats its names, as groups do, is passed over.
        distinct = (k for k in widest if len(set(self.grid.cells[self.rows[k]]) - {""}) == self.counts[k])
        return next(distinct, widest[0])

    def years_in(self, row: int) -> dict[int, str]:
        return year_headers.years_in(self.grid.cells[row])

    def leaves_unnamed(self, names: int | None, k: int) -> bool:
        """Whether a row of words fails to name each of the columns that row k has years in, as a title does."""
        above = [self.grid.cells[self.rows[names or 0], j] for j in self.years_in(self.rows[k])]
        return len(set(above) - {""}) <= len(above) / 2

    def is_year_header(self, k: int) -> bool:
        """Years in order, and not a row of data such as `PV,1990,2100` above `PV,1991,2050`."""
        years = self.years_in(self.rows[k])
        written = [int(year[:4]) for year in years.values()]
        steps = np.diff(list(dict.fromkeys(written)) if len(written) > 3 else written)  # bounds repeat some years
        if not years or not ((steps >= 0).all() or (steps <= 0).all()) or not steps.any():
            return False
        below = self.grid.cells[self.rows[k + 1 :], min(years)]
        has_labels_after = self.counts[k] > len(years) and not all(map(year_headers.YEAR_CELL.fullmatch, below))
        if min(years) == self.first and not has_labels_after:
            return len(years) > 2 and len(below) == 1 and not self.years_in(self.rows[k + 1])
        regular = len(years) > 2 and len(set(steps)) == 1
        return bool(len(below)) and (regular or not all(map(year_headers.YEAR_CELL.fullmatch, below)))


def locate(grid: CellGrid, filled: np.ndarray, options: TableOptions) -> Header:
    if options.header_row:
        row = int(np.searchsorted(grid.lines, options.header_row))
        if row == len(grid.lines) or grid.lines[row] != options.header_row or not filled[row].any():
            remedy = f"Give the line that names the columns, or {options.written('header_row', '0')} if none does."
            raise refusal(Place(grid.label, options.header_row), f"there is no header on this line. {remedy}")
        top = _Top(grid, filled, row + 1)
        return _with_units(top, row, year_headers.years_in(grid.cells[row], all_with_words=options.needs_years))
    top = _Top(grid, filled, 0)
    if options.header_row == 0:
        return Header(None, None, 0, {}, top.labelled)
    data = top.first_data()
    names = top.names_above(data)
    if data < len(top.rows):
        narrower = names is None or top.counts[names] + 1 < top.counts[data]
        if (narrower or top.leaves_unnamed(names, data)) and top.is_year_header(data):
            return _with_units(top, top.rows[data], top.years_in(top.rows[data]))
    if names is not None:
        row = top.rows[names]
        return _with_units(top, row, year_headers.years_in(grid.cells[row], all_with_words=options.needs_years))
    k = min(int(top.values.any(axis=1).argmax()), data)
    if top.is_year_header(k):
        return _with_units(top, top.rows[k], top.years_in(top.rows[k]))
    start = top.rows[k if top.labelled or data == len(top.rows) else data]
    if start and is_comment(grid.cells[start - 1, 0]) and filled[start - 1].sum() == top.width > 1:
        return _with_units(top, start - 1, {})  # `# year,cost`, as NumPy writes it
    return Header(None, None, start, {}, top.labelled)


def _with_units(top: _Top, row: int, years: dict[int, str]) -> Header:
    k = int(np.searchsorted(top.rows, row, side="right"))
    units = top.rows[k] if not years and top.holds_units(k) else None
    return Header(row, units, row + 1, years, top.labelled)
