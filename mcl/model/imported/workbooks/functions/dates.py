"""Dates, as arithmetic on day numbers, so that a date may vary.

Years are counted from March, which puts the leap day last. Dates before March 1900 are a day out, as Excel's are.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from mcl.model.imported.workbooks import terms
from mcl.model.imported.workbooks.faults import Error, ExcelError, Unsupported
from mcl.model.imported.workbooks.terms import Number, at_most, equal, floor, less, minimum, require, select

from .maths import modulo, truncated
from .signatures import Caller, Flag, excel

_DAY_ZERO = 693_899.0  # Excel's day 0, in days from 1 March of the year 0


class Date(NamedTuple):
    year: Number
    month: Number
    day: Number


def _over(x: Number, divisor: float) -> Number:
    return floor(terms.divide(x, divisor))


def _first_of_march(year: Number) -> Number:
    return year * 365.0 + _over(year, 4.0) - _over(year, 100.0) + _over(year, 400.0)


def _serial(caller: Caller, year: Number, month: Number, day: Number) -> Number:
    """Months and days past their end carry over."""
    months = year * 12.0 + month - 3.0
    year = _over(months, 12.0)
    before = _over((months - year * 12.0) * 153.0 + 2.0, 5.0)
    return _first_of_march(year) + before + day - (1 + _DAY_ZERO + caller.reader.workbook.epoch)


def _date(caller: Caller, serial: Number) -> Date:
    days = floor(require(at_most(0.0, serial), serial)) + (_DAY_ZERO + caller.reader.workbook.epoch)
    year = _over(days + 2.0, 365.2425)
    year = year - less(days, _first_of_march(year))
    days = days - _first_of_march(year)
    month = _over(days * 5.0 + 2.0, 153.0)
    is_next_year = less(9.0, month)
    return Date(year + is_next_year, month + 3.0 - is_next_year * 12.0, days - _over(month * 153.0 + 2.0, 5.0) + 1.0)


@excel("DATE")
def _from_parts(caller: Caller, year: Number, month: Number, day: Number) -> Number:
    year = floor(year)
    serial = _serial(caller, year + less(year, 1900.0) * 1900.0, floor(month), floor(day))
    return require(at_most(0.0, serial), serial)


def _part(position: int, caller: Caller, serial: Number) -> Number:
    is_day_zero = less(serial + float(caller.reader.workbook.epoch), 1.0)  # a blank cell is "0 January 1900"
    return select(is_day_zero * at_most(0.0, serial), (1900.0, 1.0, 0.0)[position], _date(caller, serial)[position])


for _position, _name in enumerate(["YEAR", "MONTH", "DAY"]):
    excel(_name)(partial(_part, _position))


@excel("EOMONTH")
def _end_of_month(caller: Caller, start: Number, months: Number) -> Number:
    year, month, _ = _date(caller, start)
    return _serial(caller, year, month + truncated(months) + 1.0, 0.0)


@excel("EDATE")
def _months_later(caller: Caller, start: Number, months: Number) -> Number:
    year, month, day = _date(caller, start)
    month = month + truncated(months)
    return minimum(_serial(caller, year, month, day), _serial(caller, year, month + 1.0, 0.0))


@excel("DAYS")
def _days(end: Number, start: Number) -> Number:
    return floor(end) - floor(start)


@excel("WEEKDAY")
def _weekday(caller: Caller, serial: Number, style: int = 1) -> Number:
    if style not in (1, 2, 3):
        raise ExcelError(Error.NUMBER)
    shift = caller.reader.workbook.epoch - (1.0 if style == 1 else 2.0)
    return modulo(floor(serial) + shift, 7.0) + float(style != 3)


@excel("DATEDIF")
def _whole_periods(caller: Caller, start: Number, end: Number, unit: str) -> Number:
    a, b = _date(caller, start), _date(caller, end)
    months = (b.year - a.year) * 12.0 + b.month - a.month - less(b.day, a.day)
    spans = {"d": _days(end, start), "m": months, "y": _over(months, 12.0), "ym": modulo(months, 12.0)}
    if unit.lower() not in spans:
        raise Unsupported(f'uses DATEDIF with "{unit[:9]}". Use "d", "m", "y" or "ym".')
    return require(at_most(start, end), spans[unit.lower()])


def _ends_february(caller: Caller, date: Date) -> Flag:
    return equal(_serial(caller, *date), _serial(caller, date.year, 3.0, 0.0))


@excel("DAYS360")
def _days_360(caller: Caller, start: Number, end: Number, is_european: Flag = 0.0) -> Number:
    a, b = _date(caller, start), _date(caller, end)
    first = select(_ends_february(caller, a) * (1.0 - is_european), 30.0, minimum(a.day, 30.0))
    last = select(terms.maximum(is_european, equal(first, 30.0)), minimum(b.day, 30.0), b.day)
    return (b.year - a.year) * 360.0 + (b.month - a.month) * 30.0 + last - first


def _american_days(caller: Caller, a: Date, b: Date) -> Number:
    """YEARFRAC's 30/360, which differs from that of DAYS360 at the end of February."""
    starts_there = _ends_february(caller, a)
    last = select(at_most(30.0, a.day), minimum(b.day, 30.0), b.day)
    last = select(starts_there * _ends_february(caller, b), 30.0, last)
    first = select(starts_there, 30.0, minimum(a.day, 30.0))
    return (b.year - a.year) * 360.0 + (b.month - a.month) * 30.0 + last - first


def _actual_year(caller: Caller, a: Date, b: Date) -> Number:
    """The mean length of the years touched. For up to a year across New Year, 366 only with a leap day in it."""
    days = _serial(caller, b.year + 1.0, 1.0, 1.0) - _serial(caller, a.year, 1.0, 1.0)
    start, end = _serial(caller, *a), _serial(caller, *b)
    short: Number = 365.0
    for year in (a.year, b.year):
        leap_day = _serial(caller, year, 2.0, 29.0)
        short = short + less(leap_day, _serial(caller, year, 3.0, 1.0)) * at_most(start, leap_day) * at_most(
            leap_day, end
        )
    is_short = equal(b.year, a.year + 1.0) * at_most(b.month * 32.0 + b.day, a.month * 32.0 + a.day)
    return select(is_short, short, terms.divide(days, b.year - a.year + 1.0))


@excel("YEARFRAC")
def _years_between(caller: Caller, one: Number, other: Number, basis: int = 0) -> Number:
    start, end = minimum(one, other), terms.maximum(one, other)
    a, b = _date(caller, start), _date(caller, end)
    match basis:
        case 0:
            return terms.divide(_american_days(caller, a, b), 360.0)
        case 1:
            return terms.divide(_days(end, start), _actual_year(caller, a, b))
        case 2 | 3:
            return terms.divide(_days(end, start), 360.0 if basis == 2 else 365.0)
        case 4:
            return terms.divide(_days_360(caller, start, end, 1.0), 360.0)
    raise ExcelError(Error.NUMBER)
