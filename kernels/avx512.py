"""Two AVX-512 instructions that LLVM has no portable spelling for. Call them only if the CPU has them."""

from collections.abc import Sequence

from llvmlite import ir
from numba.core import cgutils

from .vectors import FLOAT, Vector, join

_EIGHT = ir.VectorType(FLOAT, 8)
_ALL_LANES, _USUAL_ROUNDING = ir.IntType(8)(-1), ir.IntType(32)(4)


def _call(builder: ir.IRBuilder, name: str, *operands: ir.Value) -> Vector:
    kind = ir.FunctionType(_EIGHT, [operand.type for operand in operands])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.avx512.{name}.pd.512")
    return Vector(builder, builder.call(function, operands))


def look_up(table: Sequence[float], index: Vector) -> Vector:
    """One of 16 numbers, by the low four bits of each lane."""
    low, high = ir.Constant(_EIGHT, table[:8]), ir.Constant(_EIGHT, table[8:])
    return join([_call(index.builder, "vpermi2var", low, part.value, high) for part in index.split(8)])


def scale(x: Vector, exponent: Vector) -> Vector:
    """x · 2^floor(exponent)"""
    pairs = zip(x.split(8), exponent.split(8), strict=True)
    return join(
        [_call(x.builder, "mask.scalef", a.value, b.value, a.value, _ALL_LANES, _USUAL_ROUNDING) for a, b in pairs]
    )
