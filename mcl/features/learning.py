"""Experience curves: how a market's doublings turn into a factor on cost."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from ..graph.graph import Node
from ..kernels.instructions import Op
from ..lowering import rules
from ..lowering.scope import Scope, Series


@dataclass(frozen=True)
class Curve:
    """A factor of 2^(slope · doublings)."""

    slope: Series
    doublings: Series


def curve(scope: Scope, rate: str, market: Series, cost_year: int) -> Curve:
    """(X(t) / X(cost_year))^log2(1 - rate).

    A rate that changes over time acts in year t on the doublings from t-1 to t, so costs never jump.
    """
    graph = scope.graph

    def gap(a: Node, b: Node) -> Node:
        return graph.zero if a == b else graph.subtract(a, b)

    level = scope.each(lambda x: graph.apply(Op.LOG2, x), market)
    rates = scope.guarded(rate, rules.LEARNING_RATE)
    slope = scope.each(lambda x: graph.apply(Op.LOG2, graph.subtract(graph.one, x)), rates)
    if len(set(slope)) > 1:
        steps = map(graph.multiply, slope[1:], map(gap, level[1:], level))
        level, slope = list(itertools.accumulate(steps, graph.add, initial=graph.zero)), scope.constant(1)
    return Curve(slope, [gap(x, level[cost_year]) for x in level])


def factor(scope: Scope, curves: Sequence[Curve], floor: Series | None) -> Series:
    """floor + (1 - floor) · Π curves. Curves on the same doublings share one exponential."""
    graph, series = scope.graph, []
    for t in range(len(scope.broken)):
        slopes: dict[Node, list[Node]] = {}
        for each in curves:
            if each.doublings[t] != graph.zero:
                slopes.setdefault(each.doublings[t], []).append(each.slope[t])
        powers = [graph.apply(Op.EXP2, graph.total(terms), doublings) for doublings, terms in slopes.items()]
        learned = reduce(graph.multiply, powers, graph.one)
        if floor and powers:
            learned = graph.apply(Op.MULTIPLY_ADD, graph.subtract(graph.one, floor[t]), learned, floor[t])
        series.append(learned)
    return series
