"""A pilot sample of the outputs: where they lie, and how much of their spread is only rounding.

It uses the same first samples whatever N is, so that a longer run extends a shorter one.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.kernels.instructions import SEGMENTS, TILE, Op
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import Program, stores
from mcl.model.model import Model

from . import levels, series
from .histograms import Bins
from .machine import Machine, Sampled, rows, sample
from .options import Options
from .sampling.draws import Sampler

_SAMPLES = 4096
# One segment around each standard level. The outer knots are five standard errors beyond P5 and P95.
_STANDARD_KNOTS = (0.035, 0.065, 0.175, 0.375, 0.625, 0.825, 0.935, 0.965)
_EPSILON = float(np.finfo(float).eps)
_JITTER_ROWS = 61
# Instructions that test all their operands. Any operand of a routine may be a threshold.
_TESTS = (Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.FLOOR, Op.ROUND, Op.FINITE, Op.CALL)
_EXACT = (*_TESTS, Op.SELECT, Op.GUARD, Op.MIN, Op.MAX, Op.ABS)


@dataclass(frozen=True)
class Pilot:
    bins: Bins  # for each set of SEGMENTS levels in turn, a histogram of each output in each year
    centres: Floats  # (series,): sums are taken about the median, so that `1e9 + x` keeps its digits
    noise: Floats  # (series,): the size of its rounding errors
    valid: int  # of the pilot's samples


def _nudged(model: Model) -> Program:
    """The model with every rounded result nudged by about its last bit. What moves is rounding error.

    So `(x + 0.1) - x` is known to be constant however large x is, while `1e9 + x` is not. Tests
    read the values without nudges, or a tie could flip and pass for an enormous rounding error.
    """
    graph = Graph()
    inputs = len(model.inputs)
    plain = graph.embed(model.graph, model.live, {row: graph.input(row) for row in range(inputs)})
    nudged: dict[Node, Node] = {}
    for position, node in enumerate(model.live):
        op, operands, detail = model.graph.nodes[node]
        tested = len(operands) if op in _TESTS else int(op == Op.SELECT)  # how many leading operands
        copied = [plain[x] for x in operands[:tested]] + [nudged[x] for x in operands[tested:]]
        copy = graph.intern(op, tuple(copied), detail)
        if op == Op.CALL or (operands and op not in _EXACT):
            nudge = graph.input(inputs + position % _JITTER_ROWS)
            if op == Op.CALL:
                nudge = graph.linear(nudge, detail.routine.rounding)
            copy = graph.intern(Op.MULTIPLY_ADD, (copy, nudge, copy))
        nudged[node] = copy
    return assemble(graph, stores([nudged[x] for x in series.nodes(model)]))


def _rounding_errors(nudged: Program, plain: Sampled, values: Floats) -> Floats:
    """(series, sample), from the outputs of `matrix_a`. They are 0 for an invalid sample."""
    outputs, inputs = np.split(values, [nudged.rows])
    count = values.shape[1]
    signs = np.random.PCG64(0).random_raw((_JITTER_ROWS, count)) & 1
    columns = rows(len(inputs) + _JITTER_ROWS, count)
    columns[:, :count] = np.vstack([inputs, np.where(signs, _EPSILON, -_EPSILON)])
    machine = Machine(nudged, plain.tables, count)
    machine.run(columns, count)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.nan_to_num(np.abs(machine.outputs[:, :count] - outputs), posinf=0)


def matrix_a(model: Model, seed: int) -> Sampled:
    """The model on A alone. Its output rows are the series, and then the inputs."""
    graph = Graph()
    sampler = Sampler(model, 1)
    draws = sampler.draws(graph, 0)
    copies = graph.embed(model.graph, model.live, draws)
    outputs = [copies[node] for node in series.nodes(model)]
    program = assemble(graph, stores([*outputs, *draws.values()]))
    return Sampled(program, sampler.tables(), sampler.points(seed))


def noise_over(model: Model, seed: int, samples: int) -> Floats:
    """(series,): the root mean square rounding error, which also sees samples too rare for the pilot."""
    plain = matrix_a(model, seed)
    nudged = _nudged(model)
    squares = np.zeros(nudged.rows)
    for first in range(0, samples, _SAMPLES):
        values = sample(plain, first, min(_SAMPLES, samples - first))
        with np.errstate(over="ignore"):  # only for a huge constant, which is not ranked
            squares += (_rounding_errors(nudged, plain, values) ** 2).sum(axis=1)
    return np.sqrt(squares / samples)


def _quantiles(ordered: Floats, at: Sequence[float]) -> Floats:
    """(series, level), from sorted samples (series, sample)."""
    count = ordered.shape[1]
    ranks = (np.array(at) * count).astype(int)
    return ordered[:, np.clip(ranks, 0, count - 1)]


def _knots_around(marked: Sequence[float]) -> list[float]:
    """Halfway between rising levels, and far enough beyond the outer ones that their quantiles fall inside."""
    if tuple(marked) == levels.STANDARD:
        return list(_STANDARD_KNOTS)

    def margin(level: float) -> float:
        return float(levels.slope_step(level) + 5 * (level * (1 - level) / _SAMPLES) ** 0.5)

    halfway = [(low + high) / 2 for low, high in itertools.pairwise(marked)]
    return [marked[0] - margin(marked[0]), *halfway, marked[-1] + margin(marked[-1])]


def _bins(ordered: Floats, wanted: Sequence[float]) -> Bins:
    """A histogram has a segment for each of SEGMENTS levels, so further levels get histograms of their own."""
    knots, marks = [], []
    for start in range(0, len(wanted), SEGMENTS):
        marked = list(wanted[start : start + SEGMENTS])
        around = _knots_around(marked)
        spare = SEGMENTS - len(marked)
        knots.append(_quantiles(ordered, around + around[-1:] * spare))
        marks.append(_quantiles(ordered, marked + marked[-1:] * spare))
    counted_rows = np.tile(np.arange(len(ordered)), len(knots))
    return Bins(counted_rows, np.ascontiguousarray(np.vstack(knots)), np.ascontiguousarray(np.vstack(marks)))


def pilot(model: Model, options: Options) -> Pilot:
    plain = matrix_a(model, options.seed)
    nudged = _nudged(model)
    values = sample(plain, 0, _SAMPLES)
    outputs = values[: nudged.rows]
    valid = np.isfinite(outputs).all(axis=0)
    ordered = outputs.compress(valid, axis=1) if valid.any() else np.zeros((len(outputs), 1))
    ordered.sort()
    centres = _quantiles(ordered, [levels.P50])[:, 0].copy()
    noise = _rounding_errors(nudged, plain, values[:, :TILE]).max(axis=1) + _EPSILON * np.abs(centres)
    return Pilot(_bins(ordered[: len(model.series)], options.levels), centres, noise, int(valid.sum()))
