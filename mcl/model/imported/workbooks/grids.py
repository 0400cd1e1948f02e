"""Values that are more than one cell's: arrays, references, and a choice between them that varies by sample."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from . import limits
from .addresses import Address, Area
from .faults import Error, ExcelError, Unsupported
from .scalars import Scalar, choose
from .terms import Number, Term
from .workbook import Workbook


@dataclass(eq=False)
class Array:
    height: int
    width: int
    items: list[Scalar]  # row by row
    indexes: dict[object, Any] = field(default_factory=dict)  # what look-ups have found out about it

    def at(self, row: int, column: int) -> Scalar:
        """Counted from 0."""
        return self.items[row * self.width + column]

    def part(self, top: int, left: int, height: int, width: int) -> "Array":
        return tabulate(height, width, lambda row, column: self.at(top + row, left + column))

    def read(self) -> "Array":
        return self


class Reader(Protocol):
    """Gives the values of cells, and notes that the formula at hand depends on them."""

    workbook: Workbook
    depth: int  # of the formulas, functions and brackets that are being evaluated inside one another
    picked: dict[object, "Value"]  # by INDEX at positions that vary, which copied formulas often repeat

    def value(self, address: Address) -> Scalar: ...

    def values(self, area: Area) -> Array: ...

    def spend(self, steps: int) -> None: ...


class Reference(NamedTuple):
    """Cells that are read only when they are asked for, so that INDEX depends on no more than the one it picks."""

    reader: Reader
    area: Area

    @property
    def height(self) -> int:
        return self.area.bottom - self.area.top + 1

    @property
    def width(self) -> int:
        return self.area.right - self.area.left + 1

    def at(self, row: int, column: int) -> Scalar:
        return self.reader.value((self.area.sheet, self.area.top + row, self.area.left + column))

    def part(self, top: int, left: int, height: int, width: int) -> "Reference":
        top, left = self.area.top + top, self.area.left + left
        return Reference(self.reader, Area(self.area.sheet, top, left, top + height - 1, left + width - 1))

    def read(self) -> Array:
        """Whole columns and rows end where the sheet's contents do."""
        return self.reader.values(self.area)


class Several(NamedTuple):
    """References joined by commas, or the same cells on a run of sheets."""

    references: list[Reference]


@dataclass(eq=False)
class Choice:
    """In each sample, the first value whose flag is 1. Whatever uses it is applied to each of them."""

    cases: Sequence[tuple[Number, "Value"]]
    otherwise: "Value"

    def map(self, function: Callable[["Value"], "Value"]) -> "Value":
        return first_of([(flag, function(value)) for flag, value in self.cases], function(self.otherwise))

    @cached_property
    def as_values(self) -> "Value":
        """With each single cell replaced by its value. If they are all single cells, it is one value."""

        def read(value: Value) -> Value:
            if isinstance(value, GRIDS) and value.height == value.width == 1:
                return value.at(0, 0)
            return value.as_values if isinstance(value, Choice) else value

        return self.map(read)


Grid = Array | Reference
Value = Scalar | Array | Reference | Several | Choice
GRIDS = (Array, Reference)
COMPOUND = (Array, Reference, Several, Choice)


def first_of(cases: Sequence[tuple[Number, Value]], otherwise: Value) -> Value:
    open_cases = []
    for flag, value in cases:
        if isinstance(flag, Term):
            open_cases.append((flag, value))
        elif flag:
            otherwise = value if flag == 1 else Error.VALUE
            break
    result = otherwise
    for flag, value in reversed(open_cases):
        if isinstance(value, COMPOUND) or isinstance(result, COMPOUND):
            return Choice(open_cases, otherwise)
        result = choose(flag, value, result)
    return result


def tabulate(height: int, width: int, item: Callable[[int, int], Scalar]) -> Array:
    if height * width > limits.ARRAY_CELLS:
        raise Unsupported(f"uses an array of over {limits.ARRAY_CELLS:,} cells. Use a smaller range.")
    return Array(height, width, [item(row, column) for row in range(height) for column in range(width)])


def as_grid(value: Value) -> Grid:
    if isinstance(value, GRIDS):
        return value
    if isinstance(value, Several | Choice | Error):
        raise ExcelError(value if isinstance(value, Error) else Error.VALUE)
    return Array(1, 1, [value])


def grids_in(value: Value) -> Iterator[Grid]:
    if isinstance(value, Several):
        yield from value.references
    elif isinstance(value, Choice):
        for each in (*(case for _, case in value.cases), value.otherwise):
            yield from grids_in(each)
    elif isinstance(value, GRIDS):
        yield value


def element(value: Value, row: int, column: int) -> Scalar:
    """What a value gives to one place of a larger array. A single row or column is repeated."""
    if isinstance(value, Choice):
        return element(value.map(lambda each: element(each, row, column)), 0, 0)
    if isinstance(value, Several):
        return Error.VALUE
    if not isinstance(value, GRIDS):
        return value
    row, column = row * (value.height > 1), column * (value.width > 1)
    return value.at(row, column) if row < value.height and column < value.width else Error.MISSING


def broadcast(function: Callable[..., Value], values: Sequence[Value]) -> Array:
    values = [value.read() if isinstance(value, Reference) else value for value in values]
    grids = [grid for value in values for grid in grids_in(value)]

    def item(row: int, column: int) -> Scalar:
        return element(function(*[element(value, row, column) for value in values]), 0, 0)

    return tabulate(max(grid.height for grid in grids), max(grid.width for grid in grids), item)
