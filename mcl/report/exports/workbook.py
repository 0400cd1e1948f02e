"""The results as an xlsx workbook: one tidy sheet for each table, in which text is never a formula."""

import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from mcl.engine.estimators import break_even
from mcl.engine.estimators.summary import INDEX_COLUMNS

from .request import Files, Request, log

Row = Sequence[object]
Sheet = tuple[str, list[str], Iterable[Row]]
_MOST_ROWS = 100_000  # of indices; past this, only the ranked years are written
_SHEET_ROWS = 1_048_575  # what Excel holds under a header
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _about(request: Request) -> Iterator[Row]:
    attrs = request.opened.attrs
    yield "run", request.origin
    yield from (("caution", text) for text in request.cautions)
    yield from ((key, str(attrs[key])) for key in ("scenario", "settings", "seed", "fingerprint", "versions"))
    yield from ((key, int(attrs[key])) for key in ("base_samples", "dropped_samples", "evaluations"))
    yield "p05 … p95", "Percentiles: p05 is the value that 5% of the samples lie below."
    yield "S1, ST", "The share of the variance that an input causes alone, and the share that it has any part in."
    yield "_conf", "The half-width of a 95% interval."
    yield "Standard errors", "The sampling error of each figure in Bands."


def _by_output(request: Request, columns: dict[str, np.ndarray]) -> Iterator[Row]:
    for output, t in itertools.product(request.outputs, request.steps):
        unit, year = request.model.outputs[output].unit, request.model.table_years[t]
        yield request.name(output), year, unit, *columns[output][:, t].tolist()


def _sensitivity(request: Request) -> Iterator[Row]:
    model, steps = request.model, request.steps
    if len(request.outputs) * len(model.factors) * len(steps) > _MOST_ROWS and not request.asked_steps:
        log.warning("The sheet Sensitivity has only the ranked years. Choose others with --year.")
        steps = request.found.ranked_steps
    for output, t in itertools.product(request.outputs, steps):
        for x in request.found.ranking(output, t):
            yield request.name(output), model.table_years[t], x.input, x.first, x.first_conf, x.total, x.total_conf


def _second_order(request: Request) -> Iterator[Row]:
    model, group, factors = request.model, request.opened.groups["second_order"], request.found.factors
    years = group["year"].values.tolist() if "year" in group else [None]
    value, conf = (group[name].values.reshape(-1, len(factors), len(factors), len(years)) for name in ("S2", "S2_conf"))
    asked = [model.table_years[t] for t in request.steps]
    for output, (t, year) in itertools.product(request.outputs, enumerate(years)):
        k = list(model.outputs).index(output)
        for a, b in itertools.combinations(range(len(factors)), 2):
            if year in asked and not np.isnan(value[k, a, b, t]):
                yield request.name(output), year, factors[a], factors[b], value[k, a, b, t], conf[k, a, b, t]


def _inputs(request: Request) -> Iterator[Row]:
    for name, written in request.model.inputs.items():
        description = request.found.descriptions[name]
        yield name, written.base, description.distribution, written.note, description.unit


def _sheets(request: Request) -> Iterator[Sheet]:
    model, found, groups = request.model, request.found, request.opened.groups
    axis, percentiles = model.axis.label, request.percentiles or request.reported
    bands = {
        x: np.vstack([found.base[x], found.statistics("moments", x), request.at_percentiles(x, percentiles)])
        for x in request.outputs
    }
    errors = {x: found.statistics("standard_errors", x) for x in request.outputs}
    keys, levels = ["output", axis, "unit"], [f"p{x:02g}" for x in request.reported]
    yield "Bands", [*keys, "base", "mean", "sd", *(f"p{x:02g}" for x in percentiles)], _by_output(request, bands)
    yield "Standard errors", [*keys, "mean", *levels], _by_output(request, errors)
    if reached := [(name, found.reached(name).tolist()) for name in model.targets]:
        rows = ((name, model.table_years[t], row[t]) for name, row in reached for t in request.steps)
        yield "Targets", ["target", axis, "probability"], rows
    if reached and model.years:
        firsts = ((name, *break_even.percentiles(model.years, row), 1 - row[-1]) for name, row in reached)
        yield "Break-even", ["target", *levels, "not_reached"], firsts
    if "sensitivity" in groups:
        yield "Sensitivity", ["output", axis, "input", *INDEX_COLUMNS], _sensitivity(request)
    if "second_order" in groups:
        yield "Second order", ["output", axis, "input", "other", "S2", "S2_conf"], _second_order(request)


def _cell(sheet: Any, value: object, bold: bool = False) -> object:
    if not isinstance(value, str):
        return None if isinstance(value, float) and not math.isfinite(value) else value
    if value[:1].isalpha() and value.isprintable() and not bold:
        return value
    cell = WriteOnlyCell(sheet, _NOT_XML.sub("?", value))
    cell.data_type, cell.quotePrefix = "s", not value[:1].isalpha()  # the prefix keeps it text when it is edited
    if bold:
        cell.font = Font(bold=True)
    return cell if value else None


def _add(book: Workbook, title: str, header: list[str], rows: Iterable[Row]) -> None:
    sheet, body = book.create_sheet(title), list(itertools.islice(rows, _SHEET_ROWS + 1))
    if len(body) > _SHEET_ROWS:
        log.warning("The sheet %s is cut off where Excel ends. Choose with --output and --year.", title)
        body[_SHEET_ROWS - 1 :] = [("Cut off here: a sheet holds no more rows.",)]
    for k, column in enumerate(zip(header, *body[:1000], strict=True), 1):
        width = max(len(x) for x in column if isinstance(x, str))
        sheet.column_dimensions[get_column_letter(k)].width = min(100, max(12, width + 3))
    sheet.freeze_panes = "A2"
    sheet.append([_cell(sheet, x, bold=True) for x in header])
    for row in body:
        sheet.append([_cell(sheet, x) for x in row])


def files(request: Request) -> Files:
    sheets, book, dropped = list(_sheets(request)), Workbook(write_only=True), [request.dropped] * bool(request.dropped)
    for title, header, rows in sheets:
        _add(book, title, header + ["dropped"] * len(dropped), ((*row, *dropped) for row in rows))
    _add(book, "Inputs", ["input", "base", "distribution", "note", "unit"], _inputs(request))
    _add(book, "About", ["item", "value"], _about(request))
    _add(book, "Study", ["text"], ((line,) for line in request.opened.source.text.splitlines()))
    book.save(data := io.BytesIO())
    return {"results.xlsx": data.getvalue()}
