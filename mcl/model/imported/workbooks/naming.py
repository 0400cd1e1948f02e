"""Finding the cell that a study names, by its address or a defined name."""

import re

from mcl.errors import suggestion

from . import syntax
from .addresses import Address
from .compiler import Compiler
from .evaluation import Evaluation
from .faults import Unsupported, WorkbookError
from .grids import Reference
from .reading import NAMES_SHEET
from .syntax import Cells, DefinedName
from .workbook import Workbook

_EXAMPLE = "Write a cell such as Inputs!C13, or a defined name."


def _sheet(workbook: Workbook, title: str) -> int:
    if re.fullmatch("'.+'", title):
        title = title[1:-1].replace("''", "'")
    titles = workbook.titles[:-1]
    for simplified in (str.lower, lambda text: text.strip().lower()):  # a space at a title's end cannot be seen
        for position, known in enumerate(titles):
            if simplified(known) == simplified(title):
                return position
    raise WorkbookError(f"there is no sheet `{title[:40]}`. {suggestion(title, titles)}")


def _sheet_of_name(workbook: Workbook, name: str, sheet: int | None) -> int:
    scopes = [scope for scope, known in workbook.names if known == name.lower()]
    if None in scopes or sheet in scopes:
        return sheet or 0
    if sheet is None and len(scopes) == 1:
        return scopes[0] or 0
    if scopes:
        raise WorkbookError(f"`{name}` belongs to a sheet. Write {workbook.titles[scopes[0] or 0]}!{name}.")
    names = [known for _, known in workbook.names if not known.startswith("_xl")]
    raise WorkbookError(f"there is no defined name `{name[:40]}`. {suggestion(name.lower(), names)} {_EXAMPLE}")


def _named_cell(workbook: Workbook, name: str, sheet: int) -> Address:
    definition = workbook.definition(DefinedName(None, name), sheet)
    assert definition
    compiler = Compiler(workbook, {})
    found = compiler.finish(lambda: Evaluation(compiler, (sheet, 1, 1), definition).whole(definition.tree))
    if not isinstance(found, Reference):
        raise WorkbookError(f"`{name}` does not stand for a cell. Put it in one, and name that.")
    if found.area.size > 1:
        raise WorkbookError(
            f"`{name}` stands for {found.area.size:,} cells. Name one, such as {workbook.label(found.area.corner)}."
        )
    return found.area.corner


def find(workbook: Workbook, text: str) -> Address:
    """A sheet's name may be written with or without Excel's quotes."""
    title, _, rest = text.strip().removeprefix("=").rpartition("!")
    sheet = _sheet(workbook, title) if title else None
    try:
        tree = syntax.parse(rest)
        if isinstance(tree, DefinedName):
            return _named_cell(workbook, tree.name, _sheet_of_name(workbook, tree.name, sheet))
    except Unsupported:
        tree = syntax.Literal(None)
    if not isinstance(tree, Cells) or tree.first[:2] != tree.last[:2]:
        raise WorkbookError(f"`{text[:60]}` is not a single cell. {_EXAMPLE}")
    if sheet is None and len(workbook.titles) > 2:
        raise WorkbookError(f"say which sheet {rest} is on, as in {workbook.titles[0]}!{rest}.")
    return sheet or 0, tree.first.row, tree.first.column


def written(workbook: Workbook, address: Address) -> str:
    """How a study names a cell."""
    if workbook.titles[address[0]] == NAMES_SHEET:
        return str(workbook.sheet(address[0]).saved[address[0], address[1], 1])
    return workbook.label(address)
