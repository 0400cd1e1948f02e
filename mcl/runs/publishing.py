"""The last stage: every file is whole on disk before the first takes the place of an old one."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from mcl.engine.estimators.digest import Digest, digest
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.estimators.summary import summarise
from mcl.results import checkpoint, durable, netcdf
from mcl.results.csv_files import tables
from mcl.results.folder import REPORT, TABLES
from mcl.results.netcdf import SparseFile
from mcl.results.status import Stage

from .context import Run

_log = logging.getLogger("mcl")


def _warn_of_dropping(run: Run) -> None:
    invalid = run.state.totals.invalid
    of_all = f"of {run.done:,} base samples"
    if invalid.in_a:
        run.warn(f"Bands, means and targets leave out {invalid.in_a:,} {of_all}, which have no valid result.")
    if invalid.in_design and run.options.ranked_steps:
        run.warn(
            f"The ranking leaves out {invalid.in_design:,} {of_all}, for which some row of the design is invalid. "
            "Its inputs are then no longer quite independent, so trust it only if that is a small part."
        )


def _replace_files(run: Run, frame: SparseFile, texts: dict[str, str]) -> None:
    folder = run.folder
    for name, text in texts.items():
        with durable.drafting(folder.work / name) as file:
            file.write(text.encode())
    finished = run.rows.finish(frame)
    if finished != folder.results:
        (folder.path / REPORT).unlink(missing_ok=True)  # it shows the old results
        os.replace(finished, folder.results)
    for name in TABLES:
        if name in texts:
            os.replace(folder.work / name, folder.path / name)
        else:
            (folder.path / name).unlink(missing_ok=True)
    durable.sync_folder(folder.path)
    checkpoint.discard_aside(folder.work)


def publish(run: Run, quantiles: Quantiles, report: Callable[[Path], None] | None) -> Digest:
    _warn_of_dropping(run)
    summary = summarise(run.prepared, run.state.totals, quantiles.values, run.state.salib)
    frame = netcdf.frame(summary, run.rows.layout.counts, run.warnings)
    shown = digest(summary)
    run.status.pop("seconds_left", None)
    run.status.update({"stage": Stage.WRITING, "done": run.done, "total": run.goal, "digest": shown})
    run.save()
    _replace_files(run, frame, tables(summary))

    has_report_to_draw = report and not (run.folder.path / REPORT).exists()
    run.state.outcome = "finished"
    run.status.pop("earlier", None)
    run.status["stage"] = Stage.REPORTING if has_report_to_draw else Stage.FINISHED
    run.save()
    if report and has_report_to_draw:
        run.progress.close()
        _log.info("Drawing the report.")
        report(run.folder.path)
        run.status["stage"] = Stage.FINISHED
        run.show_status()
    return shown
