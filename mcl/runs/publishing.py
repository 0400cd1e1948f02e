"""The last stage: every file is whole on disk before the first takes the place of an old one."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from mcl.engine.estimators import summary
from mcl.engine.estimators.digest import Digest, digest
from mcl.engine.estimators.quantiles import Quantiles
from mcl.results import durable, netcdf
from mcl.results.csv_files import tables
from mcl.results.folder import REPORT, TABLES

from .context import Run

_log = logging.getLogger("mcl")


def publish(run: Run, quantiles: Quantiles, report: Callable[[Path], None] | None) -> Digest:
    state, folder = run.state, run.folder
    found = summary.summarise(run.model, run.plan, state.pilot, state.totals, quantiles.values, state.answer)
    frame = netcdf.frame(run.contents(run.rows.layout.counts), found, run.options.seed, run.options.store)
    texts, shown = tables(run.model, found), digest(run.model, found)
    run.status = {"stage": "Writing results", "done": run.done, "total": run.goal, "digest": shown}
    run.save()
    for name, text in texts.items():
        with durable.drafting(folder.work / name) as file:
            file.write(text.encode())
    if (finished := run.rows.finish(frame)) != folder.results:
        (folder.path / REPORT).unlink(missing_ok=True)  # it shows the old results
        os.replace(finished, folder.results)
    for name in TABLES:
        if name in texts:
            os.replace(folder.work / name, folder.path / name)
        else:
            (folder.path / name).unlink(missing_ok=True)
    durable.sync_folder(folder.path)
    state.outcome = "finished"
    if report and not (folder.path / REPORT).exists():
        run.status["stage"] = "Drawing the report"
        run.save()
        run.progress.close()
        _log.info("Drawing the report.")
        report(folder.path)
    run.status["stage"] = "Finished"
    run.save()
    return shown
