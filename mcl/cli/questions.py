"""Commands for the questions after the ranking: shapley, decide and update."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import mcl
from mcl.api import parsing, plots, updates
from mcl.api import shapley as shapley_api

from . import arguments

_Figure = Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw the answer, as SVG, PDF or PNG.")]


def shapley(
    study: arguments.Study,
    output: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The default is every output.")] = None,
    year: Annotated[list[float] | None, typer.Option(metavar="Y", help="The default is the ranked years.")] = None,
    samples: arguments.Samples = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="The seed.")] = None,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
    on_invalid: arguments.OnInvalid = "stop",
    figure: _Figure = None,
    workers: arguments.Workers = None,
    scheduler: arguments.Scheduler = None,
    scheduler_file: arguments.SchedulerFile = None,
    queue: arguments.Queue = None,
) -> None:
    effects = mcl.shapley(
        arguments.load(study, scenario, settings),
        output=output or None,
        year=year or None,
        samples=parsing.whole(samples, "--samples"),
        seed=seed,
        on_invalid=on_invalid,
        workers=workers,
        scheduler=scheduler,
        scheduler_file=scheduler_file,
        queue=queue,
    )
    print(shapley_api.rows(effects).to_csv(), end="")
    if figure:
        plots.save(effects.plot(), figure)


def decide(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="One run, or scenarios of one study.")],
    among: Annotated[list[str] | None, typer.Option(metavar="A,B,C", help="The outputs that are the options.")] = None,
    output: Annotated[str | None, typer.Option(metavar="NAME", help="The output by which runs are compared.")] = None,
    year: Annotated[float | None, typer.Option(metavar="Y", help="The default is the last ranked year.")] = None,
    highest: Annotated[bool, typer.Option("--highest", help="The highest is best, as for a profit.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    figure: _Figure = None,
) -> None:
    decision = mcl.decide(folders, among, output=output, year=year, highest=highest)
    print(json.dumps(decision.to_dict(), indent=2) if as_json else decision)
    if figure:
        plots.save(decision.plot(), figure)


def update(
    given: Annotated[list[str], typer.Argument(metavar="DIR", help="A results folder, or a results.nc.")],
    observe: Annotated[list[str], typer.Option(metavar="NAME@YEAR=VALUE...", help="One or more observed values.")],
    error: Annotated[str, typer.Option(metavar="10%", help="The standard deviation of ln(observed / true).")],
    figure: _Figure = None,
) -> None:
    # An option takes one value, so any further observations arrive as arguments.
    folder, *more = sorted(given, key=lambda text: "=" in text and not Path(text).exists())
    updated = mcl.update(folder, observe + more, error=error)
    print(updates.band_rows(updated).to_csv(), end="")
    print(updated, file=sys.stderr)
    if figure:
        plots.save(updated.plot(), figure)
