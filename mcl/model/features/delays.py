"""Yearly flows that arrive some years later: equipment that retires, and research that becomes knowledge."""

import math

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series

_TAIL = 1e-15  # delays less likely than this get no term


class Delay:
    """What flows in year s arrives in year s + delay(s). A fractional delay splits it between two years.

    An uncertain delay cannot pick a year, so each year that it could reach gets a weight. Only the range of
    its distribution counts, which keeps the sum short.
    """

    def __init__(self, scope: Scope, years: Series) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.years = years
        self.spans = {node: self.span(node) for node in dict.fromkeys(years)}
        self.weights: dict[tuple[Node, int], Node] = {}

    def span(self, node: Node) -> tuple[float, float]:
        op, operands, row = self.graph.nodes[node]
        if op == Op.GUARD:
            return self.span(operands[0])
        if op == Op.LOAD:
            drawn = self.scope.inputs.by_row[int(row)]
            return min(drawn.base, drawn.distribution.at(_TAIL)), max(drawn.base, drawn.distribution.at(1 - _TAIL))
        value = self.graph.value(node)
        return (0, math.inf) if value is None else (value, value)

    def weight(self, delay: Node, k: int) -> Node:
        """The part that takes k years: max(0, 1 - |delay - k|)."""
        graph = self.graph
        (low, high) = self.spans[delay]
        if not low - 1 < k < high + 1:
            return graph.zero
        if (delay, k) not in self.weights:
            distance = graph.apply(Op.ABS, graph.subtract(delay, graph.constant(k)))
            self.weights[delay, k] = graph.apply(Op.MAX, graph.subtract(graph.one, distance), graph.zero)
        return self.weights[delay, k]

    def backlog(self, t: int) -> Node:
        """The part of year t that is still fed from the first year and before: delay - t + 1, within 0 and 1."""
        graph = self.graph
        (low, high) = self.spans[self.years[0]]
        if t <= low:
            return graph.one
        if t >= high + 1:
            return graph.zero
        left = graph.subtract(self.years[0], graph.constant(t - 1))
        return graph.apply(Op.MAX, graph.apply(Op.MIN, left, graph.one), graph.zero)

    def arriving(self, flow: Series, t: int) -> Node:
        """What arrives in year t, from the flow so far. `flow[0]` stands for every earlier year too."""
        graph, total = self.graph, self.graph.zero
        for s, amount in enumerate(flow[: t + 1]):
            weight = self.weight(self.years[s], t - s) if s else self.backlog(t)
            if graph.zero in (weight, amount):
                continue
            if weight == graph.one or total == graph.zero:
                total = graph.add(total, graph.multiply(amount, weight))
            else:
                total = graph.apply(Op.MULTIPLY_ADD, amount, weight, total)
        return total
