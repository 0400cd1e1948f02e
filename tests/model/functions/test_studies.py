"""Functions in whole studies, whether they can be traced or not."""

import logging
import math
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import xarray
from SALib.test_functions import Ishigami
from scipy import optimize

import mcl

PARAMETERS = {
    "capex": {"dist": "uniform", "min": 800, "max": 1200},
    "rate": {"dist": "uniform", "min": 0.03, "max": 0.09},
}
FORMULA = "capex * rate / (1 - (1 + rate) ** -20) / 90"


def traceable(capex, rate):
    return capex / (90 * (1 + rate[:, None]) ** -np.arange(1, 21)).sum(axis=1)


def solved(capex, rate):
    def shortfall(price):
        return 90 * price * (1 - (1 + rate) ** -20) / rate - capex

    return optimize.newton(shortfall, np.ones(len(capex)), fprime=lambda price: shortfall(1) + capex, tol=1e-13)


def for_plain_numbers(capex, rate):
    if rate > 0:
        return capex * rate / -math.expm1(-20 * math.log1p(rate)) / 90
    return capex / 1800


def study(lcoh, **more):
    return {"parameters": PARAMETERS, "outputs": {"lcoh": lcoh}} | more


def run(lcoh, out="out", **options):
    return mcl.run(study(lcoh), **{"samples": 1024, "report": False, "out": out} | options)


def assert_alike(found, expected):
    xarray.testing.assert_allclose(found.bands, expected.bands, rtol=1e-6)
    xarray.testing.assert_allclose(found.sensitivity[["S1", "ST"]], expected.sensitivity[["S1", "ST"]], atol=1e-9)


@pytest.mark.parametrize("function", [traceable, solved])
def test_a_function_gives_what_its_formula_gives(function, caplog):
    with caplog.at_level(logging.WARNING, "mcl"), run(function) as found, run(FORMULA, "formula") as expected:
        assert_alike(found, expected)
    assert ("test_studies.py, line" in caplog.text and "optimize.newton" in caplog.text) == (function is solved)


def test_a_function_of_plain_numbers_is_called_for_each_sample(caplog):
    with run(for_plain_numbers) as found, run(FORMULA, "formula") as expected:
        assert_alike(found, expected)
    assert "`if rate > 0:`" in caplog.text


def test_a_later_report_leaves_out_what_would_call_the_function():
    run(solved, report=True).close()
    assert "One input at a time" in Path("out/report.html").read_text(encoding="utf-8")
    later = mcl.write_report("out").read_text(encoding="utf-8")
    assert "One input at a time" not in later
    assert "do not hold" in later


def test_only_a_traced_function_repeats_without_its_code():
    run(traceable, "traced").close()
    run(solved, "called").close()
    command = [sys.executable, "-m", "mcl", "run", "--samples", "1024", "--no-report", "--out"]
    subprocess.run([*command, "again", "traced/results.nc"], check=True, capture_output=True)
    with mcl.open_results("again") as again, mcl.open_results("traced") as first:
        xarray.testing.assert_equal(again.bands, first.bands)
    with pytest.raises(mcl.MclError, match="the study with the function"):
        mcl.run("called/results.nc", out="refused")


def test_both_kinds_run_on_a_cluster():
    from distributed import Client, LocalCluster

    scale = 90

    def local(capex, rate):
        return np.array([c * r / (1 - math.pow(1 + r, -20)) / scale for c, r in zip(capex, rate, strict=True)])

    cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client, run(FORMULA, "formula") as expected:
        for function in (traceable, local):
            with run(function, function.__name__, scheduler=client) as found:
                assert_alike(found, expected)


def test_a_learning_curve_feeds_a_function_in_each_year():
    def parts(stack, rate):
        return {"capital": stack * rate, "hard": np.array([x * 2 if x > 900 else x for x in stack])}

    technology = {"cost": 1000, "learning_rate": {"dist": "uniform", "min": 0.1, "max": 0.3}}
    technology["market"] = {"initial": 1, "growth": 1}
    outputs = {"plant": mcl.function(parts, stack="pem"), "total": "plant.capital + plant.hard"}
    keys = {"years": {"from": 2025, "to": 2027}, "parameters": {"rate": 0.1}, "technologies": {"pem": technology}}
    base = mcl.load(keys | {"outputs": outputs}).base_case()
    np.testing.assert_allclose(base["total"], [2100, 880, 704])
    assert {"plant.capital", "plant.hard"} <= set(base)


def test_one_function_feeds_another():
    outputs = {"second": lambda first: np.array([math.gamma(x) for x in first]), "first": lambda rate: rate * 50}
    values = mcl.load({"parameters": PARAMETERS, "outputs": outputs}).evaluate({"rate": [0.08, 0.1]})
    np.testing.assert_allclose(values["second"], [6, 24])


def test_a_salib_model_gives_the_exact_indices():
    problem = {"num_vars": 3, "names": ["x1", "y", "x3"], "bounds": [[-np.pi, np.pi]] * 3}
    with mcl.run(mcl.from_salib(problem, model=Ishigami.evaluate), samples=2**14, report=False) as results:
        total = results.sensitivity["ST"].sel(output="y").values.ravel()
    np.testing.assert_allclose(sorted(total), [0.2437, 0.4424, 0.5576], atol=0.01)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda capex: capex + np.random.default_rng().random(len(capex)), "other results each time"),
        (lambda capex: capex + np.random.default_rng().random(), "other results each time"),
        (lambda capex: capex + np.random.default_rng(1).random(len(capex)), "depends on the other samples"),
        (lambda capex: capex - capex.mean(), "depends on the other samples"),
        (lambda capex: np.cumsum(capex), "depends on the other samples"),
        (lambda capex: np.outer(capex, [1, 2]), "one number for each sample"),
        (lambda capex, rat: capex * rat, "rate"),
    ],
)
def test_what_cannot_be_a_model_is_refused(function, message):
    with pytest.raises(mcl.MclError, match=message):
        mcl.load(study(function))


def test_an_exception_names_the_sample_that_raised_it():
    def fragile(capex):
        if (capex > 1199.98).any():
            raise ValueError("too dear")
        return capex

    with pytest.raises(mcl.MclError, match=r"too dear.*capex = 1199\.9[89]"):
        run(fragile, samples=2**16)


def rarely(threshold):
    return lambda capex: np.array([0.0 if x > threshold else x for x in capex])


def test_a_changed_function_is_never_mixed_with_old_blocks():
    run(rarely(1199.999)).close()
    run(rarely(1199.999), samples=2048).close()
    with pytest.raises(mcl.MclError, match="force"):
        run(rarely(1199.998), samples=4096)


class Plant:
    def __init__(self, table):
        self.table = table

    @property
    def highest(self):
        return self.table["limits"].max()

    def cost(self, capex):
        return np.array([0.0 if x > self.highest else x for x in capex])


def test_a_method_is_known_by_the_data_of_its_object():
    def fingerprint(limit):
        return mcl.load(study(Plant({"limits": np.array([0, limit])}).cost))._model.fingerprint

    assert fingerprint(1199.999) == fingerprint(1199.999) != fingerprint(1199.998)


def test_a_function_never_sees_an_invalid_argument():
    def strict(root):
        return np.array([int(x) for x in root])

    keys = study(mcl.function(strict, root="sqrt(capex - 840)"))
    with mcl.run(keys, samples=1024, sensitivity=False, on_invalid="drop", report=False) as results:
        assert results.attrs["dropped_samples"] == pytest.approx(102.4, abs=4)


def test_a_function_that_counts_its_calls_is_still_the_same_and_resumes():
    sizes, lock = [], threading.Lock()

    def counting(capex, rate):
        with lock:
            sizes.append(len(capex))
        return solved(capex, rate)

    run(counting, samples=2**15).close()
    first = sum(sizes)
    with run(counting, samples=2**16) as found, run(FORMULA, "formula", samples=2**16) as expected:
        assert_alike(found, expected)
    assert sum(sizes) - first < 1.5 * first


def test_a_study_file_cannot_name_code(write):
    text = "functions: {f: {file: model.py, inputs: {x: 1}}}"
    write("raise SystemExit", "model.py")
    with pytest.raises(mcl.StudyError, match="not a function that mcl has traced"):
        mcl.load(write(text))


def test_a_change_in_place_is_refused_only_if_arrays_and_plain_numbers_then_disagree():
    def harmless(capex, rate):
        capex *= 1 + rate
        return capex

    def aliased(capex, rate):
        total = capex
        total += 100
        return total + rate * capex

    study = mcl.load({"parameters": PARAMETERS, "outputs": {"y": harmless}})
    assert float(study.base_case()["y"]) == pytest.approx(1060)
    with pytest.raises(mcl.MclError, match="changes `capex` in place"):
        mcl.load({"parameters": PARAMETERS, "outputs": {"y": aliased}})
