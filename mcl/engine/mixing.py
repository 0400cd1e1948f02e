"""A model with one factor swapped: its values, and how far they lie from the unswapped ones.

The index sums need only d = f(AB_j) - f(A). Where f is linear in what the factor changes, d follows from the
change alone: swapping one component's rate gives cost · (new curve - old curve), whatever else is added to it.
So the rest of the sum is never computed, and no digits are lost to it.
"""

from collections import Counter
from collections.abc import Sequence

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node
from mcl.model.model import Model

_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _MULTIPLY_ADD, _LOAD = map(
    int, (Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MULTIPLY_ADD, Op.LOAD)
)
_MODERATE = 1e100
Term = tuple[Node, Node]  # a node of the model that changes, and the node of the design that scales its change


def factor_masks(model: Model) -> dict[Node, int]:
    """For each live node, a bit for each factor that it depends on."""
    bits = {name: 1 << k for k, members in enumerate(model.factors.values()) for name in members}
    return model.graph.input_masks(model.live, [bits.get(name, 0) for name in model.inputs])


def downstream(model: Model) -> list[list[Node]]:
    """For each factor, the nodes that depend on it, operands first."""
    found: list[list[Node]] = [[] for _ in model.factors]
    for node, mask in factor_masks(model).items():
        while mask:
            found[k := mask.bit_length() - 1].append(node)
            mask ^= 1 << k
    return found


def extreme_steps(model: Model) -> set[Node]:
    """The nodes that take or give a huge or tiny number in the base case.

    Carrying a change regroups products, and (x · 1e300) · (1e-200 · 1e-200) is 0. So it stops at these.
    """
    values = model.graph.fold(model.live, model.base_inputs)
    nodes = model.graph.nodes
    extreme = {node for node, value in values.items() if value and not 1 / _MODERATE < abs(value) < _MODERATE}
    return extreme | {node for node in values if not extreme.isdisjoint(nodes[node][1])} if extreme else extreme


class MixedRows:
    """`kept` and `swapped` are copies of `source` in `graph`; `changed` are the nodes downstream of the factor."""

    def __init__(
        self, graph: Graph, source: Graph, changed: list[Node], kept: dict[Node, Node], swapped: dict[Node, Node]
    ) -> None:
        self._graph, self._nodes, self._kept, self._swapped = graph, source.nodes, kept, swapped
        self._order = changed
        self._changed = set(changed)
        self._values: dict[Node, Node] = {}

    def values(self, roots: Sequence[Node]) -> list[Node]:
        nodes, values, kept = self._nodes, self._values, self._kept
        pending = list(new := self._changed.intersection(roots).difference(values))
        while pending:
            for operand in nodes[pending.pop()][1]:
                if operand in self._changed and operand not in new and operand not in values:
                    new.add(operand)
                    pending.append(operand)
        for node in sorted(new):
            op, operands, detail = nodes[node]
            inside = tuple([values.get(x, kept[x]) for x in operands])
            values[node] = self._swapped[node] if op == _LOAD else self._graph.intern(op, inside, detail)
        return [values.get(root, kept[root]) for root in roots]

    def _terms(self, node: Node) -> list[Term] | None:
        """The node's change as a sum of its operands' changes, each scaled. None if it is not linear in them."""
        graph, kept, changed = self._graph, self._kept, self._changed
        op, operands, _ = self._nodes[node]
        if op in (_ADD, _SUBTRACT):
            scales = [graph.one, graph.one if op == _ADD else graph.constant(-1)]
        elif op in (_MULTIPLY, _MULTIPLY_ADD) and not (operands[0] in changed and operands[1] in changed):
            scales = [kept[operands[1]], kept[operands[0]], graph.one]
        elif op == _DIVIDE and operands[1] not in changed:
            scales = [graph.divide(graph.one, kept[operands[1]])]
        else:
            return None
        return [(x, scale) for x, scale in zip(operands, scales, strict=False) if x in changed]

    def _linear_part(self, roots: Sequence[Node], stops: set[Node]) -> tuple[dict[Node, list[Term]], Counter[Node]]:
        """The nodes whose change follows from their operands', and how often each node's change is wanted.

        A node whose new value is needed anyway is not among them: one subtraction then gives its change.
        """
        linear = dict[Node, list[Term]]()
        wanted = Counter(self._changed.intersection(roots))
        needed = set[Node]()
        for node in reversed(self._order):
            if node in wanted and node not in needed and node not in stops and (terms := self._terms(node)):
                linear[node] = terms
                for x, _ in terms:
                    wanted[x] += 1
            elif node in wanted or node in needed:
                needed.update(self._nodes[node][1])
        return linear, wanted

    def differences(self, roots: Sequence[Node], stops: set[Node]) -> dict[Node, Node]:
        """New less old, for each root that changes. No change is carried through `stops`."""
        graph = self._graph
        ends = self._changed.intersection(roots)
        linear, wanted = self._linear_part(roots, stops)
        direct = [node for node in wanted if node not in linear]
        found = {x: graph.subtract(new, self._kept[x]) for x, new in zip(direct, self.values(direct), strict=True)}

        def scaled(node: Node, scale: Node) -> Node:
            """Scales are multiplied from the top down, so that factors in one branch share them."""
            while node not in found:
                [(node, inner)] = linear[node]
                scale = graph.multiply(scale, inner)
            return graph.multiply(found[node], scale)

        for node, terms in reversed(linear.items()):
            if len(terms) > 1 or wanted[node] > 1 or node in ends:
                found[node] = graph.total([scaled(*term) for term in terms])
        return {root: found[root] for root in ends}
