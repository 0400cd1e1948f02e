"""What can be read but was hardly meant keeps its documented value, and gets a warning that names the cause."""

import logging

import pytest

import mcl
from tests.study.reading import U, base, close, error, model

NAMES = "parameters: {capex: 1600, pv: 900, battery: 300, pv-battery: 1100, pv-2030: 500, pv_capex: 1, pv+capex: 1}\n"


def warnings(text, **changes):
    return [notice.split(": ", 2)[2] for notice in model(text, **changes).notices]


@pytest.mark.parametrize(
    ("written", "value", "says"),
    [
        ("{dist: discrete, values: [1,100, 1,400, 1,900]}", 1, "the commas in `1,100`"),
        ("{dist: discrete, values: [1,100,1,400]}", 1, "the commas in `1,100,1,400`"),
        ("{dist: discrete, values: [900, 1,200]}", 200, "the commas in `1,200`"),
        ("{dist: discrete, values: [0,5, 0,7]}", 0, "the commas in `0,5`"),
        ("{dist: mixture, of: [0, 5,000]}", 0, "the commas in `5,000`"),
        ("{dist: discrete, values: [1,200]}", 1, "the commas in `1,200`"),
        ("max(1,300)", 300, "the comma in `1,300`"),
        ("min(capex, 1,300)", 1, "the comma in `1,300`"),
        ("2 * max(capex,12,500)", 3200, "the comma in `12,500`"),
        ("where(capex > 0, 1,300)", 1, "the comma in `1,300`"),
        ("{dist: normal, mean: 1500, sd: 10%}", 1500, "`relative_sd: 10%`"),
        ("{dist: normal, mean: -1500, sd: 10 %}", -1500, "`relative_sd: 10 %`"),
        ("{dist: lognormal, median: 40, sd: 25%}", 40, "`relative_sd: 25%`"),
        ("{dist: gamma, mean: 3, sd: 10%}", 3, "`relative_sd: 10%`"),
        ("{dist: norm, loc: 15, scale: 10%}", 15, "not a part of 15"),
        ("40 +- 5", 35, "{dist: normal, mean: 40, sd: 5}"),
        ("40+-5", 35, "`+-` only subtracts"),
        ("40 -+ 10%", 39.9, "`+-` only subtracts"),
        ("capex +– 100", 1500, "`+-` only subtracts"),
        ("900-1200", -300, "A range is {dist: uniform"),
        ("pv-battery * 1.1", 570, "`pv-battery` is read as pv - battery"),
        ("capex-pv-battery", 400, "rename it `pv_battery`"),
        ("pv-2030", -1130, "rename it `pv_2030`"),
        ("pv+capex", 2500, "`pv+capex` is read as pv + capex"),
        ("pv-capex", -700, "write `pv_capex`"),
    ],
)
def test_a_slip_keeps_its_value_and_gets_one_warning(written, value, says):
    text = f"{NAMES}outputs:\n  y: {written}"
    assert base(text)["y"] == close([value])
    assert [says in warning for warning in warnings(text)] == [True]


@pytest.mark.parametrize(
    "written",
    [
        "{dist: discrete, values: [100,200,300]}",
        "{dist: discrete, values: [1,2,3]}",
        "{dist: discrete, values: [50,100]}",
        "min(capex,300)",
        "crf(5%,20)",
        "{dist: normal, mean: 18%, sd: 3%}",
        "{dist: normal, mean: 1500, relative_sd: 10%}",
        "40 + -5",
        "pv - battery",
        "capex-battery",
    ],
)
def test_what_is_meant_as_written_gets_none(written):
    assert not warnings(f"{NAMES}outputs:\n  y: {written}")


def test_a_difference_may_be_called_by_its_formula():
    assert not warnings("parameters: {a: 2, b: 1}\noutputs: {a-b: a-b}")


@pytest.mark.parametrize("written", ["40 ± 5", "40 +/- 5", "40 +- 5 EUR/kW", "40 EUR/kW +- 5", "40 to 50"])
def test_a_spread_that_cannot_be_read_is_shown_its_form(written):
    assert "{dist: normal, mean: 40, sd: 5}" in error(f"outputs:\n  y: {written}")


@pytest.mark.parametrize(
    ("old", "new", "value", "says"),
    [
        ("1000", "-20%", -0.2, "`x * 0.8`"),
        ("1000", "+15 %", 0.15, "`x * 1.15`"),
        ("1000", "80%", 0.8, "`x * 0.8`"),
        ("1000", "+100", 100, "`x + 100`"),
        ("18%", "+2%", 0.02, "`x + 2%`"),
        ("{dist: triangular, min: 5, mode: 6, max: 9}", "-20%", -0.2, "`x * 0.8`"),
        ("quote * 1.1", "-20%", -0.2, "`x * 0.8`"),
        ("5%", "-2%", -0.02, None),
        ("0.9", "80%", 0.8, None),
        (U, "80%", 0.8, None),
        ("1000", "-100", -100, None),
    ],
)
def test_a_change_that_looks_relative(old, new, value, says):
    text = f"parameters: {{quote: 900, x: {old}}}\noutputs: {{y: x}}\nscenarios: {{s: {{x: {new}}}}}"
    for change in ({"scenario": "s"}, {"set": {"x": new}}):
        assert base(text, **change)["y"] == close([value])
        assert [says in warning for warning in warnings(text, **change)] == ([True] if says else [])


def test_a_relative_change_that_cannot_be_read_is_shown_its_form():
    text = "parameters: {x: 1000 EUR}\noutputs: {y: x}"
    assert "`x * 0.8`" in error(text, set={"x": "-20%"})
    assert "capex * 0.8" in error(text, set={"x": "*0.8"})


def test_eval_check_and_run_all_warn(write, caplog):
    study = write("parameters: {opex: 40 +- 5}\noutputs: {y: opex}\nscenarios: {cheap: {y: -20%}}")

    def logged(call):
        caplog.clear()
        with caplog.at_level(logging.WARNING, "mcl"):
            call()
        return caplog.text

    assert "only subtracts" in logged(lambda: mcl.load(study).base_case())
    assert "only subtracts" in logged(lambda: mcl.run(study, samples=128, report=False).close())
    of_check = logged(lambda: mcl.check(study))
    assert (of_check.count("only subtracts"), of_check.count("`y * 0.8`")) == (1, 1)


def test_a_forecast_without_an_error_is_not_called_unused():
    text = """
years: {from: 2025, to: 2035}
technologies:
  gas: {cost: 30, market: {initial: 1, growth: 0}, history: {learning_rate: 0, noise: 0.1, autocorrelation: 0}}
"""
    assert not warnings(text)
    assert not warnings(text, set={"gas.history.noise": "0"})
    assert warnings(f"{text}parameters: {{spare: {U}}}") == ["no output depends on this uncertain input."]
