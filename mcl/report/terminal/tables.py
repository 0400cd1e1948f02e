"""The preview that `mcl table` prints."""

import numpy as np

from mcl.errors import Place, Problem
from mcl.tables.columns import Column, Role
from mcl.tables.measurements import Measurements, file_name
from mcl.tables.tidy import Tidy

_WIDEST, _LABELS_LISTED, _LINES_LISTED = 60, 4, 60


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _WIDEST else text[: _WIDEST - 1] + "…"


def _listed(items: list[str]) -> str:
    more = len(items) - _LABELS_LISTED
    return ", ".join(map(_short, items[:_LABELS_LISTED])) + (f" and {more:,} more" if more > 0 else "")


def _numbers(tidy: Tidy, measured: Measurements) -> str:
    known = measured[measured.is_known]
    if not len(known.rows):
        return "no numbers"
    summary = known.summary(None if tidy.points is None else tidy.points[known.rows])
    firsts = np.sort(np.unique(known.units.astype(str), return_index=True)[1])
    units = [known.full_unit(k) or known.units[k] or "no unit" for k in firsts]
    count = f"{len(known.rows):,} number{'s' * (len(known.rows) > 1)}"
    return f"{count}, {'in ' * (units != ['no unit'])}{_listed(units)}, {summary.values}"


def _described(tidy: Tidy, column: Column) -> str:
    if measured := next((each for each in tidy.quantities if each.column is column), None):
        return _numbers(tidy, measured)
    if column.role in (Role.NUMBERS, Role.INDEX):
        return f"{column.role.value}, not read"
    labels = list(filter(None, dict.fromkeys(tidy.table.labels(column).tolist())))
    if column.role is Role.TIME and labels:
        return f"{column.role.value}: {_short(labels[0])} to {_short(labels[-1])}"
    return f"{column.role.value}: {_listed(labels)}" if labels else "empty"


def _at_most(lines: list[str], things: str) -> list[str]:
    more = len(lines) - _LINES_LISTED
    return lines[:_LINES_LISTED] + ([f"  … and {more:,} more {things}"] if more > 0 else [])


def preview(tidy: Tidy) -> str:
    table = tidy.table
    taken = np.unique(np.concatenate([table.lines[:0], *(x.column.lines[x.rows] for x in tidy.quantities)]))
    count = f"{len(taken):,} of " * (table.whole is not None and 0 < len(taken) < table.rows_in_file)
    is_named = any(column.named for column in table.columns)
    header = f"under the header on line {table.place_of_header.line}" if is_named else "with no header"
    width = max(len(_short(column.header)) for column in table.columns)
    columns = [f"{x.number:>4}  {_short(x.header):<{width}}  {_described(tidy, x)}" for x in table.columns]
    lines = [f"{count}{table.rows_in_file:,} rows {header}", "", *_at_most(columns, "columns")]
    for title, items in (("Notices", list(map(str, tidy.notices))), ("Cannot be read", tidy.faults)):
        if items:
            lines += ["", f"{title}:", *_at_most([f"  {item}" for item in items], "of these")]
    return str(Problem(Place(file_name(table)), "\n".join(lines)))  # which makes control characters harmless
