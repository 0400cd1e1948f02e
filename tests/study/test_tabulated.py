"""Paths and empirical distributions from tables."""

from pathlib import Path

import numpy as np
import pytest

import mcl
from tests.study.reading import YEARS, base, close, error, model
from tests.tables.saving import workbook

PRICES = "year,low,high\n2020,10,20\n2022,30,60\n"
PANEL = "region,variable,unit,2020,2022\nEU,price,EUR/MWh,10,30\nUS,price,USD/MWh,1,2\nEU,growth,%,5,7\n"


def path(keys):
    return f"{YEARS}outputs:\n  y: {{formula: {{file: t.csv{', ' * bool(keys)}{keys}}}}}"


def empirical(keys=""):
    return f"outputs:\n  y: {{dist: empirical, file: t.csv{', ' * bool(keys)}{keys}}}"


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        (PRICES, "column: low"),
        ("Preise\n\nJahr;Preis (€/MWh)\n2022;30,0\n2020;10,0\n", ""),
        ("date,price\n2020-12-31,10\n2022-12-31,30\n", ""),
        ("built,price\n2020,10\n2022,30\n", "along: built"),
        ("name,2020,2022\nlow,10,30\nhigh,20,60\n", "column: low"),
        (PANEL, "column: price, where: {region: eu}"),
        ("case,year,value\na,2020,10\nb,2020,none yet\na,2022,30\n", "where: {case: a}"),
        ("2020;10\n2022;30\n", "along: 1"),
    ],
)
def test_a_path_from_a_table(write, table, keys):
    write(table, "t.csv")
    assert base(path(keys)) == {"y": [10, 20, 30, 30]}


def test_a_path_from_a_sheet():
    Path("t.csv").write_bytes(workbook(a=[["year", "x"], [2020, 1]], b=[["year", "x"], [2020, 2]]))
    assert base(path("sheet: b"))["y"] == [2] * 4


def test_steps_and_other_axes(write):
    write("plant,factor\n1,10\n3,30\n", "t.csv")
    text = "axis: {name: n, from: 1, to: 4}\nparameters: {x: {steps: {file: t.csv, along: plant}}}\noutputs: {y: x}"
    assert base(text) == {"y": [10, 10, 30, 30]}


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("year,growth (%)\n2020,5\n2022,7\n", ""),
        ("year,growth\n2020,5%\n2022,7%\n", ""),
        ("year,value,unit\n2020,5,%\n2022,7%,%\n", ""),
        (PANEL, "column: growth, where: {region: EU}"),
    ],
)
def test_per_cent_becomes_a_fraction(write, table, keys):
    write(table, "t.csv")
    assert base(path(keys))["y"] == close([0.05, 0.06, 0.07, 0.07])


def test_a_path_can_keep_its_unit(write):
    write(PANEL, "t.csv")
    text = f"{YEARS}parameters:\n  x: {{file: t.csv, column: price, where: {{region: EU}}, units: true}}\n"
    assert base(text + "outputs: {y: {formula: x, unit: EUR/kWh}}")["y"] == close([0.01, 0.02, 0.03, 0.03])


def test_an_empty_cell_is_reported_and_bridged(write):
    write("year,x\n2020,10\n2021,n/a\n2022,30\n", "t.csv")
    assert base(path(""))["y"][1] == 20
    assert model(path("")).notices == ["t.csv:3: x: no value for 2021; the path leaves it out."]


def test_settings_reach_the_table_and_its_points(write):
    write(PRICES, "t.csv")
    write("year,low\n2020,7\n", "u.csv")
    text = f"{YEARS}parameters: {{x: {{file: t.csv, column: low}}}}\noutputs: {{y: x}}\n"
    text += "scenarios: {u: {x.file: u.csv}}"
    assert base(text, set={"x.column": "high"})["y"] == [20, 40, 60, 60]
    assert base(text, set={"x.2022": "12", "x.2023": "0"})["y"] == [10, 11, 12, 0]
    assert base(text, scenario="u")["y"] == [7] * 4
    assert list(model(text, set={"x.2022": "{dist: uniform, min: 0, max: 1}"}).inputs) == ["x.2022"]


@pytest.mark.parametrize(
    ("table", "text", "start", "says"),
    [
        (PRICES, path(""), "t.csv:1:", "`low` (2), `high` (3). Choose by name or number with `column: NAME`"),
        (PRICES, path("colum: low"), "s.yaml:3:", "Did you mean `column`?"),
        (PRICES, path("").replace("t.csv", "u.csv"), "s.yaml:3:", "No such file"),
        (PRICES, path("").replace("t.csv", "."), "s.yaml:3:", "not an ordinary file"),
        ("a,x\n2020,1\n", path(""), "t.csv:1:", "`along: NAME`"),
        ("year;x\n2020;1.234\n", path(""), "t.csv:2:", '`decimal: ","`'),
        ("year,x\n2020,1\n2021,2\n2020,3\n", path(""), "t.csv:4:", "2020 is also on line 2"),
        ("year,x\n2020,1\n2020.5,2\n", path(""), "t.csv:3:", "`2020.5` is not a whole year"),
        ("year,x\n2020,1\n,2\n2022,3\n", path(""), "t.csv:3:", "the year is missing"),
        ("year,x,z\n2020,,1\n", path("column: x"), "t.csv:2:", "has no numbers"),
        (PANEL, path("column: price"), "t.csv:3:", "`USD/MWh` differs from `EUR/MWh`"),
        (PANEL, path("where: {region: EUR}"), "s.yaml:3:", "Did you mean `EU`?"),
        (PANEL, path("where: {regoin: EU}"), "s.yaml:3:", "Did you mean `region`?"),
        ("n,x\n" + "1,1\n" * 20_001, path("along: n"), "s.yaml:3:", "past the limit of 20,000"),
        ("x,w\n1,1\n2,-1\n", empirical("weights: w"), "t.csv:3:", "a weight is 0 or more"),
        ("x,w\n1,1\n2,\n", empirical("weights: w"), "t.csv:3:", "every value needs one"),
        ("x,w\n1,0\n", empirical("weights: w"), "t.csv:2:", "only weights of 0"),
        ("x,w\n,1\n", empirical("column: x"), "t.csv:2:", "no numbers"),
        ("x\n1\n", empirical("values: [1]"), "s.yaml:2:", "not both"),
    ],
    ids=lambda x: x[-25:],
)
def test_errors_name_the_file_and_line_at_fault(write, table, text, start, says):
    write(table, "t.csv")
    found = error(text)
    assert found.startswith(start) and says in found


def test_observations_are_drawn_by_their_weights(write, run):
    write("year,bid,size,kind\n2020,40,1,a\n2021,10,2,a\n2021,,9,a\n2022,40,3,a\n2022,70,2,a\n2022,99,5,b\n", "t.csv")
    text = empirical("weights: size, where: {kind: a}")
    assert model(text).inputs["y"].note == "4 values of bid in t.csv"
    assert model(text).notices == ["t.csv:4: skipped line 4: no value under `bid`."]
    values, counts = np.unique(run(text).samples["y"], return_counts=True)
    assert values.tolist() == [10, 40, 70] and counts / counts.sum() == pytest.approx([0.25, 0.5, 0.25], abs=1e-3)


def test_a_table_travels_with_the_results_and_counts_in_the_fingerprint(write, run):
    write(PRICES, "t.csv")
    before = model(path("column: low")).fingerprint
    run(path("column: low"), samples=1024, out="kept")
    write(PRICES.replace("30", "31"), "t.csv")
    assert model(path("column: low")).fingerprint != before
    Path("t.csv").unlink()
    assert mcl.load("kept/results.nc").base_case()["y"].values.tolist() == [10, 20, 30, 30]
