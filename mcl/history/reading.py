"""From a user's table to harmonised histories, one for each technology, with every row accounted for."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import numpy as np

from mcl.errors import Place, Problem, refusal, suggestion
from mcl.tables import choosing, labels, measurements, unit_text
from mcl.tables.columns import Column, folded
from mcl.tables.grid import shown
from mcl.tables.measurements import Measurements
from mcl.tables.summary import TableSummary
from mcl.tables.table import Table

from . import harmonising, money, recognition
from .options import Choices
from .rows import HistoryRows, spans

SERIES = 100_000  # technologies in one file
FACTORS = 20
RUN = "consecutive years with rising cumulative production"


@dataclass(frozen=True)
class History:
    """One technology, in order of time. All values are above 0."""

    name: str
    years: np.ndarray  # 1, 2, 3… if the table has none
    cost: np.ndarray
    cumulative: np.ndarray
    factors: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.years)

    def __getitem__(self, part: slice) -> "History":
        factors = {name: values[part] for name, values in self.factors.items()}
        return History(self.name, self.years[part], self.cost[part], self.cumulative[part], factors)

    @property
    def doublings(self) -> float:
        return float(np.log2(self.cumulative[-1]) - np.log2(self.cumulative[0]))


class HistoryPanel:
    """The histories in a table. `steps` says how they were harmonised, and `notices` what was left out."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.place = Place(table.place_of_header.source)
        self.choices = choices
        choices.check(self.place)
        for role in ("deflator", "exchange_rates"):  # the history's decimal mark settles theirs only if it is in doubt
            if other := getattr(choices, role):
                options = replace(other.options, decimal_if_in_doubt=choices.decimal)
                settled: dict[str, Any] = {role: replace(other, options=options)}
                choices = replace(choices, **settled)
        if len(choices.factor or []) > FACTORS:
            raise refusal(self.place, f"a fit may have {FACTORS} extra factors. Keep those that matter.")
        self._account = money.Account()
        self.steps = self._account.steps
        known = len(table.notices)
        table = recognition.with_quantities_as_columns(choosing.choose(table))
        self._account.notices += table.notices[known:]
        self.columns = recognition.recognise(table, choices)
        self.skipped = list(table.skipped.items())  # lines, and why
        self.names, series = self._series(table)
        rows = self._ordered(table, series)
        rows = self._complete(self._window(self._with_stocks(rows)))
        self._account.summaries += [self._summary(rows, column) for column in (self.columns.cost, self.columns.amount)]
        rows, self.unit = money.in_one_money(rows, choices, self._account)
        if self.columns.size:
            rows = harmonising.at_one_size(rows, self.columns, choices, self.steps)
        self.rows = harmonising.one_row_a_year(rows, self.columns, choices, self.steps)

    @property
    def notices(self) -> list[str]:
        return list(dict.fromkeys(map(str, self._account.notices)))

    @property
    def summaries(self) -> list[TableSummary]:
        """What was taken from the history, and from any deflator and exchange rates."""
        return self._account.summaries

    def _summary(self, rows: HistoryRows, column: Column) -> TableSummary:
        measured = self._measured[column]
        order = np.argsort(measured.rows)
        taken = measured[order[np.searchsorted(measured.rows, rows.index, sorter=order)]]
        return replace(taken, values=rows.values[column]).summary(rows.years if self.columns.year else None)

    def _notice(self, message: str) -> None:
        self._account.notices.append(Problem(self.place, message))

    def skip(self, rows: HistoryRows, column: Column, reason: str) -> None:
        if len(rows):
            lines = column.lines[rows.index]
            runs_across = len(set(column.positions[[0, -1]])) > 1
            years = f"{spans(rows.years)} on " if runs_across and np.isfinite(rows.years).all() else ""
            self._notice(f"skipped {years}line{'s' if np.ptp(lines) else ''} {spans(lines)}: {reason}.")
            self.skipped += [(line, reason) for line in lines.tolist()]

    def _series(self, table: Table) -> tuple[list[str], np.ndarray]:
        """The names, and each row's number among them; -1 for the technologies that were not asked for."""
        wanted = self.choices.technology
        names = []
        for column in self.columns.labels:
            names.append(labels.filled_down(table.labels(column)).tolist())
            if len(blank := column.lines[(column.cells == "") & (np.array(names[-1], dtype=object) != "")]):
                self._notice(f"{shown(column.name)} is blank on lines {spans(blank)}, which take the name above.")
        varying = [texts for texts in names if len(set(texts)) > 1]
        if not varying:
            known = [texts[0] for texts in names]
            if wanted and known and folded(wanted) not in map(folded, known):
                raise refusal(self.place, f"there is no technology {shown(wanted)}. {suggestion(wanted, known)}")
            own = (x for x, c in zip(known, self.columns.labels, strict=True) if folded(c.name).startswith("tech"))
            return [wanted or next(own, "") or PurePath(self.place.source).stem], np.zeros(len(table), int)
        numbers: dict[str, int] = {}
        series = np.array([numbers.setdefault(x, len(numbers)) for x in map(" / ".join, zip(*varying, strict=True))])
        if not wanted:
            if len(numbers) > SERIES:
                message = f"{len(numbers):,} technologies are past the limit of {SERIES:,}. Split the file."
                raise refusal(self.place, message)
            return list(numbers), series
        found = [wanted] if wanted in numbers else [name for name in numbers if folded(name) == folded(wanted)]
        if len(found) != 1:
            raise refusal(self.place, f"there is no technology {shown(wanted)}. {suggestion(wanted, found or numbers)}")
        if near := labels.near_matches(found[0], numbers.keys() - {found[0]}):
            self._notice(f"left out {', '.join(map(shown, sorted(near)[:5]))}, whose name is like {shown(found[0])}.")
        return found, np.where(series == numbers[found[0]], 0, -1)

    def _ordered(self, table: Table, series: np.ndarray) -> HistoryRows:
        columns = self.columns
        index = np.flatnonzero(series >= 0)
        if columns.year:
            years = table.years(columns.year, index)
        else:
            years = self._counted(self._measure(table, columns.amount, index).values)
        order = np.lexsort((years, series[index]))
        index, years = index[order], years[order]
        numeric = filter(None, (columns.cost, columns.amount, *columns.factors, columns.research, columns.size))
        self._measured = {
            column: self._in_one_unit(self._measure(table, column, index), series[index]) for column in numeric
        }
        values = {column: measured.values for column, measured in self._measured.items()}
        rows = HistoryRows(
            table, index, series[index], years, values, replace(self._measured[columns.cost], column=columns.cost)
        )
        undated = np.isnan(years)
        self.skip(rows[undated], columns.cost, "no year")
        if undated.all():
            raise refusal(self.place, f"no row has a year. Choose {self.choices.written('year_column', 'NAME')}.")
        return rows[~undated]

    def _measure(self, table: Table, column: Column, index: np.ndarray) -> Measurements:
        """A column of units that the cost shares with the production is the cost's if it holds money."""
        if column.shares_unit_cells and column.unit_cells is not None:
            holds_money = any(map(unit_text.is_money, set(column.unit_cells.tolist())))
            is_own = holds_money == (column is self.columns.cost)
            column = replace(column, unit_cells=column.unit_cells if is_own else None)
        return measurements.measure(table, column, self._account.notices, index)

    def _in_one_unit(self, measured: Measurements, series: np.ndarray) -> Measurements:
        """Bring each technology to the unit that it starts in."""
        values, units = measured.values.copy(), measured.units.copy()
        changes = np.flatnonzero((units[1:] != units[:-1]) & (np.diff(series) == 0))
        for number in np.unique(series[changes]):
            own = slice(*np.searchsorted(series, [number, number + 1]))
            converted = measured[own].in_one_unit(self._account.notices)
            values[own], units[own] = converted.values, converted.units
        return replace(measured, values=values, units=units)

    def _counted(self, amounts: np.ndarray) -> np.ndarray:
        """Stand-ins for years: 1, 2, 3… from whichever end of the file has the least cumulative production."""
        choices = self.choices
        remedy = f"Name the column of years with {self.choices.written('year_column', 'NAME')}"
        dated = (choices.since, choices.until, choices.earlier_stock, choices.deflator, choices.exchange_rates)
        if len(self.names) > 1 or any(choice is not None for choice in (*dated, choices.research)):
            raise refusal(self.place, f"this needs years, and no column has a usual name for them. {remedy}.")
        self._notice(f"no column has a usual name for years, so the rows are taken to be a year apart. {remedy}.")
        known = amounts[~np.isnan(amounts)]
        return np.arange(1.0, len(amounts) + 1)[:: -1 if len(known) and known[0] > known[-1] else 1]

    def _with_stocks(self, rows: HistoryRows) -> HistoryRows:
        columns, earlier = self.columns, self.choices.earlier_stock
        if earlier is not None:
            if earlier and len(self.names) > 1:
                remedy = f"Choose one with {self.choices.written('technology', 'NAME')}, or add a cumulative column."
                raise refusal(self.place, f"one earlier stock cannot hold for {len(self.names)} technologies. {remedy}")
            rows = harmonising.accumulated(rows, columns.amount, earlier)
            self.steps.append(f"Yearly production added up, from an earlier stock of {earlier:g}.")
        if columns.research:
            loss = self.choices.depreciation or 0
            rows = harmonising.accumulated(rows, columns.research, 0, loss)
            self.steps.append(f"Research added up to a knowledge stock, from none, losing {loss * 100:g}% a year.")
        return rows

    def _window(self, rows: HistoryRows) -> HistoryRows:
        since, until = self.choices.since, self.choices.until
        inside = (rows.years >= (since or -np.inf)) & (np.floor(rows.years) <= (np.inf if until is None else until))
        if not inside.any():
            span = f"{rows.years.min():g} to {rows.years.max():g}"
            raise refusal(self.place, f"no year is in the window: the history runs from {span}. Widen the window.")
        return rows[inside]

    def _complete(self, rows: HistoryRows) -> HistoryRows:
        """Rows with a blank are skipped. Logarithms are taken of all the rest, so they must be above 0."""
        if self.choices.average:
            rows = harmonising.spread_within_years(rows, self.columns)
        if self.columns.amount.is_called(recognition.EARLIER):
            is_first = (rows.values[self.columns.amount] == 0) & (np.diff(rows.series, prepend=-1) != 0)
            self.skip(rows[is_first], self.columns.amount, "nothing had been made before")
            rows = rows[~is_first]
        for column in rows.values:
            blank = np.isnan(rows.values[column])
            if blank.all():
                raise refusal(rows.place(column, 0), "no row that is left has a value here. Check the column.")
            self.skip(rows[blank], column, f"no {shown(column.name)}")
            rows = rows[~blank]
        for column, values in rows.values.items():
            if len(bad := np.flatnonzero(~((values >= 1e-100) & (values <= 1e100)))):
                value = values[bad[0]]
                when = f" in {rows.years[bad[0]]:g}" if self.columns.year else ""
                fault = "is zero or negative, so it has no logarithm" if value <= 0 else "is too extreme to fit"
                remedy = "Correct it, or leave the cell blank to skip the row."
                raise refusal(rows.place(column, bad[0]), f"{value:g}{when} {fault}. {remedy}")
        return rows

    def history(self, rows: HistoryRows) -> History:
        columns, values = self.columns, rows.values
        factors = {column.header: values[column] for column in columns.factors}
        factors |= {"knowledge stock": values[columns.research]} if columns.research else {}
        return History(self.names[rows.series[0]], rows.years, values[columns.cost], values[columns.amount], factors)

    def only(self) -> History:
        """The history of a table that holds one, in which cumulative production never falls."""
        if len(self.names) > 1:
            listed = ", ".join(map(shown, self.names[:12])) + (", …" if len(self.names) > 12 else "")
            remedy = f"Choose one with {self.choices.written('technology', 'NAME')}."
            raise refusal(self.place, f"there are {len(self.names):,} technologies: {listed}. {remedy}")
        history = self.history(self.rows)
        if len(falls := np.flatnonzero(np.diff(history.cumulative) < 0) + 1):
            before, after = history.cumulative[falls[0] - 1 : falls[0] + 1]
            when = f" in {history.years[falls[0]]:g}" if self.columns.year else ""
            raise refusal(
                self.rows.place(self.columns.amount, falls[0]),
                f"cumulative production falls from {before:.10g} to {after:.10g}{when}, which it cannot do. "
                f"Correct it, or if these amounts are yearly, give {self.choices.written('production_column', 'NAME')} "
                f"and {self.choices.written('earlier_stock', 'AMOUNT')}.",
            )
        return history

    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the start and length of each run of consecutive years with rising cumulative production."""
        rows = self.rows
        is_same, rises = np.diff(rows.series) == 0, np.diff(rows.values[self.columns.amount]) > 0
        joined = is_same & (np.abs(np.diff(rows.years) - 1) < 1e-6) & rises
        starts = np.append(0, np.flatnonzero(~joined) + 1)
        return starts, np.diff(starts, append=len(rows))

    def longest_run(self) -> int:
        return int(self._runs()[1].max())

    def unbroken(self, shortest: int) -> list[History]:
        """Each technology's longest run, if it is long enough."""
        rows, amount = self.rows, self.columns.amount
        if len(falls := np.flatnonzero((np.diff(rows.series) == 0) & (np.diff(rows.values[amount]) < 0)) + 1):
            self._notice(f"cumulative production falls on line {spans(amount.lines[rows.index[falls]])}: a run ends.")
        starts, lengths = self._runs()
        ranked = np.lexsort((-lengths, rows.series[starts]))
        longest = np.zeros(len(starts), bool)
        longest[ranked[np.diff(rows.series[starts][ranked], prepend=-1) != 0]] = True
        kept = longest & (lengths >= shortest)
        self.skip(rows[np.repeat(~longest, lengths)], self.columns.cost, f"outside the longest run of {RUN}")
        self.skip(rows[np.repeat(longest & ~kept, lengths)], self.columns.cost, f"fewer than {shortest} {RUN}")
        return [self.history(rows[k : k + n]) for k, n in zip(starts[kept], lengths[kept], strict=True)]
