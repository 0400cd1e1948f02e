"""The payback time of one series of flows, without Numba. kernels/payback.py is its twin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats

from .routines import Compiled


@dataclass(frozen=True)
class Payback(Compiled):
    """When the running total of its operands, flows a year apart, first reaches 0. Their count if it never does."""

    flows: int

    results = 1

    @property
    def data(self) -> Floats:
        """The kernel reads only how many rows there are."""
        return np.zeros((self.flows, 1))

    @property
    def cost(self) -> int:
        return self.flows

    @property
    def rounding(self) -> float:
        return self.flows

    def address(self) -> int:
        from mcl.kernels import compiled

        return compiled.payback.address

    def evaluate(self, *operands: float) -> Sequence[float]:
        total = 0.0
        for year, flow in enumerate(operands):
            total += flow
            if not total < 0:  # or if it is invalid
                return [year - total / flow if year else 0 * total]
        return [self.flows]
