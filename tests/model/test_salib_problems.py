"""A conversion is right if SALib's own draws and ours have the same distribution."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from SALib.util import read_param_file, scale_samples
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app

LEVELS = np.array([0.05, 0.10, 0.25, 0.50, 0.75, 0.90, 0.95])
FORMS = [
    ("unif", [-1, 3]),
    ("logunif", [0.01, 10]),
    ("triang", [2, 10, 0.25]),
    ("triang", [4, 0.75]),
    ("norm", [5, 2]),
    ("truncnorm", [0, 4, 1, 2]),
    ("truncnorm", [2, math.inf, 1, 2]),
    ("lognorm", [1, 0.5]),
    ("weibull", [1.5, 3]),
    ("weibull", [2, 3, -1]),
]
pytestmark = pytest.mark.filterwarnings("ignore:Two-value format")


def assert_same_draws(run, study, problem):
    results = run(json.dumps(study | {"outputs": {f"y_{x}": x for x in study["parameters"]}}), sensitivity=False)
    theirs = scale_samples(np.tile(LEVELS[:, None], problem["num_vars"]), dict(problem))
    for name, expected in zip(problem["names"], theirs.T, strict=True):
        np.testing.assert_allclose(results.bands[f"y_{name}"], expected, atol=0.004 * np.ptp(expected), err_msg=name)


def convert(*arguments):
    return CliRunner().invoke(app, ["convert", *arguments], catch_exceptions=False).stdout


def test_every_distribution_there_and_back(run):
    dists, bounds = zip(*FORMS, strict=True)
    problem = {"num_vars": len(FORMS), "names": list("abcdefghij"), "bounds": bounds, "dists": dists}
    study = mcl.from_salib(problem)
    assert_same_draws(run, study, problem)
    assert_same_draws(run, study, mcl.to_salib("study.yaml"))


def test_our_own_forms(run, write):
    parameters = {
        "a": {"dist": "triangular", "min": 1, "mode": 3, "max": 3},
        "b": {"dist": "triangular", "p10": -1, "p90": 4},
        "c": {"dist": "lognormal", "p10": 2, "p90": 9},
        "d": {"dist": "normal", "mean": 1, "sd": 1, "max": 1.5},
    }
    problem = mcl.to_salib(write(json.dumps({"parameters": parameters, "outputs": {"y": "a + b + c + d"}})))
    assert_same_draws(run, {"parameters": parameters}, problem)


@pytest.mark.parametrize("gap", [",", " ", "\t", ";"])
def test_a_parameter_file_reads_as_in_salib(gap, write):
    text = "x1 0 1 both unif\nx2 3 0.5 both triang\nx3 1 0.2 NA lognorm\n".replace(" ", gap)
    expected = mcl.from_salib(read_param_file(write(text, "p.txt"), gap))
    assert mcl.from_salib(write(f"# a comment, with, commas\n\n{text}", "p.txt")) == expected
    assert expected["groups"] == {"both": ["x1", "x2"]}


def test_the_command_there_and_back(write):
    text = convert(write("no, 1e-9, 1, g\nb, 0, 2, g\nc, 5, 1, NA, norm\n", "p.txt"))
    Path("p.json").write_text(convert(write(f"{text}outputs: {{y: no + b + c}}"), "--to", "salib"))
    assert json.loads(Path("p.json").read_text()) == {
        "num_vars": 3,
        "names": ["b", "c", "no"],
        "bounds": [[0, 2], [5, 1], [1e-9, 1]],
        "dists": ["unif", "norm", "unif"],
        "groups": ["g", "c", "g"],
    }
    assert mcl.from_salib("p.json")["parameters"] == mcl.from_salib("p.txt")["parameters"]


def test_names_that_formulas_cannot_use(write, caplog):
    names = ["pem.cost", "pem_cost", "2nd rate", "year", "k-1/s"]
    groups = ["year", "year", "a/b", "other", "a/b"]
    study = mcl.from_salib({"names": np.array(names), "bounds": np.array([[0, 1]] * 5), "groups": groups})
    assert list(study["parameters"]) == ["pem_cost_2", "pem_cost", "x2nd_rate", "year_2", "k_1_s"]
    assert "`2nd rate` cannot be a name in a study, and becomes `x2nd_rate`" in caplog.text
    loaded = mcl.load(write(json.dumps(study | {"outputs": {"y": " + ".join(study["parameters"])}})))
    assert loaded.base_case()["y"] == 2.5
    assert len(set(mcl.to_salib(loaded)["groups"])) == 3


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (3, "`names` must be a list"),
        ({"names": ["a", "b"], "bounds": [[0, 1]]}, "`bounds` must be a list with one item for each"),
        ({"names": ["a"], "bounds": [[0, 1]], "num_vars": 2}, "`num_vars` is 2"),
        ({"names": ["a"], "bounds": [[1, 5, 3]], "dists": ["triang"]}, "peak is a fraction"),
        ({"names": ["a"], "bounds": [[1200, 300]], "dists": ["lognorm"]}, "of the logarithm"),
        ({"names": ["a"], "bounds": [[0, 1]], "dists": ["normal"]}, "Did you mean `norm`"),
        ("a,0,1\nb,1,0\na,0,1", "(?s)p.txt:2: b: .*min < max.*p.txt:3: a: this name is used twice"),
        ("a,0,inf", "p.txt:1: a: .* not bounds"),
        ("a,0,1\nb,0", "p.txt:2: write a name and two bounds"),
        ("", "no parameters"),
        ('{"names":\n]', "p.txt:2: this is not valid JSON"),
    ],
)
def test_bad_problems(problem, message, write):
    with pytest.raises(mcl.MclError, match=message):
        mcl.from_salib(write(problem, "p.txt") if isinstance(problem, str) else problem)


@pytest.mark.parametrize(
    ("b", "more", "message"),
    [
        ("{dist: pert, min: 0, mode: 1, max: 3}", "", "cannot express"),
        ("{dist: discrete, values: [1, 2]}", "", "cannot express"),
        ("{dist: lognormal, mean: 1, sd: 1, max: 3}", "", "only normal may be truncated"),
        ("{dist: triangular, min: -3, mode: -2, max: -1}", "", "ends below 0"),
        ("{dist: uniform, min: 0, max: 1}", "correlations: [{between: [a, b], rank: 0.5}]", "independently"),
    ],
)
def test_what_salib_cannot_express(b, more, message, write):
    study = write(f"parameters:\n  a: {{dist: uniform, min: 0, max: 1}}\n  b: {b}\noutputs: {{y: a + b}}\n{more}")
    with pytest.raises(mcl.StudyError, match=f"study.yaml:3: parameters.b: .*{message}"):
        mcl.to_salib(study)
