"""The rows and the column that a study picks from a table, with `where` and `column`."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Place, Problem, Problems, refusal, suggestion
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.tables.body import line_ranges
from mcl.tables.columns import folded, is_percent
from mcl.tables.numbers import is_missing
from mcl.tables.reader import Column, Table
from mcl.units import symbols

from . import attachments

KEYS = (*attachments.TABLE_KEYS, "where")
_NO_UNIT = ("", "1", "pu", "perunit", "fraction", "ratio", "share", "dimensionless")


@dataclass(frozen=True)
class Selection:
    entry: Entry  # the mapping that names the file
    table: Table
    rows: np.ndarray  # those that `where` keeps
    used: tuple[Column, ...]  # the columns that `where` looks at
    problems: Problems

    def named(self, key: str) -> str | None:
        return scalars.text(self.entry.mapping[key]) if key in self.entry.mapping else None

    def column(self, *besides: Column) -> Column:
        """The one under `column`, or else the only column of numbers that has no other use."""
        return self.table.find(self.named("column"), (), "column", (*self.used, *besides))

    def quantities(self, column: Column) -> np.ndarray:
        """The numbers of the rows, NaN where missing. As everywhere in a study, 12 per cent is 0.12."""
        return self.table.numbers(replace(column, unit=self.unit(column)), self.rows, fractions=True)

    def unit(self, column: Column) -> str:
        """From its header, or else from a column of units beside it."""
        beside = self.table.matching(f"{column.name} unit", *(["unit", "units"] * (folded(column.name) == "value")))
        if column.unit or not beside:
            return column.unit
        found = {cell: row for row in self.rows[::-1] if not is_missing(cell := beside[0].cells[row])}
        if len(found) > 1:
            first, other = sorted(found, key=found.__getitem__)[:2]
            message = f"`{other[:60]}` differs from `{first[:60]}` above. Use one unit, or choose rows with `where`."
            raise refusal(self.table.place(beside[0], found[other]), message)
        return next(iter(found), "")

    def written(self, number: object, unit: str) -> str:
        """A number as a study would have it: with its unit under `units: true`, and otherwise plain."""
        return f"{number} {measure(unit)}" if wants_units(self.entry) and measure(unit) else str(number)

    def loses(self, unit: str) -> bool:
        """Whether this unit is left off without the study having said so."""
        return "units" not in self.entry.mapping and bool(measure(unit))

    def skip(self, column: Column, rows: Iterable[int], reason: str) -> None:
        if lines := sorted(set(column.lines[list(rows)].tolist())):
            place = Place(self.table.place_of_header.source, lines[0])
            self.notify(place, f"skipped {line_ranges(lines)}: {reason}.")

    def notify(self, place: Place, message: str) -> None:
        self.problems.notices.append(str(Problem(place, message)))


def wants_units(entry: Entry) -> bool:
    return "units" in entry.mapping and scalars.flag(entry.mapping["units"])


def measure(unit: str) -> str:
    """A table's unit as a study would write it. A pure number has none."""
    return (
        ""
        if is_percent(unit) or (folded(unit) in _NO_UNIT and not set(unit) & set("€$£"))
        else symbols.joined_price_year(unit)
    )


def select(entry: Entry, problems: Problems) -> Selection:
    """`where: {technology: PV}` keeps the rows with that text, whatever its case and spacing."""
    table = attachments.table(entry, problems)
    rows, used = np.arange(len(table)), list[Column]()
    for name, wanted in scalars.mapping(entry.mapping.get("where", Entry("", entry.place))).items():
        found = table.named(name)
        if len(found) != 1:
            hint = "Give its number." if found else suggestion(name, table.names)
            raise refusal(wanted.place, f"the table has {len(found) or 'no'} columns named `{name}`. {hint}")
        cells, text = found[0].cells[rows], scalars.text(wanted)
        present = dict.fromkeys(cells.tolist())
        matches = [text] if text in present else [cell for cell in present if _plain(cell) == _plain(text)]
        if not matches:
            hint = suggestion(text, (cell[:60] for cell in present if cell))
            raise refusal(wanted.place, f"no row {'of those chosen ' * bool(used)}has `{text}` there. {hint}")
        rows = rows[np.isin(cells, np.array(matches, dtype=object))]
        used.append(found[0])
    return Selection(entry, table, rows, tuple(used), problems)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())
