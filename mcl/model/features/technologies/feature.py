"""The section `technologies`."""

from mcl.model.lowering.feature import Feature, each_entry

from . import tree, units
from .keys import Technology

FEATURE = Feature(
    section="technologies",
    meaning="Costs that learn. Each is an output.",
    keys=Technology,
    declare=each_entry(tree.declare),
    checks=each_entry(units.check),
    parts="components",
)
