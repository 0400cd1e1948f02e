"""Random processes: positive quantities whose logarithm gets a standard normal shock z(t) in each year."""

import math
import sys
from functools import partial

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Lowering, Measure, Series
from mcl.model.lowering.validation import BaseValues
from mcl.study.distributions.families import Continuous
from mcl.study.distributions.reading import UncertainInput
from mcl.study.values import Process

from . import keys as key_units

_LN2 = math.log(2)
_STANDARD_NORMAL = Continuous("norm", (0, 1))
_POSITIVE = Rule("a process moves by factors, so it must be above 0", sys.float_info.min)
_RULES = {
    "start": _POSITIVE,
    "level": _POSITIVE,
    "growth": Rule("growth must be above -100%", math.nextafter(-1, 0)),
    "volatility": Rule("a volatility cannot be negative", 0),
    "persistence": Rule("the persistence must lie between -1 and 1", -1, 1, "`min:` and `max:`", fraction=True),
}
_LIKELY_PERCENTAGE = 2  # a growth or volatility this large has probably lost its per cent sign


def declare(scope: Scope, process: Process) -> Lowering:
    """Declare a process's shocks. Its keys are declared as any value is."""
    return _Process(scope, process).lower


class _Process:
    def __init__(self, scope: Scope, process: Process) -> None:
        scope.need_calendar(process.place, "a process")
        self.scope = scope
        self.graph = scope.graph
        self.process = process
        self.with_unit = {key: value for key, value in process.keys.items() if key in ("start", "level")}
        key_units.keep_units(scope, self.with_unit)
        self.shock_names = {year: f"{process.name}.shocks.{year}" for year in scope.years[1:]}
        scope.inputs.add_yearly(process.name, self.shock_names, process.place)
        shock = UncertainInput(_STANDARD_NORMAL, 0, process.note, written=process.written, role="shock")
        for name in self.shock_names.values():
            scope.inputs.uncertain[name] = shock
            scope.offer(name, process.place, partial(self.shock_in_formula, name))

    def shock_in_formula(self, name: str) -> Series:
        return self.scope.draw(name) if name in self.scope.inputs.uncertain else self.scope.constant(0)

    def lower(self) -> Measure:
        scope = self.scope
        keys, unit = key_units.in_one_unit(scope, self.with_unit)
        keys |= {key: scope[value.name] for key, value in self.process.keys.items() if key not in keys}
        if scope.broken in keys.values():
            return Measure(scope.broken, unit)
        for key in keys.keys() & {"growth", "volatility"}:
            scope.validation.base_checks.append(partial(self.warn_of_percentage, key, keys[key]))
        start = self.guarded("start", keys.pop("start")[:1])[0]
        later = {key: self.guarded(key, series[1:]) for key, series in keys.items()}  # from the second year
        shocks = self.shocks(later["volatility"])
        if self.process.kind == "random_walk":
            series = self.random_walk(start, later.get("growth", [self.graph.zero] * len(shocks)), shocks)
        else:
            series = self.mean_reverting(start, later["level"], later["persistence"], shocks)
        return Measure(series, unit)

    def random_walk(self, start: Node, growth: Series, shocks: Series) -> Series:
        """ln p(t) = ln p(t-1) + ln(1 + growth) + volatility · z(t)"""
        graph = self.graph
        series = [start]
        trend = start  # the median, kept apart so that the base case is plain compound growth
        deviation = graph.zero  # ln(p / trend)
        for rate, shock in zip(growth, shocks, strict=True):
            trend = graph.multiply(trend, graph.add(graph.one, rate))
            deviation = graph.add(deviation, shock)
            series.append(self.deviating(trend, deviation))
        return series

    def mean_reverting(self, start: Node, levels: Series, persistence: Series, shocks: Series) -> Series:
        """ln p(t) = ln level + persistence · (ln p(t-1) - ln level) + volatility · z(t)"""
        graph = self.graph
        series = [start]
        reference = start
        deviation = graph.zero  # ln(p / reference)
        for level, kept, shock in zip(levels, persistence, shocks, strict=True):
            if level != reference:
                gap = graph.linear(graph.apply(Op.LOG2, graph.divide(reference, level)), _LN2)
                deviation = graph.add(deviation, gap)
                reference = level
            deviation = graph.add(graph.multiply(kept, deviation), shock)
            series.append(self.deviating(level, deviation))
        return series

    def deviating(self, centre: Node, deviation: Node) -> Node:
        """centre · exp(deviation)"""
        graph = self.graph
        factor = graph.apply(Op.EXP2, deviation, graph.constant(1 / _LN2))
        self.scope.validation.with_origin(factor, Origin(self.process.place, self.process.name))
        return graph.multiply(factor, centre)

    def shocks(self, volatility: Series) -> Series:
        """volatility · z(t), from the second year."""
        graph, inputs = self.graph, self.scope.inputs
        if all(node == graph.zero for node in volatility):
            inputs.without_effect.update(self.shock_names.values())
            return volatility
        scores = [inputs.node(graph, name) for name in self.shock_names.values()]
        return list(map(graph.multiply, volatility, scores))

    def guarded(self, key: str, series: Series) -> Series:
        value = self.process.keys[key]
        return [self.scope.validation.guard(node, _RULES[key], value.place, value.name) for node in series]

    def warn_of_percentage(self, key: str, series: Series, base: BaseValues) -> None:
        largest = max(base[node] for node in series)
        if largest >= _LIKELY_PERCENTAGE:
            self.scope.warn(
                self.process.keys[key].place, f"{largest:g} means {largest:.0%}. Did you mean {largest:g}%?"
            )
