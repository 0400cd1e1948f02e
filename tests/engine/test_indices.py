import numpy as np
import pytest
from numpy.testing import assert_allclose
from SALib.analyze import sobol
from scipy import stats

import mcl
from mcl.engine.estimators import indices, salib
from tests.engine.studies import ISHIGAMI, UNIFORMS, X1, X1_X3, X2, summary

TWO_YEARS = (
    UNIFORMS
    + """
years: {from: 2020, to: 2022}
outputs:
  z: 50 + u1 * exp((year - 2019) * u2) + u3
  y: u3 ** 2 + u1 * u2 * (year - 2019)
run: {ranked_years: [2020, 2022]}
"""
)


def one_call(design, factors, second_order):
    y = design.values[~np.isnan(design.values[:, 0])]
    problem = {"num_vars": factors, "names": list(range(factors))}
    return sobol.analyze(problem, y.ravel(), calc_second_order=second_order, num_resamples=2, seed=1)


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("variant", ["plain", "groups", "dropped"])
def test_the_ranking_is_one_salib_call_on_the_whole_design(run, variant, second_order):
    text = {
        "plain": TWO_YEARS,
        "groups": TWO_YEARS + "groups: {pair: [u1, u3]}",
        "dropped": TWO_YEARS.replace("u3 ** 2", "sqrt(u3 + u1 - 0.2)"),
    }[variant]
    results = run(text, samples=65536, second_order=second_order, on_invalid="drop")  # in more than one chunk
    assert (results.attrs["dropped_samples"] > 0) == (variant == "dropped")
    assert results.sensitivity.by_salib.values.tolist() == [[1, 0, 1]] * 2
    for output, year in (("y", 2020), ("z", 2022)):
        found = results.sensitivity.sel(output=output, year=year)
        exact = one_call(results.design[output].sel(year=year), len(found.input), second_order)
        assert_allclose([found.S1, found.ST], [exact["S1"], exact["ST"]], atol=1e-11)
        if second_order:
            pairs = np.triu_indices(len(found.input), 1)
            found = results.second_order.S2.sel(output=output, year=year)
            assert_allclose(found.values[pairs], exact["S2"][pairs], atol=1e-11)


@pytest.mark.parametrize("second_order", [False, True])
def test_a_partly_stored_design_gives_the_same_ranking_from_the_kernel(run, second_order):
    text, options = ISHIGAMI.replace("sin(x1) +", "sqrt(x1 + 3.1) +"), {"samples": 32768, "on_invalid": "drop"}
    whole, part = (
        run(f"{text}run: {{store: {store}}}", second_order=second_order, **options) for store in ("1 GB", "1.5 MB")
    )
    assert 0 < part.design.sizes["sample"] < 32768
    assert not part.sensitivity.by_salib.any()
    exact = one_call(whole.design.y, 3, second_order)
    assert_allclose([part.sensitivity.S1[0], part.sensitivity.ST[0]], [exact["S1"], exact["ST"]], atol=1e-11)
    if second_order:
        assert_allclose(part.second_order.S2[0, 0, 1:], exact["S2"][0, 1:], atol=1e-11)
        assert_allclose(part.second_order.S2[0, 0, 2], whole.second_order.S2[0, 2, 0], atol=1e-11)


@pytest.mark.parametrize("store", ["1 GB", "1.5 MB"])
def test_a_run_fails_when_salib_sees_other_numbers_than_the_kernel(run, monkeypatch, tmp_path, store):
    series_sums = salib.series_sums

    def with_one_wrong_value(y, rows):
        y[2, 5] += 1
        return series_sums(y, rows)

    monkeypatch.setattr(salib, "series_sums", with_one_wrong_value)
    with pytest.raises(mcl.MclError, match="SALib and the kernel disagree"):
        run(f"{ISHIGAMI}run: {{store: {store}}}", samples=32768, out="out")
    assert not (tmp_path / "out" / "results.nc").exists()


def test_a_run_fails_when_salibs_analyze_no_longer_matches_its_estimators(run, monkeypatch):
    analyze = sobol.analyze

    def with_another_total_order(*arguments, **keywords):
        found = analyze(*arguments, **keywords)
        found["ST"] *= 1.000001
        return found

    monkeypatch.setattr(sobol, "analyze", with_another_total_order)
    with pytest.raises(mcl.MclError, match="`analyze` and its own estimators disagree"):
        run(ISHIGAMI)


def test_students_t():
    assert pytest.approx(stats.t.ppf(0.975, indices.SCRAMBLES - 1)) == indices.T_95


@pytest.mark.parametrize(
    ("text", "samples", "exact"),
    [
        (ISHIGAMI, 1024, [[X1, X2, 0], [X1 + X1_X3, X2, X1_X3]]),
        (UNIFORMS + "outputs: {y: u1 + 2 * u2 + u3}", 16384, [1 / 6, 4 / 6, 1 / 6]),
    ],
    ids=["ishigami", "smooth and additive"],
)
def test_intervals_hold_the_exact_indices_as_often_as_they_claim(write, text, samples, exact):
    study = mcl.load(write(text))
    rankings = [summary(study, seed, samples).ranking for seed in range(200)]
    values = np.array([[x.first_order.value[0, 0], x.total_order.value[0, 0]] for x in rankings])
    half_widths = np.array([[x.first_order.conf[0, 0], x.total_order.conf[0, 0]] for x in rankings])
    coverage = (np.abs(values - exact) <= half_widths).mean(axis=0)
    assert ((coverage >= 0.9) & (coverage <= 0.99)).all(), coverage
