"""Experience curves: how a market's doublings turn into a factor on cost."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node
from mcl.model.lowering import rules
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.model.lowering.validation import BaseValues

_LIKE_PROGRESS_RATIO = 0.6  # far above any rate in the catalogue


@dataclass(frozen=True)
class Curve:
    """A factor of 2^(slope · doublings)."""

    slope: Series
    doublings: Series


def slope(scope: Scope, rate: str) -> Series:
    """log2(1 - rate)"""
    graph = scope.graph
    rates = scope.guarded(rate, rules.LEARNING_RATE)
    scope.validation.base_checks.append(partial(_warn_of_progress_ratio, scope, rate))
    return scope.each(lambda x: graph.apply(Op.LOG2, graph.subtract(graph.one, x)), rates)


def _warn_of_progress_ratio(scope: Scope, rate: str, base: BaseValues) -> None:
    if _LIKE_PROGRESS_RATIO <= (lowest := min(base[node] for node in scope[rate])) < 1:
        warning = f"each doubling takes {lowest:.0%} off. If that is a progress ratio, the rate is {1 - lowest:.0%}."
        scope.warn(scope.names.places[rate], warning)


def log2(scope: Scope, series: Series) -> Series:
    return scope.each(lambda x: scope.graph.apply(Op.LOG2, x), series)


def since(scope: Scope, level: Series, start: int) -> Series:
    """level(t) - level(start)"""
    return [_gap(scope.graph, x, level[start]) for x in level]


def _gap(graph: Graph, a: Node, b: Node) -> Node:
    return graph.zero if a == b else graph.subtract(a, b)


def along(scope: Scope, slopes: Series, level: Series, start: int) -> Curve:
    """2^(slope · (level(t) - level(start))).

    A slope that changes over time acts in year t on the rise from t-1 to t, so the factor never jumps.
    """
    graph = scope.graph
    if len(set(slopes)) > 1:
        steps = map(graph.multiply, slopes[1:], map(partial(_gap, graph), level[1:], level))
        level = list(itertools.accumulate(steps, graph.add, initial=graph.zero))
        slopes = scope.constant(1)
    return Curve(slopes, since(scope, level, start))


def curve(scope: Scope, rate: str, market: Series, cost_year: int) -> Curve:
    """(X(t) / X(cost_year))^log2(1 - rate)"""
    level = log2(scope, market)
    return along(scope, slope(scope, rate), level, cost_year)


def factor(scope: Scope, curves: Sequence[Curve], floor: Series | None) -> Series:
    """floor + (1 - floor) · Π curves. Curves on the same doublings share one exponential."""
    graph = scope.graph
    series = []
    for t in range(scope.steps):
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
