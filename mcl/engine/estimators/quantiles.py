"""Quantiles from histograms, with a guarantee.

The exact quantile interpolates between two order statistics, and the counts put each inside a known bin.
Where that bin is wider than 0.1% of the P5–P95 width, the samples are counted again in finer bins. So they
are if it is wider than 2% of the gap to the nearest other level, as in a band that spans many decades,
unless it already gives the value to 0.01%.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.engine.histograms import LEVELS, Rulers, Tallies
from mcl.kernels.instructions import SCRAMBLES
from mcl.kernels.tally import BINS, SEGMENTS

from .indices import standard_error

TOLERANCE = 0.001
_LOCAL_TOLERANCE = 0.02
_CLOSE_ENOUGH = 1e-4  # of a value, however near the next level lies
_MOST_RULERS = 2048  # in one finer count
_STEP = 0.01  # of probability, over which the slope of the quantile function is taken


def _locate(rulers: Rulers, tallies: Tallies, ranks: NDArray[np.int64]) -> Floats:
    """(3, ruler, rank): a lower bound on each order statistic, an upper bound, and an estimate."""
    bins, below = np.empty((2, len(rulers.rows), len(ranks)), np.int64)
    for k, histogram in enumerate(tallies.histograms):
        running = np.cumsum(histogram[:BINS], dtype=np.int64)
        bins[k] = np.searchsorted(running, ranks, side="right")
        below[k] = running[bins[k]] - histogram[bins[k]]
    first, density = rulers.segments()
    segment = np.maximum((bins[:, :, None] >= first[:, None, :]).sum(axis=-1) - 1, 0)
    knot, first, density = (np.take_along_axis(x, segment, 1) for x in (rulers.knots, first, density))
    low, high = knot + (bins - first) / density, knot + (bins + 1 - first) / density
    low = np.where(bins == 0, -np.inf, np.where(bins == BINS - 1, rulers.knots[:, -1:], low))
    high = np.where(bins == 0, rulers.knots[:, :1], np.where(bins == BINS - 1, np.inf, high))
    low, high = np.clip([low, high], tallies.extremes[:, :1].min(axis=2), tallies.extremes[:, 1:].max(axis=2))
    counted = tallies.marks.sum(axis=2)
    for k in range(SEGMENTS):  # a value that many samples share, such as a floor, is then exact
        exact = (counted[:, [k]] <= ranks) & (ranks < counted[:, [SEGMENTS + k]])
        low, high = np.where(exact, rulers.marks[:, [k]], [low, high])
    position = (ranks - below + 0.5) / np.take_along_axis(tallies.histograms, bins, 1)
    return np.array([low, high, low + position * (high - low)])


@dataclass
class Quantiles:
    ranks: NDArray[np.int64]  # the lower order statistic of each level, then the upper ones
    weights: Floats  # of the upper ones
    known: Floats  # (3, series, rank), as from `_locate`

    @classmethod
    def read(cls, rulers: Rulers, tallies: Tallies, levels: Floats = LEVELS) -> "Quantiles":
        last = int(tallies.histograms[0, :BINS].sum()) - 1
        lower = (levels * last).astype(np.int64)
        ranks = np.concatenate([lower, np.minimum(lower + 1, last)])
        return cls(ranks, levels * last - lower, _locate(rulers, tallies, ranks))

    def _interpolated(self) -> Floats:
        lower, upper = np.split(self.known, 2, axis=-1)
        return lower + self.weights * (upper - lower)

    @property
    def values(self) -> Floats:
        """(series, level)"""
        return self._interpolated()[2]

    def finer_rulers(self) -> Rulers | None:
        """Rulers across the bins that are still too wide, or None when the guarantee holds."""
        (low, high, _), (least, most, _) = self.known, self._interpolated()
        rounding = 8 * np.spacing(np.maximum(np.abs(low), np.abs(high))) + 1e-280
        gaps = np.diff(self.values)
        nearest = np.minimum(np.hstack([gaps[:, :1], gaps]), np.hstack([gaps, gaps[:, -1:]]))
        local = np.tile(np.where(nearest > 0, _LOCAL_TOLERANCE * nearest, np.inf), 2)
        local = np.maximum(local, _CLOSE_ENOUGH * np.minimum(np.abs(low), np.abs(high)))
        wide = high - low > np.maximum(np.minimum(TOLERANCE * (least[:, [-1]] - most[:, [0]]), local), 4 * rounding)
        if not wide.any():
            return None
        spans = np.column_stack([wide.nonzero()[0], (low - rounding)[wide], (high + rounding)[wide]])
        series, start, end = np.unique(spans, axis=0)[:_MOST_RULERS].T
        knots = np.linspace(start, end, SEGMENTS + 1, axis=1)
        marks = knots[:, 1:].copy()
        marks[(start < 0) & (end > 0), 0] = 0  # bins alone would take 80 counts to close in on a shared 0
        return Rulers(series.astype(np.int64), knots, marks)

    def narrow(self, rulers: Rulers, tallies: Tallies) -> None:
        """Another type of CPU rounds differently, so its count can find a value just outside the bin that held it.

        The value is then at that end of the bin. Counting again would never narrow it.
        """
        located = _locate(rulers, tallies, self.ranks).swapaxes(0, 1)
        for series, (start, end), found in zip(rulers.rows, rulers.knots[:, [0, -1]], located, strict=True):
            low, high, _ = known = self.known[:, series]
            escaped = (start <= low) & (high <= end) & ((found[1] <= start) | (found[0] >= end))
            found = np.where(escaped, np.clip(found[2], low, high), found)
            np.copyto(known, found, where=found[1] - found[0] < high - low)


def standard_errors(rulers: Rulers, tallies: Tallies, counts: Floats) -> Floats:
    """(series, level): the scrambles' disagreement about the CDF, times the slope of the quantile function."""
    below, above = np.split(Quantiles.read(rulers, tallies, np.append(LEVELS - _STEP, LEVELS + _STEP)).values, 2, 1)
    # Even if the scrambles agree exactly, each knows the CDF only to within one of its samples.
    error = np.maximum(standard_error(tallies.marks[:, SEGMENTS:], counts), np.sqrt(SCRAMBLES / 12) / counts.sum())
    return error * (above - below) / (2 * _STEP)
