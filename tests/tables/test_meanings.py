"""However a table states a unit or a label, it is read so, or refused, or doubted aloud. Numbers are invented."""

from pathlib import Path

import pytest

from tests.study.reading import base, close, error, model
from tests.tables.saving import workbook


def study(table, keys="", unit=""):
    Path("t.csv").write_bytes(table if isinstance(table, bytes) else table.replace("|", "\n").encode())
    shown = f"{{formula: p, unit: {unit}}}" if unit else "p"
    path = ", ".join(filter(None, ["file: t.csv", keys, "units: true" * bool(unit)]))
    return f"years: {{from: 2025, to: 2026}}\nparameters: {{p: {{{path}}}}}\noutputs: {{y: {shown}}}"


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("year,wacc,Einheit|2025,7,Prozent|2026,4,", ""),
        ("Unit,year,wacc|per cent,2025,7|per cent,2026,4", ""),
        ("year,wacc,measured in|2025,7,%|2026,0.04,p.u.", ""),
        ("year,wacc,unit,capex|2025,7,%,900|2026,4,%,800", "column: wacc"),
        ("year,capex,unit,wacc,unit|2025,900,EUR/kW,7,%|2026,800,EUR/kW,4,%", "column: wacc"),
        ("year,wacc,capex,wacc_unit|2025,7,900,%|2026,4,800,%", "column: wacc"),
        ("year,wacc in % (after tax)|2025,7|2026,4", ""),
        ("year,wacc [%] real|2025,7|2026,4", "column: wacc"),
        ("year,% of capex|2025,7|2026,4", ""),
        ("year,wacc_pct|2025,7|2026,4", ""),
        ("year,wacc%|2025,7|2026,4", ""),
        ("year,spread (bps)|2025,700|2026,400", ""),
        ("year,wacc|2025,7 percent|2026,4 percent", ""),
        ("year,growth (annual %)|2025,7 e|2026,4 p", ""),
        ("Unit: %||year,wacc|2025,7|2026,4", ""),
        ("year,wacc|2025,7|2026,4||Note: all values in per cent", ""),
        ("year,wacc (%)|2025,7||year,wacc|2026,4%", ""),
        ("year,wacc (%)|2025,7||year,wacc (fraction)|2026,0.04", ""),
        ("2026,2025,item|4,7,Rate (%)|1,2,Size", "column: Rate"),
        ("year,x,unit|2025,7,PC_GDP|2026,4,〃", ""),
        ("When,wacc|year,%|2025,7|2026,4", ""),
        ("Share (%),2025,2026|Kiln,7,4|Dryer,1,2", "column: Kiln"),
        ("item,2025,2026|Shares (%),,|Kiln,7,4|Dryer,1,2", "column: Kiln"),
        ("item,2025,2026|,%,%|Kiln,7,4", ""),
        ("item,2025,2026 (forecast),unit|Kiln,7,4,%|Dryer,1,2,t", "column: Kiln"),
        ("item,technology,2025,2026|Outage (%),Kiln,7,4|,Dryer,1,2", "column: Outage Kiln"),
        ("indicator,year,value|Outage (%),2025,7|,2026,4|Size (MW),2025,3", "column: outage"),
        ("Costs (EUR/kW),2025,2026|Kiln,900,800||Rates (%),2025,2026|Kiln,7,4", "where: {block: Rates}"),
        ("Kiln|year,wacc (%)|2025,1|2026,2||Dryer|year,wacc (%)|2025,7|2026,4", "where: {block: Dryer}"),
        ("case,year,x (%)|Past,2025,7|Fast,2026,4|Slow,2026,9", "where: {case: [Past, Fast]}"),
        ("area,year,x (%)|Île-de-France,2025,7|ile de france*,2026,4|Corse,2025,1", "where: {area: Ile-de-France}"),
        ("gas,year,x (%)|CO,2025,7|CO,2026,4|Co,2025,1|Co,2026,2", "where: {gas: CO}"),
        ("area,year,x (%)|North,2025,7|〃,2026,4|South,2025,1", "where: {area: North}"),
        (",Wind,,Solar,|year,cost,outage (%),cost,outage (%)|2025,1,2,3,7|2026,1,2,3,4", "column: Solar outage"),
        (
            ",Wind,,,Solar,|,2025,2026,,2025,2026|Rate (%),1,2,Size (MW),5,6|Size (MW),1,2,Rate (%),7,4",
            "column: Rate, where: {group: Solar}",
        ),
        ("item,2025,2026,2026 low,2026 high|Rate (%),7,4,3,5", ""),
    ],
)
def test_each_way_to_say_seven_and_four_per_cent(table, keys):
    assert base(study(table, keys))["y"] == close([0.07, 0.04])


@pytest.mark.parametrize(
    "table",
    [
        "year,x,unit|2026,0.8,MEUR/MW|2025,900,EUR/kW",
        "year,x (million euros per MW)|2025,0.9|2026,0.8",
        "year,x (€ cents/W)|2025,90|2026,80",
        "year,x_eur_per_kw|2025,900|2026,800",
        "year,x|2025,900 EUR/kW|2026,0.8 EUR/W",
        "year,x,currency,unit|2025,900,EUR,per kW|2026,800,EUR,per kW",
        "year,x,unit,scale|2025,0.9,EUR/kW,Thousands|2026,800,EUR/kW,Units",
        "All costs in thousand EUR/kW||year,x|2025,0.9|2026,0.8",
        "name,2025 (EUR/kW),2026 (EUR/W)|x,900,0.8",
    ],
)
def test_each_way_to_state_a_cost(table):
    assert base(study(table, unit="EUR/kW"))["y"] == close([900, 800])


@pytest.mark.parametrize(
    "cells", [('"£4,120"', '"£1,250"'), ('"USD 4,120"', '"USD 1,250"'), ('"4,120 $"', '"1,250 $"')]
)
def test_commas_in_money_separate_thousands(cells):
    assert base(study("year,x|2025,{}|2026,{}".format(*cells)))["y"] == [4120, 1250]
    assert base(study('year,x|2025,"4,120"|2026,950'))["y"] == [4120, 950]


def test_cells_that_are_merged_down_hold_for_each_row():
    rows = [["name", "value", "unit"], ["a", 7, "%"], ["b", 4], ["c", 3]]
    Path("t.xlsx").write_bytes(workbook(merged=["C2:C3"], s=rows))
    assert base("parameters: {file: t.xlsx}\noutputs: {x: a, y: b, z: c}") == {"x": [0.07], "y": [0.04], "z": [3]}


@pytest.mark.parametrize(
    ("table", "keys", "says"),
    [
        ("year,x,unit|2025,9,EUR/kW|2026,8,EUR/kWh", "", "t.csv:3: x: `EUR/kWh` differs from `EUR/kW`"),
        ("year,x,currency|2025,9,EUR|2026,8,USD", "", "`USD` differs from `EUR`"),
        ("year,x (EUR/MWh),unit|2025,9,EUR/kWh|2026,8,EUR/kWh", "", "says `EUR/kWh`, but the name says `EUR/MWh`"),
        ("year,x (EUR/MWh)|,EUR/kWh|2025,9|2026,8", "", "says `EUR/kWh`, but the name says `EUR/MWh`"),
        ("year,x (EUR)|2025,$9|2026,$8", "", "`$9` is under a unit in EUR"),
        ('year,x|2025,"4,120"|2026,"1,250"', "", "is ambiguous"),
        ("year;x|2025;€ 1,659|2026;€ 1,712", "", "is ambiguous"),
        (
            "case,year,x|a,2025,1|b,2025,2",
            "",
            "2025 is also on line 2. Remove one, or choose rows with `where: {case: a}`",
        ),
        ("item,2025,2026|Life,1,2|Life,3,4", "column: Life", "t.csv:3: `Life` is also on line 2"),
        ("item,2020,2025,2026 low,2026 high|x,1,2,3,4", "", "2026 is also on line 2"),
        ("item,2025,2026|Life,1,2|Size,3,4", "column: Lief", "Did you mean `Life`?"),
        ("year,x|2025,1|2026,2", "bounds: triangular", "labelled `lower` and `upper`"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(table, keys, says):
    assert says in error(study(table, keys))


@pytest.mark.parametrize(
    ("table", "keys", "says"),
    [
        ("area,year,x|North,2025,1|Norht,2026,2", "where: {area: North}", "line 3, where `Norht` is like `North`"),
        ("area,year,x|North,2025,1|North (est.),2026,2", "where: {area: North}", "`North (est.)` is like `North`"),
        ("area,year,x|North,2024,1|North,2025,1|,2026,2", "where: {area: North}", "line 4, where the label is blank"),
        ("area,year,x|North,2025,1|<b>North</b>,2026,2", "where: {area: North}", "`<b>North</b>` is like `North`"),
        ("area,year,x|North,2025,1|South,2026,2", "", "rows with different labels: `North`, `South`"),
        ("year,x,price year|2025,1,2015|2026,2,2020", "", "prices of different years, 2015 to 2020"),
        ("year,x (%)|2025,0.07|2026,0.04", "", "0.07 with the unit `%` is read as 0.07%"),
        ("year,x|2025,7%|2026,4", "", "`4` has no per cent sign, as others do, so it is read as 400%"),
        ("item,2025,2026|a,1,2|Downtime (%),,|b,3,4", "column: b", "the unit in `Downtime (%)` is not applied"),
        ("item,2025,2026|a,1,2||Sites,North,South|b,3,4", "column: a", "under another header, on line 4"),
    ],
)
def test_what_is_passed_over_is_reported(table, keys, says):
    assert says in "\n".join(model(study(table, keys)).notices)


def test_counts_are_converted():
    assert base(study("year,x,unit|2025,900,thousand vehicles|2026,0.8,Million Vehicles"))["y"] == close([900, 800])


def test_a_year_across_is_a_column_of_observations():
    assert base(study("plant,2025,2030|a,1,7|b,2,9|c,3,8", "dist: empirical, column: 2030"))["y"] == [8, 8]


def test_another_axis_may_have_any_points():
    Path("t.csv").write_text("size,cost\n0.5,10\n1.5,6\n")
    along_sizes = "axis: {name: size_class, points: [0.5, 1, 1.5]}\noutputs: {y: {file: t.csv, along: size}}"
    assert base(along_sizes)["y"] == close([10, 8, 6])


def test_a_price_year_in_a_heading_dates_the_money_and_one_in_a_note_is_reported():
    in_heading = study("item,2025,2026|Costs (2020 prices),,|x (EUR/kW),9,8", "column: x", "EUR2020/kW")
    assert base(in_heading)["y"] == [9, 8]
    in_note = study("In 2020 prices||year,x (EUR/kW)|2025,9|2026,8", unit="EUR/kW")
    assert "a note gives prices of 2020" in model(in_note).notices[-1]


def test_bounds_may_be_columns():
    table = "year,cost,low,high|2025,10,8,14|2026,5,,"
    assert base(study(table, "column: cost, bounds: uniform"))["y"] == close([10, 5])


def test_a_parameter_table_is_read_like_any_other():
    Path("t.csv").write_text("name,year,value,min,max,dist,unit\nr,2026,4,,,,%\n,2025,7,,,,\nc,,2,1,3,pert,kEUR\n")
    found = model("years: {from: 2025, to: 2026}\nparameters: {file: t.csv}\noutputs: {y: r, z: c}")
    assert base(found.source.text)["y"] == close([0.07, 0.04])
    assert list(map(str, found.tables)) == ["t.csv: 2 parameters: 3 of 3 rows, in %, kEUR, r = 4 % to c = 2 kEUR"]
