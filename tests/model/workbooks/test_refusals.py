"""What cannot be compiled is refused by sheet and cell, and so is what is too large."""

import contextlib
import random
import re
import zipfile
from pathlib import Path

import pytest

import mcl
from mcl.model.imported.workbooks import limits, reading, syntax
from mcl.model.imported.workbooks.compiler import Compiler, as_input
from mcl.model.imported.workbooks.faults import Unsupported, WorkbookError
from mcl.model.imported.workbooks.functions.calls import FUNCTIONS

from .books import ANY, Saved, book, study
from .test_against_libreoffice import DATA, FORMULAS

TABLE = 't="dataTable" ref="E2:E3" dt2D="0" dtr="0" r1="A2"'


def refusal(inputs=None, output="B1", **keys):
    with pytest.raises(mcl.StudyError) as caught:
        mcl.load(study(inputs or {"A1": ANY}, {"y": output}, **keys))
    return str(caught.value)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"C1": Saved("A1+C2", 2), "C2": Saved("C1/2", 1)}, "S!C1 is on a circular reference: S!C1 -> S!C2 -> S!C1"),
        ({"C1": Saved("MY_MACRO(2)*A1", 2)}, "S!C1 uses MY_MACRO, which mcl does not have"),
        ({"C1": Saved("BESSELJ(1,SUM(A1:A2))", 2)}, "S!C1 uses BESSELJ"),
        ({"C1": "=C2*A1", "C2": "=BESSELJ(1,1)"}, "S!C2 has no saved value, and uses BESSELJ"),
        ({"C1": Saved("[1]Other!A1*A1", 2)}, "S!C1 has an external link"),
        ({"C1": Saved("RAND()*A1", 2)}, "S!C1 uses RAND"),
        ({"C1": Saved("SUM(OFFSET(D1,0,0,A1))", 2)}, "S!C1 makes an array of uncertain length"),
        ({"C1": Saved("SUM(_xlfn._xlws.FILTER(D1:D3,D1:D3>A1))", 2)}, "S!C1 uses FILTER, which makes an array of"),
        ({"C1": Saved("INDIRECT(MY_MACRO())", 1)}, "S!C1 uses MY_MACRO"),
        ({"C1": Saved("A1+*2", 2)}, "S!C1 has a formula that cannot be read, at `*2`"),
        (
            {"C1": Saved("C2*2", 7), "C2": Saved("A1*3", 3.5)},
            "S!C2 comes to 3 at the saved inputs, but its saved value is 3.5",
        ),
        ({"C1": Saved("A1*3", 3.0000001)}, "S!C1 comes to 3 at the saved inputs"),
        ({"C1": Saved("IF(A2=1,A1,4)", 4)}, "S!A1 reaches no output"),
        ({"B1": 5}, "S!B1 holds a constant, perhaps one that a macro wrote"),
        ({"B1": None}, "S!B1 is empty"),
        ({"B1": "Total"}, 'S!B1 is "Total", not a number'),
        ({"C1": "=A1+" + "(" * 200 + "1" + ")" * 200}, "S!C1 nests more than 100 levels"),
        ({"C1": "=A1" + "+1" * 9000}, "S!C1 has a formula of over 16,384 characters"),
        ({"C1": "=SUMPRODUCT(A1*_xlfn.SEQUENCE(9999,9999))"}, "S!C1 uses an array of over 1,000,000 cells"),
        ({"C1": Saved("1", 1, 't="array" ref="C1:XFD1048576"')}, "over 3,000,000 filled cells"),
    ],
)
def test_cells(cells, message):
    book({"S": {"A1": 1, "B1": "=C1"} | cells})
    assert message in refusal()


@pytest.mark.parametrize("tabulated", ["A1*A2", "IF(A2=1,1,A1)"])
def test_a_data_table_does_not_hide_a_path(tabulated):
    cells = {"A1": 1, "A2": 1, "E1": Saved(tabulated, 1), "D2": 2, "D3": 3, "E2": Saved("", 2, TABLE), "E3": 3}
    book({"S": cells | {"B1": "=E3+A1"}})
    assert "S!E3 is part of a what-if data table" in refusal()
    book({"S": cells | {"E1": Saved("A2", 1), "B1": "=E3+A1"}})
    assert mcl.load(study({"A1": 10}, {"y": "B1"})).base_case()["w.y"] == 13


def test_what_a_data_table_solves_for_is_refused_but_what_it_tabulates_is_not(caplog):
    cells = {"A1": 3, "A2": Saved("LOOKUP(0,E2:E3,D2:D3)", 3), "B1": Saved("A2-A1", 0), "E1": Saved("B1", 0)}
    book({"S": cells | {"D2": 2, "D3": 3, "E2": Saved("", -1, TABLE), "E3": 0}})
    assert "what-if data table, which mcl cannot follow. It solves for S!A2" in refusal(output="A2")
    assert mcl.load(study({"A1": 1}, {"y": "B1"})).base_case()["w.y"] == 2
    assert "S!A2 is held at its saved value, 3," in caplog.text


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"Input!A1": 1}, "there is no sheet `Input`. Did you mean `Inputs`?"),
        ({"A1": 1}, "say which sheet A1 is on"),
        ({"Inputs!A1:A3": 1}, "is not a single cell"),
        ({"raet": 1}, "Did you mean `rate`?"),
        ({"all": 1}, "`all` stands for 3 cells"),
        ({"rate": 1, "Inputs!A1": 2}, "this is the same cell as `rate`"),
        ({"rate": "nothing"}, "unknown name `nothing`"),
    ],
)
def test_addresses(inputs, message):
    book({"Inputs": {"A1": 1}, "R": {"B1": "=rate"}}, names={"rate": "Inputs!$A$1", "all": "Inputs!$A$1:$A$3"})
    assert message in (found := refusal(inputs, "R!B1"))
    assert len(found.splitlines()) == 1


@pytest.mark.parametrize(
    ("data", "message"), [(b"", "not an xlsx"), (b"a,b", "not an xlsx"), (b"\xd0\xcf\x11\xe0", "old xls")]
)
def test_files(data, message):
    Path("model.xlsx").write_bytes(data)
    assert message in refusal()


def test_names_that_never_end_or_double_at_each_step(monkeypatch):
    book({"S": {"A1": 1, "B1": Saved("A1+loop", 1)}}, names={"loop": "1+loop"})
    assert "S!B1 nests more than 100 levels" in refusal()
    monkeypatch.setattr(limits, "READS", 10_000)
    book({"S": {"A1": 1, "B1": "=A1+n_0"}}, names={f"n_{k}": f"n_{k + 1}+n_{k + 1}" for k in range(45)} | {"n_45": "1"})
    assert "its formulas read over 10,000 cells" in refusal()


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("UNPACKED_BYTES", "unpacks to over"),
        ("CELLS", "filled cells"),
        ("FORMULAS", "formulas lie"),
        ("TERMS", "steps"),
    ],
)
def test_limits(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 50)
    book({"S": {"A1": limit, "B1": "=SUM(C1:C99)"} | {f"C{k}": f"=A1*{k}" for k in range(1, 100)}})
    assert message in refusal()


def test_xml_entities_are_not_expanded():
    with (
        zipfile.ZipFile(book({"S": {"A1": 1, "B1": "=A1"}}, "plain.xlsx")) as plain,
        zipfile.ZipFile("model.xlsx", "w") as new,
    ):
        for name in plain.namelist():
            new.writestr(name, b'<!DOCTYPE x [<!ENTITY a "b">]>' * ("sheet" in name) + plain.read(name))
    assert "damaged" in refusal()


def mutated(pick, text):
    pieces = re.findall(r"[\w.]+|.", text)
    spare = [
        *FUNCTIONS,
        *"()(),,;:{}\"'![]#%^&$@ -",
        "A1",
        "E2",
        "C1",
        "D1:D5",
        "1e308",
        "0",
        "-1",
        "#N/A",
        '""',
        "1.5",
    ]
    for _ in range(pick.randint(1, 2)):
        k = pick.randrange(len(pieces))
        is_function = pieces[k] in FUNCTIONS and pieces[k].isalnum()
        pieces[k : k + pick.choice([0, 1, 1])] = (
            [pick.choice(spare)] if not is_function else [pick.choice(list(FUNCTIONS))]
        )
    return "".join(pieces)


def test_no_formula_makes_the_parser_or_the_compiler_crash():
    pick = random.Random(1)
    texts = [mutated(pick, pick.choice(FORMULAS).strip("{}")) for _ in range(3000)]
    parsed = []
    for text in texts:
        with contextlib.suppress(Unsupported):
            syntax.parse(text)
            parsed.append(text)
    assert 500 < len(parsed) < 2500
    cells = DATA | {"A1": 2.5, "A2": 0.1, "A3": 3, "A4": 1} | {f"Z{k}": f"={x}" for k, x in enumerate(parsed, 1)}
    workbook = reading.read(book({"S": cells}).read_bytes())
    for row in range(1, len(parsed) + 1):
        inputs = {(0, k, 1): as_input(workbook, (0, k, 1)) for k in range(1, 5) if pick.random() < 0.5}
        with contextlib.suppress(WorkbookError):
            Compiler(workbook, inputs).result((0, row, 26))
