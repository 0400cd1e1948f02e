"""What-if data tables. They are never compiled, but must not hide a path from an input to an output."""

from .addresses import Address
from .faults import CellError
from .syntax import Cells
from .workbook import WhatIf, Workbook


class DataTableError(CellError):
    """A data table lies between an input and an output."""

    def __init__(self, message: str, tabulated: set[Address], solved: Address | None) -> None:
        super().__init__(message)
        self.tabulated = tabulated  # the cells whose values the table lists
        self.solved = solved  # the table's own input, if that is computed from the table: a goal seek


def _copied_from(workbook: Workbook, address: Address) -> Address:
    """For a cell that only repeats another, as a table's header usually does."""
    written = workbook.sheet(address[0]).formulas.get(address)
    if written and isinstance((formula := workbook.parsed(written)).tree, Cells):
        shift = address[0], address[1] - formula.row, address[2] - formula.column
        return workbook.address(formula.tree, shift) or address
    return address


def refusal(workbook: Workbook, address: Address, table: WhatIf, solved: Address | None) -> DataTableError:
    remedy = "Take as the output the cell that the table tabulates, or one before it."
    if solved:
        remedy = f"It solves for {workbook.label(solved)}. Make that cell an input, and take an output that follows."
    message = f"{workbook.label(address)} is part of a what-if data table, which mcl cannot follow. {remedy}"
    return DataTableError(message, {_copied_from(workbook, header) for header in table.headers}, solved)
