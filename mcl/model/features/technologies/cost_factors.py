"""What scales a leaf's whole cost, floor included: its size, the prices of its inputs, and the steps at breaks."""

import sys

from mcl.errors import refusal
from mcl.model.features import learning, requirements
from mcl.model.lowering import expressions
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.series import Series
from mcl.study.values import Value

from . import breaks
from .cost_factor_keys import InputPrice
from .inheritance import Site

_PRICE = Rule("a price must be above 0", sys.float_info.min)
_ELASTICITY = Rule("an elasticity must lie between -4 and 4", -4, 4, "`min:` and `max:`", fraction=True)
_SIZE = Rule("a size must be above 0", sys.float_info.min)
_EXPONENT = Rule(
    "a scale exponent is that of a whole plant's cost, from 0 to 2 (1 means no economies of scale)",
    0,
    2,
    "`min:` and `max:`",
    fraction=True,
)


def declare(site: Site) -> None:
    scope = site.scope
    part = site.part
    requirements.declare_quantities(scope, part.size, part.reference_size)
    expressions.declare(scope, part.scale_exponent)
    for price in filter(None, (part.input_prices or {}).values()):
        requirements.declare_quantities(scope, price.price, price.reference)
        expressions.declare(scope, price.elasticity)
        with scope.problems:
            requirements.has_keys(price, "{price: {2025: 100, 2050: 180}, elasticity: 0.1}", "price", "elasticity")
    for written in filter(None, (part.breaks or {}).values()):
        breaks.declare(site, written)
    if site.is_scaled:
        scope.define(site.scale, None, lambda: _scale(site))


def _scale(site: Site) -> Series:
    prices = [each for _, each in sorted((site.inherited("input_prices") or {}).items()) if each]
    curves = [*_size(site), *(curve for each in prices for curve in _price(site, each)), *breaks.steps(site)]
    return learning.factor(site.scope, curves, None)


def _doublings(site: Site, value: Value, reference: Value | None, rule: Rule, key: str) -> Series:
    """log2(value(t) / reference), where the reference is by default the value in the cost year."""
    scope = site.scope
    level = learning.log2(scope, scope.guarded(value.name, rule))
    if reference:
        assumed = requirements.in_unit_of(scope, value.name, reference, scope.guarded(reference.name, rule))
        return scope.each(scope.graph.subtract, level, learning.log2(scope, assumed))
    if len(set(level)) == 1 and scope[value.name] != scope.broken:
        warning = (
            f"this is the same in every year, so it changes no cost. Give `{key}`, the value that the cost assumes."
        )
        scope.warn(value.place, warning)
    return learning.since(scope, level, site.cost_year)


def _price(site: Site, written: InputPrice) -> list[learning.Curve]:
    """(price(t) / reference)^elasticity"""
    if not written.price or not written.elasticity:
        return []
    doublings = _doublings(site, written.price, written.reference, _PRICE, "reference")
    return [learning.Curve(site.scope.guarded(written.elasticity.name, _ELASTICITY), doublings)]


def _size(site: Site) -> list[learning.Curve]:
    """(size(t) / reference_size)^(scale_exponent - 1), since costs are per unit of size."""
    scope = site.scope
    size = site.inherited("size")
    exponent = site.inherited("scale_exponent")
    if not site.setter("size", "reference_size", "scale_exponent"):
        return []
    if not size:
        owner = site.setter("reference_size", "scale_exponent")
        assert owner
        raise refusal(owner.place, "`size` is missing, here or above. Give the size of the plant to be costed.")
    if not exponent:
        message = "it has a `size` but no `scale_exponent`, here or above. Give one, such as 0.7; 1 means no effect."
        raise refusal(site.part.place, message)
    slopes = scope.each(scope.graph.subtract, scope.guarded(exponent.name, _EXPONENT), scope.constant(1))
    if slopes == scope.constant(0):
        return []
    return [learning.Curve(slopes, _doublings(site, size, site.inherited("reference_size"), _SIZE, "reference_size"))]
