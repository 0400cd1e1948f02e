"""The part of a cluster's run that only the driver or the scheduler does, and from it what more cores would gain.

The parts are measured with two workers on loopback. The gains are a projection, which leaves out the network.
"""

import heapq
import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import psutil
from distributed import Client

from benchmarks.cluster import cluster
from benchmarks.measure import Report, mcl_run, warm_up
from mcl.engine.schedulers.cluster import FIRST_TASKS, Cluster, shortest_task
from mcl.engine.tasks import Task
from mcl.model.build import build
from mcl.runs import driver, options
from mcl.runs.progress import Progress
from mcl.runs.task_size import Timing
from mcl.study.source import find

SAMPLES, BLOCK = 2**22, 4096  # enough samples to fill the default store
RUNS = {"ten core-minutes": 600, "a thousand core-hours": 3_600_000}


@dataclass
class Costs:
    """In seconds. `driver` and `scheduler` are processor time while samples are being evaluated."""

    tasks: int = 0
    evaluating: float = 0
    driver: float = 0
    scheduler: float = 0
    ending: float = 0


class Measured(Cluster):
    """Its workers write no rows themselves, as if they were on other machines that can read the folder."""

    def __init__(self, client: Client, scheduler: psutil.Process) -> None:
        super().__init__(client, math.inf)
        self._scheduler = scheduler
        self.costs = Costs()
        self.last_result = 0.0

    def run(self, task: Any, shared: Any, jobs: Iterator[Any], consume: Callable[[Any], None]) -> None:
        if shared is None:  # the last chunks for SALib, which belong to the ending
            super().run(task, shared, jobs, consume)
            return

        def from_elsewhere(job: Task) -> Task:
            file = job.span.file and replace(job.span.file, identity=("another machine", 0, 0))
            return Task(replace(job.span, file=file), job.chunks)

        def counted(result: Any) -> None:
            self.costs.tasks += 1
            self.costs.evaluating += result.evaluated.seconds
            consume(result)

        driver_before, scheduler_before = time.process_time(), sum(self._scheduler.cpu_times()[:2])
        super().run(task, shared, map(from_elsewhere, jobs), counted)
        self.costs.driver = time.process_time() - driver_before
        self.costs.scheduler = sum(self._scheduler.cpu_times()[:2]) - scheduler_before
        self.last_result = time.perf_counter()


def measure(client: Client, scheduler: psutil.Process, settings: dict[str, str]) -> Costs:
    model = build(replace(find("speed"), settings=settings))
    measured = Measured(client, scheduler)
    with tempfile.TemporaryDirectory() as out:
        driver.run(model, options.resolve(model, options.Overrides(SAMPLES)), Path(out), measured, Progress())
        measured.costs.ending = time.perf_counter() - measured.last_result
    return measured.costs


def task_seconds(work: float, cores: int, sample_seconds: float) -> list[float]:
    """The tasks that mcl would cut this many core-seconds into. It learns their speed after sending the first few."""
    scheduler: Any = SimpleNamespace(workers=cores, shortest_task=shortest_task(cores))
    timing = Timing(scheduler, math.inf)
    tasks = []
    for _, count in timing.tasks(BLOCK, 0, int(work / sample_seconds) // BLOCK * BLOCK):
        tasks.append(count * sample_seconds)
        if len(tasks) >= FIRST_TASKS:
            timing.measure(count, tasks[-1])
    return tasks


def finishing_time(tasks: list[float], cores: int, per_task: float) -> float:
    """Tasks are handed out one at a time, and each goes to the core that is free first."""
    free = [0.0] * cores
    for number, seconds in enumerate(tasks, 1):
        heapq.heapreplace(free, max(free[0], number * per_task) + seconds)
    return max(free)


def main() -> int:
    report = Report()
    warm_up()
    with cluster(2) as (client, scheduler):
        where = "--scheduler", client.scheduler.address
        start = min(mcl_run("speed", 128, *where)[0].seconds for _ in range(3))
        plain = measure(client, scheduler, {"run.store": "0"})
        stored = measure(client, scheduler, {})
    per_task = max(plain.driver, plain.scheduler) / plain.tasks
    rows = max(stored.driver, stored.scheduler)
    report.figure("starting: a whole run of 128 samples", [start], " s")
    report.figure("each task, for the driver", [1e3 * plain.driver / plain.tasks], " ms")
    report.figure("each task, for the scheduler", [1e3 * plain.scheduler / plain.tasks], " ms")
    report.figure("taking in the 2 GB of stored rows, for the driver", [stored.driver], " s")
    report.figure("passing them on, for the scheduler", [stored.scheduler], " s")
    report.figure("ending: checking the rows and writing the results", [stored.ending], " s")
    for name, work in RUNS.items():
        for cores in (100, 1000):
            tasks = task_seconds(work, cores, plain.evaluating / SAMPLES)
            # The rows come first, and hold up the workers.
            seconds = start + rows + finishing_time(tasks, cores, per_task) + stored.ending
            gain = (start + work + stored.ending) / seconds
            outcome = f"{seconds:,.0f} s, {gain:.0f}×, in {len(tasks):,} tasks"
            report.note(f"projected: {name} on {cores:,} cores", outcome)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
