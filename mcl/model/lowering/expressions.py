"""Lowering values: distributions become inputs, paths are interpolated, and formulas become nodes."""

import bisect
from collections.abc import Callable
from functools import partial

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.study.formulas import is_like_a_range, is_like_a_range_of_percentages, yearly_divisor
from mcl.study.values import Formula, Path, Quantity, Uncertain, Value
from mcl.units.unit import BARE, Unit

from . import formula, measures, warnings
from .functions import recovery_factor
from .scope import Scope
from .series import Measure

__all__ = ["declare", "recovery_factor"]

_RANGE = "this is a subtraction. A range is {dist: uniform, min: ..., max: ...}."


def declare(scope: Scope, *values: Value | None) -> None:
    for value in values:
        if value is not None:
            _declare(scope, value)


def _declare(scope: Scope, value: Value) -> None:
    name = value.name
    place = value.place
    unit = BARE

    def define(lower: Callable[[], Measure]) -> None:
        scope.define(name, place, lambda: measures.in_expected_unit(scope, name, place, lower()))

    if value.lost_unit:
        scope.validation.base_checks.append(partial(warnings.of_lost_unit, scope, value))

    if isinstance(value, Quantity):
        scope.units.in_use = True
        scope.units.written[name] = value.unit
        unit = value.unit
        value = value.magnitude
    if isinstance(value, Formula):
        define(partial(_formula, scope, value, unit))
    elif isinstance(value, Path):
        scope.units.converters |= {point.name: measures.as_written for point in value.points.values()}
        declare(scope, *value.points.values())
        if written := [scope.units.written[x.name] for x in value.points.values() if x.name in scope.units.written]:
            scope.units.written[name] = written[0]
        define(partial(_interpolate, scope, value))
    elif not isinstance(value, Uncertain):
        scope.names.unread.add(name)
        scope.define(name, place, lambda: scope.broken)
    elif value.uncertain.is_constant:
        scope.inputs.fixed.append(name)
        fixed = value.uncertain.distribution.at(0.5)
        define(lambda: Measure(scope.constant(fixed), unit))
    else:
        scope.inputs.uncertain[name] = value.uncertain
        define(lambda: Measure(scope.draw(name), unit))


def _formula(scope: Scope, value: Formula, written: Unit) -> Measure:
    if is_like_a_range_of_percentages(value.tree):
        raise refusal(value.place, f"{_RANGE} To subtract, put spaces around the -.")
    if is_like_a_range(value.tree):
        scope.warn(value.place, _RANGE)
    if (word := yearly_divisor(value.tree)) and word not in scope.names.places:
        fault = "this divides by the calendar year" if word == "year" else f"unknown name `{word}`"
        message = f"{fault}. For a yearly rate, leave out `/{word}`."
        if scope.units.in_use or word != "year":
            raise refusal(value.place, message)
        scope.warn(value.place, message)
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
