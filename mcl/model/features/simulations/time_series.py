"""Series of supply and of prices from users' tables: checked, in standard units and on one time step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcl.arrays import Floats
from mcl.errors import Place, Problem, Problems, refusal
from mcl.tables import choosing, measurements, unit_text
from mcl.tables.columns import texts
from mcl.tables.measurements import Measurements

from . import time_steps
from .keys import Grid, Supply, TimeSeries
from .time_steps import HOUR, spoken

MOST_STEPS = 1_100_000  # two years of minutes
_DAY = 24 * HOUR
_HIGHEST_FACTOR = 1.1  # a farm can run a little above its rating
_STANDARD_UNITS = {"factor": "1", "power": "MW", "energy": "MWh", "price": "EUR/MWh"}  # any currency will do


@dataclass(frozen=True)
class Reading:
    place: Place
    values: Floats  # capacity factors, MW, or money per MWh
    unit: str  # as written
    step: int
    start: np.datetime64 | None

    @property
    def seconds(self) -> int:
        return len(self.values) * self.step


def _meaning(unit: str) -> tuple[str, float] | None:
    """What a unit measures, and the factor to the standard one."""
    for kind, standard in _STANDARD_UNITS.items():
        if factor := unit_text.conversion(unit, standard):
            return kind, float(factor)
    return None


def _unit(written: TimeSeries, measured: Measurements) -> tuple[str, float]:
    column, stated = measured.column, measured.unit
    unit = stated if written.unit is None else written.unit
    is_price = isinstance(written, Grid)
    place, meaning = written.places.get("unit", written.places["file"]), _meaning(unit)
    if meaning is None or (meaning[0] == "price") != is_price:
        found = f"`{unit}` is not a unit of {'price' if is_price else 'supply'}" if unit else "the prices have no unit"
        choices = "EUR/MWh, USD/kWh or ct/kWh" if is_price else "p.u. (capacity factors), %, kW, MW or MWh (a step)"
        raise refusal(place, f"{found}. Check that `{column.header}` is the column, and give a `unit` like {choices}.")
    if stated and _meaning(stated) not in (None, meaning):
        source = "header" if stated == column.unit else "unit"
        raise refusal(place, f"the {source} of `{column.name}` says {stated}, not {unit}. Correct one of them.")
    return meaning


def _check_values(measured: Measurements, values: Floats, kind: str) -> None:
    faults = [(~np.isfinite(values), "a value is missing", "Fill each gap, since every step is simulated")]
    if kind != "price":
        faults.append((values < 0, "{} is negative, which a supply cannot be", "Write 0 for no power"))
    if kind == "factor":
        remedy = "If the column is not a share of rated power, give its `unit`, such as MW or %"
        faults.append((values > _HIGHEST_FACTOR, "{} is too high for a capacity factor", remedy))
    for wrong, fault, remedy in faults:
        if wrong.any():
            count = f"{wrong.sum():,} of {len(values):,} rows"
            column = measured.column
            row = measured.rows[wrong.argmax()]
            raise refusal(measured.table.place(column, row), f"{fault.format(column.cells[row])} ({count}). {remedy}.")


def _measure(written: TimeSeries, problems: Problems) -> Measurements:
    whole, notices = written.table(problems), list[Problem]()
    table, column = choosing.choose_column(whole, written.column)
    measured = measurements.measure(table, column, notices).in_one_unit(notices)
    if unit_text.is_percent(written.unit or "") and not measured.unit:  # so that `40%` is not divided twice
        measured = measurements.measure(table, replace(column, unit="%", units=None), notices)
    measured.check_one_money(notices)
    problems.notices += map(str, [*table.notices[len(whole.notices) :], *notices])
    return measured


def read(written: TimeSeries, hours: int | None, problems: Problems) -> Reading:
    measured = _measure(written, problems)
    kind, factor = _unit(written, measured)
    times = time_steps.Times.of(measured.table, written)
    is_kept = ~time_steps.lost_to_summer_time(times, measured, problems)
    measured = measured[is_kept]
    times = times and times.take(is_kept)
    step = time_steps.read(measured, times, written, hours, problems)
    values = measured.values * factor
    used = slice(hours and math.ceil(hours * HOUR / step))
    _check_values(measured[used], values[used], kind)
    if isinstance(written, Supply) and kind == "factor" and not written.capacity:
        raise refusal(written.place, "the series holds capacity factors. Give the `capacity` in MW, or its `unit`.")
    if isinstance(written, Supply) and kind != "factor" and written.capacity:
        message = f"the series holds {kind}, not capacity factors. Remove `capacity`, and resize it with `scale`."
        raise refusal(written.places["capacity"], message)
    values *= HOUR / step if kind == "energy" else 1
    unit = written.unit or measured.unit
    moments = times.moments if times and times.has_dates else None
    taken = replace(measured, units=texts([unit] * len(values)))[used]
    written.record(taken.summary(None if moments is None else moments[used]))
    return Reading(written.places["file"], values, unit, step, None if moments is None else moments[0])


def _is_whole_years(seconds: int) -> bool:
    years, extra = divmod(seconds, 365 * _DAY)
    return years > 0 and extra % _DAY == 0 and extra // _DAY <= math.ceil(years / 4)


def _length(readings: Sequence[Reading], hours: int | None) -> int:
    """The seconds to simulate."""
    first = readings[0]
    for reading in readings:
        covered = f"its {len(reading.values):,} rows of {spoken(reading.step)} cover {spoken(reading.seconds)}"
        if hours is not None:
            if hours * HOUR > reading.seconds or hours * HOUR % reading.step:
                raise refusal(reading.place, f"{covered}. Make `hours` ({hours:,}) a whole number of those rows.")
        elif not _is_whole_years(reading.seconds):
            part = min(8760, max(1, reading.seconds // HOUR))
            remedy = f"Check the rows and the `step`, or give the simulation `hours: {part}` to stand for a year"
            raise refusal(reading.place, f"{covered}, which is not whole years of 8,760 or 8,784 h. {remedy}.")
        elif reading.seconds != first.seconds:
            other = f"{'.'.join(first.place.keys[2:-1])} covers {spoken(first.seconds)}"
            shorter = min(reading.seconds, first.seconds) // HOUR
            raise refusal(reading.place, f"{covered}, but {other}. Give the simulation `hours: {shorter}`.")
    return first.seconds if hours is None else hours * HOUR


def _doubt_starts(readings: Sequence[Reading], problems: Problems) -> None:
    """Series from different years are often combined, but from different seasons or time zones only by mistake."""
    starts = [(x.place, str(x.start).replace("T", " ")) for x in readings if x.start is not None]
    for place, start in starts[1:]:
        if start[5:] != starts[0][1][5:]:
            warning = f"this series starts at {start}, and another at {starts[0][1]}. Their first rows are paired."
            problems.notices.append(f"{place}: {warning}")


def aligned(readings: Sequence[Reading], hours: int | None, problems: Problems) -> tuple[list[Floats], int]:
    """The series on the longest step that divides all of theirs, each value held for its own; and that step."""
    seconds, step = _length(readings, hours), math.gcd(*(reading.step for reading in readings))
    if seconds // step > MOST_STEPS:
        message = f"{seconds // step:,} steps of {spoken(step)} are past the limit of {MOST_STEPS:,}"
        raise refusal(readings[0].place, f"{message}. Average the series over longer steps, or give fewer `hours`.")
    _doubt_starts(readings, problems)
    return [np.repeat(x.values[: seconds // x.step], x.step // step) for x in readings], step
