"""The vector body of each instruction, as Numba intrinsics that the machine's loop calls."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import maths
from .instructions import CACHE_LINE, COLUMNS, FUSED, SCRAMBLES, TERMS, TILE, Op
from .inverse_cdf import normal_quantile
from .vectors import FLOAT, INTEGER, LANES, Vector, array_data, load, over_tile, where, zeros

_CHAINS = 2  # of additions in SUM, so that they overlap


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
    Op.COPY: lambda a: a,
    Op.FLOOR: lambda a: a.call("floor"),
    Op.ROUND: lambda a: a.call("rint"),
    Op.COS: maths.cos,
    Op.TANH: maths.tanh,
    Op.FINITE: lambda a: where(abs(a) < math.inf, 1, 0),
}
_PARTS = {both: (Op(first), Op(second)) for (first, second), both in FUSED.items()}


def _compute(op: Op, operands: Iterator[Vector]) -> Vector:
    """Takes as many operands as the instruction has."""
    if op in _PARTS:
        first, second = _PARTS[op]
        return _BODIES[second](_compute(first, operands), next(operands))
    return _BODIES[op](*itertools.islice(operands, _BODIES[op].__code__.co_argcount))


def _switch(builder: ir.IRBuilder, code: ir.Value, cases: Iterable[Op]) -> Iterator[Op]:
    """Each case in turn, with the builder inside its branch."""
    done = builder.append_basic_block("done")
    switch = builder.switch(code, done)
    for case in cases:
        block = builder.append_basic_block(case.name)
        switch.add_case(INTEGER(int(case)), block)
        builder.position_at_end(block)
        yield case
        builder.branch(done)
    builder.position_at_end(done)


class Operand:
    """A register advances through its tile. A constant, which lies before the registers, stays put."""

    def __init__(self, builder: ir.IRBuilder, memory: ir.Value, offset: ir.Value, registers: ir.Value) -> None:
        self.builder, self.start = builder, builder.gep(memory, [offset])
        self.step = builder.zext(builder.icmp_unsigned(">=", offset, registers), INTEGER)

    def read(self, lane: ir.Value, lanes: int = LANES) -> Vector:
        return load(self.builder, self.start, self.builder.mul(lane, self.step), lanes)


class _Instruction:
    """A row of the table, in the arguments (code, k, memory, registers). Columns are read only if they are used."""

    def __init__(self, context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        code, self.memory = (array_data(context, builder, signature.args[k], values[k]) for k in (0, 2))
        self.builder, self.registers = builder, values[3]
        self.row = builder.gep(code, [builder.mul(values[1], INTEGER(COLUMNS))])

    def column(self, k: int) -> ir.Value:
        return self.builder.zext(self.builder.load(self.builder.gep(self.row, [INTEGER(k)])), INTEGER)

    def operands(self) -> list[Operand]:
        return [Operand(self.builder, self.memory, self.column(k), self.registers) for k in range(2, COLUMNS - 1)]


@intrinsic
def arithmetic(_: Any, code: Any, k: Any, memory: Any, registers: Any) -> Any:
    """Run lane-by-lane instruction number k over a tile."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        instruction = _Instruction(context, builder, signature, values)
        for op in _switch(builder, instruction.column(0), [*_BODIES, *_PARTS]):
            target, operands = builder.gep(instruction.memory, [instruction.column(1)]), instruction.operands()
            with cgutils.for_range(builder, INTEGER(TILE // LANES)) as loop:
                lane = builder.mul(loop.index, INTEGER(LANES))
                _compute(op, (x.read(lane) for x in operands)).store(target, lane)

    return types.void(code, types.int64, memory, types.int64), emit


def _add_terms(term: Op, operands: list[Operand], lane: ir.Value, sums: list[Vector]) -> list[Vector]:
    x, weight = _compute(term, (each.read(lane) for each in operands[1:])), operands[0].read(lane)
    for part, w in zip(x.split(_CHAINS * SCRAMBLES), weight.split(_CHAINS * SCRAMBLES), strict=True):
        sums = [sums[0] + part, part.multiply_add(part, sums[1]), w.multiply_add(part, sums[2])]
    return sums


@intrinsic
def accumulate(_: Any, code: Any, k: Any, memory: Any, registers: Any, sums: Any) -> Any:
    """The SUM instruction. A vector holds one sample of each scramble, so nothing is summed across lanes."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        instruction = _Instruction(context, builder, signature, values)
        row = builder.mul(instruction.column(1), INTEGER(3 * SCRAMBLES))
        target = builder.gep(array_data(context, builder, sums, values[4]), [row])
        for term in _switch(builder, instruction.column(COLUMNS - 1), TERMS):
            add = partial(_add_terms, term, instruction.operands())
            for j, total in enumerate(over_tile(builder, LANES, add, [zeros(builder, _CHAINS * SCRAMBLES)] * 3)):
                even, odd = total.split(SCRAMBLES)
                (load(builder, target, j * SCRAMBLES, SCRAMBLES) + (even + odd)).store(target, j * SCRAMBLES)

    return types.void(code, types.int64, memory, types.int64, sums), emit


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
def fetch_tile(_: Any, array: Any, start: Any) -> Any:
    """Ask the cache for the tile at a flat offset, which may lie past the end. Rows are too many for it to guess."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        first, word = builder.gep(array_data(context, builder, array, values[0]), [values[1]]), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [first.type, word, word, word])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for lane in range(0, TILE, CACHE_LINE):
            builder.call(prefetch, [builder.gep(first, [INTEGER(lane)]), word(0), word(2), word(1)])

    return types.void(array, types.int64), emit


@intrinsic
def call_out(_: Any, address: Any, memory: Any, registers: Any, calls: Any, start: Any, data: Any) -> Any:
    """Call the compiled routine at `address`, for the call that begins at word `start` of `calls`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        floats, words = FLOAT.as_pointer(), ir.IntType(32).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [floats, INTEGER, words, floats])
        memory, calls, data = (array_data(context, builder, signature.args[k], values[k]) for k in (1, 3, 5))
        arguments = [memory, values[2], builder.gep(calls, [values[4]]), data]
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    return types.void(types.int64, memory, types.int64, calls, types.int64, data), emit


class Call:
    """A routine's view of its arguments (memory, registers, words, data).

    The words are where the routine's data start, how many rows they have, and then the offset in memory of each
    operand and each result.
    """

    SIGNATURE = "void(CPointer(f8), i8, CPointer(u4), CPointer(f8))"

    def __init__(self, builder: ir.IRBuilder, arguments: Any) -> None:
        self.builder = builder
        self._memory, self._registers, self._words, data = arguments
        self.data = builder.gep(data, [self._word(INTEGER(0))])
        self.rows = self._word(INTEGER(1))

    def _word(self, k: ir.Value) -> ir.Value:
        return self.builder.zext(self.builder.load(self.builder.gep(self._words, [k])), INTEGER)

    def operand(self, k: ir.Value) -> Operand:
        """The results are numbered on from the operands. A result is written at its `start`."""
        return Operand(self.builder, self._memory, self._word(self.builder.add(k, INTEGER(2))), self._registers)


def with_one_result(result: Callable[[Call, ir.Value], Vector]) -> Any:
    """The intrinsic of a routine with an operand for each row of its data. `result` gives a vector from a lane on."""

    @intrinsic
    def over_a_tile(_: Any, memory: Any, registers: Any, words: Any, data: Any) -> Any:
        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
            call = Call(builder, values)
            with cgutils.for_range(builder, INTEGER(TILE // LANES)) as loop:
                lane = builder.mul(loop.index, INTEGER(LANES))
                result(call, lane).store(call.operand(call.rows).start, lane)

        return types.void(memory, registers, words, data), emit

    return over_a_tile
