"""One series by year from a table of price indices or exchange rates, as statistical offices publish them."""

import re
from dataclasses import dataclass

import numpy as np

from mcl.errors import Problem, refusal
from mcl.tables import choosing, dates, labels, measurements, money_text
from mcl.tables.columns import VALUE, Column, Role
from mcl.tables.grid import shown
from mcl.tables.measurements import Measurements
from mcl.tables.summary import TableSummary
from mcl.tables.table import Table

from .options import Choices
from .rows import spans

_PART_OF_YEAR = "month|quarter|period|day|week|monat|quartal"
_YEARLY_MEAN = "annual(average|avg)?|jahresdurchschnitt"
_CHANGES = re.compile(r"%|(?<!ex)change|^inflation(.rate)?$", re.I)
_COMPLETE = 0.9  # of the usual number of values in a year
_AREAS = {  # as the World Bank, Eurostat, the IMF and the OECD name them
    "USD": "United States( of America)?|USA?",
    "EUR": r"Euro ?(area|zone)( \(.*\))?|EMU|EA",
    "GBP": "United Kingdom|GBR|UK",
    "JPY": "Japan|JPN",
    "CNY": "China|CHN",
    "INR": "India|IND",
    "CAD": "Canada",
    "AUD": "Australia",
    "BRL": "Brazil|BRA",
    "KRW": r"Korea, Rep\.|South Korea|KOR",
    "CHF": "Switzerland|CHE",
    "DKK": "Denmark|DNK",
    "NOK": "Norway|NOR",
    "SEK": "Sweden|SWE",
}


@dataclass(frozen=True)
class Yearly:
    """Each array has one entry for each year, in order."""

    years: np.ndarray
    values: np.ndarray  # the mean, where a year has several
    counts: np.ndarray  # of those
    rows: np.ndarray  # the first of them
    measured: Measurements
    name: str  # the labels that the series was chosen by, if any

    @property
    def own_texts(self) -> list[str]:
        """All that the series' header, unit and labels say of it."""
        table, column, row = self.measured.table, self.measured.column, self.rows[0]
        beside = [x.cells[row] for x in table.having(Role.LABEL, Role.QUALIFIER, Role.UNIT)]
        above = [] if column.headings is None else column.headings[row].splitlines()
        return [text for text in (column.header, column.unit, self.measured.unit, *beside, *above) if text]

    def positions(self, years: np.ndarray, currency: str, choices: Choices, notices: list[Problem]) -> np.ndarray:
        """Return where these years are, or refuse those that are missing."""
        place = self.measured.table.place_of_header
        if len(missing := np.setdiff1d(years, self.years)):
            remedy = f"Add them, or narrow the history with {choices.written('since', 'YEAR')}"
            raise refusal(place, f"{currency or 'it'} has no value for {spans(missing)}. {remedy}.")
        found = np.searchsorted(self.years, years)
        usual = float(np.median(self.counts))
        if usual > 1:
            notices.append(Problem(place, f"each year takes the mean of its values, of which most have {usual:.0f}."))
        if len(partial := years[self.counts[found] < _COMPLETE * usual]):
            notices.append(Problem(place, f"the mean for {spans(partial)} is of only a part of the year."))
        return found

    def check_positive(self) -> None:
        if len(bad := np.flatnonzero(self.values <= 0)):
            message = f"{self.values[bad[0]]:g} is not above 0. Give levels, such as 104.2, not yearly changes."
            raise refusal(self.measured.table.place(self.measured.column, self.rows[bad[0]]), message)

    def summary(self, years: np.ndarray) -> TableSummary:
        """Sum up the values of these years, which are the ones used."""
        own_years = np.repeat(self.years, self.counts)
        is_used = np.isin(own_years, years)
        return self.measured[is_used].summary(own_years[is_used])


def _rows_of_currency(table: Table, currency: str) -> Table:
    """Keep the rows of one currency, or those of its country, if the table has several."""
    for column in table.having(Role.CURRENCY):
        codes = {label: money_text.code(label) for label in set(column.cells.tolist())}
        if len(rows := np.flatnonzero([codes[label] == currency for label in table.labels(column)])):
            return table.take(rows, column)
        if len(codes) > 1:
            raise refusal(table.place_of_header, f"no row has the currency {currency}. Add its values.")
    for pattern in filter(None, (currency and re.escape(currency), _AREAS.get(currency))):
        for column in table.having(Role.LABEL):
            is_own = choosing.has_label(table, [column], pattern)
            if is_own.any() and len(set(table.labels(column).tolist())) > 1:
                is_own = np.isin(table.labels(column), column.cells[is_own])
                return table.take(np.flatnonzero(is_own), column)
    return table


def headed_by(table: Table, currency: str) -> list[Column]:
    """Return the columns of numbers whose header names a currency, or its country."""

    def names_it(column: Column) -> bool:
        words = re.findall(r"(?<![A-Za-z])[A-Za-z]{3}(?![A-Za-z])", column.header.upper())
        is_country = currency in _AREAS and re.fullmatch(_AREAS[currency], column.name, re.I)
        return currency in (*words, *money_text.currencies(column.header)) or bool(is_country)

    return list(filter(names_it, table.of_numbers()))


def _main_columns(columns: list[Column]) -> list[Column]:
    """Prefer a `value` to the codes beside it, a year's mean to its months, and an index to its changes."""
    values = [column for column in columns if column.is_called(VALUE, _YEARLY_MEAN)]
    levels = [column for column in columns if not _CHANGES.search(column.header)]
    indices = [column for column in levels if re.search("index|deflator|cpi|= ?100", column.header, re.I)]
    return values or (indices if indices == levels else []) or columns


def _column(table: Table, currency: str, allowed: set[str] | None, remedy: str) -> Column:
    """Return the column headed by this currency, or else the only one, unless it names a currency not `allowed`."""
    candidates = table.of_numbers([_time_column(table), *(x for x in table.columns if x.is_called(_PART_OF_YEAR))])
    candidates = [column for column in candidates if column.named] or candidates
    found = [column for column in headed_by(table, currency) if column in candidates]
    candidates = _main_columns(candidates)
    if not found and len(candidates) == 1 and (allowed is not None or table.chosen_by):
        others = set(money_text.currencies(candidates[0].header)) - (allowed or set())
        found = [] if currency and others and not table.chosen_by else candidates
    if len(found) != 1:
        listed = ", ".join(shown(column.header) for column in (found or candidates)[:30]) or "none"
        message = f"which column is for {currency or 'these costs'}? It has {listed}. {remedy}."
        raise refusal(table.place_of_header, message)
    return found[0]


def read(
    table: Table, wanted: str | None, currency: str, allowed: set[str] | None, option: str, notices: list[Problem]
) -> Yearly:
    """Read the series that `wanted` names, or else that of a currency.

    `allowed` is None if one series cannot stand for this currency, since the history has others too.
    """
    known = len(table.notices)
    remedy = f"Choose a series by its name with {table.options.written(option, 'NAME')}"
    if wanted is not None and table.named(wanted) and not table.has_years_across:
        table = choosing.choose(_rows_of_currency(table, currency))
        column = table.find(wanted, (), option)
    else:
        series = table if wanted is None else choosing.series_named(table, wanted)
        if series is None:
            raise choosing.no_such_series(table, str(wanted))
        is_settled = wanted is not None and not choosing.differing_labels(series, np.arange(len(series)))
        table = choosing.choose(series if is_settled else _rows_of_currency(series, currency))
        column = _column(table, currency, allowed, remedy)
    notices += table.notices[known:]
    return yearly(table, column, remedy, notices)


def _time_column(table: Table) -> Column:
    if not (times := table.time_columns()):
        raise refusal(table.place_of_header, "there is no column of years. Head one `year`.")
    return times[0]


def yearly(table: Table, column: Column, remedy: str, notices: list[Problem]) -> Yearly:
    time = _time_column(table)
    is_year = np.fromiter(map(str.isdecimal, time.cells), bool)
    if is_year.any() and any(map(dates.is_date, time.cells[~is_year])):  # its quarters and months follow its years
        position, table = table.columns.index(column), table.take(np.flatnonzero(is_year))
        column = table.columns[position]
        time = _time_column(table)
    years = table.years(time, whole=True)
    measured = measurements.measure(table, column, notices)
    rows = np.flatnonzero(measured.is_known & ~np.isnan(years))
    if not len(rows):
        raise refusal(table.place(column, 0), f"{shown(column.header)} has no numbers. {remedy}.")
    rows = rows[np.argsort(years[rows], kind="stable")]
    _check_one_series(table, column, rows, years, remedy)
    measured = measured[rows].in_one_unit(notices)
    listed, starts, counts = np.unique(years[rows], return_index=True, return_counts=True)
    chosen_by = [x.cells[rows[0]] for x in table.columns if x.number in table.chosen_by]
    name = ", ".join(chosen_by) or (column.header if len(table.of_numbers()) > 1 or table.chosen_by else "")
    return Yearly(listed, np.add.reduceat(measured.values, starts) / counts, counts, rows[starts], measured, name)


def _check_one_series(table: Table, column: Column, rows: np.ndarray, years: np.ndarray, remedy: str) -> None:
    """A year may have several values only if they are of different dates, months or quarters."""
    parts = [x for x in table.columns if x.is_called(_PART_OF_YEAR) and x.role is not Role.TIME]
    for time in table.having(Role.TIME):
        parts += [time] * (dates.is_date(time.cells[rows[0]]) or time.is_called(_PART_OF_YEAR))
    moments = labels.codes(years[rows], *(part.cells[rows] for part in parts))
    is_repeat = moments <= np.maximum.accumulate(np.append(-1, moments[:-1]))
    if is_repeat.any():
        second = int(is_repeat.argmax())
        pair = rows[[int(np.argmax(moments == moments[second])), second]]
        differing = choosing.differing_labels(table, pair)[:1]
        both = "".join(f", for {' and '.join(map(shown, table.labels(x)[pair]))}" for x in differing)
        message = f"{years[pair[1]]:g} is repeated{both}. {remedy if both else 'Give one value a year'}."
        raise refusal(table.place(column, pair[1]), message)
