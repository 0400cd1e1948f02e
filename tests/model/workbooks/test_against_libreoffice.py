"""Workbooks of our own, at changed inputs.

Each has the same sheet several times, with other inputs. LibreOffice calculates them all, in one call. We compile
the first sheet, which checks it against its saved values, and evaluate it at the inputs of the others.
"""

import os
import random
import re
import shutil
import subprocess

import openpyxl
import pytest

from mcl.model.imported.workbooks.functions.calls import FUNCTIONS

from .books import book, evaluate

INPUTS = {  # a real number, a rate, a count, and a number that is often 0
    "A1": [2.5, -1.25, 0.4, 7.5, 3, -6.5, 11.125, 1.005],
    "A2": [0.08, 0.03, 0, 0.15, 0.3, 0.055, 0.01, 0.12],
    "A3": [3, 1, 5, 2, 4, 6, 2, 4],
    "A4": [1, 0, 0, -2, 3, 0, 1, 2],
}
DATA = {
    **{f"B{k}": x for k, x in enumerate([1, 2, 3, 5, 8], 1)},
    **{f"C{k}": x for k, x in enumerate(["wind", "solar", "Hydro", "gas", "coal"], 1)},
    **{f"D{k}": x for k, x in enumerate(["=-100-A1", "=30+A1", "=40*(1+A2)", "=A3*9", 45], 1)},
    **{f"E{k}": x for k, x in enumerate([-90, '=IF(A4=0,"",A4*9)', 70, '=IF(A3>3,"",A1)', 60], 1)},
    **{f"F{k}": x for k, x in enumerate([43831, 43990, 44255, 44620, 45351], 1)},
    **{f"G{k}": x for k, x in enumerate([9, 7, 4, 2, -2], 1)},
    **{f"{column}{row}": k * row for k, column in enumerate("BCDE", 1) for row in (7, 8)},
}
FORMULAS = re.split(
    r"\s\s+",
    """-A1^2  2^-A1  2^A3^2  A1%*50%  -A1%  1-A1-A2  A1/A4  1/(1/A4)  A1^0.5  A1+B9  (A1>1)+(A3<=2)*2
    MATCH(A3,B1:B5)&"x"="3x"  A3="3"  E2=""  E2>100  E2<>0  E2+1  E2&E2=""  B9=A4  "2"*A1  (A1+0.1+0.2-0.3-A1)=0
    IF(A4,A1)  IF(A4=0,0,1/A4)  IF(A1>0,"up","down")="UP"  IF(A1>0,"a","c")<"b"  IFERROR(1/A4,-1)
    IFERROR(SQRT(A1),"no")  IFERROR(MIN(1/A4,9),7)  _xlfn.IFNA(VLOOKUP(A3,B1:D5,3,0),-1)  _xlfn.IFNA(1/A4,-1)
    ISNA(MATCH(A3,B1:B5,0)*2)  ISERR(MATCH(A3,B1:B5,0)/A4)  _xlfn.IFS(A1>5,1,A1>0,2)
    _xlfn.SWITCH(A3,1,10,2,20,99)  CHOOSE(A3,A1,A2,"c",B4)  SUM(CHOOSE(1+(A1>0),B1:B5,D1:D2))  AND(A1>0,A4)
    OR(A1>5,A3=1,FALSE())  _xlfn.XOR(A1>0,A4,TRUE())  NOT(A4)  AND(E1:E2)  ISNUMBER(E2)  ISTEXT(E4)
    ISNONTEXT(E4)  ISBLANK(A1)  ISERROR(LN(A1))  ISLOGICAL(A1>0)  ISREF(A1)*A1  N(E2)  T(E2)=""  IF(A4,NA(),1)
    ISODD(A1)  ISEVEN(A3)  SUM(E1:E5,A1)  AVERAGE(E1:E5)  COUNT(E1:E5)  COUNTA(E1:E6)+A1  COUNTBLANK(E1:E6)
    MIN(E2,B2)  MAX(E2:E2)  MIN(E2:E5)  MAX(D1:D5,50)  PRODUCT(E1:E5)  SUMSQ(D1:D5)  GEOMEAN(D2:D5)
    MEDIAN(E1:E5)  STDEV(E1:E5)  STDEVP(D1:D5)  VAR(D1:D5)  VARP(E1:E5)  LARGE(E1:E5,A3)  SMALL(D1:D5,2)
    PERCENTILE(D1:D5,A2)  QUARTILE(E1:E5,1)  RANK(D4,D1:D5)  SUBTOTAL(9,D1:D5)  SUBTOTAL(101,E1:E5)  SUM(D:D)
    SUM(B1:D2 D1:D5)  SUM((D1:D2,D4))  SLOPE(D1:D5,B1:B5)  INTERCEPT(D1:D5,B1:B5)  FORECAST(A1,D1:D5,B1:B5)
    TREND(D1:D5,B1:B5,A3)  CORREL(D1:D5,G1:G5)  SUMPRODUCT(B1:B5,D1:D5)
    SUMPRODUCT((B1:B5<=A3)*D1:D5/(1+A2)^B1:B5)  SUMPRODUCT(--(D1:D5>35))  SUMPRODUCT({1;2;3},D1:D3)
    {SUM(IF(B1:B5>A3,D1:D5))}  {MAX(IF(D1:D5<40,B1:B5))}  {SUM(MMULT(TRANSPOSE(B1:B5),D1:D5))}
    {MATCH(TRUE(),D1:D5>35,0)}  SUMPRODUCT(D1:D5,ROW(D1:D5))+COLUMN()*ROWS(B1:B5)*COLUMNS(B1:D1)
    SUMIF(B1:B5,"<="&A3,D1:D5)  SUMIF(D1:D5,">35")  SUMIF(C1:C5,"*o*",D1:D5)  SUMIF(B1:B5,A3,D1)
    COUNTIF(E1:E5,">0")  COUNTIF(B1:B5,"<>"&A3)  COUNTIFS(B1:B5,">1",D1:D5,"<"&A1*10)
    SUMIFS(D1:D5,B1:B5,">="&A3,C1:C5,"<>gas")  AVERAGEIF(B1:B5,">"&A3,E1:E5)  AVERAGEIFS(D1:D5,G1:G5,">"&A1)
    _xlfn.MAXIFS(D1:D5,B1:B5,"<"&A3)  _xlfn.MINIFS(D1:D5,B1:B5,">"&A3)  VLOOKUP(A1,B1:D5,3)
    VLOOKUP(A3,B1:D5,2,FALSE())  VLOOKUP(2,B1:D5,A3)  VLOOKUP(IF(A4,"hydro","GAS"),C1:D5,2,0)
    HLOOKUP(A3*5,B7:E8,2)  LOOKUP(A1,B1:B5,D1:D5)  LOOKUP(A3,B1:D5)  MATCH(A1,B1:B5)  MATCH(A1,G1:G5,-1)
    MATCH("s*",C1:C5,0)*A1  INDEX(D1:D5,A3)  INDEX(B7:E8,1+(A1>0),A3)  SUM(D1:INDEX(D1:D5,A3))
    SUM(INDEX(B1:D5,A3,0))  OFFSET(D1,MATCH(A3,B1:B5)-1,0)  SUM(OFFSET(D1,1,0,3))  INDIRECT("D"&IF(A4,2,3))
    INDIRECT(ADDRESS(2,4))  INDIRECT("R3C4",FALSE())  ABS(A1)*SIGN(A4)  INT(A1)  TRUNC(A1,1)  ROUND(A1,0)
    ROUND(A1,2)  ROUND(A1*100,-A3)  ROUNDUP(A1,1)  ROUNDUP(A2*100,0)  ROUNDDOWN(A1,A4)  MROUND(A3,2)
    CEILING(A3,2.5)  FLOOR(A3,2.5)  _xlfn.CEILING.MATH(A1,2)  _xlfn.FLOOR.MATH(A1,2,1)  EVEN(A1)  ODD(A1)
    MOD(A1,A4)  QUOTIENT(A1,2)  POWER(A3,A1)  EXP(A1)  LN(A1)  LOG(A3,2)  LOG10(A1)  SQRT(A1)  FACT(A3)
    GAMMALN(A1)  _xlfn.GAMMA(A3/4)  SIN(A1)+COS(A1)*TAN(A2)  ASIN(A2)+ACOS(A2)*2  ATAN(A1)  ATAN2(A1,A4)
    SINH(A1)+COSH(A2)+TANH(A1)  RADIANS(A1)+DEGREES(A2)*PI()  NORMSDIST(A1)  NORMDIST(A1,1,A3,0)
    NORMINV(A2,1,2)  WEIBULL(A3,2,4,A4)  NPV(A2,D1:D5)  NPV(A2,E1:E5,5)  IRR(D1:D5)  IRR(E1:E5)
    MIRR(D1:D5,A2,0.1)  XNPV(A2+0.01,D1:D5,F1:F5)  XIRR(D1:D5,F1:F5)  PMT(A2,A3,100)  PMT(A2,10,100,A1,1)
    IPMT(A2,A3,5,100)  IPMT(A2,A3,8,100,9,1)  PPMT(A2,A3,8,100)  PV(A2,A3,A1,7,1)  FV(A2,A3,A1)
    NPER(A2,-40,100)  RATE(10,-20-A1,100)  RATE(A3,0,-100,150)  CUMIPMT(A2,8,100,2,A3,0)
    CUMPRINC(A2,8,100,1,A3,1)  ISPMT(A2,A3,8,100)  EFFECT(A2+0.01,A3)  NOMINAL(A2+0.01,A3)
    _xlfn.RRI(A3,100,150)  _xlfn.PDURATION(A2,1,2)  FVSCHEDULE(A1,B1:B3)  SLN(100,A1,A3)  SYD(100,A1,6,A3)
    DDB(100,10,5,A3)  DB(100,10,6,A3,7)  VDB(100,A2,6,A3-1,A3)  VDB(100,0,7,0,A3,1.5)  DATE(2020+A4,A3*3,31)
    YEAR(F1+A1*99)  MONTH(F1+A1*99)  DAY(F1+A1*99)  EDATE(F1+30,A3)  EOMONTH(F2,A4)  _xlfn.DAYS(F5,F1+A3)
    DAYS360(F3,F5+A4)  WEEKDAY(F1+A3,2)  DATEDIF(F1+A3,F5+A4,"m")  YEARFRAC(F3+A4,F5)  YEARFRAC(F1,F1+A3*150,1)
    YEARFRAC(F2,F5+A3,3)  YEARFRAC(F3,F5+A3,4)  LEN(CONCATENATE(INDEX(C1:C5,A3),"s"))  _xlfn.CONCAT(C1:C2)&A1=""
    LEFT(INDEX(C1:C5,A3),2)="so"  VALUE(MID("123",1+(A1>0),2))  EXACT(RIGHT(UPPER(INDEX(C1:C5,A3))),"D")
    FIND("a",LOWER(INDEX(C1:C5,A3)))  SEARCH("O?",INDEX(C1:C5,A3))  EXACT(IF(A4,"a","A"),"a")
    LEN(TRIM(SUBSTITUTE(INDEX(C1:C5,A3),"o","___")))  LEN(REPLACE(C1,1,1+(A1>0),""))
    LEN(TEXT(1234.567,"#,##0.00"))*A1""",
)
NEWER_THAN_LIBREOFFICE = {"XLOOKUP", "XMATCH", "SEQUENCE", "SINGLE", "ANCHORARRAY"}  # test_excel_rules.py


def as_number(cell):
    """So that errors and text can be compared too."""
    return f'=IF(ISERROR({cell}),-999,IF(ISTEXT({cell}),-500-({cell}=""),{cell}+0))'


def generated(seed, count=60):
    """Formulas that use the inputs and one another."""
    pick = random.Random(seed)

    def term(row, depth):
        if not depth:
            return pick.choice([*INPUTS, "2", "0.5", "B9", *(f"I{k}" for k in range(max(row - 4, 1), row))])
        a, b, c = (term(row, pick.randrange(depth)) for _ in range(3))
        earlier = f"H{pick.randrange(1, row)}:H{row - 1}" if row > 1 else "D1:D5"
        test = f"{a}{pick.choice(['<', '>', '=', '<=', '<>'])}{b}"
        return pick.choice(
            [
                *(f"({a}{sign}{b})" for sign in "+-*"),
                f"-{a}%+{b}",
                f"{a}/({b}+0.37)",
                f"IFERROR({a}/A4,{c})",
                f"IF({test},{c},{a})",
                f"IF(OR({test},A4),{c},3)",
                f"MIN({a},MAX({b},{c},1))",
                f"ROUND({a}/7,2)",
                f"SQRT(ABS({a}))",
                f"SUM({earlier})",
                f"AVERAGE({earlier},1)",
                f"NPV(A2,{earlier},1)",
                f"COUNT({earlier})",
                f'SUMIF({earlier},">0.123")',
                f"VLOOKUP(1+ABS({a}),B1:D5,3)",
                f"CHOOSE(1+MOD(A3,3),{a},{b},{c})+0",
            ]
        )

    formulas = [term(row, 3) for row in range(1, count + 1)]
    return [f'IF(A3={pick.randrange(6)},"",{x})' if pick.random() < 0.3 else x for x in formulas]


BOOKS = {"functions": FORMULAS} | {f"generated_{seed}": generated(seed) for seed in range(4)}


def sheets(formulas):
    cells = dict(DATA)
    for row, text in enumerate(formulas, 1):
        cells[f"H{row}"] = f"{{={text[1:]}" if text.startswith("{") else f"={text}"
        cells[f"I{row}"] = as_number(f"H{row}")
    return {f"S{k}": cells | {cell: values[k] for cell, values in INPUTS.items()} for k in range(len(INPUTS["A1"]))}


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    if not shutil.which("soffice") and not os.environ.get("MCL_REQUIRE_LIBREOFFICE"):
        pytest.skip("LibreOffice (soffice) is not installed")
    folder = tmp_path_factory.mktemp("libreoffice")
    files = [book(sheets(formulas), folder / f"{name}.xlsx") for name, formulas in BOOKS.items()]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "calculated", *files]
    subprocess.run(command, check=True, capture_output=True)
    return folder


def differences(folder, name, source):
    rows = range(1, len(BOOKS[name]) + 1)
    theirs = openpyxl.load_workbook(folder / "calculated" / f"{name}.xlsx", data_only=True)
    inputs = {f"S0!{cell}": values for cell, values in INPUTS.items()}
    ours = evaluate(source / f"{name}.xlsx", inputs, [f"S0!I{row}" for row in rows])
    for row, formula in zip(rows, BOOKS[name], strict=True):
        expected = [float(sheet[f"I{row}"].value) for sheet in theirs]
        if ours[f"S0!I{row}"] != pytest.approx(expected, rel=1e-9, abs=1e-11):
            yield formula, ours[f"S0!I{row}"], expected


def test_changed_inputs_give_what_libreoffice_gives(calculated):
    """One file is taken as we wrote it, with no values, and the others as LibreOffice saved them."""
    for name in BOOKS:
        source = calculated if name == "generated_0" else calculated / "calculated"
        assert list(differences(calculated, name, source)) == []


def test_every_function_is_compared():
    used = {FUNCTIONS[name].compute for name in re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join(FORMULAS))}
    assert {name for name, x in FUNCTIONS.items() if x.compute not in used} == NEWER_THAN_LIBREOFFICE | set(": ,")
