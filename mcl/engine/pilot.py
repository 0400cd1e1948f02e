"""A first look at the outputs: where they lie, and how much of their spread is only rounding.

It uses the same first samples whatever N is, so that a longer run extends a shorter one.
"""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.kernels.instructions import TILE, Op
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import Program, stores
from mcl.model.model import Model

from .histograms import LEVELS, Rulers
from .machine import Machine, Sampled, rows, sample
from .sampling.draws import Sampler

_SAMPLES = 4096
# One segment around each reported quantile. The outer knots are five standard errors beyond P5 and P95.
_KNOT_LEVELS = np.array([0.035, 0.065, 0.175, 0.375, 0.625, 0.825, 0.935, 0.965])
_EPSILON = float(np.finfo(float).eps)
_JITTER_ROWS = 61
# Instructions that test all their operands. Any operand of a routine may be a threshold.
_TESTS = (Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.FLOOR, Op.ROUND, Op.FINITE, Op.CALL)
_EXACT = (*_TESTS, Op.SELECT, Op.GUARD, Op.MIN, Op.MAX, Op.ABS)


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


def _nudged(model: Model) -> Program:
    """The model with every rounded result nudged by about its last bit. What moves is rounding error.

    So `(x + 0.1) - x` is known to be constant however large x is, while `1e9 + x` is not. Tests
    read the values without nudges, or a tie could flip and pass for an enormous rounding error.
    """
    source, graph, copies, inputs = model.graph, Graph(), dict[Node, Node](), len(model.inputs)
    plain = graph.embed(source, model.live, {row: graph.input(row) for row in range(inputs)})
    for position, node in enumerate(model.live):
        op, operands, detail = source.nodes[node]
        tested = len(operands) if op in _TESTS else int(op == Op.SELECT)  # how many leading operands
        copy = graph.intern(op, tuple([(plain if k < tested else copies)[x] for k, x in enumerate(operands)]), detail)
        if operands and op not in _EXACT:
            copy = graph.intern(Op.MULTIPLY_ADD, (copy, graph.input(inputs + position % _JITTER_ROWS), copy))
        elif op == Op.CALL:
            nudge = graph.linear(graph.input(inputs + position % _JITTER_ROWS), detail.routine.rounding)
            copy = graph.intern(Op.MULTIPLY_ADD, (copy, nudge, copy))
        copies[node] = copy
    return assemble(graph, stores([copies[x] for x in model.series]))


def _rounding_errors(nudged: Program, plain: Sampled, values: Floats) -> Floats:
    """(series, sample), from the outputs of `_plain`. They are 0 for an invalid sample."""
    (outputs, inputs), count = np.split(values, [nudged.rows]), values.shape[1]
    columns, machine = rows(len(inputs) + _JITTER_ROWS, count), Machine(nudged, plain.tables, count)
    signs = np.random.PCG64(0).random_raw((_JITTER_ROWS, count)) & 1
    columns[:, :count] = np.vstack([inputs, np.where(signs, _EPSILON, -_EPSILON)])
    machine.run(columns, count)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.nan_to_num(np.abs(machine.outputs[:, :count] - outputs), posinf=0)


def _plain(model: Model, seed: int) -> Sampled:
    """Its outputs are the series and then the inputs, for A."""
    graph, sampler = Graph(), Sampler(model, 1)
    draws = sampler.draws(graph, 0)
    copies = graph.embed(model.graph, model.live, draws)
    program = assemble(graph, stores([*(copies[node] for node in model.series), *draws.values()]))
    return Sampled(program, sampler.tables(), sampler.points(seed))


def noise_over(model: Model, seed: int, samples: int) -> Floats:
    """(series,): the root mean square rounding error, which also sees samples too rare for the first look."""
    plain, nudged, squares = _plain(model, seed), _nudged(model), np.zeros(len(model.series))
    for first in range(0, samples, _SAMPLES):
        values = sample(plain, first, min(_SAMPLES, samples - first))
        with np.errstate(over="ignore"):  # only for a huge constant, which is not ranked
            squares += (_rounding_errors(nudged, plain, values) ** 2).sum(axis=1)
    return np.sqrt(squares / samples)


def pilot(model: Model, seed: int) -> Pilot:
    values = sample(plain := _plain(model, seed), 0, _SAMPLES)
    outputs = values[: len(model.series)]
    valid = np.isfinite(outputs).all(axis=0)
    ordered = np.sort(outputs[:, valid]) if valid.any() else np.zeros((len(outputs), 1))
    knots, marks = (ordered[:, (levels * ordered.shape[1]).astype(int)] for levels in (_KNOT_LEVELS, LEVELS))
    noise = _rounding_errors(_nudged(model), plain, values[:, :TILE]).max(axis=1)
    noise += _EPSILON * np.abs(marks[:, len(LEVELS) // 2])
    return Pilot(np.ascontiguousarray(knots), np.ascontiguousarray(marks), noise, int(valid.sum()))
