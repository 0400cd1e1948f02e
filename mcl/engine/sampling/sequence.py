"""The scrambled Sobol' sequences of a run: Joe and Kuo's direction numbers, Matoušek's scramble, then a nested hash."""

import importlib.util
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Integers
from mcl.errors import MclError
from mcl.kernels.compiled import fill_points
from mcl.kernels.instructions import BITS, SCRAMBLES, TILE

Words = NDArray[np.uint64]
_DIMENSIONS = 21201  # in the table
_LEADING_BITS = 20  # two more than the highest degree of any of the polynomials


def _table_path() -> Path:
    """Where scipy keeps Joe and Kuo's table. The place is not documented."""
    scipy = importlib.util.find_spec("scipy")
    assert scipy and scipy.origin
    return Path(scipy.origin).parent / "stats" / "_sobol_direction_numbers.npz"


@cache
def _joe_kuo() -> tuple[Integers, Integers] | None:
    """The primitive polynomials and their initial numbers. Reading them saves the second that scipy.stats takes."""
    try:
        with np.load(_table_path()) as table:
            return table["poly"], table["vinit"]
    except (OSError, KeyError, ValueError):
        return None


def _extended(initial: list[int], polynomial: int) -> list[int]:
    """The odd numbers m_1 … m_BITS, from the first ones by the recurrence of a primitive polynomial."""
    degree = polynomial.bit_length() - 1
    m = initial[:degree]
    while len(m) < BITS:
        following = m[-degree]
        for k in range(1, degree + 1):
            if polynomial >> (degree - k) & 1:
                following ^= m[-k] << k
        m.append(following)
    return m


@cache
def _leading_numbers(dimensions: int) -> Integers:
    """(dimension, bit): the first m_k of scipy's public generator. Its point number 2^k - 1 is m_k / 2^k."""
    from scipy.stats import qmc

    generator = qmc.Sobol(dimensions, scramble=False)
    columns = []
    for bit in range(1, _LEADING_BITS + 1):
        generator.fast_forward(2**bit - 1 - generator.num_generated)
        columns.append(generator.random(1)[0] * 2**bit)
    return np.column_stack(columns).astype(np.int64)


def _from_public_interface(dimension: int) -> list[int]:
    """Find the polynomial whose recurrence gives the numbers that scipy's generator shows, and carry it on."""
    known: list[int] = _leading_numbers(min(1 << dimension.bit_length(), _DIMENSIONS))[dimension].tolist()
    for degree in range(1, _LEADING_BITS):
        # m_(d+1) = m_1 ^ (m_1 << d) ^ Σ a_k · (m_(d+1-k) << k). Each m is odd, so bit k decides a_k.
        rest = known[degree] ^ known[0]
        polynomial = 1 << degree
        for k in range(1, degree + 1):
            if rest >> k & 1:
                rest ^= known[degree - k] << k
                polynomial |= 1 << (degree - k)
        m = _extended(known, polynomial)
        if polynomial & 1 and m[:_LEADING_BITS] == known:
            return m
    raise MclError("scipy's Sobol' points are not Joe and Kuo's. Install another version of scipy.")


@cache
def direction_numbers(dimension: int) -> list[int]:
    if dimension == 0:
        m = [1] * BITS
    elif table := _joe_kuo():
        polynomials, initial = table
        m = _extended(initial[dimension].tolist(), int(polynomials[dimension]))
    else:
        m = _from_public_interface(dimension)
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

    @cached_property
    def _first_tile(self) -> Words:
        """(dimension, TILE): the first points, before their shift."""
        tile = np.zeros((len(self.shifts), TILE // SCRAMBLES, SCRAMBLES), np.uint64)
        for bit in range((TILE // SCRAMBLES).bit_length() - 1):  # the Gray code reflects at each power of two
            so_far = 1 << bit
            tile[:, so_far : 2 * so_far] = tile[:, :so_far][:, ::-1] ^ self.directions[:, bit, None]
        return tile.reshape(-1, TILE)

    def fill(self, first: int, count: int, out: NDArray[np.float64]) -> None:
        """Write samples `first` to `first + count`, both multiples of TILE, into `out` (dimension, sample)."""
        fill_points(self.directions, self.shifts, self._first_tile, first, count, out, np.empty(SCRAMBLES, np.uint64))
