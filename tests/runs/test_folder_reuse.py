"""Which runs may use a folder that holds earlier work."""

import dataclasses
import shutil
import time
from pathlib import Path

import pytest

import mcl
from mcl import InvalidDrawsError, MclError
from mcl.results import checkpoint
from tests.runs.studies import JUMP, PLAIN, RARELY_INVALID, differing, files, finish, fresh, interrupt

OTHERS = {
    "formula": (PLAIN.replace("2 * v", "3 * v"), {}, "another model"),
    "distribution": (PLAIN.replace("max: 1}", "max: 1.0000001}"), {}, "another model"),
    "seed": (PLAIN, {"seed": 0}, r"another seed \(1\)"),
    "fewer samples": (PLAIN, {"samples": 4096}, "more samples"),
    "no ranking": (PLAIN, {"sensitivity": False}, "ranking"),
}


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize("change", OTHERS)
def test_other_work_needs_force_and_is_never_mixed_in(change, finished):
    text, choices, reason = OTHERS[change]
    finish(PLAIN) if finished else interrupt(PLAIN, after=8192)
    before = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    with pytest.raises(MclError, match=f"^out: .*{reason}.*--force"):
        finish(text, **choices)
    assert not differing(before, {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()})
    finish(text, force=True, **choices)
    assert not differing(files(), fresh(text, **choices))


def test_comments_and_layout_do_not_count():
    before = interrupt(PLAIN, after=8192)
    edited = "# A note\n" + PLAIN.replace("{y: u + 2 * v}", "\n  y: u+2*v  # the sum")
    assert (before + finish(edited))["Evaluating"] == 16384
    assert not differing(files(), fresh(edited))


def test_a_forced_run_resumes_and_leaves_the_old_results_until_it_ends():
    old = fresh(PLAIN, second_order=True)
    before = interrupt(PLAIN, "fresh-0", after=8192, seed=2, force=True)
    assert not differing(files("fresh-0"), old)
    assert (before + finish(PLAIN, "fresh-0", seed=2, force=True))["Evaluating"] == 16384
    assert not differing(files("fresh-0"), fresh(PLAIN, seed=2))  # so second_order.csv has gone


def test_results_are_protected_without_their_checkpoint():
    finish(PLAIN)
    old = files()
    shutil.rmtree("out/.mcl")
    with pytest.raises(MclError, match="another seed"):
        finish(PLAIN, seed=2)
    with pytest.raises(MclError, match="the earlier results, from 16,384 base samples, stay"):
        finish(PLAIN, samples=2**20, deadline=time.monotonic())
    assert not differing(files(), old)
    finish(PLAIN, samples=None, precision=0.5)
    assert not differing(files(), old)


def test_someone_elses_table_is_not_overwritten():
    Path("out").mkdir()
    Path("out/bands.csv").write_text("mine")
    with pytest.raises(MclError, match=r"bands\.csv, from a run that cannot be identified"):
        finish(PLAIN)
    assert Path("out/bands.csv").read_text() == "mine"


def test_a_corrected_study_replaces_a_run_that_soon_failed():
    with pytest.raises(InvalidDrawsError):
        finish(RARELY_INVALID, samples=2**17)
    finish(PLAIN)
    assert not differing(files(), fresh(PLAIN))


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize("difference", ["plan", "a_later_field"])
def test_another_versions_work_is_never_added_to(difference, finished):
    finish(PLAIN) if finished else interrupt(PLAIN)
    state = checkpoint.load(Path("out/.mcl"))
    if difference == "plan":
        state.plan = "other"
    else:
        later = dataclasses.make_dataclass("State", [(difference, str, "other")], bases=(checkpoint.State,))
        state = later(**vars(state))
    checkpoint.save(Path("out/.mcl"), checkpoint.pack(state))
    if not finished:
        saved = Path("out/.mcl/checkpoint").read_bytes()
        with pytest.raises(MclError, match="another version of mcl"):
            finish(PLAIN)
        assert Path("out/.mcl/checkpoint").read_bytes() == saved
    assert finish(PLAIN, force=not finished)["Evaluating"] == 16384


@pytest.mark.parametrize(
    ("before", "after", "reason"),
    [
        ("{}", "{ranked_years: [2021]}", r"a ranking of other years \(ranked_years: 2022\)"),
        ("{ranked_years: [2021]}", "{ranked_years: [2021, 2022]}", "a ranking of other years"),
        ("{quantiles: [1%]}", "{quantiles: [2%]}", r"quantiles that this run would leave out \(p01\)"),
    ],
)
def test_other_ranked_years_or_fewer_quantiles_need_force(before, after, reason):
    finish(f"{JUMP}run: {before}", samples=1024)
    old = files()
    with pytest.raises(MclError, match=f"{reason}.*--force"):
        finish(f"{JUMP}run: {after}", samples=1024)
    assert not differing(files(), old)
    finish(f"{JUMP}run: {after}", samples=1024, force=True)
    assert not differing(files(), fresh(f"{JUMP}run: {after}", samples=1024))


def test_a_forced_run_that_fails_leaves_the_old_checkpoint_and_status():
    finish(PLAIN)
    for _ in range(2):
        with pytest.raises(InvalidDrawsError):
            finish(RARELY_INVALID, samples=2**17, force=True)
    (status,) = mcl.status("out")
    assert "--on-invalid drop" in str(status)
    assert "16,384 base samples" in str(status).partition("still holds the results of an earlier run")[2]
    assert finish(PLAIN, samples=32768)["Evaluating"] == 16384
    assert not differing(files(), fresh(PLAIN, samples=32768))
    assert "earlier run" not in str(mcl.status("out")[0])
    assert not list(Path("out/.mcl").glob("aside*"))


@pytest.mark.parametrize("forced", [{"seed": 2}, {"samples": 8192}])
def test_an_unfinished_run_outlives_a_forced_one_that_is_stopped(forced):
    before = interrupt(PLAIN, after=12288)
    interrupt(PLAIN, force=True, **forced)
    assert (before + finish(PLAIN))["Evaluating"] == 16384
    assert not differing(files(), fresh(PLAIN))
