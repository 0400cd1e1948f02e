import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.commands import read_table
from tests.study.reading import base, error, model

PLANT = """
axis: {name: plant, from: 1, to: 30}
first_plants:
  p:
    fixed_charge_factor: 10%
    capacity_factor: 80%
    sections:
      a:
        process_contingency: 0
        capital: {bare_erected_cost: 1000, learning_rate: 15%}
outputs:
  capital: p.capital
"""
FULL = """
axis: {{name: capacity, unit: MW, points: {points}}}
first_plants:
  p:
    size: 400
    engineering: 8%
    system_contingency: {system}
    project_contingency: 20%
    owners_costs: 15%
    escalation: {escalation}
    construction_years: 5
    discount_rate: {{steps: {{0: {rate}, 2000: 6%}}}}
    lifetime: 25
    capacity_factor: 85%
    break_in: {{years: {early}, capacity_factor: 40%}}
    fuel_price: 9
    sections:
      old:
        process_contingency: 5%
        experience: 50000
        capital: {{bare_erected_cost: 1500, learning_rate: 8%}}
        fuel_use: {{first: 2.4, learning_rate: 0}}
      new:
        process_contingency: 30%
        newly_integrated: true
        learning_starts: {starts}
        capital: {{bare_erected_cost: 900, learning_rate: {learning}}}
        fixed_om: {{first: 30, learning_rate: 20%}}
        variable_om: {{first: 6, learning_rate: -3%}}
        fuel_use: {{first: 0.7, learning_rate: 10%, floor: 40%}}
"""


def by_hand(capacity, system, escalation, rate, early, starts, learning):
    """The levelised cost from a year-by-year cash flow."""
    capacity, rate = max(capacity, 400), rate if capacity < 2000 else 0.06
    plant = np.ceil(capacity / 400)
    system *= 1 if plant == 1 else 0.5 if plant <= 3 else 0.25 if plant <= 5 else 0
    old, new = np.log2((50000 + capacity) / 50400), np.log2(max(capacity, starts) / max(400, starts))
    capital = 1500 * 1.13 * 0.92**old + 900 * (1.38 + system) * (1 - learning) ** new
    capital *= 1.2 * 1.15 * (1 + escalation) ** 2.5
    years = np.arange(1, 26)
    discount, output = (1 + rate) ** -years.astype(float), 8.76 * np.where(years <= early, 0.4, 0.85)
    running = 30 * 0.8**new + output * (6 * 1.03**new + 9 * (2.4 + 0.7 * (0.4 + 0.6 * 0.9**new)))
    return (capital + running @ discount) / (output @ discount)


@settings(max_examples=30)
@given(
    st.lists(st.integers(0, 60).map(lambda k: 200 * k), min_size=1, max_size=6, unique=True).map(sorted),
    st.fixed_dictionaries(
        {
            "system": st.floats(0, 0.2),
            "escalation": st.floats(-0.02, 0.05),
            "rate": st.sampled_from([0.0, 0.03, 0.12]),
            "early": st.sampled_from([0, 1, 3, 25, 40]),
            "starts": st.floats(0, 3000),
            "learning": st.floats(-0.1, 0.3),
        }
    ),
)
def test_against_a_cash_flow(points, numbers):
    found = base(FULL.format(points=points, **numbers))["p"]
    assert found == pytest.approx([by_hand(x, **numbers) for x in points], rel=1e-10)


def test_twenty_plants_at_15_percent_halve_the_cost():
    assert base(PLANT)["capital"][19] == pytest.approx(495.4, abs=0.05)


@pytest.mark.parametrize(
    ("axis", "built", "count"),
    [("years: {from: 2030, to: 2031}", "{2030: 2, 2031: 8}", [2, 8]), ("", "16", [16])],
)
def test_plants_may_be_counted_without_their_own_axis(axis, built, count):
    found = base(PLANT.replace("axis: {name: plant, from: 1, to: 30}", axis), set={"p.built": built})
    assert found["capital"] == pytest.approx([1000 * 0.85 ** np.log2(n) for n in count])


@pytest.mark.parametrize(("level", "low", "high"), [(4, 0.3, 0.7), (5, 0.2, 0.35), (8, 0.05, 0.2), (9, 0, 0.1)])
def test_the_readiness_level_gives_an_uncertain_contingency(level, low, high):
    text = PLANT.replace("process_contingency: 0", f"readiness_level: {level}\n        newly_integrated: true")
    inputs = model(text).inputs
    for name, ends in {"p.a.process_contingency": (low, high), "p.system_contingency": (0, 0.2)}.items():
        assert [inputs[name].distribution.at(p) for p in (0.1, 0.9)] == pytest.approx(
            np.interp([0.1, 0.9], [0, 1], ends)
        )
    assert list(model(text, set={"p.a.process_contingency": "25%"}).inputs) == ["p.system_contingency"]


def test_the_plants_needed_to_reach_a_goal_as_a_distribution(run):
    text = PLANT + "targets:\n  goal: {output: capital, below: 600}"
    run(text, set={"p.a.capital.learning_rate": "{dist: uniform, min: 8%, max: 20%}"}, samples=16384, out="out")
    [row] = read_table("out/break_even.csv")
    for percent in (5, 25, 50, 75):
        needed = 0.6 ** (1 / np.log2(0.8 + 0.12 * percent / 100))
        assert int(row[f"p{percent:02}"]) == np.ceil(needed)
    assert row["p95"] == ""
    assert float(row["not_reached"]) == pytest.approx((0.92 - 0.6 ** (1 / np.log2(30))) / 0.12, abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("process_contingency: 0", "readiness_level: 3", "40% or more"),
        ("process_contingency: 0", "readiness_level: 12", "Give 1 to 9"),
        ("process_contingency: 0", "newly_integrated: false", "Give its `readiness_level`"),
        ("process_contingency: 0", "process_contingency: 30", "Write 30% or 0.3"),
        ("process_contingency: 0", "process_contingency: 0\n        experience: 5", "`size` is missing"),
        ("capacity_factor: 80%", "capacity_factor: 80", "Write 80% or 0.8"),
        ("capacity_factor: 80%", "unit: x", "`capacity_factor` is missing"),
        ("capacity_factor: 80%", "capacity_factor: 1\n    escalation: 1%", "`construction_years` is missing"),
        ("capacity_factor: 80%", "capacity_factor: 1\n    built: {1: 5, 2: 3}", "cannot shrink"),
        ("fixed_charge_factor: 10%", "discount_rate: 8%", "`lifetime` is missing"),
        ("fixed_charge_factor: 10%", "discount_rate: 8\n    lifetime: 20", "Write 8% or 0.08"),
        (", learning_rate: 15%", "", "`learning_rate` is missing"),
        ("bare_erected_cost", "bare_erected", "Did you mean `bare_erected_cost`?"),
        ("name: plant", "name: gigawatts", "`size` is missing"),
        ("axis: {name: plant,", "years: {", "`built` is missing"),
    ],
)
def test_mistakes(old, new, said):
    assert said in error(PLANT.replace(old, new))
