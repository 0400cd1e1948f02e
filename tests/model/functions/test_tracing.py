"""A trace must give what the function gives, on numbers that it never saw."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import zeros
from SALib.test_functions import Ishigami
from scipy import optimize, special

from mcl.model.imported.functions import checks, symbols
from mcl.model.imported.functions.function import Function
from mcl.model.imported.functions.record import FunctionRecord
from tests.kernels.running import execute

RNG = np.random.default_rng(0)
SAMPLES = np.array([RNG.uniform(-3, 3, 200), RNG.uniform(0.02, 0.9, 200)])
YEARS = np.arange(1, 21)


def bound(function):
    return Function(function, {}).bound(["x", "r"])


def assert_traced(function):
    trace = checks.trace(bound(function))
    assert FunctionRecord.decoded(trace.record.encoded()).results == trace.record.results
    with np.errstate(all="ignore"):
        expected = np.broadcast_to(function(*SAMPLES.copy()), 200).astype(float)
    np.testing.assert_allclose(execute(trace.graph, trace.results, SAMPLES)[0], expected, rtol=1e-11, atol=1e-13)


@pytest.mark.parametrize(
    "name", sorted(set(symbols.RULES) - {"clip", "invert", "bitwise_and", "bitwise_or", "bitwise_xor"})
)
def test_each_ufunc(name):
    ufunc = getattr(np, name, None) or getattr(special, name)
    assert_traced(lambda x, r: ufunc(*(x, r)[: ufunc.nin]))
    assert_traced(lambda x, r: ufunc(*(r, np.round(x) + 0.5)[: ufunc.nin]))


def filled_in_a_loop(x, r):
    flows = np.zeros((len(x), 21))
    flows[:, 0] = -x
    for year in YEARS:
        flows[:, year] = np.maximum(flows[:, year - 1] * 0.5, r)
    return (flows / (1 + r[:, None]) ** np.arange(21)).sum(axis=1)


def only_where_valid(x, r):
    result = np.zeros_like(x)
    result[x > 0] = np.log(x[x > 0]) * r[x > 0]
    result[~(x > 0)] += 2
    return result


def year_of_payback(x, r):
    return np.argmax(np.cumsum(r[:, None] + 0 * YEARS, axis=1) > x[:, None] + 3, axis=1) + np.c_[x, r].argmin(axis=1)


def in_pieces(x, r):
    return np.piecewise(x, [x < 0, x < -1], [lambda x: x * x, 5, np.cos]) * r


def accumulated(x, r):
    total = zeros(x.shape)
    for year in range(5):
        total += x / (1 + r) ** year
    return total


def through_a_helper(x, r):
    import numpy

    out = numpy.empty(len(x))
    for k in range(len(x)):
        out[k] = x[k] ** 2 + numpy.exp(r[k])
    return out + accumulated(numpy.asarray(x, dtype=float), r)


def masked(x, r):
    y = x.copy()
    y[y < 0] = 0
    y *= r
    return y


ORDINARY = [
    filled_in_a_loop,
    accumulated,
    only_where_valid,
    year_of_payback,
    in_pieces,
    through_a_helper,
    masked,
    lambda x, r: x * r / (1 - (1 + r) ** -20) / 90,
    lambda x, r: np.where((x > 0) & ~(r > 0.5) | (x < -2), np.log(x**2), 3),
    lambda x, r: np.where(x > 0, np.sqrt(x), 0),
    lambda x, r: ((x > 0) + (r > 0.3)) * 2 + np.sum([x > 0, r > 0.3], axis=0),
    lambda x, r: np.cumsum(np.outer(x, YEARS) * np.exp(-r[:, None] * YEARS), axis=1)[:, -3],
    lambda x, r: np.cumprod(1 + r[None, :] / YEARS[:, None], axis=0).mean(0),
    lambda x, r: (x[:, None] * YEARS) @ (1.07**-YEARS) + np.dot(r[:, None] ** YEARS, YEARS),
    lambda x, r: np.einsum("ij,j->i", r[:, None] * YEARS, YEARS / 7),
    lambda x, r: np.interp(x, [-2, 0, 0, 1.5], [5, 1, 2, 4]) + np.interp(r, [0.1, 0.5], [1, 2], left=0, right=9),
    lambda x, r: np.clip(x, -1, r) + x.clip(min=0) + np.clip(r, None, 0.5),
    lambda x, r: np.select([x < -1, x < 1], [r, 2], default=x),
    lambda x, r: np.polyval([2, -1, 3], x) + np.round(x, 1) + x.astype(int) + x % r + x // 2,
    lambda x, r: np.stack([x, r, x * r], axis=1).max(axis=1) + np.column_stack([x, r]).prod(1),
    lambda x, r: np.maximum.reduce([x, r, -x]) + np.array([x, r]).sum(0) + sum([x, r]),
    lambda x, r: np.diff(np.concatenate([x[:, None], r[:, None] * YEARS], axis=1) ** 2)[:, :4].sum(-1),
    lambda x, r: np.trapezoid(np.exp(-r[:, None] * YEARS), YEARS, axis=1) + np.full_like(x, 2) + np.ones_like(r),
    lambda x, r: (x[:, None] * YEARS > 9).any(axis=1) + 2.0 * (np.cumsum(r[:, None] + 0 * YEARS, 1) < 3).sum(1),
    lambda x, r: np.divide(r, x, out=np.zeros_like(x), where=x > 0) + np.nan_to_num(np.log(x)),
    lambda x, r: np.average(np.tile(x, (3, 1)).T * [1, 2, 3], axis=1, weights=[3, 2, 1]),
    lambda x, r: Ishigami.evaluate(np.column_stack([x, r, x])),
    lambda x, r: 3.5,
]


@pytest.mark.parametrize("function", ORDINARY)
def test_ordinary_numpy(function):
    assert_traced(function)


def branching(x, r):
    return np.array([a if a > 0 else b for a, b in zip(x, r, strict=True)])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (branching, r"test_tracing.py, line \d+ \(`return np.array.*branches on a value"),
        (lambda x, r: np.array([math.exp(a) for a in x]), "plain number"),
        (lambda x, r: special.gamma(r), "no `gamma`"),
        (lambda x, r: optimize.newton(lambda y: y**3 - r, np.ones(len(r))), "optimize.newton"),
        (lambda x, r: x - x.mean(), "each sample alone"),
        (lambda x, r: x[::-1], "each sample alone"),
        (lambda x, r: x + np.arange(len(x)), "each sample alone"),
    ],
)
def test_what_cannot_be_traced_is_named(function, message):
    with pytest.raises(symbols.Untraceable, match=message):
        checks.trace(bound(function))


LEAVES = st.sampled_from(["x", "r", "1.5", "r[:, None].repeat(3, 1).sum(1)"])
FORMS = ["({} + {})", "({} * {})", "np.maximum({}, {})", "np.where(x < 0.5, {}, {})", "({} / (2 + np.cos({})))"]
FORMS += ["(np.tanh({}) - {})", "(abs({}) ** 0.5 + {})", "np.interp({}, [0, 1, 2], [0, 3, 1]) * {}"]


@settings(max_examples=40)
@given(st.recursive(LEAVES, lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=8))
def test_generated_functions(formula):
    assert_traced(eval(f"lambda x, r: {formula}", {"np": np}))


@pytest.mark.parametrize(
    "step", [["ADD", [0, 5], 0], ["ADD", [0], 0], ["LOAD", [], 99], ["ARGUMENT", [], 7], ["CALL", [0], 0]]
)
def test_a_damaged_record_is_refused(step):
    with pytest.raises(ValueError):
        FunctionRecord.decoded(FunctionRecord(["x"], [""], [("ARGUMENT", [], 0), step], [1]).encoded())
