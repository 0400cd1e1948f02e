"""The series that a plant is simulated on, and the simulation of one set of inputs without Numba."""

import math
from dataclasses import dataclass, field
from itertools import accumulate, islice

import numpy as np

from mcl.arrays import Floats
from mcl.kernels import dispatch
from mcl.kernels.dispatch import SUPPLIES, Equipment, Operation, Selectors

from .routines import Compiled

_NUMBERS = Selectors(
    lambda a, b: a if a < b else b, lambda a, b: a if a > b else b, lambda test, a, b: a if test else b
)
_ARRAYS = Selectors(np.minimum, np.maximum, np.where)
_REMEMBERED = 4096
INSTRUCTIONS_PER_STEP = 4  # that take as long as one time step


@dataclass(frozen=True, eq=False)
class Profile(Compiled):
    """A plant's simulation through these series. It takes the fields of Equipment and gives those of Operation."""

    rows: Floats  # (step, SUPPLIES + 1): each supply, and the price
    _known: dict[tuple[float, ...], Operation] = field(default_factory=dict, repr=False)

    results = len(Operation._fields)

    @property
    def data(self) -> Floats:
        return self.rows

    @property
    def cost(self) -> int:
        return INSTRUCTIONS_PER_STEP * len(self.rows)

    @property
    def rounding(self) -> float:
        return 1 + len(self.rows) / 4  # a sum of n like terms can be out by about n/4 of its last bit

    def address(self) -> int:
        from mcl.kernels import compiled

        return compiled.simulate.address

    def evaluate(self, *operands: float) -> Operation:
        """The results are remembered, since each is a node, and each fold meets them all."""
        if not all(map(math.isfinite, operands)):
            return Operation(*[math.nan] * self.results)
        if (found := self._known.get(operands)) is None:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            with np.errstate(all="ignore"):
                found = self._known[operands] = self._simulate(Equipment(*operands))
        return found

    def _simulate(self, plant: Equipment) -> Operation:
        """Only the store and the reactor need a loop. The first time through is the lead-in."""
        own, possible = dispatch.available(plant, list(self.rows.T), _ARRAYS)
        states = accumulate(
            possible.tolist() * 2,
            lambda state, power: dispatch.advance(plant, state[0], state[1], power, _NUMBERS),
            initial=(0.0, 0.0),
        )
        level, feed = np.fromiter(islice(states, len(self.rows), None), np.dtype((float, 2))).T
        parts = dispatch.flows(plant, self.rows[:, SUPPLIES], own, possible, (level[:-1], feed[:-1]), feed[1:], _ARRAYS)
        return Operation(*map(float, [*map(np.sum, parts), level.max(), level[-1] - level[0]]))
