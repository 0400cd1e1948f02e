"""What each column is for, and which numbers the columns of units, currencies and price years describe."""

import re
from dataclasses import replace

import numpy as np

from . import dates, labels, limits, scales
from .amounts import is_amount
from .columns import (
    CURRENCY,
    NAME,
    PERIOD,
    PRICE_YEAR,
    QUANTITY,
    REMARK,
    UNIT,
    VALUE,
    YEAR,
    Column,
    Role,
    folded,
)
from .numbers import is_missing
from .unit_text import is_plain_unit, is_surely_unit, is_unit_alone
from .year_headers import CENTRAL, LOWER, UPPER, YEAR_CELL

# Several columns with such names give one quantity, and so share its unit.
_STATISTIC = rf"{VALUE}|{CENTRAL}|{LOWER}|{UPPER}|mode|mostlikely|sd|std|stdev|stddev|p\d+|loc|scale|base(value|case)"


def _sample(column: Column) -> list[str]:
    filled = column.cells[column.cells != ""]
    return [cell for cell in filled[:: max(1, len(filled) // limits.TOP_ROWS)] if not is_missing(cell)]


def holds_numbers(column: Column) -> bool:
    """Whether most of what a column holds is numbers."""
    sample = _sample(column)
    return 2 * sum(map(is_amount, sample)) > len(sample)


def starts_with_digits(column: Column) -> bool:
    """Whether most cells are meant as numbers, though they may not be readable ones: `5k`, `~900` or `40-50`."""
    sample = _sample(column)
    return 2 * sum(bool(re.match(r"\W*\d", cell)) for cell in sample) > len(sample)


def _is_index(column: Column) -> bool:
    """Whether this is the unnamed row number that pandas and R write."""
    is_unnamed = not column.named or column.header == "Unnamed: 0"
    if not is_unnamed or column.cells[0] not in ("0", "1"):
        return False
    return all(cell == str(k) for k, cell in enumerate(dict.fromkeys(column.cells.tolist()), int(column.cells[0])))


def _holds_dates(sample: list[str]) -> bool:
    """Some offices list years, quarters and months in one column."""
    return any(map(dates.is_date, sample)) and all(dates.is_date(x) or YEAR_CELL.fullmatch(x) for x in sample)


def _owner_name(column: Column) -> str:
    """Return `cost` for a column called `cost unit` or `unit of cost`."""
    found = re.fullmatch(rf"(?P<a>.+?)(?:{UNIT})|(?:{UNIT})(?:of|for)?(?P<b>.+)", folded(column.name))
    return (found["a"] or found["b"]) if found else ""


def _role(column: Column, others: list[Column]) -> Role:
    sample = _sample(column)
    if not sample and any(folded(x.name) == folded(column.name) and x.cells.any() for x in others if x is not column):
        return Role.REMARK  # the OECD has an empty `Time period` beside `TIME_PERIOD`
    if column.is_called(PRICE_YEAR):
        return Role.PRICE_YEAR
    if column.is_called(YEAR, PERIOD) or _holds_dates(sample):
        return Role.TIME
    if scales.is_code_column(column, others):
        return Role.UNIT
    if holds_numbers(column):
        is_first = column is others[0] and len(others) > 1
        may_be_years = is_first and (not column.named or re.fullmatch(YEAR, column.unit, re.I))
        if may_be_years and len(sample) > 1 and all(map(YEAR_CELL.fullmatch, sample)):
            return Role.TIME
        return Role.INDEX if _is_index(column) else Role.NUMBERS
    if column.is_called(CURRENCY):
        return Role.CURRENCY
    is_owned = _owner_name(column) in (folded(other.name) for other in others)
    if column.is_called(rf"({UNIT}){{1,2}}\d?") or is_owned or _holds_units(set(sample)):
        return Role.UNIT
    return Role.REMARK if column.is_called(REMARK) else Role.LABEL


def _holds_units(cells: set[str]) -> bool:
    return any(map(_is_only_a_unit, cells)) and all(_is_only_a_unit(x) or is_plain_unit(x) for x in cells)


def _is_only_a_unit(cell: str) -> bool:
    """A bare currency is left out: a column of them more often names what is priced, as exchange rates do."""
    return is_unit_alone(cell) and not re.fullmatch(r"[A-Za-z]{3}|(?i:euros?|dollars?)", cell) and cell.count(" ") < 3


def assigned(columns: list[Column]) -> list[Column]:
    """Give a role to each of the columns that a header names."""
    return [replace(column, role=_role(column, columns)) for column in columns]


def title_column(columns: list[Column] | tuple[Column, ...]) -> Column | None:
    """Return the column whose labels name the quantity in each row, if one has a usual name for that."""
    named = [column for column in columns if column.role is Role.LABEL]
    return next((column for names in (QUANTITY, NAME) for column in named if column.is_called(names)), None)


def _is_code_for_next(units: Column, columns: list[Column]) -> bool:
    """Whether a column of codes such as `PA` has its words beside it, as in the OECD's files."""
    following = columns[columns.index(units) + 1 :][:1]
    return units.header == "UNIT_MEASURE" and any(other.is_called("unitofmeasure") for other in following)


def _unit_column(column: Column, columns: list[Column]) -> tuple[Column | None, bool]:
    """Return the column of units that describes a column, and whether other quantities share it."""
    units = [other for other in columns if other.role is Role.UNIT and not other.is_called(scales.NAMES)]
    names = {folded(other.name) for other in columns}
    if own := [other for other in units if _owner_name(other) == folded(column.name)]:
        return own[0], False
    general = [other for other in units if _owner_name(other) not in names]
    if not general:
        return None, False
    numbers = [other for other in columns if other.role is Role.NUMBERS or other is column]
    general = [other for other in general if not _is_code_for_next(other, columns)]
    if len(general) > 1:
        units_lead = columns.index(general[0]) < columns.index(numbers[0])
        onward = columns[columns.index(column) :: -1 if units_lead else 1]
        return next((other for other in onward if other in general), None), False
    quantities = [other for other in numbers if not is_statistic(other)]
    before = [other for other in quantities if columns.index(other) < columns.index(general[0])]
    if before and column in quantities:  # in `cost,unit,capacity` the unit is that of the cost
        return (general[0] if column in before else None), len(before) > 1
    return general[0], len(quantities) + any(map(is_statistic, numbers)) > 1


def _unit_cells(units: Column) -> np.ndarray:
    """Return the units with any ditto marks written out."""
    return labels.filled_down(units.cells, labels.is_blank(units.cells) & (units.cells != ""))


def _cells_with_role(columns: list[Column], role: Role) -> np.ndarray | None:
    return next((column.cells for column in columns if column.role is role), None)


def described(columns: list[Column]) -> list[Column]:
    """Give each column that may hold numbers the cells beside it that say what they mean."""
    title = title_column(columns)
    titles = None if title is None else labels.filled_down(title.cells)
    quantities = [column for column in columns if column.role is Role.NUMBERS and not is_statistic(column)]
    scale = next((column for column in columns if column.role is Role.UNIT and column.is_called(scales.NAMES)), None)
    scale_cells = None if scale is None else scales.words(scale)

    def with_context(column: Column) -> Column:
        units, is_shared = _unit_column(column, columns)
        is_named_by_row = is_statistic(column) or (quantities == [column] and not is_surely_unit(column.unit))
        return replace(
            column,
            titles=titles if is_named_by_row and column.titles is None else column.titles,
            unit_cells=_unit_cells(units) if units else column.unit_cells,
            scale_cells=scale_cells,
            shares_unit_cells=is_shared,
            currency_cells=_cells_with_role(columns, Role.CURRENCY),
            price_year_cells=_cells_with_role(columns, Role.PRICE_YEAR),
        )

    return [with_context(column) if column.role in (Role.NUMBERS, Role.LABEL) else column for column in columns]


def is_statistic(column: Column) -> bool:
    """Whether a column's name says only what kind of number it holds, such as `value` or `max`."""
    return column.is_called(_STATISTIC)
