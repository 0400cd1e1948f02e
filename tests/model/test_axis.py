import csv
import re

import numpy as np
import pytest

import mcl
from tests.commands import mcl_command
from tests.study.reading import YEARS, U, base, close, error, model


@pytest.mark.parametrize("points", ["from: 100, to: 300, step: 100", "points: [100, 200, 300]"])
def test_formulas_paths_and_markets_follow_the_axis(points):
    found = base(f"""
        axis: {{name: mw, unit: MW, {points}}}
        technologies: {{t: {{cost: 10, learning_rate: 20%, market: {{cumulative: mw}}}}}}
        outputs: {{line: {{100: 0, 500: 8}}, fixed: "at(t, 200)"}}
    """)
    assert found["t"][:2] == close([10, 8])
    assert found["line"] == close([0, 2, 4])
    assert found["fixed"] == close([8] * 3)


def test_a_stepped_path_holds_each_value_until_the_next():
    assert base(YEARS + "outputs: {y: {steps: {2021: 1, 2023: 5}}}")["y"] == [1, 1, 1, 5]
    assert base(YEARS + "outputs: {y: {steps: {2021: 1, 2023: 5}}}", set={"y.steps.2023": "7"})["y"][-1] == 7


def test_results_name_the_axis(write):
    text = f"axis: {{name: mw, unit: MW, points: [5, 10]}}\nparameters: {{u: {U}}}\noutputs: {{y: u / mw}}\n"
    printed = mcl_command("run", write(text + "targets: {t: {output: y, below: 0.06}}"), "--no-report").stdout
    assert "What drives y at 10 MW" in printed
    assert re.search(r"t 30.0% 60.0% \S+% 5 10 > 10", " ".join(printed.split()))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("axis: {from: 1, to: 3}", "give it a `name`"),
        ("axis: {name: n, from: 1, to: 4, step: 2}", "`step` must"),
        ("axis: {name: n, points: [3, 2]}", "must rise"),
        ("axis: {name: n, from: 1}", "give `from` and `to`"),
        ("axis: {name: n, from: 1, to: 1e15}", "may have 1,000 points"),
        ("axis: {name: n, points: [1, 2e15]}", "up to 1,000,000,000,000,000"),
        ("axis: {name: n, from: 0, to: 9, count: 3, spacing: log}", "cannot start at 0"),
        ("axis: {name: n, from: 1, to: 9, spacing: log}", "say how many points"),
        ("axis: {name: n, from: 1, to: 9, count: 1}", "2 or more"),
        ("axis: {name: n, from: 1, to: 9, count: 3, step: 4}", "give `from` and `to`"),
        ("axis: {name: n, from: 1, to: 9, count: 1e12}", "may have 1,000 points"),
        ("years: {from: 2020, to: 2030, step: 0}", "1 or more apart"),
        ("years: {from: 2020, to: 2030, step: 5}\nrun: {ranked_years: 2021}", "not among the years"),
        (YEARS + "parameters: {x: {2020.5: 1}}", "`2020.5` is not a year"),
        (YEARS + "axis: {name: n, from: 1, to: 2}", "takes the place of `years`"),
        ("axis: {name: n, from: 1, to: 2}\nparameters: {x: year}", "steps along `n`"),
        ("axis: {name: n, from: 1, to: 2}\nmarkets: {m: {initial: 1, growth: 5%}}", "steps along `n`"),
    ],
)
def test_mistakes(text, said):
    assert said in error(text + "\noutputs: {y: 1}")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("from: 0.1, to: 0.5, step: 0.1", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("from: 0, to: 1, count: 3", [0, 0.5, 1]),
        ("from: 1, to: 1e15, count: 6, spacing: log", [1, 10**3, 10**6, 10**9, 10**12, 10**15]),
        ("points: [0.5, 862, 1e9]", [0.5, 862, 1e9]),
    ],
)
def test_real_points(keys, expected):
    assert model(f"axis: {{name: n, {keys}}}\noutputs: {{y: n}}").years == expected


CAPACITY = """
axis: {name: capacity, unit: t, from: 862, to: 1e9, count: 7, spacing: log}
parameters: {rate: {dist: uniform, min: 10%, max: 20%}}
technologies: {dac: {cost: 1000, learning_rate: rate, market: {cumulative: capacity}}}
outputs: {line: {0.5: 0, 1e9: 1}}
targets: {cheap: {output: dac, below: 100}}
run: {ranked_years: [928440]}
"""


def test_a_logarithmic_axis_from_the_study_to_the_results(run):
    points = np.geomspace(862, 1e9, 7)
    results = run(CAPACITY)
    median = results.bands["dac"].sel(quantile=0.5)
    assert median.dims == ("year",)
    assert median["capacity"].values == pytest.approx(points, rel=1e-12)
    assert median.values == pytest.approx(1000 * (points / 862) ** np.log2(0.85), rel=2e-3)
    assert float(median.sel(capacity=1e9)) == float(median[-1])
    assert results.design["year"].values == pytest.approx([points[3]])
    with open("out0/bands.csv") as file:
        assert [float(row["year"]) for row in csv.DictReader(file)][:7] == list(median["year"].values)

    study = mcl.load("study.yaml")
    assert float(study.base_case()["line"].sel(capacity=862)) == pytest.approx(861.5 / (1e9 - 0.5))
    cost = study.costs_at({"dac.market": 862 * 4}, output="dac")["dac"]
    assert float(cost) == pytest.approx(1000 * 0.85**2)


STEPPED = """
years: {from: 2020, to: 2032, step: 5}
parameters: {rate: {dist: uniform, min: 10%, max: 20%}}
markets: {m: {initial: 1, additions: "1000 / previous(t, 1000)"}, fixed: {initial: 1, growth: 20%}}
technologies:
  t: {cost: 1000, learning_rate: rate, market: m}
  later: {cost: 10, cost_year: 2023, learning_rate: rate, market: fixed}
outputs: {total: cumsum(t), spike: year == 2022}
targets: {seen: {output: spike, above: 0.5}}
"""


def test_a_step_only_chooses_the_years_reported(run):
    stepped, yearly = run(STEPPED), run(STEPPED, set={"years.step": 1})
    years = [2020, 2025, 2030, 2032]
    assert list(stepped.bands["year"]) == years
    for name in ("t", "later", "total"):
        assert (stepped.samples[name] == yearly.samples[name].sel(year=years)).all()
    assert list(stepped.targets["probability"].sel(target="seen")) == [0, 1, 1, 1]


def test_given_capacities_refer_to_a_cost_year_that_is_not_reported(write):
    cost = mcl.load(write(STEPPED)).costs_at({"fixed": 2 * 1.2**3}, output="later", year=2030)["later"]
    assert float(cost) == pytest.approx(8.5)


def test_a_technology_that_is_no_output_is_still_a_step():
    text = STEPPED.replace("t: {cost: 1000,", "t: {output: false, rank_on: log, cost: 1000,")
    assert base(text) == {name: values for name, values in base(STEPPED).items() if name != "t"}
    assert "nothing to compute" in error("technologies: {t: {output: false, cost: 1, learning_rate: 0}}")
