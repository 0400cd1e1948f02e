"""A long table, spread so that each quantity that its rows name has a column of its own."""

from dataclasses import replace

import numpy as np

from . import labels, roles
from .columns import QUANTITY, SUBJECT, VALUE, Column, Role, repeated, texts
from .grid import check_size
from .table import Table
from .unit_text import is_surely_unit, name_and_unit


def title_of(table: Table) -> Column | None:
    """Return the column whose labels name the quantities."""
    if not table.has_years_across:
        return roles.title_column(table.columns)
    return title_among(table.having(Role.LABEL))


def title_among(columns: list[Column]) -> Column | None:
    """With years across, the last label names the quantity, unless another has a usual name for that."""
    usual = next((column for column in columns if column.is_called(QUANTITY)), None)
    return usual or (columns[-1] if columns and not columns[-1].is_called(SUBJECT) else None)


def value_column(table: Table) -> Column | None:
    """Return the one column of a long table that holds the numbers of all its quantities."""
    found = [column for column in table.having(Role.NUMBERS) if column.is_called(VALUE)]
    return found[0] if len(found) == 1 else None


def by_quantity(table: Table) -> Table:
    """Return one row for each year and combination of labels, and a column for each quantity.

    Names that differ only in their unit share a column. A name that comes twice under the same labels gets a second
    column, so that it troubles only those who ask for it.
    """
    title, value = title_of(table), value_column(table)
    assert value
    titles = _titles(table, title)
    keys = _keys(table, title, titles, value.cells != "")
    row_of = labels.codes(*(key.cells for key in keys))
    first_rows = np.unique(row_of, return_index=True)[1]
    source = table.place_of_header.source
    members = _rows_by_title(source, titles, row_of, value.cells != "")
    check_size(source, len(first_rows), len(keys) + len(members))
    quantities = [_quantity(value, titles, rows, row_of, first_rows) for rows in members]
    columns = _numbered(table, [key.take(first_rows) for key in keys], quantities)
    chosen_by = tuple(new.number for new, old in zip(columns, keys, strict=False) if old.number in table.chosen_by)
    ordered = tuple(sorted(columns, key=lambda column: column.number))
    return replace(table, columns=ordered, chosen_by=chosen_by, whole=table.whole or table)


def _titles(table: Table, title: Column | None) -> np.ndarray:
    if title is None:
        return repeated("value", len(table))
    cells = table.labels(title)
    return np.where(cells == "", "value", cells)


def _keys(table: Table, title: Column | None, titles: np.ndarray, is_filled: np.ndarray) -> list[Column]:
    """Return the columns that tell one row of the result from another."""

    def combinations(columns: list[Column]) -> int:
        cells = [titles, *(column.cells for column in columns)]
        return int(labels.codes(*(each[is_filled] for each in cells)).max(initial=0))

    def filled(columns: list[Column]) -> list[Column]:
        return [replace(column, cells=table.labels(column)) for column in columns if column is not title]

    keys = []
    for column in filled(table.having(Role.LABEL)):
        follows_title = combinations([column]) == combinations([]) and len(set(column.cells.tolist())) > 1
        if column.is_called(SUBJECT) or not follows_title:  # as a category or an indicator's code does
            keys.append(column)
    keys += table.having(Role.TIME)
    for column in filled(table.having(Role.QUALIFIER) + table.having(Role.REMARK)):
        if combinations([*keys, column]) > combinations(keys):
            keys.append(replace(column, role=Role.QUALIFIER))
    return keys


def _numbered(table: Table, keys: list[Column], quantities: list[Column]) -> list[Column]:
    """Number the labels, the years and the quantities as in the whole table, whichever rows were chosen."""
    whole = table.whole or table
    title = title_of(whole)
    leading = [x.number for x in [*whole.having(Role.LABEL), *whole.having(Role.TIME)] if x is not title]
    names = dict.fromkeys(_titles(whole, title).tolist())
    numbers: dict[object, int] = {item: k for k, item in enumerate([*leading, *names], 1)}
    spare = len(numbers)
    columns = []
    for column in [*keys, *quantities]:
        number = numbers.pop(column.number if column in keys else column.header, None)
        spare += number is None
        columns.append(replace(column, number=number or spare))
    return columns


def _quantity(value: Column, titles: np.ndarray, rows: np.ndarray, row_of: np.ndarray, first: np.ndarray) -> Column:
    origins = np.full(len(first), -1)
    origins[row_of[rows]] = rows
    is_absent = origins < 0
    header = titles[rows[0]]
    name, unit = name_and_unit(header)
    column = value.take(np.where(is_absent, rows[0], origins))
    units = repeated(value.unit, len(first)) if column.units is None else column.units
    return replace(
        column,
        header=header,
        name=name,
        unit=unit,
        cells=np.where(is_absent, texts([""]), column.cells),
        units=units,
        is_absent=is_absent,
    )


def _rows_by_title(source: str, titles: np.ndarray, row_of: np.ndarray, is_filled: np.ndarray) -> list[np.ndarray]:
    codes = labels.codes(titles)
    check_size(source, 1, int(codes.max()))
    order = np.argsort(codes, kind="stable")
    found: list[np.ndarray] = []
    spellings: dict[str, int] = {}
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        earlier = spellings.setdefault(_without_unit(titles[rows[0]]), len(found))
        if earlier < len(found):
            both = np.concatenate([found[earlier], rows])
            filled = both[is_filled[both]]
            if len(set(row_of[filled].tolist())) == len(filled):
                found[earlier] = both[np.argsort(is_filled[both], kind="stable")]  # the filled cells come last, and win
                continue
        found += _occurrences(source, rows, row_of, is_filled)
    return found


def _occurrences(source: str, rows: np.ndarray, row_of: np.ndarray, is_filled: np.ndarray) -> list[np.ndarray]:
    """Split the rows of one title so that no part has two numbers under the same keys."""
    filled = rows[is_filled[rows]]
    parts = list[np.ndarray]()
    while len(filled):
        firsts = np.unique(row_of[filled], return_index=True)[1]
        parts.append(filled[np.sort(firsts)])
        filled = np.delete(filled, firsts)
        check_size(source, 1, len(parts))
    empty = rows[~is_filled[rows]]
    return [np.concatenate([empty, *parts[:1]]), *parts[1:]]


def _without_unit(title: str) -> str:
    name, unit = name_and_unit(title)
    return labels.plain(name if is_surely_unit(unit) else title)
