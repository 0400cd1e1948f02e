"""Commands about study files: check, schema, list and init."""

import json
import logging
from pathlib import Path
from typing import Annotated

import typer

from mcl.errors import MclError
from mcl.model import build
from mcl.model.model import Model
from mcl.model.schema.json_schema import json_schema
from mcl.model.schema.reference import reference
from mcl.study import scalars, source

from . import arguments, display


def announce(model: Model) -> Model:
    for notice in model.notices:
        logging.getLogger("mcl").warning("%s", notice)
    return model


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
    from mcl.results.stored import gigabytes
    from mcl.runs import options, preparation, progress
    from mcl.runs import workers as schedulers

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
