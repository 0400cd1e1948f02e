"""Drawing more of a run's sequence, until enough samples explain the observed values."""

from collections.abc import Sequence

import numpy as np

from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph, Node
from mcl.model.graph.program import stores
from mcl.model.model import Model

from .machine import Sampled, sample
from .sampling.draws import Sampler
from .schedulers.cores import usable_cores
from .schedulers.threads import Threads
from .weighting import ENOUGH, FEWEST, Likelihood, Weighted

_MOST_SAMPLES = 2**25
_MOST_COST = 2**35  # instructions × samples: about ten seconds on one core
_TASK = 8192  # samples


def _joined(parts: Sequence[Weighted]) -> Weighted:
    return Weighted(*(np.concatenate(values, axis=-1) for values in zip(*parts, strict=True))).without_negligible()


def _weigh(shared: tuple[Sampled, Likelihood], first: int) -> Weighted:
    work, likelihood = shared
    true, inputs = np.split(sample(work, first, _TASK), [len(likelihood.observed)])
    return Weighted(np.arange(first, first + _TASK), likelihood.log_weights(true), inputs, true).without_negligible()


def draw(model: Model, seed: int, nodes: Sequence[Node], likelihood: Likelihood) -> tuple[Weighted, int]:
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
        Threads(usable_cores()).run(_weigh, shared, iter(range(drawn, 2 * drawn, _TASK)), parts.append)
        kept = _joined(parts)
        drawn *= 2
    return kept, drawn
