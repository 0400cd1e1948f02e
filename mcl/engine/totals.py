"""What a stretch of samples adds up to, merged so that the result never depends on how it was cut."""

from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from mcl.arrays import Floats

from .histograms import Tallies


@dataclass
class Totals:
    """Floating-point sums are added along one fixed binary tree over the samples.

    `sums` holds the finished subtrees, largest first, like the digits of a binary counter. Any task that
    is itself a subtree can then be merged, so tasks may grow with the run and still give the same bits.
    """

    tallies: Tallies
    sizes: list[int] = field(default_factory=list)  # in samples
    sums: list[Floats] = field(default_factory=list)
    invalid: int = 0
    first_invalid: int = -1

    @property
    def samples(self) -> int:
        return sum(self.sizes)

    def push(self, size: int, sums: Floats) -> None:
        assert not self.sizes or self.sizes[-1] >= size
        while self.sizes and self.sizes[-1] == size:
            with np.errstate(over="ignore", invalid="ignore"):  # reported once, when the sums are read
                size, sums = size + self.sizes.pop(), self.sums.pop() + sums
        self.sizes.append(size)
        self.sums.append(sums)

    def note_invalid(self, count: int, first: int) -> None:
        self.first_invalid = self.first_invalid if self.invalid else first
        self.invalid += count

    def absorb(self, following: "Totals") -> None:
        for size, sums in zip(following.sizes, following.sums, strict=True):
            self.push(size, sums)
        self.tallies.absorb(following.tallies)
        self.note_invalid(following.invalid, following.first_invalid)

    def total(self) -> Floats:
        """(slot, 3, scramble)"""
        with np.errstate(over="ignore", invalid="ignore"):
            return reduce(np.add, reversed(self.sums))
