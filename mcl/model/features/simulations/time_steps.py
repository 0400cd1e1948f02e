"""The time step of a user's series, from its column of times or its length."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Problems, refusal
from mcl.tables import dates, labels
from mcl.tables.columns import Column, Role, texts
from mcl.tables.grid import shown
from mcl.tables.measurements import Measurements
from mcl.tables.table import Table

from .keys import TimeSeries

HOUR = 3600  # steps are whole seconds
_DAY = 24 * HOUR
_SUMMER = np.timedelta64(240, "D")  # no summer time lasts longer
_HOURS_OF_A_YEAR = (8760, 8784)
_CLOCK_MONTHS, _LAST_CLOCK_HOUR = (3, 4, 9, 10, 11), 4  # when clocks change for summer time


def spoken(seconds: float) -> str:
    """`3 h`, `15 min` or `10 s`."""
    size, unit = (HOUR, "h") if abs(seconds) >= HOUR else (60, "min") if abs(seconds) >= 60 else (1, "s")
    return f"{seconds / size:,.7g} {unit}"


@dataclass(frozen=True)
class Times:
    """When each step starts."""

    column: Column
    moments: np.ndarray  # datetime64[s]
    has_dates: bool = True

    def take(self, rows: np.ndarray) -> "Times":
        return replace(self, column=self.column.take(rows), moments=self.moments[rows])

    @staticmethod
    def of(table: Table, written: TimeSeries) -> "Times | None":
        """Read the times from one column, from a date beside a time of day, or from times of day alone."""
        if len(table) < 2 or (written.time or "").lower() == "none":
            return None
        named = written.time and table.find(written.time, (), "time")
        candidates = [named] if named else [x for x in table.columns if x.cells[0] != x.cells[1]]
        if column := next((x for x in candidates if all(map(dates.is_date, x.cells[:2]))), None):
            if not named or column.cells[0] != column.cells[1]:
                return Times(column, table.timestamps(column))
            candidates = list(table.columns)
        clock = next((x for x in candidates if all(map(dates.time_of_day, x.cells[:2]))), None)
        if clock is None:
            return Times(named, table.timestamps(named)) if named else None
        day = next((x for x in table.columns if dates.is_date(x.cells[0])), None)
        days = labels.filled_down(day.cells) if day else ["2001-01-01"] * len(table)
        pairs = zip(days, clock.cells, strict=True)
        cells = [f"{date.removesuffix(' 00:00:00')} {dates.time_of_day(time) or time}" for date, time in pairs]
        joined = replace(clock, cells=texts(cells))
        moments = table.timestamps(joined)
        if day:
            return Times(joined, moments)
        is_next_day = np.diff(moments, prepend=moments[0]) < np.timedelta64(-HOUR, "s")
        return Times(clock, moments + np.cumsum(is_next_day) * np.timedelta64(_DAY, "s"), has_dates=False)


def _month_and_hour(moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return moments.astype("datetime64[M]").astype(int) % 12 + 1, moments.astype("datetime64[h]").astype(int) % 24


def _is_sunday(moments: np.ndarray) -> np.ndarray:
    return np.is_busday(moments.astype("datetime64[D]"), weekmask="Sun")


def lost_to_summer_time(times: Times | None, measured: Measurements, problems: Problems) -> np.ndarray:
    """Return which rows are of the hour that the clocks skip in spring, which some downloads list with no value."""
    is_lost = ~measured.is_known
    if times is None or not is_lost.any() or np.isnat(times.moments).any() or "UTC" in times.column.header:
        return np.zeros(len(is_lost), bool)
    month, hour = _month_and_hour(times.moments)
    is_lost &= _is_sunday(times.moments) & np.isin(month, (3, 9, 10)) & (hour >= 1) & (hour < _LAST_CLOCK_HOUR)
    hours = times.moments.astype("datetime64[h]")
    is_lost &= ~np.isin(hours, hours[measured.is_known])
    if is_lost.any():
        problems.warn(
            measured.table.place(measured.column, int(is_lost.argmax())),
            "skipped the hour with no value, which the clocks leave out for summer time.",
        )
    return is_lost


def _are_clock_changes(moments: np.ndarray, odd: np.ndarray, jumps: np.ndarray) -> np.ndarray:
    """Return which jumps are of one hour, on a night in spring or autumn, and undone by the jump that they pair with.

    A jump needs no pair if it is on a Sunday and the series stops short of where the other would be.
    """
    after = moments[odd]
    month, hour = _month_and_hour(after)
    likely = (np.abs(jumps) == HOUR) & np.isin(month, _CLOCK_MONTHS) & (hour <= _LAST_CLOCK_HOUR)
    (which,), paired = likely.nonzero(), np.zeros(len(jumps), bool)
    for first, second in zip(which[::2], which[1::2], strict=False):
        paired[[first, second]] = jumps[first] == -jumps[second] and month[first] != month[second]
    if len(which) == 1 and _is_sunday(after[which]).all():
        rest = moments[-1] - after[which] if jumps[which] > 0 else after[which] - moments[0]
        paired[which] = rest < _SUMMER
    return paired if likely.all() else likely  # a plain fault is the better one to show first


def _step_of_times(table: Table, times: Times, problems: Problems) -> int:
    column, stamps = times.column, times.moments
    ignore = "or give `time: none` to take the rows as they come"
    if len(blank := np.flatnonzero(np.isnat(stamps))):
        raise refusal(table.place(column, blank[0]), f"the time is missing. Fill it in, {ignore}.")
    gaps = np.diff(stamps).astype(np.int64)
    sizes, counts = np.unique(gaps, return_counts=True)
    if (step := int(sizes[counts.argmax()])) <= 0:
        raise refusal(table.place(column, 1), f"the times do not rise. Sort the rows, earliest first, {ignore}.")
    odd = np.flatnonzero(gaps != step) + 1
    if len(faults := odd[~_are_clock_changes(stamps, odd, gaps[odd - 1] - step)]):
        gap = int(gaps[faults[0] - 1])
        fault = f"is {spoken(gap)} after" if gap > 0 else "comes before" if gap else "repeats"
        remedy = "Fill the gap" if gap > step else "Remove or sort such rows"
        raise refusal(
            table.place(column, faults[0]),
            f"{column.cells[faults[0]]} {fault} the time above it, but the step is {spoken(step)} "
            f"(irregular rows: {len(faults):,}). {remedy}, {ignore}.",
        )
    if len(odd):
        changes = "the clocks change for summer time here. The rows are taken as they come."
        problems.notices.append(f"{table.place(column, odd[0])}: {changes}")
    return step


def _rows_a_day(table: Table) -> int | None:
    """Count the rows of each date, if a column of dates repeats them and has at least one whole day."""
    for column in table.having(Role.TIME):
        if dates.is_date(column.cells[0]):
            counts = np.bincount(labels.codes(column.cells))
            usual = int(np.median(counts))
            if len(counts) > 1 and usual > 1 and _DAY % usual == 0 and np.ptp(counts) <= usual / 12:
                return usual
    return None


def _doubt_unread_times(table: Table, written: TimeSeries, problems: Problems) -> None:
    """The rows are about to be taken as hours, so say if a column may tell otherwise."""
    for column in table.columns:
        if re.search(r"\d:\d\d", column.cells[0]) or (column.role is Role.TIME and column.cells[0] != column.cells[-1]):
            message = f"{shown(column.cells[0])} is not read as a time"
            if len(table) not in _HOURS_OF_A_YEAR and ":" in column.cells[0]:
                remedy = "Write times as 2024-01-31 13:00, or give the `step`"
                raise refusal(table.place(column, 0), f"{message}, so the step is not known. {remedy}.")
            problems.warn(table.place(column, 0), f"{message}, so each row is taken as an hour. Give `step` if not.")
            return


def read(
    measured: Measurements, times: Times | None, written: TimeSeries, hours: int | None, problems: Problems
) -> int:
    """Return the step in seconds."""
    table = measured.table
    if written.step is not None and (written.step < 1 or written.step % 1):
        raise refusal(written.places["step"], "a step is a whole number of seconds, above 0. Write 15min or 3h, say.")
    if times:
        step = _step_of_times(table, times, problems)
        if written.step not in (None, step):
            found = f"the times in `{times.column.header}` are {spoken(step)} apart"
            raise refusal(written.places["step"], f"{found}. Remove `step`, or give `time: none`.")
        return step
    if written.step is not None:
        return int(written.step)
    if written.time is None and (count := _rows_a_day(table)):
        return _DAY // count
    if len(table) not in (*_HOURS_OF_A_YEAR, hours):
        fitting = [x * HOUR // len(table) for x in _HOURS_OF_A_YEAR if x * HOUR % (60 * len(table)) == 0]
        hint = (
            f"`step: {spoken(fitting[0]).replace(',', '')}` would make them a year"
            if fitting
            else "Give its `step`, such as 1h"
        )
        raise refusal(
            written.places["file"],
            f"the table has no column of times, and its {len(table):,} rows are not the 8,760 or 8,784 hours of a "
            f"year. {hint}{'' if fitting else ', and look for rows that are missing or left over'}.",
        )
    if written.time is None:
        _doubt_unread_times(table, written, problems)
    return HOUR
