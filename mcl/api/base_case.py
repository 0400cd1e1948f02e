"""Tables about the base case, which need no run: its values, the parts of its costs, and the tornado."""

import logging
from collections.abc import Sequence

from mcl.errors import MclError
from mcl.model import diagnosis, selection
from mcl.model.model import Model

from .rows import Rows

_log = logging.getLogger("mcl")
_TORNADO = ("output", "year", "input", "input_p05", "input_p95", "base", "at_p05", "at_p95", "input_unit", "unit")


def values(model: Model) -> Rows:
    rows = []
    for output, series in diagnosis.base_case(model).items():
        rows += [(output, year, value) for year, value in zip(model.table_years, series, strict=True)]
    return Rows(("output", "year", "value"), rows)


def structure(model: Model) -> Rows:
    diagnosis.base_case(model)  # says why, if there is none
    if not model.structures:
        raise MclError(f"{model.source.label}: no cost in this study has parts. Leave out --structure.")
    rows = []
    for cost, parts in model.structures.items():
        for part, series in diagnosis.base_values(model, parts).items():
            rows += [(cost, part, year, value) for year, value in zip(model.table_years, series, strict=True)]
    return Rows(("output", "part", "year", "value"), rows)


def tornado(model: Model, output: str | Sequence[str] | None, year: int | None) -> Rows:
    from mcl.analysis import tornado as tornadoes
    from mcl.analysis.base_case import BaseCase
    from mcl.analysis.descriptions import describe
    from mcl.analysis.formatting import listing

    diagnosis.base_case(model)  # says why, if there is none
    outputs = selection.outputs(model, output)
    step = selection.steps(model, year)[-1]
    descriptions = describe(model)
    rows = []
    for name in outputs:
        base, bars = tornadoes.tornado(model, name, step)
        for bar in bars:
            units = descriptions[bar.input].unit, model.outputs[name].unit
            rows.append((name, model.table_years[step], bar.input, *bar.inputs, base, *bar.outputs, *units))
    nodes = [model.outputs[name].nodes[step] for name in outputs]
    if bundles := tornadoes.bundles_of(BaseCase(model, nodes), nodes):
        _log.warning("Left out: %s, whose inputs mean something only together. A run ranks them.", listing(bundles))
    elif not rows:
        _log.warning("No single uncertain input moves the base case%s.", model.year_label(step))
    return Rows(_TORNADO, rows)
