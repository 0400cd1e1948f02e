"""Excel's rules where LibreOffice differs or lacks them, and what real files contain. Answers are worked by hand."""

import pytest

import mcl

from .books import ANY, Saved, at, book, evaluate, study

TABLE = {"D1": 10, "D2": 30, "D3": 20, "E1": "a", "E2": "b", "E3": "c", "F1": 1, "F2": 2, "F3": 3, "G1": True}


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [
        ("SUM(G1,A1,TRUE)", [2], [3]),  # a logical value counts as an argument, but not in a cell
        ('SUM(E1,A1,"3")', [2], [5]),
        ("(A1<E1)+(E1<G1)+(G1=1)", [9], [2]),
        ("IFERROR(A1^A1,7)", [0, 2], [7, 4]),
        ("IFERROR(A1^(1/3),7)", [-8, 8], [7, 2]),
        ("INT(A1*3)+ROUNDUP(A1*3,1)", [0.1, 1 / 3], [0.3, 2]),
        ("ROUND(A1,2)", [2.675, -1.005, 0.125], [2.68, -1.01, 0.13]),
        ("_xlfn.XLOOKUP(A1,D1:D3,F1:F3,-1)", [20, 25], [3, -1]),
        ("_xlfn.XLOOKUP(A1,D1:D3,F1:F3,,-1)+10*_xlfn.XMATCH(A1,D1:D3,1)", [25, 10], [23, 11]),
        ("_xlfn.XLOOKUP(TRUE,D1:D3>A1,F1:F3,0,0,-1)", [15, 25, 35], [3, 2, 0]),
        ("LOOKUP(2,1/(D1:D3>A1),F1:F3)", [15, 25], [3, 2]),
        ("_xlfn.LET(_xlpm.x,A1+1,_xlpm.y,_xlpm.x*2,_xlpm.x*_xlpm.y)", [2], [18]),
        ("SUMPRODUCT(_xlfn.SEQUENCE(3,1,A1,2))", [1], [9]),
        ("A1*D1:D3+_xlfn.SINGLE(F1:F3)", [2], [21]),  # the cells in the formula's own row
        ("IF(A1>0,D1:D3,F1:F3)", [1, -1], [10, 1]),
        ("VLOOKUP(A1,IF(A1>5,D1:F3,F1:F3),1,)", [30, 2], [30, 2]),
    ],
)
def test_formula(formula, inputs, expected):
    assert at(inputs, TABLE | {"A1": inputs[0], "B1": f"={formula}"}) == pytest.approx(expected)


def test_a_loan_that_is_repaid_but_for_rounding_is_repaid():
    balances = {f"C{k}": f"=C{k - 1}-IF(C{k - 1}>0,$A$1/3,0)" for k in range(2, 8)}
    amounts = [0.1 * k for k in range(1, 40)]
    assert any(x - x / 3 - x / 3 - x / 3 > 0 for x in amounts)
    assert at(amounts, {"A1": 1, "C1": "=A1", **balances, "B1": "=C7"}) == pytest.approx([0] * 39, abs=1e-14)


def test_under_transition_evaluation_text_is_zero_and_takes_a_period():
    cells = {"A1": 1, "C1": '=IF(A1=0,"",A1)', "C2": "none", "C3": 8, "B1": "=NPV(1,C1:C3)+C2"}
    assert at([2, 0], cells, options='transitionEvaluation="1"') == [2, 1]
    assert at([2, 0], cells | {"B1": "=NPV(1,C1:C3)"}) == [3, 4]


def test_shared_formulas_move_with_their_cells():
    cells = {"A1": 2, "C1": 1, "C2": Saved("C1*$A$1+SUM(C$1:C1)", 3, 't="shared" si="0" ref="C2:C4"')}
    cells |= {"C3": Saved("", 10, 't="shared" si="0"'), "C4": Saved("", 34, 't="shared" si="0"')}
    assert at([1], cells, "C4") == [13]


def test_names_may_hide_offset_and_indirect_or_be_plain_numbers():
    names = {"rate": "S!$A$1", "tax": "25%", "flows": "OFFSET(S!$C$1,0,0,COUNTA(S!$C:$C))", "last": 'INDIRECT("S!C2")'}
    file = book({"S": {"A1": 1, "C1": 4, "C2": "=8*rate", "B1": "=(SUM(flows)+last)*(1-tax)"}}, names=names)
    assert evaluate(file, {"RATE": [2], "tax": [0.5]}, ["B1"]) == {"B1": [18]}


def test_table_references():
    cells = {"A1": 2, "C1": "Unit cost", "D1": "Total", "C2": 3, "C3": "=A1", "B1": "=SUM(Parts[Total])+ROWS(Parts)"}
    cells |= {"D2": "=Parts[[#This Row],[Unit cost]]*10", "D3": "=[@[Unit cost]]+SUM(Parts[Unit cost])"}
    assert at([5], cells, table=("Parts", "C1:D3", ["Unit cost", "Total"])) == [45]


def test_an_array_formula_fills_its_range_and_sums_span_sheets():
    first = {"A1": 2, "C1": Saved("A1*{1;2;3}", 2, 't="array" ref="C1:C3"'), "C2": 4, "C3": 6}
    file = book({"A b": first, "It's": {"C3": 1}, "Z": {"B1": "=SUM('A b:It''s'!C3,_xlfn.ANCHORARRAY('A b'!C1))"}})
    assert evaluate(file, {"A b!A1": [10]}, ["Z!B1"]) == {"Z!B1": [91]}
    assert evaluate(file, {"'It''s'!$C$3": [0]}, ["'Z'!B1"]) == {"'Z'!B1": [18]}


def test_what_does_not_depend_on_an_input_keeps_its_saved_value():
    cells = {"A1": 1, "C1": Saved("MACRO(D1)", 5), "C2": Saved("[1]Other!A1", 7), "C3": Saved('BESSELJ(1,1)&""', "")}
    cells |= {"C4": Saved("C5/2+1", 2), "C5": Saved("C4", 2), "C6": Saved("IF(D1,A1,MACRO())", 100)}
    assert at([2], cells | {"B1": Saved('A1*SUM(C1:C6)+(C3="")', 117)}) == [233]


def test_constant_conditions_and_look_ups_are_folded_before_loops_are_sought():
    cells = {"A1": 1, "D1": 0, "C1": "=IF(D1=1,B1*0.1,A1)", "C2": "=B1", "B1": "=2*INDEX(C1:C2,D1+1)"}
    assert at([3], cells) == [6]


@pytest.mark.parametrize(
    ("held", "saved"), [(None, 50), ("n/a", 50), (Saved("2+2", 4), 8), (Saved("1/0", "#DIV/0!"), 50)]
)
def test_an_input_cell_may_hold_a_formula_or_no_number(held, saved):
    assert at([3], {"A1": held, "B1": Saved("IF(ISNUMBER(A1),A1*2,50)", saved)}) == [6]


def test_an_input_in_a_logical_cell_is_logical():
    assert at([0, 1], {"A1": True, "B1": Saved("IF(A1=TRUE,5,6)", 5)}) == [6, 5]


def test_a_rate_that_excel_found_roughly_passes_the_check():
    cells = {
        "A1": 110,
        "C1": -100,
        "C2": "=A1",
        "C3": Saved("IRR(C1:C2)", 0.10000001),
        "B1": Saved("C3*1e6", 100000.01),
    }
    assert at([121], cells) == pytest.approx([210000])


def test_zeros_written_by_a_program_that_does_not_calculate_are_not_saved_values():
    assert at([3], {"A1": 1, "C1": Saved("2+2", 0), "B1": Saved("A1*C1", 0)}, calculation='fullCalcOnLoad="1"') == [12]


def test_a_constant_input_may_set_a_length_and_a_text_may_choose():
    cells = {"A1": 1, "A2": 2, "A3": "low", "C1": "=A1", "C2": 10, "C3": 100}
    book({"S": cells | {"B1": Saved('SUM(OFFSET(C1,0,0,A2))*IF(A3="high",2,1)', 11)}})
    keys = study({"A1": ANY, "A2": {2030: 1, 2032: 3}}, {"y": "B1"}, texts={"A3": "high"})
    assert list(mcl.load(keys | {"years": {"from": 2030, "to": 2032}}).base_case()["w.y"]) == [1, 21, 221]


def test_a_chain_of_cells_may_be_of_any_length():
    cells = {f"C{k}": f"=IF(C{k + 1}>-1,SUM(C{k + 1}:C{k + 1})+1,0)" for k in range(1, 3000)}
    assert at([5], cells | {"A1": 0, "C3000": "=A1", "B1": "=C1"}) == [3004]


def test_formulas_may_nest_as_deeply_as_excel_allows():
    nested = "".join(f"IF(A1<{k},{k},1+" for k in range(32)) + "A1" + ")" * 32
    plain = "".join(f"IF(A1<{k},{k}," for k in range(64)) + "A1" + ")" * 64
    assert at([2.5, 99], {"A1": 0, "B1": "=C1+C2", "C1": f"={nested}", "C2": f"={plain}"}) == [9, 230]
