"""A run from start to finish. Each stage carries on from the checkpoint, so resuming is just running."""

import contextlib
import errno
import logging
import math
import time
from collections.abc import Callable
from pathlib import Path

from mcl.engine.blocks import Refusal
from mcl.engine.estimators.digest import Digest
from mcl.engine.options import Options
from mcl.engine.schedulers.threads import Scheduler
from mcl.errors import InvalidDrawsError, MclError
from mcl.model.model import Model
from mcl.results import lock
from mcl.results.folder import Folder

from . import preparation, publishing, quantile_refinement, ranking, resuming, sampling, storing
from .context import Run
from .progress import Progress
from .task_size import Timing

_log = logging.getLogger("mcl")


def _explained(error: OSError, out: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = "The work so far is kept: free some space, and the same command carries on."
    else:
        remedy = "Check that the folder can be written and that no program locks its files, or use --out."
    return f"{error.filename or out}: {error.strerror or error}. {remedy}"


def _complete(run: Run, report: Callable[[Path], None] | None) -> Digest:
    invalid = run.state.totals.invalid
    if invalid.in_design and not run.options.drop_invalid:
        raise preparation.invalid_draws(run.model, run.options, Refusal(invalid.first, invalid.in_design, run.done))
    try:
        if damaged := run.verify_rows():
            _log.warning("%d stored blocks are damaged or missing, and will be computed again.", damaged)
        sampling.sample(run)
        quantiles = quantile_refinement.quantiles(run)
        storing.store_missing(run)
        ranking.rank(run)
        storing.repair(run)
        return publishing.publish(run, quantiles, report)
    except BaseException as error:
        if isinstance(error, InvalidDrawsError):
            run.state.outcome = "invalid"
        if isinstance(error, MclError | OSError):
            run.status["error"] = _explained(error, run.folder.path) if isinstance(error, OSError) else str(error)
        with contextlib.suppress(OSError, MclError):  # the first error is the one to report
            run.save()
        raise


def run(
    model: Model,
    options: Options,
    out: Path,
    scheduler: Scheduler,
    progress: Progress,
    deadline: float = math.inf,
    report: Callable[[Path], None] | None = None,
) -> Digest:
    """`report` draws the page for a folder. It is called before the deadline, unless the page there still holds."""
    if report:
        deadline -= min(preparation.REPORT_SECONDS, max(0, deadline - time.monotonic()) / 2)
    preparation.refuse_hopeless(model, options)
    folder = Folder(out)
    timing = Timing(scheduler, deadline)
    try:
        folder.work.mkdir(parents=True, exist_ok=True)
        with lock.exclusive(folder.work) as check_lock:
            start = resuming.start(model, options, folder)
            return _complete(Run(start, folder, check_lock, timing, progress), report)
    except OSError as error:
        raise MclError(_explained(error, out)) from error
