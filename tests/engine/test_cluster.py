"""Real `dask scheduler` and `dask worker` processes, all on loopback, each in a working folder of its own."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import dask
import pytest
from distributed import Client

import mcl
from mcl.engine.cluster import Cluster
from mcl.results.folder import Folder
from mcl.runs.schedulers import open_scheduler
from tests.commands import MCL, mcl_command, table_bytes
from tests.examples import examples

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
IMPATIENT = {"distributed.comm.timeouts.connect": "0.3s"}


def until(condition):
    end = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return found


class Site:
    """A scheduler on a machine without mcl, and its workers."""

    def __init__(self, root):
        self.root, self.processes, self.file = root, [], root / "scheduler.json"
        (root / "bare/mcl").mkdir(parents=True)
        (root / "bare/mcl/__init__.py").write_text("raise ImportError")
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", self.file, path=root / "bare")
        until(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False, timeout=5)

    def _start(self, *arguments, path=None):
        (folder := self.root / str(len(self.processes))).mkdir()
        environment = os.environ | ({"PYTHONPATH": str(path)} if path else {})
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        with (folder / "log").open("w") as log:
            self.processes.append(subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log))
        return self.processes[-1]

    def add_worker(self, path=None):
        before = set(self.client.nthreads())
        worker = self._start("worker", self.address, "--nthreads", "1", "--no-nanny", path=path)
        (worker.address,) = until(lambda: set(self.client.nthreads()) - before)
        return worker

    def kill(self, worker):
        worker.kill()
        until(lambda: worker.address not in self.client.nthreads())

    def close(self):
        self.client.close()
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    try:
        site.workers = [site.add_worker(), site.add_worker()]
        yield site
    finally:
        site.close()


def tables(out, study="speed", **options):
    mcl.run(study, out=out, **{"samples": 16384, **options}).close()
    return table_bytes(out)


def samples_done(folder):
    return (Folder(Path(folder)).status() or {"done": 0})["done"]


def test_a_client_and_an_address_give_the_tables_of_threads(site):
    options = {"study": "electrolysis", "samples": 2048, "seed": 0}
    expected = tables("threads", workers=1, **options)
    assert tables("client", scheduler=site.client, **options) == expected
    assert tables("address", scheduler=site.address, **options) == expected
    assert site.client.status == "running"
    assert not list(site.root.glob("*/results")) and not list(site.root.glob("*/client"))


def test_the_manual(site):
    """The examples of docs/clusters.md, on this scheduler."""
    Path("scheduler.json").write_text(site.file.read_text())
    names, expected = {}, tables("threads", "battery", samples=None)
    for run_by, language, text in examples("docs/clusters.md"):
        if run_by == "tests/engine/test_cluster.py" and language == "python":
            exec(text, names)
            assert table_bytes("from-python") == expected
        elif run_by == "tests/engine/test_cluster.py":
            done = mcl_command(*text.split()[1:])
            assert table_bytes("results/battery") == expected
            assert "distributed" not in done.stderr and "Warning" not in done.stderr
    assert names and done


def test_tasks_stay_few_and_reach_every_worker(site):
    held, seen = [], []

    def consume(result):
        seen.append(result)
        held.append(site.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))

    before = site.client.run(lambda dask_worker: dask_worker.state.executed_count)
    Cluster(site.client, float("inf")).run(pow, 2, iter(range(100)), consume)
    after = site.client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert seen == [2**k for k in range(100)]
    assert max(held) < 20
    assert all(after[worker] > before[worker] for worker in before)
    until(lambda: not site.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def test_errors_of_a_worker_and_of_the_writer_are_told_apart(site):
    cluster = Cluster(site.client, float("inf"))
    with pytest.raises(mcl.MclError, match="a worker failed with ZeroDivisionError"):
        cluster.run(divmod, 1, iter([0]), print)
    with pytest.raises(FileNotFoundError):
        cluster.run(max, "missing", iter([""]), os.stat)


def test_invalid_draws_are_reported_and_dropped_as_on_threads(site, write):
    study = write(
        "parameters: {x: {dist: normal, mean: 3, sd: 1}, z: {dist: uniform, min: 0, max: 1}}\noutputs: {y: log(x + z)}"
    )
    with pytest.raises(mcl.InvalidDrawsError):
        tables("cluster", study, scheduler=site.client)
    expected = tables("threads", study, on_invalid="drop")
    assert tables("cluster", study, scheduler=site.client, on_invalid="drop") == expected


def test_another_version_is_refused_when_it_joins_and_at_the_start(site, tmp_path):
    shutil.copytree(Path(mcl.__file__).parent, tmp_path / "other/mcl", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "other/mcl/engine/blocks.py").open("a") as file:
        file.write("# changed\n")
    cluster, results = Cluster(site.client, float("inf")), []
    stranger = site.add_worker(tmp_path / "other")
    try:
        message = f"the worker at {stranger.address} has mcl version .* but this run has"
        with pytest.raises(mcl.MclError, match=message):
            cluster.run(min, 1, iter(range(1, 5000)), results.append)
        assert set(results) <= {1}
        with pytest.raises(mcl.MclError, match=message):
            tables("out", scheduler=site.client)
        assert not Path("out").exists()
    finally:
        site.kill(stranger)


def test_a_run_outlives_its_workers_and_resumes_after_its_scheduler(site):
    """Last to use the site, which it destroys."""
    arguments = ["run", "speed", "--samples", 2**20, "--set", "run.store=20MB", "--no-report", "--out", "out"]
    command = [*MCL, *map(str, arguments), "--scheduler", site.address]
    environment = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
    with Path("log").open("w") as log, subprocess.Popen(command, stderr=log, env=environment) as run:
        try:
            first = until(lambda: samples_done("out"))
            site.kill(site.workers[0])
            until(lambda: samples_done("out") > first)
            site.kill(site.workers[1])
            until(lambda: "no workers" in Path("log").read_text())
            stalled = samples_done("out")
            with pytest.raises(mcl.MclError, match="time ran out with no workers"):
                tables("late", "ishigami", scheduler=site.client, time=0.1)
            site.add_worker()
            until(lambda: samples_done("out") > stalled + 2**16)
            site.client.close()
            site.scheduler.kill()
            assert run.wait(120) == 2
        finally:
            run.kill()
    said = Path("log").read_text()
    assert said.endswith("scheduler was lost. Start it again; the same command then carries on.\n")
    assert "Traceback" not in said and "distributed" not in said
    assert stalled < samples_done("out") < 2**20
    study = mcl.load("speed", set={"run.store": "20MB"})
    assert tables("out", study, samples=2**20) == tables("unbroken", study, samples=2**20)
    with pytest.raises(mcl.MclError, match="closed"):
        tables("closed", scheduler=site.client)


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_with_no_scheduler(listening):
    with socket.socket() as ours, dask.config.set(IMPATIENT):
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        with pytest.raises(mcl.MclError, match="no dask scheduler answers there"):
            tables("out", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.parametrize("scheduler", ["", "threads", 8786])
def test_what_is_not_an_address(scheduler):
    with pytest.raises(mcl.MclError, match="is not the HOST:PORT"):
        tables("out", scheduler=scheduler)


@pytest.mark.parametrize(("text", "message"), [(None, "No such file"), ("[1]", "not a scheduler's file")])
def test_a_bad_scheduler_file(text, message):
    if text:
        Path("s.json").write_text(text)
    with (
        dask.config.set(IMPATIENT),
        pytest.raises(mcl.MclError, match=message),
        open_scheduler(scheduler_file=Path("s.json")),
    ):
        pass


def test_two_places_to_run():
    with pytest.raises(mcl.MclError, match="Give only one"):
        tables("out", workers=2, scheduler="anywhere")
