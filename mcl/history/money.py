"""Costs in one currency and one year's prices, from the user's own deflators and exchange rates."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import StudyError, refusal
from mcl.tables.columns import folded
from mcl.tables.grid import shown
from mcl.tables.numbers import CURRENCY
from mcl.tables.reader import Column, Table

from . import recognition
from .options import Choices
from .recognition import Columns
from .rows import Rows, spans

_SIGNS = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "RMB": "CNY"}
_MONEY = re.compile(rf"(?:(?:19|20)\d\d ?)?({CURRENCY})(?:[ _]?(?:19|20)\d\d)?")
_REMARKS = re.compile(r"(sources?|notes?|comments?|units?|code|entity|(country|region)(name|code)?)")
_CHANGES = re.compile(r"%|percent|change|growth|^inflation(.rate)?$", re.I)


def _code(currency: str) -> str:
    return _SIGNS.get(currency.upper(), currency.upper())


def _codes(header: str) -> list[str]:
    """The currencies that a header names, in order."""
    return [_code(word) for word in re.findall(r"US\$|[€$£]|(?<![A-Za-z])[A-Za-z]{3}(?![A-Za-z])", header)]


def _numbers(table: Table, column: Column, choices: Choices) -> np.ndarray:
    """The history's decimal mark settles this table's only if it is in doubt: the two may come from different hands."""
    try:
        return table.numbers(column)
    except StudyError:
        if not choices.decimal or table.options.decimal:
            raise
        return replace(table, options=replace(table.options, decimal=choices.decimal)).numbers(column)


def _column_for(table: Table, candidates: list[Column], currency: str, alone: bool, choices: Choices) -> Column:
    """The column headed by this currency, or else the only one, unless that is headed by another."""
    found = [column for column in candidates if currency in _codes(column.header)]
    if not found and alone and len(candidates) == 1:
        target = _code(choices.currency or "") if table is choices.exchange_rates else ""
        others = [code for code in _codes(candidates[0].header) if re.fullmatch(CURRENCY, code) and code != target]
        found = [] if currency and others else candidates
    if len(found) == 1:
        if _CHANGES.search(found[0].header + found[0].unit):
            message = f"{shown(found[0].header)} seems to hold yearly changes. Give levels, such as an index of 104.2."
            raise refusal(table.place_of_header, message)
        return found[0]
    listed = ", ".join(shown(column.header) for column in candidates[:30]) or "none"
    remedy = "Keep one column beside the years, or head each by its currency and give the history a `currency` column"
    raise refusal(table.place_of_header, f"which column is for {currency or 'these costs'}? It has {listed}. {remedy}.")


def _look_up(
    table: Table, currency: str, alone: bool, years: np.ndarray, choices: Choices
) -> tuple[np.ndarray, Column]:
    """A currency's values in these years. The table has a column for each currency, or a column that names them."""
    year, named = recognition.year_column(table), recognition.currency_column(table)
    if year is None:
        raise refusal(table.place_of_header, "there is no column of years. Head one `year`.")
    others = [x for x in table.columns if x not in (year, named) and not _REMARKS.fullmatch(folded(x.name))]
    others = [column for column in others if column.named] or others
    column = _column_for(table, others, currency, alone or named is not None, choices)
    listed, values = np.floor(table.years(year)), _numbers(table, column, choices)
    usable = ~np.isnan(listed + values)
    if named and currency:
        usable &= np.array([_code(text) == currency for text in table.texts(named)])
    rows = np.flatnonzero(usable)
    rows = rows[np.argsort(listed[rows], kind="stable")]
    if len(twice := rows[1:][np.diff(listed[rows]) == 0]):
        raise refusal(table.place(column, twice[0]), f"{listed[twice[0]]:g} is repeated. Give one value a year.")
    if len(bad := rows[values[rows] <= 0]):
        message = f"{values[bad[0]]:g} is not above 0. Give levels, such as 104.2, not yearly changes."
        raise refusal(table.place(column, bad[0]), message)
    if len(missing := np.setdiff1d(years, listed[rows])):
        remedy = f"Add them, or narrow the history with {choices.written('since', 'YEAR')}"
        raise refusal(table.place_of_header, f"{currency or 'it'} has no value for {spans(missing)}. {remedy}.")
    return values[rows[np.searchsorted(listed[rows], years)]], column


def _currencies(rows: Rows, columns: Columns) -> np.ndarray:
    if columns.currency:
        found = np.array([_code(text) for text in rows.table.texts(columns.currency)])[rows.index]
        if len(blank := np.flatnonzero(found == "")) not in (0, len(rows)):
            raise refusal(rows.place(columns.currency, blank[0]), "this row has no currency, but others do. Add it.")
        return found
    named = _MONEY.search(columns.cost.unit)
    return np.full(len(rows), _code(named[1]) if named else "")


def _refuse_mixtures(rows: Rows, column: Column | None, values: np.ndarray, remedy: str) -> None:
    if column and len(changes := np.flatnonzero((values[1:] != values[:-1]) & (np.diff(rows.series) == 0))):
        message = f"this differs from the row before, so the costs cannot be compared. Give {remedy}."
        raise refusal(rows.place(column, changes[0] + 1), message)


def in_one_money(rows: Rows, columns: Columns, choices: Choices, steps: list[str]) -> tuple[Rows, str]:
    """cost · deflator(price year) / deflator(year) / exchange rate(price year), and its unit.

    Inflation is removed in the local currency first. With no deflator, each cost takes its own year's exchange rate.
    """
    deflator, rates, target = choices.deflator, choices.exchange_rates, _code(choices.currency or "")
    currencies, years = _currencies(rows, columns), np.floor(rows.years)
    if (money_unit := _MONEY.search(columns.cost.unit)) and (dated := re.search(r"\d{4}", money_unit[0])):
        years = np.full(len(rows), float(dated[0]))  # as in `2020 USD/kW`, which inflation has left already
    if columns.price_year:
        stated = rows.table.years(columns.price_year)[rows.index]
        years = np.where(np.isnan(stated), years, np.floor(stated))
    if rates is None:
        _refuse_mixtures(rows, columns.currency, currencies, choices.written("exchange_rates", "FILE"))
    if deflator is None:
        _refuse_mixtures(rows, columns.price_year, years, choices.written("deflator", "FILE"))
    if deflator is None and rates is None:
        return rows, columns.cost.unit
    cost, distinct = rows.values[columns.cost].copy(), np.unique(currencies).tolist()
    price_year = choices.price_year or int(rows.years.max())
    for currency in distinct:
        own = currencies == currency
        when = years[own]
        if deflator is not None:
            index, _ = _look_up(deflator, currency, len(distinct) == 1, np.append(when, price_year), choices)
            cost[own] *= index[-1] / index[:-1]
            when = np.full(len(when), price_year)
        if rates is not None and currency != target:
            rate, column = _look_up(rates, currency, len(set(distinct) - {target}) == 1, when, choices)
            if re.search(r"\bper\b", column.header.replace("_", " "), re.I) and _codes(column.header)[:1] == [target]:
                rate = 1 / rate
            cost[own] /= rate
            old = currency or "of the old currency"
            steps.append(f"Converted to {target}, with 1 {target} = {rate[-1]:.4g} {old} in {when[-1]:g}.")
    if deflator is not None:
        steps.append(f"Inflation removed: costs are in {price_year} prices.")
    money = f"{target or distinct[0]}{price_year if deflator is not None else ''}"
    unit, replaced = _MONEY.subn(lambda _: money, columns.cost.unit, count=1)
    return rows.having(columns.cost, cost), unit if replaced else target or columns.cost.unit
