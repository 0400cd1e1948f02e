"""The columns of a table whose header names them, and of further blocks under it."""

import re
from dataclasses import replace

import numpy as np

from . import labels, money_text, roles
from .blocks import Block
from .columns import Column, Role, concatenated, folded, repeated, texts
from .dates import is_value
from .grid import CellGrid, check_size
from .numbers import is_missing
from .unit_text import bare, is_surely_unit, is_unit_alone, name_and_unit


def headers_above(grid: CellGrid, row: int, first: int = 1) -> np.ndarray:
    """Return the group header over each column, as in `,Wind,,Solar,` over `year,cost,capacity,cost,capacity`.

    If the groups' units have a row of their own under them, each is joined to its group.
    """
    nothing = repeated("", grid.cells.shape[1])
    if row == 0 or grid.lines[row] - grid.lines[row - 1] > 2:
        return nothing
    cells = grid.cells[row - 1]
    is_detail = cells[0].endswith(":") or cells[0].startswith("#")
    if is_detail or not cells[first:].any() or (grid.delimiter and grid.widths[row - 1] < grid.widths[row] - 3):
        return nothing
    groups = labels.filled_down(np.where(np.arange(len(cells)) < first, "", cells))
    units = [bare(cell) for cell in cells[first:] if cell]
    if len(units) > 1 and all(map(is_unit_alone, units)) and (names := headers_above(grid, row - 1, first)).any():
        return texts([f"{x} ({bare(unit)})" if unit else x for x, unit in zip(names, groups, strict=True)])
    return groups


def _units_under(grid: CellGrid, block: Block) -> np.ndarray:
    row = block.header.units
    return repeated("", grid.cells.shape[1]) if row is None else grid.cells[row]


def _unit_in(cell: str) -> str:
    """Return the unit in a cell of the row of units."""
    stated = name_and_unit(cell)[1]
    return (
        stated if is_surely_unit(stated) and not is_unit_alone(bare(cell)) else "" if is_missing(cell) else bare(cell)
    )


def columns_of(grid: CellGrid, filled: np.ndarray, block: Block) -> list[Column]:
    """Return the columns that have a name or a value."""
    header_row, rows = block.header.row, block.rows
    lines = grid.lines[rows]
    is_used = filled[rows].any(axis=0)
    groups, units = headers_above(grid, header_row or 0), _units_under(grid, block)
    columns: list[Column] = []
    for j in range(filled.shape[1]):
        written = "" if header_row is None else re.sub(r"^# +(?=\S)", "", grid.cells[header_row, j])
        if not written and header_row and is_used[j] and _names_column_below(grid, header_row - 1, j):
            written = grid.cells[header_row - 1, j]
        if not written and not is_used[j]:
            continue
        header = written or f"column {len(columns) + 1}"
        name, unit = name_and_unit(header)
        under = _unit_in(units[j])
        is_second = is_surely_unit(unit) and bool(under) and money_text.currencies(unit) != [money_text.code(under)]
        unit = unit if is_surely_unit(unit) else under or unit
        group = groups[j] if groups[j] != written else ""
        heading = "\n".join(filter(None, [group, *block.title.splitlines()[::-1]]))
        positions = np.broadcast_to(j, len(rows))
        column = Column(header, name, unit, grid.cells[rows, j], lines, positions, bool(written), group=group)
        column = replace(column, unit_cells=repeated(under, len(rows))) if is_second else column
        columns.append(replace(column, headings=repeated(heading, len(rows))) if heading else column)
    return columns


def _names_column_below(grid: CellGrid, row: int, position: int) -> bool:
    """Whether a cell belongs to the upper of two header rows."""
    cells = grid.cells[row]
    return bool(cells[position]) and (cells != "").sum() > 1 and not any(map(is_value, cells)) and ":" not in cells[0]


def block_names(parts: list[Block], corners: list[str]) -> list[str]:
    """Name each block by its title, or else by its header's first cell or its position."""
    for names in ([name_and_unit(block.title.rpartition("\n")[2])[0] for block in parts], corners):
        if len(set(names)) == len(parts):
            return names
    titles = [" ".join(block.title.split()) for block in parts]
    return titles if len(set(titles)) == len(parts) else [str(k) for k in range(1, len(parts) + 1)]


def joined(label: str, parts: list[list[Column]], names: list[str]) -> list[Column]:
    """Put blocks one under another. Columns of the same name become one, and a column `block` gives the `names`."""
    if len(parts) == 1:
        return parts[0]
    by_name: dict[tuple[str, int], dict[int, Column]] = {}
    for k, columns in enumerate(parts):
        own = [folded(column.name) for column in columns]
        for j, column in enumerate(columns):
            by_name.setdefault((own[j], own[:j].count(own[j])), {})[k] = column
    check_size(label, sum(len(columns[0].cells) for columns in parts), len(by_name))
    blanks = [columns[0].blank() for columns in parts]
    found = [
        concatenated(next(iter(pieces.values())), [pieces.get(k, blank) for k, blank in enumerate(blanks)])
        for pieces in by_name.values()
    ]
    if names:
        block = Column("block", "block", "", blanks[0].cells, blanks[0].lines, blanks[0].positions, role=Role.QUALIFIER)
        pieces = [replace(x, cells=repeated(name, len(x.cells))) for x, name in zip(blanks, names, strict=True)]
        found.append(concatenated(block, pieces))
    return found


def stacked(grid: CellGrid, filled: np.ndarray, parts: list[Block]) -> list[Column]:
    """Return the columns of all the blocks. A header that is merely repeated, as on each page, divides nothing."""
    has_titles = any(block.title for block in parts[1:])
    names = block_names(parts, []) if has_titles else []
    columns = joined(grid.label, [columns_of(grid, filled, block) for block in parts], names)
    return roles.assigned(columns[:-1]) + columns[-1:] if names else roles.assigned(columns)
