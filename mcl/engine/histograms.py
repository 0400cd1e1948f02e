"""Histograms of outputs. Their counts are whole numbers, so they merge exactly and in any order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.kernels.instructions import SCRAMBLES
from mcl.kernels.tally import BINS, SEGMENTS, tally

LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
_LEAST_BINS = 128  # for a segment, however narrow, so that the short side of a skewed output is resolved too


@dataclass(frozen=True)
class Rulers:
    """Bins that are equal within each segment between two knots, and one marked value for each segment."""

    rows: NDArray[np.int64]  # (ruler,): the output row that each measures
    knots: Floats  # (ruler, SEGMENTS + 1), rising
    marks: Floats  # (ruler, SEGMENTS)

    def segments(self) -> tuple[Floats, Floats]:
        """The first bin of each segment, and its bins per unit."""
        widths = np.diff(self.knots)
        parts = widths / np.maximum(widths.sum(axis=1, keepdims=True), 1e-290)
        bins = _LEAST_BINS + np.floor(parts * (BINS - 3 - SEGMENTS * _LEAST_BINS))
        return 1 + np.cumsum(bins, axis=1) - bins, bins / np.maximum(widths, 1e-290)

    def packed(self) -> Floats:
        first, density = self.segments()
        return np.repeat(np.hstack([self.knots, density, first, self.marks])[:, :, None], SCRAMBLES, axis=2)


@dataclass
class Tallies:
    histograms: NDArray[np.integer]  # (ruler, BINS + 1); the last bin holds dropped samples
    marks: Floats  # (ruler, 2·SEGMENTS, scramble): how many lie below each mark, then how many up to it
    extremes: Floats  # (ruler, 2, scramble)

    @classmethod
    def empty(cls, rulers: int, counter: type = np.int64) -> "Tallies":
        extremes = np.empty((rulers, 2, SCRAMBLES))
        extremes[:, 0], extremes[:, 1] = np.inf, -np.inf
        return cls(np.zeros((rulers, BINS + 1), counter), np.zeros((rulers, 2 * SEGMENTS, SCRAMBLES)), extremes)

    def count(self, outputs: Floats, rows: NDArray[np.int64], samples: int, packed: Floats) -> None:
        tally(outputs, rows, samples, packed, self.histograms, self.marks, self.extremes)

    def absorb(self, other: "Tallies") -> None:
        self.histograms += other.histograms
        self.marks += other.marks
        np.minimum(self.extremes[:, 0], other.extremes[:, 0], out=self.extremes[:, 0])
        np.maximum(self.extremes[:, 1], other.extremes[:, 1], out=self.extremes[:, 1])
