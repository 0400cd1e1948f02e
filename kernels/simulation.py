"""A routine: a plant run through every step of a profile, for a tile of samples.

It is compiled apart from the tile machine, which calls it by its address. So a study with no simulation never
compiles or loads it, and the machine's own loop keeps its registers.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import dispatch
from .dispatch import SUPPLIES, Equipment, Operation, Selectors
from .instructions import TILE
from .jit import kernel
from .lanes import Call
from .vectors import INTEGER, LANES, Vector, broadcast, repeat, where, zeros

# Two machine vectors: each step waits for the one before, and a second chain fills that wait.
_LANES = LANES // 2
_CHOOSE = Selectors(lambda a, b: where(a < b, a, b), lambda a, b: where(a > b, a, b), where)


def _totals(builder: ir.IRBuilder, plant: Equipment, profile: ir.Value, steps: ir.Value) -> list[Vector]:
    """The profile is run twice. The first time only finds the state in which the second begins."""

    def row(step: ir.Value) -> list[Vector]:
        start = builder.gep(profile, [builder.mul(step, INTEGER(SUPPLIES + 1))])
        return [broadcast(builder, start, column, _LANES) for column in range(SUPPLIES + 1)]

    def lead_in(step: ir.Value, state: list[Vector]) -> list[Vector]:
        _, possible = dispatch.available(plant, row(step), _CHOOSE)
        return list(dispatch.advance(plant, state[0], state[1], possible, _CHOOSE))

    def counted(step: ir.Value, carried: list[Vector]) -> list[Vector]:
        level, feed, peak, *sums = carried
        own, possible = dispatch.available(plant, values := row(step), _CHOOSE)
        after = dispatch.advance(plant, level, feed, possible, _CHOOSE)
        parts = dispatch.flows(plant, values[SUPPLIES], own, possible, (level, feed), after[1], _CHOOSE)
        return [*after, _CHOOSE.most(peak, after[0]), *(total + x for total, x in zip(sums, parts, strict=True))]

    zero = zeros(builder, _LANES)
    first, feed = repeat(builder, steps, lead_in, [zero, zero])
    last, _, peak, *sums = repeat(builder, steps, counted, [first, feed, first, *[zero] * (len(Operation._fields) - 2)])
    return [*sums, peak, last - first]


@intrinsic
def _tile(_: Any, memory: Any, registers: Any, words: Any, data: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        call, size = Call(builder, values), len(Equipment._fields)
        operands = [call.operand(INTEGER(k)) for k in range(size)]
        results = [call.operand(INTEGER(size + k)) for k in range(len(Operation._fields))]
        with cgutils.for_range(builder, INTEGER(TILE // _LANES)) as loop:
            lane = builder.mul(loop.index, INTEGER(_LANES))
            plant = Equipment(*(operand.read(lane, _LANES) for operand in operands))
            invalid = sum(x - x for x in plant)  # NaN if any operand is not finite, else 0
            for total, result in zip(_totals(builder, plant, call.data, call.rows), results, strict=True):
                (total + invalid).store(result.start, lane)

    return types.void(memory, registers, words, data), emit


@kernel(Call.SIGNATURE)
def simulate(memory: Any, registers: int, words: Any, data: Any) -> None:
    """The operands are the fields of Equipment, the results those of Operation, and the data is the profile."""
    _tile(memory, registers, words, data)
