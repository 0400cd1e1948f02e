"""The key `history`, and the study that a fit prints."""

import numpy as np
import pytest
from scipy import stats

import mcl
from tests.commands import read_table
from tests.history.simulated import fit, forecast, history, panel, save, text
from tests.study.reading import base, error

STUDY = """
years: {{from: 2020, to: 2030}}
technologies:
  t:
    cost: 100
    market: {{initial: 1, growth: 40%}}
    history: {}
    {}
"""
PERCENTS = np.array([5, 10, 25, 50, 75, 90, 95])
GROWTH = np.log(1.4)


def study(written, more=""):
    return STUDY.format(written, more)


def probabilities(year, law):
    """That the closed form gives to each simulated percentile."""
    row = next(x for x in read_table("out0/bands.csv") if (x["output"], x["year"]) == ("t", str(year)))
    return pytest.approx(100 * law.cdf(np.log([float(row[f"p{p:02}"]) / 100 for p in PERCENTS])), abs=0.2)


@pytest.mark.parametrize(("points", "rho"), [(6, 0.19), (20, 0.19), (5, 0.8), (8, -0.5)])
def test_simulated_bands_agree_with_the_closed_form(run, points, rho):
    data = history(points=points)
    save(data)
    run(
        study("{file: h.csv}" if rho == 0.19 else f"{{file: h.csv, autocorrelation: {rho}}}"),
        samples=2**17,
        sensitivity=False,
    )
    for horizon in (1, 2, 10):
        law = forecast(data["cost"], data["cumulative"], horizon, horizon * GROWTH, rho)
        assert probabilities(2020 + horizon, law) == PERCENTS


def test_a_stated_history_is_one_of_steady_growth(run):
    data = history(points=7) | {"cumulative": 1.3 ** np.arange(7)}
    run(study(fit(data).study.split("history: ")[1].splitlines()[0]), samples=2**17, sensitivity=False)
    assert probabilities(2030, forecast(data["cost"], data["cumulative"], 10, 10 * GROWTH)) == PERCENTS


def test_shocks_are_one_input_and_the_logarithm_is_ranked(run):
    """With known noise, log cost is a sum of normals, whose indices are their shares of the variance."""
    stated = "{learning_rate: 20%, standard_error: 4%, noise: 0.1}"
    run(study(stated, "rank_on: log"), samples=2**14)
    lagged = 2 * 0.19 / (1 + 0.19**2)
    shocks, rate = 0.1**2 * (10 + 9 * lagged), (0.04 / 0.8 / np.log(2) * 10 * GROWTH) ** 2 * (1 + lagged)
    rows = [x for x in read_table("out0/sensitivity.csv") if (x["output"], x["year"]) == ("log(t)", "2030")]
    shares = {"t.history.shocks": shocks / (shocks + rate), "t.history.rate_error": rate / (shocks + rate)}
    assert {x["input"]: float(x["ST"]) for x in rows} == pytest.approx(shares, abs=0.01)


def test_shocks_run_both_ways_from_the_cost_year(run):
    run(
        study("{learning_rate: 0, noise: 0.1, autocorrelation: 0}", "cost_year: 2024"), samples=2**17, sensitivity=False
    )
    for year in (2020, 2028):
        assert probabilities(year, stats.norm(0, 0.2)) == PERCENTS


def test_the_noise_is_capped_so_that_the_mean_exists(run):
    run(study("{learning_rate: 0, noise: 0.1, points: 6, autocorrelation: 0}"), samples=2**16, sensitivity=False)
    ratios = np.sqrt(4 / stats.chi2.ppf(np.maximum((np.arange(20_000) + 0.5) / 20_000, 0.005), 4))
    mean = float(read_table("out0/bands.csv")[-1]["mean"])
    assert mean == pytest.approx(100 * np.exp(10 * (0.1 * ratios) ** 2 / 2).mean(), rel=0.004)


def test_the_base_case_is_the_fitted_curve_and_components_share_it():
    rate = fit(history()).learning_rate
    parts = "components: {a: {share: 50%}, b: {share: 50%, floor: 40%}}"
    left = (1 - rate) ** (np.arange(11) * np.log2(1.4))
    assert base(study("{file: h.csv}", parts))["t"] == pytest.approx(50 * left + 20 + 30 * left)


def test_a_study_reads_and_harmonises_as_the_command_does():
    data = history()
    yearly = {"year": data["year"], "p": data["cost"], "production": np.diff(data["cumulative"], prepend=3)}
    save(text(panel(yearly, yearly), ";").replace(".", ","))
    deflator = save({"year": data["year"], "index": 1.02 ** np.arange(20)}, "d.csv")
    options = {"technology": "t1", "cost_column": "p", "earlier_stock": 3, "since": 2010, "shrink": True}
    keys = ", ".join(f"{key}: {value}" for key, value in options.items())
    text_of_study = (
        study(f"{{file: h.csv, deflator: {{file: d.csv}}, {keys}}}") + "outputs: {r: t.history.learning_rate}"
    )
    assert base(text_of_study)["r"][0] == pytest.approx(mcl.fit("h.csv", deflator=deflator, **options).learning_rate)


def test_few_points_are_warned_of_when_loading(write, caplog):
    save(history(noise=0.02))
    mcl.load(write(study("{file: h.csv}")))
    assert not caplog.text
    mcl.load("study.yaml", set={"t.history.until": 2006, "t.floor": 0.1})
    assert all(words in caplog.text for words in ("Few points", "heavy tail", "fitted without the floor"))


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{}", "state at least `learning_rate` and `noise`"),
        ("h.csv", "expected `name: value` pairs"),
        ("{file: none.csv}", "s.yaml:6: technologies.t.history.file: none.csv"),
        ("{file: h.csv, since: 2019}", "s.yaml:6: technologies.t.history: too few points"),
        ("{file: h.csv, cost_column: x}", "`cost_column: NAME`"),
        ("{file: h.csv, prior: pooled}", "use `shrink: true`"),
        ("{file: h.csv, method: log}", "paste what it prints"),
        ("{file: h.csv, deflator: d.csv}", "expected `name: value` pairs"),
        ("{file: h.csv, price_year: 2010}", "needs `deflator"),
        ("{prior: pooled, since: 2000}", "this is about a history file"),
        ("{learning_rate: 18, noise: 0.1}", "Write 18%"),
        ("{learning_rate: 18%, noise: 8}", "Write 8%"),
        ("{learning_rate: 18%, noise: 0.1, standard_error: -1%}", "between 0 and 100%"),
        ("{learning_rate: 18%, noise: 0.1, points: 2}", "at least 3 points"),
        ("{learning_rate: 18%, noize: 0.1}", "Did you mean `noise`?"),
    ],
)
def test_errors(written, expected):
    save(history())
    assert expected in error(study(written))


def test_a_fit_too_uncertain_to_forecast_from_gives_way_to_the_prior():
    found = fit({"year": range(2001, 2005), "cost": [5, 9, 4, 5], "cumulative": [100, 102, 104, 106]})
    assert "history: {prior: pooled}" in found.study
    assert "too uncertain to forecast from" in error(study("{file: h.csv}"))


def test_a_history_needs_years():
    assert "needs a time axis" in error(
        "technologies: {t: {cost: 1, market: {cumulative: 1}, history: {prior: pooled}}}"
    )


ODD = {"technology": ["1: <b>{$x$}"] * 20, "Year": 3 + np.sin(np.arange(20)), "year": history()["year"]}


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (history(), {}),
        (history(points=3), {}),
        (history(noise=0), {}),
        (history(points=4, noise=0.5), {"method": "log"}),
        (history(), {"method": "nls", "floor": 20}),
        (history() | ODD, {"factor": "Year", "floor": 20}),
        ({"cost (€/\\W: #)": history()["cost"], "cumulative": history()["cumulative"]}, {"shrink": True}),
    ],
)
def test_the_printed_study_runs_from_the_last_point_at_the_fitted_rate(run, data, options):
    found = fit(data, **options)
    run(found.study, samples=1024)
    costs = next(iter(base(found.study).values()))
    growth, floor = float(found.study.split("growth: ")[1].split("%")[0]) / 100, options.get("floor", 0)
    last, left = found.data["cost"].iloc[-1], (1 - found.learning_rate) ** np.log2(1 + 0.95 * growth)
    assert costs[:2] == pytest.approx([last, floor + (last - floor) * left], rel=1e-4)
