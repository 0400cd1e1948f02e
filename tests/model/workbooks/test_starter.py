"""The study that `mcl init --from` writes, when some constants of the workbook cannot be made uncertain."""

import pytest

import mcl

from .books import Saved, book


def test_a_constant_that_could_reach_an_unsupported_function_stays_fixed():
    formulas = {"B3": Saved("B1*B2+IF(B2>100,B4,0)", 600), "B4": Saved("BESSELJ(B2,1)", -0.119)}
    book({"S": {"A1": "Price", "B1": 20, "A2": "Volume", "B2": 30, "A3": "Cost"} | formulas})
    written = mcl.init("mine", workbook="model.xlsx", output="S!B3")
    assert list(mcl.load(written).inputs) == ["price"]


def test_a_missing_workbook_is_named_and_no_study_is_written(tmp_path):
    with pytest.raises(mcl.MclError, match=r"absent\.xlsx"):
        mcl.init("mine", workbook="absent.xlsx", output="S!B3")
    assert list(tmp_path.iterdir()) == []
