"""Rare events that a study declares: the small weights of its discrete distributions and mixtures.

The scrambles can agree by chance while they hold few such events, or none. But the weight says how many to expect,
and evaluating the model with the event forced says how much each one matters. Together they give a least error.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats, Integers
from mcl.kernels.instructions import SCRAMBLES, TILE
from mcl.model.model import Model
from mcl.study.distributions.families import Discrete, Distribution, Mixture

from . import series
from .estimators.indices import exceeds_noise
from .machine import sample
from .matrices import Evaluator
from .pilot import matrix_a

_RARE = 0.01
_LARGEST = 1e150  # change, so that its square is finite
_TRIED = 8  # events of one input: those that add most to its own variance
_ENOUGH = 8 * SCRAMBLES  # events in a run. With as many, the scrambles' own disagreement can be trusted
# Each scramble holds its expected number of events, rounded up or down, so with a variance of at most 1/4.
_COUNT_HALF_WIDTH = 2 * (SCRAMBLES / 4) ** 0.5


@dataclass(frozen=True)
class RareEvent:
    input: str
    value: float  # its median
    probability: float
    variance: Floats  # (series,): what it adds

    @property
    def samples_needed(self) -> int:
        return 1 << (int(_ENOUGH / self.probability) - 1).bit_length()

    def variance_error(self, samples: int, sd: Floats, numbers: Integers) -> Floats:
        """For these series, the part of the variance that the event leaves in doubt, given their measured sd."""
        expected = samples * self.probability
        if expected >= _ENOUGH:
            return np.zeros(len(sd))
        added = self.variance[numbers]
        share = added / np.maximum(np.maximum(sd**2, added), np.finfo(float).tiny)
        return np.asarray(share * min(1, _COUNT_HALF_WIDTH / expected))


def _rare_parts(distribution: Distribution, probability: float = 1) -> Iterator[tuple[float, Distribution]]:
    if isinstance(distribution, Discrete):
        total = sum(distribution.weights)
        for value, weight in zip(distribution.values, distribution.weights, strict=True):
            if (chance := probability * weight / total) <= _RARE:
                yield chance, Discrete((value,), (1.0,))
    elif isinstance(distribution, Mixture):
        for part, weight in zip(distribution.parts, distribution.weights, strict=True):
            yield from _rare_parts(part, probability * weight)
    elif probability <= _RARE:
        yield probability, distribution


def _median(distribution: Distribution) -> float:
    return distribution.values[0] if isinstance(distribution, Discrete) else distribution.at(0.5)


def _farthest_parts(distribution: Distribution) -> list[tuple[float, Distribution]]:
    parts = list(_rare_parts(distribution))
    if len(parts) > _TRIED:
        usual = distribution.at(0.5)
        parts.sort(key=lambda part: -(part[0] ** 0.5) * abs(_median(part[1]) - usual))
    return parts[:_TRIED]


def declared(model: Model, seed: int, noise: Floats) -> list[RareEvent]:
    """Each rare event that changes some series by more than its rounding error, `noise`."""
    parts = {name: _farthest_parts(uncertain.distribution) for name, uncertain in model.inputs.items()}
    if not any(parts.values()):
        return []
    nodes = series.nodes(model)
    evaluate = Evaluator(model, {f"series {k}": node for k, node in enumerate(nodes)})
    draws = dict(zip(model.inputs, sample(matrix_a(model, seed), 0, TILE)[len(nodes) :], strict=True))
    usual = evaluate(draws, TILE, refuse_invalid=False)
    levels = (np.arange(TILE) + 0.5) / TILE
    events = []
    for name, rare_parts in parts.items():
        for probability, part in rare_parts:
            forced = evaluate(draws | {name: part.quantile(levels, 1 - levels)}, TILE, refuse_invalid=False)
            changes = np.clip(np.nan_to_num(forced - usual), -_LARGEST, _LARGEST)
            effect = np.sqrt(np.mean(changes**2, axis=1))
            effect[~exceeds_noise(effect, noise)] = 0
            if effect.any():
                events.append(RareEvent(name, _median(part), probability, probability * effect**2))
    return events
