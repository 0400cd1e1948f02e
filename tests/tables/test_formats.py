"""Workbooks and Parquet files give what the same table gives as CSV."""

import datetime
import io
import sys
import zipfile

import pandas as pd
import pytest

from mcl.tables.measurements import measure
from tests.tables.saving import HEADER, ROWS, history, legacy_workbook, read, refused

FRAME = pd.DataFrame(ROWS, columns=HEADER)


def saved(write, **options):
    write(file := io.BytesIO(), **options)
    return file.getvalue()


def open_document(rows):
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    sheet = f'<office:spreadsheet><table:table table:name="s">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>")
    return file.getvalue()


def ods_row(cell, rows=1, columns=1):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" {cell}</table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


ODS_HEADER, ODS_SEVEN = "><text:p>rate (%)</text:p>", 'office:value-type="percentage" office:value="0.07">'


def test_each_format_gives_the_clean_result():
    dated = [HEADER, *([name, datetime.date(year, 1, 1), *rest] for name, year, *rest in ROWS)]
    files = [
        legacy_workbook(cover=[["Read this first"]], costs=[HEADER, *ROWS]),
        legacy_workbook({(k, 1): "yyyy-mm-dd" for k in range(1, 7)}, costs=dated),
        saved(FRAME.to_excel, engine="odf", startrow=2, startcol=1),
        saved(FRAME.to_parquet),
        saved(FRAME.astype({"technology": "category", "cost": "float32"}).set_index("year").to_parquet),
        saved(FRAME.assign(year=pd.to_datetime(FRAME["year"], format="%Y")).to_parquet),
    ]
    for file in files:
        assert history(read(file)) == sorted(ROWS)


def test_a_cell_shown_as_a_percentage_is_not_divided_twice():
    old = legacy_workbook({(1, 0): "0%", (2, 0): "0%"}, s=[["rate (%)"], [0.07], [0.07]])
    empty_end = ods_row(">", rows=1_048_000, columns=16_000)
    for file in (old, open_document(ods_row(ODS_HEADER) + ods_row(ODS_SEVEN, rows=2) + empty_end)):
        table = read(file)
        assert measure(table, table.columns[0], []).plain_values().tolist() == [0.07, 0.07]


def test_merged_cells_of_an_old_workbook():
    table = read(legacy_workbook(merged=[(1, 2, 1)], s=[["name", "x"], ["a", 5], ["b"], ["c", 6]]))
    assert table.numbers(table.columns[1]).tolist() == [5, 5, 6]


def test_sizes_past_the_limits_and_damage():
    assert "2,000,000 rows" in refused(read, open_document(ods_row(ODS_SEVEN, rows=10**9)))
    assert "2,000 columns" in refused(read, open_document(ods_row(ODS_SEVEN, columns=10**9)))
    assert "2,000,000 rows" in refused(read, saved(pd.DataFrame({"x": [0] * 2_000_001}).to_parquet))
    long_texts = pd.DataFrame({"x": pd.Categorical.from_codes([0] * 200, ["x" * 10**6])})
    assert "unpacks to more than" in refused(read, saved(long_texts.to_parquet))
    assert "damaged" in refused(read, saved(FRAME.to_parquet)[:-20])


@pytest.mark.parametrize("library", ["xlrd", "pyarrow"])
def test_a_missing_extra_is_named(library, monkeypatch):
    file = legacy_workbook(s=ROWS) if library == "xlrd" else saved(FRAME.to_parquet)
    monkeypatch.setitem(sys.modules, library, None)
    assert f"needs {library}. Run `pip install 'mcl-engine[tables]'`" in refused(read, file)
