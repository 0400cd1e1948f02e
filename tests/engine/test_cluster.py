"""Real `dask scheduler` and `dask worker` processes, all on loopback, each in a working folder of its own."""

import json
import math
import operator
import os
import shutil
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import dask
import pytest
from distributed import Client, LocalCluster

import mcl
from mcl._version import build
from mcl.engine.schedulers import remote
from mcl.engine.schedulers.cluster import Cluster
from mcl.results.folder import Folder
from mcl.runs.workers import open_scheduler
from tests.commands import table_bytes
from tests.examples import examples
from tests.runs.forks import PATIENCE, command, start, until
from tests.runs.studies import JUMP, PLAIN, differing, files, fresh

pytestmark = pytest.mark.timeout(240)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
IMPATIENT = {"distributed.comm.timeouts.connect": "0.3s"}


class Site:
    """A scheduler on a machine without mcl, and its workers."""

    def __init__(self, root):
        self.root, self.processes, self.file = root, [], root / "scheduler.json"
        self.client, self.workers = None, []
        (root / "bare/mcl").mkdir(parents=True)
        (root / "bare/mcl/__init__.py").write_text("raise ImportError")

    def open(self):
        """Should the tests be killed, the scheduler closes once it is idle, and its workers with it."""
        arguments = "--port", "0", "--scheduler-file", self.file, "--idle-timeout", "300s"
        self.scheduler = self._start("scheduler", *arguments, path=self.root / "bare")
        until(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False, timeout=PATIENCE)
        self.workers = self.add_workers(2)

    def _start(self, *arguments, path=None):
        (folder := self.root / str(len(self.processes))).mkdir()
        environment = os.environ | ({"PYTHONPATH": str(path)} if path else {})
        line = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        with (folder / "log").open("w") as log:
            self.processes.append(subprocess.Popen(line, cwd=folder, env=environment, stdout=log, stderr=log))
        return self.processes[-1]

    def add_workers(self, count, path=None):
        names = [f"worker-{len(self.processes) + k}" for k in range(count)]
        common = "worker", self.address, "--nthreads", "1", "--no-nanny", "--death-timeout", PATIENCE
        workers = [self._start(*common, "--name", name, path=path) for name in names]
        for name, worker in zip(names, workers, strict=True):
            worker.address = until(partial(self._address_of, name))
        return workers

    def _address_of(self, name):
        time.sleep(0.1)  # asking is not free
        return self.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.aliases.get(name))

    def kill(self, worker):
        worker.kill()
        until(lambda: worker.address not in self.client.nthreads())

    def close(self):
        try:
            if self.client:
                self.client.close(timeout=10)
        finally:
            for process in self.processes:
                process.kill()
                process.wait(PATIENCE)


@pytest.fixture(scope="module")
def sites():
    yield (opened := [])
    for site in opened:
        site.close()


@pytest.fixture
def site(sites, tmp_path_factory):
    """Shared by the tests, until one of them destroys it."""
    if not sites or any(process.poll() is not None for process in (sites[-1].scheduler, *sites[-1].workers)):
        sites.append(Site(tmp_path_factory.mktemp("site")))
        sites[-1].open()
    return sites[-1]


def tables(out, study="ishigami", **options):
    mcl.run(study, out=out, **{"samples": 16384, "report": False, **options}).close()
    return table_bytes(out)


def samples_done(folder):
    return (Folder(Path(folder)).status() or {"done": 0})["done"]


def test_a_client_and_an_address_give_the_files_of_threads(site, write):
    for out, scheduler, seed in (("client", site.client, 0), ("address", site.address, 1)):
        tables(out, write(JUMP), scheduler=scheduler, seed=seed, samples=65536)
        assert not differing(files(out), fresh(JUMP, seed=seed, samples=65536))
    assert site.client.status == "running"
    assert not list(site.root.glob("*/results")) and not list(site.root.glob("*/client"))


def test_the_manual(site):
    """The examples of docs/recipes/overnight.md, on this scheduler."""
    Path("scheduler.json").write_text(site.file.read_text())
    names, expected = {}, tables("threads", "battery", samples=None)
    for run_by, language, text in examples("docs/recipes/overnight.md"):
        if run_by == "tests/engine/test_cluster.py" and language == "python":
            exec(text, names)
            assert table_bytes("from-python") == expected
        elif run_by == "tests/engine/test_cluster.py":
            done = command(*text.split()[1:])
            assert table_bytes("results/battery") == expected
            assert "distributed" not in done.stderr and "Warning" not in done.stderr
    assert names and done


def test_workers_need_no_access_to_a_studys_tables(site, write):
    write("year,price\n2020,10\n2030,30\n", "prices.csv")
    text = "years: {from: 2020, to: 2030}\n" + PLAIN.replace("u + 2 * v", "u * price").replace(
        "  v:", "  price: {file: prices.csv}\n  v:"
    )
    study = mcl.load(write(text))
    expected = tables("threads", study)
    os.remove("prices.csv")
    assert tables("cluster", study, scheduler=site.client) == expected


def test_tasks_stay_few_and_reach_every_worker(site):
    held, seen = [], []

    def consume(result):
        seen.append(result)
        held.append(site.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))

    before = site.client.run(lambda dask_worker: dask_worker.state.executed_count)
    slow = "__import__('time').sleep(0.02) or 2**k"  # dask rightly keeps tasks that take no time on one worker
    Cluster(site.client, float("inf")).run(eval, slow, ({"k": k} for k in range(100)), consume)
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
    stranger = site.add_workers(1, tmp_path / "other")[0]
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


def test_another_python_is_refused_before_it_computes(site, monkeypatch):
    cluster, results = Cluster(site.client, float("inf")), []
    monkeypatch.setattr(remote, "versions", lambda: ("3.0", build()))  # only here: workers get the file's text
    message = f"has Python 3.{sys.version_info.minor}, but this run has Python 3.0"
    with pytest.raises(mcl.MclError, match=message):
        cluster.run(min, 1, iter([1]), results.append)
    assert results == []
    with pytest.raises(mcl.MclError, match=message):
        Cluster(site.client, float("inf"))


def test_the_port_of_the_status_page_is_not_taken_for_the_scheduler(site):
    port = site.client.scheduler_info()["services"]["dashboard"]
    with dask.config.set(IMPATIENT), pytest.raises(mcl.MclError, match="no dask scheduler answers there"):
        tables("out", scheduler=f"127.0.0.1:{port}")


def test_results_that_die_with_the_last_worker_are_not_waited_for_past_the_deadline(monkeypatch, caplog):
    """The worker goes after a task has finished, and before its result is fetched."""
    small = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**small, **loopback) as local, Client(local, set_as_default=False) as client:
        fetch = Cluster._gather

        def too_late(cluster, futures):
            local.sync(local.workers[0].close)
            return fetch(cluster, futures)

        monkeypatch.setattr(Cluster, "_gather", too_late)
        with pytest.raises(mcl.MclError, match="time ran out with no workers"):
            Cluster(client, deadline=0).run(pow, 2, iter([1]), print)
    assert "The cluster has no workers" in caplog.text


def test_a_run_outlives_its_workers_and_resumes_after_its_scheduler(site, write, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "3s")
    common = "run", write(JUMP), "--set", "run.store=2MB", "--out", "out"
    with start(*common, "--samples", 2**36, "--scheduler", site.address, save_often=True, small_tasks=True) as run:

        def goes_on():
            before = samples_done("out")
            return run.until(lambda: samples_done("out") > before + 8 * 4096)  # more than was in flight

        assert goes_on(), run.stderr
        site.kill(site.workers[0])
        assert goes_on(), run.stderr
        site.kill(site.workers[1])
        assert run.until(lambda: "no workers" in run.stderr)
        with pytest.raises(mcl.MclError, match="time ran out with no workers"):
            tables("late", scheduler=site.client, time=0.1)
        site.add_workers(1)
        assert goes_on(), run.stderr
        site.client.close()
        site.scheduler.kill()
        assert run.wait() == 2
    assert run.stderr.endswith("scheduler was lost. Start it again; the same command then carries on.\n")
    assert "distributed" not in run.stderr
    samples = 1 << (saved := samples_done("out")).bit_length()
    assert f"Resuming: {saved:,} " in command(*common, "--samples", samples).stderr
    assert not differing(files(), fresh(JUMP, samples=samples, store="2MB"))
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


def test_a_large_cluster_gets_few_tasks_until_their_speed_is_known():
    drawn, in_flight = [], []

    def jobs():
        for job in range(200):
            drawn.append(job)
            yield job

    def consume(result):
        assert result == 1000 + len(in_flight)
        in_flight.append(len(drawn) - len(in_flight))

    options = {"processes": False, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=40, **options) as cluster, Client(cluster) as client:
        Cluster(client, math.inf).run(operator.add, 1000, jobs(), consume)
    assert (in_flight[0], max(in_flight), len(in_flight)) == (16, 81, 200)
