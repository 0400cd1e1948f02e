"""Counting values into bins, from which quantiles are read."""

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .instructions import BINS, SCRAMBLES, SEGMENTS, TILE
from .jit import kernel
from .vectors import Vector, array_data, load, over_tile, where, zeros

# A histogram's edges are (row, scramble), each row one number repeated: the knots, then for each segment its
# bins per unit, its first bin and its mark.
KNOT, DENSITY, FIRST_BIN, MARK = 0, SEGMENTS + 1, 2 * SEGMENTS + 1, 3 * SEGMENTS + 1
_ROUNDER = 2.0**52


@intrinsic
def _measure(_: Any, values: Any, edges: Any, marks: Any, extremes: Any, bins: Any) -> Any:
    """Find the bin of each value in a tile, and update the counts at the marks and the extremes."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, arrays: Any) -> None:
        tile, table, counts, ends, found = (
            array_data(context, builder, kind, array) for kind, array in zip(signature.args, arrays, strict=True)
        )

        def row(pointer: ir.Value, number: int) -> Vector:
            return load(builder, pointer, number * SCRAMBLES, SCRAMBLES)

        def locate(lane: ir.Value, span: list[Vector]) -> list[Vector]:
            y, position = load(builder, tile, lane, SCRAMBLES), zeros(builder, SCRAMBLES)
            for k in range(SEGMENTS):
                inside = (y - row(table, KNOT + k)).multiply_add(row(table, DENSITY + k), row(table, FIRST_BIN + k))
                position = where(y >= row(table, KNOT + k), inside, position)
            position = where(position < BINS - 2, position, BINS - 2)
            position = where(y >= row(table, KNOT + SEGMENTS), BINS - 1, position)
            position = where(y.is_nan(), BINS, position)
            ((position.call("floor") + _ROUNDER).bits() & (2 * BINS - 1)).as_float().store(found, lane)
            return [where(y < span[0], y, span[0]), where(y > span[1], y, span[1])]

        def compare(mark: Vector, lane: ir.Value, totals: list[Vector]) -> list[Vector]:
            y = load(builder, tile, lane, SCRAMBLES)
            return [totals[0] + where(y < mark, 1, 0), totals[1] + where(y <= mark, 1, 0)]

        def update(target: ir.Value, rows: tuple[int, int], body: Any) -> None:
            updated = over_tile(builder, SCRAMBLES, body, [row(target, k) for k in rows])
            for k, vector in zip(rows, updated, strict=True):
                vector.store(target, k * SCRAMBLES)

        update(ends, (0, 1), locate)
        for k in range(SEGMENTS):  # one mark at a time, or the counts would not fit in AVX2's registers
            update(counts, (k, SEGMENTS + k), partial(compare, row(table, MARK + k)))

    return types.void(values, edges, marks, extremes, bins), emit


@kernel("void(f8[:, ::1], i8[::1], i8, f8[:, :, ::1], u4[:, ::1], f8[:, :, ::1], f8[:, :, ::1], u8[::1])")
def count_into_bins(
    values: NDArray[np.float64],
    rows: NDArray[np.int64],
    count: int,
    all_edges: NDArray[np.float64],
    histograms: NDArray[np.uint32],
    marks: NDArray[np.float64],
    extremes: NDArray[np.float64],
    bins: NDArray[np.uint64],
) -> None:
    """Count the first `count` values of row `rows[k]` into histogram k, whose bins `all_edges[k]` describes.

    Adds to `histograms` (histogram, BINS + 1), whose last bin takes NaN, and to `marks` (histogram, 2·SEGMENTS,
    scramble), the counts below and then up to each mark. Widens `extremes` (histogram, 2, scramble).
    `bins` (TILE,) is scratch.
    """
    for k in range(rows.shape[0]):
        row = values[rows[k]]
        edges = all_edges[k]
        histogram = histograms[k]
        counts = marks[k]
        ends = extremes[k]
        for start in range(0, count, TILE):
            _measure(row[start:], edges, counts, ends, bins)
            for i in range(TILE):
                histogram[bins[i]] += np.uint32(1)
