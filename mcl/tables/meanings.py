"""What each number of a column means: its unit, its currency and the year of its prices.

A table can say these in the cell, a column beside it, the header, the row's label, a heading or a note. The nearest
statement holds. Statements that contradict each other are refused, and one that is passed over gets a notice.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from mcl.errors import Problem, refusal

from . import choosing, labels, money_text, roles, scales, unit_text
from .columns import Column, Role, folded, repeated, texts
from .grid import shown
from .numbers import is_missing
from .table import Table
from .unit_text import is_money, is_unit, parts_of_one


class _Context(NamedTuple):
    """The texts that bear on one number."""

    in_cell: str
    header_unit: str
    title: str
    headings: str
    doubtful_heading: str
    unit_cell: str
    scale_cell: str
    currency_cell: str
    price_year_cell: str


class _Meaning(NamedTuple):
    unit: str
    currency: str = ""
    price_year: int | None = None
    is_real: bool = False
    is_dated_by_note: bool = False


@dataclass(frozen=True)
class Meanings:
    """Each array has one entry for each of the `rows`."""

    table: Table
    column: Column
    rows: np.ndarray
    units: np.ndarray  # as written; empty if none is stated
    currencies: np.ndarray  # ISO codes; empty if none is stated
    price_years: np.ndarray  # NaN if none is stated
    is_real: np.ndarray  # said to be in constant prices, perhaps of no stated year
    is_dated_by_note: np.ndarray  # only a note on the whole table gives the price year

    def __getitem__(self, part: np.ndarray | slice) -> Self:
        arrays = {key: value[part] for key, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    def with_units_filled(self) -> Self:
        """Give a blank unit the one above it, or the only one that there is."""
        stated = list(dict.fromkeys(self.units.tolist()))
        if "" not in stated or len(stated) == 1:
            return self
        in_file = np.argsort(self.rows, kind="stable")
        source = np.empty(len(in_file), int)
        source[in_file] = labels.filled_down(in_file, self.units[in_file] == "")
        if len(stated) == 2:
            source[self.units[source] == ""] = np.argmax(self.units != "")
        return replace(
            self,
            units=self.units[source],
            currencies=np.where(self.currencies == "", self.currencies[source], self.currencies),
            price_years=np.where(np.isnan(self.price_years), self.price_years[source], self.price_years),
        )

    def factors_to(self, target: str, notices: list[Problem]) -> np.ndarray:
        """Return what brings each number to a unit. Currencies and price years are left as they are."""
        factors = np.ones(len(self.rows))
        for unit in (x for x in dict.fromkeys(self.units.tolist()) if x != target):
            has_unit = self.units == unit
            place = self.table.place(self.column, self.rows[has_unit.argmax()])
            factor = unit_text.conversion(unit, target) if unit and target else None
            if factor is None:
                remedy = f"Use one unit, or choose rows with {self.table.options.written_where()}"
                raise refusal(place, f"{shown(unit or 'no unit')} differs from {shown(target or 'no unit')}. {remedy}.")
            if factor != 1:
                notices.append(Problem(place, f"converted {shown(unit)} to {shown(target)}, the first unit."))
            factors[has_unit] = float(factor)
        return factors

    def check_one_money(self, notices: list[Problem]) -> None:
        """Refuse several currencies, and warn of several price years."""
        if (other := _first_to_differ(self.currencies, self.currencies != "")) is not None:
            first = int(np.argmax(self.currencies != ""))
            said = self.units if self.units[first] != self.units[other] else self.currencies
            raise refusal(
                self.table.place(self.column, self.rows[other]),
                f"{shown(said[other])} differs from {shown(said[first])}. Use one currency, or choose rows with "
                f"{choosing.how_to_choose(self.table, self.rows[[first, other]].tolist())}.",
            )
        if (other := _first_to_differ(self.price_years, ~np.isnan(self.price_years))) is not None:
            span = f"{np.nanmin(self.price_years):g} to {np.nanmax(self.price_years):g}"
            message = f"the numbers are in the prices of different years, {span}, and no inflation is removed."
            notices.append(Problem(self.table.place(self.column, self.rows[other]), message))
        elif (is_noted := self.is_dated_by_note & (self.currencies != "")).any():
            year = self.price_years[is_noted.argmax()]
            message = f"a note gives prices of {year:g}. To have that checked, write the year in the unit: EUR{year:g}."
            notices.append(Problem(self.table.place_of_header, message))

    def full_unit(self, k: int = 0) -> str:
        """Return one number's unit as a study would write it, with its price year. A pure number has none."""
        unit, currency, year = self.units[k], self.currencies[k], self.price_years[k]
        if unit_text.is_pure_number(unit):
            return ""
        if currency and re.match(r"/|per ", unit):
            unit = f"{currency} {unit}"
        return unit_text.spelled(unit if np.isnan(year) or self.is_dated_by_note[k] else _redated(unit, int(year)))


def _redated(unit: str, year: int) -> str:
    return unit_text.dated(unit_text.spelled(money_text.without_price_year(unit)), year) if is_money(unit) else unit


def _first_to_differ(values: np.ndarray, is_known: np.ndarray) -> int | None:
    differs = is_known & (values != values[is_known.argmax()])
    return int(differs.argmax()) if differs.any() else None


def of(
    table: Table, column: Column, rows: np.ndarray, notices: list[Problem], in_cells: np.ndarray | None = None
) -> Meanings:
    """Work out the meaning of each of these rows. `in_cells` has any units that stand in the cells themselves."""
    above = column.units, column.titles, column.headings, column.doubtful_headings
    beside = column.unit_cells, column.scale_cells, column.currency_cells, column.price_year_cells
    sources = [in_cells, *(x if x is None else x[rows] for x in (*above, *beside))]
    given = [source for source in sources if source is not None]
    which = labels.codes(*given) if given else np.zeros(len(rows), int)
    if sources[1] is None:
        sources[1] = repeated(column.unit, len(rows))
    found = []
    for first in np.unique(which, return_index=True)[1]:
        context = _Context(*("" if x is None or is_missing(x[first]) else str(x[first]) for x in sources))
        found.append(_Statements(table, column, int(rows[first]), context, notices).meaning())
    return Meanings(
        table,
        column,
        rows,
        units=texts([each.unit for each in found])[which],
        currencies=texts([each.currency for each in found])[which],
        price_years=np.array([each.price_year for each in found], dtype=float)[which],
        is_real=np.array([each.is_real for each in found], dtype=bool)[which],
        is_dated_by_note=np.array([each.is_dated_by_note for each in found], dtype=bool)[which],
    )


@dataclass(frozen=True)
class _Statements:
    """Weighs what is said of the number in one row."""

    table: Table
    column: Column
    row: int
    context: _Context
    notices: list[Problem]

    def meaning(self) -> _Meaning:
        unit = self._scaled(self._unit())
        currency = self._currency(unit)
        if unit and not currency and is_unit(unit) and not re.match(r"/|per |ct\b|cents?\b", unit):
            return _Meaning(unit)  # not money
        return _Meaning(unit, currency, *self._price_basis(unit))

    def _notify(self, message: str) -> None:
        if all(notice.message != message for notice in self.notices[-20:]):
            self.notices.append(Problem(self.table.place(self.column, self.row), message))

    def _unit(self) -> str:
        context = self.context
        header = context.header_unit if is_unit(context.header_unit) else ""
        title = unit_text.name_and_unit(context.title)[1]
        title = title if is_unit(title) else ""
        beside = unit_text.bare(context.unit_cell)
        if context.in_cell:
            return context.in_cell
        if header and (self.column.shares_unit_cells or not beside):
            self._check_agreement(header, "the header", title)
            return header
        if beside:
            self._check_agreement(beside, "the column of units", header or title)
            if self.column.shares_unit_cells and not roles.is_statistic(self.column):
                self._notify(f"the column of units is taken to hold for {shown(self.column.name)}: {shown(beside)}.")
            return beside
        unknown = context.header_unit if self.column.is_absent is None else self.column.unit
        return title or self._unit_from_above() or unknown

    def _scaled(self, unit: str) -> str:
        """Put the scale from a column before the unit, or that from a note before a plain currency."""
        if scale := self.context.scale_cell:
            is_said_twice = scales.is_scaled(unit) or re.match("[kMG](?:[A-Z]{3}|[$€£])", unit_text.spelled(unit))
            scaled = unit if is_said_twice else f"{scale} {unit}".strip()
            self._notify(f"by the column of scales, the numbers are in {shown(scaled)}.")
            return scaled
        money = money_text.MONEY.fullmatch(money_text.without_price_year(unit).strip())
        if money and not money["prefix"] and (note := next(filter(scales.stated_in, self._notes()), None)):
            return self._taken_from(note, f"{scales.stated_in(note)} {unit}")
        return unit

    def _check_agreement(self, unit: str, source: str, in_name: str) -> None:
        factor = unit_text.conversion(unit, in_name) if in_name else 1
        if factor == 1:
            return
        clash = f"{source} says {shown(unit)}, but the name says {shown(in_name)}"
        if factor is not None or parts_of_one(unit) != parts_of_one(in_name):
            raise refusal(self.table.place(self.column, self.row), f"{clash}. Correct one of them.")
        self._notify(f"{clash}. It is read as {shown(unit)}.")

    def _notes(self) -> list[str]:
        """Return the table's notes, less those that name another column and not this one."""
        others = [folded(x.name) for x in self.table.having(Role.NUMBERS) if not roles.is_statistic(x)]
        others = [name for name in others if len(name) > 3]
        own = folded(self.column.name)
        return [x for x in self.table.notes if own in folded(x) or not any(name in folded(x) for name in others)]

    def _unit_from_above(self) -> str:
        for heading in self.context.headings.splitlines():
            if len(stated := unit_text.stated_in(heading) or _alone(heading)) == 1:
                return self._taken_from(heading, stated.pop())
        stating = {unit: note for note in self._notes() for unit in unit_text.stated_in(note) or _alone(note)}
        is_one_of_many = self.context.title and not self.table.has_years_across and not self.table.chosen_by
        if len(stating) == 1 and not is_one_of_many:
            unit, note = stating.popitem()
            return self._taken_from(note, unit)
        doubtful = self.context.doubtful_heading
        for text in [doubtful] if unit_text.stated_in(doubtful) else list(stating.values())[:1]:
            self._notify(f"the unit in {shown(text)} is not applied. If it holds here, write it beside the name.")
        return ""

    def _taken_from(self, text: str, unit: str) -> str:
        self._notify(f"the unit {shown(unit)} is taken from {shown(text)}.")
        return unit

    def _currency(self, unit: str) -> str:
        if self.context.currency_cell:
            return money_text.code(self.context.currency_cell)
        return next(iter(money_text.currencies(unit)), "")

    def _price_basis(self, unit: str) -> tuple[int | None, bool, bool]:
        """Return the price year, whether prices are said to be constant, and whether only a note gives the year."""
        context = self.context
        if context.price_year_cell:
            return self._year_beside(money_text.price_year(unit)), True, False
        header = self.column.header if self.column.units is None else ""
        above = [context.doubtful_heading, *context.headings.splitlines()]
        is_real = False
        own = (unit, context.header_unit, context.title, header, *above)
        for text in (*own, *self._notes()):
            if year := money_text.price_year(text):
                return year, True, text not in own
            if money_text.says_current_prices(text) and not is_real:
                break
            is_real |= money_text.says_constant_prices(text)
        return None, is_real, False

    def _year_beside(self, in_unit: int | None) -> int | None:
        cell = self.context.price_year_cell
        if money_text.says_current_prices(cell):
            return None
        if len(years := re.findall(r"(?<!\d)[12]\d{3}(?!\d)", cell)) != 1:
            message = f"{shown(cell)} is not a year of prices. Write one, or nothing."
            raise refusal(self.table.place(self.column, self.row), message)
        if in_unit not in (None, int(years[0])):
            followed = in_unit if self.context.unit_cell or self.context.in_cell else int(years[0])  # the row's own
            self._notify(f"the unit says prices of {in_unit}, and the column beside it {years[0]}; {followed} is used.")
            return followed
        return int(years[0])


def _alone(text: str) -> set[str]:
    return {text} if unit_text.is_unit_alone(text) else set()
