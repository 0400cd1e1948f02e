import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.model.features import deployment_reference
from tests.study.reading import base, error, model

T = np.arange(11)
RESEARCH = "research: {learning_rate: 10%, initial: 100, spending: 20}"


def study(keys, rate="20%"):
    """A market that doubles every year, from 2020 to 2030."""
    technology = f"cost: 100, market: {{initial: 1, growth: 100%}}, learning_rate: {rate}, {keys}"
    return f"years: {{from: 2020, to: 2030}}\ntechnologies:\n  t: {{{technology}}}\n"


def cost(keys, rate="20%"):
    return base(study(keys, rate))["t"]


def near(expected):
    return pytest.approx(expected, rel=1e-11)


@settings(max_examples=15)
@given(st.floats(0, 14), st.floats(0, 0.9))
def test_the_two_factor_curve(lag, depreciation):
    keys = f"spending: {{2020: 5, 2030: 55}}, lag: {lag}, depreciation: {depreciation}"
    stock = deployment_reference.knowledge(100, 5 + 5 * T, lag, depreciation)
    found = cost(f"cost_year: 2023, floor: 10%, {RESEARCH.replace('spending: 20', keys)}")
    assert found == near(10 + 90 * 0.8 ** (T - 3.0) * deployment_reference.learned(stock, 0.1, 3))


def test_knowledge_decays_without_spending():
    text = study(RESEARCH.replace("20", "0, depreciation: 50%"), 0) + "outputs: {stock: t.research.stock}"
    assert base(text) == {"t": near(100 / 0.9**T), "stock": near(100 * 0.5**T)}


def test_what_cannot_be_read_is_reported_once():
    assert "t.research: expected" in error(study("research: 5") + "outputs: {stock: t.research.stock}")
    assert "t.breaks.a: expected" in error(study("breaks: {a: 2030}") + "outputs: {done: t.breaks.a.progress}")


def test_spending_before_the_first_year_is_not_ignored_silently():
    (notice,) = model(study(RESEARCH.replace("20", "{2015: 1, 2030: 9}, lag: 3"))).notices
    assert "spending before 2020 counts as that of 2020" in notice


def test_input_prices_scale_the_floor_too():
    prices = "a: {price: {2020: 10, 2030: 30}, elasticity: 0.2}, b: {price: 8, reference: 2, elasticity: 0.5}"
    found = cost(f"floor: 50%, cost_year: 2025, input_prices: {{{prices}}}")
    assert found == near((50 + 50 * 0.8 ** (T - 5.0)) * ((10 + 2 * T) / 20) ** 0.2 * 2)


def test_a_plant_ten_times_the_size_costs_ten_to_the_exponent():
    assert 50 * cost("size: 50, reference_size: 5, scale_exponent: 0.6")[0] == near(5 * 100 * 10**0.6)
    assert cost("size: {2020: 5, 2030: 55}, scale_exponent: 0.7", 0) == near(100 * (1 + T) ** -0.3)


def test_sizes_and_prices_may_have_units():
    assert cost("size: 2 GW, reference_size: 500 MW, scale_exponent: 0.5")[0] == near(50)
    assert cost("input_prices: {a: {price: 3 EUR/kg, reference: 1500 EUR/t, elasticity: 1}}")[0] == near(200)


def test_a_size_that_changes_nothing_is_pointed_out():
    (notice,) = model(study("size: 50, scale_exponent: 0.6")).notices
    assert "Give `reference_size`" in notice


def test_components_inherit_each_factor_or_set_their_own():
    keys = f"""size: 4, reference_size: 1, scale_exponent: 0.5, {RESEARCH}, publish: components,
      input_prices: {{a: {{price: 3, reference: 1, elasticity: 1}}}}, breaks: {{b: {{year: 2021, cost_change: -10%}}}},
      components: {{all: {{share: 60%}},
        none: {{share: 40%, scale_exponent: 1, research: {{}}, input_prices: {{}}, breaks: {{}}}}}}"""
    found = base(study(keys, 0))
    every = 60 * 0.5 * 3 * np.where(T > 0, 0.9, 1) * deployment_reference.learned(100 + 20 * T, 0.1)
    assert found == {"t": near(every + 40), "t.all": near(every), "t.none": near([40] * 11)}


def test_a_steady_size_adds_no_steps_from_year_to_year():
    def steps(keys):
        parts = "components: {a: {share: 50%}, b: {share: 50%, learning_rate: 0}}"
        return len(model(study(f"{keys}{parts}", "{dist: uniform, min: 0, max: 0.3}")).live)

    assert steps("size: 4, reference_size: 1, scale_exponent: {dist: uniform, min: 0.5, max: 1}, ") < steps("") + 11


def test_a_break_steps_the_cost_and_changes_the_rate_from_its_year():
    found = cost("breaks: {cell: {year: 2025, cost_change: -30%, learning_rate: 10%}}")
    assert found == near(np.where(T < 5, 100 * 0.8**T, 100 * 0.8**4 * 0.7 * 0.9 ** (T - 4.0)))


def test_a_break_may_take_years_and_lie_before_the_cost_year():
    found = cost("cost_year: 2030, breaks: {cell: {year: 2023, over: 4, cost_change: -50%}}", 0)
    assert found == near(200 * 0.5 ** np.clip((T - 2) / 4, 0, 1))


@pytest.mark.parametrize(
    ("year", "ratios"), [(2023, [0.8] * 2 + [0.9] * 3 + [0.5] * 5), (2028, [0.8] * 5 + [0.5] * 2 + [0.9] * 3)]
)
def test_the_later_break_prevails(year, ratios):
    uncertain = f"{{dist: uniform, min: 2021, max: 2030, base: {year}}}"
    found = cost(f"breaks: {{a: {{year: {uncertain}, learning_rate: 10%}}, b: {{year: 2026, learning_rate: 50%}}}}")
    assert found[1:] == near(100 * np.cumprod(ratios))


def test_a_component_with_its_own_rate_keeps_it_through_a_break():
    keys = """breaks: {b: {year: 2021, learning_rate: 50%}},
      components: {a: {share: 50%}, raw: {share: 50%, learning_rate: 0}}"""
    assert cost(keys) == near(50 + 50 * 0.5**T)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("research: {learning_rate: 5%}", "`initial` and `spending` are missing"),
        (RESEARCH.replace("20", "-1"), "spending cannot be negative"),
        (RESEARCH.replace("100", "0"), "a knowledge stock must be above 0"),
        (RESEARCH.replace("20", "20, lag: -1"), "a lag is in years"),
        (RESEARCH.replace("20", "20, depreciation: 5"), "5 means 500%. Write 5% or 0.05"),
        ("input_prices: {a: {price: 3}}", "`elasticity` is missing"),
        ("input_prices: {a: {price: {2020: 1, 2030: 0}, elasticity: 1}}", "a price must be above 0"),
        ("input_prices: {a: {price: {2020: 1, 2030: 2}, elasticity: 10}}", "10 means 1000%"),
        ("breaks: {a: {year: 2025, cost_change: 20}}", "20 means 2000%"),
        ("size: 5", "no `scale_exponent`"),
        ("scale_exponent: 0.7", "`size` is missing"),
        ("size: 5, reference_size: 1, scale_exponent: -0.3", "that of a whole plant's cost"),
        ("size: 5 MW, reference_size: 1, scale_exponent: 0.7", "Give both a unit"),
        ("size: 0, reference_size: 1, scale_exponent: 0.7", "a size must be above 0"),
        ("breaks: {a: {cost_change: -5%}}", "`year` is missing"),
        ("breaks: {a: {year: 2025}}", "this break changes nothing"),
        ("breaks: {a: {year: 5, cost_change: -5%}}", "it must be a calendar year"),
        ("breaks: {a: {year: 2025, cost_change: -20}}", "write a fall of a fifth as -20%"),
        ("breaks: {a: {year: 2025, over: 0, cost_change: 1%}}", "a break takes 1 to 1000 years"),
        (
            "breaks: {a: {year: 2025, learning_rate: 5%}}, components: {c: {share: 1, learning_rate: 0}}",
            "nothing takes this rate",
        ),
    ],
)
def test_bad_factors_are_explained(keys, message):
    assert message in error(study(keys))
