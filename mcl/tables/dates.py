"""Dates and times as people write them."""

import calendar
import contextlib
import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np

from .grid import shown
from .numbers import BadCell, is_missing, is_number

_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}[-/]\d\d|\d\d?/\d{4}"
_NAMED = r"(?:\d\d?\.?[- ])?[a-z]{3,9}\.?[- ]\d{4}|[a-z]{3,9}\.? \d\d?,? \d{4}"
_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[ap]m)?"
_ZONE = r"Z|UTC|GMT|CES?T|[-+]\d\d(?::?\d\d)?"
_MOMENT = re.compile(rf"({_DATE}|{_NAMED})(?:(?:T|,? +)({_TIME}) ?({_ZONE})?)?", re.I | re.ASCII)
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: k for k, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 3600, "CEST": 7200}
_NO_TIME = np.iinfo(np.int64).min
_EPOCH = datetime.date(1970, 1, 1)


def is_date(cell: str) -> bool:
    found = _MOMENT.fullmatch(cell)
    return bool(found and (_day(found[1], True) is not None or _day(found[1], False) is not None))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _day(text: str, day_first: bool) -> int | None:
    """Days since 1970, or None if there is no such date."""
    parts = re.findall(r"\d+", text)
    numbers = list(map(int, parts))
    if name := re.search("[a-z]+", text.lower()):
        year, month, day = numbers[-1], _MONTHS.get(name[0], 0), numbers[0] if len(parts) == 2 else 1
    elif len(parts[0]) == 4:
        year, month, day = [*numbers, 1][:3]
    elif len(parts) == 2:
        year, month, day = numbers[1], numbers[0], 1
    elif day_first or "." in text:
        day, month, year = numbers
    else:
        month, day, year = numbers
    with contextlib.suppress(ValueError):
        return (datetime.date(year, month, day) - _EPOCH).days
    return None


def _seconds(time: str, zone: str) -> int | None:
    """Seconds after midnight, in UTC if there is a zone, or None if there is no such time."""
    hour, minute, second = [*map(int, re.findall(r"\d+", time)), 0, 0, 0][:3]
    if time.lower().endswith("m"):
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * time.lower().endswith("pm")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 59 or seconds > 86_400:
        return None
    if zone[:1] in ("+", "-"):
        return seconds - int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0))
    return seconds - _ZONES.get(zone.upper(), 0)


def _unreadable(cells: Sequence[str], row: int) -> BadCell:
    return BadCell(row, f"{shown(cells[row])} is not a date. Write it as 2024-01-31 or 2024-01-31 13:00.")


def moments(cells: Sequence[str], convert: Callable[[np.ndarray], np.ndarray] = np.asarray) -> np.ndarray:
    """The dates as datetime64[s], converted. Day and month may come in either order if the column shows which."""
    dates: dict[str, int] = {}
    times: dict[tuple[str, str], int | None] = {}
    rows, which, seconds = [], [], []
    for row, cell in enumerate(cells):
        if not (found := _MOMENT.fullmatch(cell)):
            if is_missing(cell):
                continue
            raise _unreadable(cells, row)
        date, time, zone = found.groups("")
        if (time, zone) not in times:
            times[time, zone] = _seconds(time, zone)
            if times[time, zone] is None:
                raise _unreadable(cells, row)
            if bool(zone) != bool(next(iter(times))[1]):
                raise BadCell(row, f"{shown(cell)}: only some times have a zone. Give one for all, or for none.")
        rows.append(row)
        which.append(dates.setdefault(date, len(dates)))
        seconds.append(times[time, zone])
    readings, failures = [], []
    for day_first in (True, False):
        days = [_day(date, day_first) for date in dates]
        if None in days:
            failures.append(rows[which.index(days.index(None))])
            continue
        stamps = np.full(len(cells), _NO_TIME)
        stamps[rows] = 86_400 * np.array(days, dtype=np.int64)[which] + np.array(seconds, dtype=np.int64)
        readings.append(convert(stamps.view("datetime64[s]")))
    if not readings:
        raise _unreadable(cells, max(failures))
    if len(differing := np.flatnonzero(readings[0][rows] != readings[-1][rows])):
        row = rows[differing[0]]
        raise BadCell(row, f"{shown(cells[row])} could have its day or its month first. Write dates as 2024-01-31.")
    return readings[0]


def as_years(stamps: np.ndarray) -> np.ndarray:
    """Whole years if every date falls on the same day of its year, as annual reports do; else with fractions."""
    known = ~np.isnat(stamps)
    starts, months = stamps[known].astype("datetime64[Y]"), stamps[known].astype("datetime64[M]")
    whole = starts.astype(int) + 1970
    years = np.full(len(stamps), np.nan)
    years[known] = whole
    if len(np.unique(months - starts)) > 1 or len(np.unique(stamps[known] - months)) > 1:
        lengths = 365 + np.fromiter(map(calendar.isleap, whole.tolist()), int)
        years[known] += (stamps[known] - starts) / np.timedelta64(1, "D") / lengths
    return years
