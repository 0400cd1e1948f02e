"""The time step of a user's series, from its column of times or its length."""

import numpy as np

from mcl.errors import Problems, refusal
from mcl.tables import dates
from mcl.tables.reader import Column, Table

from .keys import TimeSeries

HOUR = 3600  # steps are whole seconds
_HOURS_OF_A_YEAR = (8760, 8784)
_CLOCK_MONTHS, _LAST_CLOCK_HOUR = (3, 4, 9, 10, 11), 4  # when clocks change for summer time


def spoken(seconds: float) -> str:
    """`3 h`, `15 min` or `10 s`."""
    size, unit = (HOUR, "h") if abs(seconds) >= HOUR else (60, "min") if abs(seconds) >= 60 else (1, "s")
    return f"{seconds / size:,.7g} {unit}"


def _column_of_times(table: Table, written: TimeSeries) -> Column | None:
    """A column of days beside one of hours repeats its dates, and is not one."""
    if written.time is not None:
        return None if written.time.lower() == "none" else table.find(written.time, (), "time")
    starts = ((column, column.cells[:2].tolist()) for column in table.columns)
    return next((x for x, cells in starts if len(set(cells)) == 2 and all(map(dates.is_date, cells))), None)


def _are_clock_changes(after: np.ndarray, jumps: np.ndarray) -> np.ndarray:
    """Which jumps are of one hour, on a night in spring or autumn, and undone by the jump that they pair with."""
    month = after.astype("datetime64[M]").astype(int) % 12 + 1
    hour = after.astype("datetime64[h]").astype(int) % 24
    likely = (np.abs(jumps) == HOUR) & np.isin(month, _CLOCK_MONTHS) & (hour <= _LAST_CLOCK_HOUR)
    (which,), paired = likely.nonzero(), np.zeros(len(jumps), bool)
    for first, second in zip(which[::2], which[1::2], strict=False):
        paired[[first, second]] = jumps[first] == -jumps[second] and month[first] != month[second]
    return paired if likely.all() else likely  # a plain fault is the better one to show first


def _step_of_times(table: Table, column: Column, stamps: np.ndarray, problems: Problems) -> int:
    ignore = "or give `time: none` to take the rows as they come"
    if len(blank := np.flatnonzero(np.isnat(stamps))):
        raise refusal(table.place(column, blank[0]), f"the time is missing. Fill it in, {ignore}.")
    gaps = np.diff(stamps).astype(np.int64)
    sizes, counts = np.unique(gaps, return_counts=True)
    if (step := int(sizes[counts.argmax()])) <= 0:
        raise refusal(table.place(column, 1), f"the times do not rise. Sort the rows, earliest first, {ignore}.")
    odd = np.flatnonzero(gaps != step) + 1
    if len(faults := odd[~_are_clock_changes(stamps[odd], gaps[odd - 1] - step)]):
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


def read(table: Table, written: TimeSeries, hours: int | None, problems: Problems) -> tuple[int, np.datetime64 | None]:
    """The step in seconds, and the first time if the table has times."""
    if written.step is not None and (written.step < 1 or written.step % 1):
        raise refusal(written.places["step"], "a step is a whole number of seconds, above 0. Write 15min or 3h, say.")
    if len(table) > 1 and (column := _column_of_times(table, written)):
        step = _step_of_times(table, column, stamps := table.timestamps(column), problems)
        if written.step not in (None, step):
            message = f"the times in `{column.header}` are {spoken(step)} apart. Remove `step`, or give `time: none`."
            raise refusal(written.places["step"], message)
        return step, stamps[0]
    if written.step is None and len(table) not in (*_HOURS_OF_A_YEAR, hours):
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
    return int(written.step or HOUR), None
