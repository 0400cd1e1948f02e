"""Simulated plants, from the study file to results: against a plain reference, closed forms and balances."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import mcl
from mcl.analysis.tornado import tornado
from mcl.engine.design import check_size
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.errors import InvalidDrawsError, StudyError
from mcl.model import build, diagnosis
from mcl.runs import options, preparation
from mcl.study.source import Source, bundled, find
from tests.kernels.running import execute
from tests.model.features import simulated_year
from tests.model.features.hourly_reference import reference
from tests.study.reading import YEARS, base, error, model

FIGURES = "hydrogen electricity supplied curtailed bought grid_cost full_load_hours operating_hours"
FIGURES = [*FIGURES.split(), "reactor_hours", "reactor_starts", "stored", "store_peak", "store_change"]
RANGES = {
    "wind": (0, 30),
    "solar": (0, 10),
    "capacity": (5, 15),
    "electricity": (45, 60),
    "min_load": (0, 0.5),
    "connection": (0, 8),
    "max_price": (-10, 60),
    "firm_load": (0, 0.7),
    "store": (0, 3),
    "reserve": (0, 1),
    "reactor": (0.2, 1.5),
    "hydrogen": (0.1, 0.3),
    "reactor_min_load": (0, 1),
    "availability": (0.8, 1),
}
PLANT = """
simulations:
  p:
    hours: HOURS
    availability: availability
    supply:
      wind: {file: t.csv, column: wind, step: STEP, capacity: wind}
      solar: {file: t.csv, column: solar, step: STEP, capacity: solar}
    grid: {file: t.csv, column: price, step: STEP, capacity: connection, max_price: max_price, firm_load: firm_load}
    electrolyser: {capacity: capacity, electricity: electricity, min_load: min_load}
    store: {capacity: store, reserve: reserve}
    reactor: {capacity: reactor, hydrogen: hydrogen, min_load: reactor_min_load}
parameters:
"""
PLANT += "".join(f"  {name}: {{dist: uniform, min: {low}, max: {high}}}\n" for name, (low, high) in RANGES.items())
PLANT += "outputs:\n" + "".join(f"  p_{name}: p.{name}\n" for name in FIGURES)
ON_GRID = """
simulations:
  p:
    hours: 48
    grid: {}
    electrolyser: {capacity: 10, electricity: 50}
"""
STEADY = ON_GRID + "    reactor: {capacity: 1, hydrogen: 0.2, min_load: 100%}\n"


def uniform(low, high):
    return f"{{dist: uniform, min: {low}, max: {high}}}"


def weather(seed, steps):
    """Wind, sun and prices, with calms, full power and negative prices."""
    rng = np.random.default_rng(seed)
    wind = np.clip(np.sin(np.cumsum(rng.normal(0, 0.5, steps))) * 1.2 + 0.2, 0, 1)
    return wind.round(4), rng.random(steps).round(4), rng.normal(25, 25, steps).round(2)


def files(series):
    rows = "".join(f"{a},{b},{c}\n" for a, b, c in zip(*series, strict=True))
    return {"t.csv": f"wind,solar,price (EUR/MWh)\n{rows}".encode()}


def plant_text(steps, step):
    return PLANT.replace("HOURS", str(round(steps * step))).replace("STEP", f"{step}h")


def expected(series, step, values):
    values = dict(values)
    supply = values.pop("wind") * series[0] + values.pop("solar") * series[1]
    found = reference(supply.tolist(), series[2].tolist(), step, **values)
    return {f"p_{name}".rstrip("_"): x for name, x in found.items()}


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 30), st.sampled_from([0.25, 1, 3, 24]))
def test_the_kernel_and_the_base_case_follow_the_reference_and_balances_close(seed, quarter, step):
    series, rng = weather(seed, 4 * quarter), np.random.default_rng(seed)
    built = build.build(Source("s.yaml", plant_text(4 * quarter, step), files=files(series)))
    low, high = np.array([RANGES[name] for name in built.inputs]).T
    plants = low + (high - low) * rng.uniform(-0.15, 1.15, (12, len(low))).clip(0, 1)  # often at an end of the range
    computed = execute(built.graph, [output.nodes[0] for output in built.outputs.values()], plants.T)
    for inputs, column in zip(plants.tolist(), computed.T, strict=True):
        values, found = dict(zip(built.inputs, inputs, strict=True)), dict(zip(built.outputs, column, strict=True))
        folded = built.graph.fold(built.live, inputs)
        assert found == pytest.approx(expected(series, step, values), rel=1e-8, abs=1e-6)
        assert found == pytest.approx({k: folded[x.nodes[0]] for k, x in built.outputs.items()}, rel=1e-12, abs=1e-9)
        for into, out_of in (
            (found["p_hydrogen"], found["p"] * values["hydrogen"] + found["p_store_change"]),
            (found["p_supplied"] + found["p_bought"], found["p_electricity"] + found["p_curtailed"]),
            (found["p_electricity"], found["p_hydrogen"] * values["electricity"]),
        ):
            assert into == pytest.approx(out_of, rel=1e-11, abs=1e-9)
        assert 0 <= found["p_store_peak"] <= values["store"]


def test_a_steady_reactor_that_just_matches_its_electrolyser_never_stops():
    for electricity in (47, 49.1, 52.96, 57):
        sizes = {"p.electrolyser.electricity": str(electricity), "p.reactor.capacity": f"10 / {electricity} / 0.2"}
        assert base(STEADY, set=sizes)["p"] == [pytest.approx(87600 / electricity / 0.2)]


def test_figures_worked_out_by_hand():
    """Twelve hours of sun make 2.4 t. The reactor takes 0.1 t an hour, and the store carries it through the night."""
    Path("sun.csv").write_text("sun\n" + "1\n" * 12 + "0\n" * 12)
    text = """
        simulations:
          p:
            hours: 24
            supply: {sun: {file: sun.csv, capacity: 15}}
            electrolyser: {capacity: 10, electricity: 50, stack_life: 43800}
            store: {capacity: 1.2}
            reactor: {capacity: 0.5, hydrogen: 0.2, min_load: 100%}
        outputs: {a: p.stored, b: p.curtailed, c: p.stack_replacements, d: p.reactor_starts, e: p.oxygen}
    """
    found = {name: values[0] for name, values in base(text).items()}
    by_hand = {"p": 4380, "a": 1.2 * 365, "b": 5 * 4380, "c": 0.1, "d": 0, "e": 876 * 7.936}
    assert found == pytest.approx(by_hand, rel=1e-5)
    assert base(text, set={"p.store.capacity": "0.6"})["p"] == [pytest.approx(0.5 * 18 * 365)]


def planned(built, ranked=(0,)):
    return prepare(built, Options(samples=128, seed=1, ranked_steps=tuple(ranked))).plan


def test_it_is_repeated_only_for_the_inputs_and_years_that_change_it():
    def simulations(**changes):
        text = f"{YEARS}{STEADY}    availability: {uniform(0.9, 1)}\noutputs:\n  cost: {{2020: 5, 2023: 3}}\n"
        text += "  both: cost * p.hydrogen / p.reactor_hours\n"
        return len(planned(model(text, set=changes)).design.work.program.called)

    uncertain = {"p.electrolyser.capacity": uniform(10, 12), "cost": f"{{2020: {uniform(4, 5)}, 2023: 3}}"}
    assert simulations() == 0
    assert simulations(**uncertain) == 2  # A and B: its one input taken from B gives B's plant
    uncertain["p.reactor.capacity"] = uniform(0.5, 1)
    assert simulations(**uncertain) == 4
    assert simulations(**uncertain, **{"p.reactor.min_load": "{steps: {2020: 100%, 2022: 20%}}"}) == 8


def test_sizes_are_ranked_with_other_inputs(run):
    """The product is min(x, y) · z. With x and y uniform on (1, 2), min has mean 4/3 and variance 1/18."""
    sizes = {"p.electrolyser.capacity": uniform(10, 20), "p.reactor.capacity": uniform(1, 2), "p.reactor.min_load": 0}
    results = run(STEADY + f"    availability: {uniform(0.5, 1)}\n", set=sizes)
    variance = (1 / 18 + 16 / 9) * (1 / 48 + 9 / 16) - 1
    first = results.sensitivity["S1"].sel(output="p")
    assert first.sel(input="p.availability").item() == pytest.approx(16 / 9 / 48 / variance, abs=0.01)
    for name in ("p.electrolyser.capacity", "p.reactor.capacity"):
        assert first.sel(input=name).item() == pytest.approx(9 / 16 / 45 / variance, abs=0.01)


def test_the_rounding_of_a_long_sum_is_not_ranked(run):
    changes = {"p.electrolyser.capacity": uniform(10, 20), "p.hours": 8760}
    results = run(ON_GRID + "outputs: {hours: p.full_load_hours}\n", set=changes, samples=256)
    assert results.sensitivity["ST"].sel(output="hours").isnull().all()
    assert results.sensitivity["ST"].sel(output="p").item() == pytest.approx(1, abs=0.05)


def test_a_tornado_simulates_each_end():
    series = weather(1, 72)
    built = build.build(Source("s.yaml", plant_text(72, 1), files=files(series)))
    centre, bars = tornado(built, "p", 0)
    middle = {name: (low + high) / 2 for name, (low, high) in RANGES.items()}
    assert centre == pytest.approx(expected(series, 1, middle)["p"]) and len(bars) > 8
    for bar in bars:
        assert bar.outputs == pytest.approx([expected(series, 1, middle | {bar.input: x})["p"] for x in bar.inputs])


def test_a_worker_needs_no_file(write):
    Path("t.csv").write_bytes(files(weather(2, 48))["t.csv"])
    study = mcl.load(write(plant_text(48, 1)))
    Path("t.csv").unlink()
    cluster = LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        mcl.run(study, samples=256, report=False, out="there", scheduler=client).close()
    mcl.run(study, samples=256, report=False, out="here").close()
    assert Path("there/sensitivity.csv").read_bytes() == Path("here/sensitivity.csv").read_bytes()


def test_invalid_draws_are_explained_or_dropped(run):
    text = STEADY + f"    store: {{capacity: a - b}}\nparameters: {{a: {uniform(1, 3)}, b: {uniform(0, 1.5)}}}\n"
    with pytest.raises(InvalidDrawsError, match=r"p.store.capacity is -0\.\d+, but a capacity cannot be negative"):
        run(text, samples=256)
    kept = run(text, samples=256, on_invalid="drop").samples["p"].values
    assert np.isnan(kept).any() and kept[~np.isnan(kept)] == pytest.approx(8760)


def test_blocks_shrink_with_the_work_and_a_run_can_be_estimated():
    short, long = (model(STEADY, set={"p.hours": x, "p.reactor.capacity": uniform(0.5, 1)}) for x in ("24", "87600"))
    assert planned(short, ()).block == 4096 and planned(long, ()).block == 512
    assert pickle.loads(pickle.dumps(planned(short))).design.work.program.data.size == 24 * 4
    assert preparation.estimate(short, options.resolve(short, options.Overrides(1024)), 1).evaluations == 3 * 1024


def test_too_much_work_is_refused():
    changing = {"p.hours": "876000", "p.reactor.capacity": f"{{2020: {uniform(0.5, 1)}, 2050: 1}}"}
    assert "past the limit of 10,000,000" in error("years: {from: 2020, to: 2050}" + STEADY, set=changing)
    many = "parameters:\n" + "".join(f"  x{k}: {uniform(0, 0.01)}\n" for k in range(120))
    built = model(STEADY + many, set={"p.hours": "876000", "p.reactor.capacity": "+".join(f"x{k}" for k in range(120))})
    with pytest.raises(StudyError, match="106,872,000 simulated time steps"):
        check_size(built, Options(samples=128, seed=1, ranked_steps=(0,)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"p.electrolyser.electricity": "4.76"}, "is 4.76, but it is in kWh per kg of hydrogen"),
        ({"p.electrolyser.min_load": "20"}, "20 means 2000%"),
        ({"p.electrolyser.capacity": "0"}, "must be above 0"),
        ({"p.electrolyser.capacity": "12 MWh"}, "is in MWh, which does not convert to MW"),
        ({"p.reactor.hydrogen": "190"}, "tonnes per tonne of product"),
        ({"p.reactor": "{capacity: 1}"}, "`hydrogen` is missing"),
        ({"p.electrolyser": "{capacity: 1, electricty: 50}"}, "Did you mean `electricity`?"),
        ({"p.grid.max_price": "30"}, "needs a series of prices"),
        ({"p.grid.price": "30"}, "For a flat price"),
        ({"p.supply": "{wind: {capacity: 3}}"}, "name a CSV"),
        ({"p.supply": "{a: {}, b: {}, c: {}, d: {}}"}, "may have 3 supplies"),
        ({"p.hours": "0"}, "give 1 to"),
        ({"y": "p.grid_cost"}, "`grid_cost` needs prices"),
        ({"y": "p.stack_replacements"}, "needs a `stack_life`"),
        ({"p.reactor.capacity": "p.hydrogen"}, "depends on itself"),
    ],
)
def test_each_mistake_gets_one_message(changes, message):
    assert message in error(STEADY + "outputs: {y: p.hydrogen}\n", set=changes)


def test_a_plant_needs_power_and_a_store_needs_a_reactor():
    assert "has no power" in error(ON_GRID.replace("grid: {}", ""))
    assert "nothing draws on the store" in error(ON_GRID + "    store: {capacity: 1}\n")
    assert "makes nothing" in model(STEADY, set={"p.reactor.capacity": "1000"}).notices[0]


def test_units_are_converted_and_figures_carry_theirs():
    Path("t.csv").write_text("price (EURct/kWh)\n2\n9\n")
    text = """
        currencies: {USD: 0.5 EUR}
        simulations:
          p:
            hours: 2
            grid: {file: t.csv, max_price: 0.1 USD/kWh}
            electrolyser: {capacity: 10000 kW, electricity: 50 MWh/t}
            reactor: {capacity: 24 t/d, hydrogen: 200 kg/t}
        outputs:
          power: {formula: p.grid_cost / p.hydrogen, unit: USD/kg}
    """
    assert base(text) == {"p": [pytest.approx(4380)], "power": [pytest.approx(2)]}


def test_a_simulation_sets_the_capacity_factor_of_a_levelised_cost():
    chain = """    availability: 50%
plants:
  h2:
    {unit: EUR/kg, capex: 876 EUR/kW, capex_per: power, capacity_factor: p.full_load_hours, lifetime: 10 yr,
     discount_rate: 0, feedstocks: {power: {amount: p.electrolyser.electricity, price: 40 EUR/MWh}}}
"""
    assert base(ON_GRID + chain)["h2"] == [pytest.approx(50 * (87.6 / 4380 + 0.04))]


def test_the_bundled_series_is_the_seeded_one():
    stored = bundled()["methanol"].parent / "data/simulated_year.csv"
    assert stored.read_text().splitlines() == simulated_year.table().splitlines()


def test_the_methanol_study_checks_and_its_wind_plant_follows_the_reference():
    wind, prices = np.loadtxt(simulated_year.table().splitlines()[1:], delimiter=",").T
    built = build.check(find("methanol"))
    sizes = {"store": 6, "reserve": 0.25, "reactor": 0.6 * 12 / 52.96 / 0.19, "hydrogen": 0.19, "reactor_min_load": 0.2}
    found = reference((36 * wind).tolist(), prices.tolist(), capacity=12, electricity=52.96, **sizes)
    assert diagnosis.base_case(built)["plant"] == pytest.approx([found[""]] * 18)
    assert len(built.scenarios) == 8 and not built.notices
