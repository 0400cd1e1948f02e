"""A graph of arithmetic nodes in which constants are folded and equal nodes are shared."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

from mcl.kernels.instructions import Op

from .folding import FOLD
from .rate_of_return import RateOfReturn
from .routines import CallResult

Node = int  # an index into a graph; operands always come before the node that uses them
CONSTANT = -1
PLACEHOLDER = -2
_CHAIN = 16


class TooLarge(Exception):
    """The graph has reached its limit."""


class Graph:
    def __init__(self, limit: float = math.inf) -> None:
        # (op, operands, detail). The detail is a constant's value, an input's row, a table's number or a Result.
        self.nodes: list[tuple[int, tuple[Node, ...], Any]] = []
        self._known: dict[tuple[int, tuple[Node, ...], Any], Node] = {}
        self._limit = limit
        self.zero = self.constant(0)
        self.one = self.constant(1)

    def intern(self, op: int, operands: tuple[Node, ...], detail: float | CallResult = 0) -> Node:
        """The node exactly as given, with no folding."""
        key = (op, operands, detail)
        node = self._known.setdefault(key, len(self.nodes))
        if node == len(self.nodes):
            if node >= self._limit:
                del self._known[key]
                raise TooLarge
            self.nodes.append(key)
        return node

    def constant(self, value: float) -> Node:
        return self.intern(CONSTANT, (), float(value))

    def input(self, row: int) -> Node:
        return self.intern(Op.LOAD, (), row)

    def placeholder(self) -> Node:
        """A node that stands for one which is yet to be made. `tying.py` replaces it."""
        return self.intern(PLACEHOLDER, (), len(self.nodes))

    def value(self, node: Node) -> float | None:
        """The node's value, if it is a constant."""
        op, _, detail = self.nodes[node]
        return detail if op == CONSTANT else None

    def apply(self, op: Op, *operands: Node) -> Node:
        """A result that is not finite is never folded, so that an error can say where it arose."""
        values = [self.value(operand) for operand in operands]
        if None not in values and math.isfinite(result := FOLD[op](*values)):
            return self.constant(result)
        if op == Op.SELECT and values[0] is not None:
            return operands[1] if values[0] else operands[2]
        if op in (Op.ADD, Op.MULTIPLY):
            neutral = self.zero if op == Op.ADD else self.one
            if neutral in operands:
                return operands[operands[0] == neutral]
        if (op, operands[-1]) in ((Op.SUBTRACT, self.zero), (Op.DIVIDE, self.one), (Op.POWER, self.one)):
            return operands[0]
        return self.intern(op, operands)

    def call(self, result: CallResult, operands: Sequence[Node]) -> Node:
        """One result of a routine."""
        values = [value for value in map(self.value, operands) if value is not None]
        if len(values) == len(operands) and math.isfinite(folded := result.fold(*values)):
            return self.constant(folded)
        return self.intern(Op.CALL, tuple(operands), result)

    def irr(
        self,
        flows: Sequence[Node],
        times: Sequence[float] | None = None,
        guess: float = 0,
        highest: bool = False,
    ) -> Node:
        """The rate at which the flows are worth 0: of several, the nearest to `guess`; with none, NaN.

        `times` are in years, in any order. Without them the flows are a year apart.
        With `highest`, it is the highest rate, and `guess` is only where the search begins.
        """
        timed = sorted(zip(range(len(flows)) if times is None else times, flows, strict=True))
        routine = RateOfReturn(tuple(float(time - timed[0][0]) for time, _ in timed), guess, highest)
        return self.call(CallResult(routine, 0), [flow for _, flow in timed])

    def add(self, a: Node, b: Node) -> Node:
        return self.apply(Op.ADD, a, b)

    def subtract(self, a: Node, b: Node) -> Node:
        return self.apply(Op.SUBTRACT, a, b)

    def multiply(self, a: Node, b: Node) -> Node:
        return self.apply(Op.MULTIPLY, a, b)

    def divide(self, a: Node, b: Node) -> Node:
        return self.apply(Op.DIVIDE, a, b)

    def if_valid(self, test: Node, value: Node) -> Node:
        """`value`, in the samples in which `test` is valid."""
        return self.apply(Op.SELECT, test, value, value)

    def linear(self, x: Node, slope: float, intercept: float = 0) -> Node:
        if intercept == 0:
            return self.multiply(x, self.constant(slope))
        return self.apply(Op.MULTIPLY_ADD, x, self.constant(slope), self.constant(intercept))

    def total(self, terms: Sequence[Node]) -> Node:
        """A balanced tree, so that changing one term redoes few additions. Its leaves are chains, which fuse."""
        if len(terms) <= _CHAIN:
            return reduce(self.add, terms, self.zero)
        half = (len(terms) + 1) // 2
        return self.add(self.total(terms[:half]), self.total(terms[half:]))

    def upstream(self, roots: Iterable[Node]) -> list[Node]:
        """The roots and all that they depend on, operands first."""
        seen = set(roots)
        pending = list(seen)
        while pending:
            for operand in self.nodes[pending.pop()][1]:
                if operand not in seen:
                    seen.add(operand)
                    pending.append(operand)
        return sorted(seen)

    def input_masks(self, nodes: Iterable[Node], bits: Sequence[int]) -> dict[Node, int]:
        """For each of `nodes` (an `upstream` list), the OR of `bits[row]` over the inputs it depends on."""
        masks: dict[Node, int] = {}
        for node in nodes:
            op, operands, detail = self.nodes[node]
            mask = bits[int(detail)] if op == Op.LOAD else 0
            for operand in operands:
                mask |= masks[operand]
            masks[node] = mask
        return masks

    def fold(
        self, nodes: Iterable[Node], inputs: Sequence[float], known: dict[Node, float] | None = None
    ) -> dict[Node, float]:
        """The value of each of `nodes` (an `upstream` list) for one set of inputs.

        `known` holds the values of any operands that are not among `nodes`. It is filled in, and returned.
        """
        values = {} if known is None else known
        for node in nodes:
            op, operands, detail = self.nodes[node]
            if operands:
                values[node] = (FOLD.get(op) or detail.fold)(*[values[operand] for operand in operands])
            else:
                values[node] = detail if op == CONSTANT else float(inputs[int(detail)])
        return values

    def embed(self, source: "Graph", nodes: Iterable[Node], inputs: Mapping[int, Node]) -> dict[Node, Node]:
        """Copy `nodes` (an `upstream` list of `source`) into this graph, with `inputs[row]` for each input."""
        copies: dict[Node, Node] = {}
        for node in nodes:
            op, operands, detail = source.nodes[node]
            if op == Op.LOAD:
                copies[node] = inputs[int(detail)]
            else:
                copies[node] = self.intern(op, tuple([copies[operand] for operand in operands]), detail)
        return copies
