"""Doubt gets a message with the cause and the option that settles it, and no row goes unreported."""

import pytest

from tests.tables.saving import HEADER, ROWS, history, numbers, read, refused, text, workbook

TWO_SHEETS = workbook(low=[["x"], [1]], high=[["x"], [2]])


@pytest.mark.parametrize(
    ("saved", "cause", "settled"),
    [
        (
            "name;x\na;1.234\n",
            "t.csv:2: x: `1.234` is ambiguous",
            {("decimal", "."): [1.234], ("decimal", ","): [1234]},
        ),
        ("name\tx\na\t1,234\n", "`1,234` is ambiguous", {("decimal", ","): [1.234], ("decimal", "."): [1234]}),
        ("12,5\n13,5\n", "t.csv:1: `12,5` could be one number or several", {("delimiter", ";"): [12.5, 13.5]}),
        (TWO_SHEETS, "has the sheets `low`, `high`", {("sheet", "low"): [1]}),
    ],
    ids=["point", "comma", "delimiter", "sheet"],
)
def test_the_option_that_a_message_names_settles_it(saved, cause, settled):
    message = refused(numbers, saved)
    assert cause in message
    for (option, value), expected in settled.items():
        assert f"--{option} {value}" in message.replace("'", "")
        assert numbers(saved, **{option: value}) == expected


def test_another_column_can_settle_the_decimal_mark():
    assert numbers("x;y\n1.234;0,5\n", "x") == [1234]
    assert numbers("x;y\n1.234;0.5\n", "x") == [1.234]


def test_the_header_and_the_sheet_can_be_given():
    assert numbers("7,8\n1,2\n", "8", header_row=1, delimiter=",") == [2]
    assert numbers("7,8\n1,2\n", "2", header_row=0, delimiter=",") == [8, 2]
    assert numbers(TWO_SHEETS, sheet="2") == numbers(TWO_SHEETS, sheet="HIGH") == [2]


@pytest.mark.parametrize(
    ("saved", "options", "says"),
    [
        ("", {}, "t.csv:1: the table is empty"),
        ("name,x\n", {}, "no rows under the header"),
        ("x,y\n1,2\n", {}, "2 columns of numbers: `x` (1), `y` (2). Choose by name or number with `--column NAME`"),
        ("x,y\n1,2\n", {"column": "z"}, "no column named `z`, only `x` (1), `y` (2)"),
        ("x,x\n1,2\n", {"column": "x"}, "2 columns named `x`"),
        ("n;x\na;1,5\nb;2.5\n", {}, "t.csv:3: x: `2.5` and `1,5` above it use different decimal marks"),
        ("n,x\na,$1\nb,€2\n", {}, "t.csv:3: x: with `€2` the column mixes EUR and USD"),
        ("n,x\na,1\nb,2\nc,about 3\n", {}, "t.csv:4: x: `about 3` is not a number"),
        ("n,x\na,1\nb,2\nc,#DIV/0!\n", {}, "a spreadsheet's error"),
        ("n,x\na,1\nb,2\nc,$ -\n", {}, "could be zero or missing"),
        ("n,x\na,1e999\n", {}, "too large"),
        ("n,x\na,10²\n", {"column": "x"}, "not a number"),
        ("n,x\na,900\nb,1,200\nc,800\n", {}, "t.csv:3: `b,1,200` has 3 cells, not 2"),
        ('n,x\na,1\n"b,2\nc,3\n', {}, 't.csv:3: a quote (") opens a cell'),
        ("n,2020,2021\na,1,2\na,3,4\n", {}, "t.csv:3: `a` is also on line 2"),
        ("x\n1\n", {"sheet": "a"}, "has no sheets"),
        ("x\n1\n", {"decimal": ";"}, "not a decimal mark"),
        ("x\n1\n", {"delimiter": "ab"}, "cannot be a delimiter"),
        ("x\n1\n", {"encoding": "klingon"}, "not a known encoding"),
        ("x\n1\n", {"header_row": 9}, "no header on this line"),
        (b"x\n\xe9\n", {"encoding": "utf-8"}, "t.csv:2: this is not utf-8 text"),
        (bytes(range(256)), {}, "not a text table"),
        (b"\xd0\xcf\x11\xe0", {}, "old xls workbook"),
        (TWO_SHEETS[:900], {}, "damaged"),
        (TWO_SHEETS, {"sheet": "middle"}, "no sheet `middle`. Choose from `low`, `high`"),
        (workbook(s=[["x"], [1], [2], ["=A2*2"]]), {}, "t.csv:4: s!A4: the formula `=A2*2` has no saved value"),
    ],
    ids=lambda x: x[:30] if isinstance(x, str) else "",
)
def test_refusals(saved, options, says):
    assert says in refused(numbers, saved, **options)


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        (["01/02/2020", "03/04/2020"], "day or its month first"),
        (["2020-01-01", "2020-02-30"], "t.csv:3: time: `2020-02-30` is not a date"),
        (["2020-01-01 00:00Z", "2020-01-01 01:00"], "only some times have a zone"),
        (["19", "20"], "`19` is not a year"),
    ],
)
def test_doubtful_dates(cells, says):
    table = read(text([["time", "x"], *([cell, 1] for cell in cells)]))
    assert says in refused(table.years, table.columns[0])


def test_every_skipped_row_is_reported():
    rows = [["Costs"], [], HEADER, *ROWS[:3], [], ["# more"], HEADER, *ROWS[3:], ["Total", "", 1, 2], ["Source: none"]]
    reasons = {1: "above the table", 2: "empty", 7: "empty", 8: "a comment", 9: "the header again"}
    reasons |= {13: "a total", 14: "a note"}
    for table in (read(text(rows)), read(workbook(s=rows))):
        assert history(table) == sorted(ROWS)
        assert table.skipped == reasons
        assert sorted([*table.lines, *table.skipped, table.place_of_header.line]) == list(range(1, 15))
        assert [notice.message.split(" (")[0].rstrip(".") for notice in table.notices] == [
            "skipped line 1: above the table",
            "skipped lines 2, 7: empty",
            "skipped line 8: a comment",
            "skipped line 9: the header again",
            "skipped line 13: a total",
            "skipped line 14: a note",
        ]


def test_lines_stay_right_after_a_cell_of_several_lines():
    assert refused(numbers, 'n,x\n"a\nb",1\nc,2\nd,?!\n').startswith("t.csv:5: x:")


def test_a_cell_of_a_turned_table_is_placed_where_it_was_written():
    saved = workbook(s=[["name", 2020, 2021], ["size", 1, 2], ["cost", 3, "soon"]])
    assert refused(numbers, saved, "cost").startswith("t.csv:3: s!C3: `soon`")
