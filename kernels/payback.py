"""A routine: when the running total of flows a year apart first reaches 0, for a tile of samples."""

import math
from typing import Any

from llvmlite import ir

from .jit import kernel
from .lanes import Call, with_one_result
from .vectors import INTEGER, LANES, Vector, repeat, where, zeros


def _years(call: Call, lane: ir.Value) -> Vector:
    def next_year(k: ir.Value, carried: list[Vector]) -> list[Vector]:
        """All stand still from the year in which the total reaches 0."""
        total, last_flow, years = carried
        flow = call.operand(call.builder.add(k, INTEGER(1))).read(lane)
        is_short = total < 0
        return [
            where(is_short, total + flow, total),
            where(is_short, flow, last_flow),
            where(is_short, years + 1, years),
        ]

    zero = zeros(call.builder, LANES)
    later_years = call.builder.sub(call.rows, INTEGER(1))
    start = [call.operand(INTEGER(0)).read(lane), zero + math.inf, zero]
    total, last_flow, years = repeat(call.builder, later_years, next_year, start)
    return where(total < 0, years + 1, years - total / last_flow)


_tile = with_one_result(_years)


@kernel(Call.SIGNATURE)
def payback(memory: Any, registers: int, words: Any, data: Any) -> None:
    """The operands are the flows, one for each row of the data. The result is their count if they never pay back."""
    _tile(memory, registers, words, data)
