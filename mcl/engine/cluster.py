"""Running a stream of jobs on a dask.distributed cluster whose workers may come and go."""

import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, Future, KilledWorker
from distributed.comm import CommClosedError

from .._version import build
from ..errors import MclError

_log = logging.getLogger("mcl")
_ATTEMPTS = 10  # for a job whose workers keep dying


def _portable_tasks() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Nested functions travel by value, so they run on a scheduler or worker with any mcl, or none."""

    def version() -> str:
        try:
            from mcl._version import build

            return build()
        except ImportError:
            return "none"

    def attempt(expected: str, payload: bytes, job: bytes) -> tuple[str, str, Any]:
        import pickle

        from distributed import get_worker

        if version() != expected:
            return get_worker().address, version(), None
        task, shared = pickle.loads(payload)
        return "", expected, task(shared, pickle.loads(job))

    return version, attempt


def _check_version(worker: str, version: str) -> None:
    if version != build():
        has = "no mcl" if version == "none" else f"mcl version {version}"
        raise MclError(
            f"the worker at {worker} has {has}, but this run has version {build()}. Install the same version "
            "there and restart it, or stop it. The same command then carries on."
        )


class Cluster:
    shortest_task = 0.15

    def __init__(self, client: Client, deadline: float) -> None:
        self._client, self._deadline = client, deadline
        self._version, self._attempt = _portable_tasks()
        self._threads, self._counted, self._waiting = 0, -1e9, False
        for worker, version in client.run(self._version, on_error="ignore").items():
            _check_version(worker, version)

    @property
    def workers(self) -> int:
        if time.monotonic() > self._counted + 1:
            self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
            if not self._threads and not self._waiting:
                _log.warning("The cluster has no workers. Waiting for one to join.")
            self._waiting = not self._threads
        return max(1, self._threads)

    def run(
        self,
        task: Callable[[Any, Any], Any],
        shared: Any,
        jobs: Iterator[Any],
        consume: Callable[[Any], None],
    ) -> None:
        pending: deque[tuple[bytes, Future]] = deque()
        pickled = pickle.dumps((task, shared), protocol=5)
        try:
            # A task rather than scattered data, so that the scheduler can restore it if every worker dies.
            payload = self._submit(bytes, pickled)
            while True:
                while len(pending) < 2 * self.workers + 1 and (job := next(jobs, None)) is not None:
                    packed = pickle.dumps(job, protocol=5)
                    pending.append((packed, self._submit(self._attempt, build(), payload, packed)))
                if not pending:
                    return
                if (result := self._wait(*pending[0], pickled)) is not None:
                    pending.popleft()
                    consume(result)
        except (CommClosedError, CancelledError, ConnectionError) as error:
            raise MclError(
                "the connection to the dask scheduler was lost. Start it again; the same command then carries on."
            ) from error
        finally:
            for _, future in pending:
                future.release()

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        if self._client.status != "running":
            raise CommClosedError
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # workers share no disk to read it from
            return self._client.submit(function, *arguments, pure=False)

    def _wait(self, job: bytes, future: Future, payload: bytes) -> Any:
        """The result, or None after a second, so that workers who have joined meanwhile get jobs."""
        for attempt in range(_ATTEMPTS):
            try:
                worker, version, result = future.result(timeout=None if attempt else 1)
            except TimeoutError:
                if self._waiting and time.monotonic() > self._deadline:
                    raise MclError("time ran out with no workers. The same command carries on.") from None
                return None
            except KilledWorker:
                future = self._submit(self._attempt, build(), payload, job)
            else:
                _check_version(worker, version)
                return result
        raise MclError("workers keep dying on one task. Give them more memory; the same command then carries on.")
