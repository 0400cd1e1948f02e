"""The Sobol design as one graph, with sums for every output and year.

f(A), f(B) and each f(AB_j) share their nodes, so row AB_j costs only what lies downstream of factor j.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl import limits
from mcl.arrays import Floats
from mcl.errors import Place, refusal
from mcl.kernels.instructions import TILE, Op
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.profiles import INSTRUCTIONS_PER_STEP
from mcl.model.graph.program import Sink, stores
from mcl.model.model import Model

from . import mixing
from .machine import Sampled, sample
from .sampling.draws import Sampler

Indices = NDArray[np.int64]
COUNT = 1  # the slot that counts valid samples. Slot 0 stays at zero, for what an input cannot change.
_SIMULATED_STEPS = 100_000_000  # for one base sample. A tile of them, the least that is saved, takes about 25 s.


@dataclass(frozen=True)
class Slots:
    """Where each sum lies. A and B are taken about the series' centre; d = AB - A."""

    a: Indices  # (series,): ΣA, ΣA²
    b: Indices  # (series,): ΣB, ΣB²
    mixed: Indices  # (series, factor): Σd, Σd², ΣB·d
    reached: Indices  # (target year,): the third sum counts samples that have reached it
    # For second order only:
    product: Indices  # (ranked series,): the third sum is ΣA·B
    mirrored: Indices  # (ranked series, factor): ΣBA_j
    pairs: Indices  # (ranked series, pair j < k): the third sum is ΣBA_j·AB_k


@dataclass(frozen=True)
class Design:
    """The program's output rows are the series, the inputs, and then for each output (row, ranked year)."""

    work: Sampled
    slots: Slots
    matrices: int  # 2 with B, or 1 for bands alone
    factors: int
    ranked: Indices  # the series that SALib ranks, by output and then year
    rows: int  # of the design for one base sample
    second_order: bool


def check_size(model: Model, ranked_steps: int, second_order: bool) -> None:
    """Refuse a design that is too large before building any of it."""
    factors, masks = len(model.factors), mixing.factor_masks(model)
    pairs = len(model.outputs) * ranked_steps * factors * (factors - 1) // 2 * second_order
    calls = {
        (detail.routine, operands): masks[node].bit_count() * (1 + second_order) + 2
        for node in model.live
        for op, operands, detail in [model.graph.nodes[node]]
        if op == Op.CALL
    }
    simulated = sum(routine.cost * repeats for (routine, _), repeats in calls.items()) // INSTRUCTIONS_PER_STEP
    for count, limit, what in (
        (simulated, _SIMULATED_STEPS, "simulated time steps for one base sample"),
        (len(model.series) * factors + pairs, limits.INDICES, "indices (outputs × years × inputs)"),
        (
            sum(mask.bit_count() + 2 for mask in masks.values()),
            limits.DESIGN_NODES,
            "steps for one base sample",
        ),
    ):
        if count > limit:
            raise refusal(
                Place(model.source.label, 1),
                f"ranking needs {count:,} {what}, past the limit of {limit:,}. Join inputs under `groups`, use "
                "fewer years or outputs, or run with --no-sensitivity.",
            )


class _Builder:
    def __init__(self, model: Model, centres: Floats, matrices: int) -> None:
        self.model, self.centres = model, centres
        self.graph, self.sampler = Graph(), Sampler(model, matrices)
        self.valid = self.graph.input(self.sampler.weight_row)  # 1, or 0 for a dropped sample
        self.sinks: list[Sink] = []
        self._slots: dict[tuple[Node, ...], int] = {}
        self.sum(self.valid, self.valid)

    def sum(self, weight: Node, x: Node, minus: Node | None = None) -> int:
        operands = (weight, x if minus is None else self.graph.subtract(x, minus))
        if operands not in self._slots:
            self._slots[operands] = len(self._slots) + COUNT
            self.sinks.append(Sink(Op.SUM, self._slots[operands], operands))
        return self._slots[operands]

    def store(self, row: int, node: Node) -> None:
        self.sinks.append(Sink(Op.STORE, row, (node,)))

    def centred(self, node: Node, series: int) -> Node:
        centre = self.graph.constant(self.centres[series])
        return self.graph.intern(Op.MULTIPLY, (self.graph.subtract(node, centre), self.valid))

    def moments(self, node: Node, series: int) -> int:
        return self.sum(centred := self.centred(node, series), centred)


def design(model: Model, seed: int, centres: Floats, ranked_steps: Sequence[int], second_order: bool) -> Design:
    """With no `ranked_steps` there is no design: only A is evaluated."""
    matrices, factors = (2, len(model.factors)) if ranked_steps else (1, 0)
    build = _Builder(model, centres, matrices)
    graph, series, outputs = build.graph, model.series, len(model.outputs)
    ranked = [output * model.steps + step for output in range(outputs) for step in ranked_steps]
    position = {s: k for k, s in enumerate(ranked)}
    rows, pairs = (
        factors * (1 + second_order) + 2,
        list(itertools.combinations(range(factors * second_order), 2)),
    )
    shapes = [len(series), len(series), (len(series), factors), len(model.reached)]
    shapes += [len(ranked), (len(ranked), factors * second_order), (len(ranked), len(pairs))]
    slots = Slots(*(np.zeros(shape, np.int64) for shape in shapes))

    draws = build.sampler.draws(graph, 0)
    a = graph.embed(model.graph, model.live, draws)
    b = graph.embed(model.graph, model.live, build.sampler.draws(graph, matrices - 1))
    roots, moved = [series[s] for s in ranked], {root: dict[int, Node]() for root in series}
    ab, ba = list[list[Node]](), list[list[Node]]()  # (factor, ranked series)
    extreme = mixing.extreme_steps(model) if ranked else set()
    for k, changed in enumerate(mixing.downstream(model) if ranked else []):
        mixed = mixing.Mixed(graph, model.graph, changed, a, b)
        for root, difference in mixed.differences(series, extreme).items():
            moved[root][k] = difference
        ab.append(mixed.values(roots))
        if second_order:
            ba.append(mixing.Mixed(graph, model.graph, changed, b, a).values(roots))

    for s in sorted(range(len(series)), key=lambda s: s % model.steps):  # a year's work stays in cache
        root = series[s]
        slots.b[s] = build.moments(b[root], s)
        weight = build.centred(b[root], s)
        for k, difference in moved[root].items():
            slots.mixed[s, k] = build.sum(weight, difference)
        slots.a[s] = build.moments(a[root], s)
        build.store(s, a[root])
        if s not in position:
            continue
        r, centre = position[s], graph.constant(centres[s])
        forward, backward = [row[r] for row in ab], [row[r] for row in ba]
        output, year = divmod(r, len(ranked_steps))
        for row, node in enumerate([a[root], *forward, *backward, b[root]]):
            build.store(len(series) + len(draws) + (output * rows + row) * len(ranked_steps) + year, node)
        if second_order:
            slots.product[r] = build.sum(weight, a[root], centre)
            slots.mirrored[r] = [build.moments(node, s) for node in backward]
            slots.pairs[r] = [build.sum(build.centred(backward[j], s), forward[k], centre) for j, k in pairs]
    slots.reached[:] = [build.sum(build.valid, a[node]) for node in model.reached]
    for row, node in draws.items():
        build.store(len(series) + row, node)

    program = assemble(graph, build.sinks)
    if program.registers > limits.REGISTERS:
        message = f"more than {limits.REGISTERS:,} values are needed at once. Use fewer years, or `groups`."
        raise refusal(Place(model.source.label, 1), message)
    work = Sampled(program, build.sampler.tables(), build.sampler.points(seed))
    return Design(work, slots, matrices, factors, np.array(ranked, np.int64), rows, second_order)


def design_inputs(model: Model, seed: int, number: int, matrices: int, second_order: bool) -> list[list[float]]:
    """The inputs of each design row of one base sample, to explain why it is invalid."""
    graph, sampler = Graph(), Sampler(model, matrices)
    nodes = [node for m in range(matrices) for node in sampler.draws(graph, m).values()]
    program = assemble(graph, stores(nodes))
    values = sample(Sampled(program, sampler.tables(), sampler.points(seed)), number // TILE * TILE, TILE)
    a, b = values[:, number % TILE].reshape(matrices, -1)[[0, -1]]
    swaps = [np.isin(list(model.inputs), members) for members in model.factors.values()] if matrices > 1 else []
    mixed = [np.where(swap, b, a) for swap in swaps] + [np.where(swap, a, b) for swap in swaps if second_order]
    return [row.tolist() for row in (a, b, *mixed)]
