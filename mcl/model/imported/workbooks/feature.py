"""The section `workbooks`."""

from mcl.model.lowering.feature import Feature, each_entry
from mcl.model.lowering.scope import Scope

from .keys import WorkbookKeys


def _declare(scope: Scope, entry: WorkbookKeys) -> None:
    from . import equations

    equations.declare(scope, entry)


FEATURE = Feature(
    section="workbooks",
    meaning="Excel workbooks, compiled between their inputs and outputs.",
    keys=WorkbookKeys,
    declare=each_entry(_declare),
)
