"""The section `first_plants`."""

from mcl.model.lowering.feature import Feature, each_entry
from mcl.model.lowering.scope import Scope

from .keys import FirstPlant


def _declare(scope: Scope, entry: FirstPlant) -> None:
    from . import equations

    equations.declare(scope, entry)


FEATURE = Feature(
    section="first_plants",
    meaning="Plants followed from the first of a kind to the Nth.",
    keys=FirstPlant,
    declare=each_entry(_declare),
    parts="sections",
)
