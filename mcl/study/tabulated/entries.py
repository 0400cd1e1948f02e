"""Parts of a study that are kept in tables: paths, observations and parameters."""

from dataclasses import replace

import numpy as np

from mcl.errors import Place, Problems, refusal
from mcl.study import scalars
from mcl.study.distributions.families import Discrete
from mcl.study.document import Entry
from mcl.tables import limits
from mcl.tables.dates import is_date
from mcl.tables.reader import Column

from . import selection
from .parameter_rows import ParameterRows, identifier
from .selection import Selection

OBSERVATION_KEYS = (*selection.KEYS, "column", "units")
PATH_KEYS = (*OBSERVATION_KEYS, "along")
PARAMETER_KEYS = (*PATH_KEYS, "names")
_YEARS = ("year", "years", "yr", "date", "time", "jahr", "année", "año", "anno", "jaar")


def _admit(chosen: Selection, values: int) -> None:
    if values > limits.STUDY_VALUES:
        message = f"{values:,} values are past the limit of {limits.STUDY_VALUES:,}. Choose fewer rows with `where`."
        raise refusal(chosen.entry.mapping["file"].place, message)


def _axis(chosen: Selection) -> tuple[Column, np.ndarray]:
    """The column of years, or the points of another axis if `along` names one."""
    table = chosen.table
    usual = next((name for name in _YEARS if table.matching(name)), "year")
    column = table.find(chosen.named("along"), [usual], "along")
    is_time = column in table.matching(*_YEARS) or is_date(column.cells[chosen.rows[0]])
    return column, (table.years if is_time else table.numbers)(column, chosen.rows)


def _points(chosen: Selection, axis: tuple[Column, np.ndarray], column: Column, place: Place) -> dict[str, Entry]:
    table, (along, years), values = chosen.table, axis, chosen.quantities(column)
    known = ~np.isnan(values)
    if empty := [table.place(column, row) for row in chosen.rows[~known]]:
        if len(empty) == len(values):
            raise refusal(empty[0], f"`{column.name}` has no numbers. Fill it in, or choose another `column`.")
        listed = ", ".join(f"{year:g}" for year in years[~known][:20]) + ", …" * (len(empty) > 20)
        chosen.notify(empty[0], f"no value for {listed}; the path leaves {'them' if empty[1:] else 'it'} out.")
    points, unit = dict[str, Entry](), chosen.unit(column)
    for row, year, value in zip(chosen.rows[known], years[known].tolist(), values[known].tolist(), strict=True):
        if not year.is_integer() or year < 0:
            found = f"`{along.cells[row]}` is not a whole year" if along.cells[row] else "the year is missing"
            raise refusal(table.place(along, row), f"{found}. A path has one value for each of its whole years.")
        key, cell = str(int(year)), table.place(column, row)
        if key in points:
            message = f"{key} is also on line {points[key].place.line}. Remove one, or choose rows with `where: "
            raise refusal(cell, message + "{COLUMN: TEXT}`.")
        points[key] = Entry(
            chosen.written(value, unit), replace(cell, keys=(*place.keys, key)), lost_unit=chosen.loses(unit)
        )
    return points


def path(entry: Entry, problems: Problems) -> Entry:
    """`{file: ...}` as the `{YEAR: value}` that it stands for. Years written beside `file` replace the table's."""
    written = {key: child for key, child in entry.mapping.items() if key not in PATH_KEYS}
    for key, child in written.items():
        if not key[:1].isdigit():
            raise refusal(child.place, scalars.unknown_key(key, child, PATH_KEYS))
    chosen = selection.select(entry, problems)
    _admit(chosen, len(chosen.rows))
    axis = _axis(chosen)
    return Entry(_points(chosen, axis, chosen.column(axis[0]), entry.place) | written, entry.place)


def observations(entry: Entry, problems: Problems) -> tuple[Discrete, str, str]:
    """The distribution of a column, with another as its `weights` if named; where it came from; its unit."""
    chosen = selection.select(entry, problems)
    table, weighing = chosen.table, chosen.named("weights")
    weighted = [] if weighing is None else [table.find(weighing, (), "weights")]
    column = chosen.column(*weighted, *table.matching(*_YEARS))
    values = chosen.quantities(column)
    known = ~np.isnan(values)
    weights = chosen.quantities(weighted[0])[known] if weighted else np.ones(known.sum())
    if len(bad := chosen.rows[known][~(weights >= 0)]):
        raise refusal(table.place(weighted[0], bad[0]), "a weight is 0 or more, and every value needs one.")
    distinct, which = np.unique(values[known], return_inverse=True)
    totals = np.bincount(which, weights / max(weights.max(initial=0), 1))
    if not totals.any():
        found = "only weights of 0" if known.any() else "no numbers"
        raise refusal(table.place(column, chosen.rows[0]), f"`{column.name}` has {found}. Choose another `column`.")
    chosen.skip(column, chosen.rows[~known], f"no value under `{column.name}`")
    distribution = Discrete(tuple(distinct[totals > 0].tolist()), tuple(totals[totals > 0].tolist()))
    source = f"{known.sum():,} values of {column.header} in {table.place_of_header.source}"
    return distribution, source, selection.measure(chosen.unit(column))


def _parameters(entry: Entry, problems: Problems) -> dict[str, Entry]:
    """A row for each parameter, or else a column of years and a column for each parameter's path."""
    chosen = selection.select(entry, problems)
    table = chosen.table
    if ParameterRows.fits(chosen) or not (table.matching(*_YEARS) or "along" in entry.mapping):
        _admit(chosen, len(chosen.rows))
        return ParameterRows(chosen).entries()
    axis = _axis(chosen)
    columns = [chosen.column()] if "column" in entry.mapping else table.of_numbers((axis[0], *chosen.used))
    _admit(chosen, len(chosen.rows) * len(columns))
    if others := [f"`{c.header[:60]}`" for c in table.columns if c not in (*columns, axis[0], *chosen.used)]:
        chosen.notify(table.place_of_header, f"left out {', '.join(others[:20])}.")
    found: dict[str, Entry] = {}
    for column in columns:
        name = identifier(column.header)[0]
        place = replace(table.place_of_header, keys=("parameters", name))
        if name in found:
            raise refusal(place, f"two columns give `{name}`. Rename one.")
        found[name] = Entry(_points(chosen, axis, column, place), place)
    return found


def _names_a_table(entry: Entry) -> bool:
    """Otherwise `file` is a parameter like any other."""
    file = entry.mapping.get("file")
    if file is None or not isinstance(file.content, str):
        return False
    return isinstance(file.attached, bytes) or bool(scalars.TABLE_FILE.search(file.content))


def with_parameters(root: Entry, problems: Problems) -> Entry:
    """The study with the rows of its parameter tables under `parameters`, which may list several."""
    section = root.mapping.get("parameters", Entry("", root.place))
    parts = scalars.items(section)
    if not any(map(_names_a_table, parts)):
        return root
    found: dict[str, Entry] = {}
    for part in parts:
        written = scalars.mapping(part)
        if _names_a_table(part):
            beside = {name: entry for name, entry in written.items() if name not in PARAMETER_KEYS}
            entries = [*_parameters(part, problems).items(), *beside.items()]
        else:
            entries = list(written.items())
        for name, entry in entries:
            if (other := found.setdefault(name, entry)) is not entry:
                where = f"{other.place.source}:{other.place.line}"
                problems.add(entry.place, f"`{name}` is also given at {where}. Keep one, and vary it in `scenarios`.")
    return replace(root, content=root.mapping | {"parameters": Entry(found, section.place)})
