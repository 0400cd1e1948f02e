import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcl.errors import Place, StudyError
from mcl.study import quantities
from mcl.study.document import Entry
from mcl.units import symbols
from tests.study.reading import YEARS, base, close, error, errors, model

PARAMETERS = """
parameters:
  capex: 1200 EUR/kW
  price: 50 EUR/MWh
  fee: 2 EURct/kWh
  use: 55 kWh/kg
  life: 20 yr
  load: 4000 h/yr
  size: 10 MW
  small: 100 kW
"""


def converting(written, unit, more=""):
    return f"{more}\noutputs:\n  y:\n    formula: {written}\n    unit: {unit}\n"


def converted(written, unit, more="", **changes):
    return base(converting(written, unit, more), **changes)["y"][0]


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("50 EUR/MWh", "EUR/kWh", 0.05),
        ("3 MMUSD", "kUSD", 3000),
        ("3 MM$", "$", 3e6),
        ("1.1 USD/therm", "USD/MMBtu", 11),
        ("1 Dth", "thm", 10),
        ("50EUR/MWh", "EURct/kWh", 5),
        ("36 €/MWh", "EUR/GJ", 10),
        ("€36/MWh", "EUR / GJ", 10),
        ("$30/kW-yr", "$/MW/a", 30000),
        ("30 US$/(kW·yr)", "USD per kW per year", 30),
        ("1.2 MEUR2017/MW", "€2017/kW", 1200),
        ("1.2e3 k€/MW_el", "EUR/kWe", 1200),
        ("-50 EUR/tCO2", "EUR/kg CO₂", -0.05),
        ("50 EUR/t_CO2", "EUR/kg", 0.05),
        ("2 kt", "kg", 2e6),
        ("24 t/d", "kg/h", 1000),
        ("3 EUR*kg^-1", "EUR t⁻¹", 3000),
        ("2 EUR/m³", "EUR/L", 0.002),
        ("3 MMUSD", "kUSD", 3000),
        ("3 MM$/yr", "M$/a", 3),
        ("2 bnEUR2020", "MEUR2020", 2000),
        ("1.1 USD/therm", "USD/MMBtu", 11),
        ("18 months", "yr", 1.5),
    ],
)
def test_spellings(written, unit, expected):
    assert converted(written, unit) == close(expected)


def test_every_size_agrees_with_pints_own_definitions():
    import pint

    stock = pint.UnitRegistry()
    names = {"m2": "m**2", "m3": "m**3", "bbl": "oil_barrel", "Btu": "Btu_it", "MMBtu": "megaBtu_it", "kt": "kilotonne"}
    names |= {"therm": "1e5 * Btu_it", "Dth": "megaBtu_it", "quad": "petaBtu_it", "kcal": "kilocal_it"}
    bases = {"energy": "J", "time": "s", "mass": "g", "volume": "L", "area": "m**2", "distance": "km", "year": "year"}
    for symbol in set(symbols.SYMBOLS.values()) - {"Nm3", "unit"}:
        unit = "*".join(f"({bases[name]})**{power}" for name, power in symbols.dimensions({symbol: 1}).items())
        expected = stock.Quantity(f"1 * {names.get(symbol, symbol)}").to(unit).magnitude
        assert float(symbols.size({symbol: 1})) == close(expected), symbol


@pytest.mark.parametrize(
    ("written", "hint"),
    [
        ("50 EUR/mWh", "Did you mean `MWh`?"),
        ("50 EUR/ton", "Write t for 1000 kg"),
        ("50 EUR/MT", "more than one way"),
        ("5 ct/kWh", "Name the currency"),
        ("5 EUR17/kWh", "`EUR17` is not a known unit"),
        ("1.5 M", "1.5e6"),
        ("30 EUR/kW yr", "Use brackets"),
        ("30 EUR/kW h", "Use brackets"),
        ("30 EUR/(kW", "Write it like"),
        ("30 EUR/kW)", "Write it like"),
        ("30 EUR/", "Write it like"),
        ("30 EUR * 2", "stands alone"),
        ("2 * 30 EUR", "name it under `parameters`"),
        ("1,200 EUR/kW", "thousands separator"),
        ("1 kW**9**9**9", "from -3 to 3"),
        ("1 kW*9**9**9", "Write it like"),
        ("1 t*((kW^3)^3)^3", "from -3 to 3"),
        ("1 kW" + "*kW" * 20, "12 factors"),
        ("1 kW*" + "(" * 5000, "100 characters"),
    ],
)
def test_units_that_cannot_be_read(written, hint):
    found = error(f"outputs:\n  y: {written}")
    assert found.startswith("s.yaml:2: outputs.y: ")
    assert hint in found


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"()*/^ -_$€%19", "**", "kW", "EUR", "t", "CO2", "yr", "²", "per"]), max_size=12))
def test_any_text_is_read_or_refused(words):
    try:
        found = quantities.read(Entry("3 kW" + "".join(words), Place("s")))
    except StudyError as refused:
        assert "unit" in str(refused) or "more than one way" in str(refused)
    else:
        assert found[0] == 3
        assert not (quantities.unit(str(found[1]), Place("s")) / found[1]).dimensions


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("price + fee", "EUR/MWh", 70),
        ("fee + price - 0", "EUR/MWh", 70),
        ("use * price", "EUR/kg", 2.75),
        ("capex * crf(0, life) / load", "EUR/MWh", 15),
        ("max(price, fee, 0)", "EUR/kWh", 0.05),
        ("min(fee, price)", "EUR/MWh", 20),
        ("where(price > 3 * fee, price, -fee)", "EUR/MWh", -20),
        ("capex * (size / small) ** -0.5", "EUR/kW", 120),
        ("sqrt(small ** 2)", "MW", 0.1),
        ("log(size / small) / log(10)", "", 2),
        ("fee / price", '"%"', 40),
    ],
)
def test_formulas_convert(formula, unit, expected):
    assert converted(formula, unit, PARAMETERS) == close(expected)


@pytest.mark.parametrize(
    ("formula", "unit", "parts"),
    [
        ("capex + price", "EUR/kW", ["`price` is in EUR/MWh", "parameters.price (s.yaml:3)", "capex (s.yaml:2)"]),
        ("price + 5", "EUR/MWh", ["`5` has no unit", "parameters.price (s.yaml:3)"]),
        ("price > 5", "", ["`5` has no unit"]),
        ("where(1, price, use)", "EUR/MWh", ["Only like units"]),
        ("exp(price)", "", ["must be a plain number"]),
        ("size ** 0.7", "", ["must be a plain number"]),
        ("capex * crf(8%, load)", "EUR/kW", ["`crf` takes years"]),
        ("use * price / 33.3", "EUR/kWh", ["parameters.use (s.yaml:5)", "outputs.y.unit (s.yaml:14) is in EUR/kWh"]),
        ("capex / life", "EUR/kWh", ["A year is not a number of hours"]),
        ("price * 2", "EUR/module", ["is in EUR/module"]),
    ],
)
def test_formulas_that_mix_units(formula, unit, parts):
    found = error(converting(formula, unit, PARAMETERS) + YEARS)
    assert [part for part in parts if part not in found] == []


def test_an_output_without_a_unit_keeps_its_own():
    outputs = "outputs: {a: 2 * price, b: fee / price, c: a + fee, d: cumsum(load)}\n"
    built = model(PARAMETERS + outputs + YEARS)
    assert [x.unit for x in built.outputs.values()] == ["EUR/MWh", "", "EUR/MWh", "h"]
    assert [x[-1] for x in base(PARAMETERS + outputs + YEARS).values()] == close([100, 0.4, 120, 16000])
    assert "Say which unit to show" in error(PARAMETERS + "outputs: {y: use * price}")


def test_plain_numbers_are_in_the_unit_stated_beside_them():
    outputs = (
        'outputs: {a: {formula: 9, unit: kg/t}, b: {formula: 30%, unit: "%"}, c: {formula: a * b * fee, unit: EUR/MWh}}'
    )
    assert base(PARAMETERS + outputs) == {"a": [9], "b": [30], "c": close([0.009 * 0.3 * 20])}


def test_converting_by_hand_as_well_gets_a_notice():
    assert "take that factor out" in model(converting("price / 1000", "EUR/kWh", PARAMETERS)).notices[0]
    assert not model(converting("price * 1000", "EUR/kWh", PARAMETERS)).notices


def test_units_cannot_grow_without_end():
    squares = "".join(f"  p{k + 1}: p{k} * p{k}\n" for k in range(80))
    assert "over 60 factors" in error(f"parameters:\n  p0: 1 kW\n{squares}outputs: {{y: p80}}")


@pytest.mark.parametrize(
    ("mixed", "plain"),
    [
        ("normal, mean: 1200 EUR/kW, sd: 0.1 MEUR/MW, min: 0", "normal, mean: 1200, sd: 100, min: 0"),
        ("lognormal, p10: 1 EUR/W, p90: 2000 EUR/kW, base: 1.1 EUR/W", "lognormal, p10: 1, p90: 2, base: 1.1"),
        ("discrete, values: [1 t, 500 kg], weights: [1, 3]", "discrete, values: [1, 0.5], weights: [1, 3]"),
        ("weibull, shape: 2, scale: 20 yr, min: 6 months", "weibull, shape: 2, scale: 20, min: 0.5"),
        (
            "mixture, of: [1 t, {dist: uniform, min: 1 kg, max: 2 t}]",
            "mixture, of: [1, {dist: uniform, min: 0.001, max: 2}]",
        ),
    ],
)
def test_a_distribution_takes_the_unit_of_its_first_key(mixed, plain):
    first, second = (model(f"outputs: {{y: {{dist: {keys}}}}}").inputs["y"] for keys in (mixed, plain))
    assert first == second


@pytest.mark.parametrize(
    ("keys", "hint"),
    [
        ("normal, mean: 1200 EUR/kW, sd: 100", "outputs.y.sd: `100` has no unit, but outputs.y.mean (s.yaml:1)"),
        ("normal, mean: 1200 EUR/kW, sd: 10%", "`10%` has no unit"),
        ("uniform, min: 1 EUR/kW, max: 2 EUR/kWh", "this is in EUR/kWh, but outputs.y.min (s.yaml:1) is in EUR/kW"),
        ("uniform, min: 1 EUR, max: 2 USD", "one currency"),
        ("uniform, min: 1 kWh_el, max: 2 kWh_th", "one currency and measure"),
        ("discrete, values: [1 t, 500]", "`500` has no unit"),
        ("discrete, values: [1 t, 2 t], weights: [1 kg, 1 t]", "expected a constant"),
        ("weibull, shape: 2 yr, scale: 20 yr", "expected a constant"),
        ("beta, mean: 0.5 t, sd: 0.1 t", "`max` is 1 by default"),
        ("gamma, a: 2, loc: 5 t", "`scale` is 1 by default"),
        ("uniform, min: 1 g, max: 1e299 Gt", "too extreme"),
    ],
)
def test_distributions_that_mix_units(keys, hint):
    assert hint in error(f"outputs: {{y: {{dist: {keys}}}}}")


def test_paths():
    path = "{2020: 30 EUR/MWh, 2022: {dist: uniform, min: 4 EURct/kWh, max: 6 EURct/kWh}, 2023: 0}"
    assert base(converting(path, "EUR/MWh", YEARS))["y"] == close([30, 40, 50, 0])
    assert base(converting(f"{{steps: {path}}}", "EUR/MWh", YEARS))["y"] == close([30, 30, 50, 0])
    found = error(YEARS + "outputs:\n  y:\n    2020: 30\n    2022: 50 EUR/MWh")
    assert found.startswith("s.yaml:4: outputs.y.2020: this has no unit, but outputs.y.2022 (s.yaml:5) is in EUR/MWh")


TECHNOLOGY = """
technologies:
  pem:
    unit: EUR/kW
    learning_rate: 0
    components:
      stack: {cost: {dist: uniform, min: 0.6 MEUR/MW, max: 0.8 MEUR/MW}}
      rest: {cost: 500}
outputs:
  stack: {formula: pem.stack, unit: EUR/W}
targets:
  cheap: {output: pem.stack, below: 0.71 EUR/W}
"""


def test_technologies_and_targets(run):
    assert base(TECHNOLOGY) == {"pem": close([1200]), "stack": close([0.7])}
    assert base(TECHNOLOGY, set={"pem.rest.cost": "0.1 EUR/W"})["pem"] == close([800])
    run(TECHNOLOGY)
    with open("out0/targets.csv") as file:
        assert float(file.read().split(",")[-1]) == pytest.approx(0.55, abs=0.002)


@pytest.mark.parametrize(
    ("changes", "hint"),
    [
        (
            {"pem.rest.cost": "5 EUR/kWh"},
            "--set: pem.rest.cost: this is in EUR/kWh, but technologies.pem.unit (s.yaml:3)",
        ),
        ({"pem.stack.cost": "0.7"}, "this has no unit, but technologies.pem.components.stack.cost (s.yaml:6)"),
        ({"targets.cheap.below": "5 EUR/kg"}, "technologies.pem.components.stack (s.yaml:6) is in EUR/kW"),
        ({"pem.floor": "5 EUR/kW"}, "only a plain number can go here"),
        ({"pem.market": "{cumulative: 5 GW}"}, "only a plain number can go here"),
        ({"pem.market": "{cumulative: stack}"}, "only a plain number can go here"),
    ],
)
def test_changes_that_do_not_fit(changes, hint):
    assert hint in error(TECHNOLOGY, set=changes)


def test_a_break_even_cost_is_in_its_technologys_unit():
    study = YEARS + "technologies: {a: {unit: EUR/kW, cost: 9, learning_rate: 0, market: {initial: 1, additions: 2}}}"
    found = base(study, set={"a.learning_investment": "{break_even: 4000 EUR/MW}"})
    assert found["a.learning_investment"] == close([0, 10, 20, 30])


def test_a_quantity_needs_a_unit_to_be_converted_to():
    assert "Add `unit: EUR/kW` there" in error("technologies: {pem: {cost: 5 EUR/kW, learning_rate: 0}}")
    assert "this has no unit" in error("outputs: {y: 5 EUR/kW}\ntargets: {t: {output: y, below: 2}}")


def test_a_change_cannot_drop_the_only_unit():
    study = converting("2 * price", "EUR/kWh", "parameters: {price: 50 EUR/MWh}")
    assert "parameters.price (s.yaml:1) is in EUR/MWh" in error(study, set={"price": "60"})
    assert base(study, set={"price": "0"})["y"] == [0]


RATES = "currencies: {USD2015: 90 EURct2015, EUR2015: 1.25 EUR2024, £: {dist: uniform, min: 1.1 EUR, max: 1.3 EUR}}"


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("8 USD2015/t", "EUR2024/t", 9),
        ("9 kEUR2024", "USD2015", 8000),
        ("10 USD2015", "EUR2015", 9),
        ("9 t/USD2015", "t/EUR2015", 10),
        ("10 GBP", "EUR", 12),
    ],
)
def test_currencies_convert_both_ways_and_in_steps(written, unit, expected):
    assert converted(written, unit, RATES) == close(expected)


def test_a_rate_may_be_uncertain():
    built = model(converting("10 GBP", "EUR", RATES))
    assert list(built.inputs) == ["currencies.£"]
    assert not built.notices


@pytest.mark.parametrize(
    ("written", "unit", "what"),
    [
        ("USD", "EUR", "currencies"),
        ("$", "€", "currencies"),
        ("$", "USD", "currencies"),
        ("EUR2017", "EUR2024", "price years"),
        ("EUR", "EUR2024", "price years"),
    ],
)
def test_money_is_never_converted_by_guess(written, unit, what):
    found = error(converting("price", f"{unit}/t", f"parameters: {{price: 5 {written}/t}}\n{RATES}"))
    assert f"`{written}` in parameters.price (s.yaml:1) and `{unit}` in outputs.y.unit (s.yaml:6)" in found
    assert f"different {what}" in found


@pytest.mark.parametrize(
    ("rates", "hint"),
    [
        ("{USD: 0.9}", "Say what it is worth"),
        ("{USD: 0.9 EUR/kg}", "Say what it is worth"),
        ("{USD: -1 EUR}", "must be above 0"),
        ("{USD: 0.9 EUR, EUR: 1.1 USD}", "circle"),
        ("{USD: 2 USD}", "circle"),
        ("{USD: 0.9 EUR, US$: 1 EUR}", "the same currency"),
        ("{USD: 0.9 EUR, dollar: 1 EUR}", "not a currency"),
    ],
)
def test_bad_rates(rates, hint):
    assert hint in error(converting("5 USD", "EUR", f"currencies: {rates}"))


@pytest.mark.parametrize(
    ("formula", "unit", "fits"),
    [
        ("heat + power", "kWh", False),
        ("any + heat + power", "kWh", False),
        ("heat * price", "EUR", False),
        ("power", "kWh_th", False),
        ("power * price", "EUR", True),
        ("any * price", "EUR", True),
        ("heat + any", "MJ_th", True),
    ],
)
def test_labels_must_agree_where_both_are_given(formula, unit, fits):
    study = converting(formula, unit, "parameters: {heat: 1 kWh_th, power: 1 kWhe, any: 1 kWh, price: 1 EUR/MWh_el}")
    assert base(study) if fits else "measure different things" in errors(study)[0]


def test_without_quantities_a_unit_is_free_text_and_pint_is_not_loaded(write):
    study = """
        technologies: {a: {cost: 2, unit: USD/kW, learning_rate: 0}}
        outputs: {b: {formula: a + 1, unit: EUR/kg}, c: {formula: a + b, unit: 9**9**9}}
        targets: {t: {output: b, below: 1}}
    """
    assert base(study) == {"a": [2], "b": [3], "c": [5]}
    script = f"import mcl, sys; mcl.load({write(study)!r}); assert 'pint' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
