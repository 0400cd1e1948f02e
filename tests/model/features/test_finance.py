"""A plant's finance, against accounts that are kept year by year."""

import csv
import json
import math
import os
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import mcl
from mcl.model import diagnosis
from mcl.model.features.plants.finance.keys import MACRS
from tests.model.features.cash_flow_reference import Project
from tests.model.features.test_plants import CHAIN
from tests.study.reading import base, error, model

WIND = """
plants:
  p:
    unit: USD/MWh
    capex: 1500 USD/kW
    om: 30 USD/kW/yr
    capacity_factor: 40%
    lifetime: 20
    discount_rate: 6%
"""
PLAIN = Project(capex=1500, output=0.4 * 8.76, lifetime=20, discount_rate=0.06, om=30)
FULL = """{tax: 25%, inflation: 2%, depreciation: macrs-5, investment_credit: 10%, construction: [30%, 70%],
  production_credit: {amount: 9 USD/MWh, years: 10}, degradation: 1%, salvage: 5%, debt: {share: 50%, rate: 5%},
  replacements: {blades: {cost: 10%, every: 7}}, price: 60 USD/MWh}"""


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9)


def wind(finance, **changes):
    found = base(WIND, set={"p.finance": finance} | {f"p.{key}": str(value) for key, value in changes.items()})
    return {name: values[0] for name, values in found.items()}


def straight_line(years):
    return [min(1, years - gone) / years for gone in range(math.ceil(years))]


def generated(seed):
    """A study of three years with a falling stack cost, and the project that it builds in each of them."""
    draw = random.Random(seed)
    uniform = draw.uniform
    plant = replace(PLAIN, lifetime=draw.randint(1, 30), discount_rate=draw.choice([0, uniform(-0.02, 0.15)]))
    plant = replace(plant, capex=uniform(500, 3000), variable=uniform(0, 20))
    stack = [uniform(50, 300) for _ in range(3)]
    years = draw.choice([draw.randint(1, 25), uniform(0.5, 25)])
    shares = [uniform(0.1, 1) for _ in range(draw.randint(1, 4))]
    shares = [share / sum(shares) for share in shares]
    schedule = draw.choice(list(MACRS))
    schedules = [(schedule, [x / 100 for x in MACRS[schedule]]), ({"straight_line": years}, straight_line(years))]
    credit = uniform(0, 30), draw.randint(0, 25)
    debt = uniform(0, 0.6), draw.choice([0, uniform(0, 0.1)]), draw.choice([years, draw.randint(1, 20)])
    options = {  # as written, and as the reference takes it
        "tax": (x := uniform(0, 0.4), x),
        "inflation": (x := uniform(-0.01, 0.06), x),
        "investment_credit": (x := uniform(0, 0.3), x),
        "degradation": (x := uniform(0, 0.03), x),
        "salvage": (x := uniform(0, 0.3), x),
        "construction": (shares, shares),
        "depreciation": draw.choice([*schedules, (shares, shares)]),
        "production_credit": ({"amount": f"{credit[0] / 1000!r} USD/kWh", "years": credit[1]}, credit),
        "debt": (dict(zip(("share", "rate", "years"), debt, strict=True)), debt),
    }
    options = {key: pair for key, pair in options.items() if draw.random() < 0.7}
    plant = replace(plant, **{key: pair[1] for key, pair in options.items()})
    every = draw.choice([draw.randint(1, 10), uniform(0.4, 10)]), draw.randint(2, 12)
    replaced = {"stack": {"cost": "stack", "every": every[0]}, "roof": {"cost": "4%", "every": f"{every[1]} yr"}}
    projects = [
        replace(
            plant,
            replacements=[(lambda t, k=k: stack[min(k + t, 2)], every[0]), (lambda t: 0.04 * plant.capex, every[1])],
        )
        for k in range(3)
    ]
    price = projects[0].levelised_cost() * uniform(0.9, 1.5)
    price = max(price, 80)
    finance = {key: pair[0] for key, pair in options.items()} | {
        "replacements": replaced,
        "price": f"{price!r} USD/MWh",
    }
    keys = {"unit": "USD/MWh", "capex": f"{plant.capex!r} USD/kW", "om": "30 USD/kW/yr", "capacity_factor": 0.4}
    keys |= {"lifetime": plant.lifetime, "discount_rate": plant.discount_rate, "finance": finance}
    keys |= {"variable_om": f"{plant.variable!r} USD/MWh"}
    path = {2030 + k: f"{cost * 1000!r} USD/MW" for k, cost in enumerate(stack)}
    study = {"years": {"from": 2030, "to": 2032}, "parameters": {"stack": path}, "plants": {"p": keys}}
    return json.dumps(study), projects, price


@pytest.mark.parametrize("seed", range(60))
def test_generated_plants_follow_their_accounts(seed):
    text, projects, price = generated(seed)
    built = model(text)
    found = diagnosis.base_case(built)
    assert found["p"] == near([project.levelised_cost() for project in projects])
    assert found["p.npv"] == near([project.npv(price) for project in projects])
    assert found["p.payback"] == near([project.payback(price) for project in projects])
    for project, rate in zip(projects, found["p.irr"], strict=True):
        assert project.npv(price, rate - 1e-9) > 0 > project.npv(price, rate + 1e-9)
    assert np.sum(list(diagnosis.base_values(built, built.structures["p"]).values()), axis=0) == near(found["p"])


@pytest.mark.skipif("MCL_REAL_DATA" not in os.environ, reason="MCL_REAL_DATA names no folder of real data")
def test_all_the_cases_of_the_annual_technology_baseline():
    with Path(os.environ["MCL_REAL_DATA"], "atb_lcoe.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    assert len(cases) == 72
    for case in cases:
        finance = {key: case[key] for key in ("tax", "inflation", "depreciation", "investment_credit")}
        keys = {key: case[key] for key in ("lifetime", "capacity_factor", "discount_rate")}
        keys |= {"capex": f"{case['capex']} USD/kW", "om": f"{case['fixed_om']} USD/kW/yr"}
        found = wind(json.dumps(finance), variable_om=f"{case['variable_om']} USD/MWh", **keys)
        assert found["p"] == pytest.approx(float(case["lcoe"]), rel=1e-9)


def test_every_quantity_may_be_uncertain(write):
    def between(low, high, dist="uniform"):
        return f"{{dist: {dist}, min: {low}, max: {high}}}"

    text = WIND.replace("lifetime: 20", f"lifetime: {between(12, 25, 'integer')}") + (
        f"""    finance:
      tax: {between(0.1, 0.3)}
      inflation: {between(0, 0.04)}
      depreciation: {{straight_line: {between(3, 15)}}}
      investment_credit: {between(0, 0.3)}
      production_credit: {{amount: {between("5 USD/MWh", "20 USD/MWh")}, years: {between(5, 15, "integer")}}}
      construction: [{between(0.2, 0.6)}, 60%]
      degradation: {between(0, 0.02)}
      salvage: {between(-0.02, 0.1)}
      replacements: {{gear: {{cost: {between(0.05, 0.1)}, every: {between("15000 h", "40000 h")}}}}}
      debt: {{share: {between(0.2, 0.6)}, rate: {between(0.02, 0.08)}, years: {between(5, 18)}}}
      price: {between("45 USD/MWh", "80 USD/MWh")}"""
    )
    with mcl.run(write(text), samples=128, sensitivity=False, report=False) as results:
        samples = results.samples.load()
    for row in range(128):
        found = samples.isel(sample=row)
        names = [str(name).removeprefix("p.").removeprefix("finance.") for name in found["input"].values]
        x = dict(zip(names, found["inputs"].values.tolist(), strict=True))
        first = x["construction.1"] / (x["construction.1"] + 0.6)
        project = replace(
            PLAIN,
            **{key: x[key] for key in ("tax", "inflation", "investment_credit", "degradation", "salvage")},
            lifetime=int(x["lifetime"]),
            depreciation=straight_line(x["depreciation.straight_line"]),
            production_credit=(x["production_credit.amount"], x["production_credit.years"]),
            construction=[first, 1 - first],
            replacements=[(lambda _, x=x: 1500 * x["replacements.gear.cost"], x["replacements.gear.every"] / 3504)],
            debt=(x["debt.share"], x["debt.rate"], x["debt.years"]),
        )
        assert found["p"].item() == near(project.levelised_cost())
        assert found["p.npv"].item() == near(project.npv(x["price"]))
        assert found["p.payback"].item() == near(project.payback(x["price"]))
        assert project.npv(x["price"], found["p.irr"].item()) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("lifetime", ["20", "17.3", "80000 h", "{dist: uniform, min: 10, max: 31}"])
def test_an_empty_finance_changes_nothing_and_an_idle_one_only_rounding(lifetime):
    without = base(WIND, set={"p.lifetime": lifetime})["p"][0]
    assert wind("{}", lifetime=lifetime)["p"] == without
    assert wind("{tax: 0, inflation: 3%, construction: [100%]}", lifetime=lifetime)["p"] == pytest.approx(
        without, 1e-13
    )


@pytest.mark.parametrize("lifetime", [1.5, 6.25, 17.3, 20, 33.999])
def test_the_rate_of_return_is_the_discount_rate_at_which_the_plant_breaks_even(lifetime):
    at_cost = wind(FULL.replace("60 USD/MWh", "p"), lifetime=lifetime)
    assert (at_cost["p.npv"], at_cost["p.irr"]) == near((0, 0.06))
    for factor in (0.8, 1.2):
        finance = FULL.replace("60 USD/MWh", f"{factor * at_cost['p']} USD/MWh")
        rate = wind(finance, lifetime=lifetime)["p.irr"]
        assert wind(finance, lifetime=lifetime, discount_rate=rate)["p.npv"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("lifetime", "expected"), [(20, 12.5), (12.75, 12.5), (12.25, 12.25), (9, 9)])
def test_payback_is_interpolated_and_is_the_lifetime_if_never(lifetime, expected):
    price = (120 + 30) / PLAIN.output  # 1500 at 120 a year
    assert wind(f"{{price: {price} USD/MWh}}", lifetime=lifetime)["p.payback"] == near(expected)


def test_a_replacement_costs_what_the_learning_curve_says_in_its_year():
    curve = "technologies: {stack: {unit: USD/kW, cost: 400, learning_rate: 20%, market: {initial: 1, growth: 100%}}}"
    text = f"years: {{from: 2030, to: 2045}}\n{curve}\noutputs: {{part: p.costs.replacements}}{WIND}"
    found = base(text, set={"p.finance": "{replacements: {stack: {cost: stack, every: 10}}}"})["part"]
    per_kw = 1.06**-10 * 0.06 / (1 - 1.06**-20) / PLAIN.output  # one in year 10, and none in year 20
    assert found == near([400 * 0.8 ** min(built + 10, 15) * per_kw for built in range(16)])


def test_a_chain_is_split_by_source_and_a_store_is_financed_as_capex_is():
    finance = """{tax: 20%, depreciation: macrs-7, degradation: 1%, price: 5000 EUR/t,
      replacements: {stack: {cost: 30%, every: 8}}, production_credit: {amount: 1000 EUR/t, years: 10}}"""
    built = model(CHAIN, set={"h2.finance": finance, "h2.storage": "{share: 10%}"})
    costs = {name: x[0] for name, x in diagnosis.base_case(built).items()}
    parts = {name: x[0] for name, x in diagnosis.base_values(built, built.structures["ammonia"]).items()}
    project = Project(1320, 80, 20, 0.08, om=0.03 * 1320, variable=1.82, tax=0.2, degradation=0.01)
    project.depreciation = [x / 100 for x in MACRS["macrs-7"]]
    project.production_credit, project.replacements = (1, 10), [(lambda _: 360, 8)]
    assert (costs["h2"], costs["h2.npv"]) == near((project.levelised_cost(), project.npv(5)))
    assert sum(parts.values()) == near(costs["ammonia"])
    assert parts["h2.storage"] == near(0.1 * (parts["h2.capital"] + parts["h2.om"]))
    assert parts["h2.replacements"] > 0 > parts["h2.production_credit"]
    assert [built.outputs[f"h2.{word}"].unit for word in ("npv", "irr", "payback")] == ["EUR/kW", "", "yr"]


def test_a_loop_may_pass_through_a_financed_plant():
    text = f"""years: {{from: 2030, to: 2033}}
technologies:
  turbine:
    {{unit: USD/kW, cost: 1500, learning_rate: 20%, market: {{initial: 10, additions: "100 * previous(p.irr, 5%)"}}}}
{WIND}"""
    found = base(text, set={"p.capex": "turbine", "p.finance": "{price: 60 USD/MWh, tax: 20%, depreciation: macrs-5}"})
    built = 10 + np.cumsum([0, *found["p.irr"][:-1]]) * 100
    assert found["turbine"] == near(1500 * (built / 10) ** math.log2(0.8))


def test_returns_can_be_chosen_and_a_plant_can_be_only_a_step():
    assert list(wind("{price: 1 USD/MWh, publish: [npv, payback]}")) == ["p", "p.npv", "p.payback"]
    changes = {"p.finance": "{price: 1 USD/MWh}", "p.output": "false"}
    assert base(WIND + "outputs: {y: p.payback}", set=changes) == {"y": [20]}


@pytest.mark.parametrize("lifetime", [20, 17.5])
def test_only_a_loss_at_every_rate_takes_the_stand_in(lifetime):
    assert wind("{price: 1 USD/MWh, irr_if_none: -100%}", lifetime=lifetime)["p.irr"] == -1
    with_it, without = (wind(f"{{price: 20 USD/MWh{x}}}", lifetime=lifetime) for x in (", irr_if_none: -100%", ""))
    assert -1 < with_it["p.irr"] == without["p.irr"] < 0


@pytest.mark.parametrize("limit", ["15", "15 yr"])
def test_a_target_on_payback_is_in_years(limit):
    built = model(f"{WIND}targets: {{quick: {{output: p.payback, below: {limit}}}}}", set={"p.finance": FULL})
    assert diagnosis.base_values(built, {"limit": built.thresholds["quick"].nodes}) == {"limit": [15]}


def test_a_flow_may_be_called_tax_or_replacements():
    bought = "{tax: {amount: 1 t/MWh, price: 2 USD/t}, replacements: {amount: 1 t/MWh, price: 3 USD/t}}"
    found = wind("{salvage: 0}", feedstocks=bought, capex_per="product")
    assert found["p"] == near(PLAIN.levelised_cost() + 5)


def test_the_macrs_schedules_follow_the_declining_balance():
    for name, printed in MACRS.items():
        years = int(name.removeprefix("macrs-"))
        rate = (2 if years <= 10 else 1.5) / years
        shares = [rate / 2]
        for left in np.arange(years - 0.5, 0, -1):
            shares.append((1 - sum(shares)) * min(1, max(rate, 1 / left)))
        assert printed == pytest.approx(100 * np.array(shares), abs=0.01)
        assert sum(printed) == near(100)


@pytest.mark.parametrize(
    ("finance", "said"),
    [
        ("{tax: 25}", "25 means 2500%"),
        ("{tax: 100%}", "below 100%"),
        ("{tax: 3 USD}", "a percentage goes here"),
        ("{taxx: 20%}", "Did you mean `tax`"),
        ("{depreciation: macrs5}", "Did you mean `macrs-5`"),
        ("{depreciation: 20}", "{straight_line: YEARS}"),
        ("{depreciation: {straight_line: 0}}", "must be above 0"),
        ("{depreciation: [60%, 60%]}", "sum to 120.0%"),
        ("{construction: [40%, 40%]}", "sum to 80.0%"),
        ("{construction: 3}", "list a share"),
        ("{construction: [40%, nothing]}", "unknown name `nothing`"),
        ("{debt: {share: 60%}}", "`rate` is missing"),
        ("{debt: {share: 60%, rate: 5%, years: 5 kg}}", "a period is in years"),
        ("{production_credit: {amount: 3 USD/kg}}", "energy_content"),
        ("{production_credit: {amount: 3}}", "Write its unit"),
        ("{replacements: {a: {cost: 300, every: 5}}}", "A cost needs its unit"),
        ("{replacements: {a: {cost: 3 USD/MWh, every: 5}}}", "a unit of capacity"),
        ("{replacements: {a: {cost: 10%, every: 60000}}}", "hours are written"),
        ("{replacements: {a: {cost: 10%}}}", "`every` is missing"),
        ("{replacements: {a: 5}}", "expected `name: value`"),
        ("{price: 50 EUR/MWh}", "different currencies"),
        ("{price: 1 USD/MWh}", "never positive. Under `finance`, count a loss as total"),
        ("{price: 99 USD/MWh, investment_credit: 100%, irr_if_none: -1}", "never negative"),
        ("{publish: npv}", "nothing without `price`"),
        ("{discount_rate: 5%}", "a key of the plant itself"),
    ],
)
def test_mistakes_are_reported_once(finance, said):
    assert said in error(WIND, set={"p.finance": finance})


def test_finance_in_the_wrong_place():
    assert "goes under `finance`" in error(WIND, set={"p.tax": "20%"})
    assert "nothing without `capex`" in error("plants: {p: {unit: USD/t, variable_om: 1 USD/t, finance: {tax: 1%}}}")


@pytest.mark.parametrize(
    ("finance", "said"),
    [("{tax: 20%}", "no capex is deducted"), ("{degradation: 0.5}", "0.5%?"), ("{depreciation: [50%]}", "never")],
)
def test_slips_get_a_notice(finance, said):
    (notice,) = model(WIND, set={"p.finance": finance}).notices[:1]
    assert said in notice


def test_a_life_in_hours_is_followed_only_as_long_as_it_can_last():
    changes = {"p.capacity_factor": "{dist: uniform, min: 40%, max: 50%}", "p.finance": FULL}
    built = model(WIND, set=changes | {"p.lifetime": "70000 h"})
    flows = max(len(operands) for _, operands, _ in built.graph.nodes)
    assert flows == 2 + 20 + 1  # construction, 70,000 h at 40%, and a last payment on the loan


def test_a_sample_past_the_longest_cash_flow_is_invalid(write):
    changes = {"p.lifetime": "{dist: uniform, min: 20, max: 300}", "p.finance": "{price: 60 USD/MWh}"}
    with pytest.raises(mcl.InvalidDrawsError, match="at most 200 years"):
        mcl.run(mcl.load(write(WIND), set=changes), samples=128, report=False)
