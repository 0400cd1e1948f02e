"""The numbers that were typed into a workbook and lie behind a cell, for a starter study."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from . import naming, syntax, terms
from .addresses import Address
from .compiler import Compiler, as_input
from .faults import Unsupported
from .program import WorkbookProgram, as_output
from .scalars import Scalar
from .syntax import FunctionCall, Literal, OperatorChain
from .terms import Step, Term
from .workbook import WhatIf, Workbook, Written

_REACH = 12  # cells to the left and above, in which a label is looked for
_UNIT = re.compile(
    r"\W*(\S*[/$%€£]\S*( \S+){0,2}|years?|yrs?|months?|days?|h(ours?)?|[kMG]Wh?( ?[ad]c)?|kg|t|USD|EUR)\W*", re.I
)


class Constant(NamedTuple):
    address: Address
    cell: str  # as a study names it
    value: float
    label: str


class _Lenient(Compiler):
    """Keeps the saved value of whatever cannot be compiled, and of cells off the path that was saved."""

    def __init__(self, workbook: Workbook, inputs: Mapping[Address, Scalar], path: Iterable[Address] = ()) -> None:
        super().__init__(workbook, inputs)
        self.culprits: list[Term] = []  # numbers that had to be constant
        self._path = set(path)

    def evaluate(self, address: Address, written: Written) -> dict[Address, Scalar]:
        if self._path and not written.array and address not in self._path:
            return {address: self.workbook.sheet(address[0]).saved.get(address)}
        return super().evaluate(address, written)

    def unsupported(self, address: Address, written: Written, failure: Unsupported) -> dict[Address, Scalar]:
        if isinstance(failure.culprit, Term):
            self.culprits.append(failure.culprit)
        saved = self.workbook.sheet(address[0]).saved
        return {cell: saved.get(cell) for cell in (written.array.cells() if written.array else [address])}

    def what_if(self, address: Address, table: WhatIf) -> Scalar:
        return self.workbook.sheet(address[0]).saved.get(address)

    def circular(self, address: Address) -> None:
        pass


def _texts(workbook: Workbook, cells: Iterable[Address]) -> list[str]:
    found = (workbook.sheet(cell[0]).saved.get(cell) for cell in cells)
    return [" ".join(x.split()).rstrip(" :=") for x in found if isinstance(x, str) and re.search(r"[^\W\d]", x)]


def label(workbook: Workbook, address: Address) -> str:
    """The nearest text to its left that is not a unit. In a table, or failing that, the text above it."""
    sheet, row, column = address
    beside = _texts(
        workbook, ((sheet, row, column - k) for k in range(1, column) if k <= _REACH or k > column - _REACH)
    )
    above = _texts(workbook, ((sheet, row - k, column) for k in range(1, _REACH)))
    saved = workbook.sheet(sheet).saved
    is_in_table = any(isinstance(saved.get((sheet, row, column + k)), float) for k in (-1, 1))
    name = next((text for text in beside if not _UNIT.fullmatch(text)), "".join(beside[-1:]))
    after = [x for x in _texts(workbook, [(sheet, row, column + 1)]) if not _UNIT.fullmatch(x)]
    if is_in_table:
        parts = [name, *above[:1]]
    elif name:
        parts = [name]
    else:
        parts = (after or above)[:1]
    return ", ".join(filter(None, parts))[:80].strip() or naming.written(workbook, address)


def _is_typed_in(workbook: Workbook, address: Address) -> bool:
    """A number, a sum on numbers alone, or a number times a factor that is now 1, as in `=0.08*sensitivity`."""
    sheet = workbook.sheet(address[0])
    saved, written = sheet.saved.get(address), sheet.formulas.get(address)
    if not isinstance(saved, float) or not written:
        return isinstance(saved, float)
    if written.array or written.what_if or not written.text[0].isdigit():
        return False
    try:
        tree = workbook.parsed(written).tree
    except Unsupported:
        return False
    is_scaled = isinstance(tree, OperatorChain) and tree.first == Literal(saved) and [x for x, _ in tree.rest] == ["*"]
    return is_scaled or (
        not isinstance(tree, FunctionCall) and all(isinstance(x, Literal) for x in syntax.branches(tree))
    )


def _path(workbook: Workbook, output: Address, ends: Iterable[Address]) -> dict[Address, Scalar]:
    """The cells that are read for the output as the workbook was saved, without going behind `ends`."""
    compiler = _Lenient(workbook, {cell: workbook.sheet(cell[0]).saved.get(cell) for cell in ends})
    as_output(compiler, output)
    return compiler.known


def behind(workbook: Workbook, output: Address, held: Address | None) -> tuple[list[Constant], WorkbookProgram]:
    """The constants that the cell reads as the workbook was saved, and a program with all as inputs that can be.

    The program is good for comparing their effects, and no more: it is not checked, and passes over what it lacks.
    """
    ends = [held] if held else []
    typed_in = {cell for cell in _path(workbook, output, ends) if cell != output and _is_typed_in(workbook, cell)}
    path = _path(workbook, output, [*ends, *(x for x in typed_in if x in workbook.sheet(x[0]).formulas)])
    found = [
        Constant(address, naming.written(workbook, address), value, label(workbook, address))
        for address, value in path.items()
        if isinstance(value, float) and address in typed_in
    ]
    varying = {constant.address for constant in found if constant.value}
    while True:
        compiler = _Lenient(
            workbook, {address: as_input(workbook, address) for address in varying}, path.keys() - {held}
        )
        result = as_output(compiler, output)
        fixed = {term.detail for term in terms.upstream(compiler.culprits) if term.op == Step.INPUT}
        if not fixed:
            return found, WorkbookProgram(compiler, [result])
        varying -= fixed
