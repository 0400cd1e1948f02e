"""The functions of formulas that read other years than their own: series in, a series out."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import partial, reduce

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node

from . import interpolation, loops
from .functions import Expression
from .rules import Rule
from .series import Series

_DISCOUNT_RATE = Rule("the rate of `npv` must be above -100%", math.nextafter(-1, 0))
_LAG = Rule("a lag cannot be negative", 0)
_LAG_IN_A_LOOP = Rule("a lag in a loop must be at least one year", 1)


def _sum(expression: Expression, x: Series) -> Series:
    return expression.scope.steady(expression.graph.total(x))


def _mean(expression: Expression, x: Series) -> Series:
    graph = expression.graph
    return expression.scope.steady(graph.divide(graph.total(x), graph.constant(len(x))))


def _extreme(op: Op, expression: Expression, x: Series) -> Series:
    return expression.scope.steady(reduce(partial(expression.graph.apply, op), dict.fromkeys(x)))


def _cumsum(expression: Expression, x: Series) -> Series:
    return list(itertools.accumulate(x, expression.graph.add))


def _cumprod(expression: Expression, x: Series) -> Series:
    return list(itertools.accumulate(x, partial(expression.apply, Op.MULTIPLY)))


def _npv(expression: Expression, rate: Series, flows: Series) -> Series:
    """x(0) + (x(1) + (x(2) + …) / (1 + rate(2))) / (1 + rate(1))"""
    graph = expression.graph
    expression.scope.need_calendar(expression.place, "`npv`")
    worth = flows[-1]
    for t in reversed(range(1, len(flows))):
        growth = graph.add(graph.one, expression.guard(rate[t], _DISCOUNT_RATE, "the rate"))
        worth = expression.apply(Op.MULTIPLY_ADD, worth, graph.divide(graph.one, growth), flows[t - 1])
    return expression.scope.steady(worth)


def _irr(expression: Expression, flows: Series) -> Series:
    scope = expression.scope
    scope.need_calendar(expression.place, "`irr`")
    return scope.steady(scope.validation.with_origin(scope.graph.irr(flows), expression.origin))


def _at(expression: Expression, x: Series, position: Series) -> Series:
    """Linear between the points of the axis. A position outside them is invalid."""
    scope = expression.scope
    if not scope.knows_years or position == scope.broken:
        return scope.broken
    fixed = scope.graph.value(position[0]) if len(set(position)) == 1 else None
    if fixed is not None and not scope.years[0] <= fixed <= scope.years[-1]:
        raise scope.axis.outside(fixed, expression.place)
    return scope.each(partial(_read_at, expression, x), position)


def _read_at(expression: Expression, x: Series, position: Node) -> Node:
    graph = expression.graph
    axis = expression.scope.axis
    first = axis.points[0]
    last = axis.points[-1]
    on_axis = Rule(f"the study runs from {axis.point(first)} to {axis.point(last)}", first, last, "`min:` and `max:`")
    position, weights = _weights(expression, position, f"the {axis.name}", on_axis, axis.points)
    value = interpolation.weighted_sum(graph, ((x[step], weight) for step, weight in weights.items()))
    return graph.if_valid(position, value)


def _weights(
    expression: Expression, position: Node, what: str, rule: Rule, points: Sequence[float]
) -> tuple[Node, dict[int, Node]]:
    """The position, guarded by the rule, and the weights of the points that it can reach."""
    scope = expression.scope
    position = expression.guard(position, rule, what)
    steps = interpolation.within(points, interpolation.reach(scope, position))
    if len(steps) < len(points):
        span = interpolation.Range(points[steps[0]], points[steps[-1]] if steps.stop < len(points) else rule.high)
        position = interpolation.guard_reach(scope, position, span, expression.place, expression.argument(what))
    return position, interpolation.weights(expression.graph, position, points, steps)


def _previous(expression: Expression, x: Series, first: Series | None = None) -> Series:
    return [(first or x)[0], *x[:-1]]


def _lag(expression: Expression, x: Series, years: Series, before: Series | None = None) -> Series:
    """x(t - years), linear between two years. Before the study's first year, x counts as `before`."""
    scope = expression.scope
    graph = scope.graph
    scope.need_calendar(expression.place, "`lag`")
    lags = {node: _weights(expression, node, "the lag", _LAG, range(len(x) + 1)) for node in dict.fromkeys(years)}
    series = []
    for t, node in enumerate(years):
        lag, weights = lags[node]
        terms = [(x[t - k], weight) for k, weight in weights.items() if 0 < k <= t]
        if 0 in weights:
            terms.append((_same_year(expression, x[t], lag), weights[0]))
        if max(weights) > t:
            part = graph.one if min(weights) > t else interpolation.progress(graph, lag, t, t + 1)
            terms.append((before[t] if before else x[0], part))
        series.append(graph.if_valid(lag, interpolation.weighted_sum(graph, terms)))
    return series


def _same_year(expression: Expression, x: Node, lag: Node) -> Node:
    """In a loop, the samples in which an uncertain lag is under a year are invalid. In the others, x has no weight."""
    if expression.graph.value(lag) is not None:
        return x
    return loops.unless_in_a_loop(expression.scope, x, expression.guard(lag, _LAG_IN_A_LOOP, "the lag"))


FUNCTIONS: dict[str, Callable[..., Series]] = {
    "sum": _sum,
    "mean": _mean,
    "minimum": partial(_extreme, Op.MIN),
    "maximum": partial(_extreme, Op.MAX),
    "cumsum": _cumsum,
    "cumprod": _cumprod,
    "npv": _npv,
    "irr": _irr,
    "at": _at,
    "previous": _previous,
    "lag": _lag,
}
