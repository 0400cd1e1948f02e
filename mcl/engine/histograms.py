"""Histograms of outputs. Their counts are whole numbers, so they merge exactly and in any order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats, Integers
from mcl.kernels.instructions import BINS, SCRAMBLES, SEGMENTS, TILE

_LEAST_BINS = 128  # for a segment, however narrow, so that the short side of a skewed output is resolved too
_SHARED_BINS = BINS - 3 - SEGMENTS * _LEAST_BINS  # divided among the segments by their widths
_TINY = 1e-290  # stands in for a width of 0


@dataclass(frozen=True)
class Bins:
    """The bins of some histograms. They are equal within each segment between two knots.

    Each segment also has a mark, which is a value that samples are compared with exactly.
    """

    rows: Integers  # (histogram,): the output row that each counts
    knots: Floats  # (histogram, SEGMENTS + 1), rising
    marks: Floats  # (histogram, SEGMENTS)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice) -> "Bins":
        return Bins(self.rows[part], self.knots[part], self.marks[part])

    def segments(self) -> tuple[Floats, Floats]:
        """The first bin of each segment, and its bins per unit."""
        widths = np.diff(self.knots)
        shares = widths / np.maximum(widths.sum(axis=1, keepdims=True), _TINY)
        bins = _LEAST_BINS + np.floor(shares * _SHARED_BINS)
        first = 1 + np.cumsum(bins, axis=1) - bins
        return first, bins / np.maximum(widths, _TINY)

    @cached_property
    def packed(self) -> Floats:
        """The bins in the layout that the kernel reads."""
        first, density = self.segments()
        columns = np.hstack([self.knots, density, first, self.marks])
        return np.repeat(columns[:, :, None], SCRAMBLES, axis=2)


@dataclass
class Histograms:
    counts: NDArray[np.integer]  # (histogram, BINS + 1); the last bin holds dropped samples
    at_marks: Floats  # (histogram, 2·SEGMENTS, scramble): how many lie below each mark, then how many up to it
    extremes: Floats  # (histogram, 2, scramble): the least value and the greatest

    @classmethod
    def empty(cls, histograms: int, counter: type = np.int64) -> "Histograms":
        extremes = np.empty((histograms, 2, SCRAMBLES))
        extremes[:, 0] = np.inf
        extremes[:, 1] = -np.inf
        at_marks = np.zeros((histograms, 2 * SEGMENTS, SCRAMBLES))
        return cls(np.zeros((histograms, BINS + 1), counter), at_marks, extremes)

    def __getitem__(self, part: slice) -> "Histograms":
        return Histograms(self.counts[part], self.at_marks[part], self.extremes[part])

    def count(self, outputs: Floats, samples: int, bins: Bins) -> None:
        """Add the first `samples` columns of `outputs` (row, sample)."""
        from mcl.kernels.compiled import count_into_bins  # reading histograms needs no LLVM

        scratch = np.empty(TILE, np.uint64)
        count_into_bins(outputs, bins.rows, samples, bins.packed, self.counts, self.at_marks, self.extremes, scratch)

    def absorb(self, other: "Histograms") -> None:
        self.counts += other.counts
        self.at_marks += other.at_marks
        np.minimum(self.extremes[:, 0], other.extremes[:, 0], out=self.extremes[:, 0])
        np.maximum(self.extremes[:, 1], other.extremes[:, 1], out=self.extremes[:, 1])
