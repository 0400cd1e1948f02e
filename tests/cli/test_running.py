"""`mcl run` and `mcl status`: what they print, and batches."""

import os
import pty
import re
import select
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from mcl.results.folder import Folder
from tests.commands import read_table
from tests.runs.forks import command, start, until
from tests.runs.studies import JUMP, PLAIN, RARELY_INVALID, UNIFORMS, differing, files, finish, interrupt

SCENARIOS = UNIFORMS + "  k: 2\noutputs: {y: u + k * v}\nscenarios: {steep: {k: 5}, sure: {u: 0.5}}\n"


def test_results_go_to_standard_output_and_plain_lines_to_the_log(write):
    done = command("run", write(PLAIN), "--samples", 1000)
    notice, *lines = done.stderr.splitlines()
    assert "Running 1024 base samples, not 1000" in notice
    assert all(re.fullmatch(r"[\w ]+: [\d,]+ of 1,024 base samples \(\d+%\)(, .* left)?", line) for line in lines)
    assert "Evaluating: 1,024 of 1,024 base samples (100%)" in lines
    assert "What drives y, by SALib" in done.stdout
    assert all(str(Path("results/study", name)) in done.stdout for name in files("results/study"))


def test_a_terminal_gets_a_bar_and_its_cursor_back(write, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    (ours, theirs), shown = pty.openpty(), bytearray()

    def read():
        while select.select([ours], [], [], 0)[0]:
            shown.extend(os.read(ours, 4096))

    try:
        with start("run", write(PLAIN), "--no-sensitivity", terminal=os.ttyname(theirs)) as process:
            process.until(read)
        assert process.code == 0, shown
        until(lambda: read() or shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l") >= 0)
    finally:
        os.close(ours)
        os.close(theirs)
    assert b"65,536 of 65,536" in shown and b"base samples" not in shown
    assert "Bands" in process.stdout and "What drives" not in process.stdout and "\x1b" not in process.stdout


def test_status_during_a_run_shows_estimates(write):
    arguments = "--samples", 2**36, "--out", "out", "--set", "run.store=0", "--workers", 1
    with start("run", write(PLAIN), *arguments, save_often=True) as process:
        assert process.until(lambda: "digest" in (Folder(Path("out")).status() or {}))
        shown = command("status", "out").stdout
    assert shown.startswith(f"out: running (process {process.pid}). Evaluating: ")
    assert re.search(r"v +0\.80\d ± .*\n +u +0\.20\d ± ", shown)
    assert command("status", "out").stdout.startswith("out: stopped. Evaluating: ")


def test_status_after_a_run(write):
    assert "no finished results here" in command("status", "out", expect=2).stderr
    interrupt(JUMP, stage="Refining quantiles")
    assert command("status", "out").stdout.startswith("out: stopped. Refining quantiles: ")
    Path("out/.mcl/status").write_text('{"done": 1}')
    assert command("status", "out").stdout == "out: stopped. The same command carries on.\n"
    printed = command("run", write(JUMP), "--samples", 16384, "--out", "out").stdout
    first, shown = command("status", "out").stdout.split("\n\n", 1)
    assert first == "out: finished, with 16,384 base samples."
    assert printed.startswith(shown)
    Path("out/.mcl/status").write_text("")
    assert command("status", "out").stdout == f"{first}\n"


def test_a_time_limit_ends_a_run_that_would_take_days(write):
    done = command("run", write(PLAIN), "--samples", 2**40, "--time", "1s", "--out", "out", "--set", "run.store=5MB")
    assert "Out of time" in done.stderr
    assert float(read_table("out/bands.csv")[0]["mean"]) == pytest.approx(1.5, abs=1e-4)
    assert command("status", "out").stdout.startswith("out: out of time, with results from ")


def test_precision_and_dropping(write):
    arguments = "run", write(RARELY_INVALID), "--samples", 65536, "--precision", "1e-12"
    assert "--on-invalid drop" in command(*arguments, expect=2).stderr
    assert "--on-invalid drop" in command("status", "results").stdout
    done = command(*arguments, "--on-invalid", "drop")
    assert "Resuming" in done.stderr and "short of the 1e-12" in done.stderr
    assert "2 invalid base samples dropped" in done.stdout


def test_check_estimates_the_disk_that_a_run_is_refused_for(write):
    size = write(PLAIN), "--samples", 2**40, "--set", "run.store=100TB"
    shown = command("check", *size).stdout
    assert f"{4 * 2**40:,} parameter sets" in shown and re.search(r"time: about [\d,.]+ h", shown)
    (disk,) = re.findall(r"disk: up to (.* GB)", shown)
    assert f"this run needs {disk} of disk" in command("run", *size, expect=2).stderr


def draws(folder, name):
    with h5py.File(f"{folder}/results.nc") as file:
        return file["samples/inputs"][:, file["samples/input"].asstr()[:].tolist().index(name)], file["samples/y"][:]


def side_by_side(printed):
    (_, table) = printed.split("\nSide by side\n")
    return [line.split() for line in table.splitlines()]


def test_a_batch_ends_with_its_runs_side_by_side(write):
    study = """
        years: {from: 2020, to: 2030}
        parameters: {u: {dist: uniform, min: 0, max: 1}, k: 1}
        outputs: {y: {formula: k * u * (year - 2020), unit: EUR}}
        targets: {high: {output: y, above: 8}}
    """
    printed = command("run", write(study), "--sweep", "k=1,2,4", "--set", "run.store=0", "--samples", 16384).stdout
    header, *rows, target = side_by_side(printed)
    assert header == ["unit", "year", "k=1", "k=2", "k=4"]
    assert [row[:-3] for row in rows] == [["y", "EUR", "2030", "P5"], ["P50"], ["P95"]]
    exact = np.outer([0.05, 0.5, 0.95], [10, 20, 40])
    np.testing.assert_allclose([[float(cell) for cell in row[-3:]] for row in rows], exact, atol=0.02)
    assert target == ["high", "2030", "reached", "20.0%", "60.0%", "80.0%"]


def test_side_by_side_keeps_unlike_figures_apart_counts_dropped_samples_and_wraps(write):
    study = UNIFORMS + "  k: 0\nyears: {from: 2020, to: 2021}\noutputs: {y: sqrt(u - k) + v}\n"
    study += f"scenarios: {{{'long' * 14}: {{years.to: 2022}}, {'lossy' * 12}: {{k: 0.25}}}}"
    arguments = "--scenario", "all", "--samples", 1024, "--on-invalid", "drop", "--no-sensitivity"
    printed = command("run", write(study), *arguments).stdout
    rows = side_by_side(printed)
    assert [row for row in rows if "year" in row] == [["year", "base", "long" * 14], ["year", "lossy" * 12]]
    assert [(row[1], len(row)) for row in rows if "P5" in row] == [("2021", 4), ("2022", 4), ("2021", 4), ("2022", 3)]
    assert [row for row in rows if "dropped" in row] == [["dropped", "0", "0"], ["dropped", "256"]]


def test_every_scenario_runs_on_the_same_draws(write):
    printed = command("run", write(SCENARIOS), "--scenario", "all", "--samples", 4096).stdout
    assert side_by_side(printed)[0] == ["base", "steep", "sure"]
    (u, _), (v, y) = draws("results/study", "u"), draws("results/study", "v")
    np.testing.assert_allclose(y, u + 2 * v, rtol=1e-15)
    np.testing.assert_allclose(draws("results/study-steep", "v")[1], u + 5 * v, rtol=1e-15)
    np.testing.assert_allclose(draws("results/study-sure", "v")[1], 0.5 + 2 * v, rtol=1e-15)
    assert command("status", "results").stdout.count(": finished, with 4,096") == 3


def test_a_killed_sweep_resumes_as_one(write):
    arguments = "run", write(SCENARIOS), "--sweep", "k=1,2,max(3, 1)", "--samples", 16384, "--out"
    killed = command(*arguments, "out", die_at=75, expect=-signal.SIGKILL).stderr
    assert "Run 2 of 3" in killed and "Run 3" not in killed
    resumed = command(*arguments, "out")
    first, _ = resumed.stderr.split("Run 2 of 3")
    assert "Resuming: 16,384" in first and "Evaluating" not in first
    assert side_by_side(resumed.stdout) == side_by_side(command(*arguments, "unbroken").stdout)
    names = sorted(os.listdir("out"))
    (u, _), (v, _) = draws("out/k=1", "u"), draws("out/k=1", "v")
    for k, name in zip((1, 2, 3), names, strict=True):
        assert not differing(files(f"out/{name}"), files(f"unbroken/{name}"))
        np.testing.assert_allclose(draws(f"out/{name}", "v")[1], u + k * v, rtol=1e-15)


def test_one_failure_does_not_stop_a_batch(write):
    finish(PLAIN, "out/base-k=1", samples=128, seed=5)
    arguments = "--scenario", "all", "--sweep", "k=1,3", "--samples", 128, "--out", "out"
    done = command("run", write(SCENARIOS), *arguments, expect=2)
    assert "1 of 6 runs stopped" in done.stderr
    assert " ".join(side_by_side(done.stdout)[0]) == "base k=3 steep k=1 steep k=3 sure k=1 sure k=3"
    assert len(list(Path("out").glob("*/bands.csv"))) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sweep", "k=1,1"], "would share a folder"),
        (["--sweep", "k=1,oops"], "k=oops. None of the batch has started"),
        (["--sweep", "k=1,,2"], "empty value"),
        (["--sweep", "k"], "not NAME=VALUE"),
        (["--sweep", "k=1,2", "--set", "k=3"], "also fixed by --set"),
        (["--sweep", "k=" + ",".join(map(str, range(1001)))], "past the limit"),
        (["--time", "soon"], "--time"),
        (["--precision", "0"], "between 0 and 1"),
    ],
)
def test_a_mistake_is_found_before_the_first_run(write, arguments, message):
    assert message in command("run", write(SCENARIOS), *arguments, expect=2).stderr
    assert not Path("results").exists()
