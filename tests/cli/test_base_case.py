import csv

import pytest
from scipy.stats import norm
from typer.testing import CliRunner

from mcl.cli.main import app
from mcl.errors import MclError

STUDY = """
years: {from: 2020, to: 2022}
parameters:
  small: {dist: uniform, min: 0, max: 10}
  large: {dist: normal, mean: 100, sd: 20}
technologies:
  t:
    market: {initial: 1, growth: 100%}
    components:
      a: {cost: large, learning_rate: 50%}
      b: {cost: 20 - small, learning_rate: 0}
outputs: {other: small}
"""


def rows(write, command, *options):
    result = CliRunner().invoke(app, [command, write(STUDY), *options], catch_exceptions=False)
    return list(csv.DictReader(result.stdout.splitlines()))


def test_the_tornado_moves_one_input_at_a_time(write):
    first, second = rows(write, "tornado", "--output", "t", "--year", "2021")
    assert (first["input"], second["input"], float(first["base"])) == ("large", "small", 65)
    assert [float(first[key]) for key in ("at_p05", "at_p95")] == pytest.approx(norm(65, 10).ppf([0.05, 0.95]))
    assert [float(second[key]) for key in ("input_p05", "at_p05", "at_p95")] == pytest.approx([0.5, 69.5, 60.5])
    everything = [(row["output"], row["year"], row["input"]) for row in rows(write, "tornado")]
    assert everything == [("t", "2022", "large"), ("t", "2022", "small"), ("other", "2022", "small")]


@pytest.mark.parametrize(("option", "said"), [("--output=othr", "mean `other`"), ("--year=2030", "2020 to 2022")])
def test_a_tornado_of_something_that_is_not_there(write, option, said):
    with pytest.raises(MclError, match=said):
        rows(write, "tornado", option)


def test_the_cost_structure_over_time(write):
    found = {(row["part"], row["year"]): float(row["value"]) for row in rows(write, "eval", "--structure")}
    assert [found[part, year] for part in "ab" for year in ("2020", "2022")] == pytest.approx([100, 25, 15, 15])


def test_the_tornado_gives_units_and_says_what_it_leaves_out(write, caplog):
    study = """
years: {from: 2020, to: 2022}
technologies:
  t:
    cost: {dist: uniform, min: 1 EUR/W, max: 2000 EUR/kW}
    unit: EUR/kW
    market: {initial: 1, growth: 100%}
    history: {learning_rate: 50%, noise: 0.1}
"""
    (row,) = csv.DictReader(CliRunner().invoke(app, ["tornado", write(study)]).stdout.splitlines())
    assert (float(row["input_p05"]), row["input_unit"]) == (pytest.approx(1.05), "EUR/W")
    assert (float(row["at_p05"]), row["unit"]) == (pytest.approx(1050 / 4), "EUR/kW")
    assert "Left out: t.history.shocks" in caplog.text
