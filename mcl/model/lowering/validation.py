"""Guards that make a sample invalid, the record of where each came from, and checks on the base case."""

from collections.abc import Callable

from mcl.errors import Place
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node

from .rules import Origin, Rule

BaseValues = dict[Node, float]  # each node's value in the base case


class Validation:
    def __init__(self, graph: Graph) -> None:
        self.origins: dict[Node, dict[Origin, None]] = {}  # of the nodes that can be invalid, in the order found
        self.base_checks: list[Callable[[BaseValues], None]] = []  # each may add a notice or raise a refusal
        self._graph = graph

    def with_origin(self, node: Node, origin: Origin) -> Node:
        """Remember where a node came from, for the message if it is ever invalid. A constant never is."""
        if self._graph.value(node) is None:
            self.origins.setdefault(node, {})[origin] = None
        return node

    def guard(self, node: Node, rule: Rule, place: Place, name: str, low: Node | None = None) -> Node:
        """The node, or NaN in samples that break the rule. `low` replaces the rule's lower bound."""
        graph = self._graph
        if low is None:
            low = graph.constant(rule.low)
        guarded = graph.apply(Op.GUARD, node, low, graph.constant(rule.high))
        return self.with_origin(guarded, Origin(place, name, rule))
