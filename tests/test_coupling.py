"""A caller's own samples and capacities, against closed forms and against runs."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from SALib.analyze import fast, morris
from SALib.sample import fast_sampler
from SALib.sample import morris as morris_sampler

import mcl

YEARS = {"from": 2020, "to": 2030}
RATE = {"dist": "uniform", "min": 0.1, "max": 0.3}
CURVE = {"cost": 100, "learning_rate": 0.2}


@pytest.fixture(scope="module")
def battery():
    return mcl.load("battery")


@pytest.fixture(scope="module")
def electrolysis():
    return mcl.load("electrolysis")


def battery_cost(rate, growth):
    market = np.cumprod(1 + growth[:, None] * 0.95 ** np.arange(1, 26), axis=1)
    return 120 * np.insert(market, 0, 1, axis=1) ** np.log2(1 - rate[:, None])


@settings(max_examples=20)
@given(count=st.sampled_from([0, 1, 127, 128, 1024, 1025]) | st.integers(0, 3000), order=st.sampled_from("CF"))
def test_a_matrix_of_any_size_gives_the_closed_form(battery, count, order):
    matrix = np.asarray(np.random.default_rng(count).uniform(0, 0.4, (count, 2)), order=order)
    found = battery.evaluate(matrix)["battery"]
    assert (found.dims, found.attrs) == (("sample", "year"), {"units": "USD/kWh"})
    np.testing.assert_allclose(found, battery_cost(*matrix.T), rtol=1e-12)


def test_a_runs_own_inputs_give_its_outputs(electrolysis):
    with mcl.run(electrolysis, samples=128, sensitivity=False, report=False) as results:
        again = electrolysis.evaluate(results.samples["inputs"])
        for name in electrolysis.outputs:
            np.testing.assert_allclose(again[name], results.samples[name], rtol=1e-13)


def test_inputs_by_name_and_a_choice_of_years(battery):
    rate, growth = np.array([0.1, 0.2]), np.array([0.3, 0.05])
    frame = pd.DataFrame({"battery.market.growth": growth, "battery.learning_rate": rate})
    found = battery.evaluate(frame, year=[2050, 2030])["battery"]
    assert found["year"].values.tolist() == [2050, 2030]
    np.testing.assert_allclose(found, battery_cost(rate, growth)[:, [25, 5]])
    found = pickle.loads(pickle.dumps(battery)).evaluate({"battery.learning_rate": rate}, year=np.int64(2050))
    np.testing.assert_allclose(found["battery"], battery_cost(rate, np.full(2, 0.175))[:, -1])
    np.testing.assert_allclose(battery.evaluate([0.1, 0.3])["battery"], battery_cost(rate, growth)[:1])


def test_salibs_fast_and_morris_samplers_drive_the_kernels():
    study = mcl.load("ishigami")
    problem = mcl.to_salib(study)
    y = study.evaluate(fast_sampler.sample(problem, 10000, seed=1))["y"].values
    with pytest.warns(UserWarning, match="confidence intervals"):
        indices = fast.analyze(problem, y, num_resamples=2)
    np.testing.assert_allclose(indices["S1"], [0.3139, 0.4424, 0], atol=0.01)
    study = mcl.load({"parameters": {"a": RATE, "b": RATE}, "outputs": {"y": "10 * a - 5 * b"}})
    matrix = morris_sampler.sample(problem := mcl.to_salib(study), 8, seed=1)
    effects = morris.analyze(problem, matrix, study.evaluate(matrix)["y"].values, num_resamples=2)
    np.testing.assert_allclose(effects["mu"], [2, -1])


def test_an_invalid_row_is_explained_or_is_nan(battery):
    matrix = np.tile([0.2, 0.1], (2000, 1))
    matrix[1500, 0], matrix[1700, 1] = 1.2, np.inf
    with pytest.raises(mcl.InvalidDrawsError, match=r"yaml:7: .*2 of 2,000 rows.*row 1500.*is 1\.2, but a learning"):
        battery.evaluate(matrix)
    with pytest.raises(mcl.InvalidDrawsError, match=r"`battery\.market\.growth` is inf"):
        battery.evaluate(matrix[1600:])
    found = battery.evaluate(matrix, on_invalid="nan")["battery"].isnull().sum("year").values
    assert {int(k): int(found[k]) for k in np.flatnonzero(found)} == {1500: 26, 1700: 26}


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (np.ones((2, 5)), {}, "5 columns, and the study has 2"),
        (np.ones((2, 2, 2)), {}, r"shape \(2, 2, 2\)"),
        ([[1, 2], [3]], {}, "rows of equal length"),
        (np.ones((1, 2), complex), {}, "real numbers"),
        (None, {}, "real numbers"),
        ({"battery.learning": [0.1]}, {}, r"Did you mean `battery\.learning_rate`"),
        ({"battery.cost": [100]}, {}, "It is fixed"),
        ({"battery.learning_rate": [0.1] * 2, "battery.market.growth": [0.1] * 3}, {}, "the same number"),
        (np.broadcast_to(0.1, (10**8, 2)), {}, "past the limit"),
        ({}, {"year": 2051}, "2025 to 2050"),
        ({}, {"output": "batery"}, "Did you mean `battery`"),
        ({}, {"on_invalid": "drop"}, '"stop" or "nan"'),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_samples_are_refused(battery, samples, options, message):
    with pytest.raises(mcl.MclError, match=message):
        battery.evaluate(samples, **options)


def test_each_doubling_takes_off_the_learning_rate(battery):
    assert battery.markets == ["battery.market"]
    assert float(battery.costs_at({"battery.market": 6000})["battery"]) == pytest.approx(120 * 0.82)
    found = battery.costs_at(
        {"battery.market": [1500, 12000]}, year=2040, samples={"battery.learning_rate": [0.5, 0.1]}
    )
    np.testing.assert_allclose(found["battery"], [240, 120 * 0.81])


def test_a_studys_own_capacities_give_its_own_costs(electrolysis):
    """With shared markets, a later cost year, and markets that are uncertain up to it."""
    names = ["pem", "alkaline", "soec"]
    text = electrolysis._model.source.text + "outputs: {" + ", ".join(f"x_{x}: markets.{x}" for x in names) + "}"
    Path("own.yaml").write_text(text, "utf-8")
    samples = {"steepness": [0.28, 0.35], "pem.cost": [1000, 1500], "plant": [0.08, 0.15]}
    own = mcl.load("own.yaml").evaluate(samples)
    for year, given_year in {2015: 2015, 2017: 2017, 2040: 2040, 2035: None}.items():
        capacities = {name: own[f"x_{name}"].sel(year=year) for name in names}
        found = electrolysis.costs_at(capacities, year=given_year, samples=samples)
        np.testing.assert_allclose(found[names].to_dataarray(), own[names].sel(year=year).to_dataarray(), rtol=1e-12)


def test_other_markets_follow_the_study_and_sums_follow_the_capacity_given():
    study = {
        "years": YEARS,
        "markets": {
            "a": {"initial": 1, "growth": RATE},
            "b": {"initial": 3, "additions": 1},
            "both": {"cumulative": "markets.a + markets.b"},
        },
        "technologies": {"shared": CURVE | {"market": "both"}},
        "groups": {"deployment": ["markets.a.growth"]},
    }
    study = mcl.load(study, set={"markets.a.initial": 5})
    assert float(study.costs_at({"a": 8}, year=2025)["shared"]) == pytest.approx(80)
    assert float(study.costs_at({"markets.a": 31, "b": 1})["shared"]) == pytest.approx(64)
    with pytest.raises(mcl.MclError, match=r"`shared` depends on more than the capacities given.*Give `year`"):
        study.costs_at({"a": 8})


def test_spill_over_still_counts_and_a_rival_keeps_its_share():
    markets = {
        "all": {"initial": 2, "additions": 4},
        "a": {"initial": 1, "share_of": "all", "share": 0.75, "spillover": {"b": 0.5}},
        "b": {"initial": 2, "share_of": "all"},
    }
    technologies = {f"on_{x}": CURVE | {"market": x} for x in "ab"}
    found = mcl.load({"years": YEARS, "markets": markets, "technologies": technologies}).costs_at({"a": 6}, year=2022)
    # b doubles from 2 to 4, and a's experience goes from 1 + 2/2 to 6 + 4/2.
    assert (float(found["on_a"]), float(found["on_b"])) == pytest.approx((64, 80))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"t.learning_rate": {2020: 0.2, 2030: 0.1}}, {"year": 2025}, "`t` depends on the path of capacity"),
        ({"markets.m.lifetime": 3}, {"year": 2028}, "`t` depends on the path of capacity"),
        ({"y": "cumsum(t)"}, {"year": 2025}, "`y` depends on the path of capacity"),
        ({"y": "markets.m.growth"}, {}, "needs more of `markets.m` than a cumulative capacity"),
        ({"y": "t * year"}, {}, "`y` depends on more than"),
        ({}, {"year": 2020}, r"the study's own capacity in 2020 \(1 in the base case\)"),
        ({}, {"year": [2021, 2022]}, "expected one year"),
        ({}, {"capacities": {"m": 0}}, "0 is not above 0"),
        ({}, {"capacities": {"n": 1}}, "no market `n`"),
        ({}, {"capacities": 5}, "expected markets"),
    ],
)
def test_a_cost_that_capacities_do_not_settle_is_refused(changes, options, message):
    study = {"years": YEARS, "markets": {"m": {"initial": 1, "growth": 0.2}}, "outputs": {"y": 1}}
    study = mcl.load(study | {"technologies": {"t": CURVE | {"market": "m"}}}, set=changes)
    with pytest.raises(mcl.MclError, match=message):
        study.costs_at(**{"capacities": {"m": 4}} | options)


def test_a_market_need_not_have_a_name_that_a_formula_can_hold():
    market = {"initial": 1, "growth": 0.2}
    technologies = {"t": CURVE | {"market": "world cells"}, "heat pump": CURVE | {"market": market}}
    study = mcl.load({"years": YEARS, "markets": {"world cells": market}, "technologies": technologies})
    found = study.costs_at({"world cells": 2, "heat pump.market": 4})
    assert (float(found["t"]), float(found["heat pump"])) == pytest.approx((80, 64))
