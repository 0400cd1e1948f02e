"""The section `plants`."""

from mcl.model.lowering.feature import Feature

from . import chains
from .keys import Plant

FEATURE = Feature(
    section="plants",
    meaning="Plants that make a product. Each one's levelised cost is an output.",
    keys=Plant,
    checks_plain_numbers=True,
    declare=chains.declare,
)
