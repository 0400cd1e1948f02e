"""However a table was saved, it gives the clean file's result."""

import datetime
import itertools
import math
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcl.tables.measurements import measure
from tests.tables.saving import HEADER, ROWS, history, numbers, read, text, workbook

CLEAN = text()
EXPECTED = sorted(ROWS)
UNITS = ["Technology", "Year", "Cost (EUR/kW)", "Cumulative [MW]"]
WIDE = [
    ["technology", "variable", 2015, 2016, 2017],
    *([ROWS[k][0], HEADER[j], *(row[j] for row in ROWS[k : k + 3])] for k in (0, 3) for j in (2, 3)),
]


def german(x):
    return f"{x:,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "one stray byte": CLEAN.encode().replace("É".encode(), b"\xc9", 1),
    "accents apart": unicodedata.normalize("NFD", CLEAN),
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n")},
    "no last line end": CLEAN.strip(),
    "padded with NUL": CLEAN.replace("lyse", "lyse\0", 1) + "\x1a",
    **{repr(delimiter): text(delimiter=delimiter) for delimiter in "\t;|"},
    "spaces round cells": CLEAN.replace(",", " , "),
    "declared delimiter": "sep=;\n" + text(delimiter=";"),
    "decimal commas": text(delimiter=";", cell=lambda x: str(x).replace(".", ",")),
    "quoted decimal commas": text(cell=lambda x: str(x).replace(".", ",")),
    "thousands points": text(delimiter=";", cell=german),
    **{f"thousands {s!r}": text(cell=lambda x, s=s: f"{x:,}".replace(",", s)) for s in ",' \u00a0\u202f’"},
    "dollars": text(cell=lambda x: f"${x:,}"),
    "euros": text(delimiter=";", cell=lambda x: f"{german(x)} €"),
    "currency codes": text(cell=lambda x: f"USD {x}"),
    "exponents": text(cell=lambda x: f"{x:.8E}"),
    "title rows": "Costs, as surveyed\nExported:,2024-01-31\n\n" + CLEAN,
    "comments": '# simulated, 19" racks\n' + CLEAN.replace("Wärme", "# next\nWärme", 1),
    "empty rows and columns": text([[""] * 7, *(["", *row[:2], "", *row[2:], ""] for row in [HEADER, *ROWS])]),
    "total and source": CLEAN + "Total,,7272,\n\nSource: simulated\n",
    "header twice": text([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
    "an index": text([["", *HEADER], *([k, *row] for k, row in enumerate(ROWS))]),
    "other columns": text([[*row[::-1], "remark"] for row in [HEADER, *ROWS]]),
    "newest first": text([HEADER, *ROWS[::-1]]),
    "dates": text([HEADER, *([name, f"31.12.{year}", *rest] for name, year, *rest in ROWS)]),
    "units in headers": text([UNITS, *ROWS]),
    "units on their own line": text([HEADER, ["", "", "EUR/kW", "MW"], *ROWS]),
    "years across": text(WIDE),
    "years across, newest first": text([[*row[:2], *row[:1:-1]] for row in WIDE]),
    "years across, merged cells": text([[row[0] * (row[1] != "cumulative"), *row[1:]] for row in WIDE]),
    "xlsx": workbook(costs=[HEADER, *ROWS]),
    "xlsx with a title": workbook(costs=[["Costs"], [], *([None, *row] for row in [UNITS, *ROWS])]),
    "xlsx with a cover": workbook(cover=[["Read this first"]], costs=[HEADER, *ROWS]),
    "xlsx across": workbook(costs=WIDE),
    "xlsx of text": workbook(costs=[HEADER, *([*row[:2], *map(german, row[2:])] for row in ROWS)]),
    "xlsx dates": workbook(costs=[HEADER, *([x, datetime.date(year, 1, 1), *rest] for x, year, *rest in ROWS)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form):
    assert history(read(FORMS[form])) == EXPECTED


def test_forms_together():
    for delimiter, cell, code, rows in itertools.product(",;\t", (str, german), ("utf-16", "cp1252"), (WIDE[1:], ROWS)):
        header = [*WIDE[0][:2], *map(str, WIDE[0][2:])] if rows is not ROWS else UNITS
        saved = text([["Costs"], [], header, *rows[::-1], [], ["Source: simulated"]], delimiter, cell)
        assert history(read(saved.replace("\n", "\r\n").encode(code))) == EXPECTED, saved


def test_a_clean_file_gets_no_notice():
    assert read(CLEAN).notices == read(FORMS["xlsx"]).notices == ()


@pytest.mark.parametrize(
    ("name", "code"),
    [("Электролизер щелочной", "cp1251"), ("アルカリ水電解装置", "cp932"), ("Ηλιακά πάνελ στέγης", "cp1253")],
)
def test_other_code_pages_are_guessed_with_a_notice(name, code):
    saved = f"name,cost\n{name},5\n".encode(code)
    assert f"read as {code}" in str(read(saved).notices[0]) and "--encoding" in str(read(saved).notices[0])
    for table in (read(saved), read(saved, encoding=code)):
        assert table.texts(table.columns[0]) == [name]


@pytest.mark.parametrize(
    "header", ["Cost (EUR/kW)", "Cost [EUR/kW]", '"Cost, EUR/kW"', "Cost in EUR/kW", "Cost_EUR/kW", "Cost （EUR/kW）"]
)
def test_units_in_headers(header):
    column = read(f"year,{header}\n2020,5\n").find(None, ["cost"], "cost")
    assert (column.name, column.unit) == ("Cost", "EUR/kW")


@pytest.mark.parametrize("wanted", ["High price", "high_price", "HIGH PRICE (EUR)", "3"])
def test_a_column_is_named_loosely_or_numbered(wanted):
    assert numbers("year,Low price (EUR),High price (EUR)\n2020,1,2\n", wanted) == [2]


@pytest.mark.parametrize(
    ("cell", "value"),
    [("−5", -5), ("(1 200)", -1200), ("5-", -5), ("-$3.5", -3.5), ("1.1%", 0.011), (".5", 0.5), ("１２", 12)],
)
def test_signs_and_percentages(cell, value):
    assert numbers(f"name,x\na,{cell}\n") == [value]


def test_per_cent_is_counted_once():
    for saved in ("name,x (%)\na,12\nb,5%\n", workbook({"B3": "0%"}, s=[["name", "x (%)"], ["a", 12], ["b", 0.05]])):
        table = read(saved)
        measured = measure(table, table.columns[1], [])
        assert measured.values.tolist() == [12, 5]
        assert measured.plain_values().tolist() == [0.12, 0.05]


def test_missing_values_keep_their_rows():
    assert list(map(math.isnan, numbers("name,x\na,1\nb,n/a\nc,\nd,–\ne,2\n"))) == [False, True, True, True, False]
    assert list(map(math.isnan, numbers("x\n1\n\n2\n"))) == [False, True, False]


def test_a_stored_number_is_never_read_by_the_text_cells_mark():
    assert numbers(workbook(s=[["x"], [1.234], ["2,5"]])) == [1.234, 2.5]


@pytest.mark.parametrize(
    "cells",
    [
        ("2020-01-13 01:00", "2020-02-01 13:30"),
        ("13.01.2020 01:00", "01.02.2020 13:30"),
        ("13/01/2020 01:00", "01/02/2020 13:30"),
        ("1/13/2020 1:00 AM", "2/1/2020 1:30 PM"),
        ("2020-01-13T02:00+01:00", "2020-02-01T13:30:00Z"),
        ("13 Jan 2020 01:00", "1 February 2020 13:30"),
    ],
)
def test_times(cells):
    table = read(text([["time", "x"], *([cell, 1] for cell in cells)]))
    assert list(map(str, table.timestamps(table.columns[0]))) == ["2020-01-13T01:00:00", "2020-02-01T13:30:00"]


@settings(max_examples=150)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ","), ("", ".")]),
    st.sampled_from(",;\t"),
    st.sampled_from(["{}", "€{}", "{} EUR"]),
)
def test_amounts_come_back_exactly(cents, marks, delimiter, pattern):
    written = [f"{x / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]}) for x in cents]
    saved = text([["year", "cost"], *([2000 + k, pattern.format(x)] for k, x in enumerate(written))], delimiter)
    assert numbers(saved, "cost") == [x / 100 for x in cents]
