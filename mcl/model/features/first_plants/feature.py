"""The section `first_plants`."""

from mcl.model.lowering.feature import Feature, each_entry

from . import equations
from .keys import FirstPlant

FEATURE = Feature(
    section="first_plants",
    meaning="Plants followed from the first of a kind to the Nth.",
    keys=FirstPlant,
    declare=each_entry(equations.declare),
    parts="sections",
)
