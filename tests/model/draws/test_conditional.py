"""Distributions whose keys are formulas, paths or other distributions."""

import re

import numpy as np
import pytest
from scipy import stats

import mcl
from tests.study.reading import YEARS, U, base, close, error, model

NUMBER = re.compile(r"(?<=[ \[])(\d[\d.]*%?)(?=[,}\]])")


@pytest.mark.parametrize(
    "written",
    [
        "{dist: weibull, shape: 2, scale: 5, max: 9}",
        "{dist: pert, p10: 1, p50: 2, p90: 3.5, base: 3}",
        "{dist: discrete, values: [1, 2], weights: [1, 3]}",
        "{dist: mixture, of: [0, {dist: lognormal, p10: 50, p90: 400}], weights: [80%, 20%]}",
        "{dist: t, df: 5, loc: 1, scale: 2}",
        "{dist: normal, mean: 4, relative_sd: 10%, each_year: true}",
        "{dist: normal, mean: 4, sd: 0}",
    ],
)
def test_formulas_of_constants_give_what_their_numbers_give(written):
    text = f"{YEARS}parameters: {{two: 1 + 1}}\noutputs:\n  y: "
    with_formulas = NUMBER.sub(r"\1 * two / 2", written)
    assert with_formulas != written
    plain, computed = model(text + written), model(text + with_formulas)
    assert (computed.inputs, computed.dimensions, computed.notices) == (plain.inputs, plain.dimensions, [])
    assert base(text + with_formulas) == base(text + written)


@pytest.mark.parametrize(
    "keys",
    [
        "uniform, min: 2, max: 5",
        "loguniform, min: 2, max: 500",
        "triangular, min: 2, mode: 3, max: 9",
        "triangular, min: 2, mode: 2, max: 9",
        "triangular, p5: 2, p80: 9",
        "normal, mean: 3, sd: 2",
        "normal, median: 3, relative_sd: 0.2",
        "normal, p10: 3, p75: 8",
        "normal, mean: 3, sd: 2, min: 0",
        "normal, mean: 3, sd: 2, min: 11, max: 14",
        "normal, mean: 30, sd: 2, max: 22",
        "lognormal, mean: 3, sd: 2",
        "lognormal, mean: 3, gsd: 2, min: 0, max: 6",
        "lognormal, median: 3, sd: 2, min: 2",
        "lognormal, median: 3, relative_sd: 0.4",
        "lognormal, mu: 1, sigma: 0.5",
        "lognormal, p10: 3, p90: 8, base: 4",
    ],
)
def test_uncertain_keys_give_the_distribution_of_the_numbers_drawn(write, keys):
    """Each key is multiplied by an uncertain factor, which is then held at 1. The reference is scipy's quantile."""
    written = f"{{dist: {keys}}}"
    scaled = NUMBER.sub(r"\1 * k", written)
    text = f"parameters: {{k: {{dist: uniform, min: 0.9, max: 1.1, base: 1}}}}\noutputs:\n  y: {scaled}"
    plain = model(f"outputs: {{y: {written}}}").inputs["y"]
    p = np.array([1e-5, 0.01, 0.3, 0.5, 0.77, 0.999])
    found = mcl.load(write(text)).evaluate(np.column_stack([np.ones_like(p), p]))["y"].values.ravel()
    np.testing.assert_allclose(found, plain.distribution.quantile(p, 1 - p), rtol=1e-8)
    assert base(text)["y"] == pytest.approx([plain.base], rel=1e-9)


def test_an_uncertain_mean_and_the_draw_around_it_are_ranked_apart(run):
    results = run("outputs: {y: {dist: normal, mean: {dist: normal, mean: 10, sd: 3}, sd: 4}}", samples=16384)
    assert results.bands["y"].values.ravel() == pytest.approx(stats.norm(10, 5).ppf(results.bands["quantile"]), abs=0.1)
    first_order = results.sensitivity["S1"].sel(output="y").squeeze().to_series().to_dict()
    assert first_order == pytest.approx({"y": 16 / 25, "y.mean": 9 / 25}, abs=0.01)


def test_keys_that_change_over_time_share_one_draw(run):
    text = f"{YEARS}outputs: {{y: {{dist: triangular, min: 0, mode: {{2020: 1, 2023: 10}}, max: 10}}}}"
    assert base(text) == {"y": [1, 4, 7, 10]}
    y = run(text, sensitivity=False).samples["y"].transpose("year", "sample").values
    p = [stats.triang(mode / 10, scale=10).cdf(year) for mode, year in zip([1, 4, 7, 10], y, strict=True)]
    np.testing.assert_allclose(p, [p[0]] * 4, atol=1e-9)
    assert stats.kstest(p[0], "uniform").statistic < 0.005


def test_the_tornado_moves_a_key_and_the_draw_in_turn(write):
    study = mcl.load(write(f"outputs: {{y: {{dist: triangular, min: 0, mode: {U}, max: 4}}}}"))
    bars = study.tornado().set_index("input")[["at_p05", "at_p95"]]
    assert bars.loc["y.mode"].tolist() == close([0.05, 0.95])
    assert bars.loc["y"].tolist() == close(stats.triang(1 / 8, scale=4).ppf([0.05, 0.95]).tolist())


def test_units():
    text = """
parameters:
  quote: 1.2 EUR/W
  spread: {dist: uniform, min: 50 EUR/kW, max: 150 EUR/kW}
  fixed: {dist: pert, min: 900 EUR/kW, mode: quote, max: 2 * quote}
  varying: {dist: normal, mean: quote, sd: spread, min: 0}
outputs: {y: {formula: fixed + varying, unit: EUR/kW}}
"""
    assert base(text)["y"] == close([2400])
    assert model(text).input_units == {"fixed": "EUR/kW", "spread": "EUR/kW"}
    assert model(text).inputs["fixed"].distribution.corners() == close([900, 2400])
    assert "Give both a unit" in error(text, set={"varying.sd": "100"})
    assert "Write `relative_sd: 10%`" in error(text, set={"varying.sd": "10%"})


def test_an_sd_in_per_cent_beside_a_named_amount():
    text = "parameters: {quote: 1500}\noutputs: {y: {dist: normal, mean: quote, sd: 10%}}"
    assert ["`relative_sd: 10%`" in notice for notice in model(text).notices] == [True]
    assert not model(text.replace("1500", "5%")).notices


def test_samples_whose_keys_are_out_of_order_are_invalid(run):
    text = f"outputs: {{y: {{dist: uniform, min: {U}, max: 0.75}}}}"
    with pytest.raises(mcl.InvalidDrawsError, match=r"y\.max is 0.75, but it cannot be below `min`"):
        run(text)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("weibull, shape: u, scale: 1", "y.shape: this is uncertain or changes over time, but the keys of weibull"),
        ("pert, min: 0, mode: year, max: 3000", "y.mode: this is uncertain or changes over time"),
        ("normal, mean: u", "`sd` is missing"),
        ("normal, mean: u, std: 1", "Did you mean `sd`?"),
        ("normal, mean: u, sd: -u", "a spread cannot be negative"),
        ("normal, mean: uu, sd: 1", "unknown name `uu`"),
        ("normal, mean: y, sd: 1", "depends on itself"),
        ("normal, mean: u, sd: 1, min: 50", "must leave some probability"),
        ("normal, p10: u, p50: 2, p90: 3", "must be two"),
        ("normal, p10: u, p90: 3, sd: 1", "not both"),
        ("lognormal, mean: -u, sd: 1", "must be above 0"),
        ("triangular, min: u, mode: 0, max: 1", "cannot be below `min`"),
        ("uniform, min: u, max: 1, base: 2", "cannot be below `base`"),
        ("uniform, min: 2 * pi, max: 1", "min (6.28319) is above max (1)"),
    ],
)
def test_mistakes(keys, says):
    assert says in error(f"{YEARS}parameters: {{u: {U}}}\noutputs: {{y: {{dist: {keys}}}}}")
