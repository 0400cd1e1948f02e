"""Running a stream of jobs on dask's threaded scheduler."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

import dask.threaded
from dask.system import cpu_count
from dask.task_spec import Task, TaskRef


class Scheduler(Protocol):
    shortest_task: float  # seconds, below which scheduling costs too much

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


def usable_cores() -> int:
    """Those this process may use, which under a batch system or in a container is not all of them."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min(cpu_count(), len(affinity(0))) if affinity else cpu_count()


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
        window, turn, finished, stopped = 3 * self.workers, threading.Lock(), False, False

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

        pool, size = ThreadPoolExecutor(self.workers, "mcl"), 2 * window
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
