"""From a graph to the instruction table that the tile machine runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.kernels.dispatch import SUPPLIES, Plant, Totals
from mcl.kernels.instructions import COLUMNS, CONSTANT_WIDTH, FUSED, TERMS, TILE, Op

from .graph import CONSTANT, Graph, Node
from .profiles import Profile

_SIMULATE = int(Op.SIMULATE)
_BLANK = (0,) * (COLUMNS - 2)


class Sink(NamedTuple):
    """A result wanted from the graph: STORE a node into a row, or SUM a weight and a node into a slot."""

    op: int
    target: int
    operands: tuple[Node, ...]


def stores(nodes: Sequence[Node]) -> list[Sink]:
    return [Sink(Op.STORE, row, (node,)) for row, node in enumerate(nodes)]


@dataclass(frozen=True)
class Program:
    code: NDArray[np.uint32]  # (instruction, COLUMNS); operands are offsets into the machine's memory
    constants: NDArray[np.float64]
    registers: int
    rows: int  # of outputs
    slots: int  # of sums
    calls: NDArray[np.uint32]  # for each SIMULATE: its profile's first row and steps, its operands, its results
    profiles: NDArray[np.float64]  # (step, column), one after another

    @property
    def simulated_steps(self) -> int:
        """For one sample."""
        return int(self.calls[:, 1].sum(dtype=np.int64))

    def screening(self) -> "Program":
        """The same work, but in place of sums, one more output row gets NaN for each invalid sample."""
        is_sum, spare = self.code[:, 0] == Op.SUM, len(self.constants) * CONSTANT_WIDTH + self.registers * TILE
        code, sums = np.repeat(self.code, 1 + is_sum, axis=0), self.code[is_sum]
        terms = np.flatnonzero(is_sum) + np.arange(len(sums))  # each SUM becomes its term, and then a FLAG
        code[terms, 0], code[terms, 1], code[terms, 2:6] = sums[:, -1], spare, sums[:, 3:7]
        code[terms + 1, 0], code[terms + 1, 1], code[terms + 1, 3] = Op.FLAG, self.rows, spare
        return replace(self, code=code, registers=self.registers + 1, rows=self.rows + 1)


def _schedule(graph: Graph, sinks: Sequence[Sink]) -> tuple[list[Node | Sink], list[int]]:
    """Each node just before its first use, which keeps values in cache; and how often each is used."""
    nodes = graph.nodes
    uses = [0] * len(nodes)
    order: list[Node | Sink] = []
    for sink in sinks:
        pending = list(reversed(sink.operands))
        while pending:
            node = pending.pop()
            if node < 0:
                order.append(~node)
                continue
            uses[node] += 1
            if uses[node] == 1:
                pending.append(~node)
                pending += nodes[node][1][::-1]
        order.append(sink)
    return order, uses


def _fuse(
    graph: Graph, order: Sequence[Node | Sink], uses: list[int]
) -> dict[Node | Sink, tuple[int, tuple[Node, ...]]]:
    """Merge an instruction into the only one that uses it, where the machine has the pair as one.

    Gives the new instruction and its operands; for a SUM, its term and all its operands.
    """
    nodes, fused = graph.nodes, dict[Node | Sink, tuple[int, tuple[Node, ...]]]()
    seconds = {second for _, second in FUSED}
    for item in order:
        if isinstance(item, Sink):
            if item.op == Op.SUM:
                weight, x = item.operands
                term, operands = fused.get(x) or nodes[x][:2]
                fused[item] = Op.COPY, item.operands
                if uses[x] == 1 and term in TERMS:
                    fused[item], uses[x] = (term, (weight, *operands)), 0
        elif nodes[item][0] in seconds:
            op, pair, _ = nodes[item]
            for inner, other in (pair,) if op == Op.SUBTRACT else (pair[::-1], pair):
                first, operands = fused.get(inner) or nodes[inner][:2]
                if uses[inner] == 1 and (both := FUSED.get((first, op))):
                    fused[item], uses[inner] = (both, (*operands, other)), 0
                    break
    return fused


def _simulations(graph: Graph, order: Sequence[Node | Sink]) -> dict[tuple[Profile, tuple[Node, ...]], dict[int, Node]]:
    """For each profile and plant, the nodes that want one of its totals, by position."""
    found: dict[tuple[Profile, tuple[Node, ...]], dict[int, Node]] = {}
    for node in order:
        if isinstance(node, int) and graph.nodes[node][0] == _SIMULATE:
            _, operands, total = graph.nodes[node]
            found.setdefault((total.profile, operands), {})[total.position] = node
    return found


def assemble(graph: Graph, sinks: Sequence[Sink]) -> Program:
    nodes = graph.nodes
    order, uses = _schedule(graph, sinks)
    fused = _fuse(graph, order, uses)
    constants = [node for node in order if isinstance(node, int) and nodes[node][0] == CONSTANT]
    offset = {node: k * CONSTANT_WIDTH for k, node in enumerate(constants)}
    first_register = end = len(constants) * CONSTANT_WIDTH
    free: list[int] = []
    code: list[int] = []
    calls: list[list[int]] = []
    simulations = _simulations(graph, order)
    profiles = list(dict.fromkeys(profile for profile, _ in simulations))
    first_row = dict(zip(profiles, np.cumsum([0, *(len(x.rows) for x in profiles)]).tolist(), strict=False))

    def register() -> int:
        nonlocal end
        if free:
            return free.pop()
        end += TILE
        return end - TILE

    def simulate(profile: Profile, wanted: dict[int, Node], sources: list[int]) -> None:
        """The first of a simulation's totals to be needed brings all the others with it."""
        results = [register() for _ in Totals._fields]
        offset.update({node: results[position] for position, node in wanted.items()})
        free.extend(x for position, x in enumerate(results) if position not in wanted)
        code.extend((_SIMULATE, len(calls), *_BLANK))
        calls.append([first_row[profile], len(profile.rows), *sources, *results])

    for item in order:
        if isinstance(item, Sink):
            op, target, operands = item
            detail: Any = 0
            term, operands = fused.get(item, (0, operands))
        else:
            (op, operands, detail), term = nodes[item], 0
            if op == CONSTANT or not uses[item]:
                continue
            if item in fused:
                op, operands = fused[item]
        sources = [offset[operand] for operand in operands]
        for operand in operands:
            uses[operand] -= 1
            if not uses[operand] and offset[operand] >= first_register:
                free.append(offset.pop(operand))  # the destination may reuse it: lanes are read first
        if op == _SIMULATE:
            if wanted := simulations.pop((detail.profile, operands), None):
                simulate(detail.profile, wanted, sources)
            continue
        if not isinstance(item, Sink):
            target = offset[item] = register()
        code += (op, target, *sources, int(detail), *_BLANK)[: COLUMNS - 1]
        code.append(term)

    def size(op: Op) -> int:
        return max((sink.target + 1 for sink in sinks if sink.op == op), default=0)

    return Program(
        code=np.array(code, np.uint32).reshape(-1, COLUMNS),
        constants=np.array([nodes[node][2] for node in constants], np.float64),
        registers=(end - first_register) // TILE,
        rows=size(Op.STORE),
        slots=size(Op.SUM),
        calls=np.array(calls, np.uint32).reshape(-1, 2 + len(Plant._fields) + len(Totals._fields)),
        profiles=np.concatenate([np.empty((0, SUPPLIES + 1)), *(x.rows for x in profiles)]),
    )
