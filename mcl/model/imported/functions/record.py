"""What a study keeps of a function, as JSON: the steps of its trace, or else enough to recognise it. Never code."""

import json
from dataclasses import asdict, dataclass, field

from mcl import limits
from mcl.kernels.instructions import Op
from mcl.model.graph.folding import FOLD
from mcl.model.graph.graph import CONSTANT, Graph, Node

from .function import Bound

_CONSTANT, _ARGUMENT = "CONSTANT", "ARGUMENT"
# An instruction's name, the earlier steps that it takes, and a constant's value or an argument's number.
Step = tuple[str, list[int], float]


@dataclass(frozen=True)
class FunctionRecord:
    arguments: list[str]
    results: list[str] = field(default_factory=list)  # their keys. None are known until the function has been called
    steps: list[Step] = field(default_factory=list)  # of the trace, if there is one
    roots: list[int] = field(default_factory=list)  # the step that gives each result
    digest: str = ""  # of a function that was not traced: its code, its data, and its results on some samples
    base_case: list[tuple[list[float], list[float]]] = field(default_factory=list)  # its arguments and results

    def encoded(self) -> bytes:
        return json.dumps(asdict(self), separators=(",", ":")).encode()

    @classmethod
    def decoded(cls, data: bytes) -> "FunctionRecord":
        """Raises ValueError unless it is sound, since the machine checks no bounds."""
        try:
            record = cls(**json.loads(data))
            sound = all(isinstance(name, str) for name in (*record.arguments, *record.results))
            sound &= len(record.steps) <= limits.MODEL_NODES
            sound &= all(record._is_sound(k, *step) for k, step in enumerate(record.steps))
            sound &= len(record.roots) == (len(record.results) if record.steps else 0)
            sound &= all(root in range(len(record.steps)) for root in record.roots)
        except (TypeError, KeyError, RecursionError) as error:
            raise ValueError(error) from None
        if not sound:
            raise ValueError("unsound steps")
        return record

    def _is_sound(self, position: int, name: str, operands: list[int], detail: float) -> bool:
        if name == _CONSTANT:
            return isinstance(detail, int | float)
        if name == _ARGUMENT:
            return detail in range(len(self.arguments))
        FOLD[Op[name]](*[1.0] * len(operands))  # raises unless it takes this many
        return all(type(x) is int and 0 <= x < position for x in operands)

    def replay(self, graph: Graph, arguments: list[Node]) -> list[Node]:
        """Add the trace to a graph, and give the node of each result."""
        nodes: list[Node] = []
        for name, operands, detail in self.steps:
            if name == _CONSTANT:
                nodes.append(graph.constant(detail))
            elif name == _ARGUMENT:
                nodes.append(arguments[int(detail)])
            else:
                nodes.append(graph.apply(Op[name], *(nodes[k] for k in operands)))
        return [nodes[int(root)] for root in self.roots]


def of_trace(arguments: list[str], graph: Graph, results: dict[str, Node]) -> FunctionRecord:
    """The graph's first input rows are the arguments."""
    positions = {node: k for k, node in enumerate(graph.upstream(results.values()))}
    steps: list[Step] = []
    for node in positions:
        op, operands, detail = graph.nodes[node]
        name = _CONSTANT if op == CONSTANT else _ARGUMENT if op == Op.LOAD else Op(op).name
        steps.append((name, [positions[x] for x in operands], detail))
    return FunctionRecord(arguments, list(results), steps, [positions[node] for node in results.values()])


class WithFunction(bytes):
    """An encoded record that holds on to its function. Only the bytes are stored with the results."""

    function: Bound
