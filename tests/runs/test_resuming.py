"""However the work is cut up, the files are those of one unbroken run, and nothing is done twice."""

import itertools
from pathlib import Path

import h5py
import numpy as np
import pytest

from mcl import InvalidDrawsError
from mcl.engine.estimators import salib
from mcl.engine.schedulers.threads import Threads
from mcl.results.folder import Folder
from tests.commands import read_table
from tests.runs.studies import JUMP, PLAIN, RARELY_INVALID, UNIFORMS, Watch, differing, files, finish, fresh, interrupt


def test_a_seed_gives_the_same_files_on_any_number_of_workers():
    found = {(seed, n): fresh(JUMP, samples=2**16, seed=seed, workers=n) for seed in (0, 1) for n in (1, 2)}
    assert not differing(found[0, 1], found[0, 2])
    assert not differing(found[1, 1], found[1, 2])
    assert "bands.csv" in differing(found[0, 1], found[1, 1])


@pytest.mark.parametrize("stage", ["Evaluating", "Refining quantiles"])
def test_resuming_repeats_no_work(stage):
    whole = finish(JUMP, "unbroken", samples=2**16)
    before = interrupt(JUMP, stage=stage, after=20_000, samples=2**16)
    after = finish(JUMP, samples=2**16, workers=2)
    assert before[stage] and after[stage]
    assert all(before[x] + after[x] == whole[x] for x in ("Evaluating", "Refining quantiles", "Storing samples"))
    assert not differing(files(), files("unbroken"))


def test_salib_ranks_each_chunk_once_and_most_while_later_samples_are_evaluated(monkeypatch):
    ranked, rank = [], salib.rank

    def noting(chunk):
        ranked.append(chunk.first)
        return rank(chunk)

    monkeypatch.setattr(salib, "rank", noting)
    monkeypatch.setattr(Threads, "shortest_task", 0)
    interrupt(PLAIN, stage="Ranking with SALib", after=0, samples=2**18)
    assert 4 < len(ranked) < 8
    finish(PLAIN, samples=2**18)
    assert ranked == list(range(0, 2**18, 2**15))
    assert not differing(files(), fresh(PLAIN, samples=2**18, workers=2))


def test_a_finished_run_is_not_computed_or_written_again():
    finish(JUMP)
    file = Path("out/results.nc").stat()
    assert not finish(JUMP)
    again = Path("out/results.nc").stat()
    assert (again.st_ino, again.st_mtime_ns) == (file.st_ino, file.st_mtime_ns)


@pytest.mark.parametrize(
    ("sizes", "choices"),
    [
        ((4096, 16384, 65536), {}),
        ((128, 1024, 8192), {}),  # from below one block
        ((8192, 32768, 131072), {"store": "3MB"}),  # the design fits, then is cut, then is pushed out
        ((4096, 16384), {"store": 0}),
        ((4096, 32768), {"second_order": True}),
        ((4096, 16384), {"sensitivity": False}),
    ],
)
def test_an_extended_run_equals_a_fresh_one(sizes, choices):
    finish(JUMP, samples=sizes[0], **choices)
    for done, samples in itertools.pairwise(sizes):
        work = finish(JUMP, samples=samples, **choices)
        assert work["Evaluating"] == samples - done * (done >= 4096)
        assert not differing(files(), fresh(JUMP, samples=samples, **choices))


def test_the_report_is_drawn_again_only_for_new_results():
    drawn = []

    def draw(folder):
        assert Folder(folder).status()["stage"] == "Drawing the report"
        drawn.append((folder / "report.html").write_text("a page"))

    finish(JUMP, report=draw)
    finish(JUMP)
    finish(JUMP, report=draw)
    assert len(drawn) == 1
    finish(JUMP, samples=32768)
    assert not Path("out/report.html").exists()
    finish(JUMP, samples=32768, report=draw)
    assert len(drawn) == 2


def test_a_new_store_budget_keeps_the_statistics():
    for k, store in enumerate((0, "1GB", "300kB")):
        assert finish(JUMP, store=store)["Evaluating"] == (0 if k else 16384)
        assert not differing(files(), fresh(JUMP, store=store))


def test_an_invalid_draw_stops_the_run_and_dropping_keeps_its_work():
    watch, samples = Watch(), 2**17
    with pytest.raises(InvalidDrawsError, match=r"study.yaml:4: .*--on-invalid drop") as stopped:
        finish(RARELY_INVALID, samples=samples, watch=watch, workers=2)
    assert not Path("out/bands.csv").exists()
    with pytest.raises(InvalidDrawsError) as again:
        finish(RARELY_INVALID, samples=samples)
    assert str(again.value) == str(stopped.value)

    assert watch.work["Evaluating"] > 0
    assert (
        finish(RARELY_INVALID, samples=samples, on_invalid="drop")["Evaluating"] == samples - watch.work["Evaluating"]
    )
    dropped = files()
    assert not differing(dropped, fresh(RARELY_INVALID, samples=samples, on_invalid="drop"))

    with h5py.File("out/results.nc") as file:
        y, design, count = file["samples/y"][:], file["design/y"][:], file.attrs["dropped_samples"]
        by_group = {name: group.attrs["dropped_samples"] for name, group in file.items()}
    finish(UNIFORMS + "outputs: {y: u + 0 * v}", "draws", samples=samples)
    with h5py.File("draws/results.nc") as file:
        rows = file["design/y"][:] < 1 / 65536
    invalid, in_a = rows.any(axis=1), rows[:, 0]
    assert by_group == {name: count if name in ("sensitivity", "design") else in_a.sum() for name in by_group}
    assert count == invalid.sum() > in_a.sum() > 0
    assert (np.isnan(y) == in_a).all()
    assert (np.isnan(design) == invalid[:, None]).all()
    assert float(read_table("out/bands.csv")[0]["mean"]) == pytest.approx(np.nanmean(y), rel=1e-12)
    for name in ("bands", "standard_errors", "sensitivity"):
        assert {row["dropped"] for row in read_table(f"out/{name}.csv")} == {str(by_group[name])}

    with pytest.raises(InvalidDrawsError):  # dropping is never silently carried over
        finish(RARELY_INVALID, samples=samples)
    assert not differing(files(), dropped)
