import itertools

import numpy as np
import pytest
from scipy import special

from mcl.kernels.instructions import FUSED, Op
from mcl.model.graph.folding import FOLD
from mcl.model.graph.graph import Graph
from tests.kernels.running import execute, instruction

N = 20_000
TINY, HUGE = np.finfo(float).smallest_subnormal, np.finfo(float).max
SIZES = [0, TINY, 1e-310, 2.0**-1022, 1e-200, 1e-17, 0.5, 1 - 2.0**-53, 1, 1 + 2.0**-52, 2, 2.5, 3, 709.7, 710, 745]
SIZES += [1023.9, 1024, 1074, 1080, 1e6, 2.0**47 + 1, 1e15 + 1, 2.0**53 - 1, 2.0**53, 1e22, 1e200, HUGE, np.inf]
SPECIAL = [np.nan, *SIZES, *(-float(x) for x in SIZES)]
ARITY = dict.fromkeys(FOLD, 2) | dict.fromkeys([Op.EXP, Op.LOG2, Op.SQRT, Op.SIN, Op.ABS], 1)
ARITY |= dict.fromkeys([Op.FLOOR, Op.ROUND, Op.COS, Op.TANH, Op.FINITE, Op.NORMAL, Op.NORMAL_CDF], 1)
ARITY |= dict.fromkeys([Op.MULTIPLY_ADD, Op.SELECT, Op.GUARD], 3)
for (_first, _), _both in FUSED.items():
    ARITY[_both] = ARITY[_first] + 1


def uniform(low, high, seed=0):
    return np.random.default_rng(seed).uniform(low, high, N)


def assert_close(found, exact):
    """To 1e-14, or to the last place of a subnormal. Infinities and NaN must be the same."""
    with np.errstate(over="ignore"):
        np.testing.assert_allclose(found, np.asarray(exact).astype(float), rtol=1e-14, atol=TINY)


@pytest.mark.parametrize("reach", [1e-9, 1, 40, 1100])
def test_exponentials(reach):
    x = uniform(-reach, reach)
    assert_close(instruction(Op.EXP2, x, np.ones(N)), np.exp2(x.astype(np.longdouble)))
    assert_close(instruction(Op.EXP, x), np.exp(x.astype(np.longdouble)))


@pytest.mark.parametrize("reach", [1e-13, 1e-6, 1, 1074])
def test_log2(reach):
    x = np.exp2(uniform(-reach, min(reach, 1024)))
    assert_close(instruction(Op.LOG2, x), np.log2(x.astype(np.longdouble)))


@pytest.mark.parametrize("reach", [1e-12, 1e-3, 0.6, 5, 1020])
@pytest.mark.parametrize("result_reach", [1, 1100])
def test_power(reach, result_reach):
    exponent = uniform(-reach, reach)
    x, y = np.exp2(exponent), uniform(-result_reach, result_reach, seed=1) / exponent
    with np.errstate(over="ignore"):
        assert_close(instruction(Op.POWER, x, y), np.power(x.astype(np.longdouble), y))
        assert_close(instruction(Op.POWER, -x, y.round()), np.power(-x.astype(np.longdouble), y.round()))


@pytest.mark.parametrize("reach", [1e-9, 7, 1e6, 2e6, 1e300])
def test_sin_keeps_its_digits_even_beside_its_zeros(reach):
    x = uniform(-reach, reach)
    x = np.append(x, np.round(x / np.pi) * np.pi)
    assert_close(instruction(Op.SIN, x), np.sin(x.astype(np.longdouble)))


@pytest.mark.parametrize("reach", [1e-9, 7, 1e6, 2e6, 1e300])
def test_cos_keeps_its_digits_even_beside_its_zeros(reach):
    x = uniform(-reach, reach)
    x = np.append(x, (np.round(x / np.pi) + 0.5) * np.pi)
    assert_close(instruction(Op.COS, x), np.cos(x.astype(np.longdouble)))


@pytest.mark.parametrize("reach", [1e-9, 1.5, 30, 1e300])
def test_tanh(reach):
    x = uniform(-reach, reach)
    assert_close(instruction(Op.TANH, x), np.tanh(x.astype(np.longdouble)))


def test_whole_powers_of_two_are_exact():
    k = np.arange(-1074.0, 1024)
    assert np.array_equal(instruction(Op.EXP2, k, np.ones_like(k)), np.ldexp(1.0, k.astype(int)))
    assert np.array_equal(instruction(Op.LOG2, np.ldexp(1.0, k.astype(int))), k)


@pytest.mark.parametrize("op", FOLD, ids=lambda op: op.name)
def test_each_instruction_agrees_with_folding_at_special_values(op):
    values = SPECIAL if ARITY[op] < 3 else [np.nan, -np.inf, -2, -0.0, 0, 0.5, 1, 3, np.inf]
    cases = np.random.default_rng(0).permutation(list(itertools.product(values, repeat=ARITY[op])))
    found, exact = instruction(op, *cases.T), np.array([FOLD[op](*case) for case in cases.tolist()])
    assert_close(found, exact)
    if op not in (Op.MIN, Op.MAX):  # either zero is the least of 0 and -0
        assert np.array_equal(np.signbit(found[exact == 0]), np.signbit(exact[exact == 0]))


@pytest.mark.parametrize("op", [Op.EXP2, Op.EXP, Op.LOG2, Op.POWER, Op.SIN, Op.COS], ids=lambda op: op.name)
def test_a_value_does_not_depend_on_its_neighbours(op):
    columns = np.array([uniform(0.01, 9, seed) for seed in range(ARITY[op])])
    alone, ordinary = instruction(op, *columns), np.arange(N) % 7 > 0
    columns[0, ~ordinary] = np.resize(SPECIAL, (~ordinary).sum())
    assert np.array_equal(instruction(op, *columns)[ordinary], alone[ordinary])


@pytest.mark.parametrize(("first", "second"), FUSED)
def test_a_fused_pair_gives_the_bits_of_its_two_halves(first, second):
    count = ARITY[FUSED[first, second]]
    *inner, last = (np.append(uniform(-5, 5, seed), np.roll(SPECIAL, seed)) for seed in range(count))
    apart = instruction(second, instruction(first, *inner), last)
    assert np.array_equal(instruction(FUSED[first, second], *inner, last), apart, equal_nan=True)


def test_a_constant_can_be_any_operand_or_a_result():
    graph, x = Graph(), uniform(1, 2)
    node, three = graph.input(0), graph.constant(3)
    found = execute(graph, [graph.divide(three, node), graph.divide(node, three), three], [x])
    assert np.array_equal(found, [3 / x, x / 3, np.full(N, 3)])


def test_normal_quantile_and_cdf_out_to_the_last_point():
    tails = np.append(np.exp2(uniform(-53, -1)), 2.0**-53)
    u = np.concatenate([uniform(0, 1), tails, 1 - tails, [0.5]])
    assert_close(instruction(Op.NORMAL, u), special.ndtri(u))
    np.testing.assert_allclose(instruction(Op.NORMAL_CDF, special.ndtri(u)), u, rtol=1e-12)
    assert instruction(Op.NORMAL_CDF, [-40, 40]).tolist() == [2.0**-53, 1 - 2.0**-53]
