"""Functions over years, rounding and logic, on the kernels and in the base case."""

import numpy as np
import numpy_financial
import pytest
from numpy.testing import assert_allclose

import mcl
from tests.study.reading import YEARS, base, close, error, model, value

FLOWS = [f"f{t}" for t in range(12)]
RANDOM = np.random.default_rng(1)


def evaluate(formula, **inputs):
    """Over (sample, year). `x` is the path through the inputs f0 to f11, and the others can take any value."""
    study = {
        "years": {"from": 2020, "to": 2031},
        "parameters": {name: {"dist": "normal", "mean": 1, "sd": 1000} for name in [*FLOWS, "a", "b"]},
        "outputs": {"y": formula},
    }
    study["parameters"]["x"] = {2020 + t: name for t, name in enumerate(FLOWS)}
    flows = dict(zip(FLOWS, inputs.pop("x").T, strict=True)) if "x" in inputs else {}
    return mcl.load(study).evaluate(flows | inputs, on_invalid="nan")["y"].values


@pytest.mark.parametrize(
    ("name", "function"), [("sum", np.sum), ("mean", np.mean), ("minimum", np.min), ("maximum", np.max)]
)
def test_a_summary_is_the_same_in_every_year(name, function):
    x = RANDOM.normal(3, 2, (20, 12))
    assert_allclose(evaluate(f"{name}(x)", x=x), np.tile(function(x, axis=1, keepdims=True), 12), rtol=1e-13)


def test_cumprod():
    x = RANDOM.normal(1, 1, (20, 12))
    assert_allclose(evaluate("cumprod(x)", x=x), np.cumprod(x, axis=1), rtol=1e-13)


def test_npv_and_irr_match_numpy_financial():
    x = RANDOM.uniform(1, 30, (200, 12))
    x[:, :2] *= -RANDOM.uniform(0.2, 20, (200, 1))
    rates = RANDOM.uniform(-0.2, 0.5, 200)
    assert_allclose(evaluate("npv(a, x)", x=x, a=rates)[:, 0], list(map(numpy_financial.npv, rates, x)), rtol=1e-11)
    assert_allclose(evaluate("irr(x)", x=x)[:, 0], list(map(numpy_financial.irr, x)), rtol=0, atol=1e-10)


def test_a_rate_that_changes_discounts_each_year_by_the_rates_up_to_it():
    found = base(YEARS + "parameters: {r: {2021: 0, 2023: 100%}}\noutputs:\n  y: npv(r, 6)")["y"]
    assert found == close([6 + 6 + 6 / 1.5 + 6 / 1.5 / 2] * 4)


def test_a_sample_with_no_rate_of_return_says_why(run):
    text = (
        YEARS + "parameters: {gain: {dist: uniform, min: -1, max: 9}}\noutputs:\n  y: irr(where(year > 2020, gain, -5))"
    )
    with pytest.raises(mcl.InvalidDrawsError, match=r"gain = -.*rate of return of flows that are never positive"):
        run(text)
    assert "flows that are never negative" in error(YEARS + "outputs:\n  y: irr(year)")


def test_at_reads_between_years_and_is_invalid_outside_them():
    x = RANDOM.normal(3, 2, (5, 12))
    years = np.array([2020, 2024.25, 2031, 2019.9, 2031.1])
    expected = [np.interp(year, 2020 + np.arange(12), row, np.nan, np.nan) for year, row in zip(years, x, strict=True)]
    assert_allclose(evaluate("at(x, a)", x=x, a=years)[:, 0], expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("previous(x)", [1, 1, 2, 4]),
        ("previous(x, 7)", [7, 1, 2, 4]),
        ("lag(x, 0, 7)", [1, 2, 4, 8]),
        ("lag(x, 2)", [1, 1, 1, 2]),
        ("lag(x, 1.25, 0)", [0, 0.75, 1.75, 3.5]),
        ("lag(x, 100, year)", [2020, 2021, 2022, 2023]),
        ("at(x, 2021.5)", [3] * 4),
        ("at(x, 4043 - year)", [8, 4, 2, 1]),
        ("where(year < 2023, at(x, year + 1), 0)", [2, 4, 8, 0]),
    ],
)
def test_reading_other_years(formula, expected):
    assert base(f"{YEARS}parameters:\n  x: 2 ** (year - 2020)\noutputs:\n  y: {formula}")["y"] == close(expected)


def test_an_input_beyond_its_distribution_gives_no_wrong_lag():
    delay = {"dist": "uniform", "min": 1, "max": 2}
    study = mcl.load({"years": {"from": 1, "to": 6}, "parameters": {"d": delay}, "outputs": {"y": "lag(year, d)"}})
    with pytest.raises(mcl.MclError, match="beyond what its distribution can give"):
        study.evaluate({"d": [3.0]})


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("floor(a)", lambda a, b: np.floor(a)),
        ("ceil(a)", lambda a, b: np.ceil(a)),
        ("round(a)", lambda a, b: np.round(a)),
        ("round(a, 1)", lambda a, b: np.round(a, 1)),
        ("mod(a, b)", np.mod),
        ("cos(a) + tanh(b)", lambda a, b: np.cos(a) + np.tanh(b)),
        ("log2(abs(b)) + log10(abs(b))", lambda a, b: np.log2(abs(b)) + np.log10(abs(b))),
        ("a and b > 0", lambda a, b: (a != 0) & (b > 0)),
        ("a > 1 or b > 1 and not a < -1", lambda a, b: (a > 1) | (b > 1) & (a >= -1)),
        ("-1 <= a < b", lambda a, b: (a >= -1) & (a < b)),
        ("a > 0 and log(a) < 1", lambda a, b: (a > 0) & (a < np.e)),
    ],
)
def test_rounding_and_logic_match_numpy(formula, function):
    a = np.concatenate([np.arange(-4, 4, 0.5), RANDOM.normal(0, 3, 48)])
    b = np.concatenate([np.tile([2, -1.5], 8), RANDOM.normal(0, 3, 48)])
    assert_allclose(evaluate(formula, a=a, b=b)[:, 0], function(a, b), rtol=1e-12, atol=1e-14)


def test_log10_is_exact_at_powers_of_ten():
    powers = np.arange(-20, 21)
    assert (evaluate("log10(a)", a=10.0**powers)[:, 0] == powers).all()
    assert value("floor(log10(1000))") == 3


def test_logic_passes_on_an_invalid_test():
    assert np.isnan([evaluate(x, a=[-1.0]) for x in ("log(a) > 0 or 1", "a and log(a)", "not log(a)")]).all()


def test_the_new_words_are_still_free_as_names():
    text = """
    years: {from: 2020, to: 2021}
    parameters: {sum: 2, previous: 3, and: 4, or: 5, not: 6, lag: 1}
    outputs:
      npv: npv(0, sum) + previous(previous, lag)
      irr: not - or * and
      mean: (not not) + (and and or) + not
    """
    assert base(text) == {"npv": [5, 7], "irr": [-14, -14], "mean": [7, 7]}


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("sum(flow)", "EUR", 10),
        ("npv(0, flow)", "EUR", 10),
        ("mean(flow) + maximum(flow) - minimum(flow)", "EUR/yr", 2.5),
        ("irr(where(year > 2020, flow, -3 * flow))", "", 0),
        ("floor(flow)", "EUR/yr", 2),
        ("ceil(demand / size)", "", 4),
        ("mod(demand, size)", "GW", 0.1),
        ("lag(year, delay, 0)", "", 2021.5),
        ("at(flow, 2021.5)", "EUR/yr", 2.5),
        ("size < demand and flow", "", 1),
    ],
)
def test_units(formula, unit, expected):
    text = (
        f"{YEARS}parameters: {{flow: 2.5 EUR/yr, demand: 1 GW, size: 300 MW, delay: 1.5 yr}}\noutputs:\n  y: {formula}"
    )
    assert model(text).outputs["y"].unit == unit
    assert base(text)["y"][-1] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("maximum(1, 2)", "write max(a, b)"),
        ("max(year)", "write maximum(x)"),
        ("lag(year)", "`lag` takes 2 or 3 arguments, not 1"),
        ("lag(year, -1)", "a lag cannot be negative"),
        ("at(year, year + 1)", "is 2024, but the study runs from 2020 to 2023"),
        ("npv(-100%, 1)", "must be above -100%"),
        ("mod(1, 0)", "1 divided by 0"),
        ("cumprod(price)", "must be a plain number"),
        ("round(price * use)", "not clear what `round` rounds to"),
        ("1 < 2 & 2 < 3", "Join tests with `and`"),
    ],
)
def test_mistakes(formula, said):
    assert said in error(f"{YEARS}parameters: {{price: 5 EUR/MWh, use: 50 kWh/kg}}\noutputs:\n  y: {formula}")


def test_what_needs_years_says_so():
    assert "`previous` needs a time axis" in error("outputs:\n  y: previous(y, 1)")
    assert "`irr` needs years" in error("axis: {name: n, from: 1, to: 3}\noutputs:\n  y: irr(n - 2)")


def test_a_rate_without_its_per_cent_sign_gets_a_notice():
    assert "Did you mean 8%?" in model(YEARS + "outputs:\n  y: npv(8, 1)").notices[0]
