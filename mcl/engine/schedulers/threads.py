"""Running a stream of jobs on dask's threaded scheduler."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

import dask.threaded
from dask.system import cpu_count
from dask.task_spec import Task, TaskRef

# Where SLURM, PBS, LSF and Grid Engine tell a job its cores. For each, the most exact comes first.
_ALLOTMENTS = (
    *("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"),
    *("NCPUS", "PBS_NCPUS", "PBS_NUM_PPN", "PBS_NP"),
    *("LSB_DJOB_NUMPROC", "NSLOTS"),
)


class Scheduler(Protocol):
    @property
    def shortest_task(self) -> float:
        """Seconds, below which scheduling costs too much."""

    @property
    def workers(self) -> int: ...

    def run(
        self,
        task: Callable[[Any, Any], Any],
        shared: Any,
        jobs: Iterator[Any],
        consume: Callable[[Any], None],
    ) -> None:
        """Call `consume(task(shared, job))` for each job, in order and one at a time.

        Jobs are drawn only as earlier results are consumed, so few are in flight however many there are.
        """


def _allotted_cores() -> int | None:
    """What a batch system says it has given this job. Many do not hold a job to it."""
    for name in _ALLOTMENTS:
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) > 0:
            return int(value)
    return None


def usable_cores() -> int:
    """Those this process may use, which under a batch system or in a container is not all of them."""
    cores = cpu_count()
    if hasattr(os, "sched_getaffinity"):
        cores = min(cores, len(os.sched_getaffinity(0)))
    return int(min(cores, _allotted_cores() or cores))


class Threads:
    shortest_task = 0.06

    def __init__(self, workers: int) -> None:
        self.workers = workers

    def run(
        self,
        task: Callable[[Any, Any], Any],
        shared: Any,
        jobs: Iterator[Any],
        consume: Callable[[Any], None],
    ) -> None:
        """A dask graph is fixed, so the stream runs as a series of graphs of bounded size.

        In each, step k consumes the result of job k - window and draws job k. The steps form a chain.
        """
        window = 3 * self.workers
        turn = threading.Lock()
        finished = False  # no jobs are left
        stopped = False  # no results are wanted

        def step(draw: bool, _previous: Any, result: Any) -> Any:
            nonlocal finished
            with turn:
                if stopped:
                    return None
                if result is not None:
                    consume(result)
                job = next(jobs, None) if draw and not finished else None
                finished |= draw and job is None
                return job

        def work(job: Any) -> Any:
            return None if job is None or stopped else task(shared, job)

        pool = ThreadPoolExecutor(self.workers, "mcl")
        size = 2 * window
        try:
            while not finished:
                tasks = [Task(("work", k), work, TaskRef(("step", k))) for k in range(size)]
                for k in range(size + window):
                    before = TaskRef(("step", k - 1)) if k else None
                    result = TaskRef(("work", k - window)) if k >= window else None
                    tasks.append(Task(("step", k), step, k < size, before, result))
                dask.threaded.get({each.key: each for each in tasks}, tasks[-1].key, pool=pool)
                size = min(4 * size, 32 * window)
        finally:
            with turn:  # after an error or Ctrl-C, tasks still running may finish, but nothing is consumed
                stopped = True
            pool.shutdown(wait=finished, cancel_futures=True)
