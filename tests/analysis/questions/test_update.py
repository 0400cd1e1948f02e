"""Updating against the normal conjugate: ln(cost) is linear in a normal exponent."""

import math

import numpy as np
import pytest
from scipy import stats

import mcl

PRIOR_MEAN, PRIOR_SD = 0.05, 0.02
STUDY = {
    "years": {"from": 2025, "to": 2035},
    "parameters": {
        "decline": {"dist": "normal", "mean": PRIOR_MEAN, "sd": PRIOR_SD},
        "other": {"dist": "uniform", "min": 1, "max": 2},
    },
    "outputs": {"cost": {"formula": "1000 * exp(-decline * (year - 2025))", "unit": "EUR/kW"}, "rest": "other"},
    "run": {"quantiles": [0.025]},
}


def run(study=STUDY, samples=2**14, **options):
    return mcl.run(study, samples=samples, report=False, sensitivity=False, **options)


def posterior(observed, error):
    elapsed = np.array(list(observed)) - 2025
    falls = np.log(1000 / np.array(list(observed.values())))
    precision = PRIOR_SD**-2 + (elapsed**2).sum() / error**2
    return stats.norm((PRIOR_MEAN / PRIOR_SD**2 + elapsed @ falls / error**2) / precision, precision**-0.5)


@pytest.mark.parametrize(
    ("observed", "error", "store"),
    [
        ({2030: 700}, 0.1, "1GB"),
        ({2028: 900, 2032: 750}, 0.05, "1GB"),
        ({2030: 600}, 0.002, "1GB"),  # few of the stored samples count
        ({2030: 700}, 0.1, 0),
    ],
)
def test_the_conjugate_posterior(observed, error, store):
    results = run(mcl.load(STUDY, set={"run.store": store}))
    updated = mcl.update(results, {f"cost@{year}": value for year, value in observed.items()}, error=error)
    exact = posterior(observed, error)
    bands, errors = (x.set_index(["output", "year"]).loc["cost", 2035] for x in (updated.bands, updated.errors))
    for label, level in (("p2.5", 0.025), ("p05", 0.05), ("p50", 0.5), ("p95", 0.95)):
        assert bands[label] == pytest.approx(1000 * math.exp(-10 * exact.isf(level)), rel=0.001)
        assert 0 < errors[label] < 0.003 * bands[label]
    lognormal = stats.lognorm(10 * exact.std(), scale=1000 * math.exp(-10 * exact.mean()))
    assert (bands["mean"], bands["sd"]) == pytest.approx((lognormal.mean(), lognormal.std()), rel=0.002)
    moved, unmoved = updated.inputs.itertuples()
    assert (moved.input, unmoved.input) == ("decline", "other")
    assert (moved.mean_after, moved.sd_after) == pytest.approx((exact.mean(), exact.std()), rel=0.002)
    assert abs(unmoved.shift) < 0.02
    assert updated.effective_samples > 4000
    assert "Most was learnt about decline." in str(updated)


def test_the_effective_size_and_the_layout_of_the_bands():
    results = run(out="out")
    updated = mcl.update(results, ["cost@2030=0.7 EUR/W"], error="10%")
    weights = stats.norm.pdf(np.log(700 / results.samples["cost"].sel(year=2030).values), scale=0.1)
    assert updated.effective_samples == pytest.approx(weights.sum() ** 2 / (weights**2).sum())
    with open("out/bands.csv", encoding="utf-8") as file:
        assert list(updated.bands) == file.readline().strip().split(",")


@pytest.mark.parametrize(
    ("observe", "error", "message"),
    [
        ("cost@2030=0.7", 0.1, "too few samples explain"),
        ("rest=20", 0.1, "errors away"),
        ("cost=700", 0.1, "say when"),
        ("cost@2040=700", 0.1, "not one of the study's points"),
        ("cots@2030=700", 0.1, "Did you mean `cost`"),
        ("cost@2030=-5", 0.1, "above 0"),
        ("cost@2030=700 USD/kW", 0.1, "the output is in EUR/kW"),
        ("cost@2030", 0.1, "NAME@YEAR=VALUE"),
        ("cost@2030=700", 10, "Write 10%"),
        ("cost@2030=700", 0, "above 0"),
    ],
)
def test_refusals(observe, error, message):
    with pytest.raises(mcl.MclError, match=message):
        mcl.update(run(samples=128), [observe], error=error)


def test_observing_what_is_certain_is_said_to_change_nothing(caplog):
    mcl.update(run(), {"cost@2025": 950}, error=0.1)
    assert "changes nothing" in caplog.text
