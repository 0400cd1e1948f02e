"""Scenarios that build on the value they replace, or choose another table."""

import numpy as np
import pytest

import mcl
from tests.study.reading import YEARS, U, base, close, error, model

STUDY = f"""{YEARS}
parameters:
  plain: 1000
  drawn: {{dist: normal, mean: 10, sd: 1}}
  other: {U}
  path: {{2020: 1, 2023: {{dist: uniform, min: 2, max: 6}}}}
  loop: previous(loop, 1) * 2
markets:
  world: {{initial: 1, growth: 100%}}
technologies:
  pem: {{cost: 100, market: world, components: {{stack: {{share: 1, learning_rate: 20%}}}}}}
outputs:
  y: {{formula: plain + drawn + other + path + loop, unit: EUR}}
correlations: [{{between: [drawn, other], rank: 0.5}}]
"""


def series(name, **changes):
    return base(STUDY.replace("outputs:", f"outputs:\n  seen: {name}"), **changes)["seen"]


@pytest.mark.parametrize(
    ("name", "new", "seen", "expected"),
    [
        ("plain", "plain * 0.8", "plain", [800] * 4),
        ("parameters.plain", "plain - 1", "plain", [999] * 4),
        ("parameters.plain", "parameters.plain - 1", "plain", [999] * 4),
        ("plain", "{2020: plain, 2022: plain / 2}", "plain", [1000, 750, 500, 500]),
        ("plain", "{dist: normal, mean: plain, relative_sd: 10%}", "plain", [1000] * 4),
        ("plain", "previous(plain, 1) + plain", "plain", [1001, 2001, 3001, 4001]),
        ("plain", "previous(min(plain, 500), plain) / 2", "plain", [500, 250, 125, 62.5]),
        ("plain", "lag(plain, 2, 0) + plain", "plain", [1000, 1000, 2000, 2000]),
        ("drawn", "drawn * 2", "drawn", [20] * 4),
        ("drawn", "{dist: uniform, min: drawn, max: 3 * drawn}", "drawn", [20] * 4),
        ("drawn.mean", "drawn.mean + 5", "drawn", [15] * 4),
        ("path", "path * 10", "path", [10, 20, 30, 40]),
        ("path", "{2020: path, 2023: 0}", "path", [1, 4 / 3, 1, 0]),
        ("path", "{2020: path.2020 * 7, 2023: 4}", "path", [7, 6, 5, 4]),
        ("path.2023", "path.2023 + 3", "path", [1, 3, 5, 7]),
        ("loop", "loop + 1", "loop", [3, 5, 9, 17]),
        ("pem.stack.learning_rate", "pem.stack.learning_rate / 2", "pem", [100, 90, 81, 72.9]),
        ("technologies.pem.components.stack.learning_rate", "pem.stack.learning_rate / 2", "pem", [100, 90, 81, 72.9]),
        ("markets.world.growth", "markets.world.growth / 2", "markets.world", [1, 1.5, 2.25, 3.375]),
        ("markets.world", "{initial: 8, growth: markets.world.growth / 2}", "markets.world", [8, 12, 18, 27]),
        ("y", "y - 1010.5", "y", [3, 6, 11, 20]),
        ("y", "{formula: y - 1010.5, unit: USD}", "y", [3, 6, 11, 20]),
    ],
)
def test_a_change_that_names_its_place_means_the_old_value(name, new, seen, expected):
    assert series(seen, set={name: new}) == close(expected)
    assert not model(STUDY, set={name: new}).notices


def test_set_builds_on_the_scenario():
    text = f"{STUDY}scenarios:\n  s: {{drawn: drawn * 2}}"

    def change(**settings):
        return base(text, scenario="s", set=settings)["y"][0] - base(text)["y"][0]

    assert change() == 10
    assert change(drawn="drawn + 1") == 11
    assert change(drawn="{2020: drawn + 1}") == 11
    assert change(**{"drawn.mean": "20"}) == 30
    assert change(drawn="3") == -7


def test_the_old_value_keeps_its_draws_its_name_and_its_correlation(run):
    text = STUDY.replace("outputs:", "outputs:\n  seen: drawn")
    before, after = (run(text, samples=256, set=x) for x in ({}, {"drawn": "drawn * 0.8"}))
    assert after.samples["inputs"].equals(before.samples["inputs"])
    np.testing.assert_allclose(after.samples["seen"], 0.8 * before.samples["seen"], rtol=1e-15)
    assert "drawn + other" in after.sensitivity["input"]


def test_the_fingerprint_holds_the_old_value():
    scaled = [model(STUDY.replace("1000", x), set={"plain": "plain * 2"}).fingerprint for x in ("1000", "1001")]
    assert scaled[0] != scaled[1]


def test_units_carry_over():
    text = "parameters: {capex: 1 EUR/W, fee: 50 EUR/kW, t: 3 t}\noutputs: {y: {formula: capex, unit: EUR/kW}, z: t}"
    assert base(text, set={"capex": "capex * 0.8 + fee", "t": "5 t"}) == {"y": close([850]), "z": [5]}


@pytest.mark.parametrize(
    ("name", "new", "says"),
    [
        ("pem.floor", "pem.floor * 2", "none is written there"),
        ("markets.world", "{cumulative: markets.world * 2}", "no value to build on"),
        ("plain", "previous(plain) + 1", "depends on itself"),
        ("years.to", "years.to + 1", "expected a whole number"),
    ],
)
def test_what_cannot_be_built_on(name, new, says):
    assert says in error(STUDY, set={name: new})


@pytest.fixture
def tables(write):
    write("name,case,value\ncapex,mid,900\nopex,mid,20\ncapex,low,700\nopex,low,10\n", "costs.csv")
    write("name,case,value\ncapex,mid,1500\nopex,mid,40\n", "dear.csv")
    write("name,value\nfee,1\n", "fees.csv")
    write("name,value\nfee,2\n", "more_fees.csv")
    write("year,price\n2020,5\n", "prices.csv")
    write("year,price\n2020,8\n", "high.csv")


ONE = "parameters: {file: costs.csv, where: {case: mid}, fee: 1}"
LISTED = "parameters: [{file: costs.csv, where: {case: mid}}, {file: fees.csv}]"


def with_scenario(parameters, changes):
    outputs = "outputs: {price: {file: prices.csv}, y: capex + opex + fee + price}"
    return f"{YEARS}{parameters}\n{outputs}\nscenarios: {{s: {{{changes}}}}}"


@pytest.mark.parametrize(
    ("parameters", "changes", "total"),
    [
        (ONE, "price.file: high.csv", 929),
        (ONE, "price: {file: high.csv, column: price}", 929),
        (ONE, "parameters.file: dear.csv", 1546),
        (ONE, "parameters: {file: dear.csv}", 1546),
        (ONE, "parameters.where.case: low", 716),
        (ONE, "parameters.where: {case: low}, capex: capex / 2", 366),
        (LISTED, "parameters.2.file: more_fees.csv, parameters.1.where.case: low", 717),
    ],
)
def test_a_scenario_swaps_a_table(tables, write, parameters, changes, total):
    study = write(with_scenario(parameters, changes))
    found = [float(mcl.load(study, scenario=name).base_case()["y"][0]) for name in (None, "s")]
    assert found == [926, total]


def test_results_keep_the_table_that_was_swapped_in(tables, run, tmp_path):
    results = run(with_scenario(ONE, "parameters.file: dear.csv"), scenario="s", samples=128)
    for path in tmp_path.glob("*.csv"):
        path.unlink()
    assert float(mcl.load(results.path).base_case()["y"][0]) == 1546


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ("parameters.file: dear.csv", "several tables"),
        ("parameters.3.file: dear.csv", "item 3 of `parameters` is not a table"),
        ("parameters.2.fiel: dear.csv", "Did you mean `file`?"),
        ("parameters.2.file: gone.csv", "gone.csv: No such file"),
    ],
)
def test_bad_swaps(tables, changes, says):
    assert says in error(with_scenario(LISTED, changes))
