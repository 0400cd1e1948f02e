"""The rows that a user asks for, with `where` or by naming a series, and the column that holds their numbers."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcl.errors import Place, Problem, StudyError, refusal, suggestion

from . import labels, spreading
from .body import line_ranges
from .columns import Column, Role, folded, texts
from .grid import shown
from .table import Table
from .unit_text import name_and_unit
from .year_headers import LOWER, UPPER

_MOST_JOINED = 5  # columns whose labels may be run together into one name


class Condition(NamedTuple):
    """Keeps the rows that have one of these labels in this column."""

    column: str
    labels: tuple[str, ...]
    place: Place


def choose(table: Table) -> Table:
    """Return the central estimates. If years ran across the file, each quantity gets a column."""
    table = _without_bounds(table)
    return spreading.by_quantity(table) if table.has_years_across else table


def choose_column(table: Table, wanted: str | None, besides: Sequence[str] = ()) -> tuple[Table, Column]:
    """Return the rows of one series, and its column. `wanted` names a column, or else the label of some rows."""
    if wanted is not None and (series := series_named(table, wanted)):
        by_year = series.has_years_across and series.time_columns()[0].number == series.chosen_by[-1]
        if by_year:  # the file's own column, with every row
            table = _without_bounds(series)
            return table, table.having(Role.NUMBERS)[0]
        table = series
        wanted = None
    elif wanted is not None and table.has_years_across and not wanted.strip().isdecimal() and wanted != "value":
        raise no_such_series(table, wanted)
    table = choose(table)
    column = table.find(wanted, (), "column", [other for name in besides for other in table.named(name)])
    if column.is_absent is None or not column.is_absent.any():
        return table, column
    present = table.take(np.flatnonzero(~column.is_absent))
    return present, present.columns[table.columns.index(column)]


def narrowed(table: Table, where: Sequence[Condition]) -> Table:
    """Keep the rows that meet every condition, whatever the case and spacing of their labels."""
    if not where:
        return table
    columns: list[Column] = []
    meeting = []
    notices = []
    is_kept = np.ones(len(table), bool)
    for condition in where:
        column = _column_of(table, condition)
        cells = table.labels(column)
        present = list(dict.fromkeys(cells[is_kept].tolist()))
        matches = [label for text in condition.labels for label in _required(text, present, condition, bool(columns))]
        meeting.append(np.isin(cells, texts(matches)))
        is_kept &= meeting[-1]
        columns.append(column)
    for k, (condition, column) in enumerate(zip(where, columns, strict=True)):
        meets_the_rest = np.logical_and.reduce([np.ones(len(table), bool), *meeting[:k], *meeting[k + 1 :]])
        notices += _doubts(table, column, condition.labels, is_kept, meets_the_rest & ~is_kept)
    return table.take(np.flatnonzero(is_kept), *columns).noting(*notices)


def _column_of(table: Table, condition: Condition) -> Column:
    found = table.named(condition.column)
    if len(found) != 1:
        hint = "Give its number." if found else suggestion(condition.column, table.names)
        raise refusal(condition.place, f"the table has {len(found) or 'no'} columns named `{condition.column}`. {hint}")
    return found[0]


def _required(text: str, present: list[str], condition: Condition, is_narrowed: bool) -> list[str]:
    if found := labels.matches(text, present):
        return found
    hint = suggestion(text, (label[:60] for label in present if label))
    raise refusal(condition.place, f"no row {'of those chosen ' * is_narrowed}has `{text}` there. {hint}")


def _labels_in_other_years(table: Table, cells: np.ndarray, is_kept: np.ndarray, is_passed: np.ndarray) -> list[str]:
    """Return the labels that share no year with the kept rows, and so could be more of the same series."""
    if not (times := table.time_columns()):
        return []
    years = labels.codes(times[0].cells)
    beside = set(cells[is_passed & np.isin(years, years[is_kept])].tolist())
    return [label for label in dict.fromkeys(cells[is_passed].tolist()) if label not in beside]


def _doubts(
    table: Table, column: Column, wanted: Sequence[str], is_kept: np.ndarray, is_passed: np.ndarray
) -> list[Problem]:
    """Report the rows that were kept without having the label as written, and those passed over that nearly have it."""
    cells = table.labels(column)
    written = column.cells
    notices = []

    def notify(rows: np.ndarray, message: str) -> None:
        if rows.any():
            lines = line_ranges(np.unique(column.lines[rows]).tolist())
            notices.append(Problem(table.place(column, rows.argmax()), message.replace("LINES", lines, 1)))

    is_blank = labels.is_blank(written)
    notify(is_kept & is_blank & (cells != ""), "the label is blank on LINES, and is taken from above.")
    spellings = list(dict.fromkeys(written[is_kept & ~is_blank].tolist()))
    if len(spellings) > len(set(cells[is_kept].tolist())):
        notify(
            is_kept & ~is_blank & (written != cells),
            f"LINES: {' and '.join(map(shown, spellings[:5]))} are read as one.",
        )
    passed = dict.fromkeys(cells[is_passed].tolist())
    in_other_years = _labels_in_other_years(table, cells, is_kept, is_passed)
    for text in wanted:
        holding = [label for label in in_other_years if len(text) > 3 and labels.plain(text) in labels.plain(label)]
        if near := list(dict.fromkeys([*labels.near_matches(text, passed), *holding])):
            listed = ", ".join(map(shown, near[:5]))
            notify(is_passed & np.isin(cells, texts(near)), f"left out LINES, where {listed} is like {shown(text)}.")
    follows_kept = labels.filled_down(is_kept, is_blank)
    notify(is_passed & (cells == "") & follows_kept, "left out LINES, where the label is blank.")
    return notices


def series_named(table: Table, wanted: str) -> Table | None:
    """Return the rows that have this label, or these labels run together. None if it names a column, or nothing."""
    if table.has_years_across:
        if re.fullmatch(r"\d{1,3}", wanted.strip()):
            return None
    elif table.named(wanted):
        return None
    title = spreading.title_of(table)
    columns = sorted(table.having(Role.LABEL), key=lambda column: column is not title)
    columns += table.having(Role.QUALIFIER, Role.REMARK) + table.time_columns() * table.has_years_across
    for column in columns:
        if labels.matches(wanted, list(dict.fromkeys(table.labels(column).tolist()))):
            return narrowed(table, [Condition(_address(table, column), (wanted,), table.place_of_header)])
    return _named_by_several(table, wanted)


def no_such_series(table: Table, wanted: str) -> StudyError:
    known = [
        label[:60] for column in table.having(Role.LABEL) for label in dict.fromkeys(column.cells.tolist()) if label
    ]
    known += [column.header for column in table.of_numbers() if not table.has_years_across]
    return refusal(table.place_of_header, f"no column or row is named {shown(wanted)}. {suggestion(wanted, known)}")


def _address(table: Table, column: Column) -> str:
    return column.header if table.named(column.header) == [column] else str(column.number)


def _named_by_several(table: Table, wanted: str) -> Table | None:
    """Find the rows for the likes of `Kiln Capex`."""
    columns = table.having(Role.LABEL, Role.QUALIFIER)[:_MOST_JOINED]
    parts = {x: found for x in columns if (found := _parts_of(wanted, table.labels(x))) is not None}
    for count in range(2, len(parts) + 1):
        for order in itertools.permutations(parts, count):
            is_named = np.sum([parts[column] for column in order], axis=0) == folded(wanted)
            if is_named.any():
                return table.take(np.flatnonzero(is_named), *order)
    return None


def _parts_of(wanted: str, cells: np.ndarray) -> np.ndarray | None:
    """Return each row's label, folded and without its unit, or None if the wanted name holds none of them."""
    forms = {}
    for label in set(cells.tolist()):
        forms[label] = folded(label) if folded(label) in folded(wanted) else folded(name_and_unit(label)[0])
    if not any(form and form in folded(wanted) for form in forms.values()):
        return None
    return texts([forms[label] or " " for label in cells])


def has_label(table: Table, columns: Sequence[Column], pattern: str) -> np.ndarray:
    """Return which rows have a label of this pattern in one of these columns."""
    found = np.zeros(len(table), bool)
    for column in columns:
        matching = [label for label in set(column.cells.tolist()) if re.fullmatch(pattern, label, re.I)]
        found |= np.isin(column.cells, texts(matching))
    return found


def _without_bounds(table: Table) -> Table:
    """Keep the central estimates, where the header also gives lower and upper ones for some of their years."""
    columns = [column for column in table.having(Role.QUALIFIER) if column.number not in table.chosen_by]
    is_bound = has_label(table, columns, f"{LOWER}|{UPPER}")
    if not is_bound.any() or is_bound.all():
        return table
    years = table.time_columns()[0].cells
    if not all(min(years[~is_bound]) <= year <= max(years[~is_bound]) for year in set(years[is_bound].tolist())):
        return table
    column = next(column for column in columns if has_label(table, [column], f"{LOWER}|{UPPER}").any())
    example = table.options.written_where(column.name, column.cells[is_bound.argmax()])
    message = f"left out the lower and upper estimates. Take one with {example}, or in a path both with `bounds`."
    return table.take(np.flatnonzero(~is_bound)).noting(Problem(table.place_of_header, message))


def differing_labels(table: Table, rows: np.ndarray | Sequence[int]) -> list[Column]:
    """Return the columns of labels that vary among these rows, other than those that the rows were chosen by."""
    columns = [column for column in table.having(Role.LABEL, Role.QUALIFIER) if column.number not in table.chosen_by]
    return [column for column in columns if len(set(table.labels(column)[rows].tolist())) > 1]


def how_to_choose(table: Table, rows: Sequence[int]) -> str:
    """Return the `where` that keeps the first of these rows and not the others, for a message."""
    others = [x for x in table.having(Role.REMARK, Role.UNIT, Role.CURRENCY) if len(set(x.cells[rows])) > 1]
    for column in [*differing_labels(table, rows), *others][:1]:
        return table.options.written_where(column.name, table.labels(column)[rows[0]][:60])
    return table.options.written_where()
