"""Following the outputs back through the cells, to find those that depend on the inputs.

A formula is evaluated when its cell is first read, so branches and look-ups that constants rule out are never
visited. A cell that turns out to read nothing changed keeps its saved value, even if it cannot be evaluated.
"""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from typing import TypeVar

from . import data_tables, limits, scalars, survey, syntax, terms
from .addresses import Address, Area
from .evaluation import UNCERTAIN_LENGTH, Evaluation
from .faults import CellError, LimitError, Unsupported
from .grids import COMPOUND, Array, Reference, Value, element, grids_in, tabulate
from .scalars import Scalar
from .terms import Step, Term
from .workbook import WhatIf, Workbook, Written

T = TypeVar("T")
_DEPTH = 30  # of evaluations inside one another, before the stack is unwound
_SMALL = 10_000  # cells in a range that is read as it stands, and not just as far as the sheet is filled
_SMALLER = "Take an output that needs less of the workbook, or paste values over what does not vary."


class _TooDeep(Exception):
    """Evaluate the innermost cell first, from an empty stack, so that a chain of cells may be of any length."""


def as_input(workbook: Workbook, address: Address) -> Scalar:
    """A number that varies. At the saved inputs it is whatever the cell holds, so that the check is like for like."""
    sheet = workbook.sheet(address[0])
    saved = sheet.saved.get(address, 0.0 if address in sheet.formulas else None)
    number = Term(Step.INPUT, (), float(saved) if isinstance(saved, float | bool) else 0.0, False, address)
    if isinstance(saved, bool):
        return scalars.logical(scalars.truth(number))
    return number if isinstance(saved, float) else scalars.choose(Term(Step.UNSET, (), 1.0, False), saved, number)


class Compiler:
    def __init__(self, workbook: Workbook, inputs: Mapping[Address, Scalar]) -> None:
        self.workbook = workbook
        self.depth = 0
        self.known: dict[Address, Scalar] = {}  # every cell that has been read
        self.compiled: dict[Address, Scalar] = {}  # the formulas that read something changed, as they were finished
        self.picked: dict[object, Value] = {}
        self._inputs = inputs
        self._has_new_constants = not all(map(scalars.varies, inputs.values()))
        self._changed = set(inputs)
        self._reads_change = False  # whether the formula at hand has read a changed cell
        self._active: dict[Address, None] = {}  # the formulas being evaluated, outermost first
        self._loops: dict[Address, list[Address]] = {}  # those that were read meanwhile, and through which cells
        self._ranges: dict[Area, tuple[Array, bool]] = {}
        self._table_probes: dict[tuple[Address, ...], Compiler] | None = {}
        self._steps = self._formulas = 0
        self._first_serial = terms.next_serial()
        self._serials: list[int] = []  # from each on, terms were made for the cell at that place in `_makers`
        self._makers: list[Address] = []

    def finish(self, task: Callable[[], T]) -> T:
        """Carry out a task that reads cells, however long the chains behind them."""
        while True:
            self.depth = 0
            try:
                if not self._active:
                    return task()
                cell = next(reversed(self._active))
                self._compute(cell, self.workbook.sheet(cell[0]).formulas[cell])
            except _TooDeep:
                continue
            except RecursionError:
                raise self._refusal(next(reversed(self._active), (0, 1, 1)), syntax.TOO_DEEP) from None

    def result(self, address: Address) -> Scalar:
        return self.finish(lambda: self.value(address))

    def maker(self, term: Term) -> Address:
        """The cell whose formula made a term."""
        return self._makers[max(bisect_right(self._serials, term.serial) - 1, 0)] if self._makers else (0, 1, 1)

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.READS:
            raise LimitError(f"its formulas read over {limits.READS:,} cells in all. {_SMALLER}")
        if terms.next_serial() - self._first_serial > limits.TERMS:
            raise LimitError(f"over {limits.TERMS:,} arithmetic steps depend on the inputs. {_SMALLER}")
        self._first_serial += 1  # the serial that was just taken

    def value(self, address: Address) -> Scalar:
        value = self.known[address] if address in self.known else self._first_read(address)
        if address in self._changed:
            self._reads_change = True
        return value

    def values(self, area: Area) -> Array:
        if area not in self._ranges:
            sheet, top, left, bottom, right = self._filled_part(area)
            before = self._reads_change
            self._reads_change = False
            array = tabulate(bottom - top + 1, right - left + 1, lambda r, c: self.value((sheet, top + r, left + c)))
            self._ranges[area] = array, self._reads_change
            self._reads_change |= before
        array, has_change = self._ranges[area]
        self._reads_change |= has_change
        self.spend(0 if array.indexes else len(array.items))
        return array

    def _filled_part(self, area: Area) -> Area:
        if area.size <= _SMALL:
            return area
        ends = [self.workbook.sheet(area.sheet).extent, (area.top, area.left)]
        ends += [(row, column) for sheet, row, column in self._inputs if sheet == area.sheet]
        last_row, last_column = map(max, zip(*ends, strict=True))
        return area._replace(bottom=min(area.bottom, last_row), right=min(area.right, last_column))

    def _first_read(self, address: Address) -> Scalar:
        sheet = self.workbook.sheet(address[0])
        written = sheet.formulas.get(address)
        if address in self._inputs or not written:
            self.known[address] = self._inputs[address] if address in self._inputs else sheet.saved.get(address)
            return self.known[address]
        first = written.array.corner if written.array else address  # an array's cells are computed together
        if first in self._active:  # if nothing on the loop changes, the saved values hold
            if first not in self._loops:
                active = list(self._active)
                self._loops[first] = active[active.index(first) :]
            if address not in sheet.saved:
                self.circular(first)
            return sheet.saved.get(address)
        self._active[first] = None
        if self.depth > _DEPTH:
            raise _TooDeep
        self._compute(first, written)
        return self.known[address]

    def _make_for(self, address: Address) -> None:
        self._serials.append(terms.next_serial())
        self._makers.append(address)
        self._first_serial += 1

    def _compute(self, address: Address, written: Written) -> None:
        before = self._reads_change
        self._reads_change = False
        self.spend(1)
        self._make_for(address)
        self.depth += 1
        try:
            results = self.evaluate(address, written)
        except Unsupported as failure:
            results = self.unsupported(address, written, failure)
        if address in self._loops and self._reads_change:
            self.circular(address)
        self.depth -= 1
        del self._active[address]
        self._keep(results)
        self._reads_change = before
        if self._active:
            self._make_for(next(reversed(self._active)))

    def _keep(self, results: Mapping[Address, Scalar]) -> None:
        self._formulas += len(results)
        if self._formulas > limits.FORMULAS:
            raise LimitError(f"over {limits.FORMULAS:,} formulas lie behind the outputs. {_SMALLER}")
        for address, value in results.items():
            if address in self._inputs:
                continue
            if self._reads_change:
                self.compiled[address] = value
            if self._reads_change and (self._has_new_constants or scalars.varies(value)):
                self._changed.add(address)
                self.known[address] = value
            else:
                self.known[address] = self.workbook.sheet(address[0]).saved.get(address, value)

    def _evaluation(self, address: Address, written: Written) -> Evaluation:
        return Evaluation(self, address, self.workbook.parsed(written), written.array)

    def evaluate(self, address: Address, written: Written) -> dict[Address, Scalar]:
        if written.what_if:
            return {address: self.what_if(address, written.what_if)}
        evaluation = self._evaluation(address, written)
        if not (area := written.array):
            value: Value = evaluation.operand(evaluation.formula.tree)
            return {address: scalars.as_result(element(value, 0, 0) if isinstance(value, COMPOUND) else value)}
        value = evaluation.value(evaluation.formula.tree)
        shape = Reference(self, area)
        if written.spills and any((x.height, x.width) != (shape.height, shape.width) for x in grids_in(value)):
            raise Unsupported(UNCERTAIN_LENGTH)
        return {
            cell: scalars.as_result(element(value, cell[1] - area.top, cell[2] - area.left)) for cell in area.cells()
        }

    def unsupported(self, address: Address, written: Written, failure: Unsupported) -> dict[Address, Scalar]:
        """The saved values of a formula that cannot be evaluated, if they hold whatever the inputs."""
        try:
            evaluation = self._evaluation(address, written)
        except Unsupported:
            raise self._refusal(address, str(failure)) from None
        is_surveyed = survey.read_all(evaluation, evaluation.formula.tree)
        if self._reads_change or not is_surveyed:
            raise self._refusal(address, str(failure))
        saved = self.workbook.sheet(address[0]).saved
        if address not in saved:
            raise self._refusal(address, f"has no saved value, and {failure} Or open the file in Excel, and save it.")
        return {cell: saved.get(cell) for cell in (written.array.cells() if written.array else [address])}

    def what_if(self, address: Address, table: WhatIf) -> Scalar:
        """The saved value of a data table's cell, if that holds whatever the inputs."""
        for header in table.headers:
            self.value(header)
        solved = next((cell for cell in table.replaced if cell in self._active), None)
        if self._reads_change or self._opens_a_path(table):
            raise data_tables.refusal(self.workbook, address, table, solved)
        return self.workbook.sheet(address[0]).saved.get(address)

    def _opens_a_path(self, table: WhatIf) -> bool:
        """The values that a table tries may turn a switch, and so lead to an input that is otherwise not read."""
        if self._table_probes is None or not self._inputs:
            return False
        if table.replaced not in self._table_probes:
            tried = {cell: as_input(self.workbook, cell) for cell in table.replaced}
            self._table_probes[table.replaced] = Compiler(self.workbook, {**self._inputs, **tried})
        probe = self._table_probes[table.replaced]
        probe._table_probes = None
        try:
            for header in table.headers:
                probe.result(header)
        except CellError:
            return True
        return any(address in probe.known for address in self._inputs)

    def circular(self, address: Address) -> None:
        cells = [self.workbook.label(cell) for cell in self._loops[address]]
        shown = cells if len(cells) < 12 else [*cells[:5], "…", *cells[-5:]]
        raise self._refusal(
            address,
            f"is on a circular reference: {' -> '.join([*shown, cells[0]])}. mcl does not iterate. "
            "Solve the loop by algebra, turn it off with its switch, or make one of its cells an input.",
        )

    def _refusal(self, address: Address, reason: str) -> CellError:
        return CellError(f"{self.workbook.label(address)} {reason}")
