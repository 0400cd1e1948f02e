"""What must be true, against regions that are known exactly."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mcl
from mcl.analysis import scenario_discovery

NAMES = list("abcdefgh")
UNIFORM = "".join(f"  {name}: {{dist: uniform, min: 0, max: 1}}\n" for name in "abcd")


def draws(seed, count=4096):
    return np.random.default_rng(seed).random((count, len(NAMES))), scenario_discovery.held_out(np.arange(count))


@settings(max_examples=15)
@given(st.integers(0, 1000), st.floats(0.2, 0.4), st.floats(0.6, 0.8), st.floats(0.3, 0.7))
def test_a_planted_box_is_found(seed, low, high, top):
    x, test = draws(seed)
    box = scenario_discovery.find(NAMES, x, (x[:, 2] > low) & (x[:, 2] < high) & (x[:, 5] < top), test)
    assert box.ranges == {"c": pytest.approx((low, high), abs=0.025), "f": pytest.approx((-math.inf, top), abs=0.025)}
    assert box.inside > 0.85 and box.outside < 0.03


@pytest.mark.parametrize("probability", [0.02, 0.5])
def test_noise_gives_no_box(probability):
    for seed in range(5):
        x, test = draws(seed)
        assert (
            scenario_discovery.find(NAMES, x, np.random.default_rng([seed, 1]).random(len(x)) < probability, test)
            is None
        )


def test_the_figures_come_from_samples_that_had_no_say():
    x, test = draws(0)
    reached = np.where(test, x[:, 0] < 0.2, x[:, 0] < 0.5)
    box = scenario_discovery.find(NAMES, x, reached, test)
    assert box.ranges == {"a": pytest.approx((-math.inf, 0.5), abs=0.02)}
    inside = x[test, 0] < box.ranges["a"][1]
    assert (box.inside, box.outside, box.coverage) == (reached[test][inside].mean(), 0, 1)
    wilson = stats.binomtest(int(reached[test].sum()), int(inside.sum())).proportion_ci(method="wilson")
    assert box.interval() == pytest.approx(tuple(wilson))


def test_an_uncertain_threshold_on_a_name_that_is_no_output(run):
    found = mcl.what_must_be_true(
        run(f"parameters:\n{UNIFORM}outputs: {{y: c + d}}\ntargets: {{t: {{output: a, above: b}}}}")
    )
    (low, _), (_, high) = found["ranges"]["a"], found["ranges"]["b"]
    assert set(found["ranges"]) == {"a", "b"} and low < high
    assert found["inside"] == pytest.approx(1 - (high - low) ** 2 / 2 / ((1 - low) * high), abs=0.01)
    assert found["share"] == pytest.approx((1 - low) * high, abs=0.01)


def test_a_target_stays_reached_and_a_sure_one_is_asked_about_earlier(run):
    results = run(f"""
years: {{from: 2000, to: 2004}}
parameters:\n{UNIFORM}
outputs:
  y: a + where(year > 2003, 9, (2001 - year) / 2)
targets: {{t: {{output: y, below: 0}}}}
""")
    found = mcl.what_must_be_true(results)
    assert found["year"] == 2002
    assert found["ranges"] == {"a": pytest.approx((-math.inf, 0.5), abs=0.01)}
    with pytest.raises(mcl.MclError, match="Every sample reaches t by 2004"):
        mcl.what_must_be_true(results, year=2004)


def test_a_discrete_input_is_cut_between_its_values(run):
    text = "parameters: {k: {dist: discrete, values: [0.07, 0.0725, 0.08]}}\noutputs: {y: k}\n"
    found = mcl.what_must_be_true(run(text + "targets: {t: {output: y, above: 0.071}}"))
    assert 0.07 < found["ranges"]["k"][0] <= 0.0725
    assert (found["inside"], found["outside"]) == (1, 0)
