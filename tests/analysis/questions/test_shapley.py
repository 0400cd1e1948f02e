"""Shapley effects against closed forms."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest

import mcl


def normal(sd, mean=0):
    return {"dist": "normal", "mean": mean, "sd": sd}


def correlation(a, b, pearson):
    return {"between": [a, b], "rank": 6 / math.pi * math.asin(pearson / 2)}


THREE = {
    "parameters": {"a": normal(1), "b": normal(1), "c": normal(2)},
    "outputs": {"y": "a + b + c"},
    "correlations": [correlation("b", "c", 0.9)],
}


def effects(study, **options):
    return mcl.shapley(study, **options).table.set_index("input").sort_index()


def assert_exact(table, expected, within=0.005):
    assert table["shapley"].sum() == pytest.approx(1, abs=1e-12)
    assert table["shapley_conf"].max() < within
    assert (abs(table["shapley"] - expected) <= 2 * table["shapley_conf"] + 1e-7).all()


def test_published_values():
    assert_exact(effects(THREE), [0.1041667, 0.4182292, 0.4776042])
    assert_exact(effects("ishigami"), [0.4357470, 0.4424111, 0.1218418])


def by_every_order(covariance, weights, players):
    """For a linear model of normal inputs, from the variance of each conditional mean."""

    def explained(known):
        rows = [row for player in known for row in players[player]]
        shared = covariance[rows] @ weights
        return shared @ np.linalg.pinv(covariance[np.ix_(rows, rows)]) @ shared if rows else 0

    found = np.zeros(len(players))
    for order in itertools.permutations(range(len(players))):
        found[list(order)] += np.diff([explained(order[:k]) for k in range(len(players) + 1)])
    return found / found.sum()


@pytest.mark.parametrize("seed", range(4))
def test_generated_linear_models_with_a_group(seed):
    rng = np.random.default_rng(seed)
    pearson, weights = np.corrcoef(rng.normal(size=(5, 7))), rng.normal(size=5)
    study = {
        "parameters": {f"x{k}": normal(1) for k in range(5)},
        "outputs": {"y": " + ".join(f"({weight}) * x{k}" for k, weight in enumerate(weights))},
        "correlations": [correlation(f"x{i}", f"x{j}", pearson[i, j]) for i, j in itertools.combinations(range(5), 2)],
        "groups": {"both": ["x0", "x1"]},
    }
    assert_exact(effects(study, samples=2**14), by_every_order(pearson, weights, [[0, 1], [2], [3], [4]]), 0.02)


def test_the_margins_need_not_be_normal():
    logged = {"b": {"dist": "lognormal", "mu": 0, "sigma": 1}, "c": {"dist": "lognormal", "mu": 0, "sigma": 2}}
    study = THREE | {"parameters": THREE["parameters"] | logged, "outputs": {"y": "a + log(b * c)"}}
    assert_exact(effects(study), [0.1041667, 0.4182292, 0.4776042])


def test_twins_share_equally_and_an_unused_input_gets_nothing():
    study = THREE | {"outputs": {"y": "b"}, "correlations": [correlation("b", "c", 1)]}
    table = effects(study, samples=1024)
    assert_exact(table, [0, 0.5, 0.5])
    assert table["shapley"]["a"] == 0


def test_an_input_that_a_scenario_fixes_is_never_known():
    table = effects(mcl.load(THREE, set={"c": 3}))
    assert_exact(table, [0.5, 0.5])


def test_intervals_hold_the_exact_value():
    tables = [effects(THREE, samples=512, seed=seed, workers=1) for seed in range(40)]
    held = [abs(x["shapley"] - [0.1041667, 0.4182292, 0.4776042]) <= x["shapley_conf"] for x in tables]
    assert 0.88 < np.mean(held) < 1


def test_any_workers_give_the_same_bits():
    from distributed import Client, LocalCluster

    alone = effects("speed", samples=4096, workers=1)
    assert alone.equals(effects("speed", samples=4096, workers=3))
    cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert alone.equals(effects("speed", samples=4096, scheduler=client))


def test_invalid_constant_and_heavy_outputs_are_named(caplog):
    study = THREE | {"outputs": {"y": "log(a + 3)", "fixed": 4, "heavy": "1 / b"}}
    with pytest.raises(mcl.InvalidDrawsError, match="invalid"):
        mcl.shapley(study, samples=4096)
    assert set(mcl.shapley(study, samples=4096, on_invalid="drop").table["output"]) == {"y", "heavy"}
    for words in ("are left out", "fixed is constant", "variance of heavy"):
        assert words in caplog.text
    assert "variance of y" not in caplog.text


def test_only_a_report_with_correlations_has_them():
    mcl.run(THREE, samples=1024, out="with").close()
    mcl.run(THREE | {"correlations": []}, samples=1024, out="without").close()
    assert "48% to <i>c</i>" in Path("with/report.html").read_text(encoding="utf-8")
    assert "Shapley" not in Path("without/report.html").read_text(encoding="utf-8")
