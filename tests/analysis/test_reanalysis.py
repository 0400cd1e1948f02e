"""`mcl analyze` and `Results.analyze`, against SALib called directly and against known values."""

import csv
import warnings

import numpy as np
import pytest
from SALib.analyze import delta, pawn, rbd_fast, sobol
from scipy import integrate, stats
from typer.testing import CliRunner

import mcl
from mcl.analysis import reanalysis
from mcl.cli.main import app

ISHIGAMI = {"num_vars": 3, "names": ["x1", "x2", "x3"]}
GROWING = """
    years: {from: 2020, to: 2022}
    parameters: {a: &u {dist: uniform, min: 0, max: 1}, b: *u, c: *u, d: *u}
    outputs: {y: a + (year - 2020) * b, product: a * b + c * d, flat: (a + 0.1) - a}
    groups: {pair: [c, d]}
    run: {ranked_years: [2021, 2022]}
"""


@pytest.fixture(scope="module")
def ishigami(tmp_path_factory):
    with mcl.run("ishigami", samples=8192, out=tmp_path_factory.mktemp("ishigami"), report=False) as results:
        yield results


def x_and_y(results):
    return results.samples["inputs"].values, results.samples["y"].values


def printed(*arguments):
    done = CliRunner().invoke(app, ["analyze", *arguments], catch_exceptions=False)
    return list(csv.DictReader(done.stdout.splitlines()))


def test_sobol_in_chunks_is_one_call_of_salib(ishigami, monkeypatch):
    monkeypatch.setattr(reanalysis, "_CHUNK_VALUES", 5000)
    found = ishigami.analyze().sel(output="y")
    direct = sobol.analyze(ISHIGAMI, ishigami.design["y"].values.ravel(), False, num_resamples=20, seed=1)
    for name, exact in {"S1": [0.3139, 0.4424, 0], "ST": [0.5576, 0.4424, 0.2437]}.items():
        np.testing.assert_allclose(found[name], direct[name], atol=1e-12)
        np.testing.assert_allclose(found[name], exact, atol=0.02)
        np.testing.assert_allclose(found[f"{name}_conf"], ishigami.sensitivity[f"{name}_conf"][0], rtol=1e-8)


def test_sobol_with_groups_years_and_second_order(run, caplog):
    results = run(GROWING, second_order=True, out="out")
    found = results.analyze("sobol")
    np.testing.assert_allclose(found["S1"].sel(output="y", input="a"), [0.5, 0.2], atol=0.005)
    problem = {"num_vars": 4, "names": list("abcd"), "groups": ["a", "b", "pair", "pair"]}
    direct = sobol.analyze(problem, results.design["product"].sel(year=2021).values.ravel(), num_resamples=2, seed=1)
    upper = np.triu_indices(3, 1)
    np.testing.assert_allclose(
        found["S2"].sel(output="product", year=2021).values[upper], direct["S2"][upper], atol=1e-12
    )
    np.testing.assert_allclose(found["S2_conf"], results.second_order["S2_conf"], atol=1e-10)
    assert "`flat` is constant in 2021" in caplog.text
    rows = printed("out", "--second-order", "--year", "2022")
    assert [(x["output"], x["input"], x["other"]) for x in rows[3:]] == [
        ("product", "a", "b"),
        ("product", "a", "pair"),
        ("product", "b", "pair"),
    ]
    assert float(rows[3]["S2"]) == pytest.approx(1 / 14, abs=0.01)  # 1/144 of a variance of 14/144


def test_pawn_is_salibs(ishigami):
    found, direct = ishigami.analyze("pawn"), pawn.analyze(ISHIGAMI, *x_and_y(ishigami))
    for name in ("minimum", "mean", "median", "maximum"):
        np.testing.assert_allclose(found[name][0], direct[name], atol=1e-12)


def test_rbd_fast_is_salibs(ishigami):
    found = ishigami.analyze("rbd-fast").sel(output="y")
    direct = rbd_fast.analyze(ISHIGAMI, *x_and_y(ishigami), seed=1)
    np.testing.assert_allclose(found["S1"], direct["S1"], atol=1e-12)
    np.testing.assert_allclose(found["S1"], [0.3139, 0.4424, 0], atol=0.01)
    assert (found["S1_conf"][:2] < direct["S1_conf"][:2]).all()


def test_delta_is_near_salibs_and_repeatable(ishigami, monkeypatch):
    found = ishigami.analyze("delta", samples=2048)
    assert found.identical(ishigami.analyze("delta", samples=2048))
    x, y = x_and_y(ishigami)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)  # which SALib replaces
    with warnings.catch_warnings(record=True):
        direct = delta.analyze(ISHIGAMI, x[:2048], y[:2048], num_resamples=2, seed=1, method="delta")
    np.testing.assert_allclose(found["delta"][0], direct.get("delta_raw", direct.get("delta")), atol=0.04)


def test_delta_of_a_long_tail_has_its_exact_value(run):
    """Since exp is monotonic, it is the delta of a + 2b."""
    results = run(
        "parameters: {a: &n {dist: normal, mean: 0, sd: 1}, b: *n}\noutputs: {y: exp(3 * (a + 2 * b))}",
        samples=32768,
        sensitivity=False,
    )
    x, y = np.linspace(-6, 6, 201), np.linspace(-20, 20, 2001)[:, None]
    gaps = [np.abs(stats.norm.pdf(y, 0, 5**0.5) - stats.norm.pdf(y, k * x, 3 - k)) for k in (1, 2)]
    exact = [integrate.trapezoid(stats.norm.pdf(x) * integrate.trapezoid(gap, y, axis=0), x) / 2 for gap in gaps]
    np.testing.assert_allclose(results.analyze("delta")["delta"][0], exact, atol=0.03)


def test_any_year_as_csv_with_no_design(run):
    run(GROWING, sensitivity=False, out="out")
    rows = printed(
        "out", "--method", "rbd-fast", "--year", "2020", "--year", "2022", "--output", "y", "--output", "flat"
    )
    assert list(rows[0]) == ["output", "year", "input", "S1", "S1_conf"]
    assert [(x["output"], x["year"], x["input"]) for x in rows] == [
        ("y", t, x) for t in ("2020", "2022") for x in "abcd"
    ]
    assert [float(x["S1"]) for x in rows] == pytest.approx([1, 0, 0, 0, 0.2, 0.8, 0, 0], abs=0.01)


def test_dropped_samples_are_left_out_and_counted(run):
    text = "parameters: {a: &u {dist: uniform, min: 0, max: 1}, b: *u}\noutputs: {y: a + 2 * b + 0 * log(a - 0.25)}"
    results = run(text.replace("0 *", "1e-9 *"), on_invalid="drop", out="out")
    np.testing.assert_allclose(results.analyze()["ST_conf"], results.sensitivity["ST_conf"], rtol=1e-8)
    for method, group in (("sobol", results.design), ("rbd-fast", results.samples)):
        rows = printed("out", "--method", method)
        assert [float(x["S1"]) for x in rows] == pytest.approx([9 / 73, 64 / 73], abs=0.02)
        assert {(x["year"], int(x["dropped"])) for x in rows} == {("", group.attrs["dropped_samples"])}


def test_discrete_and_correlated_inputs(run, caplog):
    results = run("""
        parameters:
          {a: &n {dist: normal, mean: 0, sd: 1}, b: *n, switch: {dist: discrete, values: [0, 1], weights: [8, 2]}}
        outputs: {y: 100 * switch + a + 0.001 * b, z: a}
        correlations: [{between: [a, b], rank: 0.48258}]
    """)
    assert results.analyze("pawn")["maximum"].sel(output="y", input="switch") == pytest.approx(0.8, abs=0.01)
    assert results.analyze("rbd-fast")["S1"].sel(output="z").values == pytest.approx([1, 0.25, 0], abs=0.03)
    assert "by this method: switch." in caplog.text and "includes the others': a, b." in caplog.text


def test_a_cap_is_announced_and_can_be_lifted(ishigami, monkeypatch, caplog):
    monkeypatch.setattr(reanalysis, "_DEFAULT_SAMPLES", 1024)
    assert ishigami.analyze("rbd-fast").attrs["base_samples"] == 1024
    assert "first 1,024 of 8,192 base samples: --samples 8192" in caplog.text
    assert ishigami.analyze("rbd-fast", samples=10**6).attrs["base_samples"] == 8192


@pytest.mark.parametrize(
    ("options", "asked", "message"),
    [
        ({}, {"method": "morris"}, "Use sobol, pawn, delta, rbd-fast"),
        ({}, {"output": "prodcut"}, "Did you mean `product`"),
        ({}, {"year": 2020}, "stored for 2021, 2022.*run.ranked_years"),
        ({}, {"method": "pawn", "year": 2030}, "from 2020 to 2022"),
        ({}, {"method": "delta", "samples": 128}, "needs 512 valid samples"),
        ({"sensitivity": False}, {}, "sobol needs the design"),
        ({"set": {"run.store": 0}}, {"method": "pawn"}, "Raise `run.store`"),
        ({"set": dict.fromkeys("abcd", 1)}, {}, "no uncertain inputs"),
    ],
)
def test_refusals(options, asked, message, run):
    results = run(GROWING, samples=128, **options)
    with pytest.raises(mcl.MclError, match=message):
        results.analyze(**asked)
