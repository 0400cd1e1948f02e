"""Random processes and draws for each year, against their closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import mcl
from tests.study.reading import U, base, close, error, model

YEARS = "years: {from: 2025, to: 2030}\n"
WALK = "{process: random_walk, start: 40, growth: 3%, volatility: 0.2}"
REVERTING = "{process: mean_reverting, start: 90, level: 30, persistence: 0.8128, volatility: 0.3037}"
HISTORY = "{cost: 1, market: {initial: 1, growth: 0}, history: {learning_rate: 0, noise: 0.1, autocorrelation: 0}}"
PAIR = f"{YEARS}outputs: {{gas: {WALK}, oil: {REVERTING}}}\n"
JOINED = PAIR + "correlations: [{between: [gas, oil], rank: 0.6}]\n"


def drawn(results, name):
    """Samples by years."""
    return results.samples[name].transpose("sample", "year").values


def test_paths_follow_the_equations_with_keys_that_change_over_time(write):
    study = mcl.load(
        write(f"""{YEARS}
parameters: {{ramp: {{2025: 0, 2030: 1}}}}
outputs:
  walk: {{process: random_walk, start: 40 + ramp, growth: ramp / 10, volatility: 0.1 + ramp / 5}}
  back: {{process: mean_reverting, start: 90, level: 30 + 20 * ramp, persistence: ramp - 0.3, volatility: 0.3}}
""")
    )
    z = np.random.default_rng(1).normal(size=(50, 10))
    assert study.inputs == [f"{name}.shocks.{year}" for name in ("back", "walk") for year in range(2026, 2031)]
    walk, back = [np.full(50, math.log(40))], [np.full(50, math.log(90))]
    for t in range(1, 6):
        ramp = t / 5
        level = math.log(30 + 20 * ramp)
        walk.append(walk[-1] + math.log(1 + ramp / 10) + (0.1 + ramp / 5) * z[:, 4 + t])
        back.append(level + (ramp - 0.3) * (back[-1] - level) + 0.3 * z[:, t - 1])
    for name, logarithms in (("walk", walk), ("back", back)):
        found = study.evaluate(z)[name].transpose("year", "sample")
        np.testing.assert_allclose(found, np.exp(logarithms), rtol=1e-13)


def test_the_spread_of_the_logarithm(run):
    results = run(PAIR.replace("2030", "2070"), samples=16384, sensitivity=False)
    gas, oil = np.log(drawn(results, "gas")), np.log(drawn(results, "oil"))
    steps = np.arange(46)
    assert gas.mean(axis=0) == pytest.approx(math.log(40) + steps * math.log(1.03), abs=0.002)
    assert gas.std(axis=0) == pytest.approx(0.2 * np.sqrt(steps), rel=0.01, abs=1e-9)
    assert oil.mean(axis=0) == pytest.approx(math.log(30) + 0.8128**steps * math.log(3), abs=0.002)
    assert oil[:, -1].std() == pytest.approx(0.521335, rel=0.01)
    assert np.corrcoef(oil[:, -1], oil[:, -2])[0, 1] == pytest.approx(0.8128, abs=0.01)


def test_the_base_case_has_no_shocks():
    found = base(PAIR)
    assert found["gas"] == close([40 * 1.03**t for t in range(6)])
    assert found["oil"] == close([30 * 3 ** (0.8128**t) for t in range(6)])
    assert base(f"{YEARS}outputs: {{y: {{process: random_walk, start: 7, volatility: 1}}}}") == {"y": [7] * 6}
    assert base(PAIR.replace("2030", "2025")) == {"gas": [40], "oil": [90]}


def test_each_is_ranked_as_one_input(run):
    results = run(f"""{YEARS}
parameters:
  gas: {WALK}
  weather: {{dist: uniform, min: 0, max: 1, each_year: true}}
  once: {U}
outputs: {{y: log(gas) + sum(weather) + once}}
""")
    variances = {"gas": 5 * 0.2**2, "once": 1 / 12, "weather": 6 / 12}
    total = results.sensitivity["ST"].sel(output="y", year=2030).to_series().to_dict()
    assert total == pytest.approx({name: x / sum(variances.values()) for name, x in variances.items()}, abs=0.02)


def test_each_year_has_its_own_draw_of_any_kind(run):
    results = run(f"{YEARS}outputs: {{y: {{dist: weibull, shape: 2, scale: 5, each_year: true}}}}", sensitivity=False)
    y = drawn(results, "y")
    assert all(stats.kstest(year, stats.weibull_min(2, scale=5).cdf).statistic < 0.005 for year in y.T)
    assert np.corrcoef(y.T) == pytest.approx(np.eye(6), abs=0.03)
    assert list(model(f"{YEARS}outputs: {{y: {{dist: uniform, min: 0, max: 1, each_year: false}}}}").inputs) == ["y"]


@pytest.mark.parametrize(
    ("section", "names", "factor"),
    [
        (f"outputs: {{a: {WALK}, b: {WALK}}}", "a, b.shocks", "a + b"),
        (f"technologies: {{a: {HISTORY}, b: {HISTORY}}}", "a.history.shocks, b.history", "a.history.shocks + b.hi"),
        (f"technologies: {{a: {HISTORY}}}\noutputs: {{b: {WALK}}}", "a.history.shocks, b", "a.history.shocks + b"),
    ],
)
def test_a_correlation_joins_the_shocks_of_the_same_year(run, section, names, factor):
    text = f"{YEARS}{section}\ncorrelations: [{{between: [{names}], rank: -0.6}}]"
    assert any(name.startswith(factor) for name in model(text).factors)
    results = run(text, sensitivity=False)
    a, b = (np.diff(np.log(drawn(results, name))) for name in "ab")
    assert stats.spearmanr(a, b).statistic[:5, 5:] == pytest.approx(-0.6 * np.eye(5), abs=0.035)


@pytest.mark.parametrize("change", [{"gas": 5}, {"gas.volatility": 0}, {"gas": "gas * 2"}, {"years.to": 2028}])
def test_a_change_keeps_the_other_draws(run, change):
    before, after = (drawn(run(JOINED, samples=128, sensitivity=False, set=x), "oil") for x in ({}, change))
    np.testing.assert_array_equal(after, before[:, : after.shape[1]])


def test_a_process_without_volatility_is_no_input():
    built = model(JOINED + "parameters: {calm: 0}", set={"gas.volatility": "2 * calm"})
    assert (list(built.factors), built.notices) == (["oil"], [])


def test_units():
    text = f"""{YEARS}
parameters:
  gas: {{process: mean_reverting, start: 36 EUR/MWh, level: 5 EUR/GJ, persistence: 0.5, volatility: 20%}}
  use: {{dist: uniform, min: 1 MWh, max: 3000 kWh, each_year: true}}
outputs: {{bill: {{formula: gas * use, unit: kEUR}}}}
"""
    assert base(text)["bill"] == close([2 * 0.018 * 2 ** (0.5**t) for t in range(6)])
    assert model(text).input_units == {f"use.draws.{year}": "MWh" for year in range(2025, 2031)}
    assert "Correct one of the units" in error(text, set={"gas.level": "5 EUR/t"})
    assert "only a plain number" in error(text, set={"gas.volatility": "2 EUR/MWh"})


def test_a_process_may_follow_its_own_past():
    text = f"{YEARS}outputs:\n  y: {{process: random_walk, start: 1, growth: 'previous(y, 0)', volatility: 0.1}}"
    assert base(text)["y"] == close([1, 2, 6, 42, 1806, 3263442])


def test_the_tornado_has_one_bar_for_all_years(write, caplog):
    study = mcl.load(
        write(f"""{YEARS}
parameters:
  gas: {WALK}
  weather: {{dist: normal, mean: 10, sd: 2, each_year: true}}
  outage: {{dist: bernoulli, p: 10%, each_year: true}}
outputs: {{price: gas, shortfall: 60 - sum(weather) + outage}}
""")
    )
    bars = study.tornado().set_index("input")[["at_p05", "at_p95"]]
    assert list(bars.index) == ["gas", "weather"]
    gas = stats.lognorm(0.2 * math.sqrt(5), scale=40 * 1.03**5)
    assert bars.loc["gas"].tolist() == pytest.approx(gas.ppf([0.05, 0.95]))
    assert bars.loc["weather"].tolist() == pytest.approx(stats.norm(0, 2 * math.sqrt(6)).ppf([0.95, 0.05]))
    assert "Left out: outage," in caplog.text


def test_salib_takes_the_draws_as_groups(write):
    problem = mcl.to_salib(mcl.load(write(PAIR)))
    assert problem["groups"] == ["gas"] * 5 + ["oil"] * 5
    assert (problem["dists"], problem["bounds"]) == (["norm"] * 10, [[0, 1]] * 10)


def test_an_unused_process_gets_one_notice():
    (notice,) = model(f"{YEARS}parameters: {{gas: {WALK}}}\noutputs: {{y: 1}}").notices
    assert notice == "s.yaml:2: parameters.gas: no output depends on this uncertain input."
    assert not model(f"{YEARS}parameters: {{gas: {WALK}}}\noutputs:\n  y: at(gas, 2026)").notices


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"gas.process": "gbm"}, "Did you mean `random_walk`?"),
        ({"gas.drift": "1%"}, "is `growth`"),
        ({"oil.growth": "1%"}, "give its `level` as a path"),
        ({"gas.min": "1"}, "A process has no bounds"),
        ({"gas": "{process: mean_reverting, start: 1, level: 1, volatility: 1}"}, "`persistence` is missing"),
        ({"gas": "{start: 1, volatility: 1}"}, "`process` is missing"),
        ({"gas.start": "0"}, "must be above 0"),
        ({"gas.growth": "-100%"}, "above -100%"),
        ({"gas.volatility": "-0.1"}, "cannot be negative"),
        ({"oil.persistence": "81"}, "Write 81% or 0.81"),
        ({"gas": U}, "`oil` is one draw for each year, and cannot be correlated with the single draw of `gas`"),
        ({"gas": "{dist: normal, mean: 1, sd: 1, each_year: yearly}"}, "expected true or false"),
    ],
)
def test_mistakes(change, says):
    assert says in error(JOINED, set=change)


def test_more_mistakes():
    assert "needs a time axis" in error(f"outputs: {{y: {WALK}}}")
    assert "needs a time axis" in error("outputs: {y: {dist: normal, mean: 1, sd: 1, each_year: true}}")
    assert "Rename the group" in error(PAIR + "groups: {gas: [oil]}")
    assert "Did you mean 20%?" in model(PAIR, set={"gas.volatility": "20"}).notices[0]
    twice = JOINED.replace("0.6}", "0.6}, {between: [gas.shocks.2026, gas.shocks.2027], rank: 0.1}")
    assert "both alone and with" in error(twice)
    three = f"years: {{from: 2001, to: 2900}}\noutputs: {{a: {WALK}, b: {WALK}, c: {WALK}}}"
    assert "limit of 2,000 uncertain inputs" in error(three)
