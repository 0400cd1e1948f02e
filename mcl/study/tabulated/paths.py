"""A series in a table, as the `{YEAR: value}` that it stands for."""

from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Place, Problem, refusal
from mcl.study.document import Entry
from mcl.tables import choosing, limits, measurements, unit_text
from mcl.tables.columns import Column, Role
from mcl.tables.grid import shown
from mcl.tables.measurements import Measurements
from mcl.tables.table import Table

from .key_names import wants_units
from .selection import Selection

_LISTED = 20


@dataclass(frozen=True)
class KnownPoints:
    """The known numbers of a series, in order of their years and in one unit."""

    years: np.ndarray
    measured: Measurements


def admit(chosen: Selection, values: int) -> None:
    if values > limits.STUDY_VALUES:
        message = f"{values:,} values are past the limit of {limits.STUDY_VALUES:,}. Choose fewer rows with `where`."
        raise refusal(chosen.entry.mapping["file"].place, message)


def axis(chosen: Selection, table: Table) -> Column:
    """Return the column of years, or that of the points of another axis if `along` names one."""
    times = table.time_columns()
    if chosen.named("along") is None and len(times) == 1:
        return times[0]
    return table.find(chosen.named("along"), [column.name for column in times] or ["year"], "along")


def read(chosen: Selection, table: Table, column: Column) -> KnownPoints:
    rows = np.arange(len(table)) if column.is_absent is None else np.flatnonzero(~column.is_absent)
    admit(chosen, len(rows))
    along, notices = axis(chosen, table), list[Problem]()
    if column is along and chosen.named("column") is None:
        message = (
            f"no column beside {shown(along.header)} holds numbers. Write numbers alone, with units in the header."
        )
        raise refusal(table.place_of_header, message)
    years = (table.years if along.role is Role.TIME else table.numbers)(along, rows)
    measured = measurements.measure(table, column, notices, rows)
    _report_gaps(measured, years, notices)
    known = np.flatnonzero(measured.is_known)
    order = known[np.argsort(years[known], kind="stable")]
    measured = measured[order]
    measured.check_one_money(notices)
    _check_years(measured, along, years[order])
    measured = measured.in_one_unit(notices)
    for label in choosing.differing_labels(table, measured.rows):
        listed = ", ".join(map(shown, list(dict.fromkeys(table.labels(label)[measured.rows].tolist()))[:5]))
        message = f"one path is made from rows with different labels: {listed}. Choose with `where` if they differ."
        notices += [Problem(table.place(label, measured.rows[0]), message)] * (label is not along)
    chosen.report(notices)
    return KnownPoints(years[order], measured)


def _report_gaps(measured: Measurements, years: np.ndarray, notices: list[Problem]) -> None:
    gaps = np.flatnonzero(~measured.is_known)
    if not len(gaps):
        return
    place = measured.table.place(measured.column, measured.rows[gaps[0]])
    if len(gaps) == len(years):
        raise refusal(place, f"`{measured.column.name}` has no numbers. Fill it in, or choose another `column`.")
    listed = ", ".join(f"{year:g}" for year in years[gaps[:_LISTED]]) + ", …" * (len(gaps) > _LISTED)
    notices.append(Problem(place, f"no value for {listed}; the path leaves {'them' if gaps[1:].size else 'it'} out."))


def _check_years(measured: Measurements, along: Column, years: np.ndarray) -> None:
    table, rows = measured.table, measured.rows
    is_year = (years >= 0) & (years == np.floor(years))
    if len(odd := rows[~is_year if along.role is Role.TIME else np.isnan(years)]):  # another axis may have any points
        cell = along.cells[odd[0]]
        found = f"`{cell}` is not a whole year" if cell else "the year is missing"
        raise refusal(table.place(along, odd[0]), f"{found}. A path has one value for each of its whole years.")
    if len(repeats := np.flatnonzero(np.diff(years) == 0)):
        first, second = rows[repeats[0] : repeats[0] + 2]
        raise refusal(
            table.place(measured.column, second),
            f"{years[repeats[0]]:g} is also on line {measured.column.lines[first]}. "
            f"Remove one, or choose rows with {choosing.how_to_choose(table, [first, second])}.",
        )


def entry_of(chosen: Selection, points: KnownPoints, place: Place) -> Entry:
    measured = points.measured
    found = {}
    for k, value in enumerate(measured.plain_values().tolist()):
        year, unit = repr(float(points.years[k])).removesuffix(".0"), measured.full_unit(k)
        cell = replace(measured.table.place(measured.column, measured.rows[k]), keys=(*place.keys, year))
        is_yearly_rate = unit_text.is_percent_a_year(measured.units[k]) and wants_units(chosen.entry)
        text = f"{measured.values[k]}%/year" if is_yearly_rate else chosen.written(value, unit)
        found[year] = Entry(text, cell, lost_unit=chosen.loses(unit))
    return Entry(found, place)
