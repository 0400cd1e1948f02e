"""How far the runs in a folder have got."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path

from mcl.report.terminal import results as terminal
from mcl.results import lock, provenance
from mcl.results.folder import Folder
from mcl.results.status import SavedStatus, Stage
from mcl.runs import progress

from .paths import StrPath, checked_path

_CARRIES_ON = "The same command carries on."


class RunState(StrEnum):
    RUNNING = "running"
    STOPPED = "stopped"
    OUT_OF_TIME = "out of time"
    FINISHED = "finished"


@dataclass(frozen=True)
class Status:
    """What `status` returns for each run."""

    folder: Path
    state: RunState
    done: int | None
    total: int | None
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def _described(saved: SavedStatus, writer: str | None) -> tuple[RunState, str]:
    """The state of a run that has saved its progress, and the rest of the sentence that begins with that state."""
    counted = progress.counted(saved["done"], saved["total"])
    advice = saved.get("error", _CARRIES_ON)
    if writer:
        seconds_left = saved.get("seconds_left")
        left = f", {progress.clock(seconds_left)} left" if seconds_left else ""
        return RunState.RUNNING, f" ({writer}). {saved['stage']}: {counted}{left}."
    if saved["stage"] != Stage.FINISHED:
        return RunState.STOPPED, f". {saved['stage']}: {counted}. {advice}"
    if saved["done"] < saved["total"]:
        return RunState.OUT_OF_TIME, f", with results from {counted}. {advice}"
    return RunState.FINISHED, f", with {saved['done']:,} base samples."


def _status(folder: Folder) -> Status:
    def worded(state: RunState, details: str, done: int | None = None, total: int | None = None) -> Status:
        return Status(folder.path.absolute(), state, done, total, f"{folder.path}: {state}{details}")

    saved = folder.status()
    writer = lock.writer(folder.work)
    if writer and (saved is None or saved["stage"] == Stage.FINISHED or "error" in saved):  # those are the last run's
        return worded(RunState.RUNNING, f" ({writer}). Preparing.")
    if saved is None:
        if folder.work.is_dir() and not folder.results.exists():
            return worded(RunState.STOPPED, f". {_CARRIES_ON}")
        samples = provenance.read(folder.results).samples
        return worded(RunState.FINISHED, f", with {samples:,} base samples.", samples, samples)
    found = worded(*_described(saved, writer), saved["done"], saved["total"])
    parts = [found.text]
    if "digest" in saved:
        parts.append(terminal.summary(saved["digest"]))
    if "earlier" in saved:
        parts += ["The folder still holds the results of an earlier run:", terminal.summary(saved["earlier"])]
    return replace(found, text="\n\n".join(parts))


def status(folder: StrPath) -> list[Status]:
    """Tell how far a run has got, while it is going or after it, as `mcl status` does.

    Parameters
    ----------
    folder : path
        A results folder, or one that holds some, as that of a batch does.

    Returns
    -------
    list of Status
        A record for each run, with its `folder`, its `state` ("running", "stopped", "out of time" or "finished"),
        and the base samples that are `done` of the `total`, or None where those are not yet known. Printed, it gives
        the current bands and ranking too.

    Examples
    --------
    >>> mcl.run("battery", samples=1024, report=False).close()
    >>> (run,) = mcl.status("results/battery")
    >>> print(run.state, run.done)
    finished 1024
    """
    path = Path(checked_path("folder", folder))
    inside = [] if Folder(path).work.exists() else sorted(work.parent for work in path.glob("*/.mcl"))
    return [_status(Folder(each)) for each in inside or [path]]
