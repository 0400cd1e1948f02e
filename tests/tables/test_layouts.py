"""One table, saved in many layouts, units and formats, gives one result or a refusal."""

import csv
import io
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcl
from tests.study.reading import base
from tests.tables.saving import legacy_workbook, workbook

YEARS = [2015, 2016, 2017, 2018, 2019]
TRUTH = {  # invented, in EUR/kW, MW and fractions
    ("Kiln", "capex"): [1850.5, 1700.25, 1490, 1310.75, 1205],
    ("Kiln", "cumulative"): [120, 190, 310, 520, 800],
    ("Kiln", "outage"): [0.085, 0.07, 0.0625, 0.05, 0.045],
    ("Dryer", "capex"): [950.75, 900.5, 880, 845, 790.5],
    ("Dryer", "cumulative"): [40, 55, 90, 140, 260],
    ("Dryer", "outage"): [0.12, 0.11, 0.095, 0.09, 0.08],
}
QUANTITIES = ["capex", "cumulative", "outage"]
UNITS = {  # and what one of the true unit is in each
    "capex": {"EUR/kW": 1, "€/W": 1e-3, "kEUR/MW": 1, "million EUR/MW": 1e-3, "euros per kW": 1, "EURct/W": 0.1},
    "cumulative": {"MW": 1, "GW": 1e-3, "kW": 1e3},
    "outage": {"%": 100, "percent": 100, "per cent": 100, "p.u.": 1},
}
HEADERS = ["{} ({})", "{} [{}]", "{} [{}], net", "{}, {}", "{} in {}"]


def amount(technology, quantity, k, unit):
    return float(f"{TRUTH[technology, quantity][k] * UNITS[quantity][unit]:.12g}")


def given_once(rng, rows, columns):
    """Perhaps write each label only on the first row of its group."""
    if rng.random() < 0.6:
        return rows
    pairs = zip(rows, [[None] * len(rows[0]), *rows], strict=False)
    return [["" if j < columns and row[: j + 1] == up[: j + 1] else x for j, x in enumerate(row)] for row, up in pairs]


def respelled(rng, name):
    return rng.choice([name, name, name.upper(), f"{name}\u00a0", name.lower()])


def upright(rng, pick, named):
    units, style = {quantity: pick(quantity) for quantity in QUANTITIES}, rng.choice(["header", "line", "beside"])
    order = rng.choice([range(5), range(4, -1, -1)])
    rows = [[name, YEARS[k]] for name in ("Kiln", "Dryer") for k in order]
    header = ["Technology", rng.choice(["Year", "Jahr"])]
    for quantity in QUANTITIES:
        header += {"header": [named(quantity, units[quantity])], "line": [quantity]}.get(
            style, [quantity, rng.choice(["unit", f"{quantity} unit"])]
        )
        for row in rows:
            unit = pick(quantity) if style == "beside" else units[quantity]
            row += [amount(row[0], quantity, YEARS.index(row[1]), unit), *[unit] * (style == "beside")]
    return [header, *[["", "", *units.values()]] * (style == "line"), *given_once(rng, rows, 1)]


def long(rng, pick, named):
    rows, is_beside = [], rng.random() < 0.6
    for name, quantity in TRUTH:
        for k, year in enumerate(YEARS):
            unit = pick(quantity)
            title = quantity if is_beside else named(quantity, unit)
            rows.append([name, title, year, amount(name, quantity, k, unit), *[unit] * is_beside])
    if rng.random() < 0.5:
        rows = [[respelled(rng, name), *rest] for name, *rest in rng.sample(rows, len(rows))]
    else:
        rows = given_once(rng, rows, 2)
    return [["technology", "parameter", "year", "value", *["unit"] * is_beside], *rows]


def across(rng, pick, named):
    is_beside, has_bounds = rng.random() < 0.5, rng.random() < 0.3
    parts = rng.choice([[range(5)], [range(4, -1, -1)], [range(3), range(3, 5)]])
    table = []
    for part in parts:
        bounds = [part[0]] * 2 * (has_bounds and len(part) == 5)
        labels = ["technology", "variable", *["unit"] * is_beside]
        table += [[], [*labels, *(YEARS[k] for k in (*part, *bounds))]]
        table += [[""] * len(labels) + ["ctrl"] * 5 + ["Lower", "Upper"]] * bool(bounds)
        rows = []
        for name, quantity in TRUTH:
            unit = pick(quantity)
            numbers = [amount(name, quantity, k, unit) for k in part]
            numbers += [numbers[0] / 2, numbers[0] * 2] * bool(bounds)
            rows.append([name, *([quantity, unit] if is_beside else [named(quantity, unit)]), *numbers])
        table += given_once(rng, rows, 1)
    return table[1:]


def saved(rng, rows):
    kind = rng.choices(["csv", "xlsx", "xls", "ods", "parquet"], [10, 2, 2, 1, 2])[0]
    file, is_plain = io.BytesIO(), all(rows[0]) and len(set(rows[0])) == len(rows[0]) and all(map(all, rows))
    if kind == "parquet" and is_plain and all(rows):
        pd.DataFrame(rows[1:], columns=list(map(str, rows[0]))).to_parquet(file)
        return file.getvalue()
    rows = [*rng.choice([[], [["Invented costs"], []]]), *rows, *rng.choice([[], [[], ["Source: none"]]])]
    if kind == "ods":
        pd.DataFrame(rows, dtype=object).to_excel(file, engine="odf", header=False, index=False)
        return file.getvalue()
    if kind in ("xlsx", "xls"):
        return (workbook if kind == "xlsx" else legacy_workbook)(s=rows)
    delimiter, mark = rng.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
    written = [[f"{x:.12g}".replace(".", mark) if isinstance(x, float) else x for x in row] for row in rows]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(written)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def save_a_layout(seed):
    rng = random.Random(seed)
    is_mixed, pattern = rng.random() < 0.5, rng.choice(HEADERS)
    fixed = {quantity: rng.choice(list(units)) for quantity, units in UNITS.items()}

    def pick(quantity):
        return rng.choice(list(UNITS[quantity])) if is_mixed else fixed[quantity]

    Path("t.dat").write_bytes(saved(rng, rng.choice([upright, long, across])(rng, pick, pattern.format)))


STUDY = """
years: {from: 2015, to: 2019}
parameters:
  path: {file: t.dat, where: {technology: Dryer}, column: capex, units: true}
  draw: {dist: empirical, file: t.dat, where: {technology: Kiln}, column: outage}
outputs:
  cost: {formula: path, unit: EUR/kW}
  share: {file: t.dat, where: {technology: kiln}, column: outage}
  median: draw
"""


def check_everything():
    found = base(STUDY)
    assert found["cost"] == pytest.approx(TRUTH["Dryer", "capex"], rel=1e-11)
    assert found["share"] == pytest.approx(TRUTH["Kiln", "outage"], rel=1e-11)
    assert found["median"][0] == pytest.approx(0.0625, rel=1e-11)
    x, y = (np.diff(np.log(TRUTH["Kiln", quantity])) for quantity in ("cumulative", "capex"))
    assert mcl.fit("t.dat", technology="Kiln").learning_rate == pytest.approx(1 - 2 ** (x @ y / (x @ x)), rel=1e-9)


def test_every_layout_gives_the_same_paths_observations_and_fit(count=100):
    refusals = {}
    for seed in range(count):
        save_a_layout(seed)
        try:
            check_everything()
        except mcl.MclError as error:
            refusals[seed] = str(error)
        except AssertionError as error:
            raise AssertionError(f"layout {seed}") from error
    assert {seed: text for seed, text in refusals.items() if "is ambiguous" not in text} == {}
    assert len(refusals) < count / 20
