"""Commands about study files: eval, check, list and init."""

import json
import logging
from pathlib import Path
from typing import Annotated

import typer

from ..analysis import tornado as tornadoes
from ..errors import MclError, suggestion
from ..model import build, diagnosis
from ..model.model import Model
from ..results.cells import as_csv
from ..schema.json_schema import json_schema
from ..schema.reference import reference
from ..study import scalars, source
from . import arguments, display


def announce(model: Model) -> Model:
    for notice in model.notices:
        logging.getLogger("mcl").warning("%s", notice)
    return model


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
    if output is not None and output not in model.outputs:
        raise MclError(f"--output: there is no output `{output}`. {suggestion(output, model.outputs)}")
    if year is not None and year not in model.years:
        span = f"runs from {model.years[0]} to {model.years[-1]}" if model.years else "has no axis"
        raise MclError(f"--year: {year} is not a point of this study, which {span}. Change it, or leave it out.")
    step, rows = -1 if year is None else model.years.index(year), []
    for name in model.outputs if output is None else [output]:
        base, bars = tornadoes.tornado(model, name, step)
        rows += [(name, model.table_years[step], x.input, *x.inputs, base, *x.outputs) for x in bars]
    print(as_csv(("output", "year", "input", "input_p05", "input_p95", "base", "at_p05", "at_p95"), rows), end="")


def check(
    study: arguments.Study,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
    samples: arguments.Samples = None,
    workers: arguments.Workers = None,
    sensitivity: arguments.Sensitivity = None,
    second_order: arguments.SecondOrder = False,
    on_invalid: arguments.OnInvalid = "stop",
) -> None:
    """Report every error in a study and its scenarios, or estimate its time and disk."""
    model = announce(build.check(arguments.source(study, scenario, settings)))
    from ..results.stored import gigabytes
    from ..runs import options, preparation, progress, schedulers

    count = arguments.parsed(scalars.whole, samples, "--samples")
    chosen = options.options(model, count, None, sensitivity, second_order or None, on_invalid)
    estimate = preparation.estimate(model, chosen, threads := schedulers.worker_count(workers))
    bundle = {name: f"{word} ({len(names)})" for word, names in model.bundles.items() for name in names}
    named = [bundle.get(name, name) for name in model.inputs]
    years = f"{model.years[0]} to {model.years[-1]}" if model.years else "none"
    print(f"{model.source.label}: no errors\n  {'years' if model.axis.is_time else model.axis.label}: {years}")
    print(f"  outputs: {', '.join(model.outputs)}")
    print(f"  uncertain inputs ({len(model.inputs)}): {', '.join(dict.fromkeys(named)) or 'none'}")
    print(f"  scenarios: {', '.join(model.scenarios) or 'none'}")
    print(f"  size: {chosen.samples:,} base samples, {estimate.evaluations:,} parameter sets")
    print(f"  estimated time: about {progress.clock(estimate.seconds)} on {threads} of this machine's cores")
    print(f"  estimated disk: up to {gigabytes(estimate.disk)}")


def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print a reference page instead.")] = False,
) -> None:
    """Print the JSON Schema of the study file, for completion in editors."""
    print(reference().rstrip() if markdown else json.dumps(json_schema(), indent=1))


def list_bundled() -> None:
    """List the bundled studies."""
    print(display.table(("study", "title"), [(name, source.title(name)) for name in source.bundled()], left=(0, 1)))


def init(file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("study.yaml")) -> None:
    """Write a commented study to start from."""
    file = file / "study.yaml" if file.is_dir() else file if file.suffix else file.with_suffix(".yaml")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as stream:
            stream.write(Path(__file__).with_name("starter.yaml").read_bytes())
    except OSError as error:
        raise MclError(f"{file}: {error.strerror}. Give another name: mcl init NAME.yaml") from None
    print(f"Wrote {file}. Edit it, then: mcl run {file}")
