"""Writing small workbooks, with just the XML that a test asks for, and evaluating them."""

import zipfile
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from openpyxl.utils.cell import coordinate_to_tuple

import mcl

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
ANY = {"dist": "uniform", "min": 0, "max": 1}


class Saved(NamedTuple):
    """A formula with the value that was saved for it, and any attributes of its <f>."""

    formula: str
    value: object = None
    attributes: str = ""


def _cell(name, content):
    if isinstance(content, str) and content.startswith("{="):
        content = Saved(content[2:-1], attributes=f't="array" ref="{name}"')
    if isinstance(content, str) and content.startswith("="):
        content = Saved(content[1:])
    formula, value = "", content
    if isinstance(content, Saved):
        formula, value = f"<f {content.attributes}>{escape(content.formula)}</f>", content.value
    if value is None:
        return f'<c r="{name}">{formula}</c>'
    if isinstance(value, str) and not formula:
        return f'<c r="{name}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    kind = {bool: "b", str: "e" if str(value).startswith("#") else "str"}.get(type(value), "n")
    return f'<c r="{name}" t="{kind}">{formula}<v>{escape(str(int(value) if kind == "b" else value))}</v></c>'


def _sheet(cells, options, ending):
    rows = {}
    for name in sorted(cells, key=coordinate_to_tuple):
        rows.setdefault(coordinate_to_tuple(name)[0], []).append(_cell(name, cells[name]))
    data = "".join(f'<row r="{row}">{"".join(found)}</row>' for row, found in rows.items())
    return f'<worksheet {MAIN} xmlns:r="{OFFICE}"><sheetPr {options}/><sheetData>{data}</sheetData>{ending}</worksheet>'


def _links(*links):
    items = (f'<Relationship Id="r{k}" Type="{OFFICE}/{kind}" Target="{to}"/>' for k, (kind, to) in enumerate(links))
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(items)}</Relationships>'


def book(sheets, file="model.xlsx", names=None, options="", table=None, calculation=""):
    """`sheets` maps titles to cells. `table` is the name, range and columns of one on the first sheet."""
    listed = "".join(f'<sheet name={quoteattr(x)} sheetId="{k + 1}" r:id="r{k}"/>' for k, x in enumerate(sheets))
    defined = "".join(f'<definedName name="{name}">{escape(x)}</definedName>' for name, x in (names or {}).items())
    body = f"<sheets>{listed}</sheets><definedNames>{defined}</definedNames><calcPr {calculation}/>"
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="{TYPES}.worksheet+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/></Types>',
        "_rels/.rels": _links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}">{body}</workbook>',
        "xl/_rels/workbook.xml.rels": _links(*(("worksheet", f"sheet{k}.xml") for k in range(len(sheets)))),
    }
    for k, cells in enumerate(sheets.values()):
        ending = '<tableParts><tablePart r:id="r0"/></tableParts>' if table and not k else ""
        parts[f"xl/sheet{k}.xml"] = _sheet(cells, options, ending)
    if table:
        name, area, columns = table
        heads = "".join(f'<tableColumn id="{k}" name="{x}"/>' for k, x in enumerate(columns, 1))
        parts["xl/_rels/sheet0.xml.rels"] = _links(("table", "table.xml"))
        parts["xl/table.xml"] = (
            f'<table {MAIN} id="1" displayName="{name}" ref="{area}"><tableColumns>{heads}</tableColumns></table>'
        )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return Path(file)


def study(inputs, outputs, file="model.xlsx", **keys):
    return {"workbooks": {"w": {"file": str(file), "inputs": inputs, "outputs": outputs, **keys}}}


def evaluate(file, inputs, outputs):
    """On the kernels. `inputs` has a column of values for each cell; the result has one for each output."""
    names = {cell: f"x{k}" for k, cell in enumerate(inputs)}
    keys = study(names, {f"y{k}": cell for k, cell in enumerate(outputs)}, file)
    loaded = mcl.load(keys | {"parameters": dict.fromkeys(names.values(), ANY)})
    found = loaded.evaluate({names[cell]: np.array(values, float) for cell, values in inputs.items()})
    return {cell: found[f"w.y{k}"].values.ravel().tolist() for k, cell in enumerate(outputs)}


def at(values, cells, output="B1", **options):
    """One cell of a workbook of one sheet, for each of these values in A1."""
    return evaluate(book({"S": cells}, **options), {"A1": values}, [output])[output]
