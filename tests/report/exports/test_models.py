"""Exports for energy-system models, read as those models read them."""

import logging

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import mcl
from mcl.report.exports import piecewise
from tests.commands import read_table
from tests.report.exports.conftest import AWKWARD, PLAIN

KEYS = ["Model", "Scenario", "Region", "Variable", "Unit"]


def test_iamc_has_the_documented_layout(ran):
    results = ran("plain")
    table = pd.read_csv(results.export("iamc", out=".", region="EU27", rename={"pem": "Capital Cost|PEM"})[0])
    assert list(table) == [*KEYS, *map(str, range(2025, 2036))]
    assert not table.duplicated(KEYS[:4]).any()
    assert table.drop(columns="Unit").notna().all(axis=None)
    rows = table.set_index(KEYS[:4]).loc["Two_technologies", "base", "EU27"]
    unit, *values = rows.loc["Capital Cost|PEM|95.0th Percentile"]
    assert (unit, values) == ("EUR2020/kW", pytest.approx(results.bands["pem"].sel(quantile=0.95).values))
    assert rows.loc["lcoh|Mean", "2030"] == pytest.approx(results.moments["lcoh"].sel(statistic="mean", year=2030))
    assert rows.loc["Target|cheap|Probability", "2035"] == pytest.approx(0.427, abs=0.005)


def test_pyam_loads_it(ran):
    pyam = pytest.importorskip("pyam", reason="needs pyam-iamc, which brings some 75 packages and an older pandas")
    frame = pyam.IamDataFrame(ran("plain").export("iamc", out=".")[0])
    median = frame.filter(variable="pem|50.0th Percentile").timeseries().values[0]
    np.testing.assert_allclose(median, ran("plain").bands["pem"].sel(quantile=0.5))


def test_iamc_tells_variants_apart_and_counts_dropped_samples():
    study = mcl.load(PLAIN, scenario="dear", set={"pem.learning_rate": {"dist": "uniform", "min": 0, "max": 1.1}})
    with mcl.run(study, samples=128, sensitivity=False, on_invalid="drop", report=False) as results:
        last = read_table(results.export("iamc")[0])[-1]
        assert last["Scenario"].startswith("dear (pem.learning_rate=")
        assert (last["Variable"], last["2030"]) == (
            "Diagnostics|Dropped Samples",
            str(results.attrs["dropped_samples"]),
        )
        assert "invalid samples dropped" in results.export("pypsa", year=2030)[0].read_text()
        assert "dropped" in read_table(results.export("paths")[0])[0]


def test_pypsa_costs_load_as_technology_data_does(ran, caplog):
    paths = ran("plain").export("pypsa", percentile=80, rename={"pem": "electrolysis"})
    assert [(x.parent.name, x.name) for x in paths] == [("pypsa-p80", f"costs_{x}.csv") for x in range(2025, 2036)]
    assert "Left out, as not technologies: lcoh" in caplog.text
    costs = pd.read_csv(paths[-1], index_col=[0, 1])
    assert [*costs.index.names, *costs] == [
        *("technology", "parameter", "value", "unit", "source", "further description", "currency_year")
    ]
    assert costs.loc[("electrolysis", "investment"), ["unit", "currency_year"]].tolist() == ["EUR/kW", 2020]
    costs.loc[costs.unit.str.contains("/kW"), "value"] *= 1e3
    investment = costs["value"].unstack()["investment"]
    # The 80th percentile of the cost is at the 20th of the rate.
    assert investment["electrolysis"] == pytest.approx(1e6 * 1.5 ** (10 * np.log2(1 - 0.13)), rel=2e-3)


def test_pypsa_does_not_guess_what_an_output_is(ran):
    with pytest.raises(mcl.MclError, match="say which parameter it is"):
        ran("plain").export("pypsa", output="lcoh", out=".")
    (path,) = ran("plain").export("pypsa", output="lcoh", rename={"lcoh": "H2:fuel"}, year=2030, out=".")
    assert [(x["technology"], x["parameter"]) for x in read_table(path)] == [("H2", "fuel")]


@pytest.mark.parametrize("to", ["iamc", "pypsa", "paths"])
def test_no_csv_cell_starts_a_formula(ran, to):
    cells = [cell for row in read_table(ran("awkward").export(to, out=".")[0]) for cell in row.values()]
    assert {"'=1+1", AWKWARD[1]} <= set(cells)
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def total_cost(x, cost, start, rate, floor=0):
    power = 1 + np.log2(1 - rate)
    return cost * (floor * (x - start) + (1 - floor) * start * ((x / start) ** power - 1) / power)


@pytest.mark.parametrize(
    ("options", "curve", "end", "accuracy"),
    [
        ({"output": "pem"}, (1000, 10, 0.175), 10 * 1.5**10, 1e-10),
        ({"output": "pv", "count": 3, "between": (100, 5000)}, (500, 100, 0.2, 0.3), 5000, 1e-10),
        ({"output": "pem", "percentile": 10}, (1000, 10, 0.235), 10 * 1.5**10, 2e-3),
    ],
)
def test_segments_lie_on_the_integral_and_state_their_true_error(ran, options, curve, end, accuracy):
    table = pd.read_csv(ran("plain").export("segments", out=".", **options)[0])
    assert len(table) == options.get("count", 5)
    assert table["year"].isna().all()
    assert table["capacity_from"].tolist() == [curve[1], *table["capacity_to"][:-1]]
    assert table["capacity_to"].iloc[-1] == pytest.approx(end)
    np.testing.assert_allclose(table["cost_to"], total_cost(table["capacity_to"], *curve), rtol=accuracy)
    for row in table.itertuples() if "percentile" not in options else []:
        x = np.linspace(row.capacity_from * (1 + 1e-7), row.capacity_to, 20001)
        gaps = np.abs(row.cost_from + row.slope * (x - row.capacity_from) - total_cost(x, *curve))
        assert row.max_error == pytest.approx(gaps.max(), rel=1e-4)
        assert row.max_relative_error == pytest.approx((gaps / total_cost(x, *curve)).max(), rel=1e-4)


def test_a_mixed_integer_programme_pays_the_cumulative_cost(ran):
    table = pd.read_csv(ran("plain").export("segments", out=".", output="pem", count=12)[0])
    n, built = len(table), 200  # the variables: the capacity within each segment, then whether it is the one
    one, none = np.eye(n), np.zeros(n)
    constraints = [
        optimize.LinearConstraint(np.hstack([one, -one * table["capacity_from"].values]), lb=0),
        optimize.LinearConstraint(np.hstack([one, -one * table["capacity_to"].values]), ub=0),
        optimize.LinearConstraint([[*none + 1, *none], [*none, *none + 1]], [built, 1], [built, 1]),
    ]
    prices = [*table["slope"], *(table["cost_from"] - table["slope"] * table["capacity_from"])]
    paid = optimize.milp(prices, constraints=constraints, integrality=[*none, *none + 1]).fun
    assert 0 <= 1 - paid / total_cost(built, 1000, 10, 0.175) <= table["max_relative_error"].max() < 0.01


@settings(max_examples=15)
@given(rate=st.floats(0.02, 0.45) | st.floats(-0.2, -0.02), doublings=st.floats(1, 15), count=st.integers(2, 8))
def test_breakpoints_even_out_the_error_and_beat_equal_ratios(rate, doublings, count):
    capacity = piecewise.grid(1, 2**doublings)
    curve = piecewise.CostCurve.of(capacity, capacity ** np.log2(1 - rate))

    def errors(ends):
        return [curve.errors(ends[k], ends[k + 1])[1] for k in range(count)]

    found = errors(curve.breakpoints(count))
    assert min(found) > 0.85 * max(found)
    assert max(found) <= max(errors(np.linspace(0, piecewise.CELLS, count + 1).astype(int)))


def test_segments_of_a_cost_that_changes_with_the_year_or_never_learns(run, caplog):
    results = run(
        """
        years: {from: 2025, to: 2030}
        technologies:
          a: {cost: {2025: 100, 2030: 50}, learning_rate: 20%, market: {initial: 1, growth: 1}}
          flat: {cost: 7, learning_rate: 0, market: {initial: 1, growth: 1}}
        """,
        samples=128,
    )
    table = pd.read_csv(results.export("segments", year=[2026, 2030])[0]).groupby(["output", "year"], dropna=False)
    ends = [*(total_cost(32, cost, 1, 0.2) for cost in (90, 50)), 7 * 31]
    assert (table["cost_to"].max().tolist(), table.size().tolist()) == (pytest.approx(ends), [5, 5, 1])
    results.export("segments")
    assert "`a` also changes with other markets or values, which are taken in 2030" in caplog.text
    with pytest.raises(mcl.MclError, match="Choose another --year"):
        results.export("segments", year=2025)


def test_paths_keep_every_mean_and_most_of_the_spread(ran, caplog):
    caplog.set_level(logging.INFO, "mcl")
    results = ran("plain")
    table = pd.read_csv(results.export("paths", out=".", count=20)[0])
    assert table.groupby("path")["weight"].first().sum() == pytest.approx(1)
    assert table["path"].nunique() == 20
    for (output, year), rows in table.groupby(["output", "year"]):
        mean, sd = results.moments[output].sel(year=year).values
        assert rows["weight"] @ rows["value"] == pytest.approx(mean, rel=1e-12)
        assert 0.8 * sd <= np.sqrt(rows["weight"] @ (rows["value"] - mean) ** 2) <= sd + 1e-9
    assert "`pem` in 2035: the paths have mean" in caplog.text


def test_paths_are_the_best_levels_of_a_uniform_and_the_very_values_of_a_discrete(run):
    text = "parameters: {u: {dist: uniform, min: 0, max: 1}}\noutputs: {x: u, step: u > 0.75}"
    results = run(text, samples=1024, sensitivity=False)
    table = pd.read_csv(results.export("paths", output="x", count=4)[0])
    np.testing.assert_allclose(table["value"], [1 / 8, 3 / 8, 5 / 8, 7 / 8], atol=0.015)
    table = pd.read_csv(results.export("paths", output="step")[0])
    assert table[["weight", "value"]].values.tolist() == [[0.75, 0], [0.25, 1]]


def test_what_needs_samples_says_so(run):
    results = run("outputs: {y: {dist: uniform, min: 0, max: 1}}", samples=128, set={"run.store": 0})
    assert results.export("markdown")
    for to, options in {"paths": {}, "markdown": {"percentile": 33}}.items():
        with pytest.raises(mcl.MclError, match="needs stored samples"):
            results.export(to, **options)
