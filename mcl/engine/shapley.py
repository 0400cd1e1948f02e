"""Shapley effects: each input's share of an output's variance, also where inputs are correlated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl import limits
from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.kernels.instructions import TILE
from mcl.model import diagnosis
from mcl.model.model import Model

from . import shapley_design
from .estimators.indices import T_95, standard_error
from .schedulers.threads import Scheduler
from .shapley_design import ShapleyDesign, Sums

_TASK_COST = 2**27  # instructions × samples: about a twentieth of a second
_HEAVY = 0.1  # of the variance, in one sample
_FAR = 8  # standard deviations: in a small run of any output, one sample holds much of the variance
_ROUNDING = 1e-14  # a standard deviation this small beside the output's size is none


@dataclass(frozen=True)
class Effects:
    series: list[tuple[str, int]]  # an output and a step
    players: list[str]  # the inputs, and groups of them
    value: Floats  # (series, player). NaN where the output is constant
    conf: Floats  # the half-width of each 95% interval
    has_heavy_tail: NDArray[np.bool_]  # (series,): whether one sample holds much of the variance
    samples: int
    dropped: int

    def ranking(self, position: int) -> list[tuple[str, float, float]]:
        """Each player with its effect on one series and its `conf`, the largest first. Empty for a constant."""
        rows = zip(self.players, self.value[position].tolist(), self.conf[position].tolist(), strict=True)
        return sorted((row for row in rows if not math.isnan(row[1])), key=lambda row: -row[1])


def _power_of_two_below(count: int) -> int:
    return max(TILE, 1 << max(0, count.bit_length() - 1))


class Shapley:
    """The design for some outputs and steps."""

    def __init__(self, model: Model, series: Sequence[tuple[str, int]], seed: int) -> None:
        if not model.groups:
            raise MclError(f"{model.source.label}: nothing is uncertain, so nothing can be ranked. Add a distribution.")
        if (count := len(series) * len(model.groups)) > limits.INDICES:
            raise MclError(f"{count:,} effects are past the limit of {limits.INDICES:,}. Choose an output or a year.")
        self._model = model
        self._series = list(series)
        self._design: ShapleyDesign = shapley_design.design(model, [model.outputs[x].nodes[t] for x, t in series], seed)

    def samples_within(self, cost: int) -> int:
        """The most base samples that take no longer than this many plain instructions."""
        return _power_of_two_below(cost // self._design.cost)

    def _sums(self, samples: int, scheduler: Scheduler, drop_invalid: bool) -> Sums:
        """Tasks depend on the study alone and are added in order, so any number of workers gives the same bits."""
        size = min(samples, self.samples_within(_TASK_COST))
        total = shapley_design.no_sums(self._design)
        done = 0

        def add(sums: Sums) -> None:
            nonlocal done
            total.absorb(sums)
            done += size
            if total.first_invalid and (not drop_invalid or total.invalid == samples):
                number, inputs = total.first_invalid
                raise diagnosis.invalid_draws(self._model, [inputs], number, total.invalid, done)

        spans = (range(first, first + size) for first in range(0, samples, size))
        scheduler.run(shapley_design.evaluate, self._design, spans, add)
        return total

    def effects(self, samples: int, scheduler: Scheduler, drop_invalid: bool) -> Effects:
        """`samples` is a power of two, and at least a tile."""
        sums = self._sums(samples, scheduler, drop_invalid)
        if not np.isfinite(sums.credits).all():
            raise MclError(f"{self._model.source.label}: an output is too large to be squared. Use a larger unit.")
        variances = sums.credits.sum(axis=1, keepdims=True)
        variances[variances.sum(axis=(1, 2)) <= _ROUNDING**2 * sums.squares] = np.nan
        value = sums.credits.sum(axis=-1) / variances.sum(axis=-1)
        conf = T_95 * standard_error(sums.credits, variances)
        has_heavy_tail = sums.largest > max(_HEAVY, _FAR**2 / samples) * variances.sum(axis=(1, 2))
        return Effects(self._series, list(self._model.groups), value, conf, has_heavy_tail, samples, sums.invalid)
