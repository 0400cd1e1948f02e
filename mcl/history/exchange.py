"""Exchange rates by year: the price of one unit of the new currency in the old, whichever way the table has them."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import Problem, refusal
from mcl.tables import money_text, scales
from mcl.tables.grid import shown
from mcl.tables.table import Table

from . import price_series
from .price_series import Yearly

_LOCAL = "LCU"  # the World Bank's name for each country's own currency
_MONEY = rf"(?<![A-Za-z])({money_text.CODES}|US\$|[$€£¥]|{_LOCAL})(?![A-Za-z])"
_ONE = r"(?i:(?:one|an?|the|1(?:\.0+)?) )?(?i:unit of )?(?:(1000?) )?"
_PRICE_IN = re.compile(rf"{_MONEY}\W{{0,2}}(?i:per|pro|je|par|for|to(?= one| 1\b)|/(?= ?1\b)) ?{_ONE}{_MONEY}")
_PRICE_OF = re.compile(rf"(?:(1000?) ?)?{_MONEY}(?: ?= ?[x.…?]* ?| ?(?:->|→) ?| (?i:in|en|buys) ){_MONEY}")
_UNCLEAR_PAIR = re.compile(rf"{_MONEY} ?(?:[/:>→-]+|(?i:to) )? ?{_MONEY}|\b({money_text.CODES})({money_text.CODES})\b")
_PAID, _BOUGHT = "(quote|to|target)(cur|currency|ccy)?", "(base|from)(cur|currency|ccy)?"  # names of columns
_FRED_SERIES = re.compile(r"\b[AD]?EX([A-Z]{2})([A-Z]{2})\b")  # DEXUSEU is dollars for a euro
_FRED_CURRENCIES = {"US": "USD", "EU": "EUR", "UK": "GBP", "JP": "JPY", "CH": "CNY", "SZ": "CHF", "CA": "CAD"}
_FRED_CURRENCIES |= {"AL": "AUD", "IN": "INR", "KO": "KRW", "DN": "DKK", "NO": "NOK", "SD": "SEK", "BZ": "BRL"}


def _coded(text: str) -> str:
    text = re.sub(r"(?i)(local|national|domestic) currency( units?)?", _LOCAL, text.replace("_", " "))
    return money_text.with_codes(text)


def _quotation(texts: list[str]) -> tuple[str, str, float, str] | None:
    """Return the currency of the numbers, the one that they buy, how many of that, and the text which says so."""
    for text in texts:
        if (found := _FRED_SERIES.search(text)) and set(found.groups()) <= _FRED_CURRENCIES.keys():
            return _FRED_CURRENCIES[found[1]], _FRED_CURRENCIES[found[2]], 1, text
        if found := _PRICE_IN.search(_coded(text)):
            return money_text.code(found[1]), money_text.code(found[3]), float(found[2] or 1), text
        if found := _PRICE_OF.search(_coded(text)):
            return money_text.code(found[3]), money_text.code(found[2]), float(found[1] or 1), text
    return None


def _cross_rates(table: Table, old: str, new: str, notices: list[Problem]) -> Yearly | None:
    """Divide the columns of the two currencies, if each has its own price of a third, as the ECB's table does."""
    found = [price_series.headed_by(table, currency) for currency in (old, new)] if old else []
    if [len(columns) for columns in found] != [1, 1] or found[0] == found[1] or table.has_years_across:
        return None
    above, below = (price_series.yearly(table, columns[0], "Fill it in", notices) for columns in found)
    above.check_positive()
    below.check_positive()
    quoted = [_quotation([*series.own_texts, *table.notes]) for series in (above, below)]
    if any(quote and {quote[0], quote[1]} == {old, new} for quote in quoted):
        return None
    prices = [
        series.values if not quote else quote[2] / series.values if quote[1] == own else series.values / quote[2]
        for series, quote, own in zip((above, below), quoted, (old, new), strict=True)
    ]
    years, first, second = np.intersect1d(above.years, below.years, return_indices=True)
    notices.append(
        Problem(table.place_of_header, f"the columns of {old} and {new} are read as prices of one currency.")
    )
    return replace(above, years=years, values=prices[0][first] / prices[1][second], counts=above.counts[first])


def _is_table_for(table: Table, old: str, new: str) -> bool:
    """Whether this is a central bank's list of what its own currency, the old one, costs in each of the others."""
    headers = [column.header for column in table.of_numbers()]
    is_list = len(headers) > 1 and all(re.fullmatch("[A-Z]{3}", header) for header in headers)
    return is_list and old in ("EUR", "USD") and old not in headers and new in headers and not table.has_years_across


def read(
    table: Table, wanted: str | None, old: str, new: str, is_alone: bool, notices: list[Problem]
) -> tuple[Yearly, Yearly]:
    """Return the rates in units of `old` for one of `new`, and the series as the table has it."""
    if wanted is None and (crossed := _cross_rates(table, old, new, notices)):
        return crossed, price_series.yearly(table, crossed.measured.column, "Fill it in", notices)
    if wanted is None and _is_table_for(table, old, new):
        series = price_series.yearly(table, price_series.headed_by(table, new)[0], "Fill it in", notices)
        series.check_positive()
        notices.append(Problem(table.place_of_header, f"the column of {new} is read as {new} per {old}."))
        return replace(series, values=1 / series.values), series
    is_by_country = any(_LOCAL in _coded(text) for text in (*table.notes, *(x.cells[0] for x in table.columns)))
    sought = new if is_by_country and old == "USD" else old
    series = price_series.read(table, wanted, sought, {new} if is_alone else None, "exchange_series", notices)
    series.check_positive()
    return replace(series, values=_old_for_new(series, old, new, notices)), series


def _pair_in_columns(series: Yearly) -> list[str]:
    """Return `EUR per USD` if the rows have a `base` of USD and a `quote` of EUR."""
    columns = series.measured.table.columns
    paid, bought = ([x.cells[series.rows[0]] for x in columns if x.is_called(name)] for name in (_PAID, _BOUGHT))
    return [f"{paid[0]} per {bought[0]}"] if paid and bought else []


def _old_for_new(series: Yearly, old: str, new: str, notices: list[Problem]) -> np.ndarray:
    place = series.measured.table.place_of_header
    if series.measured.column.scale_cells is not None and scales.is_scaled(series.measured.unit):
        remedy = "Give the price of one unit, and remove the column of scales"
        raise refusal(place, f"banks use a scale both for the price and for the amount that it buys. {remedy}.")
    texts = [*_pair_in_columns(series), *series.own_texts, *series.measured.table.notes]
    if (quotation := _quotation(texts)) is None:
        is_unclear = (x for x in texts if _UNCLEAR_PAIR.search(_coded(x)) or money_text.currencies(x) == [new])
        if text := next(is_unclear, None):
            reading = f"{old or 'the old currency'} per {new}"
            message = f"{shown(text)} could be either way round, and is read as {reading}. Say which with `per`."
            notices.append(Problem(place, message))
        return series.values
    paid, bought, amount, text = quotation
    if paid == _LOCAL:
        paid = old if bought == new else new
    if new not in (paid, bought) or (old and old not in (paid, bought)):
        message = f"{shown(text)} gives {paid} per {bought}, but the costs go from {old or 'their currency'} to {new}."
        raise refusal(place, f"{message} Give the rates between those two.")
    return series.values / amount if bought == new else amount / series.values
