"""The reference, the study generator and the benchmark peers are themselves right."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from numpy.testing import assert_allclose
from scipy import stats

from benchmarks import peers, salib_script
from tests import generated, reference
from tests.examples import answered_study

TESTS = Path(__file__).parent
STUDIES = ["battery", "electrolysis", "ishigami", "speed"]


def bundled(name):
    return reference.read(answered_study(name).read_text(encoding="utf-8"))


def expected(name, table):
    return list(csv.DictReader((TESTS / "expected" / f"{name}.{table}.csv").read_text().splitlines()))


def draws(study, quantiles):
    """Inputs from an array of probabilities over (sample, input)."""
    dists = reference.distributions(study)
    return {name: reference.frozen(dists[name]).ppf(quantiles[:, k]) for k, name in enumerate(dists)}


@pytest.mark.parametrize("name", STUDIES)
def test_base_case(name):
    study = bundled(name)
    years = range(study["years"]["from"], study["years"]["to"] + 1) if "years" in study else [""]
    computed = {
        (output, str(year)): value
        for output, values in reference.evaluate(study, reference.base_inputs(study)).items()
        for year, value in zip(years, values[0], strict=True)
    }
    wanted = {(row["output"], row["year"]): float(row["value"]) for row in expected(name, "eval")}
    assert computed == pytest.approx(wanted, rel=0, abs=1e-9)


@pytest.mark.parametrize("name", STUDIES)
def test_input_names(name):
    wanted = {row["input"] for row in expected(name, "sensitivity")}
    assert set(reference.distributions(bundled(name))) == wanted


@pytest.mark.parametrize("name", STUDIES)
def test_last_year_bands(name):
    study = bundled(name)
    quantiles = stats.qmc.Sobol(len(reference.distributions(study)), seed=1).random(8192)
    outputs = reference.evaluate(study, draws(study, quantiles))
    for row in expected(name, "bands"):
        wanted = [float(row[key]) for key in ("p05", "p50", "p95")]
        computed = np.percentile(outputs[row["output"]][:, -1], [5, 50, 95])
        assert_allclose(computed, wanted, atol=0.02 * (wanted[-1] - wanted[0]))


def test_distributions_have_their_written_statistics():
    by_moments = reference.frozen({"dist": "lognormal", "mean": 5, "sd": 2})
    assert_allclose([by_moments.mean(), by_moments.std()], [5, 2])
    assert_allclose(reference.frozen({"dist": "lognormal", "p10": 2, "p90": 9}).ppf([0.1, 0.9]), [2, 9])
    assert_allclose(reference.frozen({"dist": "pert", "min": 1, "mode": 2, "max": 9}).mean(), 3)
    assert_allclose(reference.frozen({"dist": "loguniform", "min": "1%", "max": 100}).median(), 1)
    half_normal = reference.frozen({"dist": "normal", "mean": 1, "sd": 2, "min": 1})
    assert_allclose(half_normal.mean(), 1 + 2 * np.sqrt(2 / np.pi))


def test_features_that_the_bundled_studies_lack():
    study = reference.read("""
        years: {from: 2020, to: 2023}
        markets:
          doubling: {initial: {2020: 1, 2021: 50}, growth: 100%}
        technologies:
          slowing: {cost: 100, cost_year: 2021, market: doubling, learning_rate: {2021: 50%, 2023: 10%}}
          late:
            market: doubling
            learning_rate: 50%
            learning_starts: 2
            components:
              cell: {cost: 100, floor: 20%}
              case: {cost: 7, learning_rate: 0}
        outputs:
          annuity: {formula: 'late.case * crf((year > 2021) * 100%, 2)', unit: EUR}
          dip: abs(year - 2021)
        targets:
          touched: {output: dip, below: 1}
        """)
    outputs = reference.evaluate(study, {})
    assert_allclose(outputs["slowing"], [[200, 100, 70, 63]])
    assert_allclose(outputs["late"], [[107, 107, 67, 47]])
    assert_allclose(outputs["annuity"], [[3.5, 3.5, 28 / 3, 28 / 3]])
    assert reference.targets(study, {})["touched"].tolist() == [[False, True, True, True]]


@settings(max_examples=50, deadline=None, suppress_health_check=[HealthCheck.too_slow])
@given(generated.studies())
def test_generated_studies_are_finite_even_in_the_tails(study):
    assert reference.read(json.dumps(study)) == study
    count = len(reference.distributions(study))
    assert 1 <= count <= generated.MAX_INPUTS
    inputs = draws(study, np.random.default_rng(1).choice([1e-9, 0.3, 0.7, 1 - 1e-9], (32, count)))
    probes = {f"market_{name}": f"markets.{name}" for name in study.get("markets", {})}
    outputs = reference.evaluate(study | {"outputs": study.get("outputs", {}) | probes}, inputs)
    assert all(np.isfinite(values).all() for values in outputs.values())
    assert all((np.diff(outputs[name]) >= 0).all() for name in probes)


@pytest.fixture
def speed_case():
    """Inputs over (input, sample), and the reference's costs over (year, sample)."""
    x = np.random.default_rng(1).uniform(*peers.BOUNDS.T, (50, len(peers.NAMES))).T
    return x, reference.evaluate(bundled("speed"), dict(zip(peers.NAMES, x, strict=True)))["system"].T


def test_peer_inputs():
    dists = reference.distributions(bundled("speed"))
    assert sorted(dists) == peers.NAMES
    assert_allclose(peers.BOUNDS, [reference.frozen(dists[name]).support() for name in peers.NAMES])


def test_numpy_peers(speed_case):
    x, wanted = speed_case
    assert_allclose(peers.plain_numpy(x), wanted, rtol=1e-12)
    assert_allclose(peers.numpy_last_year(x), wanted[-1], rtol=1e-12)


def test_jax_peer(speed_case):
    pytest.importorskip("jax")
    x, wanted = speed_case
    assert_allclose(peers.jax_model()(x), wanted, rtol=1e-12)


def test_salib_peer():
    result = salib_script.run(2048)
    [bands] = expected("speed", "bands")
    for key in bands.keys() - {"output", "year"}:
        assert result[key] == pytest.approx(float(bands[key]), rel=0.02)
    for row in expected("speed", "sensitivity"):
        for index in ("S1", "ST"):
            assert result[index][row["input"]] == pytest.approx(float(row[index]), abs=0.02)
