"""Commands about the base case, which need no run: eval and tornado."""

import logging
from typing import Annotated

import typer

from mcl.analysis import tornado as tornadoes
from mcl.analysis.descriptions import describe
from mcl.analysis.formatting import listing
from mcl.errors import MclError
from mcl.model import build, diagnosis, selection
from mcl.results.cells import as_csv

from . import arguments
from .studies import announce

_TORNADO = ("output", "year", "input", "input_p05", "input_p95", "base", "at_p05", "at_p95", "input_unit", "unit")
_log = logging.getLogger("mcl")


def evaluate(
    study: arguments.Study,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
    structure: Annotated[bool, typer.Option("--structure", help="Print the parts of each cost instead.")] = False,
) -> None:
    """Print the base case as CSV."""
    model = announce(build.build(arguments.source(study, scenario, settings)))
    series: dict[tuple[str, ...], list[float]] = {(name,): x for name, x in diagnosis.base_case(model).items()}
    if structure:
        if not model.structures:
            raise MclError(f"{model.source.label}: no cost in this study has parts. Leave out --structure.")
        costs = {name: diagnosis.base_values(model, parts) for name, parts in model.structures.items()}
        series = {(name, part): values for name, parts in costs.items() for part, values in parts.items()}
    rows = [(*names, *x) for names, values in series.items() for x in zip(model.table_years, values, strict=True)]
    print(as_csv(("output", *["part"] * structure, "year", "value"), rows), end="")


def tornado(
    study: arguments.Study,
    output: Annotated[str | None, typer.Option(metavar="NAME", help="The default is every output.")] = None,
    year: Annotated[int | None, typer.Option(metavar="Y", help="The default is the last.")] = None,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
) -> None:
    """Move each input alone to its P5 and its P95, and print the outputs as CSV, widest swing first."""
    model = announce(build.build(arguments.source(study, scenario, settings)))
    diagnosis.base_case(model)  # says why, if there is none
    outputs, step = selection.outputs(model, output), selection.steps(model, year)[-1]
    described, rows = describe(model), []
    for name in outputs:
        base, bars = tornadoes.tornado(model, name, step)
        for x in bars:
            units = described[x.input].unit, model.outputs[name].unit
            rows.append((name, model.table_years[step], x.input, *x.inputs, base, *x.outputs, *units))
    if bundles := tornadoes.left_out(model, [model.outputs[name].nodes[step] for name in outputs]):
        _log.warning("Left out: %s, whose inputs mean something only together. A run ranks them.", listing(bundles))
    elif not rows:
        _log.warning("No single uncertain input moves the base case%s.", model.year_label(step))
    print(as_csv(_TORNADO, rows), end="")
