"""The rows of a Sobol design for one base sample, in SALib's order."""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Integers


@dataclass(frozen=True)
class DesignRows:
    """A, then AB_j for each factor, then BA_j for each if pairs are ranked, and last B.

    AB_j is A with factor j taken from B. Its mirror image BA_j is B with factor j taken from A.
    """

    factors: int
    second_order: bool = False

    @property
    def mirrored(self) -> int:
        """The number of rows BA_j."""
        return self.factors if self.second_order else 0

    @property
    def count(self) -> int:
        return 2 + self.factors + self.mirrored

    @property
    def pairs(self) -> tuple[Integers, Integers]:
        """The factors j and k of each pair that is ranked, with j < k."""
        j, k = np.triu_indices(self.mirrored, 1)
        return j, k

    @property
    def pair_count(self) -> int:
        return self.mirrored * (self.mirrored - 1) // 2

    @property
    def labels(self) -> list[str]:
        mixed = [f"AB_{j + 1}" for j in range(self.factors)]
        mirrored = [f"BA_{j + 1}" for j in range(self.mirrored)]
        return ["A", *mixed, *mirrored, "B"]
