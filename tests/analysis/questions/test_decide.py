"""Decisions against closed forms, and against nested Monte Carlo."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import mcl


def normal(mean, sd):
    return {"dist": "normal", "mean": mean, "sd": sd}


def worth(mean, sd):
    """Of knowing a normal benefit, when the alternative is 0."""
    return sd * stats.norm.pdf(mean / sd) - abs(mean) * stats.norm.cdf(-abs(mean) / sd)


BENEFIT = {"parameters": {"p1": normal(1, 1), "p2": normal(0, 2)}, "outputs": {"wait": 0, "build": "p1 - p2"}}


def decide(study, samples=2**16, **options):
    with mcl.run(study, samples=samples, report=False, sensitivity=False, force=True) as results:
        return mcl.decide(results, **options)


def test_published_values():
    found = decide(BENEFIT, among=["wait", "build"], highest=True).to_dict()
    assert found["best"] == "build"
    assert found["perfect_information"] == pytest.approx(0.4798107, abs=0.001)
    assert found["information"] == pytest.approx({"p1": 0.0833155, "p2": 0.3955931}, abs=0.001)
    assert 0 < max(found["information_conf"].values()) < 0.002
    build, wait = found["options"]["build"], found["options"]["wait"]
    assert build["probability_best"] == pytest.approx(stats.norm.cdf(1 / math.sqrt(5)), abs=0.002)
    assert (build["mean"], wait["mean"], wait["regret"]) == pytest.approx((1, 0, 1.4798107), abs=0.001)
    assert json.loads(json.dumps(found, allow_nan=False)) == found


@pytest.mark.parametrize("seed", range(3))
def test_noise_never_looks_like_value(seed):
    """The options tie on average, where a fit that is scored on its own samples always finds value."""
    parameters = {"p": normal(0, 1)} | {f"idle{k}": normal(0, 1) for k in range(20)}
    outputs = {"a": 0, "b": "p", "other": " + ".join(parameters)}
    study = {"parameters": parameters, "outputs": outputs, "run": {"seed": seed}}
    found = decide(study, 1024, among=["a", "b"]).to_dict()
    idle = [name for name in parameters if name != "p"]
    assert sum(found["information"][x] > found["information_conf"][x] for x in idle) <= 2
    assert np.mean([found["information"][x] for x in idle]) < 0.01


@pytest.mark.parametrize("size", [2, 3, 6, 30])
def test_a_group_is_worth_what_its_sum_is(size):
    names = [f"x{k}" for k in range(size)]
    study = {
        "parameters": {name: normal(0, size**-0.5) for name in names} | {"rest": normal(0, 1)},
        "outputs": {"a": 2, "b": f"exp({' + '.join(names)}) + rest"},
        "groups": {"known": names},
    }
    exact = stats.lognorm(1).expect(lambda x: x - 2, lb=2)
    assert decide(study).information["known"] == pytest.approx(exact, rel=0.02)


def test_a_pair_may_be_worth_more_than_its_parts():
    study = {"parameters": {"u": normal(0, 1), "v": normal(0, 1)}, "outputs": {"a": 0, "b": "u * v"}}
    assert max(decide(study).information.values()) < 0.002
    assert decide(study | {"groups": {"both": ["u", "v"]}}).information["both"] == pytest.approx(1 / math.pi, rel=0.01)


def test_a_correlated_input_tells_of_its_partner():
    study = BENEFIT | {"outputs": {"wait": 0, "build": "p1"}}
    study["correlations"] = [{"between": ["p1", "p2"], "rank": 6 / math.pi * math.asin(0.4)}]
    expected = {"p1": worth(1, 1), "p2": worth(1, 0.8), "p1 + p2": worth(1, 1)}
    assert decide(study).information == pytest.approx(expected, abs=0.001)


RISKY = {
    "parameters": {"fails": {"dist": "bernoulli", "p": 0.1}, "price": normal(10, 1)},
    "outputs": {"cost": "price + 1"},
    "scenarios": {"risky": {"cost": "price + 30 * fails"}},
}


def test_scenarios_and_a_likeliest_winner_that_is_not_the_best():
    runs = mcl.run_batch(RISKY, scenario="all", samples=4096, report=False)
    (safe, risky), decision = runs, mcl.decide(list(runs.values()), output="cost")
    assert decision.best == safe
    assert decision.options[risky]["probability_best"] == pytest.approx(0.9, abs=0.002)
    assert decision.information == pytest.approx({"fails": 0.9, "price": 0}, abs=0.002)
    assert "not the best on average" in str(decision)
    page = Path(mcl.write_comparison(list(runs.values()))).read_text(encoding="utf-8")
    assert "by finding out <b><i>fails</i>" in page


def test_runs_that_share_no_draws_are_refused():
    runs = [mcl.run(RISKY, seed=seed, out=f"seed{seed}", samples=128, report=False) for seed in (1, 2)]
    with pytest.raises(mcl.MclError, match="with one seed"):
        mcl.decide(runs)


def test_a_heavy_tail_is_carried_over():
    study = BENEFIT | {"outputs": {"wait": 0, "build": "1 / p2"}}
    assert "heavy tail" in decide(study).to_dict()["warnings"][0]
