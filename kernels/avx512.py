"""AVX-512 instructions that LLVM has no portable spelling for. Call them only if the CPU has them."""

from collections.abc import Sequence
from itertools import repeat

from llvmlite import ir
from numba.core import cgutils

from .vectors import FLOAT, Vector, join

_EIGHT = ir.VectorType(FLOAT, 8)
_INT = ir.IntType(32)
_ALL_LANES, _USUAL_ROUNDING = ir.IntType(8)(-1), _INT(4)
_DOWN = 0b1001  # round towards minus infinity, and raise no exception


def _call(builder: ir.IRBuilder, name: str, *operands: ir.Value) -> Vector:
    kind = ir.FunctionType(_EIGHT, [operand.type for operand in operands])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.avx512.{name}.pd.512")
    return Vector(builder, builder.call(function, operands))


def look_up(table: Sequence[float], index: Vector) -> Vector:
    """One of 16 numbers, by the low four bits of each lane."""
    low, high = ir.Constant(_EIGHT, table[:8]), ir.Constant(_EIGHT, table[8:])
    return join([_call(index.builder, "vpermi2var", low, part.value, high) for part in index.split(8)])


def _each(name: str, first: Vector, *others: Vector | ir.Value) -> Vector:
    """An instruction on eight lanes at a time."""
    operands = first, *others
    columns = [[x.value for x in item.split(8)] if isinstance(item, Vector) else repeat(item) for item in operands]
    return join([_call(first.builder, name, *row) for row in zip(*columns, strict=False)])


def add_rounding_down(x: Vector, term: float) -> Vector:
    return _each("add", x, x.like(term), _INT(_DOWN))


def past_a_sixteenth(x: Vector) -> Vector:
    """x - floor(16 x) / 16, and 0 for an infinity."""
    return _each("mask.reduce", x, _INT(4 << 4 | _DOWN), x, _ALL_LANES, _USUAL_ROUNDING)


def scale(x: Vector, exponent: Vector) -> Vector:
    """x · 2^floor(exponent)"""
    return _each("mask.scalef", x, exponent, x, _ALL_LANES, _USUAL_ROUNDING)
