"""A parameter table, with a row for each parameter, as the entries that it stands for."""

import re
from dataclasses import replace

from mcl.errors import Place, Problems, refusal
from mcl.study import document, formulas
from mcl.study.document import Entry
from mcl.tables.columns import folded, is_percent, name_and_unit
from mcl.tables.numbers import is_missing, is_number
from mcl.tables.reader import Column
from mcl.units import symbols

from .selection import Selection, wants_units

_NAMES = ("name", "parameter", "parameter name", "variable", "symbol", "input")
_PURE_NUMBERS = ("alpha", "beta", "shape", "class", "weights")  # the row's unit does not apply to these
_HEADERS = {
    **{key: key for key in ("base", "min", "mode", "max", "mean", "sd", "loc", "scale", "values", *_PURE_NUMBERS)},
    **dict.fromkeys(["value", "formula", "valueorformula", "basevalue", "basecase"], "value"),
    **dict.fromkeys(["dist", "distribution"], "dist"),
    **dict.fromkeys(["std", "stdev", "stddev", "standarddeviation"], "sd"),
    **dict.fromkeys(["unit", "units"], "unit"),
} | {"minimum": "min", "maximum": "max", "mostlikely": "mode", "median": "p50", "year": "year"}
_PRICE_YEARS = ("currencyyear", "priceyear")
_REMARKS = re.compile(r"(?:further)?(?:note|source|reference|comment|description|remark)s?")
_CENTRES = {"triangular": "mode", "pert": "mode", "normal": "mean", "lognormal": "mean", "beta": "mean"}
_CENTRES |= {"estimate": "value", "catalogue": "name"}
_BOUNDED = ("uniform", "loguniform", "triangular", "pert")
_ENDS = ("low", "lower", "lowerbound", "high", "upper", "upperbound", "optimistic", "pessimistic")
_FIXED = ("constant", "fixed")


def identifier(written: str) -> tuple[str, str]:
    """`Discount rate (%)` as the name `Discount_rate`, and its unit."""
    name, unit = (written, "") if written.isidentifier() else name_and_unit(written)
    return re.sub(r"[\s-]+", "_", name), unit


def _under(place: Place, key: object) -> Place:
    return replace(place, keys=(*place.keys, str(key)))


def _names_a_file(entry: Entry) -> bool:
    inner = entry.content if isinstance(entry.content, list) else entry.mapping.values()
    return "file" in entry.mapping or any(map(_names_a_file, inner))


class ParameterRows:
    def __init__(self, chosen: Selection) -> None:
        self.chosen, self.table = chosen, chosen.table
        self.names = self.table.find(chosen.named("names"), _NAMES, "names")
        self.columns: dict[str, Column] = {}
        self.remarks: list[Column] = []
        self.unclear: list[Column] = []  # the ends of a range, of no stated kind
        self.price_years: Column | None = None
        self._assign_columns()
        self.cells = {key: self._cells(key, column) for key, column in self.columns.items()}

    @staticmethod
    def fits(chosen: Selection) -> bool:
        return "names" in chosen.entry.mapping or bool(chosen.table.matching(*_NAMES))

    def _assign_columns(self) -> None:
        chosen, header, left_out = self.chosen, self.table.place_of_header, []
        values = chosen.column() if "column" in chosen.entry.mapping else None
        for column in self.table.columns:
            word = folded(column.name)
            is_percentile = re.fullmatch(r"p\d\d?(?:\.\d+)?", column.name.lower())
            key = "value" if column is values else column.name.lower() if is_percentile else _HEADERS.get(word)
            if column is self.names or column in chosen.used:
                continue
            if key and (key != "value" or values in (None, column)):
                if (other := self.columns.setdefault(key, column)) is not column:
                    raise refusal(header, f"`{other.header}` and `{column.header}` both give `{key}`. Keep one.")
            elif word in _PRICE_YEARS and wants_units(chosen.entry):
                self.price_years = column
            elif _REMARKS.fullmatch(word):
                self.remarks.append(column)
            else:
                self.unclear += [column] * (word in _ENDS)
                left_out.append(f"`{column.header[:60]}`")
        if not values and "year" in self.columns and self.columns["year"].lines[0] == header.line:
            message = "years run across some columns, but others hold values. Keep paths in a table of their own."
            raise refusal(header, message)
        if not self.columns.keys() & {"value", "dist"}:
            message = "a parameter table needs a column `value` or `dist`. Add one, or choose it with `column: NAME`."
            raise refusal(header, message)
        if left_out:
            chosen.notify(header, f"left out {', '.join(left_out[:20])}: not a column of a parameter table.")

    def _cells(self, key: str, column: Column) -> dict[int, str | float]:
        """What is filled in, by row. Numbers are read together, since each is evidence of the decimal mark."""
        texts = self.table.texts(column)
        filled = {row: texts[row] for row in self.chosen.rows.tolist() if not is_missing(texts[row])}
        numeric = [] if key in ("dist", "unit") else [row for row, text in filled.items() if is_number(text)]
        return filled | dict(zip(numeric, self.table.numbers(column, numeric, fractions=True).tolist(), strict=True))

    def entries(self) -> dict[str, Entry]:
        written, rows_of = self.table.texts(self.names), dict[str, list[int]]()
        used = {row for key, cells in self.cells.items() if key not in ("unit", "year") for row in cells}
        self.chosen.skip(self.names, (row for row in self.chosen.rows if row not in used), "no value")
        for row in sorted(used):
            rows_of.setdefault(identifier(written[row])[0], []).append(row)
        found, problems = {}, Problems()
        for name, rows in rows_of.items():
            with problems:
                found[name] = self._parameter(name, rows, identifier(written[rows[0]])[1], problems)
        problems.raise_any()
        return found

    def _place(self, row: int, *keys: str) -> Place:
        return Place(self.table.place_of_header.source, int(self.names.lines[row]), ("parameters", *filter(None, keys)))

    def _parameter(self, name: str, rows: list[int], unit: str, problems: Problems) -> Entry:
        """Several rows of one name are the points of a path."""
        if not name:
            raise refusal(self._place(rows[0]), "this row has no name. Name it, or delete the row.")
        if len(rows) == 1:
            return self._value(rows[0], unit, problems, name)
        first: dict[object, int] = {}
        for row in rows:
            year = self.cells.get("year", {}).get(row)
            if (earlier := first.setdefault(year, row)) != row or (None in first and len(first) > 1):
                message = (
                    f"`{name}` is also on line {self.names.lines[rows[0] if earlier == row else earlier]}. "
                    "Rename one, choose rows with `where: {COLUMN: TEXT}`, or give each its own `year`."
                )
                raise refusal(self._place(row, name), message)
        years = {f"{year:.15g}" if isinstance(year, float) else str(year): row for year, row in first.items()}
        points = {year: self._value(row, unit, problems, name, year) for year, row in years.items()}
        return Entry(points, self._place(rows[0], name))

    def _value(self, row: int, unit: str, problems: Problems, *names: str) -> Entry:
        place = self._place(row, *names)
        cells = {key: cells[row] for key, cells in self.cells.items() if row in cells and key != "year"}
        unit, kind = str(cells.pop("unit", unit)), str(cells.pop("dist", ""))
        lost_unit = any(self.chosen.loses(self.columns[key].unit or unit) for key in cells if key not in _PURE_NUMBERS)
        keys = {key: self._key(row, key, cell, unit, _under(place, key)) for key, cell in cells.items()}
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

    def _key(self, row: int, key: str, cell: str | float, unit: str, place: Place) -> Entry:
        column = self.columns[key]
        unit = "" if key in _PURE_NUMBERS else self._dated(row, column.unit or unit)
        if key in ("values", "weights") and isinstance(cell, str):
            items = re.split(r" *; *|, +", cell.strip("[] "))
            texts = [x if "%" in x or formulas.number(x) is None else self._in_unit(x, unit) for x in items]
            return Entry([Entry(text, _under(place, k)) for k, text in enumerate(texts, 1)], place)
        if isinstance(cell, str) or is_percent(column.unit) or "%" in column.cells[row]:
            return Entry(str(cell), place)
        if is_percent(unit) and 0 < abs(cell) < 1 and key in ("value", "mean", "mode"):
            self.chosen.notify(place, f"{cell:g} with the unit `{unit}` is read as {cell:g}%, which is {cell / 100:g}.")
        return Entry(self._in_unit(cell, unit), place)

    def _dated(self, row: int, unit: str) -> str:
        if not self.price_years or is_missing(cell := self.price_years.cells[row]):
            return unit
        if not (year := re.fullmatch(r"([12]\d{3})(?:[.,]0*)?", cell)):
            raise refusal(
                self.table.place(self.price_years, row), f"`{cell[:60]}` is not a year. Write one, or nothing."
            )
        return symbols.in_prices_of(year[1], unit)

    def _in_unit(self, number: object, unit: str) -> str:
        return f"{number}%" if is_percent(unit) else self.chosen.written(number, unit)


def _meaning_of_value(kind: str, keys: dict[str, Entry]) -> str:
    """Beside a distribution, `value` is the centre if the row needs one, and otherwise the base case."""
    centre = _CENTRES.get(kind, "base")
    is_located = centre in keys or any(key[0] == "p" or key == "alpha" for key in keys)
    return "base" if is_located and centre in ("mode", "mean") else centre
