"""Yearly amounts to stocks, sizes to one size, and several costs a year to one (after REFLEX D3.2, section 2.2)."""

import itertools

import numpy as np

from mcl.errors import refusal
from mcl.tables import choosing
from mcl.tables.columns import Column

from .options import Choices
from .recognition import Columns
from .rows import HistoryRows


def _one_a_year(rows: HistoryRows, column: Column) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each year's first row, number of rows and value, which its rows must agree on or leave blank."""
    starts = rows.starts_of_years()
    values = rows.values[column]
    highest = np.fmax.reduceat(values, starts)
    if len(differing := starts[highest > np.fmin.reduceat(values, starts)]):
        message = f"{rows.years[differing[0]]:g} is repeated with different values. Give each year one value."
        raise refusal(rows.place(column, differing[0] + 1), message)
    return starts, np.diff(starts, append=len(rows)), highest


def _stock(rows: HistoryRows, column: Column, earlier: float, kept: float) -> np.ndarray:
    starts, counts, flows = _one_a_year(rows, column)
    stock, known = np.full(len(starts), np.nan), np.flatnonzero(~np.isnan(flows))
    years = rows.years[starts[known]]
    if len(gaps := np.flatnonzero(np.abs(np.diff(years) - 1) > 0.01)):
        step = f"the values go from {years[gaps[0]]:g} to {years[gaps[0] + 1]:g}"
        message = f"{step}, but adding them up needs one for every year. Fill the gap, with 0 if there was none."
        raise refusal(rows.place(column, starts[known[gaps[0] + 1]]), message)
    if len(negative := np.flatnonzero(flows < 0)):
        message = f"{flows[negative[0]]:g} is negative, but a yearly amount must be 0 or more. Correct it."
        raise refusal(rows.place(column, starts[negative[0]]), message)
    stock[known] = list(itertools.accumulate(flows[known].tolist(), lambda x, y: kept * x + y, initial=earlier))[1:]
    return np.repeat(stock, counts)


def accumulated(rows: HistoryRows, column: Column, earlier: float, depreciation: float = 0) -> HistoryRows:
    """stock(t) = (1 - depreciation) · stock(t - 1) + amount(t), from `earlier` before the first year with an amount."""
    stocks = [_stock(part, column, earlier, 1 - depreciation) for part in rows.each_series()]
    return rows.having(column, np.concatenate(stocks))


def _scale_factor(rows: HistoryRows, cost: Column, size: Column, choices: Choices) -> float:
    """1 + the slope of log unit cost on log size within years, so that learning is not taken for an effect of size."""
    starts = rows.starts_of_years()
    counts = np.diff(starts, append=len(rows))
    x, y = (np.log(rows.values[column]) for column in (size, cost))
    x = x - np.repeat(np.add.reduceat(x, starts) / counts, counts)
    if x @ x < 1e-12:
        remedy = f"Give it, as in {choices.written('scale_factor', 0.7)}."
        raise refusal(rows.place(size, 0), f"no year has two sizes, so the scale factor cannot be fitted. {remedy}")
    return float(1 + x @ y / (x @ x))


def at_one_size(rows: HistoryRows, columns: Columns, choices: Choices, steps: list[str]) -> HistoryRows:
    """unit cost · (reference size / size)^(scale factor - 1)"""
    cost, size, factor = columns.cost, columns.size, choices.scale_factor
    assert size and choices.reference_size
    if factor is None:
        factor = _scale_factor(rows, cost, size, choices)
    origin = "fitted" if choices.scale_factor is None else "given"
    steps.append(f"Scaled to a size of {choices.reference_size:g}, with a {origin} scale factor of {factor:.3g}.")
    return rows.having(cost, rows.values[cost] * (choices.reference_size / rows.values[size]) ** (factor - 1))


def spread_within_years(rows: HistoryRows, columns: Columns) -> HistoryRows:
    """What belongs to a year, not to one of its costs, need be written on only one of its rows."""
    for column in filter(None, (columns.amount, *columns.factors)):
        _, counts, values = _one_a_year(rows, column)
        rows = rows.having(column, np.repeat(values, counts))
    return rows


def one_row_a_year(rows: HistoryRows, columns: Columns, choices: Choices, steps: list[str]) -> HistoryRows:
    starts = rows.starts_of_years()
    if len(starts) == len(rows):
        return rows
    counts = np.diff(starts, append=len(rows))
    if not choices.average:
        first = starts[np.argmax(counts > 1)]
        pair = rows.index[first : first + 2].tolist()
        how = choosing.how_to_choose(rows.table, pair)
        where = f" or {how}" if choosing.differing_labels(rows.table, pair) else ""
        raise refusal(
            rows.place(columns.cost, first + 1),
            f"the year {rows.years[first]:g} is repeated (also on line {rows.place(columns.cost, first).line}). Remove "
            f"one, give {choices.written('technology_column', 'NAME')}{where} if they belong to different series, "
            f"or {choices.written('average', True)} to take their mean.",
        )
    steps.append(f"Averaged {len(rows):,} costs to one for each of {len(starts):,} years.")
    return rows[starts].having(columns.cost, np.add.reduceat(rows.values[columns.cost], starts) / counts)
