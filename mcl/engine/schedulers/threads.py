"""Running a stream of jobs on dask's threaded scheduler."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Protocol

import dask.threaded
from dask.task_spec import Task

_FIRST_GRAPH, _LATER_GRAPHS = 16, 128  # tasks for each worker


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


class _Stream:
    """Hands out jobs to whichever thread is free, and passes their results on in order."""

    def __init__(
        self, work: Callable[[Any], Any], jobs: Iterator[Any], consume: Callable[[Any], None], most_in_flight: int
    ) -> None:
        self._work, self._jobs, self._consume = work, jobs, consume
        self._most_in_flight = most_in_flight
        self._turn = threading.Condition()
        self._drawn = 0
        self._consumed = 0
        self._early: dict[int, Any] = {}  # results that wait for those before them
        self._stopped = False
        self.is_exhausted = False

    @contextlib.contextmanager
    def _taking_turn(self) -> Iterator[None]:
        with self._turn:
            try:
                yield
            except BaseException:
                self._stopped = True
                raise
            finally:
                self._turn.notify_all()

    def do_one_job(self) -> None:
        with self._taking_turn():
            self._turn.wait_for(lambda: self._stopped or self._drawn - self._consumed < self._most_in_flight)
            job = None if self._stopped else next(self._jobs, None)
            if job is None:
                self.is_exhausted = True
                return
            number = self._drawn
            self._drawn += 1
        result = self._work(job)
        with self._taking_turn():
            self._early[number] = result
            while self._consumed in self._early and not self._stopped:
                self._consume(self._early.pop(self._consumed))
                self._consumed += 1

    def stop(self) -> None:
        """After an error or Ctrl-C, jobs that are still running may finish, but nothing more is consumed."""
        with self._taking_turn():
            self._stopped = True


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

        Each task takes whichever job is next. If it were given one, dask would start the newest first, and workers
        would stand idle while the oldest result was awaited.
        """
        stream = _Stream(partial(task, shared), jobs, consume, 3 * self.workers)
        pool = ThreadPoolExecutor(self.workers, "mcl")
        size = _FIRST_GRAPH * self.workers
        has_ended = False
        try:
            while not stream.is_exhausted:
                graph = {("job", k): Task(("job", k), stream.do_one_job) for k in range(size)}
                dask.threaded.get(graph, list(graph), pool=pool)
                size = _LATER_GRAPHS * self.workers
            has_ended = True
        finally:
            stream.stop()
            pool.shutdown(wait=has_ended, cancel_futures=True)
