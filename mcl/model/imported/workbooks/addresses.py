"""Where cells are, and how Excel writes that."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

ROWS, COLUMNS = 1_048_576, 16_384  # of a sheet

Address = tuple[int, int, int]  # the sheet's position from 0, then row and column from 1


class Area(NamedTuple):
    """A rectangle of cells, with its last row and column included."""

    sheet: int
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, address: Address) -> bool:
        sheet, row, column = address
        return sheet == self.sheet and self.top <= row <= self.bottom and self.left <= column <= self.right

    def cells(self) -> Iterator[Address]:
        return product([self.sheet], range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    @property
    def corner(self) -> Address:
        return self.sheet, self.top, self.left

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)


@lru_cache(maxsize=COLUMNS)
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


@lru_cache(maxsize=COLUMNS)
def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def row_and_column(cell: str) -> tuple[int, int]:
    """`C13` is (13, 3)."""
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]), column_number(letters)


def area_of(sheet: int, text: str) -> Area:
    """Parse `A1:C3` or `A1`, as the file's own attributes have them."""
    first, _, last = text.replace("$", "").partition(":")
    return Area(sheet, *row_and_column(first), *row_and_column(last or first))


def quoted(sheet: str) -> str:
    """A sheet's name as a formula needs it."""
    return sheet if re.fullmatch(r"[^\W\d]\w*", sheet) else "'" + sheet.replace("'", "''") + "'"
