"""Commands about runs: run and status."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

import mcl
from mcl.api import head_start

from . import arguments

_LONG = "Long runs"


def _option(metavar: str, text: str, panel: str | None = None) -> object:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def run(
    study: arguments.Study,
    samples: arguments.Samples = None,
    seed: Annotated[int | None, _option("S", "The seed.")] = None,
    scenario: Annotated[str | None, _option("NAME", "Apply a scenario, or run `all` of them.")] = None,
    settings: arguments.Settings = None,
    sweep: Annotated[list[str] | None, _option("NAME=A,B,C", "Run once for each value.")] = None,
    out: Annotated[Path | None, _option("DIR", "The results folder. The default is results/STUDY.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace other results in the folder.")] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write only the data and tables.")] = False,
    sensitivity: arguments.Sensitivity = None,
    second_order: arguments.SecondOrder = False,
    on_invalid: arguments.OnInvalid = "stop",
    precision: Annotated[str | None, _option("P", "Stop when every ranked index is within ±P.", _LONG)] = None,
    time: Annotated[str | None, _option("T", "Stop with valid results within, say, 8h.", _LONG)] = None,
    workers: arguments.Workers = None,
    scheduler: arguments.Scheduler = None,
    scheduler_file: arguments.SchedulerFile = None,
    queue: arguments.Queue = None,
) -> None:
    from mcl.api import batches, parsing  # only now, so that --help is quick

    is_local = scheduler is None and scheduler_file is None and queue is None
    if is_local and sensitivity is not False:
        head_start.import_salib()
    request = batches.RunRequest(
        samples=parsing.whole(samples, "--samples"),
        seed=seed,
        force=force,
        sensitivity=sensitivity,
        second_order=second_order or None,
        on_invalid=on_invalid,
        precision=parsing.number(precision, "--precision"),
        time=parsing.seconds(time, "--time"),
        workers=workers,
        scheduler=scheduler,
        scheduler_file=scheduler_file,
        queue=queue,
        progress=True,
        report=not no_report,
    )
    values = arguments.assignments(settings, "--set")
    swept = arguments.assignments(sweep, "--sweep")
    sweeps = {name: parsing.swept_values(name, text, "--sweep") for name, text in swept.items()}
    shown = itertools.count()

    def show(finished: batches.CompletedRun) -> None:
        if next(shown):
            print()
        print(finished.summary(), flush=True)

    outcome = batches.execute(batches.plan(study, scenario, values, sweeps, out, request), request, show)
    if len(outcome.finished) > 1:
        print(f"\n{outcome.side_by_side()}", flush=True)
    outcome.raise_if_any_failed()


def status(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or one that holds some.")],
) -> None:
    print(*mcl.status(folder), sep="\n\n")
