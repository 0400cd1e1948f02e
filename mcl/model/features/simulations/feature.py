"""The section `simulations`."""

from mcl.model.lowering.feature import Feature, each_entry
from mcl.model.lowering.scope import Scope

from .keys import Simulation


def _declare(scope: Scope, entry: Simulation) -> None:
    from . import equations

    equations.declare(scope, entry)


FEATURE = Feature(
    section="simulations",
    meaning="Plants simulated hour by hour through a year.",
    keys=Simulation,
    declare=each_entry(_declare),
)
