"""A parameter table, with a row for each parameter, as the entries that it stands for."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import Place, Problem, Problems, refusal
from mcl.study import document, formulas
from mcl.study.document import Entry
from mcl.tables import choosing, labels, meanings
from mcl.tables.columns import REMARK, Column, Role, folded, texts
from mcl.tables.grid import shown
from mcl.tables.meanings import Meanings
from mcl.tables.measurements import file_name
from mcl.tables.numbers import is_missing, is_number
from mcl.tables.summary import TableSummary
from mcl.tables.unit_text import (
    is_percent,
    is_percent_a_year,
    is_pure_number,
    is_surely_unit,
    name_and_unit,
    parts_of_one,
)

from .key_names import wants_units
from .selection import Selection

_NAMES = ("name", "parameter", "parameter name", "variable", "symbol", "input")
_PURE_NUMBERS = ("alpha", "beta", "shape", "class", "weights", "gsd", "relative_sd")  # the row's unit is not theirs
_HEADERS = {
    **{folded(key): key for key in ("base", "min", "mode", "max", "mean", "sd", "loc", "scale", *_PURE_NUMBERS)},
    **dict.fromkeys(["value", "formula", "valueorformula", "basevalue", "basecase", "wert"], "value"),
    **dict.fromkeys(["dist", "distribution"], "dist"),
    **dict.fromkeys(["std", "stdev", "stddev", "standarddeviation"], "sd"),
} | {"minimum": "min", "maximum": "max", "mostlikely": "mode", "median": "p50", "values": "values"}
_CENTRES = {"triangular": "mode", "pert": "mode", "normal": "mean", "lognormal": "mean", "beta": "mean"}
_CENTRES |= {"estimate": "value", "catalogue": "name"}
_BOUNDED = ("uniform", "loguniform", "triangular", "pert")
_ENDS = ("low", "lower", "lowerbound", "high", "upper", "upperbound", "optimistic", "pessimistic")
_FIXED = ("constant", "fixed")


def identifier(written: str) -> str:
    """Return `Discount rate (%)` as the name `Discount_rate`."""
    return re.sub(r"[\s-]+", "_", written if written.isidentifier() else name_and_unit(written)[0])


def _under(place: Place, key: object) -> Place:
    return replace(place, keys=(*place.keys, str(key)))


def _names_a_file(entry: Entry) -> bool:
    inner = entry.content if isinstance(entry.content, list) else entry.mapping.values()
    return "file" in entry.mapping or any(map(_names_a_file, inner))


class ParameterRows:
    def __init__(self, chosen: Selection) -> None:
        self.chosen, self.table = chosen, chosen.table
        self.names = self.table.find(chosen.named("names"), _NAMES, "names")
        times = [column for column in self.table.time_columns() if column is not self.names]
        self.years = (
            self.table.find(along, (), "along") if (along := chosen.named("along")) else next(iter(times), None)
        )
        self.columns: dict[str, Column] = {}
        self.remarks: list[Column] = []
        self.unclear: list[Column] = []  # the ends of a range, of no stated kind
        self._assign_columns()
        self.written = labels.group_labels(self.names.cells, [], self.names.lines) if self.years else self.names.cells
        self.cells = {key: self._cells(key, column) for key, column in self.columns.items()}
        self.meanings: dict[tuple[str, int], Meanings] = {}  # by key and row

    @staticmethod
    def fits(chosen: Selection) -> bool:
        return "names" in chosen.entry.mapping or bool(chosen.table.matching(*_NAMES))

    def _assign_columns(self) -> None:
        chosen = self.chosen
        header = self.table.place_of_header
        left_out = []
        values = self.table.find(name, (), "column") if (name := chosen.named("column")) else None
        for column in self.table.columns:
            word = folded(column.name)
            is_percentile = re.fullmatch(r"p\d\d?(?:\.\d+)?", column.name.lower())
            key = "value" if column is values else column.name.lower() if is_percentile else _HEADERS.get(word)
            if column in (self.names, self.years) or column.number in self.table.chosen_by:
                continue
            if key and (key != "value" or values in (None, column)):
                if (other := self.columns.setdefault(key, column)) is not column:
                    raise refusal(header, f"`{other.header}` and `{column.header}` both give `{key}`. Keep one.")
            elif column.is_called(REMARK):
                self.remarks.append(column)
            elif column.role not in (Role.UNIT, Role.CURRENCY, Role.PRICE_YEAR):
                self.unclear += [column] * (word in _ENDS)
                left_out.append(f"`{column.header[:60]}`")
        if not self.columns.keys() & {"value", "dist"}:
            message = "a parameter table needs a column `value` or `dist`. Add one, or choose it with `column: NAME`."
            raise refusal(header, message)
        if left_out:
            chosen.notify(header, f"left out {', '.join(left_out[:20])}: not a column of a parameter table.")

    def _cells(self, key: str, column: Column) -> dict[int, str | float]:
        """Return what is filled in, by row. Numbers are read together, since each is evidence of the decimal mark."""
        filled = {row: text for row, text in enumerate(self.table.texts(column)) if not is_missing(text)}
        numeric = [] if key == "dist" else [row for row, text in filled.items() if is_number(text)]
        return filled | dict(zip(numeric, self.table.numbers(column, numeric).tolist(), strict=True))

    def entries(self) -> dict[str, Entry]:
        rows_of = dict[str, list[int]]()
        used = {row for cells in self.cells.values() for row in cells}
        self._skip([row for row in range(len(self.table)) if row not in used])
        for row in sorted(used):
            rows_of.setdefault(identifier(self.written[row]), []).append(row)
        self._doubt_spellings(rows_of)
        found = {}
        problems = Problems()
        for name, rows in rows_of.items():
            with problems:
                found[name] = self._parameter(name, rows, problems)
        problems.raise_any()
        if used:
            self.chosen.record(self._summary(sorted(used), len(found)))
        return found

    def _doubt_spellings(self, rows_of: dict[str, list[int]]) -> None:
        """Names that differ in case are two parameters, but beside years they may be meant as one path."""
        first: dict[str, str] = {}
        for name, rows in rows_of.items():
            if self.years and (other := first.setdefault(name.casefold(), name)) != name:
                message = f"`{name}` and `{other}` are read as two parameters. Spell them alike if they are one."
                self.chosen.notify(self._place(rows[0]), message)

    def _skip(self, rows: list[int]) -> None:
        self.chosen.skip(self.names, rows, "no value")
        for row in rows:
            heading = self.names.cells[row]
            if is_surely_unit(name_and_unit(heading)[1]):
                message = f"the unit in {shown(heading)} is not applied to the rows below. Give each its own."
                self.chosen.notify(self._place(row), message)

    def _summary(self, rows: list[int], count: int) -> TableSummary:
        def described(row: int) -> str:
            key = next(key for key in ("value", "dist", *self.cells) if row in self.cells.get(key, ()))
            cell, text = self.cells[key][row], self.columns[key].cells[row][:60]
            if isinstance(cell, float) and "%" not in text and (key, row) in self.meanings:
                text = f"{cell:.6g} {self.meanings[key, row].units[0]}"
            return f"{identifier(self.written[row])} = {text}".strip()

        units = list(dict.fromkeys(filter(None, (each.units[0] for each in self.meanings.values()))))
        listed = ", ".join(units[:6]) + ", …" * (len(units) > 6)
        name = f"{count:,} parameter{'s' * (count != 1)}"
        ends = described(rows[0]), described(rows[-1])
        return TableSummary(file_name(self.table), name, len(rows), self.table.rows_in_file, listed, *ends)

    def _place(self, row: int, *keys: str) -> Place:
        return Place(self.table.place_of_header.source, int(self.names.lines[row]), ("parameters", *filter(None, keys)))

    def _parameter(self, name: str, rows: list[int], problems: Problems) -> Entry:
        """Several rows of one name are the points of a path."""
        if not name:
            raise refusal(self._place(rows[0]), "this row has no name. Name it, or delete the row.")
        if len(rows) == 1:
            self._bring_to_one_unit(rows)
            return self._value(rows[0], problems, name)
        years = self._years(name, rows)
        self._bring_to_one_unit([row for _, row in sorted(years.items())])
        points = {f"{year:.15g}": self._value(row, problems, name, f"{year:.15g}") for year, row in years.items()}
        return Entry(points, self._place(rows[0], name))

    def _years(self, name: str, rows: list[int]) -> dict[float, int]:
        """Return the row of each year."""
        years = np.full(len(rows), np.nan)
        if self.years:
            years = (self.table.years if self.years.role is Role.TIME else self.table.numbers)(self.years, rows)
        first: dict[float, int] = {}
        for row, year in zip(rows, years.tolist(), strict=True):
            earlier = rows[0] if np.isnan(years[: len(first) + 1]).any() else first.get(year, row)
            if earlier != row:
                message = (
                    f"`{name}` is also on line {self.names.lines[earlier]}. Rename one, choose rows with "
                    f"{choosing.how_to_choose(self.table, [earlier, row])}, or give each its own `year`."
                )
                raise refusal(self._place(row, name), message)
            first[year] = row
        return first

    def _bring_to_one_unit(self, rows: list[int]) -> None:
        """Find the unit of each cell of one parameter, and convert its numbers to the unit of the first."""
        notices: list[Problem] = []
        found = []
        for key in sorted(self.cells.keys() - {"dist", *_PURE_NUMBERS}, key=lambda key: (key != "value", key)):
            if filled := [row for row in rows if row in self.cells[key]]:
                column = replace(self.columns[key], titles=self.written)
                found.append((key, meanings.of(self.table, column, np.array(filled), notices).with_units_filled()))
        first_unit = next((each.units[0] for _, each in found if each.units[0]), "")
        for key, each in found:
            if each.units.any():
                each.check_one_money(notices)
            for k, row in enumerate(each.rows.tolist()):
                self.meanings[key, row] = self._converted(key, each[k : k + 1], first_unit, notices)
        self.chosen.report(notices)

    def _converted(self, key: str, meaning: Meanings, unit: str, notices: list[Problem]) -> Meanings:
        """Convert one number in place. Pure numbers, and quantities that keep their units, need no converting."""
        row = int(meaning.rows[0])
        own = meaning.units[0]
        cell = self.cells[key][row]
        is_left = wants_units(self.chosen.entry) or (is_pure_number(own) and is_pure_number(unit))
        if is_left or own in ("", unit) or not isinstance(cell, float):
            return meaning
        self.cells[key][row] = cell * float(meaning.factors_to(unit, notices)[0])
        return replace(meaning, units=texts([unit]))

    def _value(self, row: int, problems: Problems, *names: str) -> Entry:
        place = self._place(row, *names)
        cells = {key: cells[row] for key, cells in self.cells.items() if row in cells}
        kind = str(cells.pop("dist", ""))
        stated = [self.meanings[key, row] for key in cells if key not in _PURE_NUMBERS]
        unit = next((each.units[0] for each in stated if each.units[0]), "")
        lost_unit = any(self.chosen.loses(each.full_unit()) for each in stated)
        keys = {key: self._key(row, key, cell, _under(place, key)) for key, cell in cells.items()}
        if kind and kind.lower() not in _FIXED:
            if kind.lower() in _BOUNDED and keys.keys() <= {"value", "mode", "base"} and self.unclear:
                ends = " and ".join(f"`{column.header[:60]}`" for column in self.unclear)
                message = f"{ends} may be bounds or percentiles. Head them `min` and `max`, or, say, `p10` and `p90`."
                raise refusal(self.table.place_of_header, message)
            if "value" in keys:
                key = _meaning_of_value(kind.lower(), keys)
                if keys.setdefault(key, keys["value"]).content != keys["value"].content:
                    raise refusal(place, f"`value` and `{key}` differ, but both give the base case. Keep one.")
                if key != "value":
                    del keys["value"]
            remarks = [column.cells[row] for column in self.remarks if not is_missing(column.cells[row])]
            note = " ".join(["; ".join(remarks), f"[{unit}]" * bool(unit)]).strip()
            texts = {"dist": kind, "note": note}
            return Entry(
                keys | {key: Entry(text, _under(place, key)) for key, text in texts.items()}, place, lost_unit=lost_unit
            )
        if "value" not in keys or (not kind and len(keys) > 1):
            if kind:
                raise refusal(place, f"a {kind} parameter needs a `value`. Fill it in.")
            extra = next(key for key in keys if key != "value")
            raise refusal(place, f"`{extra}` is filled in, but not `dist`. Name a distribution there, or `fixed`.")
        text = str(keys["value"].content)
        entry = document.parse(text, place, problems, numbered=False) if text.startswith("{") else Entry(text, place)
        if _names_a_file(entry):
            raise refusal(place, "a table cannot name another file. Write this parameter in the study itself.")
        is_stated = isinstance(cells["value"], float) or bool(entry.mapping)  # a formula has the unit of its names
        return replace(entry, lost_unit=lost_unit and is_stated)

    def _key(self, row: int, key: str, cell: str | float, place: Place) -> Entry:
        column = self.columns[key]
        meaning = self.meanings.get((key, row))
        unit = meaning.units[0] if meaning else column.unit

        def in_unit(number: str | float) -> str:
            if is_percent_a_year(unit) and wants_units(self.chosen.entry):
                return f"{number}%/year"
            if is_percent(unit):
                return repr(float(number) / 100) if is_percent(column.unit) else f"{number}%"
            if parts_of_one(unit) > 1:
                return repr(float(number) / parts_of_one(unit))
            return self.chosen.written(number, meaning.full_unit() if meaning else "")

        if key in ("values", "weights") and isinstance(cell, str):
            items = re.split(r" *; *|, +", cell.strip("[] "))
            written = [x if "%" in x or formulas.number(x) is None else in_unit(x) for x in items]
            return Entry([Entry(text, _under(place, k)) for k, text in enumerate(written, 1)], place)
        if isinstance(cell, str) or "%" in column.cells[row]:
            return Entry(str(cell), place)
        if is_percent(unit) and 0 < abs(cell) < 1 and key in ("value", "mean", "mode"):
            self.chosen.notify(place, f"{cell:g} with the unit `{unit}` is read as {cell:g}%, which is {cell / 100:g}.")
        return Entry(in_unit(cell), place)


def _meaning_of_value(kind: str, keys: dict[str, Entry]) -> str:
    """Beside a distribution, `value` is the centre if the row needs one, and otherwise the base case."""
    centre = _CENTRES.get(kind, "base")
    is_located = centre in keys or any(key[0] == "p" or key == "alpha" for key in keys)
    return "base" if is_located and centre in ("mode", "mean") else centre
