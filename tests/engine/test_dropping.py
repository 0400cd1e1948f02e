"""Dropping invalid samples costs the bands only those whose own row A is invalid."""

import json

import numpy as np
import pytest
import xarray

from tests.engine.studies import UNIFORMS

SHARES = """
years: {from: 2025, to: 2035}
markets:
  all: {initial: 10, growth: 20%}
  a: {initial: 5, share_of: all, share: {dist: uniform, min: 20%, max: 70%}}
  b: {initial: 5, share_of: all, share: {dist: uniform, min: 20%, max: 70%}}
outputs:
  built: markets.a + markets.b
targets:
  big: {output: built, above: 57}
"""
# The second output has a jump at its median, so that its quantiles are counted again.
TWO_OUTPUTS = UNIFORMS + "outputs: {y: sqrt(u1 + u2 - 0.7), z: u1 + 1000 * (u3 > 0.5)}"


@pytest.mark.parametrize("text", [SHARES, TWO_OUTPUTS], ids=["shares", "two outputs"])
def test_bands_are_the_same_with_and_without_the_ranking(run, text):
    ranked, alone = (run(text, samples=8192, on_invalid="drop", sensitivity=flag) for flag in (True, False))
    for group in ("bands", "moments", "standard_errors", "targets", "target_errors", "samples"):
        xarray.testing.assert_identical(getattr(ranked, group), getattr(alone, group))
    lost_to_bands, lost_to_ranking = (x.attrs["dropped_samples"] for x in (ranked.bands, ranked.sensitivity))
    assert 0 < lost_to_bands < lost_to_ranking
    assert f"The ranking leaves out {lost_to_ranking:,} of 8,192" in " ".join(json.loads(ranked.attrs["warnings"]))


def test_the_mean_and_the_target_are_those_of_the_valid_draws(run):
    results = run(SHARES, samples=65536, on_invalid="drop")
    shares = np.random.default_rng(0).uniform(0.2, 0.7, (2, 10**6)).sum(axis=0)
    built = 10 + shares[shares <= 1] * 10 * (1.2**10 - 1)
    assert results.moments["built"].sel(statistic="mean", year=2035) == pytest.approx(built.mean(), abs=0.04)
    assert results.targets["probability"].sel(year=2035).item() == pytest.approx((built > 57).mean(), abs=0.003)
