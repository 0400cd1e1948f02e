"""The blocks of a file: a header with its rows, perhaps followed by another header with rows of its own."""

import re
from dataclasses import dataclass, replace

import numpy as np

from . import year_headers
from .amounts import is_amount
from .columns import folded
from .dates import is_value
from .grid import CellGrid
from .header import Header
from .numbers import is_missing, is_number
from .unit_text import is_plain_unit, is_surely_unit, is_unit_alone, name_and_unit

_ABOUT_YEARS = re.compile(r"year|jahr|date|start|commission|online|retire|vintage|hours|life|\bfid\b|\bcod\b", re.I)
_STUDY_YEARS = range(1950, 2101)
_LONGEST_STEP = 50  # years between the columns of a header
_TITLE_LINES = 3


@dataclass(frozen=True)
class Block:
    header: Header
    title: str  # the lines just above its header
    rows: np.ndarray  # of the grid


def line_text(grid: CellGrid, row: int) -> str:
    return "\t".join(filter(None, grid.cells[row].tolist()))


def split(grid: CellGrid, filled: np.ndarray, first: Header, rows: np.ndarray, skipped: dict[int, str]) -> list[Block]:
    """Divide the rows of data at each further header. Titles and headers are added to `skipped`."""
    if first.row is None:
        return [Block(first, "", rows)]
    find_headers = _further_year_headers if first.years else _further_headers
    headers = [first, *find_headers(grid, filled, first, rows, skipped)]
    counts = filled.sum(axis=1)
    titles = [_title_rows(grid, counts, header) for header in headers]
    ends = [min(title, default=header.start - 1) for header, title in zip(headers[1:], titles[1:], strict=True)]
    blocks = []
    for header, title, end in zip(headers, titles, [*ends, len(counts)], strict=True):
        own = rows[np.searchsorted(rows, header.start) : np.searchsorted(rows, end)]
        own = own[own != header.units] if header.units is not None else own
        if header is not first:
            skipped |= {row: "a title" for row in title if row not in skipped}
        if first.years and not header.years:
            reason = f"under another header, on line {grid.lines[header.start - 1]}, which has no years"
            skipped |= dict.fromkeys([header.start - 1, *own.tolist()], reason)
        elif len(own):
            text = "\n".join(line_text(grid, row) for row in title) if len(headers) > 1 else ""
            blocks.append(Block(header, text, own))
    return blocks or [Block(first, "", rows)]


def _title_rows(grid: CellGrid, counts: np.ndarray, header: Header) -> list[int]:
    """Return the rows above a header that hold one text each."""
    found: list[int] = []
    for row in range(header.start - 2, max(header.start - 2 - _TITLE_LINES, -1), -1):
        text = line_text(grid, row)
        if counts[row] > 1 or is_value(text) or (found and not text):
            break
        if text:
            found.append(row)
    return found[::-1]


def _further_headers(
    grid: CellGrid, filled: np.ndarray, first: Header, rows: np.ndarray, skipped: dict[int, str]
) -> list[Header]:
    """Find the rows of words alone that repeat the header, or some of its names."""
    names = {folded(name_and_unit(cell)[0]) for cell in grid.cells[first.start - 1] if cell}
    found = [row for row, reason in skipped.items() if reason == "the header again"]
    leads = grid.cells[rows, filled[rows].argmax(axis=1)].tolist()
    worded = {lead for lead in leads if not lead[:1].isdigit()}
    like_names = {lead for lead in worded if folded(name_and_unit(lead)[0]) in names}
    follows_gap = ~filled[rows - 1].any(axis=1)
    for row in rows[np.fromiter(map(like_names.__contains__, leads), bool) | follows_gap].tolist():
        cells = [cell for cell in grid.cells[row] if cell]
        shared = sum(folded(name_and_unit(cell)[0]) in names for cell in cells)
        is_wide_enough = len(cells) >= 2 and 2 * shared >= len(cells)
        if is_wide_enough and not any(map(is_amount, cells)) and _has_numbers_below(grid, row):
            found.append(row)
    return [replace(first, row=row, start=row + 1, units=_unit_row(grid, row + 1)) for row in sorted(found)]


def _unit_row(grid: CellGrid, row: int) -> int | None:
    cells = [cell for cell in grid.cells[row] if not is_missing(cell)] if row < len(grid.cells) else []
    units = sum(is_plain_unit(cell) or is_unit_alone(cell) for cell in cells)
    return row if cells and 2 * units >= len(cells) and not any(map(is_value, cells)) else None


def _has_numbers_below(grid: CellGrid, row: int) -> bool:
    below = grid.cells[row + 1 : row + 3]
    return any(text and any(map(is_amount, below[:, j])) for j, text in enumerate(grid.cells[row]))


def _further_year_headers(
    grid: CellGrid, filled: np.ndarray, first: Header, rows: np.ndarray, skipped: dict[int, str]
) -> list[Header]:
    """Find the rows of years, and after an empty line those of other names, in a table with years across."""
    found = []
    known = [int(year[:4]) for year in first.years.values()]
    start, header_lead = min(first.years), _lead(grid.cells[first.start - 1])
    again = [row for row, reason in skipped.items() if reason == "the header again"]
    for row in [*rows.tolist(), *again]:
        cells = grid.cells[row]
        follows_gap = not filled[row - 1].any() or (filled[row - 1].sum() == 1 and not filled[row - 2].any())
        years = year_headers.years_in(cells, fewest=1 if follows_gap else 2)
        if years and row not in again:
            lead = _lead(cells[: min(years)])
            is_marked = folded(lead) in (folded(header_lead), "", "year", "jahr")
            if not _could_be_header([int(year[:4]) for year in years.values()], known, lead, follows_gap, is_marked):
                continue
        elif not years:
            names = [cell for cell in cells[start:] if not is_missing(cell)] if follows_gap else []
            if len(set(names)) < max(2, len(names)) or any(map(is_amount, names)):
                continue
        if row + 1 < len(grid.cells) and any(map(is_number, grid.cells[row + 1 : row + 4].ravel())):
            found.append(replace(first, row=row, start=row + 1, years=years))
    return sorted(found, key=lambda header: header.start)


def _lead(cells: np.ndarray) -> str:
    return next((cell for cell in cells if cell), "")


def _could_be_header(years: list[int], known: list[int], lead: str, follows_gap: bool, is_marked: bool) -> bool:
    """Tell `Prices,2020,2025,2030` from the data `capex,2100,2000,1900` and `start year,2025,2030,2050`."""
    steps = np.diff(list(dict.fromkeys(years))) * (1 if known[0] < max(known) else -1)
    if not all(year in _STUDY_YEARS for year in years) or not ((steps > 0) & (steps <= _LONGEST_STEP)).all():
        return False
    if len(years) > 1 and not len(steps):
        return False
    if is_marked or years == known:
        return follows_gap or (is_marked and bool(lead))
    if _ABOUT_YEARS.search(lead):
        return False
    shares_a_year = bool(set(years) & set(known))
    if is_surely_unit(name_and_unit(lead)[1]):
        return follows_gap and shares_a_year and len(years) > 1
    return shares_a_year or (follows_gap and len(years) > 1)
