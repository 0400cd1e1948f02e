"""Counting values into bins, from which quantiles are read."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .instructions import SCRAMBLES, TILE
from .jit import kernel
from .vectors import Vector, array_data, load, over_tile, where, zeros

SEGMENTS = 7  # stretches between knots, each with bins of its own width and one marked value
BINS = 4096  # over all segments, with the first and the last for values outside the knots
# A ruler is (row, scramble), each row one number repeated: the knots, then for each segment its bins per
# unit, its first bin and its mark.
KNOT, DENSITY, FIRST_BIN, MARK = 0, SEGMENTS + 1, 2 * SEGMENTS + 1, 3 * SEGMENTS + 1
_ROUNDER = 2.0**52


@intrinsic
def _measure(_: Any, values: Any, ruler: Any, marks: Any, extremes: Any, bins: Any) -> Any:
    """Find the bin of each value in a tile, and update the counts at the marks and the extremes."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, arrays: Any) -> None:
        tile, rule, counts, ends, found = (
            array_data(context, builder, kind, array) for kind, array in zip(signature.args, arrays, strict=True)
        )

        def row(pointer: ir.Value, number: int) -> Vector:
            return load(builder, pointer, number * SCRAMBLES, SCRAMBLES)

        def locate(lane: ir.Value, span: list[Vector]) -> list[Vector]:
            y, position = load(builder, tile, lane, SCRAMBLES), zeros(builder, SCRAMBLES)
            for k in range(SEGMENTS):
                inside = (y - row(rule, KNOT + k)).multiply_add(row(rule, DENSITY + k), row(rule, FIRST_BIN + k))
                position = where(y >= row(rule, KNOT + k), inside, position)
            position = where(position < BINS - 2, position, BINS - 2)
            position = where(y >= row(rule, KNOT + SEGMENTS), BINS - 1, position)
            position = where(y.is_nan(), BINS, position)
            ((position.call("floor") + _ROUNDER).bits() & (2 * BINS - 1)).as_float().store(found, lane)
            return [where(y < span[0], y, span[0]), where(y > span[1], y, span[1])]

        def compare(lane: ir.Value, totals: list[Vector]) -> list[Vector]:
            y = load(builder, tile, lane, SCRAMBLES)
            marked = [row(rule, MARK + k) for k in range(SEGMENTS)]
            tests = [y < mark for mark in marked] + [y <= mark for mark in marked]
            return [where(test, total + 1, total) for test, total in zip(tests, totals, strict=True)]

        for body, target, rows in ((locate, ends, 2), (compare, counts, 2 * SEGMENTS)):
            for k, vector in enumerate(over_tile(builder, SCRAMBLES, body, [row(target, k) for k in range(rows)])):
                vector.store(target, k * SCRAMBLES)

    return types.void(values, ruler, marks, extremes, bins), emit


@kernel("void(f8[:, ::1], i8[::1], i8, f8[:, :, ::1], u4[:, ::1], f8[:, :, ::1], f8[:, :, ::1])")
def tally(
    values: NDArray[np.float64],
    rows: NDArray[np.int64],
    count: int,
    rulers: NDArray[np.float64],
    histograms: NDArray[np.uint32],
    marks: NDArray[np.float64],
    extremes: NDArray[np.float64],
) -> None:
    """Count the first `count` values of row `rows[k]` along ruler k.

    Adds to `histograms` (ruler, BINS + 1), whose last bin takes NaN, and to `marks` (ruler, 2·SEGMENTS,
    scramble), the counts below and then up to each mark. Widens `extremes` (ruler, 2, scramble).
    """
    bins = np.empty(TILE, np.uint64)
    for k in range(rows.shape[0]):
        row, ruler, histogram, counts, ends = values[rows[k]], rulers[k], histograms[k], marks[k], extremes[k]
        for start in range(0, count, TILE):
            _measure(row[start:], ruler, counts, ends, bins)
            for i in range(TILE):
                histogram[bins[i]] += np.uint32(1)
