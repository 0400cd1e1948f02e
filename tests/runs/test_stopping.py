"""Stopping at a precision or a time, and what is checked before a run."""

import math
import time

import pytest

from mcl import MclError
from mcl.model.build import build
from mcl.results import provenance
from mcl.runs import preparation
from mcl.study.source import Source
from tests.commands import read_table
from tests.runs.studies import JUMP, PLAIN, UNIFORMS, chosen, differing, files, finish, fresh, interrupt

ROUGH = UNIFORMS + "outputs: {y: 'where(sin(40 * u) > v, 1, 0) + v'}\n"


def widest(out):
    return max(float(row[key]) for row in read_table(f"{out}/sensitivity.csv") for key in ("S1_conf", "ST_conf"))


def test_precision_stops_at_the_first_size_that_is_enough():
    samples = finish(ROUGH, samples=None, precision=0.003)["Evaluating"]
    assert samples > 8192
    assert not differing(files(), fresh(ROUGH, samples=samples))
    finish(ROUGH, "half", samples=samples // 2)
    assert widest("out") <= 0.003 < widest("half")

    interrupt(ROUGH, "resumed", after=8192, samples=None, precision=0.003)
    finish(ROUGH, "resumed", samples=None, precision=0.003)
    assert not differing(files(), files("resumed"))


def test_samples_cap_a_precision(caplog):
    assert finish(ROUGH, samples=8192, precision=1e-9)["Evaluating"] == 8192
    assert "short of the 1e-09 asked for" in caplog.text


def test_a_run_out_of_time_has_valid_results_and_carries_on(tmp_path, caplog):
    interrupt(JUMP, after=12288, samples=32768)
    assert not finish(JUMP, samples=32768, deadline=time.monotonic())["Evaluating"]
    done = provenance.read(tmp_path / "out/results.nc").samples
    assert 12288 <= done < 32768
    assert f"Out of time at {done:,} base samples" in caplog.text
    last = [row for row in read_table("out/sensitivity.csv") if (row["output"], row["year"]) == ("trend", "2022")]
    assert {row["input"]: float(row["S1"]) for row in last} == pytest.approx({"u": 0.2, "v": 0.8}, abs=1e-3)
    assert {row["by"] for row in last} == {"salib"}
    assert finish(JUMP, samples=32768)["Evaluating"] == 32768 - done
    assert not differing(files(), fresh(JUMP, samples=32768))


@pytest.mark.parametrize("store", ["0", "2MB", "1GB"])
def test_the_estimate_of_disk_covers_the_run(tmp_path, store):
    model = build(Source("study.yaml", JUMP, None, {"run.store": store}))
    estimate = preparation.estimate(model, chosen(model, 2**16), 1)
    finish(JUMP, samples=2**16, store=store)
    used = sum(path.stat().st_size for path in (tmp_path / "out").rglob("*"))
    assert used <= estimate.disk <= used + 2e6
    assert estimate.evaluations == 4 * 2**16


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"samples": 0}, "samples: 0 is not a whole number"),
        ({"samples": math.nan}, "samples: nan"),
        ({"seed": -1}, "seed: -1"),
        ({"seed": True}, "seed: True"),
        ({"on_invalid": "skip"}, "Use stop or drop"),
        ({"precision": 5}, "between 0 and 1"),
        ({"precision": 0.01, "sensitivity": False}, "turned off"),
    ],
)
def test_bad_options_are_refused_before_any_folder_is_made(tmp_path, choices, message):
    with pytest.raises(MclError, match=message):
        finish(PLAIN, **choices)
    assert not (tmp_path / "out").exists()
