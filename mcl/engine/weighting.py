"""Weighting samples by how well they explain observed values, and drawing more until enough of them count."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import stores
from mcl.model.model import Model

from .machine import Sampled, sample
from .sampling.draws import Sampler
from .schedulers.threads import Scheduler

ENOUGH = 4096  # effective samples. With fewer, more are drawn
FEWEST = 200  # with fewer after that, there is no answer
_MOST_SAMPLES = 2**25
_MOST_COST = 2**35  # instructions × samples: about ten seconds on one core
_TASK = 8192  # samples
_NEGLIGIBLE = np.log(1e-9)  # a weight this far below the largest


@dataclass(frozen=True)
class Likelihood:
    """ln(observed / true) is normal, with the standard deviation `error`, and independent between observations."""

    observed: Floats
    error: float

    def misses(self, true: Floats) -> Floats:
        """How many errors each observation lies from the values (observation, sample). NaN unless they are above 0."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(self.observed[:, None] / true) / self.error

    def log_weights(self, true: Floats) -> Floats:
        logarithms = -0.5 * (self.misses(true) ** 2).sum(axis=0)
        return np.where(np.isnan(logarithms), -np.inf, logarithms)


class Weighted(NamedTuple):
    """Some of a run's samples."""

    numbers: NDArray[np.int64]
    log_weights: Floats
    inputs: Floats  # (input, sample)
    true: Floats  # (observation, sample): the value of what was observed

    def part(self, is_kept: NDArray[np.bool_]) -> "Weighted":
        return Weighted(
            self.numbers[is_kept], self.log_weights[is_kept], self.inputs[:, is_kept], self.true[:, is_kept]
        )

    def without_negligible(self) -> "Weighted":
        return self.part(self.log_weights > self.log_weights.max(initial=-np.inf) + _NEGLIGIBLE)

    @property
    def weights(self) -> Floats:
        """The samples' weights, scaled to sum to 1."""
        weights: Floats = np.exp(self.log_weights - self.log_weights.max(initial=-np.inf))
        return weights / weights.sum()

    @property
    def effective_size(self) -> float:
        """Kish's: as many equally weighted samples would be as informative."""
        return float(1 / (self.weights**2).sum()) if len(self.numbers) else 0


def _joined(parts: Sequence[Weighted]) -> Weighted:
    return Weighted(*(np.concatenate(values, axis=-1) for values in zip(*parts, strict=True))).without_negligible()


def _weigh(shared: tuple[Sampled, Likelihood], first: int) -> Weighted:
    work, likelihood = shared
    true, inputs = np.split(sample(work, first, _TASK), [len(likelihood.observed)])
    return Weighted(np.arange(first, first + _TASK), likelihood.log_weights(true), inputs, true).without_negligible()


def draw(
    model: Model, seed: int, nodes: Sequence[Node], likelihood: Likelihood, scheduler: Scheduler
) -> tuple[Weighted, int]:
    """Double the run's sequence until its effective size is ample, or until that would take too long.

    Returns the samples whose weights count, and how many were drawn.
    """
    graph, sampler = Graph(), Sampler(model, 1)
    inputs = sampler.draws(graph, 0)
    copies = graph.embed(model.graph, model.graph.upstream(nodes), inputs)
    program = assemble(graph, stores([*(copies[node] for node in nodes), *inputs.values()]))
    shared = Sampled(program, sampler.tables(), sampler.points(seed)), likelihood
    most = min(_MOST_SAMPLES, _MOST_COST // program.cost)

    kept = _weigh(shared, 0)
    drawn = _TASK
    while kept.effective_size < 2 * ENOUGH and 2 * drawn <= most:
        if max(1, kept.effective_size) * most / drawn < FEWEST / 2:  # it grows in proportion, so there is no hope
            break
        parts = [kept]
        scheduler.run(_weigh, shared, iter(range(drawn, 2 * drawn, _TASK)), parts.append)
        kept = _joined(parts)
        drawn *= 2
    return kept, drawn
