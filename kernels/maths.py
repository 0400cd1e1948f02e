"""Vector exp2, exp, log2, power, sin, cos and tanh, within 1e-14 relative and right at the special values.

The polynomials are fitted in 60-digit arithmetic. Each function takes a short path when all its
lanes are ordinary numbers; the general path gives those lanes the same bits, so a sample's value never
depends on its neighbours.
"""

import math
import sys

from . import avx512
from .vectors import HAS_AVX512, Vector, if_all, polynomial, where

_ROUNDER = 1.5 * 2.0**52  # adding this rounds to an integer, which is left in the low bits
_SMALLEST, _LARGEST = sys.float_info.min, sys.float_info.max
_SIGN = -(1 << 63)

# fmt: off
_EXP2 = (  # 2^r on |r| <= 1/2
    1.0, 0.6931471805599462, 0.24022650695910075, 0.05550410866465167, 0.009618129107618665,
    0.0013333558200794592, 0.00015403530424776529, 1.5252672924850737e-05, 1.3215451633221434e-06,
    1.0205905413765595e-07, 7.070977866508138e-09,
)
_EXP2_SHORT = (  # 2^r on 0 <= r <= 1/16
    1.0, 0.6931471805599377, 0.24022650696146344, 0.05550410841952917,
    0.009618140803461944, 0.001333074219401429, 0.00015736285489777632,
)
_LOG2_TAIL = (  # (log2((1 + s)/(1 - s)) - 2s/ln 2) / s³, in s², on |s| <= 0.1716
    0.961796693925976, 0.5770780163541346, 0.41219858389847885, 0.3205987379521345,
    0.2623236444673447, 0.22118982877237345, 0.21087275307216716,
)
_SIN_TAIL = (  # (sin r - r) / r³, in r², on |r| <= π/2
    -0.16666666666666666, 0.008333333333333316, -0.00019841269841254885, 2.7557319219139183e-06,
    -2.505210761393476e-08, 1.6058977114074673e-10, -7.643963965925357e-13, 2.731365867494017e-15,
)
# tanh x / x as a ratio of polynomials in x², on |x| < 1: Lambert's continued fraction, ten levels deep
_TANH_ABOVE = (654729075, 91891800, 2837835, 25740, 55)
_TANH_BELOW = (654729075, 310134825, 18918900, 315315, 1485, 1)
# fmt: on

# Constants cut into short parts, so that products with the leading parts are exact.
_TWO_OVER_LN2 = (2.885390043258667, 3.851925982253235e-08)
_LN2 = (0.6931471803691238, 1.9082149292705877e-10)
_PI = (3.141592651605606, 1.9841871583270443e-09, 1.03403659577805e-18, 5.807711947958721e-28)


def _nearest_integer(x: Vector) -> Vector:
    return (x + _ROUNDER) - _ROUNDER


def _clamp(x: Vector, limit: float) -> Vector:
    return where(x > limit, limit, where(x < -limit, -limit, x))


def _leading_half(x: Vector) -> Vector:
    """The first 26 bits. The product of two such numbers is exact."""
    return (x.bits() & -(1 << 27)).as_float()


def _scaled(fraction: Vector, whole: Vector) -> Vector:
    """2^fraction · 2^whole, in two steps, so that it overflows and underflows as a product does."""
    result = polynomial(fraction, _EXP2)
    half = _nearest_integer(whole * 0.5)
    for part in (half, whole - half):
        result = result * ((part + (_ROUNDER + 1023)).bits() << 52).as_float()
    return result


def _scaled_within_range(fraction: Vector, shifted: Vector) -> Vector:
    """The same where the result is a normal number. `shifted` is the whole number plus _ROUNDER."""
    return (polynomial(fraction, _EXP2).bits() + (shifted.bits() << 52)).as_float()


def _exp2_by_table(x: Vector) -> Vector:
    """With AVX-512, sixteenths come from a table held in two registers, which shortens the polynomial.

    The scaling instruction takes the floor of its exponent, and is right for every special value.
    """
    sixteenths = avx512.add_rounding_down(x, _ROUNDER / 16).bits()
    tabled = avx512.look_up([2 ** (k / 16) for k in range(16)], sixteenths)
    return avx512.scale(polynomial(avx512.past_a_sixteenth(x), _EXP2_SHORT) * tabled, x)


def exp2(x: Vector) -> Vector:
    if HAS_AVX512:
        return _exp2_by_table(x)

    def usual() -> Vector:
        shifted = x + _ROUNDER
        return _scaled_within_range(x - (shifted - _ROUNDER), shifted)

    def general() -> Vector:
        clamped = _clamp(x, 1100)
        whole = _nearest_integer(clamped)
        return _scaled(clamped - whole, whole)

    return if_all(abs(x) < 1020, usual, general)


def exp(x: Vector) -> Vector:
    def fraction(x: Vector, whole: Vector) -> Vector:
        return ((x - whole * _LN2[0]) - whole * _LN2[1]) * math.log2(math.e)

    def usual() -> Vector:
        shifted = x * math.log2(math.e) + _ROUNDER
        return _scaled_within_range(fraction(x, shifted - _ROUNDER), shifted)

    def general() -> Vector:
        clamped = _clamp(x, 760)
        whole = _nearest_integer(clamped * math.log2(math.e))
        return _scaled(fraction(clamped, whole), whole)

    return if_all(abs(x) < 700, usual, general)


def _split(x: Vector) -> tuple[Vector, Vector]:
    """A positive, normal x as (e, m), with x = 2^e · m and √½ <= m < √2."""
    biased = (x.bits() + (0x3FF0000000000000 - 0x3FE6A09E667F3BCD)) >> 52
    exponent = (biased | 0x4330000000000000).as_float() - (2.0**52 + 1023)
    return exponent, (x.bits() - ((biased - 1023) << 52)).as_float()


def _split_any(x: Vector) -> tuple[Vector, Vector]:
    subnormal = x < _SMALLEST
    exponent, mantissa = _split(where(subnormal, x * 2.0**54, x))
    return exponent - where(subnormal, 54, 0), mantissa


def _log2_of_parts(exponent: Vector, mantissa: Vector) -> Vector:
    s = (mantissa - 1) / (mantissa + 1)
    return polynomial(s * s, (sum(_TWO_OVER_LN2), *_LOG2_TAIL)).multiply_add(s, exponent)


def log2(x: Vector) -> Vector:
    def general() -> Vector:
        special = where(x.equals(0), -math.inf, where(x < 0, math.nan, x))
        return where((x > 0) & (x <= _LARGEST), _log2_of_parts(*_split_any(x)), special)

    return if_all((x >= _SMALLEST) & (x <= _LARGEST), lambda: _log2_of_parts(*_split(x)), general)


def _long_log2(x: Vector) -> tuple[Vector, Vector]:
    """log2 x as a 26-bit head and a tail, together good to about 1e-17."""
    exponent, m = _split_any(x)
    inverse = 1 / (m + 1)
    s = (m - 1) * inverse
    s_head, sum_head = _leading_half(s), _leading_half(m + 1)
    s_tail = (((m - 1) - s_head * sum_head) - s_head * (m - (sum_head - 1))) * inverse
    s = s_head + s_tail
    main = s_head * _TWO_OVER_LN2[0]
    rest = s * s * s * polynomial(s * s, _LOG2_TAIL) + (s * _TWO_OVER_LN2[1] + s_tail * _TWO_OVER_LN2[0])
    head = _leading_half(exponent + main + rest)
    return head, ((exponent - head) + main) + rest


def power(x: Vector, y: Vector) -> Vector:
    """x^y as in C, except that NaN in either operand always gives NaN.

    Rounding y·log2 x would cost up to three digits, so the product is carried in two parts.
    """
    size = abs(x)
    head, tail = _long_log2(size)
    y_head = _leading_half(y)
    product, correction = y_head * head, (y - y_head) * head + y * tail
    whole = _nearest_integer(product + correction)
    result = _scaled((product - whole) + correction, whole)
    ordinary = (size > 0) & (size <= _LARGEST) & (abs(product) < 1100)

    def general() -> Vector:
        extreme = where((size > 1) ^ (y < 0), math.inf, 0)
        magnitude = where(ordinary, result, where(size.equals(1) | y.equals(0), 1, extreme))
        integer = y.call("floor").equals(y)
        odd = integer & ~(y * 0.5).call("floor").equals(y * 0.5)
        signed = where(odd, (magnitude.bits() | (x.bits() & _SIGN)).as_float(), magnitude)
        undefined = ((x < 0) & (size <= _LARGEST) & ~integer) | x.is_nan() | y.is_nan()
        return where(undefined, math.nan, signed)

    return if_all(ordinary & (x > 0), lambda: result, general)


def _sin_from(x: Vector, half_turns: Vector) -> Vector:
    """sin(x - half_turns · π), where that angle is within π/2 of 0."""
    r = x
    for part in _PI:
        r = r - half_turns * part
    return (r * r * r).multiply_add(polynomial(r * r, _SIN_TAIL), r)


def _negated_if_odd(value: Vector, shifted: Vector) -> Vector:
    """`shifted` is a whole number plus _ROUNDER."""
    return (value.bits() ^ (shifted.bits() << 63)).as_float()


def _or_library(name: str, x: Vector, result: Vector) -> Vector:
    """Far from 0, π is needed to more digits than are kept here."""
    near = abs(x) < 1e6
    return if_all(near, lambda: result, lambda: where(near, result, x.call(name)))


def sin(x: Vector) -> Vector:
    shifted = x * (1 / math.pi) + _ROUNDER
    value = _negated_if_odd(_sin_from(x, shifted - _ROUNDER), shifted)
    return _or_library("sin", x, where(x.equals(0), x, value))  # -0 keeps its sign


def cos(x: Vector) -> Vector:
    shifted = (x * (1 / math.pi) + 0.5) + _ROUNDER
    value = _negated_if_odd(_sin_from(x, (shifted - _ROUNDER) - 0.5), shifted)
    return _or_library("cos", x, where(abs(x) < 1e-8, 1, value))


def tanh(x: Vector) -> Vector:
    size, square = abs(x), x * x
    small = x * (polynomial(square, _TANH_ABOVE) / polynomial(square, _TANH_BELOW))
    large = 1 - 2 / (exp(size + size) + 1)
    return where(size < 1, small, where(x < 0, -large, large))
