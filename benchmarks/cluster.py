"""Two workers against one on a dask cluster, with the default `run.store`."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil
from distributed import Client

from benchmarks.measure import ROUNDS, Report, mcl_run, warm_up

SAMPLES = 2**22
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextlib.contextmanager
def cluster(workers: int) -> Iterator[tuple[Client, psutil.Process]]:
    """Real scheduler and worker processes, on loopback. The workers have run once, so their libraries are loaded."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = str(Path(folder, "scheduler.json"))

        def start(*arguments: str) -> int:
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", file]
            child = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(child.kill)
            return child.pid

        scheduler = start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1", "--no-nanny")
        client = stack.enter_context(Client(scheduler_file=file, timeout=60))
        client.wait_for_workers(workers, timeout=60)
        mcl_run("speed", 2**17, "--scheduler", client.scheduler.address)
        yield client, psutil.Process(scheduler)


def main() -> int:
    report = Report()
    warm_up()
    seconds: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(ROUNDS):
        tables = {}
        for workers, times in seconds.items():
            with cluster(workers) as (client, _):
                usage, tables[workers] = mcl_run("speed", SAMPLES, "--scheduler", client.scheduler.address)
            times.append(usage.seconds)
        assert tables[1] == tables[2]
    report.figure("speed at 2^22, one worker", seconds[1], " s")
    report.figure("speed at 2^22, two workers", seconds[2], " s")
    report.ratio("two workers against one, on a cluster", seconds[1], seconds[2], least=1.5)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
