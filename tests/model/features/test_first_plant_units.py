import pytest

from tests.study.reading import base, error, errors

GAS = """
axis: {{name: capacity, unit: MW, points: [400, 800, 4000]}}
{currencies}
first_plants:
  p:
    unit: USD/MWh
    size: {size}
    discount_rate: 8%
    lifetime: {life}
    capacity_factor: {hours}
    break_in: {{years: {early}, capacity_factor: 40%}}
    fuel_price: {price}
    sections:
      a:
        process_contingency: 10%
        experience: {experience}
        capital: {{bare_erected_cost: {capital}, learning_rate: 10%}}
        fixed_om: {{first: {fixed}, learning_rate: 5%}}
        fuel_use: {{first: {use}, learning_rate: 0}}
      b:
        variable_om: {{first: {variable}, learning_rate: 20%}}
        fuel_use: {{first: {more}, learning_rate: 10%}}
outputs:
  capital: {{formula: p.capital, unit: USD/kW}}
  efficiency: 1 / p.fuel_use
  part: {{formula: p.b, unit: USD/MWh}}
"""
PLAIN = {"size": 400, "life": 25, "hours": "50%", "early": 2, "price": 18, "experience": 2000, "capital": 1200}
PLAIN |= {"fixed": 30, "use": 1.8, "variable": 6, "more": 0.5, "currencies": ""}
MEASURED = {"size": "0.4 GW", "life": "25 yr", "hours": "4380 h/yr", "early": "24 month", "price": "5 USD/GJ"}
MEASURED |= {"experience": "2e6 kW", "capital": "1 MEUR/MW", "fixed": "30 USD/kW/yr", "use": "6.48 GJ/MWh"}
MEASURED |= {"variable": "0.6 USDct/kWh", "more": "0.5 MWh/MWh", "currencies": "currencies: {EUR: 1.2 USD}"}
STEEL = """
axis: {name: plant, points: [1, 2]}
first_plants:
  p:
    unit: EUR/t
    fixed_charge_factor: 10%
    capacity_factor: 80%
    sections:
      a: {process_contingency: 0, capital: {bare_erected_cost: 600 EUR/(t/yr), learning_rate: 10%}}
"""
CAPITAL = "p.a.capital.bare_erected_cost"


def test_quantities_give_what_numbers_converted_by_hand_do():
    measured = base(GAS.format(**MEASURED))
    for name, values in base(GAS.format(**PLAIN)).items():
        assert measured[name] == pytest.approx(values, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "first"),
    [
        ({}, 75),
        ({CAPITAL: "5256 EUR/(kg/h)"}, 75),
        ({"p.unit": "EURct/kg"}, 7.5),
        ({CAPITAL: "876 EUR/kW", "p.unit": "EUR/GJ"}, 12.5 / 3.6),
        ({CAPITAL: "600 EUR/(MWh/yr)", "p.unit": "EUR/MWh"}, 75),
    ],
)
def test_capacity_is_the_flow_of_product_at_full_load(changes, first):
    assert base(STEEL, set=changes)["p"] == pytest.approx([first, 0.9 * first], rel=1e-12)


def test_plain_costs_are_not_passed_off_in_another_unit():
    plain = STEEL.replace(" EUR/(t/yr)", "")
    assert "give a cost per MWh, not EUR/t" in error(plain)
    assert base(plain, set={"p.full_load_output": "1"})["p"][0] == pytest.approx(75)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"variable": 6}, "variable_om.first: this has no unit, but"),
        ({"use": 6.48}, "a.fuel_use.first: this has no unit, but"),
        ({"price": 5}, "fuel_price: this has no unit, but"),
        ({"price": "5 USD/t"}, "not USD/MWh"),
        ({"fixed": "30 USD/MWh"}, "needs a yearly cost for a unit of capacity: USD/(kW*yr)"),
        ({"capital": "1200 USD/kWh"}, "needs a cost for a unit of capacity: USD/kW"),
        ({"currencies": ""}, "different currencies"),
        ({"experience": 2000}, "Give both a unit"),
        ({"hours": "4380 h"}, "neither a percentage nor full-load hours"),
        ({"size": "4 t", "experience": "0"}, "but the axis is in MW"),
    ],
)
def test_a_mismatch_is_refused(changes, message):
    assert message in " ".join(errors(GAS.format(**MEASURED | changes)))


def test_the_plant_must_say_what_it_makes():
    assert "needs a `unit`" in error(STEEL.replace("unit: EUR/t", "engineering: 0"))
    assert "follows from the units" in error(STEEL, set={"p.full_load_output": "1"})
    assert "capacity: EUR/(t/yr)" in error(STEEL, set={CAPITAL: "600 EUR/kW"})
