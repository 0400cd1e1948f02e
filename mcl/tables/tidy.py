"""A whole table in tidy form, as a preview shows it."""

from dataclasses import dataclass

import numpy as np

from mcl.errors import Problem, StudyError

from . import choosing, measurements
from .columns import Column, Role
from .measurements import Measurements
from .table import Table


@dataclass(frozen=True)
class Tidy:
    table: Table
    time: Column | None
    points: np.ndarray | None  # the year or time of each row
    quantities: list[Measurements]
    notices: list[Problem]
    faults: list[str]  # why some columns cannot be read. A study would stop only if it used them


def _points(table: Table, column: Column) -> np.ndarray:
    if any(":" in cell.removesuffix(" 00:00:00") for cell in column.cells[:2]):
        return table.timestamps(column)
    years = table.years(column)
    return (
        years if (years[~np.isnan(years)] % 1 == 0).all() or not table.has_dates(column) else table.timestamps(column)
    )


def of(table: Table, wanted: str | None) -> Tidy:
    """Read one series, or else every column of numbers."""
    if wanted is None:
        table = choosing.choose(table)
        columns = table.having(Role.NUMBERS)
    else:
        table, column = choosing.choose_column(table, wanted)
        columns = [column]
    notices = list(table.notices)
    faults = []
    quantities = []
    time = next(iter(table.time_columns()), None)
    points = None
    try:
        points = _points(table, time) if time else None
    except StudyError as error:
        faults.append(str(error))
    for column in columns:
        rows = None if column.is_absent is None else np.flatnonzero(~column.is_absent)
        try:
            quantities.append(measurements.measure(table, column, notices, rows))
        except StudyError as error:
            if wanted is not None:
                raise
            faults.append(str(error))
    return Tidy(table, time, points, quantities, list(dict.fromkeys(notices)), faults)
