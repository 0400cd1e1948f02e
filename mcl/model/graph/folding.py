"""What each instruction gives for single numbers: constant folding, the base case, and explaining errors."""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from mcl.kernels.instructions import Op


def _ieee(function: Callable[..., float], on_failure: Callable[..., float]) -> Callable[..., float]:
    """Python raises where the machine gives an infinity or NaN. NumPy is slower, but knows which."""

    def tolerant(*operands: float) -> float:
        try:
            return function(*operands)
        except (ArithmeticError, ValueError):
            with np.errstate(all="ignore"):
                return float(on_failure(*operands))

    return tolerant


def _passing_nan(function: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: math.nan if math.isnan(a) or math.isnan(b) else float(function(a, b))


def _normal_quantile(p: float) -> float:
    return NormalDist().inv_cdf(p) if 0 < p < 1 else math.nan


def _normal_cdf(z: float) -> float:
    """Kept as far inside (0, 1) as the kernels keep it."""
    return min(max(0.5 * math.erfc(-z * math.sqrt(0.5)), 2.0**-53), 1 - 2.0**-53)


_exp2 = _ieee(math.exp2, np.exp2)

FOLD: dict[int, Callable[..., float]] = {
    Op.ADD: lambda a, b: a + b,
    Op.SUBTRACT: lambda a, b: a - b,
    Op.MULTIPLY: lambda a, b: a * b,
    Op.DIVIDE: _ieee(lambda a, b: a / b, np.divide),
    Op.MULTIPLY_ADD: lambda a, b, c: a * b + c,
    Op.EXP2: lambda a, b: _exp2(a * b),
    Op.EXP: _ieee(math.exp, np.exp),
    Op.LOG2: _ieee(math.log2, np.log2),
    Op.POWER: _passing_nan(_ieee(math.pow, np.power)),
    Op.SQRT: _ieee(math.sqrt, np.sqrt),
    Op.SIN: _ieee(math.sin, np.sin),
    Op.ABS: abs,
    Op.MIN: _passing_nan(min),
    Op.MAX: _passing_nan(max),
    Op.LESS: _passing_nan(lambda a, b: a < b),
    Op.LESS_EQUAL: _passing_nan(lambda a, b: a <= b),
    Op.EQUAL: _passing_nan(lambda a, b: a == b),
    Op.SELECT: lambda a, b, c: a if math.isnan(a) else b if a else c,
    Op.FLOOR: lambda a: float(np.floor(a)),
    Op.ROUND: lambda a: float(np.rint(a)),
    Op.COS: _ieee(math.cos, np.cos),
    Op.TANH: math.tanh,
    Op.FINITE: lambda a: float(math.isfinite(a)),
    Op.NORMAL: _normal_quantile,
    Op.NORMAL_CDF: _normal_cdf,
    Op.GUARD: lambda a, b, c: a if b <= a <= c else math.nan,
}
