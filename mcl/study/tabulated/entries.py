"""Parts of a study that are kept in tables: paths, observations and parameters."""

import re
from dataclasses import replace

import numpy as np

from mcl.errors import Problem, Problems, refusal
from mcl.study import scalars
from mcl.study.distributions.families import Discrete
from mcl.study.document import Entry
from mcl.tables import choosing, measurements
from mcl.tables.columns import VALUE, Column, Role
from mcl.tables.table import Table

from . import bounds, paths, selection
from .key_names import PATH_KEYS
from .parameter_rows import ParameterRows, identifier
from .selection import Selection

_FEWEST_TO_SUM_UP = 3
_SUMMARY = re.compile(
    r"(?:(?:weighted|simple) )?(?:average|avg|mean)|median|mittelwert|durchschnitt|min(?:imum)?|max(?:imum)?|count"
    r"|sd|st(?:d|andard)?\.? ?dev(?:iation)?|std",
    re.I,
)


def path(entry: Entry, problems: Problems) -> Entry:
    """`{file: ...}` as the `{YEAR: value}` that it stands for. Years written beside `file` replace the table's."""
    written = {key: child for key, child in entry.mapping.items() if key not in PATH_KEYS}
    for key, child in written.items():
        if not key[:1].isdigit():
            raise refusal(child.place, scalars.unknown_key(key, child, PATH_KEYS))
        if "bounds" in entry.mapping:
            raise refusal(child.place, "a path with `bounds` takes all its years from the table. Add this one there.")
    chosen = selection.select(entry, problems, needs_years="along" not in entry.mapping)
    if "bounds" in entry.mapping:
        return bounds.distribution(chosen)
    if "along" not in entry.mapping:
        paths.axis(chosen, chosen.table)  # a lack of years is the first thing to report
    points = paths.read(chosen, *chosen.series())
    chosen.record(points.measured.summary(points.years))
    return Entry(paths.entry_of(chosen, points, entry.place).mapping | written, entry.place)


def _without_summaries(chosen: Selection, table: Table, column: Column) -> np.ndarray:
    """Return the rows of observations, less the likes of `Mean` and `Std dev` that are worked out below them."""
    rows = np.arange(len(table))
    if not (labels := table.having(Role.LABEL)):
        return rows
    end = len(rows)
    while end and _SUMMARY.fullmatch(labels[0].cells[end - 1].rstrip(".:")):
        end -= 1
    if end < _FEWEST_TO_SUM_UP:  # as in `Min`, `Likely`, `Max`
        return rows
    chosen.skip(column, rows[end:], "a summary of the rows above")
    return rows[:end]


def observations(entry: Entry, problems: Problems) -> tuple[Discrete, str, str]:
    """Return the distribution of a column, with another as its `weights` if named; where it came from; its unit."""
    chosen, notices = selection.select(entry, problems), list[Problem]()
    table, column = chosen.series()
    rows = _without_summaries(chosen, table, column)
    measured = measurements.measure(table, column, notices, rows).in_one_unit(notices)
    known = measured[measured.is_known]
    weights = np.ones(len(known.rows))
    if (name := chosen.named("weights")) is not None:
        weighing = table.find(name, (), "weights")
        weights = table.numbers(weighing, known.rows)
        if len(bad := known.rows[~(weights >= 0)]):
            raise refusal(table.place(weighing, bad[0]), "a weight is 0 or more, and every value needs one.")
    distinct, which = np.unique(known.plain_values(), return_inverse=True)
    totals = np.bincount(which, weights / max(weights.max(initial=0), 1))
    if not totals.any():
        found = "only weights of 0" if len(known.rows) else "no numbers"
        raise refusal(table.place(column, 0), f"`{column.name}` has {found}. Choose another `column`.")
    known.check_one_money(notices)
    chosen.report(notices)
    chosen.skip(column, measured.rows[~measured.is_known], f"no value under `{column.name}`")
    chosen.record(known.summary())
    distribution = Discrete(tuple(distinct[totals > 0].tolist()), tuple(totals[totals > 0].tolist()))
    source = f"{len(known.rows):,} values of {column.header} in {table.place_of_header.source}"
    return distribution, source, known.full_unit()


def _path_columns(chosen: Selection) -> dict[str, Entry]:
    """Make a path of each column of numbers, or of each row if years run across."""
    if "column" in chosen.entry.mapping:
        table, column = chosen.series()
        columns = [column]
    else:
        table = choosing.choose(chosen.table)
        chosen.report(table.notices)
        columns = table.having(Role.NUMBERS)
    along = paths.axis(chosen, table)
    columns = [column for column in columns if column is not along and column.number not in table.chosen_by]
    paths.admit(chosen, len(table) * len(columns))
    unused = [x for x in table.having(Role.NUMBERS, Role.LABEL, Role.REMARK) if x.number not in table.chosen_by]
    if others := [f"`{column.header[:60]}`" for column in unused if column not in (*columns, along)]:
        chosen.notify(table.place_of_header, f"left out {', '.join(others[:20])}.")
    found: dict[str, Entry] = {}
    for column in columns:
        name = identifier(column.header)
        place = replace(table.place_of_header, keys=("parameters", name))
        if name in found:
            raise refusal(place, f"two {'rows' if table.has_years_across else 'columns'} give `{name}`. Rename one.")
        points = paths.read(chosen, table, column)
        chosen.record(points.measured.summary(points.years))
        found[name] = paths.entry_of(chosen, points, place)
    return found


def parameters(entry: Entry, problems: Problems) -> dict[str, Entry]:
    """A row for each parameter, or else a column of years and a column for each parameter's path."""
    chosen = selection.select(entry, problems)
    table = chosen.table
    if table.has_years_across:
        if any(x.is_called(VALUE, "dist(ribution)?") and x.role is not Role.NUMBERS for x in table.columns):
            message = "years run across some columns, but others hold values. Keep paths in a table of their own."
            raise refusal(table.place_of_header, message)
        return _path_columns(chosen)
    if ParameterRows.fits(chosen) or not (table.time_columns() or "along" in entry.mapping):
        paths.admit(chosen, len(table))
        return ParameterRows(chosen).entries()
    return _path_columns(chosen)
