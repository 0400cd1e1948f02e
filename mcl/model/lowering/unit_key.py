"""What the key `unit` does to the values beside it, in a study that has units."""

import math
from collections.abc import Iterator

from mcl.errors import Place
from mcl.study import quantities
from mcl.study.formulas import Chain, Tree
from mcl.study.values import Formula, Value
from mcl.units.unit import ANY, BARE, Unit

from . import measures
from .scope import Scope
from .series import Measure


def of_plain_numbers(stated: Unit) -> Unit:
    """Plain numbers are in the stated unit already. Under `unit: "%"` they stay plain: 30% is 0.3 there too."""
    return BARE if stated.powers() == {"percent": 1} else stated


def converter(scope: Scope, value: Value, unit: Unit, other: Place, have: Measure) -> Measure:
    """Convert a value to the `unit` that is stated at `other`."""
    if have.unit == BARE:
        return Measure(have.series, of_plain_numbers(unit))
    if isinstance(value, Formula) and have.unit != ANY and not (ratio := have.unit / unit).dimensions:
        size = quantities.scaled(1, ratio.size, value.place)
        if size != 1 and any(math.isclose(x, size, rel_tol=1e-3) for x in _literal_factors(value.tree)):
            warning = f"mcl converts {have.unit} to {unit} itself. If the formula does so too, take that factor out."
            scope.warn(value.place, warning)
    return measures.match(scope, have, value.place, unit, other)


def _literal_factors(tree: Tree) -> Iterator[float]:
    if isinstance(tree, Chain):
        for sign, operand in zip(("*", *tree.signs), tree.operands, strict=True):
            yield from _literal_factors(operand)
            if isinstance(operand, float) and operand and tree.signs[0] in "*/":
                yield operand if sign == "*" else 1 / operand
