import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcl
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.histograms import Bins, Histograms
from mcl.engine.levels import STANDARD, with_extra
from tests.commands import read_table
from tests.engine.studies import UNIFORMS, summary

AWKWARD = (
    UNIFORMS
    + """
outputs:
  cauchy: {dist: cauchy}
  pareto: {dist: pareto, b: 0.3}
  wide: {dist: lognormal, p10: 1e-4, p90: 1e4}
  mirrored: -wide * u1
  jump_at_median: u1 + 1000 * (u2 > 0.5)
  jump_at_p95: u1 + 1e9 * (u2 + u3 > 1.68377)
  jump_at_p05: u1 - 1e9 * (u2 < 0.05)
  floor: max(u1 + u2, 0.9)
  atoms: {dist: discrete, values: [0, 1, 2.5, 100], weights: [1, 4, 5, 10]}
  coin: u1 * u2 < 0.18668
  rare: 1e6 * (u1 < 1e-3) * u2
  nearly_rare: (u1 * u3 < 0.0087) * u2
  offset: 1e12 + u1
  tiny: 1e-120 * u1
"""
)


@pytest.mark.parametrize(
    ("samples", "seed", "extra"),
    [
        (128, 0, ""),
        (128, 1, ""),
        (1024, 2, ""),
        (65536, 3, ""),
        (8192, 4, "  partial: log(u1 + u2 - 0.4)\n"),
        (128, 5, "run: {quantiles: [0.1%, 50%, 99.5%]}"),
        (16384, 6, "run: {quantiles: [0.01%, 1%, 2.5%, 20%, 33.3%, 60%, 97.5%, 99%, 99.9%]}"),
    ],
)
def test_quantiles_are_within_a_thousandth_of_the_band(run, samples, seed, extra):
    results = run(AWKWARD + extra, samples=samples, seed=seed, on_invalid="drop")
    for name, found in results.bands.items():
        y = results.samples[name].values
        assert len(y) == samples
        exact = np.nanquantile(y, found["quantile"])
        assert_allclose(found, exact, rtol=1e-15, atol=1e-3 * (exact[-1] - exact[0]), err_msg=name)
        assert_allclose(results.moments[name][0], np.nanmean(y), rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("samples", [1024, 32768])
def test_standard_errors_match_the_spread_over_seeds(write, samples):
    outputs = (
        "outputs: {smooth: exp(u1 + u2 * u3), skewed: 1 / (0.01 + u1 * u2), rough: sin(40 * u1 * u2 + 9 * u3) + u2}"
    )
    study = mcl.load(write(UNIFORMS + outputs))
    runs = [summary(study, seed, samples, ranked=False, levels=with_extra([0.025, 0.975])) for seed in range(150)]
    spread = np.std([np.column_stack([x.mean, x.quantiles[:, 0]]) for x in runs], axis=0)
    claimed = np.sqrt(np.mean([np.column_stack([x.mean_error, x.quantile_errors[:, 0]]) ** 2 for x in runs], axis=0))
    assert ((claimed > 0.75 * spread) & (claimed < 1.35 * spread)).all(), claimed / spread


@pytest.mark.parametrize("decades", [6, 12, 30])
def test_a_band_over_many_decades_keeps_its_small_percentiles(run, decades):
    results = run(f"outputs: {{y: {{dist: loguniform, min: 1e-{decades}, max: 1e{decades}}}}}", samples=16384)
    assert_allclose(results.bands["y"], np.quantile(results.samples["y"], results.bands["quantile"]), rtol=0.07)


def refined(values, pilot, recounted=None):
    """The quantiles, and how many finer counts they took, up to 10. `pilot` places the first bins."""

    def count(bins, values):
        histograms = Histograms.empty(len(bins.rows), np.uint32)
        histograms.count(np.array([values]), len(values), bins)
        return histograms

    knots = np.quantile(pilot, [[0.035, 0.065, 0.175, 0.375, 0.625, 0.825, 0.935, 0.965]], method="lower")
    bins = Bins(np.zeros(1, np.int64), knots, np.quantile(pilot, [STANDARD], method="lower"))
    found, counts = Quantiles.read(bins, count(bins, values), STANDARD), 0
    while counts < 10 and (bins := found.finer_bins()):
        found.narrow(bins, count(bins, values if recounted is None else recounted))
        counts += 1
    return found.values[0], counts


EVEN = np.linspace(0, 1, 4096)


def test_a_level_just_above_a_floor_needs_no_second_count():
    values = np.maximum(EVEN, 0.24999) + 10
    found, counts = refined(values, np.maximum(EVEN - 0.01, 0.24999) + 10)
    assert counts == 0
    assert_allclose(found, np.quantile(values, STANDARD), rtol=1e-4)


def test_a_shared_zero_that_the_pilot_missed_is_found_at_once():
    found, counts = refined(np.where(np.abs(EVEN - 0.4) < 0.2, 0, EVEN - 0.4), EVEN - 0.41)
    assert counts == 1
    assert found[2:4].tolist() == [0, 0]


@pytest.mark.parametrize("error", [-1e-14, 1e-14])
def test_counting_ends_when_another_cpu_rounds_differently(error):
    """Many samples share a value at the very end of a wide bin."""
    shared = 1.0 if error < 0 else np.nextafter(1, 0)
    values = np.where(EVEN < 0.03, 0.5, np.where(EVEN < 0.2, shared, 1 + EVEN))
    pilot = np.select([EVEN < 0.06, EVEN < 0.07], [-20, 1], 20)
    found, counts = refined(values, pilot, values * (1 + error))
    assert counts < 10
    assert_allclose(found, np.quantile(values, STANDARD), atol=1e-3)


def test_further_quantiles_follow_the_usual_columns_and_leave_them_as_they_were(run):
    text = UNIFORMS + "outputs: {y: u1}\n"
    run(text, out="usual")
    results = run(text + "run: {quantiles: [97.5%, 0.025]}", out="more")
    (usual,), (more,), (errors,) = map(read_table, ["usual/bands.csv", "more/bands.csv", "more/standard_errors.csv"])
    assert list(more) == [*usual, "p2.5", "p97.5"]
    assert more.items() >= usual.items()
    assert [float(more["p2.5"]), float(more["p97.5"])] == pytest.approx([0.025, 0.975], abs=1e-3)
    assert results.bands["y"].sel(quantile=0.025) == float(more["p2.5"])
    assert results.standard_errors["y"].sel(statistic="p97.5") == float(errors["p97.5"])
    assert (np.diff(results.bands["quantile"]) > 0).all()
