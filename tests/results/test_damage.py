"""Whatever is spoilt on disk is noticed and computed again."""

import random
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from mcl import MclError
from mcl.results import checkpoint, stored
from mcl.results.folder import Folder
from tests.runs.studies import JUMP, PLAIN, Watch, differing, files, finish, fresh, interrupt


def flip(path, position=None):
    data = bytearray(path.read_bytes())
    data[len(data) // 2 if position is None else position] ^= 1
    path.write_bytes(data)


def truncate(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def zero(path):
    path.write_bytes(bytes(path.stat().st_size))


HARMS = [flip, truncate, zero, Path.unlink]


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize("pattern", ["rows-*", "checkpoint", "checkpoint*", "status"])
def test_damage_to_an_unfinished_run(harm, pattern):
    interrupt(PLAIN, after=4096)
    interrupt(PLAIN, after=16384)
    for path in list(Path("out/.mcl").glob(pattern)):
        harm(path)
    if pattern == "status":
        assert Folder(Path("out")).status() is None
    work = finish(PLAIN)
    assert work["Evaluating"] == {"checkpoint": 12288, "checkpoint*": 16384}.get(pattern, 0)
    assert bool(work["Storing samples"]) == (pattern == "rows-*")
    assert not differing(files(), fresh(PLAIN))


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize("name", ["results.nc", "bands.csv"])
def test_damage_to_finished_results(harm, name):
    finish(JUMP)
    expected = files()
    harm(Path("out", name))
    assert not finish(JUMP)["Evaluating"]
    assert not differing(files(), expected)


def test_one_bit_costs_one_block_or_none():
    finish(PLAIN)
    expected = files()
    for variable, cost in (("design/y", 4096), ("samples/inputs", 4096), ("bands/y", 0)):
        with h5py.File("out/results.nc") as file:
            offset = file[variable].id.get_offset()
        flip(Path("out/results.nc"), offset + 8)
        assert finish(PLAIN).total() == cost
        assert not differing(files(), expected)


def test_any_changed_bit_of_a_checkpoint_is_noticed(tmp_path):
    finish(PLAIN)
    size = Path("out/.mcl/checkpoint").stat().st_size
    for position in [0, size - 1, *random.Random(0).sample(range(size), 200)]:
        shutil.copy("out/.mcl/checkpoint", "checkpoint")
        flip(Path("checkpoint"), position)
        assert checkpoint.load(tmp_path) is None


def spoiler(times):
    """Zeroes the rows as SALib is about to read them."""
    turns = iter(range(times))

    def at(stage, done):
        if stage == "Ranking with SALib" and next(turns, None) is not None:
            zero(next(Path("out/.mcl").glob("rows-*")))

    return Watch(at)


def test_rows_spoilt_during_the_run_never_reach_salib():
    assert finish(PLAIN, watch=spoiler(1))["Storing samples"] == 16384
    assert not differing(files(), fresh(PLAIN))


def test_a_disk_that_keeps_spoiling_rows_is_an_error():
    with pytest.raises(MclError, match="data keeps changing"):
        finish(PLAIN, watch=spoiler(100))
    assert not Path("out/results.nc").exists()


def test_stored_samples_spoilt_during_the_run_are_not_published():
    def at(stage, done):
        if stage == "Ranking with SALib" and done == 16384:
            flip(next(Path("out/.mcl").glob("rows-*")), 100_000)

    assert finish(PLAIN, watch=Watch(at))["Storing samples"] == 4096
    assert not differing(files(), fresh(PLAIN))


@pytest.mark.parametrize("when", ["before its check", "long after its check"])
def test_rows_that_are_checked_beside_the_work(monkeypatch, when):
    """A large run checks each block once it is flushed, and again at the end only if that was long ago."""
    monkeypatch.setattr(stored, "_FLUSHED_BYTES", 0)
    flush_and_check, spoilt = stored.StoredRows._flush_and_check, []

    def spoiling(rows, blocks):
        if when == "long after its check":
            flush_and_check(rows, blocks)
        if not spoilt:
            spoilt.append(blocks[0])
            with rows.path.open("r+b") as file:
                rows.layout.write(file, blocks[0], [np.ones(1)])
        if when == "before its check":
            flush_and_check(rows, blocks)

    with monkeypatch.context() as patch:
        patch.setattr(stored.StoredRows, "_flush_and_check", spoiling)
        patch.setattr(stored, "_RECENT", 0 if when == "long after its check" else 3600)
        assert finish(PLAIN, samples=65536)["Storing samples"] == 4096
    assert not differing(files(), fresh(PLAIN, samples=65536))
