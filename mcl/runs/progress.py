"""Progress on standard error: a bar on a terminal, and plain lines in a log."""

import contextlib
import sys
import time
from typing import Any


def clock(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.1f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def counted(done: int, total: int) -> str:
    return f"{done:,} of {total:,} base samples ({100 * done // total}%)"


class Progress:
    """Shows nothing."""

    def update(self, stage: str, done: int, total: int, seconds_left: float | None) -> None:
        pass

    def close(self) -> None:
        pass


class _Lines(Progress):
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._last = 0.0
        self._stage = ""

    def update(self, stage: str, done: int, total: int, seconds_left: float | None) -> None:
        now = time.monotonic()
        if stage != self._stage or done == total or now > self._last + min(60, 2 + (now - self._started) / 10):
            self._last, self._stage = now, stage
            left = f", {clock(seconds_left)} left" if seconds_left and done < total else ""
            line = f"{stage}: {counted(done, total)}{left}"
            with contextlib.suppress(OSError):  # a log that is full or closed is no reason to stop
                print(line, file=sys.stderr, flush=True)


class _Bar(Progress):
    def __init__(self) -> None:
        from rich import console, progress

        columns = (
            "{task.description}",
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            "{task.fields[left]}",
        )
        self._bar = progress.Progress(
            *columns,
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._task: Any = self._bar.add_task("Preparing", total=None, left="")
        self._bar.start()

    def update(self, stage: str, done: int, total: int, seconds_left: float | None) -> None:
        left = f"{done:,} of {total:,}" + (f", {clock(seconds_left)} left" if seconds_left else "")
        self._bar.update(self._task, description=stage, completed=done, total=total, left=left)

    def close(self) -> None:
        self._bar.stop()


def on_standard_error() -> Progress:
    return _Bar() if sys.stderr.isatty() else _Lines()
