"""Lowering values: distributions become inputs, paths are interpolated, and formulas become nodes."""

import bisect
import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial, reduce

from mcl.errors import Place, refusal
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node
from mcl.study.formulas import Call, Chain, Name, Tree, is_like_a_range, is_like_a_range_of_percentages, yearly_divisor
from mcl.study.values import Formula, Path, Quantity, Uncertain, Value
from mcl.units.unit import BARE, Unit

from . import measures, rules, warnings
from .dimensions import Inference
from .rules import Origin
from .scope import Scope
from .series import Measure, Series
from .validation import BaseValues

_RANGE = "this is a subtraction. A range is {dist: uniform, min: ..., max: ...}."
_DIRECT = {"exp": Op.EXP, "sqrt": Op.SQRT, "sin": Op.SIN, "abs": Op.ABS, "where": Op.SELECT}
_SIGNS = {"+": Op.ADD, "-": Op.SUBTRACT, "*": Op.MULTIPLY, "/": Op.DIVIDE}
_TESTS = {
    "<": Op.LESS,
    "<=": Op.LESS_EQUAL,
    "==": Op.EQUAL,
    "!=": Op.EQUAL,
    ">": Op.LESS,
    ">=": Op.LESS_EQUAL,
}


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
    return _Lowering(scope, value.place, value.tree).measure(written)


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


def _names(tree: Tree) -> Iterator[str]:
    if isinstance(tree, Name):
        yield tree.text
    elif isinstance(tree, Call | Chain):
        for inner in tree.arguments if isinstance(tree, Call) else tree.operands:
            yield from _names(inner)


class _Lowering:
    def __init__(self, scope: Scope, place: Place, tree: Tree) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.place = place
        self.named = {
            name: self.name(name) for name in dict.fromkeys(_names(tree))
        }  # first, while the stack is shallow
        self.tree = tree

    def measure(self, written: Unit) -> Measure:
        """`written` is the unit of a quantity, whose tree is its number."""
        tree, unit = self.tree, written
        if self.scope.units.in_use and written == BARE:
            inference = Inference(self.scope, self.place)
            tree, unit = inference.term(tree)
            self.named |= inference.factors
        return Measure(self.lower(tree), unit)

    def name(self, name: str) -> Series:
        if name == "year":
            self.scope.need_calendar(self.place, "`year`")
            return self.scope.year
        return self.scope.constant(math.pi) if name == "pi" else self.scope.names.look_up(name, self.place)

    def lower(self, tree: Tree) -> Series:
        if isinstance(tree, Name):
            return self.named[tree.text]
        if isinstance(tree, Chain):
            return self.scope.each(lambda *nodes: self.chain(tree, nodes), *map(self.lower, tree.operands))
        if not isinstance(tree, Call):
            return self.scope.constant(tree)
        arguments = list(map(self.lower, tree.arguments))
        if tree.function == "crf":
            self.scope.validation.base_checks.append(partial(self.warn_of_rate, tree, arguments[0]))
        if tree.function not in ("cumsum", "at"):
            return self.scope.each(lambda *nodes: self.call(tree, nodes), *arguments)
        self.scope.need_years(self.place, f"`{tree.function}`")
        if tree.function == "cumsum":
            return list(itertools.accumulate(arguments[0], self.graph.add))
        years = {self.graph.value(node) for node in arguments[1]}
        if len(years) > 1 or (year := years.pop()) is None:
            raise refusal(self.place, f"the year in `{tree.text}` must be a constant, such as 2050.")
        if math.isnan(year):
            return self.scope.broken
        return self.scope.steady(arguments[0][self.scope.year_index(year, self.place)])

    def apply(self, tree: Call | Chain, op: Op, *operands: Node) -> Node:
        node = self.graph.apply(op, *operands)
        return node if node in operands else self.scope.validation.with_origin(node, Origin(self.place, tree.text))

    def chain(self, tree: Chain, nodes: tuple[Node, ...]) -> Node:
        graph = self.graph
        steps = list(zip(tree.signs, nodes[1:], strict=True))
        if tree.signs[0] in _TESTS:  # a < b < c is both tests, as in Python
            return reduce(graph.multiply, map(self.compare, tree.signs, nodes, nodes[1:]))
        if tree.signs[0] in "+-" and len(nodes) > 4:
            added = [nodes[0], *(node for sign, node in steps if sign == "+")]
            return graph.subtract(graph.total(added), graph.total([node for sign, node in steps if sign == "-"]))
        return reduce(lambda left, step: self.apply(tree, _SIGNS[step[0]], left, step[1]), steps, nodes[0])

    def compare(self, sign: str, a: Node, b: Node) -> Node:
        test = self.graph.apply(_TESTS[sign], *((b, a) if ">" in sign else (a, b)))
        return self.graph.subtract(self.graph.one, test) if sign == "!=" else test

    def call(self, tree: Call, nodes: tuple[Node, ...]) -> Node:
        graph = self.graph
        match tree.function:
            case "negative":
                return graph.linear(nodes[0], -1)
            case "log":
                return graph.linear(self.apply(tree, Op.LOG2, *nodes), math.log(2))
            case "min" | "max":
                return reduce(lambda a, b: graph.apply(Op[tree.function.upper()], a, b), nodes)
            case "**":
                return self.power(tree, *nodes)
            case "crf":
                return self.recovery_factor(tree, *nodes)
        return self.apply(tree, _DIRECT[tree.function], *nodes)

    def power(self, tree: Call, base: Node, exponent: Node) -> Node:
        small = self.graph.value(exponent)
        if small not in (2, 3, 4):
            return self.apply(tree, Op.POWER, base, exponent)
        square = self.apply(tree, Op.MULTIPLY, base, base)
        return square if small == 2 else self.apply(tree, Op.MULTIPLY, square, base if small == 3 else square)

    def warn_of_rate(self, tree: Call, rate: Series, base: BaseValues) -> None:
        if (lowest := min(base[node] for node in rate)) > 1:
            warning = f"{lowest:g} means {lowest:.0%}. Did you mean {lowest:g}%?"
            self.scope.warn(self.place, f"as the rate in {tree.text[:200]}, {warning}")

    def recovery_factor(self, tree: Call, rate: Node, years: Node) -> Node:
        r = self.scope.validation.guard(rate, rules.INTEREST, self.place, f"the rate in {tree.text}")
        n = self.scope.validation.guard(years, rules.LIFETIME, self.place, f"the years in {tree.text}")
        return recovery_factor(self.scope, r, n, Origin(self.place, tree.text))


def recovery_factor(scope: Scope, r: Node, n: Node, origin: Origin) -> Node:
    """crf = r / (1 - (1 + r)^-n). Near r = 0, where that cancels: (1 + (n+1)r/2 + (n²-1)r²/12) / n."""
    graph = scope.graph
    discount = graph.apply(Op.EXP2, graph.linear(n, -1), graph.apply(Op.LOG2, graph.add(graph.one, r)))
    direct = graph.divide(r, graph.subtract(graph.one, discount))
    x = graph.multiply(graph.add(n, graph.one), r)
    bend = graph.linear(graph.multiply(graph.subtract(n, graph.one), r), 1 / 12, 0.5)
    series = graph.divide(graph.apply(Op.MULTIPLY_ADD, x, bend, graph.one), n)
    near_zero = graph.apply(Op.LESS, graph.apply(Op.ABS, x), graph.constant(5e-4))
    return graph.apply(
        Op.SELECT, near_zero, series, direct if direct == r else scope.validation.with_origin(direct, origin)
    )
