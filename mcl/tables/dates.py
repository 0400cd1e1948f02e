"""Dates and times as people write them."""

import calendar
import contextlib
import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np

from .grid import shown
from .numbers import BadCell, is_missing, is_number

_PERIOD = r"\d{4}[- _]?(?:Q[1-4]|[HS][12]|M\d\d)|(?:Q[1-4]|H[12])[- /]?\d{4}"
_DATE = rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{{4}}|\d{{4}}[-/]\d\d|\d\d?/\d{{4}}|{_PERIOD}"
_NAMED = r"(?:\d\d?\.?[- ])?[a-z]{3,9}\.?[- ]\d{4}|[a-z]{3,9}\.? \d\d?,? \d{4}|\d{4}[- ][a-z]{3,9}"
# In digits it counts only before a time, since `1.2.30` could be anything.
_SHORT_YEAR = r"\d\d?[./]\d\d?[./]\d\d(?=,? +\d\d?:)|\d\d?-[a-z]{3}-\d\d(?!\d)"
_COMPACT = r"(?:19|20)\d{6}(?=[:T ]\d\d:?\d\d)"
_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[ap]m)?|(?<=\d{8}[:T ])\d{4}(?:\d\d)?"
_ZONE = r"Z|UTC|GMT|CES?T|[-+]\d\d(?::?\d\d)?(?![-./\d])"
_ANY_DATE = f"{_DATE}|{_NAMED}|{_SHORT_YEAR}|{_COMPACT}"
_REMARK = r"(?: ?\([A-Z/]{3,9}\)| Uhr)?"  # a zone in brackets is given only where the clocks change
_UNTIL = r"(?: ?[–—/] ?| - | to | bis |(?<=\d)-(?=\d\d[./]))"
_END = (
    rf"(?:{_UNTIL}(?:(?:{_ANY_DATE})(?:T|,? +))?(?:{_TIME}) ?(?:{_ZONE})?{_REMARK})?"  # an interval counts as its start
)
_MOMENT = re.compile(rf"({_ANY_DATE})(?:(?:T|:|,? +)({_TIME}) ?({_ZONE})?{_REMARK}{_END})?", re.I | re.ASCII)
_TIME_OF_DAY = re.compile(rf"({_TIME}){_REMARK}(?:(?:{_UNTIL}|-)(?:{_TIME}){_REMARK})?", re.I | re.ASCII)
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: k for k, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}
_MONTHS_IN = {"m": 1, "q": 3, "h": 6, "s": 6}  # a month, a quarter and a half-year
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 3600, "CEST": 7200}
_NO_TIME = np.iinfo(np.int64).min
_DAY = np.timedelta64(1, "D")
_EPOCH = datetime.date(1970, 1, 1)


def is_date(cell: str) -> bool:
    found = _MOMENT.fullmatch(cell)
    return bool(found and (_day(found[1], True) is not None or _day(found[1], False) is not None))


def is_period(cell: str) -> bool:
    """Whether a cell names a day, month or quarter with its year first, as headers do."""
    return cell[:4].isdigit() and is_date(cell.removesuffix(" 00:00:00")) and ":" not in cell.removesuffix(" 00:00:00")


def time_of_day(cell: str) -> str | None:
    """Return `13:00` for `13:00` or `13:00 - 13:15`, and None for anything else."""
    found = _TIME_OF_DAY.fullmatch(cell)
    return found[1] if found else None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _day(text: str, day_first: bool) -> int | None:
    """Days since 1970, or None if there is no such date."""
    parts = re.findall(r"\d+", text)
    numbers = list(map(int, parts))
    if name := re.search("[a-z]+", text.lower()):
        year = numbers.pop(0 if len(parts[0]) == 4 else -1)
        other = numbers[0] if numbers else 1
        is_period = name[0] in _MONTHS_IN
        month, day = ((other - 1) * _MONTHS_IN[name[0]] + 1, 1) if is_period else (_MONTHS.get(name[0], 0), other)
    elif len(parts) == 1:
        year, month, day = int(text[:4]), int(text[4:6]), int(text[6:])
    elif len(parts[0]) == 4:
        year, month, day = [*numbers, 1][:3]
    elif len(parts) == 2:
        year, month, day = numbers[1], numbers[0], 1
    elif day_first or "." in text:
        day, month, year = numbers
    else:
        month, day, year = numbers
    year += (2000 if year < 70 else 1900) * (year < 100)
    with contextlib.suppress(ValueError):
        return (datetime.date(year, month, day) - _EPOCH).days
    return None


def _seconds(time: str, zone: str) -> int | None:
    """Seconds after midnight, in UTC if there is a zone, or None if there is no such time."""
    hour, minute, second = [*map(int, re.findall(r"\d+" if ":" in time else r"\d\d", time)), 0, 0, 0][:3]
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


def _with_ends_spaced(cells: Sequence[str]) -> Sequence[str]:
    """In `13:00-14:00` the second time could be a zone. It is the end of an interval if it changes with every row."""
    ends = [re.search(r":\d\d(-\d\d:\d\d)$", cell) for cell in cells[:3]]
    if len(ends) < 2 or len({end[1] for end in ends if end}) < len(ends):
        return cells
    return [re.sub(r"-(?=\d\d:\d\d$)", " - ", cell) for cell in cells]


def moments(cells: Sequence[str], convert: Callable[[np.ndarray], np.ndarray] = np.asarray) -> np.ndarray:
    """The dates as datetime64[s], converted. Day and month may come in either order if the column shows which."""
    cells = _with_ends_spaced(cells)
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
    if len(readings) == 2 and sum(is_even := list(map(_is_evenly_spaced, readings))) == 1:
        return readings[is_even.index(True)]
    if len(differing := np.flatnonzero(readings[0][rows] != readings[-1][rows])):
        row = rows[differing[0]]
        raise BadCell(row, f"{shown(cells[row])} could have its day or its month first. Write dates as 2024-01-31.")
    return readings[0]


def _is_evenly_spaced(values: np.ndarray) -> bool:
    """Whether these are times less than a day apart and all equally so, which a wrong order of day and month breaks."""
    steps = np.diff(values)
    return values.dtype.kind == "M" and len(set(steps.tolist())) == 1 and len(steps) > 1 and steps[0] < _DAY


def as_whole_years(stamps: np.ndarray) -> np.ndarray:
    return np.where(np.isnat(stamps), np.nan, stamps.astype("datetime64[Y]").astype(int) + 1970)


def as_years(stamps: np.ndarray) -> np.ndarray:
    """Whole years if every date falls on the same day of its year, as annual reports do; else with fractions."""
    known = ~np.isnat(stamps)
    starts, months = stamps[known].astype("datetime64[Y]"), stamps[known].astype("datetime64[M]")
    whole = starts.astype(int) + 1970
    years = np.full(len(stamps), np.nan)
    years[known] = whole
    if len(np.unique(months - starts)) > 1 or len(np.unique(stamps[known] - months)) > 1:
        lengths = 365 + np.fromiter(map(calendar.isleap, whole.tolist()), int)
        years[known] += (stamps[known] - starts) / _DAY / lengths
    return years
