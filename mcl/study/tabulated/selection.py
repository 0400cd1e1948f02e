"""The rows and the column that a study picks from a table, with `where` and `column`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from mcl.errors import Place, Problem, Problems, refusal
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.tables import choosing, reader
from mcl.tables.body import line_ranges
from mcl.tables.columns import Column
from mcl.tables.summary import TableSummary
from mcl.tables.table import Table

from . import attachments
from .key_names import TABLE_KEYS, wants_units

_parsed = lru_cache(maxsize=4)(reader.read)  # a file is wanted again for each of its columns, and for each scenario


@dataclass(frozen=True)
class Selection:
    entry: Entry  # the mapping that names the file
    table: Table  # the rows that `where` keeps
    problems: Problems

    def named(self, key: str) -> str | None:
        return scalars.text(self.entry.mapping[key]) if key in self.entry.mapping else None

    def series(self) -> tuple[Table, Column]:
        """Return the series under `column`, or else the only column of numbers that has no other use."""
        besides = list(filter(None, map(self.named, ("along", "weights"))))
        table, column = choosing.choose_column(self.table, self.named("column"), besides)
        self.report(table.notices)
        return table, column

    def written(self, number: object, unit: str) -> str:
        """Return a number as a study would have it: with its unit under `units: true`, and otherwise plain."""
        return f"{number} {unit}" if unit and wants_units(self.entry) else str(number)

    def loses(self, unit: str) -> bool:
        """Whether this unit is left off without the study having said so."""
        return bool(unit) and "units" not in self.entry.mapping

    def skip(self, column: Column, rows: Iterable[int], reason: str) -> None:
        if lines := sorted(set(column.lines[list(rows)].tolist())):
            place = Place(self.table.place_of_header.source, lines[0])
            self.notify(place, f"skipped {line_ranges(lines)}: {reason}.")

    def notify(self, place: Place, message: str) -> None:
        self.report([Problem(place, message)])

    def report(self, notices: Iterable[Problem]) -> None:
        known = set(self.problems.notices)
        self.problems.notices += [text for text in dict.fromkeys(map(str, notices)) if text not in known]

    def record(self, summary: TableSummary) -> None:
        attachments.record(self.entry.mapping["file"], summary)


def _table(entry: Entry, needs_years: bool = False) -> Table:
    """The table of a mapping that holds `file`, and perhaps the other TABLE_KEYS."""
    keys = entry.mapping
    if "file" not in keys or not isinstance(keys["file"].content, str) or not keys["file"].content:
        raise refusal(keys.get("file", entry).place, "name a CSV file or a workbook, as in {file: prices.csv}.")
    if not isinstance(data := keys["file"].attached, bytes):
        raise refusal(keys["file"].place, str(data))
    texts = {key: scalars.text(keys[key]) if key in keys else None for key in TABLE_KEYS[1:-1]}
    header_row = scalars.whole(keys["header_row"]) if "header_row" in keys else None
    options = reader.TableOptions(**texts, header_row=header_row, needs_years=needs_years, spell=reader.as_key)
    return _parsed(data, keys["file"].content, options)


def select(entry: Entry, problems: Problems, needs_years: bool = False) -> Selection:
    """`where: {technology: PV}` keeps the rows with that label, and a list of labels those with any of them."""
    table = _table(entry)
    if needs_years and not table.time_columns():
        table = _table(entry, needs_years)
    whole = Selection(entry, table, problems)
    whole.report(whole.table.notices)
    conditions = [
        choosing.Condition(name, tuple(map(scalars.text, scalars.items(wanted) or [wanted])), wanted.place)
        for name, wanted in scalars.mapping(entry.mapping.get("where", Entry("", entry.place))).items()
    ]
    table = choosing.narrowed(whole.table, conditions)
    whole.report(table.notices)
    return Selection(entry, table, problems)
