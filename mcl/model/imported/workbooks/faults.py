"""Excel's error values, and our reasons for not compiling something."""

from enum import Enum


class Error(Enum):
    NULL = "#NULL!"
    DIVISION = "#DIV/0!"
    VALUE = "#VALUE!"
    REFERENCE = "#REF!"
    NAME = "#NAME?"
    NUMBER = "#NUM!"
    MISSING = "#N/A"

    @classmethod
    def _missing_(cls, value: object) -> "Error":
        return cls.VALUE  # newer ones, such as #SPILL!, behave as this does


class ExcelError(Exception):
    """Raised inside a function to make its result an error value."""

    def __init__(self, error: Error) -> None:
        self.error = error


class Unsupported(Exception):
    """Why a formula cannot be compiled, and the remedy. The text follows the name of the cell."""

    def __init__(self, reason: str, culprit: object = None) -> None:
        super().__init__(reason)
        self.culprit = culprit  # the number that would have to be constant, if that is the reason


class WorkbookError(Exception):
    """A whole message for the user, which names the sheet and cell where there is one."""


class CellError(WorkbookError):
    """A cell cannot be compiled. It may yet be, with fewer inputs that vary."""


class LimitError(WorkbookError):
    """The workbook is past one of the limits on size."""
