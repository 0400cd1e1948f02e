"""What a stretch of samples adds up to, merged so that the result never depends on how it was cut."""

from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from mcl.arrays import Floats

from .histograms import Histograms


@dataclass
class Invalid:
    """Base samples with no valid result."""

    in_design: int = 0  # in any of their rows, so that the ranking leaves them out
    in_a: int = 0  # in row A, so that the bands do too
    first: int = -1

    def absorb(self, following: "Invalid") -> None:
        if not self.in_design:
            self.first = following.first
        self.in_design += following.in_design
        self.in_a += following.in_a


@dataclass
class Totals:
    """Floating-point sums are added along one fixed binary tree over the samples.

    `sums` holds the finished subtrees, largest first, like the digits of a binary counter. Any task that
    is itself a subtree can then be merged, so tasks may grow with the run and still give the same bits.
    """

    histograms: Histograms
    sizes: list[int] = field(default_factory=list)  # in samples
    sums: list[Floats] = field(default_factory=list)
    invalid: Invalid = field(default_factory=Invalid)

    @property
    def samples(self) -> int:
        return sum(self.sizes)

    def push(self, size: int, sums: Floats) -> None:
        assert not self.sizes or self.sizes[-1] >= size
        while self.sizes and self.sizes[-1] == size:
            size += self.sizes.pop()
            with np.errstate(over="ignore", invalid="ignore"):  # reported once, when the sums are read
                sums = self.sums.pop() + sums
        self.sizes.append(size)
        self.sums.append(sums)

    def absorb(self, following: "Totals") -> None:
        for size, sums in zip(following.sizes, following.sums, strict=True):
            self.push(size, sums)
        self.histograms.absorb(following.histograms)
        self.invalid.absorb(following.invalid)

    def total(self) -> Floats:
        """(slot, 3, scramble)"""
        with np.errstate(over="ignore", invalid="ignore"):
            return reduce(np.add, reversed(self.sums))
