"""The series that a plant is simulated on, and the simulation of one set of inputs without Numba."""

import math
from dataclasses import dataclass, field
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.kernels import dispatch
from mcl.kernels.dispatch import SUPPLIES, Choices, Plant, Totals

_NUMBERS = Choices(lambda a, b: a if a < b else b, lambda a, b: a if a > b else b, lambda test, a, b: a if test else b)
_ARRAYS = Choices(np.minimum, np.maximum, np.where)
_REMEMBERED = 4096


@dataclass(frozen=True, eq=False)
class Profile:
    rows: NDArray[np.float64]  # (step, SUPPLIES + 1): each supply, and the price
    _known: dict[tuple[float, ...], Totals] = field(default_factory=dict, repr=False)

    def totals(self, *operands: float) -> Totals:
        """What SIMULATE gives. It is remembered, since each total is a node and each fold meets them all."""
        if not all(map(math.isfinite, operands)):
            return Totals(*[math.nan] * len(Totals._fields))
        if (found := self._known.get(operands)) is None:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            with np.errstate(all="ignore"):
                found = self._known[operands] = self._simulate(Plant(*operands))
        return found

    def _simulate(self, plant: Plant) -> Totals:
        """Only the store and the reactor need a loop. The first time through is the lead-in."""
        own, possible = dispatch.available(plant, list(self.rows.T), _ARRAYS)
        states = accumulate(
            possible.tolist() * 2,
            lambda state, power: dispatch.advance(plant, state[0], state[1], power, _NUMBERS),
            initial=(0.0, 0.0),
        )
        level, feed = np.fromiter(islice(states, len(self.rows), None), np.dtype((float, 2))).T
        parts = dispatch.flows(plant, self.rows[:, SUPPLIES], own, possible, (level[:-1], feed[:-1]), feed[1:], _ARRAYS)
        return Totals(*map(float, [*map(np.sum, parts), level.max(), level[-1] - level[0]]))


class Total(NamedTuple):
    """The detail of a SIMULATE node. Nodes that differ only in `position` are computed by one instruction."""

    profile: Profile
    position: int  # in Totals

    def fold(self, *operands: float) -> float:
        return float(self.profile.totals(*operands)[self.position])
