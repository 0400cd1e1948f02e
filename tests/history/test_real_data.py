"""The figures that the manual quotes. The data belong to others, so these run only where MCL_REAL_DATA names them."""

import os
from dataclasses import asdict
from pathlib import Path

import pytest

import mcl
from mcl.history import drifting, pooling, study_template

FOLDER = Path(os.environ.get("MCL_REAL_DATA", "")).absolute()
pytestmark = pytest.mark.skipif("MCL_REAL_DATA" not in os.environ, reason="MCL_REAL_DATA names no folder of real data")


@pytest.mark.parametrize(
    ("name", "expected", "disagreements"),
    [
        ("pv_1976_2019.csv", {"log": (22.61, 0.54), "nls": (22.36, 0.28), "diff": (22.54, 2.57)}, 0),
        ("liion_1991_2023.csv", {"log": (19.52, 1.25), "nls": (10.01, 0.86), "diff": (8.61, 2.24)}, 2),
    ],
)
def test_fits(name, expected, disagreements):
    for method, figures in expected.items():
        found = mcl.fit(FOLDER / name, method=method)
        assert (100 * found.learning_rate, 100 * found.standard_error) == pytest.approx(figures, abs=0.005)
    assert sum("disagree" in warning for warning in found.warnings) == disagreements


def test_a_table_with_years_across():
    found = mcl.fit(FOLDER / "pv_china_wide.csv", method="log", cost_column="module price")
    assert found.learning_rate == pytest.approx(0.2245, abs=5e-5)


def test_hindcast():
    found = mcl.hindcast(FOLDER / "technology_panel.csv", shrink=True).to_dict()
    assert (found["forecasts"], found["series"]) == (11_934, 83)
    rows = found["methods"]["log"], found, found["equal_weight"]
    percents = [[round(100 * share, 1) for share in row["coverage"].values()] for row in rows]
    assert percents == [[29.6, 52.0, 73.7], [56.0, 82.4, 94.3], [49.8, 77.5, 91.6]]
    assert found["shrinkage"]["crps_change"] < -3 * found["shrinkage"]["standard_error"]


def test_the_built_in_prior_is_the_pooled_one():
    assert mcl.pool(FOLDER / "technology_panel.csv")["block"] == study_template.block(pooling.PRIOR)


def test_the_drifting_model_keeps_its_word_on_technologies_left_out():
    found = mcl.hindcast(FOLDER / "technology_panel.csv", model="drifting", folds=5).to_dict()
    for weighting in (found, found["equal_weight"]):
        assert list(weighting["coverage"].values()) == pytest.approx([0.5, 0.8, 0.95], abs=0.02)
    assert found["equal_weight"]["crps"] < 0.126


def test_the_drifting_models_built_in_numbers_are_the_fitted_ones():
    fitted = mcl.pool(FOLDER / "technology_panel.csv", model="drifting")
    built_in = asdict(drifting.PRIOR)
    assert {name: fitted[name] for name in built_in} == pytest.approx(built_in, rel=2e-3, abs=1e-4)
