"""Which rows under the header are data, and a report of all the others."""

import itertools
import re

import numpy as np

from mcl.errors import Place, Problem, refusal

from .dates import is_value
from .grid import CellGrid, shown
from .header import Header, is_comment
from .numbers import is_missing, is_number
from .options import TableOptions

_TOTAL = re.compile(r"(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|somme):?", re.I)
_STATISTIC = re.compile(r"(?:average|mean|median|mittelwert|min|max):?|(?:total|sum)\b.*", re.I)
_NOTE = re.compile(r"(?:data )?(?:sources?|notes?|quellen?) ?:|[*†©]|```", re.I)
_RANGES_SHOWN, _MOST_DETAILS = 20, 20


def data_rows(
    grid: CellGrid, filled: np.ndarray, header: Header, options: TableOptions
) -> tuple[np.ndarray, dict[int, str]]:
    """The rows of data, and why each other row (but the header and units) is not one."""
    counts = filled.sum(axis=1)
    leads = grid.cells[np.arange(len(counts)), filled.argmax(axis=1)]
    skipped = {row: "above the table" if counts[row] else "empty" for row in range(header.start) if row != header.row}
    kept = np.arange(len(counts)) >= header.start
    if header.units is not None:
        kept[header.units] = False
    names = [] if header.row is None else grid.cells[header.row].tolist()
    worded = {lead for lead in leads.tolist() if not lead[:1].isdigit()}
    reasons = {lead: reason for lead in worded if (reason := _reason(lead, header))}
    suspects = reasons.keys() | ({leads[header.row]} if header.row is not None else set())
    for row in np.flatnonzero(kept & np.fromiter(map(suspects.__contains__, leads), bool)).tolist():
        reason = "the header again" if grid.cells[row].tolist() == names else reasons.get(leads[row])
        if reason == "a note" and any(map(is_value, grid.cells[row])) and header.labelled:
            continue  # a starred name
        if reason:
            skipped[row] = reason
            kept[row] = False
    if not header.labelled and not header.years:
        for row in _details_under_header(grid, np.flatnonzero(kept)):
            skipped[row], kept[row] = "a note", False
    one_column = filled[kept].any(axis=0).sum() == 1 and counts[header.row or 0] <= 1
    for row in np.flatnonzero(kept)[::-1]:
        words = [cell for cell in grid.cells[row] if cell]
        apart = row > header.start + 1 and not counts[row - 1] and not header.labelled
        if one_column or (len(words) > 1 and not apart) or any(is_value(c) or is_missing(c) for c in words):
            break
        skipped[int(row)], kept[row] = "a note", False
    rows = np.flatnonzero(kept)
    if not len(rows):
        remedy = f"If this line is data, give {options.written('header_row', '0')}."
        raise refusal(grid.place(header.row or 0), f"there are no rows under the header. {remedy}")
    if one_column:  # here an empty line is a missing value, and dropping it would shift a series
        gaps = [row for row in (np.flatnonzero(counts[rows[0] : rows[-1]] == 0) + rows[0]).tolist() if skipped.pop(row)]
        rows = np.union1d(rows, np.array(gaps, dtype=int))
    return rows, skipped


def _details_under_header(grid: CellGrid, rows: np.ndarray) -> list[int]:
    """Return lines such as `Release date,18-06-2025` before the data. One alone is more likely a slip, and stays."""
    first = int((grid.cells[rows] != "").any(axis=0).argmax())

    def is_detail(row: int) -> bool:
        cells = grid.cells[row, first:]
        return not is_value(cells[0]) and not any(map(is_number, cells))

    found = list(itertools.takewhile(is_detail, rows[:_MOST_DETAILS]))
    has_words = sum(not all(map(is_missing, grid.cells[row])) for row in found) > 1
    has_words |= any(is_value(cell) for row in found for cell in grid.cells[row])  # a date
    return list(map(int, found)) if has_words and len(found) < len(rows) and grid.cells.shape[1] > 1 else []


def _reason(lead: str, header: Header) -> str | None:
    if not lead:
        return "empty"
    if is_comment(lead):
        return "a comment"
    if _NOTE.match(lead):
        return "a note"
    if not header.years and (_TOTAL.fullmatch(lead) or (not header.labelled and _STATISTIC.fullmatch(lead))):
        return "a total"
    return None


def check_widths(
    grid: CellGrid, header: Header, rows: np.ndarray, options: TableOptions, notices: list[Problem]
) -> None:
    """A row of the wrong length may have its cells in the wrong columns, as when 1,234 is not quoted."""
    if not grid.delimiter:
        return
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    expected = usual if header.row is None else int(grid.widths[header.row])
    long = (grid.cells[rows, expected:] != "").any(axis=1)
    if grid.delimiter == ",":
        for k in np.flatnonzero(widths > max(expected, usual)):
            pairs = itertools.pairwise(grid.cells[rows[k]])
            long[k] |= any(left[-1:].isdigit() and right[:1].isdigit() for left, right in pairs)
    if long.any():
        row = rows[long.argmax()]
        raise refusal(
            grid.place(row),
            f"{shown(grid.delimiter.join(grid.cells[row]))} has {grid.widths[row]} cells, not {expected}. Put quotes "
            f"round cells that hold the delimiter, name every column, or give {options.written('header_row', 'LINE')}.",
        )
    if len(short := rows[(widths < min(expected, usual)) & (widths > 0)]):
        message = f"too few cells on {line_ranges(grid.lines[short].tolist())}; the last columns are taken as empty."
        notices.append(Problem(grid.place(short[0]), message))


def fill_merged_cells(grid: CellGrid, filled: np.ndarray, rows: np.ndarray) -> None:
    """Write a cell that is merged down over rows of data into each of them."""
    is_data = np.zeros(len(filled), bool)
    is_data[rows] = True
    for top, end, column in grid.merges:
        if 0 <= top < len(filled) and column < filled.shape[1] and is_data[top] and filled[top, column]:
            grid.cells[top:end, column][is_data[top:end]] = np.array([grid.cells[top, column]], dtype=object)
            filled[top:end, column] |= is_data[top:end]


def report(grid: CellGrid, skipped: dict[int, str]) -> list[Problem]:
    """One notice for each reason, with its lines."""
    notices = []
    for reason in dict.fromkeys(skipped.values()):
        rows = sorted(row for row, why in skipped.items() if why == reason)
        text = " ".join(grid.cells[rows[0]]).strip()
        example = f" ({shown(text)}{', …' if len(rows) > 1 else ''})" if text else ""
        message = f"skipped {line_ranges(grid.lines[rows].tolist())}: {reason}{example}."
        notices.append(Problem(Place(grid.label, int(grid.lines[rows[0]])), message))
    return notices


def line_ranges(lines: list[int]) -> str:
    runs = [[line for _, line in run] for _, run in itertools.groupby(enumerate(lines), lambda at: at[1] - at[0])]
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_RANGES_SHOWN])
    more = sum(map(len, runs[_RANGES_SHOWN:]))
    return f"line{'s' if len(lines) > 1 else ''} {listed}{f' and {more:,} more' if more else ''}"
