"""Choosing where blocks run: local threads, or a dask cluster given in any of the usual ways."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import limits
from ..engine.threads import Scheduler, Threads, usable_cores
from ..errors import MclError
from .options import whole_number


def worker_count(workers: int | None) -> int:
    return usable_cores() if workers is None else whole_number("workers", workers, 1, limits.WORKERS)


def _connect(address: Any, scheduler_file: Path | None) -> Any:
    from distributed import Client

    if scheduler_file and not scheduler_file.is_file():
        raise MclError(
            f"{scheduler_file}: no such file. Start `dask scheduler --scheduler-file {scheduler_file}` first."
        )
    try:
        where = {"scheduler_file": str(scheduler_file)} if scheduler_file else {"address": address}
        return Client(**where, set_as_default=False, timeout=10)
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise MclError(
            f"{scheduler_file or address}: no dask scheduler answers there ({error}). Start one with "
            "`dask scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None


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
    from distributed import Client

    from ..engine.cluster import Cluster
    from .queues import start_jobs

    with contextlib.ExitStack() as stack:
        if queue:
            scheduler = stack.enter_context(start_jobs(queue))
        if not isinstance(scheduler, Client):
            scheduler = stack.enter_context(_connect(scheduler, scheduler_file))
        yield Cluster(scheduler, deadline)
