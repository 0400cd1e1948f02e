"""Quantiles from histograms, with a guarantee.

The exact quantile interpolates between two order statistics, and the counts put each inside a known bin.
Where that bin is wider than 0.1% of the P5–P95 width, the samples are counted again in finer bins. So they
are if it is wider than 2% of the gap to the nearest other level, as in a band that spans many decades,
unless it already gives the value to 0.01%.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mcl.arrays import Booleans, Floats, Integers
from mcl.engine.histograms import Bins, Histograms
from mcl.engine.levels import P05, P95, slope_step
from mcl.kernels.instructions import BINS, SCRAMBLES, SEGMENTS

from .indices import standard_error

TOLERANCE = 0.001
_LOCAL_TOLERANCE = 0.02
_CLOSE_ENOUGH = 1e-4  # of a value, however near the next level lies
_MOST_HISTOGRAMS = 2048  # in one finer count


def _bin_edges(bins: Bins, numbers: Integers) -> tuple[Floats, Floats]:
    """The lower and upper edges of numbered bins (histogram, any). The outermost bins are open."""
    first, density = bins.segments()
    segment = np.maximum((numbers[:, :, None] >= first[:, None, :]).sum(axis=-1) - 1, 0)
    knot, first, density = (np.take_along_axis(x, segment, 1) for x in (bins.knots, first, density))
    outermost = [numbers == 0, numbers == BINS - 1]
    low = np.select(outermost, [-np.inf, bins.knots[:, -1:]], knot + (numbers - first) / density)
    high = np.select(outermost, [bins.knots[:, :1], np.inf], knot + (numbers + 1 - first) / density)
    return low, high


def _order_statistics(bins: Bins, histograms: Histograms, ranks: Integers) -> Floats:
    """(3, histogram, rank): a lower bound on each order statistic, an upper bound, and an estimate."""
    numbers = np.empty((len(bins), len(ranks)), np.int64)  # of the bin that holds it
    below = np.empty_like(numbers)  # how many samples lie in earlier bins
    for k, counts in enumerate(histograms.counts):
        running = np.cumsum(counts[:BINS], dtype=np.int64)
        numbers[k] = np.searchsorted(running, ranks, side="right")
        below[k] = running[numbers[k]] - counts[numbers[k]]
    least = histograms.extremes[:, :1].min(axis=2)
    greatest = histograms.extremes[:, 1:].max(axis=2)
    low, high = np.clip(_bin_edges(bins, numbers), least, greatest)
    below_mark, up_to_mark = np.split(histograms.at_marks.sum(axis=2), 2, axis=1)
    for k in range(SEGMENTS):  # a value that many samples share, such as a floor, is then exact
        exact = (below_mark[:, [k]] <= ranks) & (ranks < up_to_mark[:, [k]])
        low, high = np.where(exact, bins.marks[:, [k]], [low, high])
    position = (ranks - below + 0.5) / np.take_along_axis(histograms.counts, numbers, 1)
    return np.array([low, high, low + position * (high - low)])


def _neighbours(histograms: Histograms, levels: Sequence[float]) -> tuple[Integers, Floats]:
    """The ranks (2, level) on either side of each level, and the weight (level,) of the upper one."""
    last = int(histograms.counts[0, :BINS].sum()) - 1
    exact = np.array(levels) * last
    lower = exact.astype(np.int64)
    return np.array([lower, np.minimum(lower + 1, last)]), exact - lower


def _locate(bins: Bins, histograms: Histograms, ranks: Integers) -> Floats:
    """(3, histogram, 2, level), for ranks (2, level)."""
    return _order_statistics(bins, histograms, ranks.ravel()).reshape(3, len(bins), *ranks.shape)


def _interpolate(located: Floats, weights: Floats) -> Floats:
    lower, upper = located[..., 0, :], located[..., 1, :]
    return lower + weights * (upper - lower)


def _sets(
    bins: Bins, histograms: Histograms, levels: Sequence[float]
) -> Iterator[tuple[Bins, Histograms, Sequence[float]]]:
    """The histograms that the pilot placed for each set of SEGMENTS levels."""
    starts = range(0, len(levels), SEGMENTS)
    series = len(bins) // len(starts)
    for k, start in enumerate(starts):
        part = slice(k * series, (k + 1) * series)
        yield bins[part], histograms[part], levels[start : start + SEGMENTS]


@dataclass
class Quantiles:
    levels: Sequence[float]
    ranks: Integers  # (2, level): the order statistics on either side
    weights: Floats  # (level,): of the upper one
    located: Floats  # (3, series, 2, level): a lower bound on each, an upper bound, and an estimate

    @classmethod
    def read(cls, bins: Bins, histograms: Histograms, levels: Sequence[float]) -> "Quantiles":
        located = [
            _locate(own_bins, counted, _neighbours(counted, own_levels)[0])
            for own_bins, counted, own_levels in _sets(bins, histograms, levels)
        ]
        return cls(levels, *_neighbours(histograms, levels), np.concatenate(located, axis=-1))

    @property
    def values(self) -> Floats:
        """(series, level)"""
        return _interpolate(self.located[2], self.weights)

    def _nearest_gaps(self) -> Floats:
        """(series, level): from each quantile to the nearer of its neighbours."""
        rising = np.argsort(self.levels)
        gaps = np.diff(self.values[:, rising])
        nearest = np.minimum(np.hstack([gaps[:, :1], gaps]), np.hstack([gaps, gaps[:, -1:]]))
        return np.asarray(nearest[:, np.argsort(rising)])

    def _too_wide(self, rounding: Floats) -> Booleans:
        low, high, _ = self.located
        least_p95 = _interpolate(low, self.weights)[:, self.levels.index(P95)]
        greatest_p05 = _interpolate(high, self.weights)[:, self.levels.index(P05)]
        of_band = TOLERANCE * (least_p95 - greatest_p05)[:, None, None]
        gaps = self._nearest_gaps()[:, None]
        of_gap = np.where(gaps > 0, _LOCAL_TOLERANCE * gaps, np.inf)
        of_value = _CLOSE_ENOUGH * np.minimum(np.abs(low), np.abs(high))
        allowed = np.minimum(of_band, np.maximum(of_gap, of_value))
        return np.asarray(high - low > np.maximum(allowed, 4 * rounding))

    def finer_bins(self) -> Bins | None:
        """New bins across those that are still too wide, or None when the guarantee holds."""
        low, high, _ = self.located
        rounding = 8 * np.spacing(np.maximum(np.abs(low), np.abs(high))) + 1e-280
        wide = self._too_wide(rounding)
        if not wide.any():
            return None
        spans = np.column_stack([wide.nonzero()[0], (low - rounding)[wide], (high + rounding)[wide]])
        series, start, end = np.unique(spans, axis=0)[:_MOST_HISTOGRAMS].T
        knots = np.linspace(start, end, SEGMENTS + 1, axis=1)
        marks = knots[:, 1:].copy()
        marks[(start < 0) & (end > 0), 0] = 0  # bins alone would take 80 counts to close in on a shared 0
        return Bins(series.astype(np.int64), knots, marks)

    def narrow(self, bins: Bins, histograms: Histograms) -> None:
        """Take in a finer count, wherever it gives closer bounds.

        Another type of CPU rounds differently, so its count can find a value just outside the bin that held it.
        The value is then at that end of the bin. Counting again would never narrow it.
        """
        recounted = _locate(bins, histograms, self.ranks).swapaxes(0, 1)
        for series, knots, found in zip(bins.rows, bins.knots, recounted, strict=True):
            known = self.located[:, series]
            low, high, _ = known
            found_low, found_high, estimate = found
            was_inside = (knots[0] <= low) & (high <= knots[-1])
            escaped = was_inside & ((found_high <= knots[0]) | (found_low >= knots[-1]))
            found = np.where(escaped, np.clip(estimate, low, high), found)
            np.copyto(known, found, where=found[1] - found[0] < high - low)


def _standard_errors(bins: Bins, histograms: Histograms, levels: Sequence[float], counts: Floats) -> Floats:
    steps = np.array([slope_step(level) for level in levels])
    ranks, weights = _neighbours(histograms, [*(levels - steps), *(levels + steps)])
    below, above = np.split(_interpolate(_locate(bins, histograms, ranks)[2], weights), 2, axis=1)
    up_to_marks = histograms.at_marks[:, SEGMENTS : SEGMENTS + len(levels)]
    return share_error(up_to_marks, counts) * (above - below) / (2 * steps)


def share_error(hits: Floats, counts: Floats) -> Floats:
    """The standard error of a share of the samples, from its `hits` in each scramble (the last axis)."""
    # Even if the scrambles agree exactly, each knows the share only to within one of its samples.
    return np.maximum(standard_error(hits, counts), np.sqrt(SCRAMBLES / 12) / counts.sum())


def standard_errors(bins: Bins, histograms: Histograms, levels: Sequence[float], counts: Floats) -> Floats:
    """(series, level): the scrambles' disagreement about the CDF, times the slope of the quantile function."""
    return np.hstack([_standard_errors(*each, counts) for each in _sets(bins, histograms, levels)])
