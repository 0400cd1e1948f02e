"""What the bundled studies promise beyond their published values."""

import numpy as np
import pytest

import mcl
from mcl.study import source


def is_labelled(name, model):
    """By itself, or by the part that it belongs to: `the cost of part 1`. An output's label is not enough."""
    owner = name.rpartition(".")[0]
    return name in model.labels or (owner in model.labels and owner not in model.outputs)


@pytest.mark.parametrize("name", source.bundled())
def test_everything_has_a_label_and_every_uncertain_input_a_note(name):
    study = mcl.load(name)._model
    scenarios = [mcl.load(name, scenario=scenario)._model for scenario in study.scenarios]
    assert [x for x in [*study.outputs, *study.targets] if x not in study.labels and not x.startswith("log(")] == []
    for model in (study, *scenarios):
        assert [x for x, drawn in model.inputs.items() if not drawn.note] == []
        written = [x for x, drawn in model.inputs.items() if drawn.written and x in model.factors]
        assert [x for x in written if not is_labelled(x, model)] == []


def bands(name, year, **changes):
    with mcl.run(mcl.load(name, **changes), samples=1024, sensitivity=False, report=False, force=True) as results:
        return results.bands.sel(year=year).load()


@pytest.mark.parametrize("name", ["electrolysis", "power_to_gas"])
def test_the_medians_of_2050_are_near_the_reports_costs(name):
    """Within 10%, since the report's own range of PEM learning rates is lopsided."""
    medians = bands(name, 2050).sel(quantile=0.5)
    for technology, published in {"pem": 290, "alkaline": 440, "soec": 610}.items():
        assert float(medians[technology]) == pytest.approx(published, rel=0.1)


def test_the_raw_ranges_are_a_scenario_in_which_the_least_mature_technology_is_widest():
    usual, raw = bands("electrolysis", 2017), bands("electrolysis", 2017, scenario="all_sizes")

    def width(band):
        low, middle, high = band.sel(quantile=[0.05, 0.5, 0.95]).values
        return (high - low) / middle

    triangle = 2 * 0.15 * (1 - np.sqrt(0.1))  # P5 to P95 of ±15%
    assert [width(usual[name]) for name in ("pem", "alkaline", "soec")] == pytest.approx([triangle] * 3, rel=0.02)
    assert width(raw["soec"]) > width(raw["alkaline"]) > width(raw["pem"]) > 2 * triangle


def test_methanol_with_credits_follows_the_papers_text():
    """1.5 t of oxygen at 50 EUR, and 1.518 t of CO2 at 10 EUR."""
    costs = mcl.load("methanol").base_case().sel(year=2018)
    assert float(costs["cost_ammonia"] - costs["cost_with_credits"]) == pytest.approx(1.5 * 50 + 15.18, rel=0.01)


def test_methanol_never_reaches_a_constant_fossil_price():
    margin = mcl.load("methanol", scenario="constant_price").base_case()["margin"]
    assert float(margin.max()) == pytest.approx(400 - 543, abs=15)


def test_the_capacity_factor_leads_with_all_the_ranges_of_detzs_figure_3():
    bars = mcl.load("solar_fuels", scenario="sensitivity").tornado("methanol", year=2015)
    assert list(bars["input"][:2]) == ["capacity_factor", "pv.cost"]


def test_fuels_made_with_wind_cost_more_in_2050_than_with_pv():
    with_pv, with_wind = (mcl.load("solar_fuels", scenario=name).base_case() for name in (None, "wind_powered"))
    extra = (with_wind["h2_pem"] - with_pv["h2_pem"]).values
    np.testing.assert_allclose(extra, (with_pv["wind"] - with_pv["pv"]) * 120 / 3.6 / 0.56, atol=1e-12)
    assert extra[-1] > 0
