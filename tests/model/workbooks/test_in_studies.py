"""A workbook among the other parts of a study, in runs, and as the start of a study."""

from pathlib import Path

import numpy as np
import pytest

import mcl

from .books import ANY, Saved, book, study

STUDY = """
years: {from: 2030, to: 2032}
parameters: {rate: {dist: uniform, min: 4%, max: 10%}}
technologies:
  stack:
    cost: 1000
    learning_rate: {dist: uniform, min: 10%, max: 20%}
    market: {initial: 1, growth: 100%}
workbooks:
  plant:
    file: model.xlsx
    inputs: {"My inputs!B1": stack, discount_rate: rate, "My inputs!B3": {dist: uniform, min: 15, max: 25}}
    outputs: {charge: "'My inputs'!B4"}
outputs: {retyped: "stack * crf(rate, 20)"}
targets: {cheap: {output: plant.charge, below: 70}}
scenarios: {twenty: {plant.inputs.My inputs!B3: 20}}
"""


def plant(formula="-PMT(B2,B3,B1)"):
    labels = {"A1": "Capital cost (EUR/kW)", "A2": "Discount rate:", "A3": "Lifetime", "A4": "Capital charge"}
    book(
        {"My inputs": labels | {"B1": 900, "B2": 0.05, "B3": 20, "B4": f"={formula}"}},
        names={"discount_rate": "'My inputs'!$B$2"},
    )


def test_a_learning_curve_feeds_it_each_year_and_results_do_not_need_the_file(run):
    plant()
    results = run(STUDY, scenario="twenty", samples=256, out="out")
    np.testing.assert_allclose(results.bands["plant.charge"], results.bands["retyped"], rtol=1e-3)
    assert np.all(np.diff(results.bands["plant.charge"].sel(quantile=0.5)) < 0)
    Path("model.xlsx").unlink()
    with mcl.run("out", out="again", report=False) as again:
        assert again.bands.equals(results.bands)


def test_a_changed_workbook_is_not_mixed_with_old_blocks(run):
    plant()
    run(STUDY, samples=128, out="out").close()
    plant("-PMT(B2,B3,B1)+1")
    with pytest.raises(mcl.MclError, match="--force"):
        run(STUDY, samples=256, out="out")


def test_set_and_check(write):
    plant()
    changed = mcl.load(write(STUDY), set={"plant.inputs.discount_rate": 0})
    assert list(changed.base_case()["plant.charge"]) == pytest.approx([50, 42.5, 36.125])
    text = str(mcl.check(changed))
    assert "workbook plant: model.xlsx, 1 cell compiled; 1 without a saved value to check" in text
    assert "My inputs!B1 takes an input, in place of 900" in text


def test_units_are_converted_to_those_of_the_cells():
    plant("B1*B2")
    inputs = {"B1": "2 MEUR/MW", "B2": "10 kW / 100 kW"}
    keys = study(inputs | {"B2": "part / whole"}, {"y": "B4"}, units={"B1": "EUR/kW", "y": "EUR/kW"})
    keys |= {
        "parameters": {"part": "100 kW", "whole": "1 MW"},
        "outputs": {"z": {"formula": "w.y * whole", "unit": "kEUR"}},
    }
    assert float(mcl.load(keys).base_case()["z"]) == pytest.approx(200)
    with pytest.raises(mcl.StudyError, match="EUR/kW"):
        mcl.load(keys, set={"w.inputs.B1": "2 t"})


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("SQRT(A1-0.3)", "the square root of -"), ("VLOOKUP(A1,D1:D2,1)", "#N/A"), ('IF(A1<0.3,"none",1)*2', "#VALUE!")],
)
def test_an_error_in_a_sample_names_its_cell(formula, cause):
    book({"S": {"A1": 1, "D1": 0.3, "D2": 0.6, "C1": f"={formula}", "B1": "=MAX(C1,0)"}})
    with pytest.raises(mcl.InvalidDrawsError, match=f"`S!C1` is {cause}"):
        mcl.load(study({"A1": "x"}, {"y": "B1"}) | {"parameters": {"x": ANY}}).evaluate({"x": [0.1]})


def test_iferror_does_not_hide_an_input_with_no_value():
    book({"S": {"A1": 1, "B1": "=IFERROR(1/A1,0)"}})
    loaded = mcl.load(study({"A1": "sqrt(x)"}, {"y": "B1"}) | {"parameters": {"x": ANY}})
    np.testing.assert_equal(loaded.evaluate({"x": [-1, 0, 4]}, on_invalid="nan")["w.y"].values, [np.nan, 0, 0.5])


def test_init_lists_the_constants_by_their_effect():
    labels = {"A1": "Fuel", "A2": 'Capex: "all in"', "B2": "$/kW", "A3": "Years", "A4": "Use grid", "A5": "Unused"}
    cells = {"C1": Saved("3*C4", 3), "C2": 50, "C3": 2, "C4": 1, "C5": 9, "D7": 1, "D8": 2}
    book({"S 1": labels | cells | {"C6": Saved("IF(C4=1,C1+C2,C5)+SUM(OFFSET(D7,0,0,C3))/10", 53.3)}})
    written = mcl.init("studies/mine", workbook="model.xlsx", output="S 1!C6")
    text = written.read_text(encoding="utf-8")
    places = [text.index(f'"S 1!{cell}":') for cell in ("C2", "C1", "D8", "D7", "C3", "C4")]
    assert places == sorted(places)
    assert "S 1!C5" not in text
    assert '# "S 1!C3": 2  # Years' in text
    loaded = mcl.load(written)
    assert {"capex_all_in", "fuel"} <= set(loaded.inputs)
    assert float(loaded.base_case()["model.result"]) == pytest.approx(53.3)
    with pytest.raises(mcl.MclError, match="S 1!C2 holds no formula"):
        mcl.init("other", workbook="model.xlsx", output="C2")


@pytest.mark.parametrize("rounding", ["ROUNDDOWN", "ROUNDUP"])
def test_init_takes_a_quantity_that_lies_on_a_step(rounding):
    book({"S": {"A1": "Hours", "B1": 5000, "B2": Saved(f"B1+100*{rounding}(B1/1000,0)", 5500)}})
    assert mcl.load(mcl.init("mine", workbook="model.xlsx", output="B2")).inputs == ["hours"]
