"""Scrambled Sobol' points with addresses: any stretch is computed without those before it."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .instructions import BITS, SCRAMBLES, TILE
from .jit import kernel
from .vectors import array_data, load

# x ^= x · (an even number) flips each digit by a hash of the coarser ones, which keeps the points stratified.
# A linear scramble alone is nearly exact for most seeds and far out for a few, which spoils t intervals.
MULTIPLIERS = (0x1E3779B97F4A7C16, 0x3F58476D1CE4E5BA)
_ONE = 0x3FF0000000000000  # with any digits below it, a float in [1, 2)
_PER_TILE = TILE // SCRAMBLES


@intrinsic
def _write_tile(_: Any, out: Any, start: Any, state: Any, offsets: Any) -> Any:
    """Left to itself, LLVM vectorises this across points, with gathers and scatters, five times slower."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        row, first, words = (array_data(context, builder, signature.args[k], values[k]) for k in (0, 2, 3))
        target, origin = builder.gep(row, [values[1]]), load(builder, first, 0, SCRAMBLES).bits()
        for lane in range(0, TILE, SCRAMBLES):
            digits = origin ^ load(builder, words, lane, SCRAMBLES).bits()
            for multiplier in MULTIPLIERS:
                digits = digits ^ (digits * multiplier)
            point = ((digits.reversed_bits() >> (64 - BITS)) | _ONE).as_float()
            (point - (1 - 2.0**-53)).store(target, lane)

    return types.void(out, types.int64, state, offsets), emit


@kernel("void(u8[:, :, ::1], u8[:, ::1], u8[:, ::1], i8, i8, f8[:, ::1], u8[::1])")
def fill_points(
    directions: NDArray[np.uint64],
    shifts: NDArray[np.uint64],
    first_tile: NDArray[np.uint64],
    first: int,
    count: int,
    out: NDArray[np.float64],
    state: NDArray[np.uint64],
) -> None:
    """Write samples `first` to `first + count`, both multiples of TILE, into `out` (dimension, sample).

    Sample n is point i = n // SCRAMBLES of scramble n % SCRAMBLES: its `shifts` (dimension, scramble) XOR
    the `directions` (dimension, bit, scramble) at the bits of i's Gray code. That code is linear under
    XOR, so every tile is its own first point XOR `first_tile` (dimension, TILE), the unshifted first tile.
    All these words hold the coarsest digit in their lowest bit. MULTIPLIERS then hash the digits.
    Each point is the middle of its cell of width 2^-52, and so never 0 or 1. `state` (scramble,) is scratch.
    """
    for dimension in range(directions.shape[0]):
        for s in range(SCRAMBLES):
            state[s] = shifts[dimension, s]
        previous = 0
        for start in range(0, count, TILE):
            point = (first + start) // TILE * _PER_TILE
            gray = point ^ (point >> 1)
            changed, previous, bit = gray ^ previous, gray, 0
            while changed:
                if changed & 1:
                    for s in range(SCRAMBLES):
                        state[s] ^= directions[dimension, bit, s]
                changed >>= 1
                bit += 1
            _write_tile(out[dimension], start, state, first_tile[dimension])
