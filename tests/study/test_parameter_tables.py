"""A parameter table means what the same parameters mean in YAML."""

import contextlib
import csv
import io
import random
from pathlib import Path

import pytest

from mcl.errors import MclError
from tests.study.reading import YEARS, base, close, error, errors, model
from tests.tables.saving import text, workbook
from tests.tables.test_limits import PIECES

ROWS = [
    ["Name", "Value", "Unit", "Distribution", "Min", "Max", "SD", "P10", "P90", "Class", "Values", "Source"],
    ["capex", 1200.5, "EUR/kW", "triangular", 900, 1500, "", "", "", "", "", "Vendor"],
    ["discount rate", 8, "%", "normal", 0, "", 1.5, "", "", "", "", ""],
    ["life", 20, "years", "", "", "", "", "", "", "", "", ""],
    ["price", 45, "", "lognormal", "", "", "", 30, 70, "", "", ""],
    ["site", 100, "", "estimate", "", "", "", "", "", 4, "", ""],
    ["tax", "", "%", "discrete", "", "", "", "", "", "", "10; 20; 25%", ""],
    ["learning", "reflex.pv_bos", "", "catalogue", "", "", "", "", "", "", "", ""],
    ["outages", "{dist: gamma, a: 2}", "", "", "", "", "", "", "", "", "", ""],
    ["held", 3, "", "fixed", 1, 5, "", "", "", "", "", ""],
    ["annuity", "capex * crf(discount_rate, life)", "", "", "", "", "", "", "", "", "", ""],
]
OUTPUTS = "outputs: {y: annuity + price + site + tax + learning + outages + held}\n"
FROM_TABLE = f"parameters: {{file: t.csv}}\n{OUTPUTS}"
IN_YAML = f"""
parameters:
  capex: {{dist: triangular, min: 900, mode: 1200.5, max: 1500}}
  discount_rate: {{dist: normal, mean: 8%, sd: 1.5%, min: 0}}
  life: 20
  price: {{dist: lognormal, p10: 30, p90: 70, base: 45}}
  site: {{dist: estimate, class: 4, value: 100}}
  tax: {{dist: discrete, values: [10%, 20%, 25%]}}
  learning: {{dist: catalogue, name: reflex.pv_bos}}
  outages: {{dist: gamma, a: 2}}
  held: 3
  annuity: capex * crf(discount_rate, life)
{OUTPUTS}"""


def saved(rows, delimiter=","):
    csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
    return file.getvalue()


GERMAN = [[str(x).replace(".", ",") if isinstance(x, float) else x for x in row] for row in ROWS]
FORMS = {
    "csv": saved(ROWS).encode(),
    "german": saved([["Annahmen"], [], *GERMAN], ";").encode("utf-16"),
    "columns reversed": saved(row[::-1] for row in ROWS).encode(),
    "xlsx": workbook(inputs=[[None if x == "" else x for x in row] for row in ROWS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_is_the_same_model_as_its_yaml(form):
    Path("t.csv").write_bytes(FORMS[form])
    assert base(FROM_TABLE) == base(IN_YAML)
    assert model(FROM_TABLE).fingerprint == model(IN_YAML).fingerprint
    assert model(FROM_TABLE).inputs["capex"].note == "Vendor [EUR/kW]"


@pytest.mark.parametrize(
    "changes", [{"set": {"life": "10"}}, {"set": {"capex.max": "2000", "site": "5"}}, {"scenario": "dear"}]
)
def test_settings_and_scenarios_reach_its_rows(changes):
    Path("t.csv").write_bytes(FORMS["csv"])
    scenarios = "scenarios: {dear: {discount_rate.mean: 12%}}"
    table, written = model(FROM_TABLE + scenarios, **changes), model(IN_YAML + scenarios, **changes)
    assert table.fingerprint == written.fingerprint != model(IN_YAML).fingerprint
    assert table.dimensions == model(FROM_TABLE).dimensions


def test_several_tables_and_written_parameters(write):
    write("name,value\na,1\nfile,5000\n", "t.csv")
    write("key,low,high\nb,20,30\n", "u.csv")
    parts = "[{file: t.csv, c: 400}, {file: u.csv, names: key, column: high}, {sheet: 60000}]"
    assert base(f"parameters: {parts}\noutputs: {{y: a + b + c + file + sheet}}") == {"y": [65431]}


def test_file_is_still_a_name_for_a_parameter():
    assert base("parameters: {file: 2, sheet: 3}\noutputs: {y: file * sheet}") == {"y": [6]}


@pytest.mark.parametrize(
    "table",
    [
        "year,power price (EUR/MWh),growth (%)\n2020,10,5\n2022,30,7\n",
        "name,unit,2020,2022\npower price,EUR/MWh,10,30\ngrowth,%,5,7\n",
        "name,year,value\npower_price,2020,10\ngrowth,2020,5%\npower_price,2022,30\ngrowth,2022,7%\n",
    ],
)
def test_tables_of_paths(write, table):
    write(table, "t.csv")
    study = f"{YEARS}parameters: {{file: t.csv}}\noutputs: {{y: power_price, z: growth}}"
    assert base(study) == {"y": [10, 20, 30, 30], "z": close([0.05, 0.06, 0.07, 0.07])}
    assert base(study, set={"power_price.2022": "10"})["y"] == [10] * 4


def test_one_technology_of_a_cost_database(write):
    write(
        "technology,parameter,value,unit\nwind,FOM,2,%/year\nwind,investment,1000,EUR/kW\nsun,FOM,9,%/year\n", "t.csv"
    )
    study = "parameters: {file: t.csv, where: {technology: wind}}\noutputs: {y: FOM * investment}"
    assert base(study) == {"y": [20]}


def test_units_can_be_kept(write):
    write("name,value,unit,dist,values\nc,1.2,kEUR/kW,,\ns,,MW,discrete,1; 2; 3\nk,50,%,,\nm,2,p.u.,,\n", "t.csv")
    study = "parameters: {file: t.csv, units: true}\noutputs: {y: {formula: c * s * k * m, unit: EUR}}"
    assert base(study) == {"y": close([2.4e6])}
    assert "t.csv:" in error(study.replace("unit: EUR", "unit: USD"))


def test_what_is_left_out_or_doubtful_is_reported(write):
    write("name,value,unit,owner\nFinance,,,\nrate,0.08,%,me\n", "t.csv")
    assert model("parameters: {file: t.csv}\noutputs: {y: rate}").notices == [
        "t.csv:1: left out `owner`: not a column of a parameter table.",
        "t.csv:2: skipped line 2: no value.",
        "t.csv:3: parameters.rate.value: 0.08 with the unit `%` is read as 0.08%, which is 0.0008.",
    ]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("b,1,normal,,,-2", "t.csv:3: parameters.b.sd: -2 is negative"),
        ("b,1,normal,,,", "t.csv:3: parameters.b: `sd` is missing"),
        ("b,1,normall,,,2", "t.csv:3: parameters.b.dist: unknown distribution `normall`. Did you mean `normal`?"),
        ("b,9,uniform,1,2,", "t.csv:3: parameters.b.value: base (9) is above max (2)"),
        ("b,1,,0,2,", "t.csv:3: parameters.b: `min` is filled in, but not `dist`"),
        ("b,,fixed,0,2,", "t.csv:3: parameters.b: a fixed parameter needs a `value`"),
        ("b,2 * aa,,,,", "t.csv:3: parameters.b: unknown name `aa`. Did you mean `a`?"),
        ("b,{file: u.csv},,,,", "t.csv:3: parameters.b: a table cannot name another file"),
        ("b,{dist: normal,,,,", "t.csv:3: parameters.b: this is not valid YAML"),
        ("a,2,,,,", "t.csv:3: parameters.a: `a` is also on line 2"),
        (",2,,,,", "t.csv:3: parameters: this row has no name"),
        ("c,2,,,,", "s.yaml:1: parameters.c: `c` is also given at t.csv:3"),
    ],
)
def test_errors_name_the_row(write, row, says):
    write(f"name,value,dist,min,max,sd\na,1,,,,\n{row}\nz,1,,,,\n", "t.csv")
    assert error("parameters: {file: t.csv, c: 1}\noutputs: {y: a}").startswith(says)


def test_every_bad_row_is_reported_at_once(write):
    write("name,value,dist,sd\na,1,normal,-1\nb,1,normal,\nc,1 +,,\n", "t.csv")
    assert [x[:7] for x in errors("parameters: {file: t.csv}\noutputs: {y: a}")] == ["t.csv:2", "t.csv:3", "t.csv:4"]


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("key,value\na,1\n", "`names: NAME`"),
        ("name,amount\na,1\n", "needs a column `value` or `dist`"),
        ("name,value,sd,stdev\na,1,2,3\n", "`sd` and `stdev` both give `sd`"),
        ("name,value,dist,mean,base\na,1,normal,2,3\n", "`value` and `base` differ"),
        ("name,value,2020,2030\na,1,,\nb,,2,3\n", "Keep paths in a table of their own"),
        (None, "s.yaml:1: parameters.file: t.csv: No such file"),
    ],
)
def test_tables_that_are_not_parameter_tables(write, table, says):
    if table:
        write(table, "t.csv")
    assert says in error("parameters: {file: t.csv}\noutputs: {y: a}")


def damaged(rng):
    rows = [list(row) for row in ROWS]
    for _ in range(rng.choice([1, 1, 3])):
        cells = rng.choice([PIECES, rng.choice(ROWS), ["year", "weights", "{2020: [1]}", "{", "empirical", "mixture"]])
        rng.choice(rows)[rng.randrange(len(ROWS[0]))] = rng.choice(cells)
    return rng.choice([saved, saved, text])(rows)


def test_any_table_gives_a_model_or_a_message():
    rng, built = random.Random(1), 0
    for _ in range(100):
        Path("t.csv").write_text(damaged(rng), encoding="utf-8")
        with contextlib.suppress(MclError):
            built += bool(model(FROM_TABLE))
    assert 5 < built < 100
