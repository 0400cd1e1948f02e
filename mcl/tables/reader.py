"""The one reader of users' tables."""

from mcl.errors import Place, Problem, refusal

from . import body, limits
from .columns import Column
from .decoding import decode
from .delimited import split
from .grid import Grid
from .header import locate
from .options import Options, as_flag, as_key
from .reshaping import turned
from .table import Table
from .workbook import open_sheet

__all__ = ["Column", "Options", "Table", "as_flag", "as_key", "read"]

_DEFAULTS = Options()


def read(data: bytes, label: str, options: Options = _DEFAULTS) -> Table:
    """The table in a CSV, TSV or xlsx file, told apart by content. `label` names the file in messages."""
    _check(label, options)
    notices: list[Problem] = []
    grid = _grid(data, label, options, notices)
    filled = grid.cells != ""
    if not filled.any():
        raise refusal(Place(label, 1), "the table is empty. Check that it was saved with its data.")
    header = locate(grid, filled, options)
    rows, skipped = body.data_rows(grid, filled, header, options)
    body.check_widths(grid, header, rows, options, notices)
    columns = body.upright(grid, filled, header, rows)
    if header.years:
        columns = turned(grid, header, rows, columns, notices)
    if header.units is not None:
        notices.append(Problem(grid.place(header.units), "read this line as the columns' units."))
    notices = sorted(notices + body.report(grid, skipped), key=lambda notice: notice.place.line)
    lines = {int(grid.lines[row]): reason for row, reason in sorted(skipped.items())}
    place = grid.place(rows[0] if header.row is None else header.row)
    return Table(place, tuple(columns), tuple(notices), lines, options, grid.delimiter, grid.sheet)


def _check(label: str, options: Options) -> None:
    if options.decimal not in (None, ".", ","):
        remedy = options.written("decimal", ".", ",")
        raise refusal(Place(label), f"`{options.decimal}` is not a decimal mark. Give {remedy}.")
    if not 0 <= (options.header_row or 0) <= limits.ROWS:
        remedy = f"Count from 1, or give {options.written('header_row', '0')} for no header."
        raise refusal(Place(label), f"the header cannot be on line {options.header_row}. {remedy}")


def _grid(data: bytes, label: str, options: Options, notices: list[Problem]) -> Grid:
    if len(data) > limits.BYTES:
        raise refusal(Place(label), f"the file has more than {limits.BYTES:,} bytes. Save only the part you need.")
    if data.startswith(b"PK\x03\x04"):
        return open_sheet(data, label, options, notices)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old xls workbook, or one with a password. Save it as xlsx or CSV, with no password."
        raise refusal(Place(label), message)
    if options.sheet is not None:
        remedy = f"Remove {options.written('sheet', str(options.sheet))}."
        raise refusal(Place(label), f"this is a text file, which has no sheets. {remedy}")
    return split(decode(data, label, options, notices), label, options, notices)
