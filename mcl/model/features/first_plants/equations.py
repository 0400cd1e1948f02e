"""From the first of a kind to the Nth: a bottom-up first cost, then an experience curve for each section.

The method and the contingency ranges are those of Rubin et al. (2021).
"""

import itertools
import math
import sys
from dataclasses import replace
from functools import partial

from mcl.kernels.instructions import Op
from mcl.model.features import learning
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions, measures, rules
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.distributions.families import Continuous
from mcl.study.distributions.reading import UncertainInput
from mcl.study.formulas import Call, Chain, Name, Tree
from mcl.study.records import Record, keys_of
from mcl.study.values import Formula, Uncertain, Value
from mcl.units.unit import ANY, BARE

from .keys import Capital, FirstPlant, RunningCost, Section
from .units import FirstPlantUnits

PROCESS_CONTINGENCY = {4: (0.3, 0.7), 5: (0.2, 0.35), 6: (0.2, 0.35), 7: (0.05, 0.2), 8: (0.05, 0.2), 9: (0.0, 0.1)}
SYSTEM_CONTINGENCY = (0.0, 0.2)
_SYSTEM_STEPS = {1: 1 / 2, 3: 1 / 4, 5: 1 / 4}  # how much of it ends after each plant
_KINDS = ("capital", "fixed_om", "variable_om", "fuel_use")
_NEEDS = {"escalation": ["construction_years"], "break_in": ["discount_rate", "lifetime"]}
_AMOUNT = Rule("it cannot be negative", 0)
_POSITIVE = Rule("it must be above 0", sys.float_info.min)
_MARK_UP = Rule("it is a part of a cost, from 0 to 300%", 0, 3, "`min:` and `max:`", fraction=True)
_RATE = Rule("a yearly rate lies between -100% and 100%", math.nextafter(-1, 0), 1, "`min:` and `max:`", fraction=True)
_FACTOR = Rule("it must be above 0 and at most 100%", sys.float_info.min, 1, "`min:` and `max:`", fraction=True)
_IDLE_FACTOR = replace(_FACTOR, requirement="it must lie between 0 and 100%", low=0)


def _values(written: object) -> list[Value]:
    """Every value in a record, however deep."""
    if isinstance(written, Record):
        written = {word: getattr(written, field.name) for word, field in keys_of(type(written)).items()}
    if isinstance(written, dict):
        return [value for item in written.values() for value in _values(item)]
    return [written] if isinstance(written, Value) else []


def _require(scope: Scope, written: Record | None, *words: str, why: str = "") -> None:
    for word in words:
        if written and word not in written.places and not written.unread:
            meaning = keys_of(type(written))[word].metadata["meaning"]
            scope.problems.add(written.place, f"`{word}` is missing{why}. Give it: {meaning[0].lower()}{meaning[1:]}")


def _in_range(owner: Record, word: str, span: tuple[float, float], note: str) -> Value:
    distribution = Continuous("uniform", (span[0], span[1] - span[0]))
    place = replace(owner.place, keys=(*owner.place.keys, word))
    return Uncertain(
        f"{owner.name}.{word}", place, UncertainInput(distribution, sum(span) / 2, f"{note} (Rubin et al. 2021)")
    )


def _completed_section(scope: Scope, section: Section) -> Section:
    _require(scope, section.capital, "bare_erected_cost", "learning_rate")
    for kind in _KINDS[1:]:
        _require(scope, getattr(section, kind), "first", "learning_rate")
    if not section.unread and not set(_KINDS) & set(section.places):
        scope.problems.add(section.place, f"it has no costs. Give one or more of {', '.join(_KINDS)}.")
    level = section.readiness_level
    if level is not None and not 1 <= level <= 9:
        scope.problems.add(section.places["readiness_level"], f"{level} is not a readiness level. Give 1 to 9.")
    elif section.capital and not section.process_contingency and not section.unread:
        if level in PROCESS_CONTINGENCY:
            drawn = _in_range(section, "process_contingency", PROCESS_CONTINGENCY[level], f"Readiness level {level}")
            return replace(section, process_contingency=drawn)
        open_ended = f"at readiness level {level} the guidance is 40% or more, with no upper end. Give its"
        start = open_ended if level else "its capital needs a contingency. Give its `readiness_level`, or its"
        scope.problems.add(section.place, f"{start} `process_contingency`.")
    return section


def _completed(scope: Scope, plant: FirstPlant) -> FirstPlant:
    """Fill in what was left out with the guidelines' values, and report what is still missing."""
    sections = {name: _completed_section(scope, x) for name, x in plant.sections.items() if x}
    if not plant.sections and not plant.unread:
        scope.problems.add(plant.place, "it has no `sections`. Add one, with its `capital`.")
    _require(scope, plant, "capacity_factor")
    _require(scope, plant.break_in, "years", "capacity_factor")
    needs = {word: f", and `{key}` needs it" for key, words in _NEEDS.items() if key in plant.places for word in words}
    if not plant.fixed_charge_factor:
        needs |= dict.fromkeys(("discount_rate", "lifetime"), ", and there is no `fixed_charge_factor`")
    if any(x.fuel_use for x in sections.values()):
        needs["fuel_price"] = ", and a section has `fuel_use`"
    if any(x.experience or x.learning_starts for x in sections.values()):
        needs["size"] = ", and a section counts capacity"
    if not plant.built and not scope.axis.is_time and scope.axis.name != "plant":
        needs["size"] = f", and the axis `{scope.axis.name}` counts capacity"
    if scope.axis.is_time and scope.knows_years:
        needs["built"] = ", and there is no `axis` of plants or capacity"
    for word, why in needs.items():
        _require(scope, plant, word, why=why)
    if not plant.system_contingency and any(x.newly_integrated and x.capital for x in sections.values()):
        plant = replace(
            plant, system_contingency=_in_range(plant, "system_contingency", SYSTEM_CONTINGENCY, "First plant")
        )
    if not plant.fixed_charge_factor and plant.lifetime and plant.discount_rate:
        factor = _crf(plant.discount_rate, Name(plant.lifetime.name))
        plant = replace(plant, fixed_charge_factor=Formula(f"{plant.name}.fixed_charge_factor", plant.place, factor))
    return replace(plant, sections={**sections})


def _crf(rate: Value, years: Tree) -> Call:
    return Call("crf", (Name(rate.name), years), "the plant's financing")


def declare(scope: Scope, written: FirstPlant) -> None:
    known = len(scope.problems.found)
    plant = _completed(scope, written)
    expressions.declare(scope, *_values(plant))
    if len(scope.problems.found) > known or plant.unread or len(plant.sections) < len(written.sections):
        # The fault is not in the units, so any will do.
        scope.units.converters |= {value.name: measures.as_written for value in _values(plant)}
        scope.names.unread.add(plant.name)
        scope.define(plant.name, plant.place, lambda: scope.broken)
    else:
        _FirstPlantCost(scope, plant).declare()
    if plant.output:
        scope.publish(plant.name, plant.unit)


class _FirstPlantCost:
    def __init__(self, scope: Scope, plant: FirstPlant) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.plant = plant
        self.sections = {name: section for name, section in plant.sections.items() if section}
        self.capacity_factor = f"{plant.name}.levelised_capacity_factor"
        self.units = FirstPlantUnits(scope, plant)

    def declare(self) -> None:
        scope = self.scope
        plant = self.plant
        self.units.declare()
        for kind in _KINDS:
            parts = {word: part for word, x in self.sections.items() if (part := getattr(x, kind))}
            for word, part in parts.items():
                scope.define(part.name, part.place, partial(self.learned, self.sections[word], part))
            names = {word: part.name for word, part in parts.items()}
            scope.offer(f"{plant.name}.{kind}", plant.place, partial(self.sum_of, kind))
            if names:
                scope.outputs.structures[f"{plant.name}.{kind}"] = names
        for section in self.sections.values():
            scope.define(section.name, section.place, partial(self.levelised, section))
        if plant.break_in and plant.break_in.years and plant.discount_rate and plant.lifetime:
            years = Call("max", (Name(plant.break_in.years.name), 1e-12), "")  # crf needs some time
            spans = Name(plant.lifetime.name), Call("min", (years, Name(plant.lifetime.name)), "")
            weight = Chain(tuple(_crf(plant.discount_rate, x) for x in spans), ("/",), "the break-in's weight")
            expressions.declare(scope, Formula(f"{plant.break_in.name}.weight", plant.break_in.place, weight))
        scope.define(self.capacity_factor, plant.place, self.levelised_capacity_factor)
        scope.outputs.structures[plant.name] = {word: section.name for word, section in self.sections.items()}
        scope.define(plant.name, plant.place, self.whole)

    def given(self, value: Value | None, rule: Rule, default: float = 0) -> Series:
        return self.scope.guarded(value.name, rule) if value else self.scope.constant(default)

    def add(self, *terms: Series) -> Series:
        return self.scope.total(self.scope.constant(0), *terms)

    def total(self, names: list[str]) -> Series:
        return self.add(*(self.scope[name] for name in sorted(names)))

    def firsts(self, *kinds: str) -> list[Value | None]:
        return [part.first for x in self.sections.values() for kind in kinds if (part := getattr(x, kind))]

    def sum_of(self, kind: str) -> Series:
        """One kind of cost, over the sections."""
        self.units.are_given(self.firsts(kind))
        names = [part.name for x in self.sections.values() if (part := getattr(x, kind))]
        found = [measures.unit_of(self.scope, name) for name in names]
        self.scope.units.of[f"{self.plant.name}.{kind}"] = max(found, key=lambda unit: unit.detail, default=ANY)
        return self.total(names)

    def whole(self) -> Series:
        self.units.are_given([*self.firsts(*_KINDS), self.plant.fuel_price if self.firsts("fuel_use") else None])
        return self.total([x.name for x in self.sections.values()])

    def product(self, first: Series, *others: Series) -> Series:
        return self.scope.each(self.graph.multiply, first, self.product(*others)) if others else first

    def apply(self, op: Op, *operands: Series) -> Series:
        return self.scope.apply(op, *operands)

    def built(self) -> Series:
        scope = self.scope
        plant = self.plant
        if plant.built:
            counts = self.given(plant.built, _AMOUNT)
            guard = partial(
                scope.validation.guard, rule=rules.NO_SHRINKING, place=plant.built.place, name=plant.built.name
            )
            return [counts[0], *(guard(now, low=before) for before, now in itertools.pairwise(counts))]
        if scope.axis.name == "plant":
            return scope.year
        return self.apply(Op.DIVIDE, scope.year, self.units.size_on_axis(self.given(plant.size, _POSITIVE)))

    def capacity(self, section: Section, plants: Series) -> Series:
        """experience + max(plants · size, size, learning_starts)"""
        size = self.given(self.plant.size, _POSITIVE, 1)
        least = self.apply(Op.MAX, size, self.given(section.learning_starts, _AMOUNT))
        return self.add(self.given(section.experience, _AMOUNT), self.apply(Op.MAX, self.product(plants, size), least))

    def learned(self, section: Section, part: Capital | RunningCost) -> Series:
        """first · [floor + (1 - floor) · (capacity / capacity at the first plant)^log2(1 - learning_rate)]"""
        scope = self.scope
        graph = self.graph
        if not part.first or not part.learning_rate:
            return scope.broken
        first = self.given(part.first, _AMOUNT)
        scope.units.of[part.name] = measures.unit_of(scope, part.first.name)
        if isinstance(part, Capital):
            first = self.product(first, self.mark_up(section))
        if scope[part.learning_rate.name] == scope.constant(0):
            return first
        capacity = self.capacity(section, self.built())
        start = self.capacity(section, scope.constant(1))[0]
        along = learning.curve(scope, part.learning_rate.name, capacity, 0)
        curves = [along]
        if capacity[0] != start:  # the axis begins after the first plant
            rate = self.given(part.learning_rate, rules.LEARNING_RATE)[0]
            slope = graph.subtract(graph.one, rate)
            doublings = graph.divide(capacity[0], start)
            curves.append(learning.Curve(*(scope.steady(graph.apply(Op.LOG2, x)) for x in (slope, doublings))))
        floor = self.given(part.floor, rules.FLOOR) if part.floor else None
        return self.product(first, learning.factor(scope, curves, floor))

    def system_share(self, plants: Node) -> Node:
        """1 for the first plant, 1/2 for the second and third, 1/4 for the fourth and fifth, and then 0."""
        graph = self.graph
        tests = {n: graph.apply(Op.LESS_EQUAL, plants, graph.constant(n + 1e-9)) for n in _SYSTEM_STEPS}
        return graph.total([graph.linear(tests[n], part) for n, part in _SYSTEM_STEPS.items()])

    def mark_up(self, section: Section) -> Series:
        """(1 + engineering + process + system) · (1 + project) · (1 + owner's) · (1 + escalation)^(years / 2)"""
        scope = self.scope
        plant = self.plant
        one = self.scope.constant(1)
        direct = [one, self.given(plant.engineering, _MARK_UP), self.given(section.process_contingency, _MARK_UP)]
        if section.newly_integrated:
            share = scope.each(self.system_share, self.built())
            direct.append(self.product(self.given(plant.system_contingency, _MARK_UP), share))
        factors = [self.add(one, self.given(x, _MARK_UP)) for x in (plant.project_contingency, plant.owners_costs)]
        if plant.escalation:
            half = self.product(self.given(plant.construction_years, _AMOUNT), scope.constant(0.5))
            factors.append(self.apply(Op.POWER, self.add(one, self.given(plant.escalation, _RATE)), half))
        return self.product(self.add(*direct), *factors)

    def levelised_capacity_factor(self) -> Series:
        """The mean over the plant's life, weighted by discounting."""
        plant = self.plant
        usual = self.given(self.plant.capacity_factor, _FACTOR)
        if not plant.break_in or not plant.break_in.years:
            return usual
        early = self.given(plant.break_in.capacity_factor, _IDLE_FACTOR)
        gap = self.apply(Op.SUBTRACT, early, usual)
        weight = self.scope[f"{plant.break_in.name}.weight"]
        is_long = self.apply(Op.LESS, self.scope.constant(0), self.given(plant.break_in.years, _AMOUNT))
        return self.apply(Op.MULTIPLY_ADD, gap, self.product(weight, is_long), usual)

    def levelised(self, section: Section) -> Series:
        """(fixed charge factor · capital + fixed O&M) / yearly output + variable O&M + fuel use · fuel price"""
        scope = self.scope
        plant = self.plant
        if not plant.fixed_charge_factor:
            return scope.broken
        yearly = [scope[section.fixed_om.name]] if section.fixed_om else []
        if section.capital:
            self.given(plant.discount_rate, _RATE)  # so that 8 is refused in place of 8%
            self.given(plant.lifetime, _POSITIVE)
            factor = plant.fixed_charge_factor
            charge = self.given(factor, _MARK_UP) if "fixed_charge_factor" in plant.places else scope[factor.name]
            yearly.append(self.product(charge, scope[section.capital.name]))
        parts = [part.first for kind in _KINDS if (part := getattr(section, kind)) and part.first]
        found = {measures.unit_of(scope, x.name) for x in parts}
        if has_units := bool(found - {BARE, ANY}):
            scope.units.of[section.name] = self.units.levelised()
        terms = []
        if yearly and found != {ANY}:
            full = self.units.full_load_output(has_units) or self.given(plant.full_load_output, _POSITIVE)
            output = self.product(full, scope[self.capacity_factor])
            terms.append(self.product(self.add(*yearly), self.apply(Op.DIVIDE, scope.constant(1), output)))
        terms += [scope[section.variable_om.name]] if section.variable_om else []
        if section.fuel_use and section.fuel_use.first and plant.fuel_price:
            terms.append(self.units.fuel_cost(measures.measured(scope, section.fuel_use.name), section.fuel_use.first))
        return self.add(*terms)
