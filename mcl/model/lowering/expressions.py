"""Lowering values: distributions become inputs, paths are interpolated, and formulas become nodes."""

import bisect
from functools import partial

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.study.formulas import is_like_a_range, is_like_a_range_of_percentages, yearly_rate
from mcl.study.values import Conditional, Formula, Path, Process, Quantity, Revised, Uncertain, Value
from mcl.units.unit import ANY, BARE, YEARLY_RATE, Unit

from . import formula, measures, warnings
from .draws import conditional, distributions, processes
from .scope import Scope
from .series import Lowering, Measure

_LAST_YEAR = 1_000_000
_RANGE = "this is a subtraction. A range is {dist: uniform, min: ..., max: ...}."


def declare(scope: Scope, *values: Value | None) -> None:
    """Define each value's name, and declare its inputs and the values inside it."""
    for value in values:
        if value is not None:
            _define(scope, value.name, value)


def _define(scope: Scope, name: str, value: Value) -> None:
    lower: Lowering = partial(Measure, scope.broken, ANY)
    with scope.problems:
        lower = _lowering(scope, value)
    scope.define(name, value.place, lambda: measures.in_expected_unit(scope, name, value.place, lower()))


def _lowering(scope: Scope, value: Value, unit: Unit = BARE) -> Lowering:
    """Declare what is inside a value, and return the function that lowers it."""
    if value.lost_unit:
        scope.validation.base_checks.append(partial(warnings.of_lost_unit, scope, value))
    match value:
        case Quantity():
            scope.units.in_use = True
            scope.units.written[value.name] = value.unit
            return _lowering(scope, value.magnitude, value.unit)
        case Formula():
            return partial(_formula, scope, value, unit)
        case Path():
            scope.units.converters |= {point.name: measures.as_written for point in value.points.values()}
            declare(scope, *value.points.values())
            written = [scope.units.written[x.name] for x in value.points.values() if x.name in scope.units.written]
            if written:
                scope.units.written[value.name] = written[0]
            return partial(_interpolate, scope, value)
        case Uncertain():
            return distributions.declare(scope, value, unit)
        case Conditional():
            declare(scope, *value.keys.values())
            return conditional.declare(scope, value)
        case Process():
            declare(scope, *value.keys.values())
            return processes.declare(scope, value)
        case Revised():
            return _revised(scope, value)
    scope.names.unread.add(value.name)
    return partial(Measure, scope.broken, ANY)


def _revised(scope: Scope, value: Revised) -> Lowering:
    scope.units.converters[value.old_name] = measures.as_written
    _define(scope, value.old_name, value.old)
    if value.new.name == value.name:
        return _lowering(scope, value.new)
    scope.units.converters[value.new.name] = measures.as_written
    declare(scope, value.new)
    return partial(measures.measured, scope, value.new.name)


def _formula(scope: Scope, value: Formula, written: Unit) -> Measure:
    if is_like_a_range_of_percentages(value.tree):
        raise refusal(value.place, f"{_RANGE} To subtract, put spaces around the -.")
    if is_like_a_range(value.tree):
        scope.warn(value.place, _RANGE)
    if (rate := yearly_rate(value.tree)) and rate.period not in scope.names.places:
        return Measure(scope.constant(rate.fraction), YEARLY_RATE)
    warnings.of_split_names(scope, value)
    return formula.lower(scope, value.place, value.tree, written)


def _points(scope: Scope, path: Path) -> list[Measure]:
    """All in one unit."""
    found = {point.name: measures.measured(scope, point.name) for point in path.points.values()}
    if not scope.units.in_use:
        return list(found.values())
    first = max(found, key=lambda name: found[name].unit.detail)
    return [
        measures.match(scope, x, scope.names.places[k], found[first].unit, scope.names.places[first])
        for k, x in found.items()
    ]


def _interpolate(scope: Scope, path: Path) -> Measure:
    """Linear between the path's years, unless stepped, and flat outside them. Points are read year by year."""
    scope.need_years(path.place, "a path")
    for year, point in path.points.items():
        if scope.knows_years and scope.axis.is_time and (year % 1 or year > _LAST_YEAR):
            raise refusal(point.place, f"`{year}` is not a year. A path has whole years as its only keys.")
    warnings.of_span(scope, path)
    graph = scope.graph
    known = list(path.points)
    points, units = zip(*_points(scope, path), strict=True)
    series = []
    for t, year in enumerate(scope.years):
        k = max(bisect.bisect_right(known, year) - 1, 0)
        node = points[k][t]
        if known[k] < year < known[-1] and not path.stepped:
            part = graph.constant((year - known[k]) / (known[k + 1] - known[k]))
            node = graph.apply(Op.MULTIPLY_ADD, graph.subtract(points[k + 1][t], node), part, node)
        series.append(node)
    return Measure(series, units[0])
