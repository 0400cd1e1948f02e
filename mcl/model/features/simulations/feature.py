"""The section `simulations`."""

from mcl.model.lowering.feature import Feature, each_entry

from . import equations
from .keys import Simulation

FEATURE = Feature(
    section="simulations",
    meaning="Plants simulated hour by hour through a year.",
    keys=Simulation,
    declare=each_entry(equations.declare),
)
