"""Values that depend on their own earlier years."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcl
from tests.model import stepwise
from tests.study.reading import YEARS, U, base, close, error, model

SOLAR = """
years: {from: 2025, to: 2050}
markets:
  pv: {initial: 100, additions: "50 * (1000 / previous(solar, 1000)) ** 1.5"}
technologies:
  solar: {cost: 1000, market: pv, learning_rate: 20%}
"""
PLANT = """
years: {from: 2020, to: 2030}
parameters: {usual: 100 EUR/MWh, start: 0.1 EUR/kWh}
technologies:
  panels:
    unit: EUR/kW
    cost: 2000
    learning_rate: 20%
    market: {initial: 10, additions: "5 * (usual / previous(power, start)) ** 2"}
plants:
  power: {unit: EUR/MWh, capex: panels, capacity_factor: 25%, lifetime: 20, discount_rate: 0}
"""


def test_cheaper_means_more_deployed_means_cheaper():
    solar = base(SOLAR)["solar"]
    assert [solar[1], solar[2], solar[-1]] == pytest.approx([877.6296285, 786.5524934, 291.9594855], abs=1e-7)


def test_deployment_that_does_not_respond_to_cost_equals_the_study_without_the_loop():
    uncertain = {"solar.learning_rate": "{dist: uniform, min: 10%, max: 30%}"}
    looped = base(SOLAR.replace("** 1.5", "** 0"), set=uncertain)
    assert looped == base(SOLAR, set=uncertain | {"markets.pv.additions": "50"})


@pytest.mark.parametrize("seed", range(60))
def test_generated_studies_match_a_plain_loop(seed):
    study, plain = stepwise.generate(seed)
    random = np.random.default_rng(seed)
    inputs = {name: random.uniform(low, high, 16) for name, (low, high) in stepwise.RANGES.items()}
    found = mcl.load(study).evaluate(inputs)
    for name, expected in plain(inputs).items():
        assert_allclose(found[name], expected, rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("seed", [3, 4])
def test_rankings_and_targets_of_a_loop_match_the_plain_loop(seed):
    study, plain = stepwise.generate(seed)
    study["targets"] = {"low": {"output": "cost", "below": 1.3}}
    study["outputs"] |= {f"drawn_{name}": name for name in stepwise.RANGES}
    with mcl.run(study, samples=256, out="out", report=False) as results:
        rows = {name: results.design[f"drawn_{name}"].values[:, :, 0] for name in stepwise.RANGES}
        expected = plain({name: values.ravel() for name, values in rows.items()})
        for name, values in expected.items():
            y = values.reshape(256, -1, stepwise.YEARS)
            variance = y[:, [0, -1]].var(axis=(0, 1))
            varies = variance > 1e-12
            total = ((y[:, :1] - y[:, 1:-1]) ** 2).mean(axis=0)[:, varies] / 2 / variance[varies]
            assert_allclose(results.sensitivity["ST"].sel(output=name).values[:, varies], total, atol=1e-9)
        reached = expected["cost"].reshape(256, -1, stepwise.YEARS)[:, 0] < 1.3
        assert_allclose(results.targets.probability.sel(target="low"), reached.mean(axis=0))


def test_a_loop_passes_through_a_plant_with_units():
    built, cost, expected = 10, None, []
    for _ in range(11):
        built += 5 * (100 / cost) ** 2 if cost else 0
        cost = 2000 * (built / 10) ** np.log2(0.8) / 20 / (0.25 * 8.76)
        expected.append(cost)
    assert base(PLANT)["power"] == close(expected)


def test_a_loop_passes_through_shares_and_replacements():
    text = """
    years: {from: 2020, to: 2030}
    markets:
      all: {initial: 1, additions: 10}
      new: {initial: 1, share_of: all, share: SHARE, lifetime: 3}
      old: {initial: 50, share_of: all}
    technologies: {t: {cost: 4, learning_rate: 20%, market: new}}
    outputs: {share: markets.new.share}
    """
    looped = base(text.replace("SHARE", '"1 / (1 + previous(t, 4))"'))
    assert looped["share"][1:] == close([1 / (1 + cost) for cost in looped["t"][:-1]])
    path = dict(zip(range(2020, 2031), looped["share"], strict=True))
    assert looped["t"] == close(base(text.replace("SHARE", str(path)))["t"])


def test_a_stock_that_starts_from_0_takes_the_unit_of_what_flows_in():
    text = f"""{YEARS}parameters:
      flow: 500 kg
      price: 2 EUR/t
      stock: previous(stock, 0) + flow
      older: previous(stock, 0)
    outputs:
      worth: {{formula: "previous(older, 0) * price", unit: EUR}}
    """.replace("\n    ", "\n")
    assert base(text)["worth"] == close([0, 0, 1, 2])


def test_what_is_read_keeps_its_unit_and_the_first_value_is_converted():
    text = YEARS + "parameters: {first: 1 t, flow: 500 kg}\noutputs:\n  y: previous(flow, first)"
    assert base(text)["y"] == [1000, 500, 500, 500]
    assert model(text).outputs["y"].unit == "kg"


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("previous(flow, 5)", "`5` has no unit, but `flow` is in kg"),
        ("previous(flow, power)", "`power` is in kW"),
        ("previous(y, flow) * power", "`flow` is in kg"),
        ("lag(flow, power, flow)", "`lag` takes years"),
    ],
)
def test_units_that_do_not_fit(formula, said):
    assert said in error(f"{YEARS}parameters: {{flow: 5 kg, power: 1 kW, y: '{formula}'}}\noutputs: {{z: y}}")


def test_an_uncertain_lag_in_a_loop_must_be_a_year_in_each_sample():
    study = {
        "years": {"from": 2020, "to": 2023},
        "parameters": {"delay": {"dist": "normal", "mean": 2, "sd": 0.5}},
        "outputs": {"looped": "lag(looped, delay, 1) * 2", "plain": "lag(year, delay, 0)"},
    }
    found = mcl.load(study).evaluate({"delay": [1.5, 0.5]}, output="looped", on_invalid="nan")["looped"].values
    assert_allclose(found, [[2, 3, 5, 8], [np.nan] * 4])
    assert_allclose(mcl.load(study).evaluate({"delay": [0.5]}, output="plain")["plain"][0, 1], 2020.5)
    with pytest.raises(mcl.InvalidDrawsError, match="a lag in a loop must be at least one year"):
        mcl.run(study, samples=4096, report=False)


@pytest.mark.parametrize("read", ["solar", "previous(solar)", "lag(solar, 2)"])
def test_a_true_cycle_is_refused_with_the_way_to_break_it(read):
    said = error(SOLAR.replace("previous(solar, 1000)", read))
    assert "depends on itself" in said
    assert "write previous(solar, FIRST) in `markets.pv.additions`" in said


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("cost: 1000", "cost: 1000, cost_year: 2030", r"`solar` in 20\d\d depends on `markets.pv\S*` in 20\d\d"),
        ("previous(solar, 1000)", "lag(solar, 0.5, 1000)", "Make each lag in it at least one year"),
        ("previous(solar, 1000)", "previous(mean(solar), 1000)", "such as"),
    ],
)
def test_a_loop_that_reads_this_year_or_later_is_refused(old, new, said):
    with pytest.raises(mcl.StudyError, match=f"markets.pv.additions: the loop through .* earlier years.*{said}"):
        model(SOLAR.replace(old, new))


def test_faults_inside_a_loop_are_reported_once_at_their_place():
    assert "markets.pv.additions: unknown name `solr`" in error(SOLAR.replace("(solar", "(solr"))
    assert "`log(previous(y, 1))` is the logarithm of 0" in error(YEARS + "outputs:\n  y: log(previous(y, 1))")
    assert "cannot shrink" in error(SOLAR.replace('"50 *', '"-5 *'))


def test_a_setting_that_is_read_only_in_earlier_years_is_not_idle():
    assert not model(YEARS + "parameters: {x: 1}\noutputs:\n  y: previous(x, 0)", set={"x": "2"}).notices


def test_a_loop_may_be_long_in_names_and_in_years():
    chain = "".join(f"  x{k + 1}: x{k} + 1\n" for k in range(100))
    text = f"years: {{from: 1, to: 300}}\nparameters:\n  u: {U}\n  x0: previous(x100, u)\n{chain}outputs: {{y: x100}}"
    assert base(text)["y"][-1] == 30_000.5
