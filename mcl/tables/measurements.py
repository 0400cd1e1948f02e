"""The tidy form that every user of a table consumes: numbers, each with its row, unit, currency and price year."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Problem, refusal

from . import amounts, meanings, money_text
from .columns import Column, texts
from .grid import shown
from .meanings import Meanings
from .summary import TableSummary
from .table import Rows, Table
from .unit_text import is_percent, parts_of_one

_MORE_THAN_A_NUMBER = re.compile(r"[^-+\d.,eE\n]")
_SIGN = re.compile(r"[€£]|US\$|(?<![A-Z])\$")


@dataclass(frozen=True)
class Measurements(Meanings):
    values: np.ndarray  # in their `units`, so 7 under per cent; NaN where missing

    @property
    def is_known(self) -> np.ndarray:
        return ~np.isnan(self.values)

    @property
    def unit(self) -> str:
        """The unit of the first, as written."""
        return self.units[0] if len(self.units) else ""

    def in_one_unit(self, notices: list[Problem]) -> "Measurements":
        """Convert all to the unit of the first number. Currencies and price years are left as they are."""
        if not self.is_known.any():
            return self
        known = self[self.is_known]
        values = self.values.copy()
        values[self.is_known] *= known.factors_to(known.unit, notices)
        return replace(self, values=values, units=texts([known.unit] * len(values)))

    def plain_values(self) -> np.ndarray:
        """Return the values as a study has them: 7 per cent is 0.07."""
        parts = {unit: parts_of_one(unit) for unit in set(self.units.tolist())}
        return self.values / np.fromiter(map(parts.__getitem__, self.units), float, len(self.units))

    def summary(self, points: np.ndarray | None = None) -> TableSummary:
        """Sum up the known numbers. `points` are the years or times that they belong to."""
        known = np.flatnonzero(self.is_known)
        first, last = (f"{self.values[k]:.6g}" + _at(points, k) for k in known[[0, -1]])
        lines = int(np.count_nonzero(np.bincount(self.column.lines[self.rows[known]])))
        unit = self.full_unit(known[0]) or self.units[known[0]]
        chosen_by = [x.cells[self.rows[known[0]]] for x in self.table.columns if x.number in self.table.chosen_by]
        name = self.column.name + f" ({', '.join(chosen_by)})" * bool(chosen_by)
        return TableSummary(file_name(self.table), name, lines, self.table.rows_in_file, unit, first, last)


def file_name(table: Table) -> str:
    return table.place_of_header.source + f" ({table.sheet})" * bool(table.sheet)


def _at(points: np.ndarray | None, k: int) -> str:
    if points is None:
        return ""
    return f" ({points[k]:g})" if points.dtype.kind == "f" else f" ({str(points[k])[:16].replace('T', ' ')})"


def measure(table: Table, column: Column, notices: list[Problem], rows: Rows = None) -> Measurements:
    """Read the numbers of a column, or of these rows of it, with all that the table says about them."""
    chosen = np.arange(len(table)) if rows is None else np.asarray(rows, dtype=int)
    text = "\n".join(column.cells[chosen].tolist())
    bare = column
    in_cells = None
    if _MORE_THAN_A_NUMBER.search(text) and re.search(r"[a-zA-Z*†/]", text):
        bare, in_cells = _without_units_and_flags(table, column, chosen, notices)
    found = meanings.of(table, column, chosen, notices, in_cells).with_units_filled()
    values = table.numbers(bare, chosen)
    percent_units = [unit for unit in set(found.units.tolist()) if is_percent(unit)]
    in_percent = np.isin(found.units, texts(percent_units))
    if in_percent.any() and "%" in text:
        values = np.where(in_percent, table.numbers(bare, chosen, in_percent=True), values)
    measured = Measurements(**vars(found), values=values)
    if in_percent.any() or "%" in text:
        _doubt_percentages(measured, in_percent, notices)
    return _with_currency_sign(measured, text)


def _without_units_and_flags(
    table: Table, column: Column, rows: np.ndarray, notices: list[Problem]
) -> tuple[Column, np.ndarray]:
    parts = list(map(amounts.split, column.cells[rows].tolist()))
    cells = column.cells.copy()
    cells[rows] = texts([number for number, _, _ in parts])
    if flagged := [row for row, (_, _, flag) in zip(rows, parts, strict=True) if flag]:
        message = (
            f"the flag after a number is ignored, as in {shown(column.cells[flagged[0]])} ({len(flagged)} in all)."
        )
        notices.append(Problem(table.place(column, flagged[0]), message))
    return replace(column, cells=cells), texts([unit for _, unit, _ in parts])


def _doubt_percentages(measured: Measurements, in_percent: np.ndarray, notices: list[Problem]) -> None:
    """Warn of fractions under a header of per cent, and of whole numbers among cells with a per cent sign."""
    cells = measured.column.cells[measured.rows]
    sizes = np.abs(measured.values)
    has_sign = np.fromiter(("%" in cell for cell in cells), bool, len(cells))
    unsigned = ~has_sign & (sizes > 0)
    if (unsigned & in_percent).any() and not (sizes[in_percent] >= 1).any():
        k = int((unsigned & in_percent).argmax())
        value = measured.values[k]
        message = f"{value:g} with the unit {shown(measured.units[k])} is read as {value:g}%, which is {value / 100:g}."
    elif has_sign.any() and (is_large := unsigned & ~in_percent & (sizes > 1)).any():
        k = int(is_large.argmax())
        message = f"{shown(cells[k])} has no per cent sign, as others do, so it is read as {sizes[k] * 100:g}%."
    else:
        return
    notices.append(Problem(measured.table.place(measured.column, measured.rows[k]), message))


def _with_currency_sign(measured: Measurements, text: str) -> Measurements:
    """A sign in the cells gives the currency where nothing else does. Many currencies are written `$`."""
    if not any(sign in text for sign in "€£$") or not (found := _SIGN.search(text)):  # the first test is quicker
        return measured
    code = money_text.code(found[0])
    has_sign = np.fromiter((found[0] in cell for cell in measured.column.cells[measured.rows]), bool)
    others = set(measured.currencies[has_sign].tolist()) - {"", code}
    if clashing := (others & {"EUR", "GBP"} if found[0] == "$" else others):
        row = measured.rows[np.argmax(has_sign & (measured.currencies == min(clashing)))]
        message = f"{shown(measured.column.cells[row])} is under a unit in {min(clashing)}. Correct one of them."
        raise refusal(measured.table.place(measured.column, row), message)
    return replace(measured, currencies=np.where(measured.currencies == "", code, measured.currencies))
