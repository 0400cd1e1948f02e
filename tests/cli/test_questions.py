"""The commands shapley, decide and update print what their functions give."""

import io
import json
from pathlib import Path

import pandas
import pytest
from typer.testing import CliRunner

import mcl
from mcl.cli.main import app

STUDY = """
parameters:
  a: {dist: uniform, min: 1, max: 3}
  b: {dist: uniform, min: 1, max: 2}
outputs: {first: a, second: 1.2 * b}
"""


def printed(*arguments):
    result = CliRunner().invoke(app, [*arguments, "--figure", "figure.svg"], catch_exceptions=False)
    assert result.exit_code == 0
    assert "<svg" in Path("figure.svg").read_text(encoding="utf-8")
    return result.stdout


def test_shapley(write):
    table = pandas.read_csv(io.StringIO(printed("shapley", write(STUDY), "--output", "first", "--samples", "128")))
    assert list(table) == ["output", "year", "input", "shapley", "shapley_conf"]
    assert dict(zip(table["input"], table["shapley"], strict=True)) == {"a": 1, "b": 0}


def test_decide(run):
    expected = mcl.decide(run(STUDY, out="out"), among=["first", "second"], highest=True).to_dict()
    assert json.loads(printed("decide", "out", "--among", "first,second", "--highest", "--json")) == expected


@pytest.mark.parametrize("observe", [["first=2", "second=1.5"], ["first=2", "--observe", "second=1.5"]])
def test_update(run, observe):
    expected = mcl.update(run(STUDY, out="out"), {"first": 2, "second": 1.5}, error=0.1).bands
    text = printed("update", "out", "--observe", *observe, "--error", "10%")
    assert pandas.read_csv(io.StringIO(text))["p50"][:2].tolist() == pytest.approx(expected["p50"].tolist())
