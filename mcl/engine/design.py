"""The Sobol design as one graph, with sums for every output and year.

f(A), f(B) and each f(AB_j) share their nodes, so row AB_j costs only what lies downstream of factor j.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mcl import limits
from mcl.arrays import Floats, Integers
from mcl.errors import Place, refusal
from mcl.kernels.instructions import TILE, Op
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.profiles import INSTRUCTIONS_PER_STEP
from mcl.model.graph.program import Sink, stores
from mcl.model.model import Model

from . import mixing, series
from .design_rows import DesignRows
from .machine import Sampled, sample
from .options import Options
from .sampling.draws import Sampler

COUNT = 1  # the slot that counts valid samples. Slot 0 stays at zero, for what an input cannot change.
_SIMULATED_STEPS = 100_000_000  # for one base sample. A tile of them, the least that is saved, takes about 25 s.


@dataclass(frozen=True)
class Slots:
    """Where each sum lies. A and B are taken about the series' centre; d = AB - A."""

    a: Integers  # (series,): ΣA, ΣA²
    b: Integers  # (series,): ΣB, ΣB²
    mixed: Integers  # (series, factor): Σd, Σd², ΣB·d
    reached: Integers  # (target year,): the third sum counts samples that have reached it
    # For pairs only:
    product: Integers  # (ranked series,): the third sum is ΣA·B
    mirrored: Integers  # (ranked series, factor): ΣBA_j
    pairs: Integers  # (ranked series, pair j < k): the third sum is ΣBA_j·AB_k


class BandSums(NamedTuple):
    """Sums over every valid row A, including those whose base sample the ranking had to leave out."""

    counts: Floats  # (scramble,)
    values: Floats  # (series, scramble), about the centre
    squares: Floats  # (series, scramble)
    reached: Floats  # (target year, scramble)


@dataclass(frozen=True)
class Design:
    """The program's output rows are the series, the inputs, and then for each quantity (row, ranked year)."""

    work: Sampled
    slots: Slots
    matrices: int  # 2 with B, or 1 for bands alone
    rows: DesignRows
    ranked: Integers  # the series that SALib ranks, by quantity and then year

    @cached_property
    def series_slots(self) -> Integers:
        """(series, column): the sums from which `estimators.indices` gets S1 and ST."""
        return np.column_stack([self.slots.a, self.slots.b, self.slots.mixed])

    @cached_property
    def ranked_slots(self) -> Integers:
        """(ranked series, column): the same, followed by the sums for pairs."""
        slots = self.slots
        return np.column_stack([self.series_slots[self.ranked], slots.product, slots.mirrored, slots.pairs])

    @cached_property
    def band_slots(self) -> Integers:
        """The sums that need only A. A run's totals hold a second copy of them, after the program's own slots."""
        return np.concatenate([[COUNT], self.slots.a, self.slots.reached])

    def band_sums(self, totals: Floats) -> BandSums:
        count, moments, reached = np.split(totals[self.work.program.slots :], [1, 1 + len(self.slots.a)])
        return BandSums(count[0, 0], moments[:, 0], moments[:, 1], reached[:, 2])


def check_size(model: Model, options: Options) -> None:
    """Refuse a design that is too large before building any of it."""
    rows = options.design_rows(len(model.factors))
    masks = mixing.factor_masks(model)
    indices = len(series.quantities(model)) * (model.steps * rows.factors + len(options.ranked_steps) * rows.pair_count)
    steps = sum(mask.bit_count() + 2 for mask in masks.values())
    call_costs = {}
    for node in model.live:
        op, operands, detail = model.graph.nodes[node]
        if op == Op.CALL:
            repeats = options.design_rows(masks[node].bit_count()).count
            call_costs[detail.routine, operands] = repeats * detail.routine.cost
    simulated = sum(call_costs.values()) // INSTRUCTIONS_PER_STEP
    for count, limit, what in (
        (simulated, _SIMULATED_STEPS, "simulated time steps for one base sample"),
        (indices, limits.INDICES, "indices (outputs × years × inputs)"),
        (steps, limits.DESIGN_NODES, "steps for one base sample"),
    ):
        if count > limit:
            raise refusal(
                Place(model.source.label, 1),
                f"ranking needs {count:,} {what}, past the limit of {limit:,}. Join inputs under `groups`, use "
                "fewer years or outputs, or run with --no-sensitivity.",
            )


class _Builder:
    """Copies the model into the design's graph, and notes each sum and stored row that is wanted from it."""

    def __init__(self, model: Model, options: Options, centres: Floats) -> None:
        self.model, self.centres = model, centres
        self.rows = options.design_rows(len(model.factors))
        self.roots = series.nodes(model)
        self.ranked_years = len(options.ranked_steps)
        starts = range(0, len(self.roots), model.steps)
        self.ranked = [start + step for start in starts for step in options.ranked_steps]
        self.slots = self._empty_slots()
        self.sinks: list[Sink] = []
        self._slot_of: dict[tuple[Node, ...], int] = {}

        self.graph = graph = Graph()
        self.sampler = Sampler(model, options.matrices)
        self.valid = graph.input(self.sampler.weight_row)  # 1, or 0 for a dropped sample
        self._sum(self.valid, self.valid)
        self.draws = self.sampler.draws(graph, 0)
        self.a = graph.embed(model.graph, model.live, self.draws)
        self.b = graph.embed(model.graph, model.live, self.sampler.draws(graph, options.matrices - 1))
        self.differences: dict[Node, dict[int, Node]] = {root: {} for root in self.roots}  # AB_j - A, by factor
        self.ab: list[list[Node]] = []  # (factor, ranked series)
        self.ba: list[list[Node]] = []

    def _empty_slots(self) -> Slots:
        def zeros(*shape: int) -> Integers:
            return np.zeros(shape, np.int64)

        every, ranked = len(self.roots), len(self.ranked)
        return Slots(
            a=zeros(every),
            b=zeros(every),
            mixed=zeros(every, self.rows.factors),
            reached=zeros(len(self.model.reached)),
            product=zeros(ranked),
            mirrored=zeros(ranked, self.rows.mirrored),
            pairs=zeros(ranked, self.rows.pair_count),
        )

    def _sum(self, weight: Node, x: Node, minus: Node | None = None) -> int:
        """The slot that adds up Σx, Σx² and Σweight·x."""
        operands = (weight, x if minus is None else self.graph.subtract(x, minus))
        if operands not in self._slot_of:
            self._slot_of[operands] = len(self._slot_of) + COUNT
            self.sinks.append(Sink(Op.SUM, self._slot_of[operands], operands))
        return self._slot_of[operands]

    def _store(self, row: int, node: Node) -> None:
        self.sinks.append(Sink(Op.STORE, row, (node,)))

    def _centred(self, node: Node, number: int) -> Node:
        centre = self.graph.constant(self.centres[number])
        return self.graph.intern(Op.MULTIPLY, (self.graph.subtract(node, centre), self.valid))

    def _moments(self, node: Node, number: int) -> int:
        centred = self._centred(node, number)
        return self._sum(centred, centred)

    def _add_mixed_rows(self) -> None:
        model = self.model
        ranked_roots = [self.roots[number] for number in self.ranked]
        extreme = mixing.extreme_steps(model)
        for factor, changed in enumerate(mixing.downstream(model)):
            mixed = mixing.MixedRows(self.graph, model.graph, changed, self.a, self.b)
            for root, difference in mixed.differences(self.roots, extreme).items():
                self.differences[root][factor] = difference
            self.ab.append(mixed.values(ranked_roots))
            if self.rows.mirrored:
                self.ba.append(mixing.MixedRows(self.graph, model.graph, changed, self.b, self.a).values(ranked_roots))

    def _add_series(self, number: int) -> None:
        root = self.roots[number]
        self.slots.b[number] = self._moments(self.b[root], number)
        weight = self._centred(self.b[root], number)
        for factor, difference in self.differences[root].items():
            self.slots.mixed[number, factor] = self._sum(weight, difference)
        self.slots.a[number] = self._moments(self.a[root], number)
        self._store(number, self.a[root])

    def _add_ranked(self, position: int) -> None:
        """Store every row of a ranked series for SALib, and add its sums for pairs."""
        number = self.ranked[position]
        a, b = self.a[self.roots[number]], self.b[self.roots[number]]
        centre = self.graph.constant(self.centres[number])
        ab = [row[position] for row in self.ab]
        ba = [row[position] for row in self.ba]
        quantity, year = divmod(position, self.ranked_years)
        start = len(self.roots) + len(self.draws) + quantity * self.rows.count * self.ranked_years
        for row, node in enumerate([a, *ab, *ba, b]):
            self._store(start + row * self.ranked_years + year, node)
        if ba:
            self.slots.product[position] = self._sum(self._centred(b, number), a, centre)
            self.slots.mirrored[position] = [self._moments(node, number) for node in ba]
            pairs = zip(*self.rows.pairs, strict=True)
            self.slots.pairs[position] = [self._sum(self._centred(ba[j], number), ab[k], centre) for j, k in pairs]

    def add_all(self) -> None:
        if self.ranked:
            self._add_mixed_rows()
        positions = {number: position for position, number in enumerate(self.ranked)}
        by_year = sorted(range(len(self.roots)), key=lambda number: number % self.model.steps)
        for number in by_year:  # so that a year's work stays in cache
            self._add_series(number)
            if number in positions:
                self._add_ranked(positions[number])
        self.slots.reached[:] = [self._sum(self.valid, self.a[node]) for node in self.model.reached]
        for row, node in self.draws.items():
            self._store(len(self.roots) + row, node)


def design(model: Model, options: Options, centres: Floats) -> Design:
    """Build the Sobol' design. With no ranked years, only A is evaluated."""
    builder = _Builder(model, options, centres)
    builder.add_all()
    program = assemble(builder.graph, builder.sinks)
    if program.registers > limits.REGISTERS:
        message = f"more than {limits.REGISTERS:,} values are needed at once. Use fewer years, or `groups`."
        raise refusal(Place(model.source.label, 1), message)
    work = Sampled(program, builder.sampler.tables(), builder.sampler.points(options.seed))
    return Design(work, builder.slots, options.matrices, builder.rows, np.array(builder.ranked, np.int64))


def design_inputs(model: Model, options: Options, number: int) -> list[list[float]]:
    """The inputs of each design row of one base sample, to explain why it is invalid."""
    graph = Graph()
    sampler = Sampler(model, options.matrices)
    nodes = [node for matrix in range(options.matrices) for node in sampler.draws(graph, matrix).values()]
    work = Sampled(assemble(graph, stores(nodes)), sampler.tables(), sampler.points(options.seed))
    tile, lane = divmod(number, TILE)
    draws = sample(work, tile * TILE, TILE)[:, lane].reshape(options.matrices, -1)
    a, b = draws[0], draws[-1]
    rows = options.design_rows(len(model.factors))
    swaps = [np.isin(list(model.inputs), members) for members in model.factors.values()]
    ab = [np.where(swap, b, a) for swap in swaps[: rows.factors]]
    ba = [np.where(swap, a, b) for swap in swaps[: rows.mirrored]]
    return [row.tolist() for row in (a, b, *ab, *ba)]
