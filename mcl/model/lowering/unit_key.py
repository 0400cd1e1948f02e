"""What the key `unit` does to the values beside it, in a study that has units."""

import math
from collections.abc import Iterator
from functools import partial

from mcl.errors import Place, refusal
from mcl.study import formulas, quantities, slips
from mcl.study.formulas import Chain, Tree
from mcl.study.values import Formula, Value
from mcl.units.unit import ANY, BARE, YEARLY_RATE, Unit, of

from . import measures
from .scope import Scope
from .series import Measure, Series
from .validation import BaseValues


def is_percent(unit: Unit) -> bool:
    return unit.powers() == {"percent": 1}


def converter(scope: Scope, value: Value, unit: Unit, other: Place, have: Measure) -> Measure:
    """Convert a value to the `unit` that is stated at `other`. A plain number is in that unit already."""
    if is_percent(have.unit) and unit.dimensions:  # a part of a plain number is a plain number
        have = measures.convert(scope, have, BARE, value.place, "")
    if have.unit == BARE:
        is_in_percent = is_percent(unit) or is_percent(unit * of("yr"))
        return _in_percent(scope, value, unit, have) if is_in_percent else Measure(have.series, unit)
    ratio = have.unit / unit
    if have.unit != ANY and not ratio.dimensions and _has_factor(value, quantities.scaled(1, ratio.size, value.place)):
        warning = f"mcl converts {have.unit} to {unit} itself. If the formula does so too, take that factor out."
        scope.warn(value.place, warning)
    return measures.match(scope, have, value.place, unit, other)


def _in_percent(scope: Scope, value: Value, percent: Unit, have: Measure) -> Measure:
    """30% is the plain number 0.3, which `unit: "%"` shows as 30. What is in per cent already is left as it is."""
    if not is_percent(percent) and (_has_factor(value, 100) or _unmarked_number(value)):  # 2 under %/year
        return Measure(have.series, percent)
    if _has_factor(value, 100) or abs(_unmarked_number(value)) > 1:
        scope.warn(
            value.place,
            "this is in per cent already, so formulas and targets see 40, not 0.4, where it shows 40%. "
            'Give the fraction, and `unit: "%"` shows it in per cent.',
        )
        return have
    check_fraction(scope, value, have)
    return measures.convert(scope, Measure(have.series, YEARLY_RATE), percent, value.place, "")


def check_fraction(scope: Scope, value: Value, have: Measure) -> None:
    """A plain 40 where per cent is expected is 4000%. Refuse it if it is written so, and warn if it is computed."""
    number = _unmarked_number(value)
    if abs(number) > 1:
        raise refusal(value.place, f"{number:g} means {number:.0%}. Write {number:g}% or {number / 100:g}.")
    if not (isinstance(value, Formula) and isinstance(value.tree, float)):
        scope.validation.base_checks.append(partial(_warn_of_size, scope, value.place, have.series))


def _warn_of_size(scope: Scope, place: Place, series: Series, base: BaseValues) -> None:
    largest = max((base[node] for node in series), key=abs)
    if slips.is_amount(largest):
        scope.warn(place, f"{largest:g} means {largest:.0%}. If it is in per cent already, divide it by 100.")


def _unmarked_number(value: Value) -> float:
    """Return the value if it is written as one number with no per cent sign, and otherwise 0."""
    text = value.text if isinstance(value, Formula) and "%" not in value.text else ""
    return formulas.number(text) or 0


def _has_factor(value: Value, size: float) -> bool:
    """Say whether a formula multiplies by this number, as one that converts by hand does."""
    factors = _literal_factors(value.tree) if isinstance(value, Formula) and size != 1 else ()
    return any(math.isclose(factor, size, rel_tol=1e-3) for factor in factors)


def _literal_factors(tree: Tree) -> Iterator[float]:
    if isinstance(tree, Chain):
        for sign, operand in zip(("*", *tree.signs), tree.operands, strict=True):
            yield from _literal_factors(operand)
            if isinstance(operand, float) and operand and tree.signs[0] in "*/":
                yield operand if sign == "*" else 1 / operand
