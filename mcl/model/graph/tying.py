"""Replacing a graph's placeholders with the nodes that they stand for, which may have been made after them."""

from collections.abc import Mapping, Sequence

from mcl.kernels.instructions import Op

from .folding import FOLD
from .graph import Graph, Node

Ties = Mapping[Node, Node]  # for each placeholder, what it stands for


class Cycle(Exception):
    """With its placeholders tied, a node depends on itself."""

    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes  # each depends on the next, and the last on the first


def tie(draft: Graph, ties: Ties) -> tuple[Graph, list[Node]]:
    """A graph with no placeholders, and the copy there of each node of the draft. Constants are folded afresh."""
    graph = Graph()
    copies = [graph.zero] * len(draft.nodes)
    for node in _operands_first(draft, ties):
        op, operands, detail = draft.nodes[node]
        copied = tuple([copies[operand] for operand in operands])
        if node in ties:
            copies[node] = copies[ties[node]]
        elif op == Op.CALL:
            copies[node] = graph.call(detail, copied)
        elif op in FOLD:
            copies[node] = graph.apply(Op(op), *copied)
        else:
            copies[node] = graph.intern(op, copied, detail)
    return graph, copies


def _needs(draft: Graph, ties: Ties, node: Node) -> Sequence[Node]:
    return (ties[node],) if node in ties else draft.nodes[node][1]


def _operands_first(draft: Graph, ties: Ties) -> list[Node]:
    """A depth-first search with a stack of its own, since a loop makes paths as long as the whole model."""
    done: dict[Node, None] = {}
    for start in range(len(draft.nodes)):
        path = {} if start in done else {start: iter(_needs(draft, ties, start))}
        while path:
            node = next(reversed(path))
            needed = next((x for x in path[node] if x not in done), None)
            if needed is None:
                done[path.popitem()[0]] = None
            elif needed in path:
                raise Cycle(list(path)[list(path).index(needed) :])
            else:
                path[needed] = iter(_needs(draft, ties, needed))
    return list(done)


def on_cycles(draft: Graph, ties: Ties) -> set[Node]:
    """The placeholders that depend on themselves."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = len(draft.nodes)
    edges = [(node, needed) for node in range(size) for needed in _needs(draft, ties, node)]
    matrix = coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))), shape=(size, size))
    _, component = connected_components(matrix, connection="strong")
    return {node for node, target in ties.items() if component[node] == component[target]}
