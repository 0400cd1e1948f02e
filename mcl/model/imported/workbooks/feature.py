"""The section `workbooks`."""

from mcl.model.lowering.feature import Feature, each_entry

from . import equations
from .keys import WorkbookKeys

FEATURE = Feature(
    section="workbooks",
    meaning="Excel workbooks, compiled between their inputs and outputs.",
    keys=WorkbookKeys,
    declare=each_entry(equations.declare),
)
