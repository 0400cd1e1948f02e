"""One simulated cost history, and the ways to save and read it."""

import io

import openpyxl
import pytest
import xlwt

from mcl.errors import MclError
from mcl.tables import choosing, reader

HEADER = ["technology", "year", "cost", "cumulative"]
ROWS = [
    ["Électrolyse", 2015, 1850.5, 120],
    ["Électrolyse", 2016, 1700.25, 1500],
    ["Électrolyse", 2017, 990.0, 22000],
    ["Wärmepumpe", 2015, 950.75, 1300000],
    ["Wärmepumpe", 2016, 900.5, 1800000],
    ["Wärmepumpe", 2017, 880.0, 2500000],
]


def text(rows=(HEADER, *ROWS), delimiter=",", cell=str):
    def quoted(written):
        return f'"{written}"' if delimiter in written else written

    lines = ([quoted(cell(x) if k > 1 and not isinstance(x, str) else str(x)) for k, x in enumerate(r)] for r in rows)
    return "".join(delimiter.join(line) + "\n" for line in lines)


def workbook(formats=None, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, code in (formats or {}).items():
            sheet[cell].number_format = code
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def read(data, **options):
    content = data.encode() if isinstance(data, str) else data
    return choosing.choose(reader.read(content, "t.csv", reader.TableOptions(**options)))


def numbers(data, column=None, **options):
    table = read(data, **options)
    return table.numbers(table.find(column, (), "column")).tolist()


def history(table):
    technology, year, cost, cumulative = (table.find(None, [name], name) for name in HEADER)
    columns = table.texts(technology), table.years(year), table.numbers(cost), table.numbers(cumulative)
    return sorted(map(list, zip(*columns, strict=True)))


def refused(action, *arguments, **options):
    with pytest.raises(MclError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def legacy_workbook(formats=None, merged=(), **sheets):
    """An xls workbook. `formats` is by row and column, and `merged` lists first row, last row and column."""
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if cell not in ("", None):
                    sheet.write(i, j, cell, xlwt.easyxf(num_format_str=(formats or {}).get((i, j), "General")))
        for first, last, column in merged:
            sheet.merge(first, last, column, column)
    book.save(saved := io.BytesIO())
    return saved.getvalue()
