"""Whole runs of generated studies against the NumPy reference, and the bundled ones against their answers."""

import csv
import json
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import mcl
from mcl.engine.machine import rows
from mcl.engine.sampling.sequence import Points
from tests import generated, reference
from tests.examples import ROOT, answered_study

N = 128


def matrices(study, loaded, seed):
    """A and B by input name: the run's own points through scipy's quantile functions."""
    dists, points = reference.distributions(study), rows(2, N)
    a, b = {}, {}
    for name in loaded.inputs:
        Points.scrambled(loaded._model.dimensions[name], seed).fill(0, N, points)
        a[name], b[name] = reference.frozen(dists[name]).ppf(points[:, :N])
    return a, b


def indices(y):
    """S1 and ST (factor, year) from a design (row, sample, year), and the variance."""
    y = y - y.mean(axis=(0, 1))
    a, mixed, b, variance = y[0], y[1:-1], y[-1], y[[0, -1]].var(axis=(0, 1))
    with np.errstate(invalid="ignore", divide="ignore"):
        return (b * (mixed - a)).mean(axis=1) / variance, ((a - mixed) ** 2).mean(axis=1) / 2 / variance, variance


def close(found, exact):
    assert_allclose(np.reshape(found.values, np.shape(exact)), exact, rtol=1e-8, atol=1e-9)


@settings(max_examples=30)
@given(generated.studies())
def test_a_run_matches_the_reference(study):
    with tempfile.TemporaryDirectory(dir=".") as folder:
        (path := Path(folder, "study.yaml")).write_text(json.dumps(study, indent=1))
        loaded = mcl.load(path)
        base = reference.base_inputs(study)
        for name, values in reference.evaluate(study, base).items():
            close(loaded.base_case()[name], values)
        with mcl.run(loaded, samples=N, seed=3, out=folder + "/out", workers=1, report=False) as results:
            if not loaded.inputs:
                return
            a, b = matrices(study, loaded, 3)
            close(results.samples.inputs, np.column_stack(list(a.values())))
            swapped = [a | {name: b[name]} for name in results.sensitivity.input.values]
            design = [reference.evaluate(study, base | inputs) for inputs in (a, *swapped, b)]
            for name, reached in reference.targets(study, base | a).items():
                close(results.targets.probability.sel(target=name), reached.mean(axis=0))
            for name in loaded.outputs:
                check_output(results, name, np.array([row[name] for row in design]))


def check_output(results, name, y):
    close(results.samples[name], y[0])
    close(results.design[name], y[:, :, -1].T)
    close(results.moments[name], [y[0].mean(axis=0), y[0].std(axis=0, ddof=1)])
    exact = np.quantile(y[0], results.bands["quantile"], axis=0)
    allowed = 1e-3 * (exact[-1] - exact[0]) + 1e-9 * (1 + np.abs(exact))
    assert (np.abs(results.bands[name].values.reshape(exact.shape) - exact) <= allowed).all()
    first, total, variance = indices(y)
    spread = np.sqrt(variance) / (1 + np.abs(y).max(axis=(0, 1)))
    for key, exact in (("S1", first), ("ST", total)):
        found = results.sensitivity[key].sel(output=name).values.reshape(exact.shape)
        assert_allclose(found[:, spread > 1e-6], exact[:, spread > 1e-6], atol=1e-6)
        assert np.isnan(found[:, spread < 1e-15]).all()


def table(path, *keys):
    with open(path, encoding="utf-8") as file:
        return {tuple(row[key] for key in keys): row for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", ["battery", "electrolysis", "ishigami", "speed"])
def test_bundled_studies_give_their_expected_answers(name):
    expected, base = ROOT / "tests" / "expected", mcl.load(answered_study(name)).base_case()
    for (output, year), row in table(expected / f"{name}.eval.csv", "output", "year").items():
        found = base[output].sel(year=int(year)) if year else base[output]
        assert float(found) == pytest.approx(float(row["value"]), rel=1e-9, abs=1e-12)
    study = mcl.load(answered_study(name), set={"run.store": "1 MB"})
    mcl.run(study, samples=2**17, out="out", report=False).close()
    bands = table("out/bands.csv", "output", "year")
    for key, row in table(expected / f"{name}.bands.csv", "output", "year").items():
        width = float(row["p95"]) - float(row["p05"])
        for column in row.keys() - {"output", "year"}:
            assert float(bands[key][column]) == pytest.approx(float(row[column]), abs=0.01 * width)
    ranking = table("out/sensitivity.csv", "output", "year", "input")
    for key, row in table(expected / f"{name}.sensitivity.csv", "output", "year", "input").items():
        for column in ("S1", "ST"):
            assert float(ranking[key][column]) == pytest.approx(float(row[column]), abs=0.005)
