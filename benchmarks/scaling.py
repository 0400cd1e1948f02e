"""Two workers against two independent runs, and what each task costs the scheduler and the writer."""

import contextlib
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil
from distributed import Client

from benchmarks.measure import Report, mcl_run, warm_up
from mcl.engine.schedulers.cluster import Cluster
from mcl.model.build import build
from mcl.runs import driver, options
from mcl.runs.progress import Progress
from mcl.study.source import Source, find

SAMPLES, ROUNDS = 2**22, 3
NO_STORE = ("--set", "run.store=0")  # the budget is for each run, so two runs would store twice as much
OVERNIGHT_TASK = 14  # seconds. An overnight run aims at 20 s; rounding to a power of two gives 14 to 28.


@contextlib.contextmanager
def cluster() -> Iterator[tuple[Client, psutil.Process]]:
    """Real scheduler and worker processes, on loopback."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = Path(folder, "scheduler.json")
        common = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            file,
        ]

        def start(*arguments: str) -> int:
            command = [sys.executable, "-m", "dask", *arguments, *map(str, common)]
            child = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(child.kill)
            return child.pid

        scheduler = start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        client = stack.enter_context(Client(scheduler_file=str(file), timeout=60))
        client.wait_for_workers(2, timeout=60)
        assert json.loads(file.read_text())["address"].startswith("tcp://127.0.0.1")
        yield client, psutil.Process(scheduler)


def independent() -> float:
    with ThreadPoolExecutor() as pool:
        runs = pool.map(lambda _: mcl_run("speed", SAMPLES, "--workers", 1, *NO_STORE), range(2))
        return max(usage.seconds for usage, _ in runs)


class Counting(Cluster):
    """Measures the stream of tasks alone, without a run's preparation and its ending."""

    def run(self, task: Any, shared: Any, jobs: Iterator[Any], consume: Callable[[Any], None]) -> None:
        def counted(result: Any) -> None:
            self.tasks += 1
            consume(result)

        self.tasks, began = 0, time.process_time()
        super().run(task, shared, jobs, counted)
        self.writer_seconds = time.process_time() - began


def feeding(report: Report, client: Client, scheduler: psutil.Process, study: str, samples: int) -> None:
    found = find(study)
    model, pool = build(Source(found.label, found.text, settings={"run.store": "0"})), Counting(client, math.inf)
    with tempfile.TemporaryDirectory() as out:
        before = sum(scheduler.cpu_times()[:2])
        driver.run(model, options.options(model, samples), Path(out), pool, Progress())
    costs = [(sum(scheduler.cpu_times()[:2]) - before) / pool.tasks, pool.writer_seconds / pool.tasks]
    report.note(
        f"{study}: processor time for each task", f"scheduler {1e3 * costs[0]:.1f} ms, writer {1e3 * costs[1]:.1f} ms"
    )
    report.figure(
        f"{study}: cores fed by tasks of {OVERNIGHT_TASK} s, extrapolated", [OVERNIGHT_TASK / max(costs)], "", 1000
    )


def main() -> int:
    report, alone, threads, spread = Report(), [], [], []
    warm_up()
    for _ in range(ROUNDS):
        alone.append(independent())
        usage, expected = mcl_run("speed", 2 * SAMPLES, "--workers", 2, *NO_STORE)
        threads.append(usage.seconds)
        with cluster() as (client, _):  # stopped in between, since an idle cluster still takes some time
            where = "--scheduler", client.scheduler.address
            mcl_run("speed", 2**15, *where, *NO_STORE)
            usage, tables = mcl_run("speed", 2 * SAMPLES, *where, *NO_STORE)
        spread.append(usage.seconds)
        assert tables == expected
    report.figure("two runs of 2^22 with one worker each, at once", alone, " s")
    report.ratio("throughput of two threads against that", alone, threads, 0.9)
    report.ratio("throughput of two cluster workers against that", alone, spread, 0.8)
    with cluster() as (client, scheduler):
        feeding(report, client, scheduler, "speed", 2 * SAMPLES)
        feeding(report, client, scheduler, "electrolysis", SAMPLES // 2)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
