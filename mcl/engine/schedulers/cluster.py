"""Running a stream of jobs on a dask.distributed cluster whose workers may come and go."""

import asyncio
import contextlib
import inspect
import itertools
import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from dataclasses import dataclass
from typing import Any

from distributed import Client, Future, KilledWorker

from mcl.errors import MclError

from . import remote

_log = logging.getLogger("mcl")
_ATTEMPTS = 10  # for a job whose workers keep dying
_SHORTEST_TASK, _LONGEST_TASK = 0.3, 20.0  # seconds
_DRIVER_SECONDS = 0.02  # between tasks: a few times what one costs the driver or the scheduler
FIRST_TASKS = 16  # that are sent before any result. Until then a run cannot size its tasks, and makes them tiny
_FETCHED = 8  # the most results in one round trip, since each may hold tens of megabytes
_REMOTE_SOURCE = inspect.getsource(remote)
_LOST = "the connection to the dask scheduler was lost. Start it again; the same command then carries on."


def _remote_call(call: str, **arguments: Any) -> tuple[Any, ...]:
    """A function and its arguments that make a call in `remote.py`, wherever they are sent."""
    return eval, f"exec(source) or {call}", {"source": _REMOTE_SOURCE, **arguments}


def _check_versions(worker: str, versions: tuple[str, str]) -> None:
    python, mcl = versions
    our_python, our_mcl = remote.versions()
    if python != our_python:
        difference = f"has Python {python}, but this run has Python {our_python}"
    elif mcl != our_mcl:
        difference = f"has {f'mcl version {mcl}' if mcl else 'no mcl'}, but this run has version {our_mcl}"
    else:
        return
    raise MclError(
        f"the worker at {worker} {difference}. Install the same version there and restart it, or stop it. "
        "The same command then carries on."
    )


def shortest_task(workers: int) -> float:
    """The more workers there are, the longer their tasks must be for one driver to keep them all busy."""
    return min(max(_SHORTEST_TASK, workers * _DRIVER_SECONDS), _LONGEST_TASK)


@dataclass
class _Job:
    packed: bytes
    future: Future
    attempts: int = 1


class Cluster:
    def __init__(self, client: Client, deadline: float, check_queue: Callable[[], None] | None = None) -> None:
        """`check_queue` raises once a batch queue will bring no more workers."""
        self._client, self._deadline = client, deadline
        self._check_queue = check_queue
        self._threads = 0
        self._counted = -1e9
        self._waiting = False
        with self._connection():
            versions = client.run(*_remote_call("versions()"), on_error="ignore")
        for worker, found in versions.items():
            _check_versions(worker, found)

    @contextlib.contextmanager
    def _connection(self) -> Iterator[None]:
        """Goes around calls to dask alone, so that a full disk is never taken for a lost scheduler."""
        if self._client.status != "running":
            raise MclError(_LOST)
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise MclError(_LOST) from error
            raise

    def _count_workers(self) -> None:
        if time.monotonic() > self._counted + 1:
            with self._connection():
                self._threads = sum(self._client.nthreads().values())
                self._counted = time.monotonic()
            if not self._threads and not self._waiting:
                _log.warning("The cluster has no workers. Waiting for one to join.")
            self._waiting = not self._threads

    @property
    def workers(self) -> int:
        self._count_workers()
        return max(1, self._threads)

    @property
    def shortest_task(self) -> float:
        return shortest_task(self.workers)

    def _most_in_flight(self, has_result: bool) -> int:
        """With more than two tasks to a thread, dask queues them for whichever worker is free."""
        enough = 2 * self.workers + 1
        return enough if has_result else min(enough, FIRST_TASKS)

    def run(
        self,
        task: Callable[[Any, Any], Any],
        shared: Any,
        jobs: Iterator[Any],
        consume: Callable[[Any], None],
    ) -> None:
        pending: deque[_Job] = deque()
        pickled = pickle.dumps((task, shared), protocol=5)
        # A task rather than scattered data, so that the scheduler can restore it if every worker dies.
        payload = self._submit(bytes, pickled)
        has_result = False
        try:
            while True:
                while len(pending) < self._most_in_flight(has_result) and (job := next(jobs, None)) is not None:
                    packed = pickle.dumps(job, protocol=5)
                    pending.append(_Job(packed, self._attempt(payload, packed)))
                if not pending:
                    return
                if error := self._wait(first := pending[0]):
                    _refuse_unless_worth_retrying(error, first.attempts)
                    if payload.status == "error":
                        payload = self._submit(bytes, pickled)
                    first.future = self._attempt(payload, first.packed)
                    first.attempts += 1
                for worker, versions, result in self._fetch(pending):
                    _check_versions(worker, versions)
                    consume(result)
                    has_result = True
        finally:
            for future in (payload, *(job.future for job in pending)):
                future.release()

    def _attempt(self, payload: Future, job: bytes) -> Future:
        expected = " ".join(remote.versions())
        call = _remote_call("attempt(expected, payload, job)", expected=expected, payload=payload, job=job)
        return self._submit(*call)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        with self._connection(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # workers share no disk to read it from
            return self._client.submit(function, *arguments, pure=False)

    def _wait(self, job: _Job) -> BaseException | None:
        """The job's error, if any. Gives up after a second, so that workers who have joined meanwhile get jobs."""
        with self._connection(), contextlib.suppress(TimeoutError):
            error = None if job.future.status == "finished" else job.future.exception(timeout=1)
            if job.future.cancelled():
                raise CancelledError
            return error
        self._while_waiting()
        return None

    def _while_waiting(self) -> None:
        self._count_workers()
        if self._waiting and self._check_queue:
            self._check_queue()
        if self._waiting and time.monotonic() > self._deadline:
            raise MclError("time ran out with no workers. The same command carries on.")

    def _gather(self, futures: list[Future]) -> list[Any]:
        """There is no time limit, since the network may be slow. But the results may also die with the last worker."""
        loop: Any = self._client.loop
        with self._connection():
            request = self._client.gather(futures, asynchronous=True)
            gathering = asyncio.run_coroutine_threadsafe(request, loop.asyncio_loop)
        try:
            while not wait([gathering], timeout=1).done:
                self._while_waiting()
            with self._connection():
                return list(gathering.result())
        finally:
            gathering.cancel()

    def _fetch(self, pending: deque[_Job]) -> list[Any]:
        """Take the finished jobs from the front."""
        front = (job.future for job in itertools.islice(pending, _FETCHED))
        ready = list(itertools.takewhile(lambda future: future.status == "finished", front))
        with contextlib.suppress(KilledWorker):  # lost since, and then killed: `_wait` sees it
            results = self._gather(ready) if ready else []
            for _ in ready:
                pending.popleft()
            return results
        return []


def _refuse_unless_worth_retrying(error: BaseException, attempts: int) -> None:
    if not isinstance(error, KilledWorker):
        raise MclError(
            f"a worker failed with {error!r}. Check its memory, and that it has the same Python and libraries as "
            "this machine. The same command then carries on."
        ) from error
    if attempts == _ATTEMPTS:
        raise MclError("workers keep dying on one task. Give them more memory; the same command then carries on.")
