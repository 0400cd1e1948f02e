"""Nodes with Python's operators, so that long equations can be written as they are printed."""

from __future__ import annotations

from dataclasses import dataclass

from mcl.kernels.instructions import Op

from .graph import Graph, Node


@dataclass(frozen=True)
class Number:
    """One node. A product with the constant 0 is 0, even where the other factor is invalid."""

    graph: Graph
    node: Node

    @property
    def constant(self) -> float | None:
        return self.graph.value(self.node)

    def like(self, other: Number | float) -> Number:
        """`other`, as a number on the same graph."""
        return other if isinstance(other, Number) else Number(self.graph, self.graph.constant(other))

    def apply(self, op: Op, *others: Number | float) -> Number:
        return Number(self.graph, self.graph.apply(op, self.node, *(self.like(other).node for other in others)))

    def __add__(self, other: Number | float) -> Number:
        return self.apply(Op.ADD, other)

    def __sub__(self, other: Number | float) -> Number:
        return self.apply(Op.SUBTRACT, other)

    def __rsub__(self, other: float) -> Number:
        return self.like(other) - self

    def __mul__(self, other: Number | float) -> Number:
        if 0 in (self.constant, self.like(other).constant):
            return self.like(0)
        return self.apply(Op.MULTIPLY, other)

    def __truediv__(self, other: Number | float) -> Number:
        return self.apply(Op.DIVIDE, other)

    def __rtruediv__(self, other: float) -> Number:
        return self.like(other) / self

    def __pow__(self, exponent: Number) -> Number:
        """For a base above 0. Powers of one base share its logarithm."""
        return self if self.constant == 1 else exponent.apply(Op.EXP2, self.apply(Op.LOG2))

    def __neg__(self) -> Number:
        return self * -1

    def __abs__(self) -> Number:
        return self.apply(Op.ABS)

    def __lt__(self, other: Number | float) -> Number:
        return self.apply(Op.LESS, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def floor(self) -> Number:
        return self.apply(Op.FLOOR)

    def at_most(self, limit: Number | float) -> Number:
        return self.apply(Op.MIN, limit)

    def clip(self, low: Number | float, high: Number | float) -> Number:
        return self.apply(Op.MAX, low).at_most(high)


def where(condition: Number, if_true: Number | float, if_false: Number | float) -> Number:
    return condition.apply(Op.SELECT, if_true, if_false)
