"""Real processes, ended by real signals. Resuming must give every byte that an unbroken run gives."""

import itertools
import random
import re
import shutil
import signal
import time
from collections import Counter
from pathlib import Path

import pytest

from mcl.results.folder import Folder
from tests.runs.forks import command, start
from tests.runs.studies import JUMP, PLAIN, differing, files, finish, fresh

SAMPLES = 2**16
# What the log shows as each stage begins.
STAGES = ("Evaluating: ", "Refining quantiles: ", "Ranking with SALib: ", f"Ranking with SALib: {SAMPLES:,} of")


def test_sixty_kills_at_random_moments(write):
    study, expected, earlier = write(JUMP), fresh(JUMP, samples=SAMPLES), fresh(JUMP, samples=SAMPLES // 4)
    chance, kills, resumed = random.Random(1), Counter(), 0
    for attempt in range(100):
        extending = attempt % 2
        shutil.rmtree("out", ignore_errors=True)
        if extending:
            shutil.copytree("fresh-1", "out")
        for stage in (stage for stage in STAGES for _ in range(2) if kills[stage] < 15):
            arguments = "--samples", SAMPLES, "--out", "out", "--workers", chance.choice([1, 2])
            with start("run", study, *arguments, save_often=True) as process:
                process.until(lambda process=process, stage=stage: stage in process.stderr)
                time.sleep(chance.uniform(0, 0.025))
                assert process.stop() in (0, -signal.SIGKILL), process.stderr
            if process.code and (reached := [x for x in STAGES if x in process.stderr]):
                kills[reached[-1]] += 1
            resumed += not extending and "Resuming" in process.stderr
            assert "damaged" not in process.stderr
            for name, data in files().items() if extending else ():
                assert data in (earlier[name], expected[name]), name
        finish(JUMP, samples=SAMPLES)
        assert not differing(files(), expected)
        if all(kills[stage] >= 15 for stage in STAGES):
            break
    assert min(kills[stage] for stage in STAGES) >= 15
    assert resumed


@pytest.mark.parametrize(("samples", "seed"), [(8192, 1), (4096, 2)], ids=["extending", "replacing"])
def test_a_kill_at_each_change_to_the_disk(write, samples, seed):
    study, old, new = write(PLAIN), fresh(PLAIN, samples=4096), fresh(PLAIN, samples=samples, seed=seed)
    force, killed_at = ["--force"] * (seed != 1), set()
    for step in itertools.count():
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("fresh-0", "out")
        with start("run", study, "--samples", samples, "--seed", seed, "--out", "out", *force, die_at=step) as process:
            if process.wait() == 0:
                break
        assert process.code == -signal.SIGKILL, process.stderr
        killed_at.add(process.stderr.split()[-1])
        left = files()
        assert all(left[name] in (old[name], new[name]) for name in old), step
        if left["results.nc"] == old["results.nc"]:
            assert not differing(left, old), step
        elif differing(left, new):  # between two renames
            assert Folder(Path("out")).status()["stage"] == "Writing results"
        work = finish(PLAIN, samples=samples, seed=seed, force=bool(force))
        assert not differing(files(), new), step
        assert work["Evaluating"] <= 4096
        assert not work["Storing samples"]
        assert not list(Path("out/.mcl").glob("rows*"))
    assert killed_at == {"write", "truncate", "fsync", "replace", "unlink"}


def saved_samples():
    return (Folder(Path("out")).status() or {}).get("done", 0)


def resumes_from(*arguments):
    with start(*arguments) as process:
        assert process.until(lambda: "Evaluating" in process.stderr), process.stderr
    return int(re.search(r"Resuming: ([\d,]+)", process.stderr)[1].replace(",", ""))


def test_a_long_run_saves_as_it_goes(write):
    arguments = "run", write(PLAIN), "--samples", 2**36, "--out", "out", "--set", "run.store=0", "--workers", 1
    with start(*arguments) as process:
        assert process.until(saved_samples)
    saved = saved_samples()
    assert resumes_from(*arguments) >= saved


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_and_sigterm_save_and_exit(write, number):
    common = "run", write(PLAIN), "--out", "out", "--set", "run.store=1MB"
    with start(*common, "--samples", 2**36, save_often=True, small_tasks=True) as process:
        assert process.until(saved_samples)
        assert process.stop(number) == 128 + number
    assert process.stderr.endswith("Interrupted. The same command carries on from here.\n")
    assert not Path("out/.mcl/writer").exists()
    shown = command("status", "out").stdout.splitlines()[0]
    assert re.fullmatch(r"out: stopped\. Evaluating: .* \(0%\)\. The same command carries on\.", shown)
    saved = saved_samples()
    samples = 1 << saved.bit_length()
    assert f"Resuming: {saved:,} " in command(*common, "--samples", samples).stderr
    assert not differing(files(), fresh(PLAIN, samples=samples, store="1MB"))
