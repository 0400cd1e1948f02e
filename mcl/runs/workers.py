"""Choosing where blocks run: on local threads, or on a dask cluster."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mcl import limits
from mcl.engine.schedulers.cores import usable_cores
from mcl.engine.schedulers.threads import Scheduler, Threads
from mcl.errors import MclError

from .options import whole_number


def worker_count(workers: int | None) -> int:
    return usable_cores() if workers is None else whole_number("workers", workers, 1, limits.WORKERS)


@contextlib.contextmanager
def open_scheduler(
    workers: int | None = None,
    scheduler: Any = None,
    scheduler_file: Path | None = None,
    queue: Path | None = None,
    deadline: float = math.inf,
) -> Iterator[Scheduler]:
    """`scheduler` is an address, a cluster, or a Client, which stays open."""
    if sum(choice is not None for choice in (workers, scheduler, scheduler_file, queue)) > 1:
        raise MclError("workers, scheduler, scheduler-file and queue each say where to run. Give only one.")
    if scheduler is None and scheduler_file is None and queue is None:
        yield Threads(worker_count(workers))
        return
    from .connecting import open_cluster  # only now, since distributed is slow to import

    with open_cluster(scheduler, scheduler_file, queue, deadline) as cluster:
        yield cluster
