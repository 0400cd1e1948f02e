"""Functions of single numbers, and rounding."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial, reduce
from statistics import NormalDist

from mcl.kernels.instructions import Op
from mcl.model.imported.workbooks import terms
from mcl.model.imported.workbooks.scalars import Scalar, logical
from mcl.model.imported.workbooks.terms import (
    CLOSE,
    Number,
    apply,
    at_most,
    checked,
    divide,
    floor,
    less,
    require,
    select,
    sign,
)

from .signatures import Flag, excel

_ARCTANGENT_TERMS = 11  # enough for 16 digits below tan(π/16)
_NORMAL_TERMS = 64  # enough for 15 digits on either side of _NORMAL_TAIL
_NORMAL_TAIL = 3.0


def exp(x: Number) -> Number:
    return checked(apply(Op.EXP, x))


def ln(x: Number) -> Number:
    return checked(apply(Op.LOG2, x)) * math.log(2)


def sqrt(x: Number) -> Number:
    return checked(apply(Op.SQRT, x))


@excel("LOG")
def _log(x: Number, base: Number = 10.0) -> Number:
    return divide(checked(apply(Op.LOG2, x)), checked(apply(Op.LOG2, base)))


@excel("POWER")
def power(base: Number, exponent: Number) -> Number:
    """Excel has no 0^0."""
    result = terms.power(base, exponent)
    is_never_zero = any(isinstance(x, float) and x != 0 for x in (base, exponent))
    return result if is_never_zero else require(less(0.0, abs(base) + abs(exponent)), result)


def round_down(size: Number) -> Number:
    """Round down a number that is not negative. Like Excel, take 2.9999999999999996 for 3."""
    return floor(size + terms.minimum(size * CLOSE, 0.25))


def _round_up(size: Number) -> Number:
    return -floor(terms.minimum(size * CLOSE, 0.25) - size)


def _round_half_up(size: Number) -> Number:
    return round_down(size + 0.5)


def whole_below(x: Number) -> Number:
    return floor(x + terms.minimum(abs(x) * CLOSE, 0.25))


def truncated(x: Number) -> Number:
    return x if terms.is_whole(x) else sign(x) * round_down(abs(x))


def _to_digits(rounding: Callable[[Number], Number], x: Number, digits: Number = 0.0) -> Number:
    digits = truncated(digits)
    up, down = (terms.power(10.0, terms.maximum(each, 0.0)) for each in (digits, -digits))  # both are exact
    return sign(x) * divide(rounding(divide(abs(x) * up, down)) * down, up)


for _name, _rounding in {"ROUND": _round_half_up, "ROUNDUP": _round_up, "ROUNDDOWN": round_down}.items():
    excel(_name)(partial(_to_digits, _rounding))
excel("TRUNC")(partial(_to_digits, round_down))


def _to_multiple(x: Number, step: Number, rounding: Callable[[Number], Number]) -> Number:
    return select(terms.equal(step, 0.0), x * 0.0, rounding(divide(x, step)) * step)


def _whole_above(x: Number) -> Number:
    return -whole_below(-x)


@excel("MROUND")
def _nearest_multiple(x: Number, step: Number) -> Number:
    return require(at_most(0.0, x * step), _to_multiple(x, step, _round_half_up))


@excel("CEILING")
def _ceiling(x: Number, step: Number = 1.0) -> Number:
    return require(1.0 - less(0.0, x) * less(step, 0.0), _to_multiple(x, step, _whole_above))


@excel("FLOOR")
def _floor(x: Number, step: Number = 1.0) -> Number:
    return require(1.0 - less(0.0, x) * at_most(step, 0.0), _to_multiple(x, step, whole_below))


@excel("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING")
def _ceiling_math(x: Number, step: Number | None = None, is_symmetric: Flag = 0.0) -> Number:
    side = select(is_symmetric, sign(x), 1.0)
    return side * _to_multiple(side * x, 1.0 if step is None else abs(step), _whole_above)


@excel("FLOOR.MATH", "FLOOR.PRECISE")
def _floor_math(x: Number, step: Number | None = None, is_symmetric: Flag = 0.0) -> Number:
    side = select(is_symmetric, sign(x), 1.0)
    return side * _to_multiple(side * x, 1.0 if step is None else abs(step), whole_below)


@excel("MOD")
def modulo(x: Number, divisor: Number) -> Number:
    return terms.settled(x - divisor * floor(divide(x, divisor)), x)


@excel("QUOTIENT")
def _quotient(x: Number, divisor: Number) -> Number:
    return truncated(divide(x, divisor))


@excel("ISODD")
def _is_odd(x: Number) -> Scalar:
    return logical(modulo(truncated(x), 2.0))


@excel("ISEVEN")
def _is_even(x: Number) -> Scalar:
    return logical(1.0 - modulo(truncated(x), 2.0))


def _arctangent(x: Number) -> Number:
    """Halve the angle three times, and sum the series."""
    for _ in range(3):
        x = divide(x, 1.0 + sqrt(1.0 + x * x))
    square = x * x
    coefficients: list[Number] = [1 / (2 * k + 1) for k in reversed(range(_ARCTANGENT_TERMS))]
    return 8.0 * x * reduce(lambda inner, coefficient: coefficient - square * inner, coefficients)


def _arcsine(x: Number) -> Number:
    return 2.0 * _arctangent(divide(x, 1.0 + sqrt((1.0 - x) * (1.0 + x))))


@excel("ATAN2")
def _angle(x: Number, y: Number) -> Number:
    angle = 2.0 * _arctangent(divide(abs(y), abs(x) + sqrt(x * x + y * y)))
    return select(less(y, 0.0), -1.0, 1.0) * select(less(x, 0.0), math.pi - angle, angle)


@excel("NORM.S.DIST", "NORMSDIST")
def _standard_normal(z: Number, is_cumulative: Flag = 1.0) -> Number:
    """A series near the centre, and a continued fraction in the tails."""
    size, square = abs(z), z * z
    density = exp(-0.5 * square) * (2 * math.pi) ** -0.5
    series: Number = 1.0
    fraction = size + 1.0
    for k in range(_NORMAL_TERMS, 0, -1):
        series = 1.0 + series * square * (1 / (2 * k + 1))
        fraction = size + apply(Op.DIVIDE, float(k), fraction)
    tail = select(less(size, _NORMAL_TAIL), 0.5 - density * size * series, divide(density, fraction))
    return select(is_cumulative, select(less(z, 0.0), tail, 1.0 - tail), density)


@excel("NORM.DIST", "NORMDIST")
def _normal(x: Number, mean: Number, sd: Number, is_cumulative: Flag) -> Number:
    standard = _standard_normal(divide(x - mean, sd), is_cumulative)
    return require(less(0.0, sd), select(is_cumulative, standard, divide(standard, sd)))


@excel("NORM.S.INV", "NORMSINV", "NORM.INV", "NORMINV")
def _normal_quantile(level: Number, mean: Number = 0.0, sd: Number = 1.0) -> Number:
    if isinstance(level, float):
        z: Number = NormalDist().inv_cdf(level) if 0 < level < 1 else math.nan
    else:  # Newton's method on the logarithm of the lower tail, which is concave
        target = ln(terms.minimum(level, 1.0 - level))
        z = -sqrt(-2.0 * target)
        for _ in range(6):
            tail = _standard_normal(z)
            z = z - (ln(tail) - target) * divide(tail, _standard_normal(z, 0.0))
        z = select(less(level, 0.5), z, -z)
    return require(less(0.0, sd), mean + sd * z)


@excel("WEIBULL", "WEIBULL.DIST")
def _weibull(x: Number, shape: Number, scale: Number, is_cumulative: Flag) -> Number:
    ratio = divide(x, scale)
    survival = exp(-terms.power(ratio, shape))
    density = divide(shape, scale) * terms.power(ratio, shape - 1.0) * survival
    is_valid = at_most(0.0, x) * less(0.0, shape) * less(0.0, scale)
    return require(is_valid, select(is_cumulative, 1.0 - survival, density))


@excel("GAMMALN", "GAMMALN.PRECISE")
def _log_gamma(x: Number) -> Number:
    """Stirling's series at x + 15, brought back by Γ(x + 1) = x Γ(x)."""
    far = x + 15.0
    inverse = divide(1.0, far)
    coefficients: list[Number] = [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12]
    series = inverse * reduce(lambda inner, coefficient: coefficient + inner * inverse * inverse, coefficients)
    steps = reduce(terms.multiply, [x + float(k) for k in range(15)])
    return require(less(0.0, x), (far - 0.5) * ln(far) - far + math.log(2 * math.pi) / 2 + series - ln(steps))


@excel("PI")
def _pi() -> float:
    return math.pi


_OF_ONE_NUMBER: dict[str, Callable[[Number], Number]] = {
    "ABS": lambda x: abs(x),
    "SIGN": sign,
    "INT": whole_below,
    "EVEN": lambda x: 2.0 * sign(x) * _round_up(abs(x) * 0.5),
    "ODD": lambda x: select(less(x, 0.0), -1.0, 1.0) * (2.0 * _round_up((abs(x) + 1.0) * 0.5) - 1.0),
    "EXP": exp,
    "LN": ln,
    "LOG10": _log,
    "SQRT": sqrt,
    "GAMMA": lambda x: exp(_log_gamma(x)),
    "FACT": lambda x: _round_half_up(exp(_log_gamma(floor(x) + 1.0))),
    "SIN": lambda x: apply(Op.SIN, x),
    "COS": lambda x: apply(Op.COS, x),
    "TAN": lambda x: divide(apply(Op.SIN, x), apply(Op.COS, x)),
    "ASIN": _arcsine,
    "ACOS": lambda x: math.pi / 2 - _arcsine(x),
    "ATAN": _arctangent,
    "SINH": lambda x: (exp(x) - exp(-x)) * 0.5,
    "COSH": lambda x: (exp(x) + exp(-x)) * 0.5,
    "TANH": lambda x: apply(Op.TANH, x),
    "RADIANS": lambda x: x * (math.pi / 180),
    "DEGREES": lambda x: x * (180 / math.pi),
}


def _of_one_number(function: Callable[[Number], Number], x: Number) -> Number:
    return function(x)


for _name, _function in _OF_ONE_NUMBER.items():
    excel(_name)(partial(_of_one_number, _function))
