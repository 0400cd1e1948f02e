"""Runs of hours on a simulated clock: how much a kill could lose, and stopping in time."""

import math
from pathlib import Path
from types import SimpleNamespace

import pytest

from benchmarks.projection import finishing_time, task_seconds
from mcl.engine.schedulers.threads import Threads
from mcl.model.build import build
from mcl.results import checkpoint, durable
from mcl.results.folder import Folder
from mcl.runs import context, driver, sampling, task_size
from mcl.study.source import Source
from tests.runs.studies import PLAIN, Watch, chosen

MODEL = build(Source("study.yaml", PLAIN, None, {"run.store": "0"}))


class SlowMachine:
    """One worker that does the real work, while a clock moves on by `cost` seconds for each sample."""

    workers, shortest_task = 1, Threads.shortest_task

    def __init__(self, cost, monkeypatch):
        self.cost, self.now = cost, 0.0
        monkeypatch.setattr(durable.Background, "start", lambda _, job: job())  # the disk takes no time here
        for module in (context, driver, task_size, sampling):
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: self.now))

    def run(self, task, shared, jobs, consume):
        for job in jobs:
            result = task(shared, job)
            result.evaluated.seconds = job.span.count * self.cost
            self.now += result.evaluated.seconds
            consume(result)


@pytest.mark.parametrize(("seconds", "samples"), [(10, 2**21), (1000, 2**23)])
def test_a_kill_would_lose_at_most_a_second_or_one_percent(seconds, samples, monkeypatch):
    machine, unsaved = SlowMachine(seconds / samples, monkeypatch), []

    def at(stage, done):
        state = checkpoint.load(Path("out/.mcl"))
        unsaved.append((done - (state.totals.samples if state else 0)) * machine.cost)
        if machine.now > 5 + seconds / 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        driver.run(MODEL, chosen(MODEL, samples), Path("out"), machine, Watch(at))
    assert 0 < max(unsaved) <= 0.7 * max(1, seconds / 100)  # the rest is for the tasks in flight


@pytest.mark.parametrize("report", [False, True])
def test_a_time_limit_is_used_but_not_passed(report, monkeypatch):
    machine = SlowMachine(2e-4, monkeypatch)

    def draw(folder):
        machine.now += 4

    found = driver.run(MODEL, chosen(MODEL, 2**30), Path("out"), machine, Watch(), 60, draw if report else None)
    assert 54 < machine.now <= 60
    assert found["bands"][0]["mean"] == pytest.approx(1.5, abs=1e-4)


def test_a_run_of_days_shows_progress_in_its_first_seconds(monkeypatch):
    machine = SlowMachine(1e-6, monkeypatch)

    def at(stage, done):
        if machine.now > 1:
            assert machine.now < 2 and Folder(Path("out")).status()["digest"]["samples"] > 0
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        driver.run(MODEL, chosen(MODEL, 2**38), Path("out"), machine, Watch(at))


@pytest.mark.parametrize(("workers", "seconds"), [(1, 10), (2, 1000), (64, 10), (64, 1000), (2, 30_000)])
def test_tasks_tile_the_run_and_little_is_in_flight(workers, seconds):
    block, samples = 4096, 2**34
    cost = seconds * workers / samples
    timing = task_size.Timing(Threads(workers), math.inf)
    done = 3 * block
    for first, count in timing.tasks(block, done, samples):
        assert first == done and count.bit_count() == 1 and first % count == 0
        assert 3 * count * cost <= 0.7 * max(1, seconds / 100)
        timing.measure(count, count * cost)
        done += count
    assert done == samples


@pytest.mark.parametrize("workers", [20, 100, 1000])
def test_a_short_run_on_a_large_cluster_ends_about_as_soon_as_it_could(workers):
    """Ten core-minutes, where each task takes 6 ms to hand out. With n equal tasks, that is n · 6 ms + 600 s / n."""
    work, handing_out = 600, 0.006
    tasks = task_seconds(work, workers, work / 2**28)
    assert sum(tasks) == pytest.approx(work)
    assert len(tasks) * handing_out < max(work / workers, 3)
    best = max(work / workers, 2 * math.sqrt(work * handing_out))
    assert finishing_time(tasks, workers, handing_out) < 1.2 * best
