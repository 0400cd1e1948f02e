"""The bundled study, against the paper's equations in plain NumPy."""

import numpy as np
import pytest

import mcl
from mcl.analysis.tornado import tornado
from mcl.model import diagnosis
from tests.commands import read_table


@pytest.fixture(scope="module")
def study():
    return mcl.load("solar_fuels")


def reference(x):
    """Costs in USD/kg over (sample, year), from inputs over (sample, 1)."""

    def curve(name):
        decline = x.get(f"{name}.market.decline", x["decline"])
        growth = 1 + x[f"{name}.market.growth"] * decline ** np.arange(36)
        return x[f"{name}.cost"] * (growth.cumprod(1) / growth[:, :1]) ** np.log2(1 - x[f"{name}.learning_rate"])

    rate, power, co2 = x["discount_rate"], curve("pv"), x["co2"] / 1000
    charge, load = (rate / (1 - (1 + rate) ** -20) + x["om"]) / 8760, x["capacity_factor"]
    hydrogen, syngas, methanol, diesel = np.array([120, 23.9, 20, 42.9]) / 3.6
    plant = {
        name: charge * curve(name) * hydrogen / rated / load
        for name, rated in (("alkaline", 0.68), ("pem", 0.64), ("soe", 0.97))
    }
    costs = {
        f"h2_{name}": plant[name] + power * hydrogen / total + 0.018
        for name, total in (("alkaline", 0.63), ("pem", 0.56), ("soe", 0.68))
    }
    costs["h2_pec"] = charge * curve("pec") * hydrogen / 0.2 + 0.018
    plant["syngas"] = charge * curve("soe") * 1.075 * syngas / 0.96 / load
    costs["syngas"] = plant["syngas"] + power * syngas / 0.67 + 1.125 * 0.002 + 1.375 * co2
    fed = 0.19 * (costs["h2_pem"] + 0.065 * plant["pem"]) + power * 1.01 / 3.6 + 1.375 * co2
    costs["methanol"] = charge * curve("synthesis") * methanol / 0.95 + fed
    fed = diesel / (0.51 / 0.67) / syngas * (costs["syngas"] + 0.065 * plant["syngas"])
    return costs | {"diesel": charge * curve("ft") * diesel / 0.95 + fed}


def test_samples_and_break_even_agree_with_numpy(study):
    with mcl.run(study, samples=256, report=False, out="out") as results:
        samples = results.samples.load()
    expected = reference({name: samples["inputs"].sel(input=name).values[:, None] for name in study.inputs})
    for name, costs in expected.items():
        np.testing.assert_allclose(samples[name].transpose("sample", "year"), costs, rtol=1e-11)
    reached = [float(row["probability"]) for row in read_table("out/targets.csv") if row["target"] == "diesel_parity"]
    assert reached == pytest.approx((expected["diesel"] < 1.05).mean(0), abs=0.05)
    assert 0.5 < reached[-1] < 1


def test_every_split_sums_to_its_cost(study):
    model = study._model
    assert len(model.structures) == 7
    for name, parts in model.structures.items():
        total = np.sum(list(diagnosis.base_values(model, parts).values()), axis=0)
        np.testing.assert_allclose(total, diagnosis.base_case(model)[name], rtol=1e-13)


def test_the_capacity_factor_leads_methanols_tornado_as_in_figure_3(study):
    assert tornado(study._model, "methanol", 0)[1][0].input == "capacity_factor"


def test_the_central_scenario_is_the_base_case(study):
    central = mcl.load("solar_fuels", scenario="central")
    for name, values in diagnosis.base_case(central._model).items():
        assert values == pytest.approx(diagnosis.base_case(study._model)[name], rel=1e-12)
