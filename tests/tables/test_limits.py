"""Sizes past a limit are refused before the work, and no input gives anything but a table or a message."""

import contextlib
import io
import random
import zipfile

import pytest

from mcl.errors import MclError
from mcl.tables import limits
from tests.tables.saving import numbers, read, refused, workbook
from tests.tables.test_saved_forms import FORMS

SHEET = "xl/worksheets/sheet1.xml"
SMALL = workbook(s=[["x"], [1]])
PIECES = [
    *',;\t|"\n\r.-%€$#/: \0=',
    "",
    "\n\n",
    "2020",
    "1e999",
    "1,234",
    "n/a",
    "Total",
    "(",
    "sep=;\n",
    "31.02.2020",
    "٣",
]


def repacked(changes):
    """The small workbook, with each of these parts passed through its function."""
    old, saved = zipfile.ZipFile(io.BytesIO(SMALL)), io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, changes.get(name, bytes)(old.read(name)))
    return saved.getvalue()


def with_rows(rows):
    return repacked({SHEET: lambda xml: xml.replace(b"</sheetData>", rows.encode() + b"</sheetData>")})


def test_text_past_the_limits():
    assert "more than 2,000,000 rows" in refused(read, b"1\n" * (limits.ROWS + 1))
    assert "more than 2,000 columns" in refused(read, "x," * 5000 + "\n" + "1," * 5000)
    assert "more than 20,000,000 cells" in refused(read, "x," * 1500 + "\n" + "1,2\n" * 15_000)
    assert "more than 200,000,000 bytes" in refused(read, bytes(limits.BYTES + 1))
    assert "too long" in refused(read, "x,y\n1," + "9" * 200_000)


def test_a_long_table():
    saved = "hour;price\n" + "".join(f"{k};{k % 1000},5\n" for k in range(50_000))
    assert numbers(saved, "price") == [k % 1000 + 0.5 for k in range(50_000)]


def test_a_workbook_that_unpacks_to_too_much():
    assert "unpacks to more than" in refused(read, repacked({SHEET: lambda xml: xml + b" " * limits.UNPACKED_BYTES}))


def test_a_workbook_whose_cells_share_one_long_string():
    strings = (
        f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><si><t>{"x" * 10**6}</t></si></sst>'
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    row = "<row>" + '<c t="s"><v>0</v></c>' * 1000 + "</row>"
    book = repacked(
        {
            SHEET: lambda xml: xml.replace(b"</sheetData>", f"{row}</sheetData>".encode()),
            "[Content_Types].xml": lambda xml: xml.replace(
                b"<Override", f'<Override PartName="/long.xml" ContentType="{kind}"/><Override'.encode(), 1
            ),
        }
    )
    with zipfile.ZipFile(saved := io.BytesIO(book), "a") as archive:
        archive.writestr("long.xml", strings)
    assert "unpacks to more than" in refused(read, saved.getvalue())


def test_a_workbook_with_a_cell_far_away():
    assert "2,000 columns" in refused(read, with_rows('<row r="3"><c r="XFD3"><v>1</v></c></row>'))
    assert "cells" in refused(read, with_rows('<row r="20000"><c r="BXX20000"><v>1</v></c></row>'))


def test_a_workbook_whose_entities_multiply():
    entities = '<!ENTITY e0 "1">' + "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(10))
    bomb = repacked({SHEET: lambda xml: f"<!DOCTYPE w [{entities}]>".encode() + xml.replace(b">1<", b">&e10;<")})
    assert "damaged" in refused(read, bomb)


def mutated(rng):
    saved = rng.choice([form for form in FORMS.values() if isinstance(form, str)])
    for _ in range(rng.choice([1, 1, 2, 5, 30])):
        start = rng.randrange(len(saved) + 1)
        saved = saved[:start] + rng.choice(PIECES) + saved[start + rng.choice([0, 0, 1, 3, 20, 200]) :]
    data = bytearray(saved.encode(rng.choice(["utf-8"] * 5 + ["utf-16", "cp1252"]), "replace"))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def mutated_workbook(rng):
    cells = [*PIECES[:3], *PIECES[-8:], None, None, True, 1.5, 2020, 2021, "=A1", "#REF!", "cost", "EUR/kW"]
    data = workbook(s=[rng.choices(cells, k=rng.randrange(5)) for _ in range(rng.randrange(6))])
    cut = rng.randrange(len(data))
    return rng.choice([data, data, data[:cut] + b"?" + data[cut + 1 :]])


def exercise(data, rng):
    """Whether it was read."""
    options = {"header_row": rng.randrange(4), "delimiter": rng.choice(",; "), "decimal": rng.choice(".,")}
    try:
        table = read(data, **{key: value for key, value in options.items() if rng.random() < 0.1})
    except MclError:
        return False
    assert len(table) and all(map(str, table.notices))
    for column in table.columns:
        assert str(table.place(column, len(table) - 1))
        for convert in (table.texts, table.numbers, table.years, table.timestamps):
            with contextlib.suppress(MclError):
                assert len(convert(column)) == len(table)
    with contextlib.suppress(MclError):
        table.find(None, (), "column")
    return True


@pytest.mark.parametrize(("make", "count"), [(mutated, 600), (mutated_workbook, 40)])
def test_any_input_gives_a_table_or_a_message(make, count):
    rng = random.Random(1)
    assert count / 4 < sum(exercise(make(rng), rng) for _ in range(count)) < count
