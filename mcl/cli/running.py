"""Commands about runs: run and status."""

import contextlib
import logging
import math
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from mcl.errors import MclError
from mcl.model.build import build
from mcl.report import writing
from mcl.results import lock, provenance
from mcl.results.folder import Folder
from mcl.runs import batch, options, progress
from mcl.study import scalars

from . import arguments, display, side_by_side
from .studies import announce

_WHERE, _LONG = "Where to run", "Long runs"


def _option(metavar: str, text: str, panel: str | None = None) -> object:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def _sweeps(items: list[str] | None, settings: list[str] | None) -> dict[str, list[str]]:
    sweeps = {name: batch.split_values(text) for name, text in arguments.assignments(items, "--sweep").items()}
    for name, values in sweeps.items():
        if name in arguments.assignments(settings, "--set"):
            raise MclError(f"--sweep: `{name}` is also fixed by --set. Keep one.")
        if not all(values):
            raise MclError(f"--sweep: `{name}` has an empty value. Write, say, --sweep {name}=1,2,3.")
    return sweeps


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
    scheduler: Annotated[str | None, _option("ADDRESS", "A dask scheduler.", _WHERE)] = None,
    scheduler_file: Annotated[Path | None, _option("FILE", "The file that a dask scheduler wrote.", _WHERE)] = None,
    queue: Annotated[Path | None, _option("FILE", "Start SLURM or PBS jobs as this file says.", _WHERE)] = None,
) -> None:
    """Run a study. After an interruption, the same command carries on."""
    limit = arguments.parsed(scalars.duration, time, "--time")
    deadline = math.inf if limit is None else monotonic() + limit
    count = arguments.parsed(scalars.whole, samples, "--samples")
    half_width = arguments.parsed(scalars.number, precision, "--precision")
    members = batch.members(arguments.source(study, scenario, settings), _sweeps(sweep, settings), out)
    from mcl.runs import driver, preparation
    from mcl.runs import workers as schedulers

    runs = []
    for source, folder in members:  # the last run of a batch should not be the one to show a mistake
        try:
            model = announce(build(source))
            pairs = second_order or None
            chosen = options.options(model, count, seed, sensitivity, pairs, on_invalid, half_width, force)
            preparation.refuse_hopeless(model, chosen)
        except MclError as error:
            if len(members) == 1:
                raise
            raise MclError(f"{error}\nFound in the run for {folder}. None of the batch has started.") from None
        runs.append((model, chosen, folder))
    digests, failed, report = [], [], None if no_report else writing.after_run
    with schedulers.open_scheduler(workers, scheduler, scheduler_file, queue, deadline) as pool:
        for k, (model, chosen, folder) in enumerate(runs):
            share = monotonic() + (deadline - monotonic()) / (len(runs) - k)
            if len(runs) > 1:
                logging.getLogger("mcl").info("Run %d of %d: %s", k + 1, len(runs), folder)
            try:
                with contextlib.closing(progress.on_standard_error()) as shown:
                    digests.append(driver.run(model, chosen, folder, pool, shown, share, report))
            except MclError as error:
                if len(runs) == 1:
                    raise
                logging.getLogger("mcl").error("%s", error)  # the others can still use the night
                failed.append(str(folder))
                continue
            files = "\n".join(f"  {path}" for path in Folder(folder).files())
            print(f"{chr(10) * (len(digests) > 1)}{display.results(digests[-1])}\n\nFiles\n{files}", flush=True)
    if len(digests) > 1:
        print(f"\n{side_by_side.table(digests)}", flush=True)
    if failed:
        raise MclError(f"{len(failed)} of {len(runs)} runs stopped with the errors above: {', '.join(failed)}")


def _status(folder: Folder) -> str:
    found, writer = folder.status(), lock.writer(folder.work)
    if writer and (found is None or found["stage"] == "Finished" or "error" in found):  # those are the last run's
        return f"{folder.path}: running ({writer}). Preparing."
    if found is None:
        if folder.work.is_dir() and not folder.results.exists():
            return f"{folder.path}: stopped. The same command carries on."
        return f"{folder.path}: finished, with {provenance.read(folder.results).samples:,} base samples."
    counted, advice = (
        progress.counted(found["done"], found["total"]),
        found.get("error", "The same command carries on."),
    )
    if writer:
        left = f", {progress.clock(seconds)} left" if (seconds := found.get("seconds_left")) else ""
        text = f"running ({writer}). {found['stage']}: {counted}{left}."
    elif found["stage"] != "Finished":
        text = f"stopped. {found['stage']}: {counted}. {advice}"
    elif found["done"] < found["total"]:
        text = f"out of time, with results from {counted}. {advice}"
    else:
        text = f"finished, with {found['done']:,} base samples."
    return f"{folder.path}: {text}" + (f"\n\n{display.results(found['digest'])}" if "digest" in found else "")


def status(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or one that holds some.")],
) -> None:
    """Show the progress and current estimates of a run, while it is going or after it."""
    inside = [] if Folder(folder).work.exists() else sorted(work.parent for work in folder.glob("*/.mcl"))
    print("\n\n".join(_status(Folder(path)) for path in inside or [folder]))
