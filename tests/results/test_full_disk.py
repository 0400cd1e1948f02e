import contextlib
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import mcl
from mcl import MclError
from mcl.engine.schedulers.threads import Threads
from mcl.results import checkpoint
from mcl.runs import task_size
from tests.runs.forks import command
from tests.runs.studies import PLAIN, Watch, differing, files, finish, fresh


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=12m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True, timeout=60).returncode:
        pytest.skip("a small disk cannot be mounted here")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True, timeout=60)


@pytest.mark.parametrize(("stage", "after"), [("Evaluating", 32768), ("Ranking with SALib", 65536)])
def test_a_disk_that_fills_up(small_disk, stage, after, monkeypatch):
    """Nothing more can be saved then, so the run goes back to its last save: here, the task before."""
    monkeypatch.setattr(task_size, "_LONGEST_TASK", 0)
    monkeypatch.setattr(Threads, "shortest_task", 0)
    monkeypatch.setattr(task_size.Timing, "save_is_due", lambda _: True)

    def fill(now, done):
        if now == stage and done >= after:
            with contextlib.suppress(OSError), (small_disk / "filler").open("ab", buffering=0) as file:
                while True:
                    file.write(bytes(4096))

    out = small_disk / "out"
    finish(PLAIN, out)
    old = files(out)
    with pytest.raises(MclError, match=r"No space left on device\. The work so far is kept"):
        finish(PLAIN, out, samples=65536, watch=Watch(fill))
    with pytest.raises(MclError, match="space"):
        finish(PLAIN, out, samples=65536)
    assert not differing(files(out), old)
    (small_disk / "filler").unlink()
    assert finish(PLAIN, out, samples=65536)["Evaluating"] <= 65536 - after + 4096 * (stage == "Evaluating")
    assert not differing(files(out), fresh(PLAIN, samples=65536))


def test_a_failed_write_of_rows_still_saves_the_work(write):
    expected = fresh(PLAIN, samples=65536)
    arguments = "run", write(PLAIN), "--samples", 65536, "--out", "out"
    limit = len(expected["results.nc"]) - 1_000_000
    assert "free some space" in command(*arguments, largest_file=limit, expect=2).stderr
    saved = checkpoint.load(Path("out/.mcl")).totals.samples
    assert 0 < saved < 65536
    assert "free some space" in command("status", "out").stdout
    assert finish(PLAIN, samples=65536)["Evaluating"] == 65536 - saved
    assert not differing(files(), expected)


def test_a_run_that_cannot_fit_is_refused_at_the_start():
    watch = Watch()
    with pytest.raises(MclError, match=r"needs 61,572\.\d GB of disk, and .* is free.*run\.store"):
        finish(PLAIN, samples=2**40, store="100TB", watch=watch)
    assert not watch.work


def test_an_output_folder_that_cannot_be_made():
    Path("out").write_text("a file")
    with pytest.raises(MclError, match=r"Not a directory.*--out"):
        finish(PLAIN)


def advised_store(refusal):
    return re.search(r"run\.store=(\w+)", str(refusal.value))[1]


def test_the_store_that_is_advised_fits(small_disk):
    with pytest.raises(MclError, match="this run needs") as refusal:
        finish(PLAIN, small_disk / "out", samples=2**20)
    assert advised_store(refusal) != "0"
    assert finish(PLAIN, small_disk / "out", samples=2**20, store=advised_store(refusal))


def test_a_batch_is_checked_as_a_whole(small_disk, write):
    """Each of its runs would fit alone."""
    study = write(PLAIN.replace("2 * v", "k * v").replace("parameters:", "parameters:\n  k: 2"))
    batch = {"sweep": {"k": [1, 2, 3]}, "samples": 2**17, "out": small_disk, "report": False}
    with pytest.raises(MclError, match="these 3 runs need") as refusal:
        mcl.run_batch(study, **batch)
    assert not list(small_disk.iterdir())
    for _ in range(2):  # finished runs need no further room
        assert len(mcl.run_batch(study, set={"run.store": advised_store(refusal)}, **batch)) == 3
