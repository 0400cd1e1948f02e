"""From a graph to the instruction table that the tile machine runs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcl.kernels.instructions import COLUMNS, CONSTANT_WIDTH, FUSED, TERMS, TILE, Op

from .graph import CONSTANT, Graph, Node
from .program import ExternalCall, Program, PythonStage, Sink, stores
from .routines import Compiled, External, Routine

_CALL = int(Op.CALL)
_BLANK = (0,) * (COLUMNS - 2)
_FUSED_SECONDS = {second for _, second in FUSED}
Instruction = tuple[int, tuple[Node, ...]]  # an op and its operands
Calls = dict[tuple[Routine, tuple[Node, ...]], dict[int, Node]]  # for a routine and operands: nodes, by position


def _schedule(graph: Graph, sinks: Sequence[Sink]) -> tuple[list[Node | Sink], list[int]]:
    """Each node just before its first use, which keeps values in cache; and how often each is used."""
    nodes = graph.nodes
    uses = [0] * len(nodes)
    order: list[Node | Sink] = []
    for sink in sinks:
        pending = list(reversed(sink.operands))
        while pending:
            node = pending.pop()
            if node < 0:  # ~node marks one whose operands have all been placed
                order.append(~node)
                continue
            uses[node] += 1
            if uses[node] == 1:
                pending.append(~node)
                pending += nodes[node][1][::-1]
        order.append(sink)
    return order, uses


class _Fusion:
    """Merges an instruction into the only one that uses it, where the machine has the pair as one.

    A node that is merged away has its `uses` set to 0.
    """

    def __init__(self, graph: Graph, uses: list[int]) -> None:
        self.instructions: dict[Node | Sink, Instruction] = {}  # those that changed. For a SUM, the op is its term
        self._nodes = graph.nodes
        self._uses = uses

    def merge_into(self, item: Node | Sink) -> None:
        if isinstance(item, Sink):
            if item.op == Op.SUM:
                self._merge_into_sum(item)
        elif self._nodes[item][0] in _FUSED_SECONDS:
            self._merge_into_node(item)

    def _instruction(self, node: Node) -> Instruction:
        return self.instructions.get(node) or self._nodes[node][:2]

    def _merge_into_sum(self, sink: Sink) -> None:
        weight, x = sink.operands
        term, operands = self._instruction(x)
        if self._uses[x] == 1 and term in TERMS:
            self.instructions[sink] = (term, (weight, *operands))
            self._uses[x] = 0
        else:
            self.instructions[sink] = (Op.COPY, sink.operands)

    def _merge_into_node(self, node: Node) -> None:
        op, (left, right), _ = self._nodes[node]
        orders = [(left, right)] if op == Op.SUBTRACT else [(right, left), (left, right)]
        for inner, other in orders:
            first, operands = self._instruction(inner)
            if self._uses[inner] == 1 and (both := FUSED.get((first, op))):
                self.instructions[node] = (both, (*operands, other))
                self._uses[inner] = 0
                return


def _calls(graph: Graph, order: Sequence[Node | Sink]) -> Calls:
    found: Calls = {}
    for node in order:
        if isinstance(node, int) and graph.nodes[node][0] == _CALL:
            _, operands, result = graph.nodes[node]
            found.setdefault((result.routine, operands), {})[result.position] = node
    return found


class _Memory:
    """Where each value lies: the constants first, and then registers, which are reused after a value's last use."""

    def __init__(self, constants: list[Node], uses: list[int]) -> None:
        self.offsets = {node: k * CONSTANT_WIDTH for k, node in enumerate(constants)}
        self.free: list[int] = []
        self.registers = 0
        self._first_register = len(constants) * CONSTANT_WIDTH
        self._uses = uses

    def register(self) -> int:
        if self.free:
            return self.free.pop()
        self.registers += 1
        return self._first_register + (self.registers - 1) * TILE

    def read(self, operands: Sequence[Node]) -> list[int]:
        """Return the operands' offsets. The destination may reuse one, since lanes are read before being written."""
        offsets = self.offsets
        uses = self._uses
        sources = [offsets[operand] for operand in operands]
        for operand in operands:
            uses[operand] -= 1
            if not uses[operand] and offsets[operand] >= self._first_register:
                self.free.append(offsets.pop(operand))
        return sources

    def results(self, count: int, wanted: dict[int, Node]) -> list[int]:
        """Registers for all of a routine's results. Those that no node wants are free again at once."""
        results = [self.register() for _ in range(count)]
        self.offsets.update({node: results[position] for position, node in wanted.items()})
        self.free.extend(x for position, x in enumerate(results) if position not in wanted)
        return results


def _one_pass(graph: Graph, order: list[Node | Sink], uses: list[int], calls: Calls) -> Program:
    nodes = graph.nodes
    fusion = _Fusion(graph, uses)
    for item in order:
        fusion.merge_into(item)
    fused = fusion.instructions
    constants = [node for node in order if isinstance(node, int) and nodes[node][0] == CONSTANT]
    memory = _Memory(constants, uses)
    data = {routine: routine.data for routine, _ in calls if isinstance(routine, Compiled)}
    numbers = {routine: k for k, routine in enumerate(data)}
    starts = np.cumsum([0, *(x.size for x in data.values())]).tolist()
    code: list[int] = []
    words: list[int] = []
    sizes = {Op.STORE.value: 0, Op.SUM.value: 0}

    for item in order:
        if isinstance(item, Sink):
            term, operands = fused.get(item, (0, item.operands))
            code += (item.op, item.target, *memory.read(operands), *_BLANK)[: COLUMNS - 1]
            code.append(term)
            sizes[item.op] = max(sizes[item.op], item.target + 1)
            continue
        op, operands, detail = nodes[item]
        if op == CONSTANT or not uses[item]:
            continue
        op, operands = fused.get(item) or (op, operands)
        sources = memory.read(operands)
        if op != _CALL:
            target = memory.offsets[item] = memory.register()
            code += (op, target, *sources, int(detail), *_BLANK)[: COLUMNS - 1]
            code.append(0)
        elif wanted := calls.pop((detail.routine, operands), None):  # the first result brings all the others
            routine = detail.routine
            code += (op, len(words), numbers[routine], *_BLANK)[:COLUMNS]
            results = memory.results(routine.results, wanted)
            words += (starts[numbers[routine]], len(data[routine]), *sources, *results)

    return Program(
        code=np.array(code, np.uint32).reshape(-1, COLUMNS),
        constants=np.array([nodes[node][2] for node in constants], np.float64),
        registers=memory.registers,
        rows=sizes[Op.STORE],
        slots=sizes[Op.SUM],
        routines=list(data),
        calls=np.array(words, np.uint32),
        data=np.concatenate([np.empty(0), *(x.ravel() for x in data.values())]),
    )


def _in_stages(graph: Graph, sinks: Sequence[Sink]) -> Program:
    """Cut the graph at its calls to Python. Their results come back as further input rows.

    Each stage computes its operands from the inputs again, which costs little beside the calls.
    """
    live = graph.upstream(x for sink in sinks for x in sink.operands)
    next_row = 1 + max((graph.nodes[x][2] for x in live if graph.nodes[x][0] == Op.LOAD), default=0)
    cut = Graph()
    copies: dict[Node, Node] = {}
    depths: dict[Node, int] = {}  # how many stages must have run before the node has a value
    first_rows: list[dict[tuple[External, tuple[Node, ...]], int]] = []  # of each call's results, by stage
    for node in live:
        op, operands, detail = graph.nodes[node]
        depths[node] = depth = max((depths[x] for x in operands), default=0)
        copied = tuple(copies[x] for x in operands)
        if op != _CALL or not isinstance(detail.routine, External):
            copies[node] = cut.intern(op, copied, detail)
            continue
        if depth == len(first_rows):
            first_rows.append({})
        if (call := (detail.routine, copied)) not in first_rows[depth]:
            first_rows[depth][call] = next_row
            next_row += detail.routine.results
        copies[node] = cut.input(first_rows[depth][call] + detail.position)
        depths[node] = depth + 1

    last = assemble(cut, [Sink(op, target, tuple(copies[x] for x in operands)) for op, target, operands in sinks])
    return replace(last, stages=[_stage(cut, calls) for calls in first_rows])


def _stage(graph: Graph, first_rows: dict[tuple[External, tuple[Node, ...]], int]) -> PythonStage:
    wanted: list[Node] = []
    calls = []
    for (routine, operands), row in first_rows.items():
        operand_rows = slice(len(wanted), len(wanted) + len(operands))
        calls.append(ExternalCall(routine, operand_rows, slice(row, row + routine.results)))
        wanted += operands
    return PythonStage(assemble(graph, stores(wanted)), calls)


def assemble(graph: Graph, sinks: Sequence[Sink]) -> Program:
    order, uses = _schedule(graph, sinks)
    calls = _calls(graph, order)
    if any(isinstance(routine, External) for routine, _ in calls):
        return _in_stages(graph, sinks)
    return _one_pass(graph, order, uses, calls)
