"""Scrambled Sobol' points with addresses: any stretch is computed without those before it."""

import numpy as np
from numpy.typing import NDArray

from .instructions import SCRAMBLES, TILE
from .jit import kernel

BITS = 52
_PER_TILE = TILE // SCRAMBLES


@kernel("void(u8[:, :, ::1], u8[:, ::1], u8[:, ::1], i8, i8, f8[:, ::1])")
def fill_points(
    directions: NDArray[np.uint64],
    shifts: NDArray[np.uint64],
    first_tile: NDArray[np.uint64],
    first: int,
    count: int,
    out: NDArray[np.float64],
) -> None:
    """Write samples `first` to `first + count`, both multiples of TILE, into `out` (dimension, sample).

    Sample n is point i = n // SCRAMBLES of scramble n % SCRAMBLES: its `shifts` (dimension, scramble) XOR
    the `directions` (dimension, bit, scramble) at the bits of i's Gray code. That code is linear under
    XOR, so every tile is its own first point XOR `first_tile` (dimension, TILE), the unshifted first tile.
    Each point is the middle of its cell of width 2^-52, and so never 0 or 1.
    """
    state = np.empty(SCRAMBLES, np.uint64)
    one = np.uint64(0x3FF0000000000000)
    for dimension in range(directions.shape[0]):
        for s in range(SCRAMBLES):
            state[s] = shifts[dimension, s] | one  # read as a float, this lies in [1, 2)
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
            for j in range(_PER_TILE):
                for s in range(SCRAMBLES):
                    lane = j * SCRAMBLES + s
                    bits = np.uint64(state[s] ^ first_tile[dimension, lane])
                    out[dimension, np.uint64(start + lane)] = bits.view(np.float64) - (1 - 2.0**-53)
