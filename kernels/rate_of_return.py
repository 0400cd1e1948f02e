"""A routine: the internal rate of return of a series of flows, for a tile of samples.

The search moves along the force of interest s = ln(1 + rate), at which the flows are worth f(s) = Σ c·exp(-t·s).
Say f is above 0. As s rises, only the negative terms can bend f down, and they only shrink. So the parabola with f's
value and slope, and the bend of those terms, lies under f from here on. Stepping to its root can never pass a root
of f, and near one it is as quick as Newton's method. Falling rates are the same search on the flows in reverse.
So the rate found is the nearest to the guess, however many there are, and searching on gives the highest.

By Laguerre's rule of signs, there is no root ahead unless the running total of the terms changes sign. That ends
one of the two searches at once for most flows. An ordinary investment needs neither: see yearly_rate.py.
"""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from . import maths
from .instructions import SEARCH_REACH, SEARCH_STEPS, SEARCH_TOLERANCE
from .jit import kernel
from .lanes import Call, with_one_result
from .vectors import INTEGER, LANES, Vector, broadcast, if_all, repeat, repeat_while, where, zeros
from .yearly_rate import YearlyFlows, proven_growth

_COLUMNS = 8  # of the data: a flow's time and its gap from the one before; the same from the end; and the options
_OPTIONS = range(4, 8)  # 1 + the guess; its logarithm; whether the highest rate is wanted; whether all gaps are 1
Add = Callable[[list[Vector], Vector, Vector], list[Vector]]  # (totals, a discounted flow, its time) → new totals


class _Flows:
    """The flows of some lanes, forwards or backwards in time."""

    def __init__(self, call: Call, lane: ir.Value, backwards: bool) -> None:
        self.call, self.lane, self.backwards = call, lane, backwards
        self.zero = zeros(call.builder, LANES)

    def totals(self, force: Vector, add: Add, count: int) -> list[Vector]:
        """`count` totals over the discounted flows. An exponential is needed only where the gap changes."""
        call, builder = self.call, self.call.builder

        def next_flow(k: ir.Value, carried: list[Vector]) -> list[Vector]:
            last_gap, last_factor, discount, *totals = carried
            row = builder.gep(call.data, [builder.mul(k, INTEGER(_COLUMNS))])
            time, gap = (broadcast(builder, row, 2 * self.backwards + column, LANES) for column in (0, 1))
            factor = if_all(gap.equals(last_gap), lambda: last_factor, lambda: maths.exp(-force * gap))
            position = builder.sub(builder.sub(call.rows, INTEGER(1)), k) if self.backwards else k
            discount = discount * factor
            flow = call.operand(position).read(self.lane)
            return [gap, factor, discount, *add(totals, flow * discount, time)]

        one = self.zero + 1
        return repeat(builder, call.rows, next_flow, [self.zero, one, one, *[self.zero] * count])[3:]


def _running_range(totals: list[Vector], term: Vector, time: Vector) -> list[Vector]:
    total, least, most = totals
    total = total + term
    return [total, where(total < least, total, least), where(total > most, total, most)]


def _step(flows: _Flows, force: Vector, sign: Vector) -> Vector:
    """To the root of the parabola. `sign` makes the flows' worth positive."""

    def add(totals: list[Vector], term: Vector, time: Vector) -> list[Vector]:
        worth, fall, bend = totals
        term = term * sign
        return [worth + term, term.multiply_add(time, fall), where(term < 0, term, 0).multiply_add(-time * time, bend)]

    worth, fall, bend = flows.totals(force, add, 3)
    worth = where(worth < 0, 0, worth)
    root = (fall * fall + 2 * worth * bend).call("sqrt")
    step = where(fall > 0, 2 * worth, root - fall) / where(fall > 0, fall + root, bend)
    return where(worth.equals(0) & ~fall.equals(0), 0, step)


def _first_root(flows: _Flows, start: Vector) -> Vector:
    """The least force of interest, from `start` up, at which the flows are worth 0. NaN if there is none.

    A lane that has finished keeps its value while the others go on, so it never depends on them.
    """
    total, least, most = flows.totals(start, _running_range, 3)
    sign = where(total < 0, -1, 1)
    is_root = total.equals(0) & (least < most)
    is_possible = (least < 0) & (most > 0) & (abs(total) < math.inf) & ~is_root

    def advance(carried: list[Vector]) -> list[Vector]:
        steps_left, force, found = carried
        step = _step(flows, force, sign)
        is_going = (steps_left > 0) & (force + step < SEARCH_REACH)
        force = where(is_going, force + step, force)
        has_arrived = is_going & (step < SEARCH_TOLERANCE)
        return [where(is_going & ~has_arrived, steps_left - 1, 0), force, where(has_arrived, force, found)]

    return repeat_while(advance, [where(is_possible, SEARCH_STEPS, 0), start, where(is_root, start, math.nan)])[2]


def _last_root(flows: _Flows, start: Vector, searches: Vector) -> Vector:
    """The greatest force of interest that so many searches find, each going on from the one before."""

    def advance(carried: list[Vector]) -> list[Vector]:
        searches_left, force, last = carried
        found = _first_root(flows, where(searches_left > 0, force, math.nan))
        is_over = found.is_nan()
        return [where(is_over, 0, searches_left - 1), found + SEARCH_TOLERANCE, where(is_over, last, found)]

    return repeat_while(advance, [searches, start, start.like(math.nan)])[2]


def _searched_growth(call: Call, lane: ir.Value, start: Vector, wants_highest: Vector) -> Vector:
    searches = where(wants_highest, SEARCH_STEPS, 1)
    higher = maths.exp(_last_root(_Flows(call, lane, backwards=False), start, searches))
    lower = maths.exp(-_first_root(_Flows(call, lane, backwards=True), -start))
    guess = maths.exp(start)
    return where(higher.is_nan() | (~wants_highest & (guess - lower < higher - guess)), lower, higher)


def _growth(call: Call, lane: ir.Value) -> Vector:
    """1 + the rate of return."""
    guess, start, highest, yearly = (broadcast(call.builder, call.data, column, LANES) for column in _OPTIONS)
    flows = YearlyFlows(call, lane)
    quick = if_all(yearly > 0, lambda: proven_growth(flows, guess, highest > 0), lambda: guess.like(math.nan))
    return if_all(
        ~quick.is_nan(),
        lambda: quick,
        lambda: where(quick.is_nan(), _searched_growth(call, lane, start, highest > 0), quick),
    )


_tile = with_one_result(lambda call, lane: _growth(call, lane) - 1)


@kernel(Call.SIGNATURE)
def rate_of_return(memory: Any, registers: int, words: Any, data: Any) -> None:
    """The operands are the flows, one for each row of the data. The result is NaN where there is no rate."""
    _tile(memory, registers, words, data)
