"""The one reader of users' tables: from bytes to columns, with a row for each number where years ran across."""

from dataclasses import replace

import numpy as np

from mcl.errors import Place, Problem, refusal

from . import blocks, body, formats, limits, melting, roles, upright
from .columns import Role
from .grid import CellGrid
from .header import locate
from .options import TableOptions, as_flag, as_key
from .table import Table

__all__ = ["TableOptions", "as_flag", "as_key", "read"]

_DEFAULTS = TableOptions()
_NOTES_KEPT = 30
_NOTE_REASONS = ("above the table", "a comment", "a note")


def read(data: bytes, label: str, options: TableOptions = _DEFAULTS) -> Table:
    """Read the table in a file, whose format is told by its content. `label` names the file in messages."""
    _check(label, options)
    notices: list[Problem] = []
    grid = formats.grid_of(data, label, options, notices)
    filled = grid.cells != ""
    if not filled.any():
        raise refusal(Place(label, 1), "the table is empty. Check that it was saved with its data.")
    header = locate(grid, filled, replace(options, header_row=1) if grid.starts_with_header else options)
    rows, skipped = body.data_rows(grid, filled, header, options)
    body.fill_merged_cells(grid, filled, rows)
    parts = blocks.split(grid, filled, header, rows, skipped)
    for block in parts:
        body.check_widths(grid, block.header, block.rows, options, notices)
        if block.header.units is not None:
            notices.append(Problem(grid.place(block.header.units), "read this line as the columns' units."))
        if block.header.row not in skipped and block.header.start != header.start:
            notices.append(Problem(grid.place(block.header.start - 1), "read this line as another header."))
    columns = melting.melted(grid, filled, parts, notices) if header.years else upright.stacked(grid, filled, parts)
    numbers = next(column for column in columns if column.role is Role.NUMBERS or not header.years)
    return Table(
        grid.place(rows[0] if header.row is None else header.row),
        tuple(replace(column, number=k) for k, column in enumerate(roles.described(columns), 1)),
        tuple(sorted(notices + body.report(grid, skipped), key=lambda notice: notice.place.line)),
        {int(grid.lines[row]): reason for row, reason in sorted(skipped.items())},
        options,
        grid.delimiter,
        grid.sheet,
        notes=_notes(grid, skipped, parts),
        has_years_across=bool(header.years),
        rows_in_file=int(np.count_nonzero(np.bincount(numbers.lines))),
    )


def _check(label: str, options: TableOptions) -> None:
    if options.decimal not in (None, ".", ","):
        remedy = options.written("decimal", ".", ",")
        raise refusal(Place(label), f"`{options.decimal}` is not a decimal mark. Give {remedy}.")
    if not 0 <= (options.header_row or 0) <= limits.ROWS:
        remedy = f"Count from 1, or give {options.written('header_row', '0')} for no header."
        raise refusal(Place(label), f"the header cannot be on line {options.header_row}. {remedy}")


def _notes(grid: CellGrid, skipped: dict[int, str], parts: list[blocks.Block]) -> tuple[str, ...]:
    """Return the text round the table, less the lines that belong to one block or to some of its columns."""
    claimed = {line for block in parts for line in block.title.splitlines()}
    header_row = parts[0].header.row or 0
    of_groups = [
        row - 1 for row in (header_row, max(header_row - 1, 0)) if len(set(upright.headers_above(grid, row))) > 2
    ]
    rows = [row for row in sorted(skipped) if skipped[row] in _NOTE_REASONS and row not in of_groups]
    lines = (blocks.line_text(grid, row) for row in rows[:_NOTES_KEPT])
    return tuple(line[:500] for line in lines if line not in claimed)
