"""The task that workers run for Shapley effects: draw a stretch of base samples, evaluate their rows, and add up.

The players are the study's inputs and groups. A coalition is worth the variance that knowing it would remove
(Owen 2014; Song, Nelson and Staum 2016). Half the squared gap between f(A) and a row estimates the variance that is
left when that row's players are known, so each player is credited with the fall in it at its step. The falls add
up to half of (f(A) - f(B))², which estimates the whole variance, and so the effects sum to exactly 1.

Each order is also taken in reverse. For an additive model, the noise of the order then cancels exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcl.arrays import Floats, Integers
from mcl.kernels.compiled import correlated_rows, independent_rows
from mcl.kernels.instructions import SCRAMBLES, TILE
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import Program, stores
from mcl.model.model import Model

from .machine import Machine, Sampled, rows, sample
from .sampling.draws import Sampler
from .sampling.sequence import Points

_BUFFER_VALUES = 2**17  # in the rows that are evaluated at once, so that they stay in cache
_CHUNK = 1024  # base samples that are drawn at once


class CorrelatedNames(NamedTuple):
    names: Integers
    correlations: Floats


@dataclass(frozen=True)
class ShapleyDesign:
    draws: Sampled  # gives the latent value of each name in A, and then in B
    orders: Points  # the players are taken in the order of these numbers
    model: Program  # from latent values to the series, and then to the inputs
    series: int
    player_of: Integers  # for each name
    copulas: list[CorrelatedNames]

    @property
    def players(self) -> int:
        return len(self.orders.shifts)

    @property
    def cost(self) -> int:
        """The cost of one base sample, in the time of a plain instruction."""
        return 2 * self.players * (self.model.cost + len(self.player_of))


@dataclass
class Sums:
    credits: Floats  # (series, player, scramble)
    squares: Floats  # (series,): Σ f(A)², by which rounding errors are judged
    largest: Floats  # (series,): one sample's largest contribution to the variance
    invalid: int = 0
    first_invalid: tuple[int, list[float]] | None = None  # the sample's number, and the inputs of its invalid row

    def absorb(self, following: "Sums") -> None:
        self.credits += following.credits
        self.squares += following.squares
        self.largest = np.maximum(self.largest, following.largest)
        self.invalid += following.invalid
        self.first_invalid = self.first_invalid or following.first_invalid


def design(model: Model, series: Sequence[Node], seed: int) -> ShapleyDesign:
    sampler, graph = Sampler(model, 2), Graph()
    latent = [node for matrix in range(2) for node in sampler.latent(graph, matrix).values()]
    drawing = assemble(graph, stores(latent))

    graph = Graph()
    inputs = sampler.from_latent(graph, {name: graph.input(row) for row, name in enumerate(sampler.names)})
    copies = graph.embed(model.graph, model.graph.upstream(series), inputs)
    evaluating = assemble(graph, stores([*(copies[node] for node in series), *inputs.values()]))

    player_of = {name: k for k, members in enumerate(model.groups.values()) for name in members if name in model.inputs}
    row_of = {name: row for row, name in enumerate(sampler.names)}
    first_free = 1 + max(max(pair) for pair in model.dimensions.values())
    return ShapleyDesign(
        draws=Sampled(drawing, sampler.tables(), sampler.points(seed)),
        orders=Points.scrambled(range(first_free, first_free + len(model.groups)), seed),
        model=evaluating,
        series=len(series),
        player_of=np.array([player_of.get(name, -1) for name in sampler.names], np.int64),
        copulas=[
            CorrelatedNames(
                np.array([row_of[name] for name in copula.names], np.int64), copula.mixing @ copula.mixing.T
            )
            for copula in model.copulas
        ],
    )


def no_sums(design: ShapleyDesign) -> Sums:
    return Sums(np.zeros((design.series, design.players, SCRAMBLES)), *np.zeros((2, design.series)))


def _positions(design: ShapleyDesign, first: int, count: int) -> Integers:
    """(sample, player): each player's place in a random order."""
    priorities = rows(design.players, count)
    design.orders.fill(first, count, priorities)
    order = np.argsort(priorities[:, :count].T.copy())
    positions = np.empty_like(order)
    np.put_along_axis(positions, order, np.arange(design.players)[None], axis=1)
    return positions


def _credits(values: Floats, positions: Integers) -> Floats:
    """(series, sample, player), from the values (series, sample, row) around each loop."""
    players = positions.shape[1]
    left = (values - values[..., [players]]) ** 2 / 2
    falls = left - np.roll(left, -1, axis=-1)
    reversed_falls = -falls[..., players:]  # the way back to B undoes the reverse order
    by_position = (falls[..., :players] + reversed_falls) / 2
    return np.take_along_axis(by_position, positions[None], axis=-1)


class _Evaluation:
    """The memory for a few base samples' rows."""

    def __init__(self, design: ShapleyDesign) -> None:
        self._design = design
        self._loop = 2 * design.players
        affordable = _BUFFER_VALUES // (self._loop * (len(design.player_of) + design.model.rows))
        self.samples = min(_CHUNK, max(SCRAMBLES, 1 << affordable.bit_length()))
        self._columns = -(-self.samples * self._loop // TILE) * TILE
        self._machine = Machine(design.model, design.draws.tables, self._columns)
        self._latent = rows(len(design.player_of), self._columns)
        self._latent.fill(0.5)

    def sums(self, first: int, a: Floats, b: Floats, positions: Integers) -> Sums:
        design = self._design
        count = len(positions)
        independent_rows(a, b, positions, design.player_of, self._latent)
        for names, correlations in design.copulas:
            scratch = np.empty(len(names)), np.empty(correlations.shape), np.empty(len(names), np.int64)
            correlated_rows(a, b, positions, design.player_of, names, correlations, self._latent, *scratch)
        self._machine.run(self._latent, self._columns)
        outputs = self._machine.outputs[:, : count * self._loop].reshape(-1, count, self._loop)
        values, inputs = outputs[: design.series], outputs[design.series :]

        is_valid = np.asarray(np.isfinite(values).all(axis=0))  # (sample, row)
        is_dropped = ~is_valid.all(axis=1)
        values[:, is_dropped] = 0
        credits = _credits(values, positions).reshape(design.series, -1, SCRAMBLES, design.players).sum(axis=1)
        squares = (values[..., design.players] ** 2).sum(axis=1)
        largest = ((values[..., design.players] - values[..., 0]) ** 2 / 2).max(axis=1)
        sums = Sums(credits.transpose(0, 2, 1), squares, largest, int(is_dropped.sum()))
        if sums.invalid:
            number, row = np.argwhere(~is_valid)[0]
            sums.first_invalid = first + int(number), inputs[:, number, row].tolist()
        return sums


def evaluate(design: ShapleyDesign, span: range) -> Sums:
    """`span` is a power of two of base samples, and at least a tile."""
    evaluation = _Evaluation(design)
    total = no_sums(design)
    count = min(_CHUNK, len(span))
    for first in span[::count]:
        a, b = np.split(sample(design.draws, first, count), 2)
        positions = _positions(design, first, count)
        for start in range(0, count, evaluation.samples):
            part = slice(start, start + evaluation.samples)
            with np.errstate(over="ignore", invalid="ignore"):
                total.absorb(evaluation.sums(first + start, a[:, part].copy(), b[:, part].copy(), positions[part]))
    return total
