"""Reading a series at a position that differs from sample to sample, such as an uncertain year.

The kernels cannot index by a sample's value. So each point that the position can reach gets a weight, which is 1
at that point and falls to 0 at its neighbours. Knowing the position's range keeps the weighted sum short.
"""

import bisect
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mcl.errors import Place
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import CONSTANT, Graph, Node

from .rules import Rule
from .scope import Scope

_TAIL = 1e-15  # draws less likely than this are taken to be out of reach
_DEPTH = 12  # steps of arithmetic that are followed back. Beyond them, any value is possible


class Range(NamedTuple):
    low: float = -math.inf
    high: float = math.inf


# Their extremes lie at the corners of their operands' ranges.
_MONOTONIC: dict[int, Callable[..., float]] = {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.MULTIPLY_ADD: lambda a, b, c: a * b + c,
    Op.DIVIDE: operator.truediv,  # unless the divisor can be 0
    Op.MIN: min,
    Op.MAX: max,
    Op.FLOOR: lambda a: math.floor(a) if math.isfinite(a) else a,
    Op.ROUND: lambda a: round(a, 0),
}


class _Ranges(dict[tuple[Node, int], Range]):
    """The ranges found so far in one study, by node and depth."""


def reach(scope: Scope, node: Node, depth: int = _DEPTH) -> Range:
    """A range that holds the node's value in every valid sample."""
    known = scope.state(_Ranges)
    if (node, depth) not in known:
        known[node, depth] = _reach(scope, node, depth)
    return known[node, depth]


def _reach(scope: Scope, node: Node, depth: int) -> Range:
    op, operands, detail = scope.graph.nodes[node]
    if op == CONSTANT:
        return _around([detail])
    if op == Op.LOAD:
        return _of_input(scope, detail)
    if not depth or op not in (*_MONOTONIC, Op.GUARD, Op.SELECT):
        return Range()
    if op == Op.SELECT:
        return _around(end for branch in operands[1:] for end in reach(scope, branch, depth - 1))
    ranges = [reach(scope, operand, depth - 1) for operand in operands]
    if op == Op.GUARD:
        value, least, most = ranges
        return _around(min(max(end, least.low), most.high) for end in value)
    if op == Op.DIVIDE and ranges[1].low <= 0 <= ranges[1].high:
        return Range()
    return _around(itertools.starmap(_MONOTONIC[op], itertools.product(*ranges)))


def _around(values: Iterable[float]) -> Range:
    found = list(values)
    return Range() if any(map(math.isnan, found)) else Range(min(found), max(found))


def _of_input(scope: Scope, row: int) -> Range:
    if any(scope.inputs.rows[name] == row for shares in scope.inputs.simplexes.values() for name in shares):
        return Range(0, 1)
    drawn = scope.inputs.by_row[row]
    return _around([drawn.base, drawn.distribution.at(_TAIL), drawn.distribution.at(1 - _TAIL)])


def guard_reach(scope: Scope, position: Node, span: Range, place: Place, what: str) -> Node:
    """Outside the span that has weights, a sample is invalid. Only a caller of `Study.evaluate` can get there."""
    return scope.validation.guard(position, Rule("that is beyond what its distribution can give", *span), place, what)


def within(points: Sequence[float], span: Range) -> range:
    """The steps of the points in a range, and of the next one out wherever it ends between two."""
    first = max(bisect.bisect_right(points, span.low) - 1, 0)
    last = min(bisect.bisect_left(points, span.high), len(points) - 1)
    return range(first, last + 1)


def progress(graph: Graph, position: Node, start: float, end: float) -> Node:
    """0 up to `start`, 1 from `end` on, and linear between them."""
    part = graph.divide(graph.subtract(position, graph.constant(start)), graph.constant(end - start))
    return graph.apply(Op.MAX, graph.apply(Op.MIN, part, graph.one), graph.zero)


def weights(graph: Graph, position: Node, points: Sequence[float], steps: range) -> dict[int, Node]:
    """The weight of each of these steps, for a position that lies between the first of them and the last."""
    intervals = itertools.pairwise(points[steps.start : steps.stop])
    passed = [graph.one, *(progress(graph, position, start, end) for start, end in intervals), graph.zero]
    return {step: graph.subtract(*pair) for step, pair in zip(steps, itertools.pairwise(passed), strict=True)}


def weighted_sum(graph: Graph, terms: Iterable[tuple[Node, Node]]) -> Node:
    """Σ amount · weight, leaving out what is known to be 0."""
    total = graph.zero
    for amount, weight in terms:
        if graph.zero in (amount, weight):
            continue
        if weight == graph.one or total == graph.zero:
            total = graph.add(total, graph.multiply(amount, weight))
        else:
            total = graph.apply(Op.MULTIPLY_ADD, amount, weight, total)
    return total
