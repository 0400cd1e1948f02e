"""Running a study."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from pathlib import Path
from time import monotonic
from typing import Any

from mcl.errors import MclError, Place
from mcl.report import writing
from mcl.runs import batch, options
from mcl.study import scalars
from mcl.study.document import Entry

from .paths import StrPath, checked_path
from .results import Results, open_results
from .studies import Study, load


def run(
    study: Study | StrPath | Mapping[str, Any],
    *,
    samples: int | None = None,
    seed: int | None = None,
    out: StrPath | None = None,
    force: bool = False,
    sensitivity: bool | None = None,
    second_order: bool | None = None,
    on_invalid: str = "stop",
    precision: float | None = None,
    time: float | str | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = False,
    report: bool = True,
) -> Results:
    """Run a study, or carry on with it, as `mcl run` does. What is None comes from the study's `run`.

    `time` is in seconds, or text such as "8h". `scheduler` is a dask Client, cluster or address.
    """
    deadline = math.inf if time is None else monotonic() + scalars.duration(Entry(str(time), Place("time")))
    from mcl.runs import driver
    from mcl.runs import progress as displays
    from mcl.runs import workers as schedulers

    model = (study if isinstance(study, Study) else load(study))._model
    flags = {"force": force, "sensitivity": sensitivity, "second_order": second_order, "report": report}
    for name, flag in flags.items():
        if flag not in (None, True, False):  # force="no" would replace results
            raise MclError(f"{name}: expected True or False, but found {flag!r:.80}.")
    chosen = options.options(model, samples, seed, sensitivity, second_order, on_invalid, precision, force)
    folder = batch.default_folder(model.source) if out is None else Path(checked_path("out", out))
    with (
        schedulers.open_scheduler(workers, scheduler, deadline=deadline) as pool,
        contextlib.closing(displays.on_standard_error() if progress else displays.Progress()) as display,
    ):
        driver.run(model, chosen, folder, pool, display, deadline, writing.after_run if report else None)
    return open_results(folder)
