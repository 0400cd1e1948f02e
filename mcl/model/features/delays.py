"""Yearly flows that arrive some years later: equipment that retires, and research that becomes knowledge."""

import math

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node
from mcl.model.lowering import interpolation
from mcl.model.lowering.interpolation import Range
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.values import Value


class Delay:
    """What flows in year s arrives in year s + delay(s). A fractional delay splits it between two years.

    An uncertain delay cannot pick a year, so each year that it could reach gets a weight. Only the range of
    its distribution counts, which keeps the sum short.
    """

    def __init__(self, scope: Scope, delay: Value | None, rule: Rule) -> None:
        """Without a value there is no delay."""
        self.graph = scope.graph
        self.years = scope.constant(0)
        self.spans = {self.graph.zero: Range(0, 0)}
        self.weights: dict[tuple[Node, int], Node] = {}
        if delay:
            self.years = scope.each(lambda node: self._in_reach(scope, delay, node), scope.guarded(delay.name, rule))

    def _in_reach(self, scope: Scope, delay: Value, node: Node) -> Node:
        span = interpolation.reach(scope, node)
        if math.isfinite(span.high - span.low):
            whole_years = Range(math.floor(span.low), math.ceil(span.high))
            node = interpolation.guard_reach(scope, node, whole_years, delay.place, delay.name)
        self.spans[node] = span
        return node

    def weight(self, delay: Node, k: int) -> Node:
        """The part that takes k years: max(0, 1 - |delay - k|)."""
        graph = self.graph
        span = self.spans[delay]
        if not span.low - 1 < k < span.high + 1:
            return graph.zero
        if (delay, k) not in self.weights:
            distance = graph.apply(Op.ABS, graph.subtract(delay, graph.constant(k)))
            self.weights[delay, k] = graph.apply(Op.MAX, graph.subtract(graph.one, distance), graph.zero)
        return self.weights[delay, k]

    def backlog(self, t: int) -> Node:
        """The part of year t that is still fed from the first year and before: delay - t + 1, within 0 and 1."""
        span = self.spans[self.years[0]]
        if t <= span.low:
            return self.graph.one
        if t >= span.high + 1:
            return self.graph.zero
        return interpolation.progress(self.graph, self.years[0], t - 1, t)

    def arriving(self, flow: Series, t: int) -> Node:
        """What arrives in year t, from the flow so far. `flow[0]` stands for every earlier year too."""
        terms = [(flow[0], self.backlog(t))]
        terms += [(amount, self.weight(self.years[s], t - s)) for s, amount in enumerate(flow[1 : t + 1], start=1)]
        return interpolation.weighted_sum(self.graph, terms)
