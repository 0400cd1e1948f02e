"""`mcl run` and `mcl status`: what they print, and batches."""

import contextlib
import os
import pty
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from mcl.results.folder import Folder
from tests.commands import MCL, read_table
from tests.runs.forks import command, start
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


def test_a_terminal_gets_a_bar_and_its_cursor_back(write):
    ours, theirs = pty.openpty()
    arguments, shown = [*MCL, "run", write(PLAIN), "--no-sensitivity"], b""
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}
    with subprocess.Popen(arguments, stderr=theirs, stdout=subprocess.PIPE, env=environment) as process:
        os.close(theirs)
        with contextlib.suppress(OSError):
            while data := os.read(ours, 4096):
                shown += data
        os.close(ours)
        printed = process.stdout.read()
    assert process.returncode == 0
    assert "━" in shown.decode() and b"65,536 of 65,536" in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")
    assert b"Bands" in printed and b"What drives" not in printed and b"\x1b" not in printed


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
    done = command("run", write(PLAIN), "--samples", 2**40, "--time", "1s", "--out", "out")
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


def draws(folder, name):
    with h5py.File(f"{folder}/results.nc") as file:
        return file["samples/inputs"][:, file["samples/input"].asstr()[:].tolist().index(name)], file["samples/y"][:]


def test_every_scenario_runs_on_the_same_draws(write):
    command("run", write(SCENARIOS), "--scenario", "all", "--samples", 4096)
    (u, _), (v, y) = draws("results/study", "u"), draws("results/study", "v")
    np.testing.assert_allclose(y, u + 2 * v, rtol=1e-15)
    np.testing.assert_allclose(draws("results/study-steep", "v")[1], u + 5 * v, rtol=1e-15)
    np.testing.assert_allclose(draws("results/study-sure", "v")[1], 0.5 + 2 * v, rtol=1e-15)
    assert command("status", "results").stdout.count(": finished, with 4,096") == 3


def test_a_killed_sweep_resumes_as_one(write):
    arguments = "run", write(SCENARIOS), "--sweep", "k=1,2,max(3, 1)", "--samples", 2**17, "--out"
    with start(*arguments, "out") as process:
        assert process.until(lambda: "Run 2 of 3" in process.stderr)
    first, _ = command(*arguments, "out").stderr.split("Run 2 of 3")
    assert "Resuming: 131,072" in first and "Evaluating" not in first
    command(*arguments, "unbroken")
    names = sorted(os.listdir("out"))
    (u, _), (v, _) = draws("out/k=1", "u"), draws("out/k=1", "v")
    for k, name in zip((1, 2, 3), names, strict=True):
        assert not differing(files(f"out/{name}"), files(f"unbroken/{name}"))
        np.testing.assert_allclose(draws(f"out/{name}", "v")[1], u + k * v, rtol=1e-15)


def test_one_failure_does_not_stop_a_batch(write):
    finish(PLAIN, "out/base-k=1", samples=128, seed=5)
    arguments = "--scenario", "all", "--sweep", "k=1,3", "--samples", 128, "--out", "out"
    assert "1 of 6 runs stopped" in command("run", write(SCENARIOS), *arguments, expect=2).stderr
    assert len(list(Path("out").glob("*/bands.csv"))) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sweep", "k=1,1"], "would share a folder"),
        (["--sweep", "k=1,oops"], "oops"),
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
