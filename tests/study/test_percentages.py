"""A per cent is a hundredth, wherever it stands."""

import pytest

from tests.study.reading import YEARS, base, close, error, model

SHARES = """
parameters:
  fuel: {dist: uniform, min: 20 EUR/MWh, max: 60 EUR/MWh}
  total: 100 EUR/MWh
  part: {dist: uniform, min: 20%, max: 60%}
outputs:
  from_prices: {formula: fuel / total, unit: "%"}
  from_percent: {formula: part, unit: "%"}
  downstream: {formula: 50 * from_percent, unit: EUR}
targets:
  a: {output: from_prices, below: 40%}
  b: {output: from_percent, below: 0.4}
"""


def test_the_unit_shows_any_fraction_in_per_cent(run):
    assert base(SHARES) == {"from_prices": close([40]), "from_percent": close([40]), "downstream": close([20])}
    assert not model(SHARES).notices
    with open(run(SHARES).path.parent / "targets.csv", encoding="utf-8") as table:
        chances = [float(line.split(",")[2]) for line in list(table)[1:]]
    assert chances == pytest.approx([0.5, 0.5], abs=0.005)


@pytest.mark.parametrize("target", "ab")
def test_a_plain_threshold_is_not_taken_for_per_cent(target):
    assert "40 means 4000%. Write 40% or 0.4." in error(SHARES, set={f"targets.{target}.below": "40"})
    assert "40 means 4000%" in model(SHARES, set={f"targets.{target}.below": "2 * 20"}).notices[0]
    assert not model(SHARES, set={f"targets.{target}.below": "140%"}).notices


def test_what_is_in_per_cent_already_keeps_its_number_with_a_warning():
    for formula in ("100 * part", "40"):
        text = SHARES.replace("formula: part", f"formula: {formula}")
        assert base(text)["from_percent"] == close([40])
        assert any("in per cent already" in notice for notice in model(text).notices)


@pytest.mark.parametrize("written", ["3%/year", "3 %/yr", "3%/a", "3% per year", "3% p.a."])
def test_a_yearly_rate_is_its_fraction(written):
    for axis in ("", YEARS):
        assert base(f"{axis}outputs:\n  rate: {written}")["rate"][0] == 0.03
    text = f"""{YEARS}
parameters:
  rate: {written}
  uncertain_rate: {{dist: uniform, min: 0, max: 6%/year}}
  capex: 1000 EUR/kW
  rent: 5 EUR/kW/yr
technologies:
  pv: {{cost: 1, learning_rate: 0, market: {{initial: 1, growth: rate}}}}
outputs:
  upkeep: {{formula: capex * rate + rent, unit: EUR/MW/yr}}
  drawn_upkeep: {{formula: capex * uncertain_rate, unit: EUR/kW/month}}
  grown: capex * (1 + rate) ** 2
  shown: {{formula: rate, unit: "%/year"}}
  stated: {{formula: 3, unit: "%/year"}}
"""
    found = {name: series[0] for name, series in base(text).items()}
    assert found == close({"pv": 1, "upkeep": 35000, "drawn_upkeep": 2.5, "grown": 1060.9, "shown": 3, "stated": 3})
    assert not model(text).notices


def test_a_plain_fraction_is_not_yearly():
    text = "parameters: {capex: 1000 EUR/kW, rate: 3%}\noutputs: {y: {formula: capex * rate, unit: EUR/kW/yr}}"
    assert "is in EUR/(kW*yr)" in error(text)
