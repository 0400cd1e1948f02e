"""The work behind `run`, `run_batch` and `mcl run`. A single run is a batch of one."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from mcl.engine.options import Options
from mcl.errors import MclError
from mcl.model.build import build
from mcl.model.model import Model
from mcl.report import writing
from mcl.report.terminal import results as terminal
from mcl.report.terminal import side_by_side
from mcl.results.folder import Folder
from mcl.runs import batch, options, progress
from mcl.study import dictionaries

from . import parsing, sources
from .paths import StrPath, optional_path
from .studies import AnyStudy, source_of

if TYPE_CHECKING:
    from mcl.engine.estimators.digest import Digest

_log = logging.getLogger("mcl")


@dataclass(frozen=True)
class RunRequest:
    """How to run, as the caller put it. `mcl.run` documents each field."""

    samples: int | None = None
    seed: int | None = None
    force: bool = False
    sensitivity: bool | None = None
    second_order: bool | None = None
    on_invalid: str = "stop"
    precision: float | None = None
    time: float | str | None = None
    workers: int | None = None
    scheduler: Any = None
    scheduler_file: StrPath | None = None
    queue: StrPath | None = None
    progress: bool = False
    report: bool = True
    made: float = field(default_factory=monotonic, init=False)  # when `time` starts to count

    def __post_init__(self) -> None:
        for name in ("force", "sensitivity", "second_order", "report"):
            if (flag := getattr(self, name)) not in (None, True, False):  # force="no" would replace results
                raise MclError(f"{name}: expected True or False, but found {flag!r:.80}.")

    @property
    def deadline(self) -> float:
        text = f"{self.time:f}" if isinstance(self.time, float) else str(self.time)  # with no exponent
        seconds = None if self.time is None else parsing.seconds(text, "time")
        return math.inf if seconds is None else self.made + seconds

    def options_for(self, model: Model) -> Options:
        """Return this request's options, with the study's own `run` settings for whatever it does not set."""
        asked = options.Overrides(
            samples=self.samples,
            seed=self.seed,
            sensitivity=self.sensitivity,
            second_order=self.second_order,
            on_invalid=self.on_invalid,
            precision=self.precision,
            force=self.force,
        )
        return options.resolve(model, asked)


@dataclass(frozen=True)
class PlannedRun:
    model: Model
    options: Options
    folder: Path


@dataclass(frozen=True)
class CompletedRun:
    folder: Path
    digest: Digest

    def summary(self) -> str:
        files = "\n".join(f"  {path}" for path in Folder(self.folder).files())
        return f"{terminal.summary(self.digest)}\n\nFiles\n{files}"


@dataclass(frozen=True)
class Outcome:
    finished: list[CompletedRun]
    failed: list[Path]

    def side_by_side(self) -> str:
        return side_by_side.table([run.digest for run in self.finished])

    def raise_if_any_failed(self) -> None:
        if self.failed:
            count = f"{len(self.failed)} of {len(self.failed) + len(self.finished)}"
            raise MclError(f"{count} runs stopped with the errors above: {', '.join(map(str, self.failed))}")


def plan_one(model: Model, folder: Path | None, request: RunRequest) -> PlannedRun:
    from mcl.runs import preparation

    chosen = request.options_for(model)
    for routine in model.external_routines:
        routine.check_ready()
    preparation.refuse_hopeless(model, chosen)
    return PlannedRun(model, chosen, folder or batch.default_folder(model.source))


def _swept_texts(sweep: Mapping[str, Any], fixed: Mapping[str, object]) -> dict[str, list[str]]:
    if not isinstance(sweep, Mapping) or not all(isinstance(name, str) for name in sweep):
        raise MclError('sweep: expected names and lists of values, such as {"pem.cost": [900, 1200]}.')
    texts = {}
    for name, given in sweep.items():
        values = given.tolist() if hasattr(given, "tolist") else given
        if name in fixed:
            raise MclError(f"--sweep: `{name}` is also fixed by --set. Keep one.")
        if isinstance(values, str) or not isinstance(values, Sequence) or not values:
            raise MclError(f"sweep: {name}: expected a list of values, but found {given!r:.80}.")
        texts[name] = [dictionaries.setting(name, value) for value in values]
    return texts


def plan(
    study: AnyStudy,
    scenario: str | None,
    values: Mapping[str, object] | None,
    sweep: Mapping[str, Any],
    out: Path | None,
    request: RunRequest,
) -> list[PlannedRun]:
    """Check every run before any starts: the last of a batch should not be the one to show a mistake."""
    source = source_of(study, scenario, values)
    with sources.messages_for(study, source):
        members = batch.members(source, _swept_texts(sweep, values or {}), out)
    planned = []
    for member, folder in members:
        try:
            with sources.messages_for(study, member) as announce:
                model = announce(build(member))
            planned.append(plan_one(model, folder, request))
        except MclError as error:
            if len(members) == 1:
                raise
            raise MclError(f"{error}\nFound in the run for {folder}. None of the batch has started.") from None
    return planned


def execute(
    runs: Sequence[PlannedRun], request: RunRequest, on_finish: Callable[[CompletedRun], None] | None = None
) -> Outcome:
    """Run each in turn on the same workers. Among several, one that fails leaves the others the rest of the night."""
    from mcl.runs import disk, driver, workers

    deadline = request.deadline
    scheduler_file = optional_path("scheduler_file", request.scheduler_file)
    queue = optional_path("queue", request.queue)
    disk.check_batch([(run.model, run.options, run.folder) for run in runs])
    outcome = Outcome([], [])
    with workers.open_scheduler(request.workers, request.scheduler, scheduler_file, queue, deadline) as scheduler:
        for number, run in enumerate(runs):
            own_deadline = monotonic() + (deadline - monotonic()) / (len(runs) - number)
            if len(runs) > 1:
                _log.info("Run %d of %d: %s", number + 1, len(runs), run.folder)
            report = partial(writing.after_run, run.model) if request.report else None
            display = progress.on_standard_error() if request.progress else progress.Progress()
            try:
                with contextlib.closing(display):
                    digest = driver.run(run.model, run.options, run.folder, scheduler, display, own_deadline, report)
            except MclError as error:
                if len(runs) == 1:
                    raise
                _log.error("%s", error)
                outcome.failed.append(run.folder)
                continue
            outcome.finished.append(CompletedRun(run.folder, digest))
            if on_finish:
                on_finish(outcome.finished[-1])
    return outcome
