import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcl.model import diagnosis
from tests.study.reading import base, close, error, model

CHAIN = """
plants:
  h2:
    unit: EUR/kg
    energy_content: 120 MJ/kg
    capex: 1200 EUR/kW
    capex_per: electricity
    capacity_factor: 4000 h/yr
    lifetime: 20 yr
    discount_rate: 8%
    om: 3%
    feedstocks:
      electricity: {amount: 50 kWh/kg, price: 40 EUR/MWh}
      water: {amount: 10 L/kg, price: 2 EUR/m3}
    by_products:
      oxygen: {amount: 8 kg/kg, price: 25 EUR/t}
  ammonia:
    unit: EUR/t
    capex: 800 EUR/(t/yr)
    capex_per: product
    capacity_factor: 80%
    lifetime: 25
    discount_rate: 0
    variable_om: 7 EUR/t
    feedstocks:
      hydrogen: {amount: 180 kg/t, price: h2}
      electricity: {amount: 0.5 MWh/t, price: 60 EUR/MWh}
"""
CRF = 0.08 / (1 - 1.08**-20)
INVESTED = 1200 * 50 / 4000  # EUR for each kg a year
H2 = (CRF + 0.03) * INVESTED + 2 + 0.02 - 0.2


def split(name, **changes):
    built = model(CHAIN, set=changes)
    return {label: x[0] for label, x in diagnosis.base_values(built, built.structures[name]).items()}


def test_a_chain_by_hand():
    assert base(CHAIN) == {"h2": close([H2]), "ammonia": close([800 / 25 / 0.8 + 7 + 180 * H2 + 30])}
    assert [x.unit for x in model(CHAIN).outputs.values()] == ["EUR/kg", "EUR/t"]


def test_the_cost_is_split_by_source_through_the_chain():
    assert split("ammonia") == close(
        {
            "capital": 40,
            "variable_om": 7,
            "electricity": 180 * 2 + 30,
            "water": 3.6,
            "oxygen": -36,
            "h2.capital": 180 * CRF * INVESTED,
            "h2.om": 180 * 0.03 * INVESTED,
        }
    )


def test_formulas_can_name_the_parts():
    found = base(
        CHAIN + "outputs:\n  a: ammonia.costs.h2.capital / ammonia\n"
        "  b: {formula: ammonia.feedstocks.hydrogen, unit: EUR/kg}\n  c: h2.costs.oxygen"
    )
    assert found["a"][0] * found["ammonia"][0] == close(180 * CRF * INVESTED)
    assert found["b"] + found["c"] == close([0.18 * H2, -0.2])


@pytest.mark.parametrize(
    ("changes", "part", "expected"),
    [
        ({"capex_per": "product"}, "capital", CRF * 1200 * (120 / 3.6) / 4000),
        ({"rated_efficiency": "80%"}, "capital", CRF * 1200 * (120 / 3.6 / 0.8) / 4000),
        ({"capex_per": "product", "capex": "2500 EUR/(kg/d)"}, "capital", CRF * 2500 * 24 / 4000),
        ({"capex": "1200 EUR/kW_el"}, "capital", CRF * INVESTED),
        ({"capex": "1200 EUR/kW_H2", "capex_per": "product"}, "capital", CRF * 10),
        ({"lifetime": "80000 h"}, "capital", CRF * INVESTED),
        ({"capacity_factor": "100%"}, "capital", CRF * INVESTED * 4000 / 8760),
        ({"capex": "0"}, "capital", 0),
        ({"om": "36 EUR/kW/yr"}, "om", 0.03 * INVESTED),
        ({"om": "0"}, "om", 0),
        ({"variable_om": "3 EUR/MWh"}, "variable_om", 0.1),
        ({"storage": "{share: 10%}"}, "storage", 0.1 * (CRF + 0.03) * INVESTED),
        ({"storage": "{cost: 500 EUR/kg, duration: 2 d}"}, "storage", (CRF + 0.03) * 500 * 48 / 4000),
        ({"storage": "{of: electricity, cost: 200 EUR/kWh, duration: 4 h}"}, "storage", (CRF + 0.03) * 10),
        ({"feedstocks.electricity": "{efficiency: 60%, price: 36 EUR/MWh}"}, "electricity", 2),
        ({"feedstocks.electricity": "{efficiency: 0.6 kWh_H2/kWh_el, price: 10 EUR/GJ}"}, "electricity", 2),
        ({"feedstocks.electricity.amount": "1.5 kWh/kWh"}, "electricity", 2),
        ({"feedstocks.electricity.price": "0"}, "capital", CRF * INVESTED),
        ({"feedstocks.electricity.price": "-4 EURct/kWh"}, "electricity", -2),
        ({"feedstocks.water.amount": "0"}, "water", 0),
        ({"feedstocks.gas": "{amount: 2 kg/kg, price: 5 EUR/GJ, energy_content: 50 MJ/kg}"}, "gas", 0.5),
        ({"feedstocks.gas": "{amount: 2 kWh/kWh, price: 100 EUR/t, energy_content: 50 MJ/kg}"}, "gas", 0.48),
    ],
)
def test_each_way_of_giving_a_cost(changes, part, expected):
    assert split("h2", **{f"h2.{key}": text for key, text in changes.items()})[part] == close(expected)


def test_each_stream_is_converted_by_its_own_energy_content():
    changes = {"ammonia.feedstocks.hydrogen": "{efficiency: 80%, price: h2}", "ammonia.energy_content": "18.6 GJ/t"}
    assert split("ammonia", **changes)["water"] == close(18600 / 0.8 / 120 * 0.02)


def test_a_store_of_a_feedstock_may_cost_a_share_of_its_plant():
    found = split("ammonia", **{"ammonia.storage": "{of: hydrogen, share: 10%}"})
    assert found["storage"] == close(0.1 * 180 * INVESTED / 25)


def test_a_switch_at_zero_turns_an_uncertain_price_off():
    study = CHAIN + "parameters: {on: 0, dear: {dist: uniform, min: 1 EUR/L, max: 3 EUR/L}}"
    assert base(study, set={"h2.feedstocks.water.price": "on * dear"})["h2"] == close([H2 - 0.02])
    assert base(study, set={"h2.feedstocks.water.price": "on * dear", "on": "1"})["h2"] == close([H2 + 19.98])


def test_plants_in_two_currencies():
    study = CHAIN + "currencies: {EUR: 1.25 USD}"
    assert base(study, set={"h2.unit": "USD/GJ"}) == {
        "h2": close([H2 * 1.25 / 0.12]),
        "ammonia": close(base(CHAIN)["ammonia"]),
    }


def test_a_plant_is_checked_even_if_no_quantity_is_written():
    study = """
        technologies: {pv: {cost: 876, unit: EUR/kW, learning_rate: 0}}
        plants: {power: {unit: EUR/MWh, capex: pv, capacity_factor: 10%, lifetime: 20, discount_rate: 0}}
    """
    assert base(study)["power"] == close([50])


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ({"capex": "1200 USD/kW"}, ["`USD` in h2.capex (--set)", "`EUR` in plants.h2.unit (s.yaml:3)", "currencies"]),
        ({"capex": "1200 EUR2017/kW"}, ["price years"]),
        ({"capex": "1200 EUR/kWh"}, ["is in EUR/kWh", "plants.h2.unit (s.yaml:3) needs a cost for a unit of capacity"]),
        ({"capex": "1200 EUR/kW/yr"}, ["a unit of capacity"]),
        ({"capex": "1200 EUR/(t/d)"}, ["counts electricity by mass", "electricity.amount (s.yaml:12)"]),
        ({"capex": "1200 EUR/kW_H2"}, ["`kW_H2` does not look like a measure of electricity", "capex_per (s.yaml:6)"]),
        ({"capex": "1200 EUR/kW_el", "capex_per": "product"}, ["`kW_el` does not look like a measure of the product"]),
        ({"capex": "-5 EUR/kW"}, ["cannot be negative"]),
        ({"capex_per": "power"}, ["neither `product` nor one of its feedstocks"]),
        ({"capex_per": "product", "rated_efficiency": "70%"}, ["Name a feedstock in `capex_per`"]),
        ({"capacity_factor": "9000 h/yr"}, ["at most 100%"]),
        ({"capacity_factor": "5 kW"}, ["such as 50% or 4380 h/yr"]),
        ({"discount_rate": "8"}, ["8 means 800%"]),
        ({"lifetime": "7300 d"}, ["in years, or in hours"]),
        ({"om": "3"}, ["3 means 300%"]),
        ({"om": "30 EUR/kW"}, ["30 EUR/kW/yr"]),
        ({"om": "3 EUR/MWh"}, ["is `variable_om`"]),
        ({"variable_om": "30 EUR/kW/yr"}, ["a yearly cost is `om`"]),
        ({"efficiency": "60%"}, ["belongs to a feedstock"]),
        ({"energy_content": "120 MJ"}, ["such as 120 MJ/kg"]),
        ({"unit": "EUR/kW"}, ["not a cost for a unit of product"]),
        ({"storage": "{cost: 5 EUR/kg}"}, ["a `cost` and a `duration`"]),
        ({"storage": "{cost: 5 EUR/kg, duration: 24}"}, ["this has no unit, but a duration"]),
        ({"storage": "{of: water, share: 5%}"}, ["comes from no plant"]),
        (
            {"feedstocks.water.price": "2 EUR/t"},
            ["counts water by mass", "water.amount (s.yaml:13) counts it by volume"],
        ),
        ({"feedstocks.water.price": "2 EUR"}, ["a price such as"]),
        ({"feedstocks.water.amount": "10 L/h"}, ["with a unit of product"]),
        ({"feedstocks.water.efficiency": "50%"}, ["an `amount` or else an `efficiency`"]),
        ({"feedstocks.gas": "{amount: 2, price: 5 EUR/t}"}, ["this has no unit", "9 kg/kg"]),
        ({"feedstocks.gas": "{amount: 2 kg/kg, price: 5}"}, ["this has no unit", "a price such as"]),
        ({"feedstocks.gas": "{amount: 2 kWh/kWh, price: 5 EUR/t}"}, ["give h2.feedstocks.gas an `energy_content`"]),
        ({"feedstocks.gas": "{amount: 2 kgCO2/kg, price: 5 EUR/t_H2O}"}, ["measure different things"]),
        ({"feedstocks.gas": "{amount: 2 kWh_LHV/kg, price: 5 EUR/GJ_HHV}"}, ["measure different things"]),
        ({"feedstocks.gas": "{efficiency: 64, price: 5 EUR/GJ}"}, ["64 means 6400%"]),
        ({"feedstocks.gas": "{efficiency: 55 kWh/kg, price: 5 EUR/GJ}"}, ["is an `amount`"]),
        ({"feedstocks.gas": "{amount: 1 t/t, price: h2.capx}"}, ["Did you mean `h2.capex`?"]),
        ({"feedstocks.gas": "{amount: 1 t/t, price: ammonia}"}, ["depends on itself"]),
        ({"feedstocks.capital": "{amount: 1 t/t, price: 1 EUR/t}"}, ["uses this name"]),
    ],
)
def test_mistakes_are_reported_once(changes, parts):
    found = error(CHAIN, set={f"h2.{key}": text for key, text in changes.items()})
    assert [part for part in parts if part not in found] == []


@pytest.mark.parametrize(
    ("old", "new", "hint"),
    [
        ("    capex_per: electricity\n", "", "plants.h2.capex: is this for a unit of input or of output?"),
        ("    lifetime: 20 yr\n", "", "`lifetime` is missing"),
        ("    unit: EUR/kg\n", "", "`unit` is missing"),
        ("    capex: 1200 EUR/kW\n", "", "means nothing without `capex`"),
        ("1200 EUR/kW", "1200", "this has no unit"),
        ("4000 h/yr", "4000", "or 8760 h/yr"),
        ("20 yr", "80000", "hours are written 80000 h"),
        ("amount: 180 kg/t", "efficiency: 80%", "give ammonia an `energy_content`"),
        ("price: h2", "price: ", "expected a number"),
        ("feedstocks:\n      hydrogen", "feedstock:\n      hydrogen", "Did you mean `feedstocks`?"),
    ],
)
def test_keys_that_are_missing_or_bare(old, new, hint):
    assert hint in error(CHAIN.replace(old, new) + "years: {from: 2020, to: 2020}")


def line(length):
    plants = {"p0": {"unit": "EUR/t", "variable_om": "1 EUR/t"}}
    for k in range(1, length):
        plants[f"p{k}"] = plants["p0"] | {"feedstocks": {"x": {"amount": "1 t/t", "price": f"p{k - 1}"}}}
    return json.dumps({"plants": plants})


def test_long_chains_work_up_to_a_limit():
    assert base(line(40))["p39"] == [40]
    assert "over 200 sources" in error(line(202))


MONEY = {"EUR": 1, "kEUR": 1e3, "M€": 1e6, "EURct": 0.01, "USD": 0.8}
ENERGY, POWER = {"kWh": 1, "MWh": 1e3, "GJ": 1e3 / 3.6, "MJ": 1 / 3.6}, {"kW": 1, "MW": 1e3, "(GJ/d)": 1e3 / 86.4}
MASS = {"kg": 1, "t": 1e3, "lb": 0.45359237}
HYDROGEN = MASS | {name: size / 33 for name, size in ENERGY.items()}  # in kg, at 33 kWh/kg
GAS = MASS | {name: size / 14 for name, size in ENERGY.items()}
HYDROGEN_FLOW = {"(kg/h)": 1, "(t/d)": 1e3 / 24, "(t/yr)": 1e3 / 8760, "MW": 1e3 / 33}


@settings(max_examples=50)
@given(st.data())
def test_the_same_plant_in_any_units_costs_the_same(data):
    def unit(above, below):
        (a, x), (b, y) = (data.draw(st.sampled_from(list(side.items()))) for side in (above, below))
        return f"{a}/{b}", x / y

    def written(number, above, below):
        text, size = unit(above, below)
        return f"{number / size!r} {text}"

    rated_by_input, (shown, size) = data.draw(st.booleans()), unit(MONEY, HYDROGEN)
    plant = {
        "unit": shown,
        "energy_content": written(33, ENERGY, MASS),
        "capex": written(1000, MONEY, POWER) if rated_by_input else written(50_000, MONEY, HYDROGEN_FLOW),
        "capex_per": "power" if rated_by_input else "product",
        "capacity_factor": data.draw(st.sampled_from(["50%", "4380 h", "182.5 d/yr"])),
        "lifetime": data.draw(st.sampled_from(["20", "240 months", "87600 h"])),
        "discount_rate": "8%",
        "storage": {"cost": written(400, MONEY, HYDROGEN), "duration": "0.5 d"},
        "feedstocks": {
            "power": {"amount": written(50, ENERGY, HYDROGEN), "price": written(0.04, MONEY, ENERGY)},
            "gas": {
                "amount": written(0.5, GAS, HYDROGEN),
                "price": written(0.3, MONEY, GAS),
                "energy_content": written(14, ENERGY, MASS),
            },
        },
    }
    found = base(json.dumps({"currencies": {"USD": "0.8 EUR"}, "plants": {"h2": plant}}, ensure_ascii=False))
    assert found["h2"][0] * size == close(CRF * (50_000 + 400 * 12) / 4380 + 2 + 0.15)


def test_yearly_rates_may_say_so():
    assert base(CHAIN, set={"h2.om": "3 %/year", "h2.discount_rate": "8% p.a."}) == base(CHAIN)
