"""What features require of their keys: that they are there, in years, in like units, or the same in every year."""

from functools import partial

from mcl.errors import refusal
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study import quantities
from mcl.study.records import Record
from mcl.study.values import Value
from mcl.units.unit import BARE


def has_keys(written: Record, example: str, *keys: str) -> bool:
    """Refuse a record that lacks any of these keys. False if its fault has been reported already."""
    missing = [f"`{word}`" for word in keys if word not in written.places]
    if missing and not written.unread:
        are = "is" if len(missing) == 1 else "are"
        raise refusal(written.place, f"{' and '.join(missing)} {are} missing. Write, say, {example}.")
    return not missing


def declare_durations(scope: Scope, *values: Value | None) -> None:
    """Values in years, whether or not they say so."""
    expressions.declare(scope, *values)
    take_years(scope, *values)


def take_years(scope: Scope, *values: Value | None) -> None:
    scope.units.converters |= {value.name: partial(_in_years, scope, value) for value in values if value}


def _in_years(scope: Scope, value: Value, have: Measure) -> Measure:
    if have.unit == BARE:
        return have
    message = f"this {measures.described(have.unit, value.place)}, but it is a time in years. Write, say, 10 years."
    return Measure(measures.convert(scope, have, quantities.unit("yr", value.place), value.place, message).series, BARE)


def declare_quantities(scope: Scope, *values: Value | None) -> None:
    """Values that may have any unit, as long as what they are compared with has one of the same kind."""
    expressions.declare(scope, *values)
    scope.units.converters |= {value.name: measures.as_written for value in values if value}


def in_unit_of(scope: Scope, other: str, value: Value, series: Series) -> Series:
    have = Measure(series, measures.unit_of(scope, value.name))
    return measures.match(scope, have, value.place, measures.unit_of(scope, other), scope.names.places[other]).series


def single(scope: Scope, value: Value, rule: Rule) -> Node:
    """A value that describes a whole curve or one event, and so cannot change over time."""
    if len(set(scope[value.name])) > 1:
        raise refusal(value.place, "this cannot change over time. Give a number, a distribution or a formula of them.")
    return scope.validation.guard(scope[value.name][0], rule, value.place, value.name)


def calendar_year(scope: Scope, value: Value) -> Node:
    """A year, which may be uncertain or outside the study's. One far outside was hardly meant as a year."""
    low = scope.years[0] - 500
    high = scope.years[-1] + 10_000
    rule = Rule(f"it must be a calendar year, such as {scope.years[len(scope.years) // 2]}", low, high)
    return single(scope, value, rule if scope.knows_years else Rule(rule.requirement))
