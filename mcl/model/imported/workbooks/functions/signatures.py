"""How a function says what it takes. Each argument is converted as its parameter's annotation asks.

Number, Flag, Scalar   one value, which may vary. Over an array, the function is applied to each element
int, str               the same, but constant. If it varies among few values, the function is applied to each
Grid, Value            a range or array, as it stands
Matrix, Ranges         the same, with the argument evaluated as in an array formula
Lazy                   evaluated only if it is called
Numbers                all remaining arguments, as SUM reads them
Caller                 not an argument: the cell that the formula is in
"""

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

from mcl.model.imported.workbooks import scalars
from mcl.model.imported.workbooks.addresses import Address, Area
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import COMPOUND, Grid, Reader, Value, grids_in
from mcl.model.imported.workbooks.scalars import Mixed, Scalar
from mcl.model.imported.workbooks.terms import NUMBERS, Number, select

Flag = Number  # 0 or 1
Matrix = Grid
Ranges = Value
Lazy = Callable[[], Value]
F = TypeVar("F", bound=Callable[..., object])


class Item(NamedTuple):
    number: Number  # 0 where it is not counted
    counted: Flag  # text and blanks in a range are not


Numbers = list[Item]


class Caller(Protocol):
    reader: Reader
    here: Address
    text_is_zero: bool
    is_array: bool  # whether ranges are taken whole where one value is expected

    @property
    def area(self) -> Area:
        """The cells that the formula fills."""

    def follow(self, text: str) -> Value:
        """The cells that a text names."""


class Parameter(NamedTuple):
    kind: str
    is_optional: bool  # whether it gets None when its argument is left empty


@dataclass(frozen=True)
class SheetFunction:
    compute: Callable[..., Value]
    parameters: list[Parameter]
    required: int
    repeated: list[Parameter]  # what further arguments are, in turn
    takes_caller: bool

    def parameters_for(self, count: int) -> list[Parameter] | None:
        """Return a parameter for each argument, or None if the function cannot take that many."""
        if self.required <= count <= len(self.parameters):
            return self.parameters[:count]
        found = list(itertools.islice(itertools.chain(self.parameters, itertools.cycle(self.repeated)), count))
        return found if self.required <= count == len(found) else None


FUNCTIONS: dict[str, SheetFunction] = {}


def excel(*names: str, repeats: tuple[str, ...] = ()) -> Callable[[F], F]:
    """Register a function under Excel's names. `repeats` gives the kinds of `*arguments`, if they alternate."""

    def register(compute: F) -> F:
        parameters, repeated = [], []
        required = 0
        takes_caller = False
        for each in inspect.signature(compute).parameters.values():
            kind = each.annotation.removesuffix(" | None")
            if kind == "Caller":
                takes_caller = True
            elif each.kind == each.VAR_POSITIONAL or kind == "Numbers":
                repeated = [Parameter(x, False) for x in repeats or [kind]]
                required += kind == "Numbers"
            else:
                parameters.append(Parameter(kind, each.default is None))
                required += each.default is each.empty
        function = SheetFunction(compute, parameters, required, repeated, takes_caller)  # type: ignore[arg-type]
        FUNCTIONS.update(dict.fromkeys(names, function))
        return compute

    return register


def contents(values: Iterable[Value]) -> Iterator[Scalar]:
    """Every value in the arguments, row by row."""
    for value in values:
        if isinstance(value, COMPOUND):
            for grid in grids_in(value):
                yield from grid.read().items
        else:
            yield value


def item(x: Scalar, text_is_zero: bool = False) -> Item:
    """A cell of a range, as SUM and its kin take it."""
    if isinstance(x, NUMBERS):
        return Item(x, 1.0)
    if isinstance(x, Error):
        raise ExcelError(x)
    if not isinstance(x, Mixed):
        return Item(0.0, float(text_is_zero and isinstance(x, str)))
    counted = scalars.is_kind(x, float, str) if text_is_zero else scalars.is_kind(x, float)
    return Item(select(x.kinds.get(bool, 0.0), x.number * 0.0, x.number), counted)


def numbers(values: Iterable[Value], text_is_zero: bool = False) -> Numbers:
    """Text and logical values are skipped in ranges, but converted where they are arguments themselves."""
    found = []
    for value in values:
        if isinstance(value, COMPOUND):
            items = [item(x, text_is_zero) for x in contents([value]) if x is not None]
            found += [each for each in items if each != (0, 0)]
        else:
            found.append(Item(scalars.to_number(value, text_is_zero), 1.0))
    return found
