import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.model.features import deployment_reference
from tests.study.reading import base, error, model

YEARS = np.arange(2020, 2051)


def study(markets, **outputs):
    lines = [f"  {name}: {formula}" for name, formula in outputs.items()]
    return "\n".join(["years: {from: 2020, to: 2050}", f"markets: {{{markets}}}", "outputs:", *lines])


def near(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-10)


@settings(max_examples=20)
@given(st.floats(0.01, 5), st.floats(2015, 2050), st.floats(10, 1e6))
def test_additions_follow_the_logistic_to_the_total(steepness, midpoint, total):
    curve = f"m: {{initial: 10, s_curve: {{total: {total}, midpoint: {midpoint}, steepness: {steepness}}}}}"
    found = base(study(curve, x="markets.m", built="markets.m.production"))
    assert found["built"] == near(deployment_reference.s_curve_additions(YEARS, total - 10, midpoint, steepness))
    assert (found["x"][0], found["x"][-1]) == near((10, total))


def test_a_cumulative_s_curve_passes_its_total_in_the_year_given():
    curve = "m: {initial: 10, s_curve: {total: 500, by: 2040, midpoint: 2036, steepness: 0.4, of: cumulative}}"
    rise = deployment_reference.logistic(YEARS, 2036, 0.4) - deployment_reference.logistic(2020, 2036, 0.4)
    assert base(study(curve, x="markets.m"))["x"] == near(10 + 490 * rise / rise[20])


def test_a_steep_curve_late_in_a_long_study_does_not_overflow():
    text = study("m: {initial: 1, s_curve: {total: 101, midpoint: 2200, steepness: 5, of: cumulative}}", x="markets.m")
    found = base(text.replace("2050", "2300"))["x"]
    assert (found[100], found[180], found[-1]) == near((1, 51, 101))


SPLIT = """all: {initial: 100, growth: 10%}, a: {initial: 1, share_of: all, share: {2020: 10%, 2050: 70%}},
  b: {initial: 2, share_of: all, share: 20%}, rest: {initial: 97, share_of: markets.all}"""


def test_shares_divide_each_year_s_additions():
    found = base(study(SPLIT, a="markets.a", total="markets.a + markets.b + markets.rest"))
    whole = 100 * 1.1 ** (YEARS - 2020)
    assert found["a"] == near(1 + np.cumsum(np.linspace(0.1, 0.7, 31) * np.diff(whole, prepend=100)))
    assert found["total"] == near(whole)


def test_shares_need_not_cover_the_market_and_may_be_written_in_place():
    technology = "\ntechnologies: {t: {cost: 1, learning_rate: 0, market: {initial: 1, share_of: all, share: 30%}}}"
    text = study("all: {initial: 5, additions: 10}, b: {initial: 1, share_of: all, share: 20%}", x="t.market")
    assert base(text + technology)["x"] == near(1 + 3 * (YEARS - 2020))


def test_spillover_may_be_mutual_and_is_not_passed_on():
    markets = """a: {initial: 1, additions: 1, spillover: {b: 50%}},
      b: {initial: 10, additions: 4, spillover: {a: 10%}},
      c: {initial: 7, spillover: {a: 100%}}"""
    found = base(study(markets, a="markets.a", b="markets.b", c="markets.c", own="markets.a.production"))
    a, b = 1 + (YEARS - 2020), 10 + 4 * (YEARS - 2020)
    assert (found["a"], found["b"], found["c"]) == (near(a + b / 2), near(b + a / 10), near(7 + a))
    assert found["own"] == [0] + [1] * 30


def test_experience_that_has_spilled_over_stays_when_the_spillover_ends():
    markets = "a: {initial: 1, spillover: {b: {steps: {2020: 50%, 2023: 0}}}}, b: {initial: 10, additions: 4}"
    assert base(study(markets, a="markets.a"))["a"] == near([6, 8] + [10] * 29)


def test_a_steady_fleet_is_rebuilt_once_in_each_lifetime():
    found = base(study("m: {initial: 100, lifetime: 12.5}", x="markets.m", installed="markets.m.installed"))
    assert found["x"] == near(100 + 8 * (YEARS - 2020))
    assert found["installed"] == [100] * 31


@settings(max_examples=15)
@given(st.floats(1, 40), st.floats(1, 40), st.booleans())
def test_each_vintage_is_replaced_after_its_own_lifetime(first, last, changes):
    lifetime = f"{{2020: {first}, 2050: {last}}}" if changes else f"{{dist: lognormal, mean: {first}, sd: 1}}"
    text = study(f"m: {{initial: 50, growth: 10%, lifetime: {lifetime}}}", x="markets.m", r="markets.m.replacements")
    installed = 50 * 1.1 ** (YEARS - 2020)
    lifetimes = np.linspace(first, last, 31) if changes else first
    expected = deployment_reference.replacements(50, np.diff(installed, prepend=50), lifetimes)
    assert base(text) == {"x": near(installed + np.cumsum(expected)), "r": near(expected)}


def test_a_lifetime_may_say_that_it_is_in_years():
    assert base(study("m: {initial: 100, lifetime: 10 years}", x="markets.m"))["x"][5] == near(150)


def test_an_uncertain_lifetime_costs_steps_only_for_the_years_that_it_can_reach():
    def steps(lifetime):
        return len(model(study(f"m: {{initial: 50, additions: 9, lifetime: {lifetime}}}", x="markets.m")).live)

    assert steps("{dist: uniform, min: 9, max: 11}") < steps("{dist: uniform, min: 1, max: 30}") / 3


CURVE = "m: {initial: 10, s_curve: {total: 500, midpoint: 2035, steepness: 0.3}}"


@pytest.mark.parametrize(
    ("markets", "message"),
    [
        (CURVE.replace("total: 500", "total: 5"), "total is 5, but the total includes `initial`"),
        (CURVE.replace("total: 500, ", ""), "s_curve: `total` is missing"),
        (CURVE.replace("total", "totl"), "Did you mean `total`?"),
        (CURVE.replace("0.3", "30"), "30 means 3000%. Write 30% or 0.3"),
        (CURVE.replace("0.3", "-0.3"), "steepness is a growth rate per year, above 0"),
        (CURVE.replace("2035", "15"), "midpoint is 15, but it must be a calendar year, such as 2035"),
        (CURVE.replace("2035", "2350"), "bring the midpoint nearer"),
        (CURVE.replace("500", "{2020: 50, 2050: 500}"), "total: this cannot change over time"),
        (CURVE.replace("500", "500, by: 2060"), "2060 is not one of the study's years"),
        (CURVE.replace("500", "500, by: 2020"), "must be reached after the first year"),
        (CURVE.replace("10,", "10, growth: 5%,"), "This one has initial, growth, s_curve"),
        ("m: {initial: 1, share: 10%}", "This one has initial, share"),
        ("m: {initial: 1, share_of: al}, all: {cumulative: 5}", "`al` is not under `markets`. Did you mean `all`?"),
        ("m: {initial: 1, share_of: all}, all: 5", "markets.all: expected"),
        ("m: {initial: 1, share_of: m}", "depends on itself"),
        (SPLIT.replace("rest", "m").replace("20%", "40%"), "the sum of the shares of `all` is 1.02"),
        (SPLIT.replace("rest", "m").replace("markets.all", "all, share: 50%"), "cannot sum to more than 100%"),
        (SPLIT.replace("rest", "m").replace("20%", "20"), "20 means 2000%. Write 20% or 0.2"),
        (SPLIT.replace("rest", "m").replace(", share: 20%", ""), "Only one market can take the rest"),
        ("m: {initial: 1, lifetime: 0.5}", "a lifetime is in years, from 1 to 1000"),
        ("m: {initial: 1, lifetime: 80000}", "a lifetime is in years, from 1 to 1000"),
        ("m: {initial: 1, lifetime: 80000 h}", "it is a time in years"),
        ("m: {initial: 1, spillover: {m: 10%}}", "own production counts already"),
        ("m: {initial: 1, spillover: {pv: 10%}}", "`pv` is not under `markets`"),
        ("m: {initial: 1, spillover: {b: 30}}, b: {cumulative: 1}", "30 means 3000%"),
    ],
)
def test_bad_markets_are_explained(markets, message):
    assert message in error(study(markets, x="markets.m"))


@pytest.mark.parametrize("markets", [CURVE, "m: {initial: 1, lifetime: 10}"])
def test_what_counts_in_years_needs_years(markets):
    text = study(markets, x="markets.m").replace("years: {", "axis: {name: plant, ")
    assert "needs years, but this study steps along `plant`" in error(text)
