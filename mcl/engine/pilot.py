"""A first look at the outputs: where they lie, and how much of their spread is only rounding.

It uses the same first samples whatever N is, so that a longer run extends a shorter one.
"""

from dataclasses import dataclass

import numpy as np

from ..graph.assembler import assemble, stores
from ..graph.graph import Graph, Node
from ..kernels.dispatch import Plant
from ..kernels.instructions import TILE, Op
from ..model.model import Model
from ..study.laws import Floats
from .draws import Sampler
from .machine import Machine, Sampled, rows, sample
from .tallies import LEVELS, Rulers

_SAMPLES = 4096
# One segment around each reported quantile. The outer knots are five standard errors beyond P5 and P95.
_KNOT_LEVELS = np.array([0.035, 0.065, 0.175, 0.375, 0.625, 0.825, 0.935, 0.965])
_EPSILON = float(np.finfo(float).eps)
_JITTER_ROWS = 61
_TESTED: dict[int, int] = {Op.LESS: 2, Op.LESS_EQUAL: 2, Op.EQUAL: 2, Op.SELECT: 1}  # how many leading operands
_TESTED[Op.SIMULATE] = len(Plant._fields)  # any of them may be a threshold
_EXACT = (*_TESTED, Op.GUARD, Op.MIN, Op.MAX, Op.ABS)


@dataclass(frozen=True)
class Pilot:
    knots: Floats  # (series, knot)
    marks: Floats  # (series, level): its quantiles
    noise: Floats  # (series,): the size of its rounding errors
    valid: int

    @property
    def centres(self) -> Floats:
        """Sums are taken about the median, so that `1e9 + x` keeps its digits."""
        return self.marks[:, len(LEVELS) // 2]

    @property
    def rulers(self) -> Rulers:
        return Rulers(np.arange(len(self.marks)), self.knots, self.marks)


def _noise(model: Model, inputs: Floats, outputs: Floats) -> Floats:
    """Evaluate again with every rounded result nudged by about its last bit, and see what moves.

    So `(x + 0.1) - x` is known to be constant however large x is, while `1e9 + x` is not. Tests
    read the values without nudges, or a tie could flip and pass for an enormous rounding error.
    """
    source, graph, copies = model.graph, Graph(), dict[Node, Node]()
    plain = graph.embed(source, model.live, {row: graph.input(row) for row in range(len(inputs))})
    for position, node in enumerate(model.live):
        op, operands, detail = source.nodes[node]
        tested = _TESTED.get(op, 0)
        copy = graph.intern(op, tuple([(plain if k < tested else copies)[x] for k, x in enumerate(operands)]), detail)
        if operands and op not in _EXACT:
            copy = graph.intern(Op.MULTIPLY_ADD, (copy, graph.input(len(inputs) + position % _JITTER_ROWS), copy))
        elif op == Op.SIMULATE:  # a sum of n like terms can be out by about n/4 of its last bit
            nudge = graph.linear(graph.input(len(inputs) + position % _JITTER_ROWS), 1 + len(detail.profile.rows) / 4)
            copy = graph.intern(Op.MULTIPLY_ADD, (copy, nudge, copy))
        copies[node] = copy
    columns = rows(len(inputs) + _JITTER_ROWS, TILE)
    signs = np.random.PCG64(0).random_raw((_JITTER_ROWS, TILE)) & 1
    columns[:, :TILE] = np.vstack([inputs, np.where(signs, _EPSILON, -_EPSILON)])
    machine = Machine(assemble(graph, stores([copies[x] for x in model.series])), Sampler(model, 1).tables(), TILE)
    machine.run(columns, TILE)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.nan_to_num(np.abs(machine.outputs[:, :TILE] - outputs), posinf=0).max(axis=1)


def pilot(model: Model, seed: int) -> Pilot:
    graph, sampler = Graph(), Sampler(model, 1)
    draws = sampler.draws(graph, 0)
    copies = graph.embed(model.graph, model.live, draws)
    program = assemble(graph, stores([*(copies[node] for node in model.series), *draws.values()]))
    values = sample(Sampled(program, sampler.tables(), sampler.points(seed)), 0, _SAMPLES)
    outputs, inputs = np.split(values, [len(model.series)])
    valid = np.isfinite(outputs).all(axis=0)
    ordered = np.sort(outputs[:, valid]) if valid.any() else np.zeros((len(outputs), 1))
    knots, marks = (ordered[:, (levels * ordered.shape[1]).astype(int)] for levels in (_KNOT_LEVELS, LEVELS))
    noise = _noise(model, inputs[:, :TILE], outputs[:, :TILE]) + _EPSILON * np.abs(marks[:, len(LEVELS) // 2])
    return Pilot(np.ascontiguousarray(knots), np.ascontiguousarray(marks), noise, int(valid.sum()))
