"""The section `plants`."""

from collections.abc import Mapping

from mcl.model.lowering.feature import Feature
from mcl.model.lowering.scope import Scope

from .keys import Plant


def _declare(scope: Scope, plants: Mapping[str, Plant | None]) -> None:
    if plants:
        from . import chains

        chains.declare(scope, plants)


FEATURE = Feature(
    section="plants",
    meaning="Plants that make a product. Each one's levelised cost is an output.",
    keys=Plant,
    checks_plain_numbers=True,
    declare=_declare,
)
