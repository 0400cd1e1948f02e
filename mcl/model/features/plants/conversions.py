"""A plant's quantities, checked and converted: to years, to fractions, or to a cost for a unit of its product."""

import math
from collections.abc import Mapping
from dataclasses import replace

from mcl.errors import refusal, suggestion
from mcl.model.lowering import measures
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study.key_readers import NameReference
from mcl.study.values import Value
from mcl.units import unit
from mcl.units.unit import ANY, BARE, Unit

from . import flows
from .checks import checked_unit
from .flows import NOT_NEGATIVE, given, wrong
from .keys import Flow, Plant
from .steps import maker, own

HOURS = 8760
YEAR = unit.of("yr")
HOUR = unit.of("h")
BOTH_ENDS = "`min:` and `max:`"
BELOW_ONE = math.nextafter(1, 0)
PERIOD = Rule("a period must be above 0 and at most 1000 years (hours are written 80000 h)", 1e-12, 1000, BOTH_ENDS)
_LIFE = replace(PERIOD, requirement=PERIOD.requirement.replace("period", "lifetime"))
_RATE = Rule("a discount rate must lie between -100% and 100%", -BELOW_ONE, BELOW_ONE, BOTH_ENDS, fraction=True)


class Conversions:
    def __init__(self, scope: Scope, plant: Plant, plants: Mapping[str, Plant | None]) -> None:
        self.scope = scope
        self.plant = plant
        self.plants = plants
        self.unit = checked_unit(plant, scope.problems)

    # Streams

    def product(self) -> flows.Product:
        return flows.Product(self.scope, self.plant, self.unit)

    def traded(self, flow: Flow) -> flows.Traded:
        content = flow.energy_content or getattr(maker(flow, self.plants), "energy_content", None)
        return flows.Traded(self.product(), flow, content)

    def stream(self, name: NameReference | None) -> flows.Product | flows.Traded:
        if not name or name.text == "product":
            return self.product()
        if name.text not in self.plant.feedstocks:
            hint = suggestion(name.text, [*self.plant.feedstocks, "product"])
            raise refusal(name.place, f"`{name.text}` is neither `product` nor one of its feedstocks. {hint}")
        if not (flow := self.plant.feedstocks[name.text]):
            raise flows.Reported
        return self.traded(flow)

    # Fractions and times

    def bounded(self, value: Value, found: Measure, want: Unit, rule: Rule, wanted: str) -> Series:
        scope = self.scope
        mismatch = f"this {measures.described(found.unit, value.place)}, but {wanted}."
        series = measures.convert(scope, found, want, value.place, mismatch).series
        rule = rule if found.unit == BARE else replace(rule, fraction=False)
        return scope.each(lambda node: scope.validation.guard(node, rule, value.place, value.name), series)

    def fraction(self, value: Value, rule: Rule, is_yearly: bool = False) -> Series:
        """A percentage. A yearly one may also be written as 2 %/yr."""
        found = given(self.scope, value)
        want = YEAR**-1 if is_yearly and "year" in found.unit.dimensions else BARE
        return self.bounded(value, found, want, rule, "a percentage goes here")

    def discount_rate(self) -> Series:
        value = self.plant.discount_rate
        found = given(self.scope, value)
        assert value
        return self.bounded(value, found, BARE, _RATE, "a discount rate is a percentage")

    def hours(self) -> Measure:
        return Measure(self.scope[own(self.plant, "load")], HOUR / YEAR)

    def years(self, value: Value | None, rule: Rule, what: str = "a period") -> Series:
        """A time that is given in years, or in hours at full load."""
        found = given(self.scope, value)
        assert value
        if found.unit.powers() == {"h": 1}:
            found = measures.over(self.scope, found, self.hours())
        wanted = f"{what} is in years, or in hours (h) at full load"
        return self.bounded(value, found, BARE if found.unit == BARE else YEAR, rule, wanted)

    def lifetime(self) -> Series:
        return self.years(self.plant.lifetime, _LIFE, "a lifetime")

    # Costs

    def in_unit(self, value: Value, found: Measure, times: Unit = BARE) -> Series:
        """Convert a cost to the plant's unit. Labels, as in kg_H2, have been checked stream by stream already."""
        found = Measure(found.series, found.unit.unlabelled())
        want = self.unit.unlabelled() * times
        return measures.match(self.scope, found, value.place, want, self.plant.places["unit"]).series

    def for_output(self, value: Value, found: Measure, kind: str) -> Measure:
        """A cost for a unit of capacity, as a cost for a unit of yearly output."""
        scope, plant = self.scope, self.plant
        stream = self.stream(plant.capex_per)
        if plant.feedstocks:
            flows.check_rating(stream, found.unit, value.place, plant.places["capex_per"])
        stream.mention(kind, found.unit.cancelled().below)
        if isinstance(stream, flows.Traded):
            size = stream.amount(kind, value.place, plant.rated_efficiency)
        else:
            size = stream.amount(kind, value.place)
        return measures.over(scope, measures.times(scope, found, size), self.hours())

    def investment(self, value: Value, found: Measure) -> Series:
        """Money that is paid once for a unit of capacity, for a unit of yearly output instead."""
        scope = self.scope
        if found.unit == ANY:
            return found.series
        if flows.counted(found.unit, money=1, year=1):  # for a year at full load
            found = measures.times(scope, found, Measure(scope.constant(HOURS), HOUR / YEAR))
        if not (kind := flows.counted(found.unit, money=1, time=1)):
            wanted = "a cost for a unit of capacity, such as EUR/kW, EUR/(kg/h) or EUR/(t/yr)"
            raise wrong(value, found.unit, wanted, self.plant.places["unit"])
        return self.in_unit(value, self.for_output(value, found, kind), YEAR)

    def priced(self, value: Value | None, stream: flows.Product | flows.Traded, example: str) -> Measure:
        """A cost for a unit of a stream, as a cost for a unit of product."""
        found = given(self.scope, value, NOT_NEGATIVE)
        assert value
        if found.unit == ANY:
            return found
        if not (kind := flows.counted(found.unit, money=1)):
            raise wrong(value, found.unit, f"a cost such as {example}", self.plant.places["unit"])
        stream.mention(kind, found.unit.cancelled().below)
        return measures.times(self.scope, found, stream.amount(kind, value.place))

    def per_product(self, value: Value | None, example: str) -> Series:
        """Money for a unit of product, in the plant's unit."""
        found = self.priced(value, self.product(), example)
        assert value
        return self.in_unit(value, found)
