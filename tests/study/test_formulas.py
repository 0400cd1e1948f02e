import ast
import math
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.study.reading import YEARS, base, close, error, model, value

SIGNS = ["+", "-", "*", "/", "**", "<", "<=", ">", ">=", "==", "!="]
NAMES = {"a": 1.5, "b": -2.0}
formulas = st.recursive(
    st.sampled_from(["0.5", "2.0", "3.0", "4.0", "1.25", *NAMES]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(SIGNS), inner).map(" ".join),
        st.tuples(inner, st.sampled_from(SIGNS[:5]), inner, st.sampled_from(SIGNS[:5]), inner).map(" ".join),
        st.builds(str.format, st.sampled_from(["-{}", "+{}", "({})", "abs({})"]), inner),
        st.builds(str.format, st.sampled_from(["min({}, {})", "max({}, {})"]), inner, inner),
    ),
    max_leaves=7,
)


def by_python(tree):
    try:
        result = eval(compile(ast.Expression(tree), "", "eval"), dict(NAMES))
    except (ArithmeticError, TypeError):
        return math.nan
    return math.nan if isinstance(result, complex) else float(result)


@settings(max_examples=300)
@given(formulas)
def test_precedence_is_pythons(formula):
    tree = ast.parse(formula, mode="eval").body
    parts = [x for x in ast.walk(tree) if isinstance(x, ast.BinOp)]
    assume(all(abs(by_python(x)) < 1e3 for x in parts))
    found = base(f"parameters: {NAMES}\noutputs: {{y: '{formula}'}}")["y"][0]
    assert found == pytest.approx(by_python(tree), rel=1e-12, abs=1e-12)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("-2 ** 2", -4),
        ("2 ** 3 ** 2", 512),
        ("2 ** -1", 0.5),
        ("8 / 4 / 2", 1),
        ("20 - 1 - 2 + 3 - 4 - 5", 11),
        ("3 > 2 > 1", 1),
        ("1 < 3 < 2", 0),
        ("1 + 1 == 2", 1),
        ("(-2) ** 3", -8),
        ("1e6", 1e6),
        ("012", 12),
        ("1_000", 1000),
        ("200 * 12%", 24),
        ("−2.5 %", -0.025),
        ("exp(2) * log(3)", math.exp(2) * math.log(3)),
        ("sqrt(2) + sin(pi / 6) + abs(-3)", math.sqrt(2) + 3.5),
        ("min(3, 1, 2) + max(4, 6, 5)", 7),
        ("where(-1, 2, 3) + where(0, 20, 30)", 32),
    ],
)
def test_values(written, expected):
    assert value(written) == close(expected)


def test_a_percentage_has_the_bits_of_its_fraction():
    assert [value(x) for x in ("1.1%", "7%", "0.35%")] == [0.011, 0.07, 0.0035]


@pytest.mark.parametrize("years", [1, 20, 100])
@pytest.mark.parametrize("size", [0, 1e-300, 1e-16, 1e-9, 4.9e-6, 5e-6, 2.3e-5, 2.4e-5, 2.4e-4, 2.6e-4, 0.08, 0.5])
def test_crf_near_and_at_zero(size, years):
    for rate in (size, -size):
        r = Fraction(rate)
        exact = r / (1 - (1 + r) ** -years) if rate else Fraction(1, years)
        assert value(f"crf({rate!r}, {years})") == pytest.approx(float(exact), rel=1e-10, abs=0)


def test_cumsum_and_at():
    found = base(YEARS + "outputs:\n  sum: cumsum(year - 2019)\n  part: sum / at(sum, 2020 + 3)")
    assert found == {"sum": [1, 3, 6, 10], "part": close([0.1, 0.3, 0.6, 1])}


@pytest.mark.parametrize(
    ("written", "says"),
    [
        ("2 ^ 3", "Write powers with **"),
        ("1,200", "no thousands separator"),
        ("1 200", "no thousands separator"),
        ("2 * 1200 EUR", "without its unit"),
        ("=1 + 1", "Leave out the ="),
        ("(1 + 2", "Close the bracket"),
        ("ln(2)", "`log` is the natural logarithm"),
        ("sqr(2)", "Did you mean `sqrt`?"),
        ("normal(1, 2)", "{dist: normal"),
        ("crf(8%)", "takes 2 arguments, not 1"),
        ("1e999", "too large"),
        (".inf", "expected a number"),
        ("__import__('os')", "unknown function"),
        ("at(year, 2030)", "2030 is not one of the study's years"),
        ("crf(8%, 0)", "must be above 0"),
        ("crf(-1, 20)", "must be above -100%"),
        ("1 / (year - 2021)", "`y` in 2021 has no value"),
        ("(-8) ** 0.5", "not a finite real number"),
    ],
)
def test_bad_formulas(written, says):
    found = error(f"{YEARS}outputs:\n  y: {written}")
    assert found.startswith("s.yaml:3: outputs.y: ") and says in found


@pytest.mark.parametrize(
    ("written", "says"), [("900-1200", "subtraction"), ("10%–20%", "subtraction"), ("crf(8, 20)", "mean 8%?")]
)
def test_what_is_valid_but_hardly_meant_gets_a_notice(written, says):
    (notice,) = model(f"outputs:\n  y: {written}").notices
    assert notice.startswith("s.yaml:2: outputs.y: ") and says in notice
    assert model("outputs:\n  y: 1 - 30%\n  z: crf(8%, 20)").notices == []
