"""One writer to a folder, and readers that are never disturbed."""

import json
import os
import time
from pathlib import Path

import h5py
import pytest
import xarray

from mcl import MclError
from tests.runs.forks import command, start
from tests.runs.studies import PLAIN, Watch, differing, files, finish, fresh

MARK = Path("out/.mcl/writer")
ELSEWHERE = json.dumps(["another-node", 1, "token"])


@pytest.mark.parametrize("locks", [True, False])
def test_a_second_run_is_refused_until_the_first_dies(write, locks):
    common = "run", write(PLAIN), "--out", "out", "--set", "run.store=0", "--workers", 1, "--force"
    with start(*common, "--samples", 2**36, locks=locks) as first:
        assert first.until(lambda: "Evaluating" in first.stderr)
        assert f"another run is writing here (process {first.pid})" in command(*common, expect=2, locks=locks).stderr
        assert first.code is None
    command(*common, "--samples", 16384, locks=locks)
    assert not differing(files(), fresh(PLAIN, store=0))


def test_a_second_run_in_the_same_process_is_refused():
    def at(stage, done):
        with pytest.raises(MclError, match="another run is writing here"):
            finish(PLAIN)

    assert finish(PLAIN, watch=Watch(at))
    assert not MARK.exists()


def test_a_writer_on_another_machine_counts_until_it_falls_silent():
    MARK.parent.mkdir(parents=True)
    MARK.write_text(ELSEWHERE)
    with pytest.raises(MclError, match="process 1 on another-node"):
        finish(PLAIN)
    os.utime(MARK, (time.time() - 100,) * 2)
    assert finish(PLAIN)


def test_a_writer_that_was_replaced_stops():
    with pytest.raises(MclError, match="taken this folder over"):
        finish(PLAIN, watch=Watch(lambda stage, done: MARK.write_text(ELSEWHERE)))
    assert MARK.read_text() == ELSEWHERE
    assert not Path("out/.mcl/checkpoint").exists()
    assert not Path("out/results.nc").exists()


@pytest.mark.parametrize("reader", [h5py.File, lambda path: xarray.open_datatree(path, engine="h5netcdf")])
def test_open_results_stay_whole_during_a_rerun(write, reader):
    finish(PLAIN, samples=4096)
    finish(PLAIN, "copy", samples=4096)
    with reader("out/results.nc") as opened, h5py.File("copy/results.nc") as copy:
        command("run", write(PLAIN), "--out", "out", "--samples", 8192)
        finish(PLAIN, seed=2, force=True)
        assert (opened["samples/y"][:] == copy["samples/y"][:]).all()
    assert not differing(files(), fresh(PLAIN, seed=2))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="processes cannot be forked here")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_process_forked_during_a_run_does_not_keep_the_folder():
    waiting, release = os.pipe()
    children = []

    def fork_once(stage, done):
        if not children:
            children.append(os.fork())
            if not children[0]:
                os.read(waiting, 1)
                os._exit(0)

    try:
        finish(PLAIN, watch=Watch(fork_once))
        assert finish(PLAIN, samples=32768)["Evaluating"] == 16384
    finally:
        os.write(release, b"x")
        os.waitpid(children[0], 0)
        os.close(waiting)
        os.close(release)
