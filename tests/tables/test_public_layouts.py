"""Layouts met in public downloads, made small with invented numbers, and the right result of each."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import mcl
from tests.study.reading import base, close, error, model
from tests.tables.saving import refused, text

CASES = Path(__file__).parent / "cases"


@pytest.fixture(autouse=True)
def among_the_cases(tmp_path):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)


def study(name):
    return Path(f"{name}.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "output", "first", "last"),
    [
        ("unit-column", "power", 50, 80),
        ("unit-column", "rate", 0.07, 0.04),
        ("mixed-units", "o", 900, 500),
        ("percent-mid-header", "yield_", 0.6, 0.6),
        ("percent-mid-header", "downtime", 0.04, 0.04),
        ("merged-labels", "o", 900, 450),
        ("where-case", "o", 61, 40),
        ("second-block", "o", 60, 40),
        ("interval-times", "v", 259 / 6, 259 / 6),
        ("unit-mid-header", "v", 42, 42),
        ("unrelated-repeat", "o", 900, 450),
        ("year-bounds", "o", 900, 450),
        ("where-variable", "o", 10, 90),
        ("dollar-thousands", "o", 4120, 1250),
    ],
)
def test_studies(name, output, first, last):
    values = base(study(name))[output]
    assert [values[0], values[-1]] == close([first, last])


def test_quarter_hours_are_not_taken_for_hours():
    assert "24 rows of 15 min cover 6 h" in error(study("quarter-hours"))
    assert base(study("quarter-hours").replace("hours: 24", "hours: 6"))["v"] == close([10])


def test_a_unit_column_reaches_observations_and_costs():
    drawn = "{dist: empirical, file: unit-column.csv, column: price, units: true}"
    assert base(f"parameters: {{p: {drawn}}}\noutputs: {{y: {{formula: p, unit: EUR/MWh}}}}")["y"] == close([50])
    assert base("outputs: {y: {dist: empirical, file: unit-column-percent.csv}}")["y"] == close([0.04])
    costs = """
        years: {from: 2025, to: 2025}
        technologies: {t: {cost: {file: unit-column.csv, units: true}, learning_rate: 0, unit: EUR/MWh}}
    """
    assert base(costs)["t"] == close([50])


def test_bounds_become_one_distribution_whose_width_follows_the_path():
    bounded = study("year-bounds").replace("column: Capex", "column: Capex, bounds: triangular")
    assert base(bounded)["o"][::25] == close([900, 450])
    assert len(model(bounded).inputs) == 1
    Path("bounded.yaml").write_text(bounded)
    bands = mcl.run("bounded.yaml", samples=4096, sensitivity=False, report=False, workers=1).bands["o"]
    p5 = 700 + 200 * np.sqrt(0.1)
    assert bands.sel(quantile=0.05, year=[2025, 2050]).values == pytest.approx([p5, p5 / 2], rel=2e-3)
    assert base(study("year-bounds").replace("column: Capex", "column: Capex, where: {est: upper}"))["o"][0] == 1100


@pytest.mark.parametrize(
    ("file", "options", "percent"),
    [
        ("history.csv", {}, 12.19),
        ("nbsp-name.csv", {}, 12.19),
        ("nbsp-name.csv", {"technology": "heat pump"}, 12.19),
        ("real-prices.csv", {"cost_column": 2, "deflator": "index.csv"}, 12.19),
        ("real-prices.csv", {"deflator": "index.csv"}, 12.19),
        ("real-cents.csv", {"deflator": "index.csv"}, 12.19),
        ("history.csv", {"deflator": "index.csv"}, 16.78),
        ("history.csv", {"deflator": "observation-date.csv"}, 16.78),
        ("history.csv", {"deflator": "quarterly.csv"}, 16.78),
        ("history.csv", {"deflator": "countries.csv"}, 16.78),
        ("history.csv", {"deflator": "countries.csv", "deflator_series": "USA"}, 16.78),
        ("history.csv", {"exchange_rates": "euros-per-dollar.csv", "currency": "EUR"}, 14.47),
        ("history.csv", {"exchange_rates": "period-average.csv", "currency": "EUR"}, 14.47),
    ],
)
def test_fits(file, options, percent):
    assert round(100 * mcl.fit(file, **options).learning_rate, 2) == percent


def test_the_country_of_a_deflator_can_be_chosen():
    found = mcl.fit("history.csv", deflator="countries.csv", deflator_series="Eastland")
    assert found.data["cost"][0] == pytest.approx(1500 * 1.07)
    assert "The deflator for USD is that of `Eastland`." in found.to_dict()["harmonising"]
    assert "Did you mean `Eastland`?" in refused(
        mcl.fit, "history.csv", deflator="countries.csv", deflator_series="Eastlnd"
    )
    in_study = """
        years: {from: 2022, to: 2023}
        technologies:
          t:
            cost: 900
            market: {initial: 150, growth: 20%}
            history: {file: history.csv, deflator: {file: countries.csv, where: {Country Name: Eastland}}}
    """
    assert base(in_study)["t"][1] == pytest.approx(900 * 1.2 ** np.log2(1 - found.learning_rate))
    assert [(x.file, x.last) for x in model(in_study).tables] == [
        ("history.csv", "900 (2022)"),
        ("history.csv", "150 (2022)"),
        ("countries.csv", "107 (2022)"),
    ]


def test_rates_of_inflation_are_compounded():
    found = mcl.fit("history.csv", deflator="rates-as-index.csv")
    assert found.data["cost"][0] == pytest.approx(1500 * 1.012 * 1.017 * 1.019 * 1.015 * 1.011 * 1.029 * 1.062)


def test_files_of_yearly_and_previous_production():
    made = np.array([10, 14, 20, 27, 38, 50, 70, 95, 130, 170])
    before = np.cumsum(made) - made
    headers = {
        "kiln": [
            "Price (1966 USD/lbs)",
            "Time (year)",
            "Yearly Production (Mil. lbs)",
            "Previous Production (Mil. lbs)",
        ],
        "dryer": ["Fuel use (Gallons/Mile)", "Tiempo (Year)", "Quantity Sold (MW)", "Previous Quantity Sold (MW)"],
    }
    Path("panel").mkdir()
    for name, header in headers.items():
        costs = 100 * np.maximum(before, 1) ** np.log2(0.8) * (1 + 1e-6 * (-1) ** np.arange(10))
        rows = zip(costs, range(1960, 1970), made, ["NA" if name == "kiln" else 0, *before[1:]], strict=True)
        Path(f"panel/{name}.csv").write_text(text([header, *rows]))
        assert mcl.fit(f"panel/{name}.csv").learning_rate == pytest.approx(0.2, abs=1e-5)
    files = ["panel/kiln.csv", "panel/dryer.csv"]
    assert mcl.hindcast("panel").series == 2
    skipped = {"file": files[1], "line": 2, "reason": "nothing had been made before"}
    assert mcl.hindcast(files).to_dict()["skipped"][1] == skipped
    assert mcl.fit(files, technology="Kiln").to_dict()["technology"] == "kiln"
    assert "a fit is of one technology" in refused(mcl.fit, files)
    assert "given twice" in refused(mcl.pool, [*files, "panel/../panel/kiln.csv"])
