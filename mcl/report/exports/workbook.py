"""The results as an xlsx workbook: one tidy sheet for each table, in which text is never a formula."""

import io
import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from mcl.engine import levels
from mcl.engine.estimators.break_even import first_year
from mcl.results import variables
from mcl.results.variables import Variable

from .request import ExportRequest, Files, as_percentile, log

Row = Sequence[object]
Sheet = tuple[str, list[str], Iterable[Row]]
_MOST_ROWS = 100_000  # of indices; past this, only the ranked years are written
_SHEET_ROWS = 1_048_575  # what Excel holds under a header
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _about(request: ExportRequest) -> Iterator[Row]:
    attrs = request.opened.attrs
    yield "run", request.origin
    yield from (("caution", text) for text in request.cautions)
    yield from (("warning", text) for text in request.run.warnings)
    yield from ((key, str(attrs[key])) for key in ("scenario", "settings", "seed", "fingerprint", "versions"))
    yield from ((key, int(attrs[key])) for key in ("base_samples", "dropped_samples", "evaluations"))
    yield "p05 … p95", "Percentiles: p05 is the value that 5% of the samples lie below."
    yield "S1, ST", "The share of the variance that an input causes alone, and the share that it has any part in."
    yield "_conf", "The half-width of a 95% interval."
    yield "Standard errors", "The sampling error of each figure in Bands."


def _by_output(request: ExportRequest, columns_of: Callable[[str], list[ArrayLike]]) -> Iterator[Row]:
    """Yield a row for each output and year. `columns_of` gives an output's columns, each with a value for each step."""
    for output in request.outputs:
        table = np.array(columns_of(output))
        for step in request.steps:
            year = request.model.table_years[step]
            yield request.name(output), year, request.run.unit(output), *table[:, step].tolist()


def _bands(request: ExportRequest) -> Sheet:
    run = request.run
    percentiles = request.percentiles or list(map(as_percentile, levels.with_extra(request.opened.levels)))

    def columns_of(output: str) -> list[ArrayLike]:
        return [
            run.base_case.output(output),
            run.mean(output),
            run.sd(output),
            *request.at_percentiles(output, percentiles),
        ]

    header = ["output", run.axis.label, "unit", "base", "mean", "sd", *(levels.label(x / 100) for x in percentiles)]
    return "Bands", header, _by_output(request, columns_of)


def _standard_errors(request: ExportRequest) -> Sheet:
    statistics = request.opened.read("standard_errors", "statistic").tolist()
    rows = _by_output(request, lambda output: [request.run.standard_error(output, x) for x in statistics])
    return "Standard errors", ["output", request.run.axis.label, "unit", *statistics], rows


def _by_target(request: ExportRequest, title: str, group: str, variable: Variable) -> Sheet:
    model = request.model
    table = request.opened.read(group, variable.name).reshape(-1, model.steps).tolist()
    rows = [
        (target, model.table_years[step], values[step])
        for target, values in zip(model.targets, table, strict=True)
        for step in request.steps
    ]
    return title, ["target", model.axis.label, variable.name], rows


def _break_even(request: ExportRequest) -> Sheet:
    rows = []
    for target in request.model.targets:
        reached = request.run.reached(target).tolist()
        years = [first_year(request.model.years, reached, level) for level in levels.STANDARD]
        rows.append((target, *years, 1 - reached[-1]))
    return "Break-even", ["target", *map(levels.label, levels.STANDARD), variables.NOT_REACHED.name], rows


def _sensitivity(request: ExportRequest) -> Iterator[Row]:
    model, steps = request.model, request.steps
    if len(request.outputs) * len(model.factors) * len(steps) > _MOST_ROWS and not request.asked_steps:
        log.warning("The sheet Sensitivity has only the ranked years. Choose others with --year.")
        steps = request.run.ranked_steps
    for output, step in itertools.product(request.ranked, steps):
        for x in request.run.ranking(output, step):
            yield request.name(output), model.table_years[step], x.name, *x.first, *x.total


def _second_order(request: ExportRequest) -> Iterator[Row]:
    opened, factors = request.opened, request.run.factors
    outputs = opened.read("second_order", "output").tolist()
    years = opened.read("second_order", "year").tolist() if request.model.years else [None]
    shape = (len(outputs), len(factors), len(factors), len(years))
    value, conf = (opened.read("second_order", name).reshape(shape) for name in ("S2", "S2_conf"))
    asked = [request.model.table_years[step] for step in request.steps]
    for output, (step, year) in itertools.product(request.ranked, enumerate(years)):
        for a, b in itertools.combinations(range(len(factors)), 2):
            cell = outputs.index(output), a, b, step
            if year in asked and not np.isnan(value[cell]):
                yield request.name(output), year, factors[a], factors[b], value[cell], conf[cell]


def _inputs(request: ExportRequest) -> Sheet:
    rows = []
    for name, written in request.model.inputs.items():
        description = request.run.descriptions[name]
        rows.append((name, written.base, description.distribution, written.note, description.unit))
    return "Inputs", ["input", "base", "distribution", "note", "unit"], rows


def _with_dropped(sheet: Sheet, dropped: int) -> Sheet:
    title, header, rows = sheet
    return (title, [*header, "dropped"], ((*row, dropped) for row in rows)) if dropped else sheet


def _results(request: ExportRequest) -> list[Sheet]:
    model, opened = request.model, request.opened
    of_bands = [_bands(request), _standard_errors(request)]
    if model.targets:
        of_bands.append(_by_target(request, "Targets", "targets", variables.PROBABILITY))
    if model.targets and model.years:
        of_bands.append(_break_even(request))
    keys = ["output", model.axis.label, "input"]
    of_ranking: list[Sheet] = []
    if opened.has("sensitivity"):
        of_ranking.append(("Sensitivity", [*keys, *(x.name for x in variables.INDICES)], _sensitivity(request)))
    if opened.has("second_order"):
        header = [*keys, "other", variables.S2.name, variables.S2_CONF.name]
        of_ranking.append(("Second order", header, _second_order(request)))
    sheets = [_with_dropped(sheet, opened.dropped("bands")) for sheet in of_bands]
    return sheets + [_with_dropped(sheet, opened.dropped("sensitivity")) for sheet in of_ranking]


def _with_labels(request: ExportRequest, sheet: Sheet) -> Sheet:
    """If the study has labels, add a column of them for each column of names."""
    if not request.model.labels:
        return sheet
    title, header, rows = sheet
    labels = request.run.labels
    outputs = {request.name(output): request.label(output) for output in request.outputs + request.ranked}
    label_of: dict[str, Callable[[Any], str]] = {
        "output": outputs.__getitem__,
        "target": labels.target,
        "input": labels.input,
        "other": labels.input,
    }
    columns = {name: header.index(name) for name in label_of if name in header}
    labelled = ((*row, *(label_of[name](row[k]) for name, k in columns.items())) for row in rows)
    return title, [*header, *(f"{name}_label" for name in columns)], labelled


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


def files(request: ExportRequest) -> Files:
    sheets = [*_results(request), _inputs(request)]
    book = Workbook(write_only=True)
    for sheet in sheets:
        _add(book, *_with_labels(request, sheet))
    _add(book, "About", ["item", "value"], _about(request))
    _add(book, "Study", ["text"], ((line,) for line in request.opened.source.text.splitlines()))
    if request.model.targets and request.opened.has("target_errors"):  # last, so that the others keep their places
        errors = _by_target(request, "Target errors", "target_errors", variables.TARGET_ERROR)
        _add(book, *_with_labels(request, _with_dropped(errors, request.opened.dropped("bands"))))
    book.save(data := io.BytesIO())
    return {"results.xlsx": data.getvalue()}
