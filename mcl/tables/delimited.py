"""CSV and its relatives, from text to a grid."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

import numpy as np

from mcl.errors import Place, Problem, refusal

from . import limits
from .dates import is_value
from .grid import CellGrid, check_size, padded, shown
from .numbers import is_number
from .options import TableOptions

_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.I | re.M)
_PACKED_LABELS = re.compile(r"\w+(?:,\w+)+\\(?:TIME_PERIOD|time)\t")
_COMMENT_WITH_QUOTE = re.compile(r'^#[^\n"]*"[^\n]*', re.M)


def split(text: str, label: str, options: TableOptions, notices: list[Problem]) -> CellGrid:
    delimiter = options.delimiter
    first = 1
    if declared := _DECLARATION.match(text):
        delimiter = delimiter or declared[1]
        first = 2
        text = text[declared.end() + 1 :]
        notices.append(Problem(Place(label, 1), f"skipped {shown(declared[0])}, which names the delimiter."))
    if _PACKED_LABELS.match(text):
        text = _with_labels_unpacked(text)
    if "#" in text:
        text = _COMMENT_WITH_QUOTE.sub(lambda m: m[0].replace('"', "'") if m[0].count('"') % 2 else m[0], text)
    if delimiter in ("tab", "\\t"):
        delimiter = "\t"
    if delimiter is None:
        delimiter = _delimiter(text, label, options, notices)
    elif len(delimiter) != 1 or delimiter in '"\n\r\0':
        remedy = options.written("delimiter", ";", "tab")
        raise refusal(Place(label), f"{shown(delimiter)} cannot be a delimiter. Give one character, as in {remedy}.")
    rows = max(1, text.count("\n"))
    check_size(label, rows, text.count(delimiter) // rows)  # by the mean width, before any cell is made
    source = io.StringIO(text.removesuffix("\n") + "\n\n").readlines()  # an open quote swallows the extra line
    cells: list[str] = []
    widths = []
    starts = []
    start = 0
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if reader.line_num > start + 1:
                _check_quotes(source[start : reader.line_num], delimiter)
                notices.append(Problem(Place(label, first + start), "a quoted cell runs over several lines."))
            cells += row
            widths.append(len(row))
            starts.append(start)
            start = reader.line_num
    except csv.Error:
        message = 'a quote (") opens a cell and is not closed, or the cell is too long. Close or remove the quote.'
        raise refusal(Place(label, first + start), message) from None
    counts = np.array(widths[:-1], dtype=int)
    rectangle = padded(label, list(map(str.strip, cells)), counts)
    return CellGrid(label, rectangle, np.array(starts[:-1], dtype=int) + first, counts, delimiter)


def _with_labels_unpacked(text: str) -> str:
    """Eurostat packs a row's labels and unit into one cell, `A,PC,DE`. Give each a column after it."""

    def unpacked(cell: re.Match[str]) -> str:
        return "\t".join([cell[0], *cell[0].partition("\\")[0].split(",")])

    return re.sub(r"^[^\t\n]+", unpacked, text, flags=re.M)


def _check_quotes(lines: list[str], delimiter: str) -> None:
    """Strict rules for a row of several lines, since a stray quote would make one cell of many rows."""
    unpadded = [re.sub('" +', '"', line) for line in lines]
    list(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    for line in lines:
        yield [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _delimiter(text: str, label: str, options: TableOptions, notices: list[Problem]) -> str:
    """The one that leaves most of the text as whole numbers and dates. A comma loses ties."""
    top = enumerate(text[:1_000_000].split("\n", limits.TOP_ROWS)[: limits.TOP_ROWS], 1)
    lines = {k: line[:2000] for k, line in top if line.strip() and not line.startswith("# ")}

    def score(delimiter: str) -> tuple[int, int]:
        rows = [row for row in _rows(lines.values(), delimiter) if len(row) > 1]
        if len(rows) < len(lines) / 10:
            return 0, 0
        return sum(len(cell) for row in rows for cell in row if is_value(cell)), len(rows)

    scores = {delimiter: score(delimiter) for delimiter in "\t;|,"}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best] == (0, 0):
        return ";"  # one column
    if best != ",":
        return best
    # `12,5` is two columns under `year,cost`, but one under `cost`.
    fields = dict(zip(lines, _rows(lines.values(), ","), strict=True))
    data = [k for k, row in fields.items() if any(map(is_value, row))]
    if not data or not all(is_number(lines[k].strip().strip('"')) for k in data):
        return ","
    divided = [k for k in data if len(fields[k]) > 1]
    above = [k for k in lines if k < data[0]]
    if not divided:
        return ";"
    if any(len(fields[k]) > 1 and ", " not in re.sub('"[^"]*"', "", lines[k]) for k in above):
        return ","
    if options.decimal == "," or (above and len(fields[above[-1]]) == 1):
        notices.append(Problem(Place(label, divided[0]), f"read {shown(lines[divided[0]])} as one number."))
        return ";"
    raise refusal(
        Place(label, divided[0]),
        f"{shown(lines[divided[0]])} could be one number or several. Give {options.written('delimiter', ',')} "
        f"for several, or {options.written('delimiter', ';')} for one.",
    )
