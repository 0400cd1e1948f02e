"""The section `markets`."""

from mcl.model.lowering.feature import Feature

from . import equations
from .keys import Market

FEATURE = Feature(
    section="markets",
    meaning="Cumulative production.",
    keys=Market,
    declare=equations.declare_named,
    is_prefixed=True,
)
