"""Previewing a table as mcl understands it."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from mcl.errors import MclError
from mcl.report.terminal import tables as terminal
from mcl.results import cells
from mcl.tables import reader, tidy
from mcl.tables.columns import Role
from mcl.tables.measurements import Measurements

from . import history_options, table_files
from .paths import StrPath

if TYPE_CHECKING:
    from pandas import DataFrame

_OWN_COLUMNS = ("quantity", "value", "unit", "currency", "price_year", "cell")


class TablePreview:
    """What `table` returns. Printed, it reads as `mcl table` does."""

    def __init__(self, found: tidy.Tidy) -> None:
        self._tidy = found
        self.notices = list(map(str, found.notices))
        self.errors = found.faults

    @cached_property
    def data(self) -> DataFrame:
        """A row for each number, with its labels, year or time, quantity, unit, price year and cell."""
        import pandas

        parts = [pandas.DataFrame(self._columns(x[x.is_known])) for x in self._tidy.quantities if x.is_known.any()]
        frame = pandas.concat(parts, ignore_index=True) if parts else pandas.DataFrame(columns=list(_OWN_COLUMNS))
        years = [x for x in ("year", "price_year") if x in frame and (frame[x].dropna() % 1 == 0).all()]
        return frame.astype(dict.fromkeys(years, "Int64"))

    def _columns(self, measured: Measurements) -> dict[str, Any]:
        table, points, rows = self._tidy.table, self._tidy.points, measured.rows
        found: dict[str, Any] = {}
        for column in table.having(Role.LABEL, Role.QUALIFIER):
            is_free = column.header not in (*_OWN_COLUMNS, "year", "time", *found)
            found[column.header if is_free else f"{column.header} ({column.number})"] = table.labels(column)[rows]
        if points is not None:
            found["year" if points.dtype.kind == "f" else "time"] = points[rows]
        names = [table.cell_name(measured.column, row) for row in rows.tolist()]
        name = np.full(len(rows), measured.column.name, dtype=object)
        own = name, measured.values, measured.units, measured.currencies, measured.price_years, names
        return found | dict(zip(_OWN_COLUMNS, own, strict=True))

    def __str__(self) -> str:
        return terminal.preview(self._tidy)

    __repr__ = __str__


def as_csv(preview: TablePreview) -> str:
    """Return the preview's data as `mcl table --csv` prints it, and report its notices and errors."""
    for message in (*preview.notices, *preview.errors):
        logging.getLogger("mcl").warning("%s", message)
    frame = preview.data.astype(object)
    return cells.as_csv(list(frame.columns), frame.where(frame.notna(), "").to_numpy().tolist())


def table(
    data: StrPath | DataFrame,
    *,
    column: str | int | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
) -> TablePreview:
    """Read a table as a study or a fit would, and show what was understood, as `mcl table` does.

    Parameters
    ----------
    data : path or pandas.DataFrame
        A CSV, TSV, xlsx, xls, ods or Parquet file, or the name of the bundled example, "simulated_history".
    column : str or int, optional
        Read only this column, by name or number, or the rows that have this label.
    where : dict, optional
        Keep the rows that have a label, or one of a list of labels, in a column: ``{"region": "North"}``.
    sheet : str or int, optional
        A workbook's sheet, by name or position.
    encoding, delimiter, decimal : str, optional
        Such as "cp1252", ";" and ",", for a file that does not show them.
    header_row : int, optional
        The line that names the columns; 0 for none.

    Returns
    -------
    TablePreview
        Its `data` is a pandas DataFrame with a row for each number, in the table's own unit. `notices` lists what was
        skipped or assumed, and `errors` says why any column could not be read.

    Raises
    ------
    MclError
        If the file cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> mcl.table("simulated_history", column="cost").data.loc[0, ["quantity", "unit", "cell"]].tolist()
    ['cost', 'EUR/kW', 'C2']
    """
    arguments = {"sheet": sheet, "encoding": encoding, "delimiter": delimiter, "decimal": decimal}
    choices = history_options.chosen(arguments | {"header_row": header_row})
    if isinstance(data, list | tuple):
        raise MclError("data: a preview is of one table. Give one path or DataFrame.")
    options = reader.TableOptions(
        **{key: getattr(choices, key) for key in (*arguments, "header_row")}, spell=choices.spell
    )
    found = table_files.read(data, "data", options, where)
    return TablePreview(tidy.of(found, None if column is None else str(column)))
