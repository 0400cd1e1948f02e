"""`mcl table` and `mcl check` show what was read."""

from pathlib import Path

import pytest

import mcl
from mcl.cli.tables import table

TABLE = """Invented costs
technology,item,2025,2050,note
Kiln,Capex (2020 USD/kW),900,450,
,Outage (%),4,,guessed
=Dryer,Capex (2020 USD/kW),700,600,
,Life,soon,25,
"""


@pytest.fixture(autouse=True)
def saved(in_scratch_folder):
    Path("t.csv").write_text(TABLE)


def test_each_number_has_its_labels_unit_price_year_and_cell():
    found = mcl.table("t.csv", where={"technology": "kiln"}, column="capex").data
    assert list(found) == ["technology", "year", "quantity", "value", "unit", "currency", "price_year", "cell"]
    assert found.to_numpy().tolist() == [
        ["Kiln", 2025, "Capex", 900, "2020 USD/kW", "USD", 2020, "C3"],
        ["Kiln", 2050, "Capex", 450, "2020 USD/kW", "USD", 2020, "D3"],
    ]


def test_the_preview_shows_columns_notices_and_faults(capsys):
    table("t.csv")
    printed = capsys.readouterr().out
    assert "4 numbers, in USD2020/kW, 900 (2025) to 600 (2050)" in printed
    assert "labels: Kiln, =Dryer" in printed
    assert "t.csv:1: skipped line 1: above the table" in printed
    assert "Cannot be read:\n  t.csv:6: Life: `soon` is not a number" in printed


def test_the_csv_keeps_text_as_text(capsys):
    table("t.csv", where=["technology==Dryer", "year=2050"], column="Life", as_csv=True)
    assert capsys.readouterr().out.splitlines()[1] == "'=Dryer,2050,Life,25.0,,,,D6"
    with pytest.raises(mcl.MclError, match="`--where 'region=North'`"):
        table("t.csv", where=["Dryer"])


def test_check_lists_what_each_table_gave():
    path = {"file": "t.csv", "column": "Kiln Capex"}
    study = {"years": {"from": 2025, "to": 2050}, "outputs": {"y": path, "z": {"dist": "uniform", "min": 0, "max": 1}}}
    assert "table t.csv: Capex (Kiln): 1 of 4 rows, in USD2020/kW, 900 (2025) to 450 (2050)" in str(mcl.check(study))
