"""A table with years across its columns, turned to have a row for each year, or each technology and year."""

import numpy as np

from mcl.errors import Problem, refusal

from .columns import Column, bare, folded, name_and_unit
from .grid import Grid, check_size, shown
from .header import Header

_QUANTITIES = {"variable", "parameter", "indicator", "indicatorname", "metric", "quantity", "measure", "item"}
_SUBJECTS = {"technology", "technologies", "tech", "entity", "country", "region", "scenario", "model", "product"}
_UNITS = {"unit", "units", "einheit"}
_REMARKS = {"source", "sources", "note", "notes", "comment", "comments", "description", "indicatorcode"}


def turned(grid: Grid, header: Header, rows: np.ndarray, columns: list[Column], notices: list[Problem]) -> list[Column]:
    """Each quantity becomes a column. If the rows name none, the one column of numbers is `value`."""
    place, across = grid.place(header.start - 1), np.array(list(header.years))
    others = [column for column in columns if column.positions[0] not in header.years]
    units = next((column for column in others if folded(column.name) in _UNITS), None)
    others = [column for column in others if column is not units]
    keys = [c for c in others if c.positions[0] < across[0] and folded(c.name) not in _REMARKS and c.cells.any()]
    left_out = "".join(f" Left out {shown(column.header)}." for column in others if column not in keys)
    notices.append(Problem(place, f"years run across the columns, so the table was turned.{left_out}"))
    if len(keys) > 1 and not keys[0].named and all(map(str.isdigit, keys[0].cells)):
        keys = keys[1:]  # an index
    quantity = next((column for column in keys if folded(column.name) in _QUANTITIES), None)
    if quantity is None and keys and folded(keys[-1].name) not in _SUBJECTS:
        quantity = keys[-1]
    keys = [column for column in keys if column is not quantity]

    groups: dict[tuple[str, ...], int] = {}  # the first row of each
    found: dict[str, dict[tuple[str, ...], int]] = {}
    key = ("",) * len(keys)
    for k, row in enumerate(rows):
        key = tuple(column.cells[k] or above for column, above in zip(keys, key, strict=True))  # merged cells
        title = (quantity.cells[k] if quantity else "") or "value"
        groups.setdefault(key, k)
        if (earlier := found.setdefault(title, {}).setdefault(key, k)) != k:
            message = f"{shown(' '.join([*key, title]))} is also on line {grid.lines[rows[earlier]]}. Rename one."
            raise refusal(grid.place(row), message)
    check_size(grid.label, len(groups) * len(across), len(found) + len(keys) + 1)
    positions = np.tile(across, len(groups))

    def spread(values: object) -> np.ndarray:
        return np.repeat(np.array(values, dtype=object), len(across))

    result = []
    first_lines = np.repeat(grid.lines[rows[list(groups.values())]], len(across))
    for j, column in enumerate(keys):
        cells, at = spread([key[j] for key in groups]), np.broadcast_to(column.positions[0], len(positions))
        result.append(Column(column.header, column.name, column.unit, cells, first_lines, at, column.named))
    years = np.tile(np.array(list(header.years.values()), dtype=object), len(groups))
    result.append(Column("year", "year", "", years, np.broadcast_to(place.line, len(years)), positions))
    for title, members in found.items():
        sources = rows[[members.get(key, first) for key, first in groups.items()]]
        cells = grid.cells[np.ix_(sources, across)]
        cells[[key not in members for key in groups]] = ""
        name, unit = name_and_unit(title)
        lines = np.repeat(grid.lines[sources], len(across))
        stated = {key: bare(units.cells[k]) for key, k in members.items()} if units else {}
        distinct = set(stated.values())
        unit = (min(distinct) or unit) if len(distinct) == 1 else unit
        result.append(Column(title, name, unit, cells.ravel(), lines, positions))
        if units and len(distinct) > 1:
            beside, at = f"{name} unit", np.broadcast_to(units.positions[0], len(positions))
            result.append(Column(beside, beside, "", spread([stated.get(key, "") for key in groups]), lines, at))
            notices.append(Problem(place, f"{shown(title)} comes in several units, listed in {shown(beside)}."))
    return result
