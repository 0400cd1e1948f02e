import numpy as np
import pytest

from tests.study.reading import base, error, model

T = np.arange(11)
TREE = """
    years: {from: 2020, to: 2030}
    parameters: {more: 1}
    markets:
      own: {cumulative: "2 ** (year - 2020) * where(year > 2020, more, 1)"}
      wide: {cumulative: "(100 + year - 2020) * where(year > 2020, more, 1)"}
    technologies:
      t:
        unit: EUR/kW
        market: own
        publish: [components, fractions, overall_learning_rate]
        components:
          stack:
            cost: 60
            properties: {density: {learning_rate: -5%}}
            learning_rate: 20%
            components:
              cells: {share: 50%, floor: 30%, scales_with: {density: -1}}
              plates: {share: 30%, size: {2020: 1, 2030: 9}, scale_exponent: 0.8}
              frame: {share: 20%, learning_starts: 20}
          rest: {cost: 30, learning_rate: 10%, market: wide}
          land: {cost: 10, learning_rate: 0}
    outputs: {cells: t.stack.cells.fraction, rest_rate: t.rest.overall_learning_rate}
"""


def study(keys, market="{initial: 10, additions: 2}", rate="20%"):
    technology = f"cost: 100, market: {market}, learning_rate: {rate}, {keys}"
    return f"years: {{from: 2020, to: 2030}}\ntechnologies:\n  t: {{{technology}}}\n"


def near(expected):
    return pytest.approx(expected, rel=1e-11)


def test_the_structure_adds_up():
    found, parts = base(TREE), ["t.stack", "t.rest", "t.land"]
    assert np.sum([found[part] for part in parts], axis=0) == near(found["t"])
    assert np.sum([found[f"{part}.fraction"] for part in parts], axis=0) == near([1] * 11)
    assert (found["t.land.fraction"], found["cells"][0]) == (near(10 / np.array(found["t"])), near(0.5))
    assert [model(TREE).outputs[name].unit for name in ("t.land", "t.land.fraction")] == ["EUR/kW", ""]


def test_the_overall_rate_is_the_response_to_a_little_more_of_every_market():
    found, nudged = base(TREE), base(TREE, set={"more": "1.000001"})
    slope = np.log(np.divide(nudged["t"], found["t"])) / np.log(1.000001)
    assert found["t.overall_learning_rate"][1:] == pytest.approx(1 - 2 ** slope[1:], rel=1e-5)
    assert found["rest_rate"] == near([0.1] * 11)


def test_the_overall_rate_follows_a_break_and_a_history():
    found = base(study("publish: overall_learning_rate, breaks: {b: {year: 2025, learning_rate: 5%}}"))
    assert found["t.overall_learning_rate"] == near(np.where(T < 5, 0.2, 0.05))
    text = study("publish: overall_learning_rate").replace(
        "learning_rate: 20%", "history: {learning_rate: 15%, noise: 0.1}"
    )
    assert base(text)["t.overall_learning_rate"] == near([0.15] * 11)


def test_a_component_keeps_a_name_that_would_be_derived():
    text = study("components: {a: {share: 1, components: {fraction: {share: 1}}}}", rate=0)
    assert base(text + "outputs: {x: t.a.fraction}")["x"] == [100] * 11
    assert "`t.a.fraction` is a component's name" in error(text, set={"t.publish": "fractions"})


@pytest.mark.parametrize(
    ("keys", "level", "unit"),
    [
        ("inflation: 2%", 1.02**T, ""),
        ("inflation: 2%, cost_year: 2024, unit: EUR/kW", 1.02 ** (T - 4.0), "nominal EUR/kW"),
        ("inflation: 2%, unit: EUR2017/kW", 1.02 ** (T + 3), "nominal EUR/kW"),
        ("inflation: 2%, unit: USD2035/kW", 1.02 ** (T - 15.0), "nominal USD/kW"),
        ("inflation: {steps: {2020: 0, 2026: 10%}}, cost_year: 2030", 1.1 ** (np.maximum(T, 5) - 10.0), ""),
    ],
)
def test_nominal_prices(keys, level, unit):
    found = base(study(keys))
    assert found["t.nominal"] == near(found["t"] * level)
    assert model(study(keys)).outputs["t.nominal"].unit == unit


def test_learning_investment_is_the_area_between_the_curve_and_break_even():
    text = study("learning_investment: {break_even: 60}", "{initial: 10, growth: 10%}").replace("2030", "2050")
    b = np.log2(0.8)
    needed = 10 * 0.6 ** (1 / b)
    area = (60 * needed - 100 * 10) / (1 + b) - 60 * (needed - 10)
    found = base(text)["t.learning_investment"]
    assert found[-1] == found[20] == pytest.approx(area, rel=0.005)
    assert model(text).notices == []


def test_learning_investment_ends_at_the_first_break_even_and_starts_when_told():
    keys = "learning_investment: {break_even: {steps: {2020: 90, 2025: 110, 2027: 50}}, from: 2022}"
    assert base(study(keys, rate=0))["t.learning_investment"] == near([0, 0, 0, 20, 40] + [50] * 6)


def test_learning_investment_pays_for_replacements_but_not_for_spillover():
    market = "{initial: 10, lifetime: 5, spillover: {other: 100%}}"
    text = study("learning_investment: {break_even: 99}", market, 0) + "markets: {other: {initial: 1, additions: 50}}"
    assert base(text)["t.learning_investment"] == near(2 * T)
    (notice,) = model(text).notices
    assert "still above break-even in 2030" in notice


def test_break_even_may_have_its_own_unit():
    text = study("unit: EUR/kW, learning_investment: {break_even: 0.09 EUR/W}", rate=0)
    assert base(text)["t.learning_investment"] == near(20 * T)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (study("publish: components"), "it has no components to publish"),
        (study("publish: structure"), "`structure` is not a choice"),
        (study("inflation: 2"), "2 means 200%. Write 2% or 0.02"),
        (study("components: {a: {share: 1, inflation: 2%}}"), "`inflation` is set on the technology"),
        (study("learning_investment: {unit: EUR}"), "`break_even` is missing"),
        (study("learning_investment: {break_even: 1, from: 2000}"), "2000 is not one of the study's years"),
        (study("learning_investment: {break_even: 1}", "m"), "`m` is not under `markets`"),
        (study("learning_investment: {break_even: 1}", "m", 0).replace("market: m,", ""), "itself a `market`"),
        (study("publish: overall_learning_rate").replace("100", "0"), "divided by 0"),
        ("technologies: {t: {cost: 1, learning_rate: 0, inflation: 2%}}", "`inflation` needs a time axis"),
    ],
)
def test_bad_requests_are_explained(text, message):
    assert message in error(text)
