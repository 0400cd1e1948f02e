"""Costs in one currency and one year's prices, from the user's own deflators and exchange rates."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from mcl.errors import Problem, refusal
from mcl.tables import money_text, unit_text
from mcl.tables.columns import Role
from mcl.tables.grid import shown
from mcl.tables.summary import TableSummary

from . import deflators, exchange, price_series
from .options import Choices
from .rows import HistoryRows


@dataclass
class Account:
    """What was done to a history, and what its user should know."""

    steps: list[str] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    summaries: list[TableSummary] = field(default_factory=list)


def _refuse_at(rows: HistoryRows, role: Role, row: int, message: str) -> None:
    column = next(iter(rows.table.having(role)), rows.money.column)
    raise refusal(rows.place(column, row), message)


def _refuse_mixtures(rows: HistoryRows, role: Role, values: np.ndarray, remedy: str) -> None:
    if len(changes := np.flatnonzero((values[1:] != values[:-1]) & (np.diff(rows.series) == 0))):
        what = "currency" if role is Role.CURRENCY else "price year"
        subject = "this" if rows.table.having(role) else f"the {what}"
        message = f"{subject} differs from the row before, so the costs cannot be compared. Give {remedy}."
        _refuse_at(rows, role, changes[0] + 1, message)


def _check(rows: HistoryRows, years: np.ndarray, choices: Choices) -> None:
    money = rows.money
    is_blank = money.currencies == ""
    if is_blank.any() and not is_blank.all() and (rows.table.having(Role.CURRENCY) or choices.exchange_rates):
        _refuse_at(rows, Role.CURRENCY, int(is_blank.argmax()), "this row has no currency, but others do. Add it.")
    if choices.exchange_rates is None:
        _refuse_mixtures(rows, Role.CURRENCY, money.currencies, choices.written("exchange_rates", "FILE"))
    is_undated = np.isnan(money.price_years)
    if choices.deflator is None and not is_undated.all():
        is_dated = np.bincount(rows.series, ~is_undated)[rows.series] > 0
        _refuse_mixtures(rows, Role.PRICE_YEAR, np.where(is_dated, years, 0), choices.written("deflator", "FILE"))
    if (choices.deflator or choices.exchange_rates) and (money.is_real & is_undated).any():
        remedy = "State the year in the unit, as in `2020 USD/kW`, or write `nominal` there"
        message = f"{shown(money.column.header)} is said to be in constant prices, but not of which year. {remedy}."
        raise refusal(rows.table.place_of_header, message)


def _dated_by_header(rows: HistoryRows, notices: list[Problem]) -> HistoryRows:
    """Take a loose year, as in `USD/kW, 2022`, for that of the prices. Doubt one that could be a source's date."""
    money, place = rows.money, rows.table.place_of_header
    header = money.column.header
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", header)
    if len(years) == 1 and not money_text.says_current_prices(header):
        if money.is_real.all() or (unit_text.is_money(money.column.unit) and years[0] in money.column.unit):
            notices.append(Problem(place, f"{shown(header)} is read as being in the prices of {years[0]}."))
            return replace(rows, money=replace(money, price_years=np.full(len(money.rows), float(years[0]))))
        remedy = f"If they are all in those of {years[0]}, write `{years[0]} prices`"
        notices.append(Problem(place, f"{shown(header)} is read as being in each year's own prices. {remedy}."))
    for column in rows.table.columns:
        if column.is_called("(base|basis|reference)(year|jahr)"):
            remedy = "If it is the year of the prices, head it `price year`"
            notices.append(Problem(place, f"{shown(column.header)} is not used. {remedy}."))
    return rows


def _inflation(
    years: np.ndarray, price_year: int, currency: str, is_alone: bool, choices: Choices, account: Account
) -> np.ndarray:
    """Return deflator(price year) / deflator(year)."""
    needed = np.append(years, price_year)
    allowed = set[str]() if is_alone else None
    table, notices = choices.deflator, account.notices
    series = price_series.read(table, choices.deflator_series, currency, allowed, "deflator_series", notices)
    index = deflators.as_index(series, needed, notices)
    levels = index.values[index.positions(needed, currency, choices, notices)]
    account.summaries.append(series.summary(needed))
    if series.name and series.name != currency:
        account.steps.append(f"The deflator{f' for {currency}' * bool(currency)} is that of {shown(series.name)}.")
    return levels[-1] / levels[:-1]


def _exchange_rates(years: np.ndarray, old: str, is_alone: bool, choices: Choices, account: Account) -> np.ndarray:
    new = money_text.code(choices.currency or "")
    rates, series = exchange.read(choices.exchange_rates, choices.exchange_series, old, new, is_alone, account.notices)
    found = rates.values[rates.positions(years, old, choices, account.notices)]
    account.summaries.append(series.summary(years))
    worth = f"1 {new} = {found[-1]:.4g} {old or 'of the old currency'}"
    account.steps.append(f"Converted to {new}, with {worth} in {years[-1]:g}.")
    return found


def _unit_in(unit: str, currency: str, price_year: float | None) -> str:
    """Return a unit with another currency, and with a price year if there is one."""
    if not unit_text.is_money(unit):
        return currency or unit
    undated = unit_text.spelled(money_text.without_price_year(unit))

    def exchanged(money: re.Match[str]) -> str:
        return f"{money['prefix']}{currency or money_text.code(money['name'])}{money['cents'] or ''}"

    converted = money_text.MONEY.sub(exchanged, undated, count=1)
    return unit_text.dated(converted, int(price_year)) if price_year else converted


def in_one_money(rows: HistoryRows, choices: Choices, account: Account) -> tuple[HistoryRows, str]:
    """Return cost · deflator(price year) / deflator(year) / exchange rate(price year), and its unit.

    Inflation is removed in the local currency first. With no deflator, each cost takes its own year's exchange rate.
    """
    if choices.deflator is not None and np.isnan(rows.money.price_years).all():
        rows = _dated_by_header(rows, account.notices)
    money = rows.money
    target = money_text.code(choices.currency or "")
    years = np.where(np.isnan(money.price_years), np.floor(rows.years), money.price_years)
    _check(rows, years, choices)
    if choices.deflator is None and choices.exchange_rates is None:
        return rows, money.units[0]
    cost, distinct = rows.values[money.column].copy(), sorted(set(money.currencies.tolist()))
    price_year = choices.price_year or int(rows.years.max())
    for currency in distinct:
        own = money.currencies == currency
        when = years[own]
        if choices.deflator is not None:
            cost[own] *= _inflation(when, price_year, currency, len(distinct) == 1, choices, account)
            when = np.full(len(when), price_year)
        if choices.exchange_rates is not None and currency != target:
            cost[own] /= _exchange_rates(when, currency, len(set(distinct) - {target}) == 1, choices, account)
    if choices.deflator is None:
        return rows.having(money.column, cost), _unit_in(money.units[0], target, None)
    if len(stated := set(money.price_years.tolist())) == 1:
        account.steps.append(f"The costs were in {stated.pop():g} prices already.")
    account.steps.append(f"Inflation removed: costs are in {price_year} prices.")
    return rows.having(money.column, cost), _unit_in(money.units[0], target, price_year)
