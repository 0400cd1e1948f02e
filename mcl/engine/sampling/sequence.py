"""The scrambled Sobol' sequences of a run: Joe and Kuo's direction numbers, Matoušek's scramble, then a nested hash."""

import importlib.util
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mcl.kernels.instructions import SCRAMBLES, TILE
from mcl.kernels.sobol import BITS, fill_points

Words = NDArray[np.uint64]


@cache
def _joe_kuo() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """scipy ships the table, but has no call that returns it. A test holds our points to scipy's."""
    scipy = importlib.util.find_spec("scipy")
    assert scipy and scipy.origin
    with np.load(Path(scipy.origin).parent / "stats" / "_sobol_direction_numbers.npz") as table:
        return table["poly"], table["vinit"]


def direction_numbers(dimension: int) -> list[int]:
    polynomials, initial = _joe_kuo()
    polynomial = int(polynomials[dimension])
    degree = polynomial.bit_length() - 1
    m = initial[dimension, :degree].tolist() if degree else [1] * BITS
    while len(m) < BITS:
        m.append(m[-degree])
        for k in range(1, degree + 1):
            if polynomial >> (degree - k) & 1:
                m[-1] ^= m[-1 - k] << k
    return [number << (BITS - 1 - bit) for bit, number in enumerate(m)]


@dataclass(frozen=True)
class Points:
    """Digit k of a word, counting from the coarsest, is bit k. Bits from BITS up are ignored."""

    directions: Words  # (dimension, bit, scramble)
    shifts: Words  # (dimension, scramble)

    @classmethod
    def scrambled(cls, dimensions: Sequence[int], seed: int) -> "Points":
        """A random triangular matrix and a digital shift for each dimension, from its own number and the seed."""
        plain = np.array([direction_numbers(d) for d in dimensions], np.uint64).reshape(-1, BITS, 1)
        raw = [np.random.PCG64([d, seed]).random_raw((BITS + 1) * SCRAMBLES) for d in dimensions]
        random = np.array(raw, np.uint64).reshape(-1, BITS + 1, SCRAMBLES) >> (64 - BITS)
        directions = np.zeros((len(dimensions), BITS, SCRAMBLES), np.uint64)
        for digit in range(BITS):  # each flips itself and a random choice of the finer ones
            column = (random[:, digit, None] | 1) << digit
            directions ^= (plain >> (BITS - 1 - digit) & 1) * column
        return cls(directions, np.ascontiguousarray(random[:, BITS]))

    def fill(self, first: int, count: int, out: NDArray[np.float64]) -> None:
        """Write samples `first` to `first + count`, both multiples of TILE, into `out` (dimension, sample)."""
        tile = np.zeros((len(self.shifts), TILE // SCRAMBLES, SCRAMBLES), np.uint64)
        for bit in range((TILE // SCRAMBLES).bit_length() - 1):  # the Gray code reflects at each power of two
            tile[:, 1 << bit : 2 << bit] = tile[:, : 1 << bit][:, ::-1] ^ self.directions[:, bit, None]
        fill_points(self.directions, self.shifts, tile.reshape(-1, TILE), first, count, out)
