"""The quick way to a rate of return, for flows a year apart that are an investment: costs first, and income later.

Their worth is a polynomial in v = 1 / (1 + rate), so Newton's method needs no exponentials. It may find any root or
none. So a root counts only if the flows prove that it is the one wanted, and rate_of_return.py searches for the rest.
"""

import math
from collections.abc import Callable

from llvmlite import ir

from .lanes import Call
from .vectors import INTEGER, Vector, if_all, repeat, repeat_while, where

_STEPS = 10
_TOLERANCE = 1e-8  # of a step, as a part of 1 + rate. What is left after it is about its square
_LEAST_STRETCH, _MOST_STRETCH = 0.5, 8  # of a Newton step
Add = Callable[[list[Vector], Vector], list[Vector]]  # (totals, a flow) → new totals


class YearlyFlows:
    """The flows of some lanes."""

    def __init__(self, call: Call, lane: ir.Value) -> None:
        self.call, self.lane = call, lane

    def fold(self, add: Add, totals: list[Vector], backwards: bool = False) -> list[Vector]:
        call, builder = self.call, self.call.builder

        def next_flow(k: ir.Value, carried: list[Vector]) -> list[Vector]:
            position = builder.sub(builder.sub(call.rows, INTEGER(1)), k) if backwards else k
            return add(carried, call.operand(position).read(self.lane))

        return repeat(builder, call.rows, next_flow, totals)


def _newton(flows: YearlyFlows, start: Vector) -> Vector:
    """1 + rate, or NaN if it does not settle. A lane that has settled never depends on the others.

    It solves 1 / (worth + costs) = 1 / costs, which for a steady income is nearly a straight line in the rate.
    """
    zero = start.like(0)
    (costs,) = flows.fold(lambda totals, flow: [totals[0] - where(flow < 0, flow, 0)], [zero])
    per_cost = 1 / costs

    def advance(carried: list[Vector]) -> list[Vector]:
        steps_left, growth, found = carried
        v = 1 / growth

        def horner(totals: list[Vector], flow: Vector) -> list[Vector]:
            worth, slope = totals
            return [worth.multiply_add(v, flow), slope.multiply_add(v, worth)]

        worth, slope = flows.fold(horner, [zero, zero], backwards=True)
        stretch = worth.multiply_add(per_cost, 1)
        stretch = where(stretch < _LEAST_STRETCH, _LEAST_STRETCH, stretch)
        stretch = where(stretch > _MOST_STRETCH, _MOST_STRETCH, stretch)
        step = stretch * worth * growth / slope
        growth = growth.multiply_add(step, growth)
        is_going = (steps_left > 0) & (growth > 0)
        has_arrived = is_going & (abs(step) < _TOLERANCE)
        return [where(is_going & ~has_arrived, steps_left - 1, 0), growth, where(has_arrived, growth, found)]

    return repeat_while(advance, [zero + _STEPS, start, zero + math.nan])[2]


def _is_only_root(flows: YearlyFlows, v: Vector) -> Vector:
    """It is if what is still to come is never worth less than 0, from the first year on (Descartes' rule of signs)."""

    def add(totals: list[Vector], flow: Vector) -> list[Vector]:
        to_come, least = totals
        return [to_come.multiply_add(v, flow), where(to_come < least, to_come, least)]

    return flows.fold(add, [v.like(0), v.like(0)], backwards=True)[1] >= 0


def _is_highest_root(flows: YearlyFlows, v: Vector) -> Vector:
    """It is if the running total of the running total of the discounted flows is never above 0 (Laguerre's rule)."""

    def add(totals: list[Vector], flow: Vector) -> list[Vector]:
        discount, balance, summed, most = totals
        balance = flow.multiply_add(discount, balance)
        summed = summed + balance
        return [discount * v, balance, summed, where(summed > most, summed, most)]

    return flows.fold(add, [v.like(1), v.like(0), v.like(0), v.like(0)])[3] <= 0


def proven_growth(flows: YearlyFlows, start: Vector, wants_highest: Vector) -> Vector:
    """1 + the rate of return, from a first guess of that. NaN where the quick way fails."""
    growth = _newton(flows, start)
    v = 1 / growth
    return if_all(
        wants_highest,
        lambda: where(_is_highest_root(flows, v), growth, math.nan),
        lambda: where(_is_only_root(flows, v), growth, math.nan),
    )
