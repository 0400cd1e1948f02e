"""The error of a target's probability, and the ranking of what decides whether it is reached."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcl
from tests.commands import read_table
from tests.engine.studies import UNIFORMS, summary

NORMALS = """
parameters:
  x1: {dist: normal, mean: 0, sd: 1}
  x2: {dist: normal, mean: 0, sd: 1}
outputs:
  y: x1 + x2
targets:
  unranked: {output: y, below: 1}
  negative: {output: y, below: 0, rank: true}
"""


def test_a_ranked_target_has_its_exact_indices(run):
    """For X1 + X2 < 0, the chance given X1 is uniform, so S1 = (1/12) / (1/4)."""
    results = run(NORMALS, samples=65536, second_order=True, out="out")
    assert results.sensitivity["output"].values.tolist() == ["y", "negative"]
    found = results.sensitivity.sel(output="negative")
    assert_allclose([found.S1, found.ST], [[1 / 3] * 2, [2 / 3] * 2], atol=0.01)
    assert found.by_salib
    assert results.second_order.S2.sel(output="negative", input="x1", other="x2") == pytest.approx(1 / 3, abs=0.02)
    assert [row["output"] for row in read_table("out/sensitivity.csv")] == ["y", "y", "negative", "negative"]
    assert list(results.bands) == ["y"]
    assert_allclose(results.analyze("sobol", output="negative")["ST"].squeeze(), found.ST, atol=1e-12)
    assert results.bands.equals(run(NORMALS.replace(", rank: true", ""), samples=65536).bands)


def test_a_target_is_ranked_only_in_years_when_it_is_in_doubt(run):
    text = "years: {from: 2020, to: 2022}\noutputs: {y: u1 + 2 * (2021 - year)}\n"
    results = run(UNIFORMS + text + "targets: {a_low: {output: y, below: 0.5, rank: true}}")
    total = results.sensitivity.ST.sel(output="a_low")
    assert total.sel(year=[2020, 2022]).isnull().all()
    assert_allclose(total.sel(year=2021), [1, 0, 0], atol=0.05)


def test_a_ranked_target_cannot_share_an_outputs_name(run):
    with pytest.raises(mcl.StudyError, match=r"targets\.y: .*Rename the target"):
        run(NORMALS.replace("negative:", "y:"))


def test_the_standard_error_matches_the_spread_over_seeds(write, run):
    study = mcl.load(write(NORMALS))
    runs = [summary(study, seed, 2048, ranked=False) for seed in range(100)]
    claimed = np.sqrt(np.mean([x.reached_error**2 for x in runs], axis=0))
    assert_allclose(claimed, np.std([x.reached for x in runs], axis=0), rtol=0.25)

    stored = run(NORMALS, samples=2048, seed=0, out="out").target_errors["standard_error"].values
    assert_allclose(stored, runs[0].reached_error[:, 0])
    assert [float(row["standard_error"]) for row in read_table("out/target_errors.csv")] == stored.tolist()
