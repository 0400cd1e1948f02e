"""Keeping jobs in the queue: saying what holds them up, replacing those that end, and giving up on hopeless ones."""

import itertools
import logging
import os
import platform
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.config
import dask.utils
from distributed import SchedulerPlugin

from mcl.errors import MclError, printable

from .cleanup import Cleanup
from .queue_file import QueueFile
from .systems import GONE, JobState, Refused, System

_log = logging.getLogger("mcl")
_RETRY_SECONDS = 60  # after the queue refuses a job
_QUICKEST_POLL, _SLOWEST_POLL = 0.5, 30  # seconds between questions to the queue, which others share
_SPARE_JOBS = 2  # how many jobs in a row may be replaced though their workers never connected
_LOG_LINES, _LOG_BYTES = 8, 4096
_IDS_SHOWN = 8
_UNKNOWN = JobState("in a state that the queue does not tell")
_WORKER_LEFT = JobState("without its worker", has_ended=True)


class Attendance(SchedulerPlugin):
    """Which jobs have a worker. A worker is named after its job, with `-0`, `-1`, … if the job has several."""

    def __init__(self) -> None:
        self._job_at: dict[str, str] = {}  # by a worker's address
        self.last_seen: dict[str, float] = {}  # by a job's name: when a worker last came or went

    def add_worker(self, scheduler: Any, worker: str) -> None:
        name = str(scheduler.workers[worker].name).partition("-")[0]
        self._job_at[worker] = name
        self.last_seen[name] = time.monotonic()

    def remove_worker(self, scheduler: Any, worker: str, **_: Any) -> None:
        if worker in self._job_at:
            self.last_seen[self._job_at[worker]] = time.monotonic()
            del self._job_at[worker]

    def present(self) -> set[str]:
        return set(self._job_at.copy().values())  # a copy, since the scheduler's thread changes it


@dataclass
class _Job:
    id: str
    name: str
    state: JobState = _UNKNOWN
    shown_state: JobState | None = None


def _end_of_log(log: Path | None) -> str:
    if log is None:
        return ""
    try:
        with log.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _LOG_BYTES))
            lines = file.read().decode(errors="replace").splitlines()[-_LOG_LINES:]
    except OSError:
        return f" It has left no log at {log}."
    if not lines:
        return f" Its log, {log}, is empty."
    return f" Its log, {log}, ends:" + "".join(f"\n    {printable(line)}" for line in lines)


def _listed(job_ids: list[str]) -> str:
    if len(job_ids) == 1:
        return f"Job {job_ids[0]} is"
    more = f" and {len(job_ids) - _IDS_SHOWN} more" if len(job_ids) > _IDS_SHOWN else ""
    return f"Jobs {', '.join(job_ids[:_IDS_SHOWN])}{more} are"


class Supervisor:
    """Works in a thread of its own, between `start` and `stop`."""

    def __init__(
        self, queue: QueueFile, system: System, script_for: Callable[[str], str], workers: Attendance, cleanup: Cleanup
    ) -> None:
        self._queue = queue
        self._system = system
        self._script_for = script_for
        self._workers = workers
        self._cleanup = cleanup
        self._jobs: list[_Job] = []
        self._names = (f"job{number}" for number in itertools.count())
        self._failures: list[str] = []  # since the last job that worked
        self._fatal_error: MclError | None = None
        self._last_submission = time.monotonic()
        self._next_poll = 0.0
        self._next_submission = 0.0
        self._submitted = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._supervise, name="mcl-queue", daemon=True)

    def start(self) -> None:
        """Return once the first jobs are in the queue, so that a refusal is an error and not a wait."""
        self._thread.start()
        self._submitted.wait()
        self.check()

    def check(self) -> None:
        """Raise if no worker will ever come."""
        if self._fatal_error:
            raise self._fatal_error

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def _supervise(self) -> None:
        try:
            self._fill()
            self._submitted.set()
            while not self._stopping.wait(_QUICKEST_POLL / 2):
                self._review()
                self._refill()
        except MclError as error:
            self._fatal_error = error
        except Exception as error:  # the run would otherwise wait for ever
            self._fatal_error = MclError(
                f"{self._queue.path}: the jobs could not be started. Correct this file.\n{error}"
            )
        finally:
            self._submitted.set()

    def _fill(self) -> None:
        while len(self._jobs) < self._queue.jobs and not self._stopping.is_set():
            name = next(self._names)
            self._jobs.append(_Job(self._system.submit(self._script_for(name)), name))
            self._cleanup.cover(job.id for job in self._jobs)
            self._last_submission = time.monotonic()
            self._next_poll = 0

    def _refill(self) -> None:
        if len(self._failures) > _SPARE_JOBS:
            if not self._jobs:
                raise MclError(self._why_given_up())
        elif time.monotonic() >= self._next_submission:
            try:
                self._fill()
            except Refused as refusal:
                _log.warning("The queue refused a job. It will be tried again in a minute.\n%s", refusal)
                self._next_submission = time.monotonic() + _RETRY_SECONDS

    def _why_given_up(self) -> str:
        return (
            f"{self._queue.path}: {len(self._failures)} jobs in a row gave no worker, so no more are submitted. "
            f"{self._failures[-1]}\nA job must fit the queue's limits, have this mcl on Python "
            f"{platform.python_version()}, and reach this machine. Correct the cause; the same command then carries on."
        )

    def _review(self) -> None:
        """Look into the jobs that have no worker. While all have one, the queue is asked nothing."""
        present = self._workers.present()
        idle = [job for job in self._jobs if job.name not in present]
        now = time.monotonic()
        if not idle or now < self._next_poll:
            return
        last_change = max([self._last_submission, *self._workers.last_seen.copy().values()])
        self._next_poll = now + min(_SLOWEST_POLL, max(_QUICKEST_POLL, (now - last_change) / 4))

        states = self._system.states([job.id for job in idle])
        for job in idle:
            job.state = self._state_of(job, states)
            if job.state.has_ended or job.state.can_never_start:
                self._retire(job)
        self._show_changes(job for job in idle if job in self._jobs)

    def _state_of(self, job: _Job, states: dict[str, JobState] | None) -> JobState:
        state = job.state
        if states is not None and (job.id in states or state != _UNKNOWN):
            state = states.get(job.id, GONE)
        if state.has_ended or job.name not in self._workers.last_seen or job.name in self._workers.present():
            return state
        # The job may be restarting its worker, so it is given some time.
        patience = dask.utils.parse_timedelta(dask.config.get("distributed.deploy.lost-worker-timeout"))
        return _WORKER_LEFT if time.monotonic() > self._workers.last_seen[job.name] + patience else state

    def _retire(self, job: _Job) -> None:
        if job.name in self._workers.last_seen:
            self._failures.clear()
            _log.info("Job %s is %s, and will be replaced.", job.id, job.state)
        else:
            self._failures.append(self._describe_failure(job))
            _log.warning("%s", self._failures[-1])
        self._system.cancel(job.id)
        self._jobs.remove(job)
        self._cleanup.cover(job.id for job in self._jobs)

    def _describe_failure(self, job: _Job) -> str:
        if job.state.can_never_start:
            return f"Job {job.id} is {job.state}, and can never start."
        return f"Job {job.id} is {job.state}, and its worker never connected.{_end_of_log(self._system.log_of(job.id))}"

    def _show_changes(self, jobs: Iterable[_Job]) -> None:
        changed = defaultdict(list)
        for job in jobs:
            if job.state != job.shown_state:
                changed[job.state].append(job.id)
                job.shown_state = job.state
        for state, job_ids in changed.items():
            _log.info("%s %s.", _listed(job_ids), state)
