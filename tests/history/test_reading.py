from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcl
from tests.history.simulated import fit, history, panel, refused, save, text

DATA = {key: values.round(2) for key, values in history(points=12).items()}
YEAR, COST, X = DATA.values()
OTHER = history(1, points=12, rate=0.4)


def same(found, data=DATA):
    assert list(found.data) == list(data)
    assert pytest.approx(np.array(list(data.values())), rel=1e-12) == found.data.to_numpy().T


def across(*rows):
    return "".join(",".join(map(str, [*labels, *values])) + "\n" for *labels, values in rows)


def changed(key, row, value, data=DATA):
    return data | {key: np.where(np.arange(len(data[key])) == row, value, data[key])}


@pytest.mark.parametrize(
    "names",
    [
        ("Year", "Unit cost", "Cumulative capacity"),
        ("Jahr", "Preis [€/kW]", "Kumulierte Leistung"),
        ("YEAR", "module_price_usd", "cum_production"),
        ("date", "Cost per unit", "Total capacity (GW)"),
        ("Fiscal year", "CAPEX (2020 USD/kW)", "Cumulative units"),
        ("year", "Price per unit", "cum. MW"),
    ],
)
def test_usual_names(names):
    same(fit({"note": ["a"] * 12} | dict(reversed(list(zip(names, DATA.values(), strict=True))))))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ({key: values[::-1] for key, values in DATA.items()}, {}),
        ({key: np.random.default_rng(0).permutation(values) for key, values in DATA.items()}, {}),
        (DATA | {"year": [f"{year}-12-31" for year in YEAR]}, {}),
        ("Simulated costs\n\n" + text(DATA, ";").replace(".", ","), {}),
        (DATA | {"cost": [f'"${cost:,.2f}"' for cost in COST], "production": X}, {}),
        (across(("Year", YEAR), ("Total capacity (GW)", X), ("Price (RMB/W)", COST)), {}),
        (across(("Year", YEAR[::-1]), ("Price", COST[::-1]), ("Cumulative", X[::-1])), {}),
        (
            across(
                ("technology", "variable", YEAR),
                *(("wind", key, OTHER[key]) for key in ("cost", "cumulative")),
                *(("PV", key, DATA[key]) for key in ("cost", "cumulative")),
            ),
            {"technology": "pv"},
        ),
        (panel(OTHER, DATA, changed("cost", 3, -1)), {"technology": "t1"}),
        (panel(DATA, OTHER) | {"technology": ["a", *[""] * 11, "b", *[""] * 11]}, {"technology": "a"}),
        (panel(DATA, OTHER) | {"region": ["EU"] * 12 + ["US"] * 12}, {"technology": "t0 / EU"}),
        (
            {"year": YEAR, "Wind cost": X, "Wind cumulative": X, "PV cost": COST, "PV cumulative": X},
            {"technology": "PV"},
        ),
        ({"t": YEAR, "p": COST, "q": X}, {"year_column": "t", "cost_column": "p", "cumulative_column": 3}),
        (text(DATA).partition("\n")[2], {"year_column": 1, "cost_column": 2, "cumulative_column": 3}),
    ],
)
def test_each_form_gives_the_clean_result(table, options):
    same(fit(table, **options))


def test_workbooks_encodings_and_data_frames():
    frame = pd.DataFrame(DATA)
    with pd.ExcelWriter("h.xlsx") as book:
        pd.DataFrame(OTHER).to_excel(book, sheet_name="other")
        frame.to_excel(book, sheet_name="mine", startrow=2, startcol=1)
    same(mcl.fit("h.xlsx", sheet="mine"))
    Path("h.txt").write_text(text(DATA, "\t"), encoding="utf-16")
    for data in (Path("h.txt"), frame, frame.set_index("year"), frame[::-1]):
        same(mcl.fit(data))


@pytest.mark.parametrize("step", [1, -1])
def test_without_years_rows_are_taken_as_yearly(step, caplog):
    assert fit({"cost": COST[::step], "cumulative": X[::step]}).learning_rate == fit(DATA).learning_rate
    assert "a year apart" in caplog.text


def test_every_skipped_row_is_reported(caplog):
    found = fit(changed("year", 9, np.nan, changed("cumulative", 0, np.nan, changed("cost", 4, np.nan))))
    same(found, {key: np.delete(values, [0, 4, 9]) for key, values in DATA.items()})
    assert [tuple(x.values()) for x in found.to_dict()["skipped"]] == [
        (2, "no `cumulative`"),
        (6, "no `cost`"),
        (11, "no year"),
    ]
    assert "h.csv: skipped line 6: no `cost`." in caplog.text
    fit(across(("Year", YEAR), ("cost", ["", "", *COST[2:]]), ("cumulative", X)))
    assert "skipped 2001–2002 on line 2: no `cost`." in caplog.text


def test_a_window_leaves_out_what_would_be_refused():
    found = fit(changed("cumulative", 0, 0), since=2003, until=2010)
    same(found, {key: values[2:10] for key, values in DATA.items()})


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (changed("cost", 3, 0), {}, "h.csv:5: cost: 0 in 2004 is zero or negative"),
        (changed("cost", 3, -2), {}, "h.csv:5: cost: -2 in 2004 is zero or negative"),
        (changed("cost", 3, 1e200), {}, "too extreme"),
        (changed("cumulative", 0, 0), {}, "h.csv:2: cumulative: 0 in 2001"),
        (changed("cumulative", 5, 11), {}, "h.csv:7: cumulative: cumulative production falls from"),
        (changed("year", 5, 2005), {}, "h.csv:7: cost: the year 2005 is repeated (also on line 6)"),
        (DATA | {"cost": COST * np.nan}, {}, "no row that is left has a value"),
        (panel(DATA, OTHER), {}, 'there are 2 technologies: `t0`, `t1`. Choose one with `technology="NAME"`'),
        (panel(DATA, OTHER), {"technology": "t11"}, "Did you mean `t1`?"),
        (panel(DATA), {"technology": "wind"}, "there is no technology `wind`"),
        (DATA, {"technology": "wind"}, "no header holds `wind`"),
        (DATA | {"price": COST}, {}, "2 columns could be the cost column: `cost` (2), `price` (4)"),
        ({"year": YEAR, "p": COST, "cumulative": X}, {}, "cost_column"),
        ({"year": YEAR, "cost": COST, "production": X}, {}, "earlier_stock"),
        ({"cost": COST, "cumulative": X}, {"since": 2003}, "this needs years"),
        (DATA, {"cost_column": "cost", "cumulative_column": "cost"}, "chosen twice"),
    ],
)
def test_refusals(table, options, expected):
    assert expected in refused(table, **options)


def test_missing_files_are_refused():
    save(DATA, "costs.csv")
    for data, expected in (("cost.csv", "Did you mean `costs.csv`"), (".", "Give a CSV"), (3, "expected a path")):
        with pytest.raises(mcl.MclError, match=expected):
            mcl.fit(data)
