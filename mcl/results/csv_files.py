"""The CSV files, as `variables.TABLES` lists them. Numbers keep full precision."""

import numpy as np

from mcl.engine.estimators.summary import Summary

from . import variables
from .cells import as_csv
from .variables import INPUT, OTHER, CsvTable, Dimension, Variable

Rows = dict[Dimension, np.ndarray]  # for each key, its position in each row


def _cells(summary: Summary, variable: Variable, rows: Rows) -> np.ndarray:
    """(row, column). A dimension that is not a key gives a column for each of its labels."""
    keys = [dimension for dimension in variable.dimensions if dimension in rows]
    axes = [variable.dimensions.index(key) for key in keys]
    keys_first = np.moveaxis(variable.values(summary), axes, range(len(keys)))
    cells = keys_first[tuple(rows[key] for key in keys)]
    return cells[:, None] if cells.ndim == 1 else cells


def _select(rows: Rows, chosen: np.ndarray) -> Rows:
    return {key: positions[chosen] for key, positions in rows.items()}


def _rows(summary: Summary, table: CsvTable) -> Rows:
    shape = [len(key.labels(summary)) for key in table.keys]
    rows = dict(zip(table.keys, np.indices(shape).reshape(len(shape), -1), strict=True))
    if table.largest_first:
        outer_keys = [rows[key] for key in table.keys[:-1]]
        size = _cells(summary, table.largest_first, rows)[:, 0]
        rows = _select(rows, np.lexsort([-size, *reversed(outer_keys)]))
    if OTHER in rows:  # each pair once
        rows = _select(rows, rows[INPUT] < rows[OTHER])
    if table.of_ranking:  # a constant has no indices
        rows = _select(rows, ~np.isnan(_cells(summary, table.columns[0], rows)[:, 0]))
    return rows


def _columns(summary: Summary, table: CsvTable) -> list[list[object]]:
    if table.of_ranking and not summary.ranking:
        return [[]]
    rows = _rows(summary, table)
    columns = [np.array(key.labels(summary), object)[positions].tolist() for key, positions in rows.items()]
    for variable in table.columns:
        columns += _cells(summary, variable, rows).T.tolist()
    return columns


def _text(summary: Summary, table: CsvTable) -> str:
    header = variables.header(table, summary)
    columns = _columns(summary, table)
    if summary.dropped.in_design:
        header.append("dropped")
        columns.append([variables.dropped(summary, table)] * len(columns[0]))
    return as_csv(header, zip(*columns, strict=True))


def tables(summary: Summary) -> dict[str, str]:
    """The text of each file that this run has."""
    return {table.file: _text(summary, table) for table in variables.TABLES if table.is_present(summary)}
