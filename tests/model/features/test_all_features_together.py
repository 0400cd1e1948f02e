"""Every feature at once, with every number uncertain, through a real run."""

import numpy as np
import pytest

import mcl
from tests.model.features import deployment_reference

YEARS = np.arange(2020, 2041)
RANGES = {
    "total": (500, 2000),
    "midpoint": (2027, 2035),
    "steepness": (0.2, 0.6),
    "part": (0.2, 0.9),
    "life": (3, 9),
    "spill": (0, 0.5),
    "rate": (0.1, 0.25),
    "lag": (0, 4),
    "decay": (0, 0.2),
    "price": (5, 40),
    "exponent": (0.6, 0.9),
    "when": (2024, 2036),
    "step": (-0.4, 0.1),
    "inflation": (0, 0.04),
    "parity": (20, 60),
}
STUDY = """
years: {from: 2020, to: 2040}
markets:
  all: {initial: 20, s_curve: {total: total, midpoint: midpoint, steepness: steepness}}
  new: {initial: 2, share_of: all, share: {2020: 10%, 2040: part}, lifetime: life, spillover: {old: spill}}
  old: {initial: 18, share_of: all}
technologies:
  t:
    cost: 100
    market: new
    inflation: inflation
    learning_investment: {break_even: parity}
    publish: [fractions, overall_learning_rate]
    components:
      core:
        share: 70%
        learning_rate: rate
        research: {learning_rate: 8%, initial: 50, spending: {2020: 5, 2040: 45}, lag: lag, depreciation: decay}
        breaks: {redesign: {year: when, cost_change: step, learning_rate: 30%}}
      shell:
        share: 30%
        learning_rate: 5%
        input_prices: {steel: {price: {2020: 10, 2040: price}, elasticity: 0.4}}
        size: 20
        reference_size: 5
        scale_exponent: exponent
parameters:
""" + "".join(f"  {name}: {{dist: uniform, min: {low}, max: {high}}}\n" for name, (low, high) in RANGES.items())


def reference(x):
    added = deployment_reference.s_curve_additions(YEARS, x["total"] - 20, x["midpoint"], x["steepness"])
    new = added * np.linspace(0.1, x["part"], 21)
    built = new + deployment_reference.replacements(2, new, x["life"])
    market = 2 + np.cumsum(built) + x["spill"] * (18 + np.cumsum(added - new))
    progress = np.clip(YEARS + 1 - x["when"], 0, 1)
    slope = (1 - progress) * np.log2(1 - x["rate"]) + progress * np.log2(0.7)
    core = 70 * np.cumprod((market / np.r_[market[0], market[:-1]]) ** slope) * (1 + x["step"]) ** progress
    core *= deployment_reference.learned(
        deployment_reference.knowledge(50, np.linspace(5, 45, 21), x["lag"], x["decay"]), 0.08
    )
    shell = (
        30
        * deployment_reference.learned(market, 0.05)
        * np.linspace(1, x["price"] / 10, 21) ** 0.4
        * 4 ** (x["exponent"] - 1)
    )
    cost = core + shell
    gap = (cost - x["parity"]) * np.cumprod(cost > x["parity"])
    return {
        "t": cost,
        "t.core.fraction": core / cost,
        "t.overall_learning_rate": 1 - 2 ** ((core * slope + shell * np.log2(0.95)) / cost),
        "t.nominal": cost * (1 + x["inflation"]) ** (YEARS - 2020),
        "t.learning_investment": np.r_[0, np.cumsum(built[1:] * (gap[1:] + gap[:-1]) / 2)],
    }


def test_samples_match_numpy_and_every_input_is_ranked(run):
    results = run(STUDY, samples=256)
    samples = results.samples.load()
    draws = [dict(zip(samples.input.values, row, strict=True)) for row in samples.inputs.values]
    expected = list(map(reference, draws))
    for name in expected[0]:
        np.testing.assert_allclose(samples[name], [each[name] for each in expected], rtol=1e-9, atol=1e-9)
    total = results.sensitivity.ST.sel(year=2040)
    assert set(total.input.values[total.max("output") > 0]) == set(RANGES)
    assert total.sel(output="t", input=["inflation", "parity"]).values.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"life": "{dist: normal, mean: 4, sd: 2}"}, "a lifetime is in years"),
        ({"part": "{dist: normal, mean: 80%, sd: 20%}"}, "a share of a market must lie between 0 and 100%"),
        ({"lag": "{dist: normal, mean: 1, sd: 1}"}, "a lag is in years"),
    ],
)
def test_draws_out_of_range_are_refused(run, change, message):
    with pytest.raises(mcl.InvalidDrawsError, match=message):
        run(STUDY, set=change, samples=256)


def test_the_bundled_study_agrees_with_the_one_written_in_formulas():
    """electrolysis.yaml spells out its S-curve and every component. It adds its total to the initial 21.1 GW."""
    changes = {"markets.electrolysis.s_curve.total": 10021.1}
    short, long = mcl.load("power_to_gas", set=changes).base_case(), mcl.load("electrolysis").base_case()
    for name in long:
        np.testing.assert_allclose(short[name], long[name], rtol=1e-11)
