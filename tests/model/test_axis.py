import pytest

from tests.commands import mcl_command
from tests.study.reading import YEARS, U, base, close, error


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
    assert "t 30.0% 60.0% 5 10 > 10" in " ".join(printed.split())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("axis: {from: 1, to: 3}", "give it a `name`"),
        ("axis: {name: n, from: 1, to: 4, step: 2}", "`step` must"),
        ("axis: {name: n, points: [3, 2]}", "must rise"),
        ("axis: {name: n, from: 1}", "give `from` and `to`"),
        ("axis: {name: n, from: 1, to: 1e15}", "may have 1,000 points"),
        (YEARS + "axis: {name: n, from: 1, to: 2}", "takes the place of `years`"),
        ("axis: {name: n, from: 1, to: 2}\nparameters: {x: year}", "steps along `n`"),
        ("axis: {name: n, from: 1, to: 2}\nmarkets: {m: {initial: 1, growth: 5%}}", "steps along `n`"),
    ],
)
def test_mistakes(text, said):
    assert said in error(text + "\noutputs: {y: 1}")
