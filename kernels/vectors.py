"""Explicit SIMD for Numba intrinsics: arithmetic on a `Vector` emits LLVM vector instructions.

Left to itself, LLVM cannot vectorise calls to exp or log, checks every loop for overlapping rows, and
falls back to scalars when a register is updated in place. Explicit vectors avoid all three, and LLVM
still splits them into whatever the CPU has, down to plain SSE2 or NEON.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from .instructions import CONSTANT_WIDTH, TILE
from .jit import cpu_features

FLOAT, INTEGER = ir.DoubleType(), ir.IntType(64)

HAS_AVX512 = "+avx512dq" in cpu_features()
# Four machine vectors at once hide the latency of a polynomial without running out of registers.
LANES = CONSTANT_WIDTH if HAS_AVX512 else CONSTANT_WIDTH // 2


def _binary(on_floats: str | None, on_integers: str | None, swap: bool = False) -> Callable[..., Vector]:
    def method(self: Vector, other: Vector | float) -> Vector:
        emit = getattr(self.builder, str(on_floats if self.value.type.element == FLOAT else on_integers))
        left, right = self.value, self.like(other).value
        return Vector(self.builder, emit(right, left) if swap else emit(left, right))

    return method


def _comparison(sign: str) -> Callable[..., Vector]:
    def method(self: Vector, other: Vector | float) -> Vector:
        return Vector(self.builder, self.builder.fcmp_ordered(sign, self.value, self.like(other).value))

    return method


class Vector:
    """Lanes of float64, int64 or truth values. Python numbers broadcast; comparing with NaN is false."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder, self.value = builder, value
        self.lanes: int = value.type.count

    __add__ = __radd__ = _binary("fadd", "add")
    __mul__ = __rmul__ = _binary("fmul", "mul")
    __sub__, __rsub__ = _binary("fsub", "sub"), _binary("fsub", "sub", swap=True)
    __truediv__, __rtruediv__ = _binary("fdiv", None), _binary("fdiv", None, swap=True)
    __and__, __or__, __xor__ = _binary(None, "and_"), _binary(None, "or_"), _binary(None, "xor")
    __lshift__, __rshift__ = _binary(None, "shl"), _binary(None, "lshr")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    equals = _comparison("==")

    def __neg__(self) -> Vector:
        return Vector(self.builder, self.builder.fneg(self.value))

    def __invert__(self) -> Vector:
        return self ^ 1

    def __abs__(self) -> Vector:
        return self.call("fabs")

    def like(self, other: Vector | float) -> Vector:
        if isinstance(other, Vector):
            return other
        number = float(other) if self.value.type.element == FLOAT else other
        return Vector(self.builder, ir.Constant(self.value.type, [number] * self.lanes))

    def call(self, name: str, *others: Vector | float) -> Vector:
        """An LLVM intrinsic on floats, such as sqrt."""
        operands = [self.value, *(self.like(other).value for other in others)]
        kind = ir.FunctionType(self.value.type, [self.value.type] * len(operands))
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}.v{self.lanes}f64")
        return Vector(self.builder, self.builder.call(function, operands))

    def multiply_add(self, factor: Vector | float, term: Vector | float) -> Vector:
        """self·factor + term, fused where the CPU can. No result here relies on the fusion."""
        return self.call("fmuladd", factor, term)

    def is_nan(self) -> Vector:
        return ~self.equals(self)

    def bits(self) -> Vector:
        return Vector(self.builder, self.builder.bitcast(self.value, ir.VectorType(INTEGER, self.lanes)))

    def as_float(self) -> Vector:
        return Vector(self.builder, self.builder.bitcast(self.value, ir.VectorType(FLOAT, self.lanes)))

    def reversed_bits(self) -> Vector:
        kind = ir.FunctionType(self.value.type, [self.value.type])
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.bitreverse.v{self.lanes}i64")
        return Vector(self.builder, self.builder.call(function, [self.value]))

    def split(self, lanes: int) -> list[Vector]:
        return [_shuffle(self, self, range(first, first + lanes)) for first in range(0, self.lanes, lanes)]

    def store(self, pointer: ir.Value, offset: ir.Value | int = 0) -> None:
        self.builder.store(self.value, _address(self.builder, pointer, offset, self.lanes), align=8)


def _shuffle(a: Vector, b: Vector, lanes: Sequence[int]) -> Vector:
    order = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes))
    return Vector(a.builder, a.builder.shuffle_vector(a.value, b.value, order))


def join(parts: Sequence[Vector]) -> Vector:
    """The reverse of `split`, for a power of two of parts."""
    if len(parts) == 1:
        return parts[0]
    a, b = join(parts[: len(parts) // 2]), join(parts[len(parts) // 2 :])
    return _shuffle(a, b, range(2 * a.lanes))


def zeros(builder: ir.IRBuilder, lanes: int) -> Vector:
    return Vector(builder, ir.Constant(ir.VectorType(FLOAT, lanes), None))


def repeat(
    builder: ir.IRBuilder,
    count: ir.Value,
    body: Callable[[ir.Value, list[Vector]], list[Vector]],
    carried: list[Vector],
) -> list[Vector]:
    """A loop. `body` takes its index and the carried values, and returns their next values."""
    slots = [cgutils.alloca_once_value(builder, vector.value) for vector in carried]
    with cgutils.for_range(builder, count) as loop:
        updated = body(loop.index, [Vector(builder, builder.load(x)) for x in slots])
        for slot, vector in zip(slots, updated, strict=True):
            builder.store(vector.value, slot)
    return [Vector(builder, builder.load(slot)) for slot in slots]


def repeat_while(body: Callable[[list[Vector]], list[Vector]], carried: list[Vector]) -> list[Vector]:
    """A loop that goes on while any lane of the first carried value is above 0."""
    builder, word = carried[0].builder, ir.IntType(carried[0].lanes)
    slots = [cgutils.alloca_once_value(builder, vector.value) for vector in carried]
    test, again, done = (builder.append_basic_block(name) for name in ("test", "again", "done"))
    builder.branch(test)
    builder.position_at_end(test)
    current = [Vector(builder, builder.load(slot)) for slot in slots]
    builder.cbranch(builder.icmp_unsigned("!=", builder.bitcast((current[0] > 0).value, word), word(0)), again, done)
    builder.position_at_end(again)
    for slot, vector in zip(slots, body(current), strict=True):
        builder.store(vector.value, slot)
    builder.branch(test)
    builder.position_at_end(done)
    return current


def over_tile(
    builder: ir.IRBuilder,
    lanes: int,
    body: Callable[[ir.Value, list[Vector]], list[Vector]],
    carried: list[Vector],
) -> list[Vector]:
    """`repeat` over a tile, with the first lane in place of the index."""
    return repeat(builder, INTEGER(TILE // lanes), lambda k, x: body(builder.mul(k, INTEGER(lanes)), x), carried)


def _address(builder: ir.IRBuilder, pointer: ir.Value, offset: ir.Value | int, lanes: int) -> ir.Value:
    element = builder.gep(pointer, [INTEGER(offset) if isinstance(offset, int) else offset])
    return builder.bitcast(element, ir.VectorType(FLOAT, lanes).as_pointer())


def array_data(context: Any, builder: ir.IRBuilder, array_type: Any, array: ir.Value) -> ir.Value:
    """A pointer to the first element of an intrinsic's array argument."""
    return context.make_array(array_type)(context, builder, array).data


def load(builder: ir.IRBuilder, pointer: ir.Value, offset: ir.Value | int = 0, lanes: int = LANES) -> Vector:
    return Vector(builder, builder.load(_address(builder, pointer, offset, lanes), align=8))


def broadcast(builder: ir.IRBuilder, pointer: ir.Value, offset: int, lanes: int) -> Vector:
    """One number in memory, in every lane."""
    single = load(builder, pointer, offset, 1)
    return _shuffle(single, single, [0] * lanes)


def where(test: Vector, yes: Vector | float, no: Vector | float) -> Vector:
    floats = zeros(test.builder, test.lanes)
    return Vector(test.builder, test.builder.select(test.value, floats.like(yes).value, floats.like(no).value))


def if_all(test: Vector, usual: Callable[[], Vector], general: Callable[[], Vector]) -> Vector:
    """`usual()` when every lane passes the test, else `general()`, which must cover those lanes too."""
    builder, word = test.builder, ir.IntType(test.lanes)
    every = builder.icmp_unsigned("==", builder.bitcast(test.value, word), word(-1))
    arrivals = []
    with builder.if_else(every, likely=True) as branches:
        for branch, compute in zip(branches, (usual, general), strict=True):
            with branch:
                arrivals.append((compute().value, builder.block))
    result = builder.phi(arrivals[0][0].type)
    for value, block in arrivals:
        result.add_incoming(value, block)
    return Vector(builder, result)


def polynomial(x: Vector, coefficients: Sequence[float]) -> Vector:
    """Horner's rule. The coefficients start with the constant term."""
    result = x.like(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        result = result.multiply_add(x, coefficient)
    return result
