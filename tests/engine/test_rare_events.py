"""An index is right to within its error bar, or is said to be unknown, however rare the event behind it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcl
from mcl.engine.estimators.indices import is_unknown
from mcl.engine.estimators.tails import untrusted
from tests.engine.studies import UNIFORMS, summary

ACCIDENT = """
parameters:
  accident: {dist: mixture, of: [0, 5000], weights: [99.99%, 0.01%]}
  running: {dist: uniform, min: 80, max: 120}
outputs:
  cost: running + accident
"""
FAILURE = """
parameters:
  a: {dist: uniform, min: 0, max: 1}
  b: {dist: uniform, min: 0, max: 1}
  failure: {dist: discrete, values: [0, 40], weights: [0.9999, 0.0001]}
outputs:
  y: a + b + failure
"""
UNDECLARED = UNIFORMS + "outputs: {cost: 5000 * (u1 > 0.9999) + 40 * u2}"
ACCIDENT_SHARE = 2499.75 / (2499.75 + 40**2 / 12)


@pytest.mark.parametrize("text", [ACCIDENT, UNDECLARED], ids=["declared", "only seen"])
def test_an_event_that_falls_in_b_alone_is_warned_of(run, text):
    results = run(text, samples=16384, seed=9)
    rows = results.design["cost"]
    assert rows.sel(row="A").max() < 200 < rows.sel(row="B").max()
    found = results.sensitivity.isel(output=0, input=0)
    assert abs(found.S1 - ACCIDENT_SHARE) <= found.S1_conf
    assert is_unknown(found.S1, found.S1_conf)
    assert "ranking cannot be trusted" in untrusted(results.attrs)["cost"]


@pytest.mark.parametrize("samples", [1024, 16384, 131072])
def test_error_bars_allow_for_a_declared_event_at_any_size(write, samples):
    study = mcl.load(write(ACCIDENT))
    found = [summary(study, seed, samples).ranking.total_order for seed in range(30)]
    covered = [np.abs(x.value - [ACCIDENT_SHARE, 1 - ACCIDENT_SHARE]) <= x.conf for x in found]
    assert np.mean(covered) >= 0.9


def test_a_precision_waits_for_a_declared_event(run):
    results = run(FAILURE + "run: {store: 0}", samples=None, precision=0.01)
    assert_allclose(results.sensitivity.ST[0], [0.255, 0.255, 0.490], atol=0.01)
    assert not untrusted(results.attrs)


@pytest.mark.parametrize(
    "failure",
    [
        "{dist: discrete, values: [0, 40], weights: [0.9999, 0.0001]}",
        "{dist: discrete, values: [-40, 0], weights: [1, 99999]}",
        "{dist: mixture, of: [{dist: normal, mean: 0, sd: 0.01}, {dist: normal, mean: 90, sd: 9}], weights: [1, 1e-5]}",
    ],
)
def test_an_event_that_was_never_drawn_is_not_ranked_as_zero(run, failure):
    text = FAILURE.replace("{dist: discrete, values: [0, 40], weights: [0.9999, 0.0001]}", failure)
    results = run(text, samples=256, precision=0.2)
    assert np.abs(results.design["y"]).max() < 3
    found = results.sensitivity.sel(output="y", input="failure")
    assert is_unknown(found.ST, found.ST_conf)
    assert "rare event: failure" in untrusted(results.attrs)["y"]


def test_an_output_that_only_the_event_moves_does_not_pass_for_constant(run, caplog):
    results = run(FAILURE.replace("a + b + failure", "failure"), samples=256, precision=0.1)
    assert "short of the 0.1" in caplog.text
    assert "Use at least 1,048,576 samples" in untrusted(results.attrs)["y"]


def test_an_event_that_changes_little_delays_nothing(run):
    results = run(FAILURE.replace("+ failure", "+ min(failure, 0.1)"), samples=None, precision=0.01)
    assert results.attrs["base_samples"] == 4096
    assert not untrusted(results.attrs)


@pytest.mark.parametrize(
    ("value", "conf", "unknown"),
    [(1.16, 1.65, True), (1.889, 0.12, True), (0.1, 0.15, True), (0, 0.003, False), (1.002, 0.001, False)],
)
def test_which_indices_are_unknown(value, conf, unknown):
    assert is_unknown(value, conf) == unknown
