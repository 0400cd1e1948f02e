"""The vector body of each instruction, as Numba intrinsics that the machine's loop calls."""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import maths
from .instructions import FUSED, SCRAMBLES, TILE, Op
from .inverse_cdf import normal_quantile
from .vectors import FLOAT, INTEGER, LANES, Vector, array_data, load, over_tile, where, zeros


def _or_nan(value: Vector, a: Vector, b: Vector) -> Vector:
    return where(a.is_nan() | b.is_nan(), math.nan, value)


_BODIES: dict[Op, Callable[..., Vector]] = {
    Op.ADD: lambda a, b: a + b,
    Op.SUBTRACT: lambda a, b: a - b,
    Op.MULTIPLY: lambda a, b: a * b,
    Op.DIVIDE: lambda a, b: a / b,
    Op.MULTIPLY_ADD: lambda a, b, c: a.multiply_add(b, c),
    Op.EXP2: lambda a, b: maths.exp2(a * b),
    Op.EXP: maths.exp,
    Op.LOG2: maths.log2,
    Op.POWER: maths.power,
    Op.SQRT: lambda a: a.call("sqrt"),
    Op.SIN: maths.sin,
    Op.ABS: lambda a: abs(a),
    Op.MIN: lambda a, b: _or_nan(where(a < b, a, b), a, b),
    Op.MAX: lambda a, b: _or_nan(where(a > b, a, b), a, b),
    Op.LESS: lambda a, b: _or_nan(where(a < b, 1, 0), a, b),
    Op.LESS_EQUAL: lambda a, b: _or_nan(where(a <= b, 1, 0), a, b),
    Op.EQUAL: lambda a, b: _or_nan(where(a.equals(b), 1, 0), a, b),
    Op.SELECT: lambda a, b, c: where(a.is_nan(), a, where(a.equals(0), c, b)),
    Op.GUARD: lambda a, b, c: where((a >= b) & (a <= c), a, math.nan),
    Op.NORMAL: normal_quantile,
}


def _fused(first: Callable[..., Vector], second: Callable[..., Vector]) -> Callable[..., Vector]:
    return lambda a, b, c: second(first(a, b), c)


_BODIES |= {op: _fused(_BODIES[Op(first)], _BODIES[Op(second)]) for (first, second), op in FUSED.items()}


class Operand:
    """A register advances through its tile. A constant, which lies before the registers, stays put."""

    def __init__(self, builder: ir.IRBuilder, memory: ir.Value, offset: ir.Value, registers: ir.Value) -> None:
        self.builder, self.start = builder, builder.gep(memory, [offset])
        self.step = builder.zext(builder.icmp_unsigned(">=", offset, registers), INTEGER)

    def read(self, lane: ir.Value, lanes: int = LANES) -> Vector:
        return load(self.builder, self.start, self.builder.mul(lane, self.step), lanes)


@intrinsic
def arithmetic(_: Any, op: Any, memory: Any, registers: Any, d: Any, a: Any, b: Any, c: Any) -> Any:
    """Run one lane-by-lane instruction over a tile. All but `op` and `memory` are offsets into `memory`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        code, array, first_register, destination, *offsets = values
        start = array_data(context, builder, memory, array)
        target = builder.gep(start, [destination])
        operands = [Operand(builder, start, offset, first_register) for offset in offsets]
        done = builder.append_basic_block("done")
        switch = builder.switch(code, done)
        for case, body in _BODIES.items():
            block = builder.append_basic_block(case.name)
            switch.add_case(INTEGER(int(case)), block)
            builder.position_at_end(block)
            with cgutils.for_range(builder, INTEGER(TILE // LANES)) as loop:
                lane = builder.mul(loop.index, INTEGER(LANES))
                body(*(x.read(lane) for x in operands[: body.__code__.co_argcount])).store(target, lane)
            builder.branch(done)
        builder.position_at_end(done)

    return types.void(types.int64, memory, *[types.int64] * 5), emit


@intrinsic
def accumulate(_: Any, sums: Any, memory: Any, registers: Any, slot: Any, a: Any, b: Any, c: Any) -> Any:
    """The SUM instruction. A vector holds one sample of each scramble, so nothing is summed across lanes."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        totals, array, first_register, number, *offsets = values
        start = array_data(context, builder, memory, array)
        operands = [Operand(builder, start, offset, first_register) for offset in offsets]

        def add(lane: ir.Value, sums: list[Vector]) -> list[Vector]:
            weight, left, right = (x.read(lane, 2 * SCRAMBLES) for x in operands)
            x = left - right
            return [sums[0] + x, x.multiply_add(x, sums[1]), weight.multiply_add(x, sums[2])]

        # Twice as wide as the scrambles, so that two chains of additions overlap.
        parts = over_tile(builder, 2 * SCRAMBLES, add, [zeros(builder, 2 * SCRAMBLES)] * 3)
        row = builder.mul(number, INTEGER(3 * SCRAMBLES))
        target = builder.gep(array_data(context, builder, sums, totals), [row])
        for k, (even, odd) in enumerate(part.split(SCRAMBLES) for part in parts):
            (load(builder, target, k * SCRAMBLES, SCRAMBLES) + (even + odd)).store(target, k * SCRAMBLES)

    return types.void(sums, memory, *[types.int64] * 5), emit


@intrinsic
def copy_tile(_: Any, target: Any, to: Any, source: Any, start: Any, registers: Any) -> Any:
    """Copy a tile between flat offsets of two arrays. Offsets below `registers` are constants."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        destination = builder.gep(array_data(context, builder, target, values[0]), [values[1]])
        operand = Operand(builder, array_data(context, builder, source, values[2]), values[3], values[4])
        for lane in range(0, TILE, LANES):
            operand.read(INTEGER(lane)).store(destination, lane)

    return types.void(target, types.int64, source, types.int64, types.int64), emit


@intrinsic
def call_out(_: Any, address: Any, memory: Any, registers: Any, calls: Any, start: Any, profiles: Any) -> Any:
    """Call the compiled `simulation.simulate` at `address`, for the call at flat offset `start` of `calls`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        floats, words = FLOAT.as_pointer(), ir.IntType(32).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [floats, INTEGER, words, floats])
        data = [array_data(context, builder, signature.args[k], values[k]) for k in (1, 3, 5)]
        arguments = [data[0], values[2], builder.gep(data[1], [values[4]]), data[2]]
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    return types.void(types.int64, memory, types.int64, calls, types.int64, profiles), emit
