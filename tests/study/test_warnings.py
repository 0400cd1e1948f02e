"""Mistakes that would give a wrong number with no error."""

import pytest

from mcl.errors import StudyError
from mcl.model import build, diagnosis
from mcl.study.source import Source

from .reading import base, error, model

PEM = """
years: {from: 2025, to: 2027}
parameters: {fee: 1 EUR2020/kW}
technologies:
  pem: {cost: 900, unit: EUR2020/kW, learning_rate: 10%, market: {initial: 5, growth: 20%}}
"""
PRICES = b"year,price (2020 EUR/MW)\n2025,900000\n"
ROWS = b"name,unit,value,dist,min,max\ncapex,EUR2020/MW,900000,triangular,0,1000000\n"


def with_table(text, table):
    return build.build(Source("s.yaml", text, None, {}, files={"t.csv": table}))


@pytest.mark.parametrize(
    ("old", "new", "table"),
    [
        ("cost: 900", "cost: {file: t.csv UNITS}", PRICES),
        ("cost: 900", "cost: {dist: empirical, file: t.csv UNITS}", PRICES),
        ("/kW}\ntechnologies:\n  pem: {cost: 900", "/kW, file: t.csv UNITS}\ntechnologies:\n  pem: {cost: capex", ROWS),
    ],
)
def test_a_tables_unit_is_never_dropped_in_silence(old, new, table):
    for units, cost, notices in (("", 9e5, 1), (", units: false", 9e5, 0), (", units: true", 900, 0)):
        found = with_table(PEM.replace(old, new.replace(" UNITS", units)), table)
        assert diagnosis.base_case(found)["pem"][0] == pytest.approx(cost)
        assert ["`units: true`" in notice for notice in found.notices] == [True] * notices


def test_columns_low_and_high_are_explained():
    with pytest.raises(StudyError, match=":1: `low` and `high` may be bounds or percentiles"):
        with_table("parameters: {file: t.csv}\noutputs: {y: capex}", ROWS.replace(b"min,max", b"low,high"))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"pem.learning_rate": "82%"}, "progress ratio, the rate is 18%"),
        ({"pem.cost": "{2025: 900, 2027: 700}"}, "learning comes on top of this path"),
        ({"pem.market.growth": "{25: 20%, 50: 5%}"}, "keeps the value of 50 throughout"),
        ({"pem.market": "{cumulative: {2025: 5, 2026: 9}}"}, "no new capacity is built after that"),
        ({"pem.market.growth": "{2025: 5%, 2027: 3}"}, "Did you mean 3%?"),
        ({"pem.learning_rate": "{dist: normal, mean: 8%, sd: 1}"}, "Did you mean 1%?"),
    ],
)
def test_an_unlikely_value_gets_one_warning(changes, warning):
    assert [warning in notice for notice in model(PEM, set=changes).notices] == [True]


def test_a_cost_path_with_no_learning_gets_no_warning():
    assert not model(PEM, set={"pem.cost": "{2025: 900, 2027: 700}", "pem.learning_rate": "0"}).notices


def test_a_factor_may_have_its_spread_in_per_cent():
    assert not model("outputs: {y: {dist: normal, mean: 1, sd: 7%, max: 1.3}}").notices


def test_a_range_of_percentages_is_not_a_subtraction():
    assert "A range is {dist: uniform" in error("outputs: {y: 10-15%}")
    assert base("outputs: {y: 1-15%, z: 1.1 - 5%}") == {"y": pytest.approx([0.85]), "z": pytest.approx([1.05])}


def test_a_column_of_price_years_dates_the_money():
    table = b"name,value,unit,currency_year\ncapex,500,EUR/kW,2010.0\nlife,20,Years,2010\nown,7,EUR2020/kW,2010\n"
    study = """
parameters: {file: t.csv, units: true}
currencies: {EUR2010: 1.5 EUR2020}
outputs: {y: {formula: (capex + own) / life, unit: EUR2020/kW/yr}}
"""
    assert diagnosis.base_case(with_table(study, table))["y"][0] == pytest.approx(757 / 20)


@pytest.mark.parametrize(
    ("changes", "hint"),
    [
        ({"pem.cost": "{dist: unifrom, min: 1 EUR2020/W, max: 2 EUR2020/W}"}, "Did you mean `uniform`?"),
        ({"pem.cost": "costs.csv"}, "write {file: costs.csv}"),
        ({"pem.components": "{a: {share: 1, history: costs.csv}}"}, "write {file: costs.csv}"),
        ({"pem.learning_rate": "reflex.pv_bos"}, "write {dist: catalogue, name: reflex.pv_bos}"),
        ({"pem.cost": "5 EUR2020/(t/yr)"}, "this is in EUR2020/(t/yr), but"),
    ],
)
def test_a_message_shows_what_to_write(changes, hint):
    assert hint in error(PEM, set=changes)
