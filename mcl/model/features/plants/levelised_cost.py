"""The levelised cost of one plant's product.

    cost = ((crf + O&M) · capex + storage) / yearly output + variable O&M + Σ amount · price - Σ by-product credits

A plant built in a year keeps that year's capex and prices for life.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from mcl.errors import refusal, suggestion
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study.formulas import Name
from mcl.study.key_readers import Reference
from mcl.study.values import Formula, Value
from mcl.units import unit
from mcl.units.unit import ANY, BARE, Unit, cited

from . import flows
from .checks import OWN_COSTS, check_flow, checked_unit
from .flows import NOT_NEGATIVE, given, wrong
from .keys import Feedstock, Flow, Plant

HOURS = 8760
_YEAR = unit.of("yr")
_HOUR = unit.of("h")
_BOTH = "`min:` and `max:`"
_BELOW_ONE = math.nextafter(1, 0)
_LOAD = Rule("a capacity factor must be above 0 and at most 100%, or 8760 h/yr", 1e-12, 1 + 1e-12, _BOTH, fraction=True)
_LIFE = Rule("a lifetime must be above 0 and at most 1000 years (hours are written 80000 h)", 1e-12, 1000, _BOTH)
_RATE = Rule("a discount rate must lie between -100% and 100%", -_BELOW_ONE, _BELOW_ONE, _BOTH, fraction=True)
_OM = Rule("O&M as a part of capex must be 0 or more, and below 100%", 0, _BELOW_ONE, _BOTH, fraction=True)
_STORE = Rule("a store's share of capex must lie between 0 and 100%", 0, 1, _BOTH, fraction=True)


def maker(flow: Flow, plants: Mapping[str, Plant | None]) -> Plant | None:
    """The plant that a feedstock comes from: its price is that plant's name and nothing else."""
    if isinstance(flow, Feedstock) and isinstance(flow.price, Formula) and isinstance(flow.price.tree, Name):
        return plants.get(flow.price.tree.text)
    return None


def own(plant: Plant, part: str) -> str:
    """The name of one of OWN_COSTS, or of a step towards them. Users never see it."""
    return f"{plant.name}: {part}"


def weight(flow: Flow) -> str:
    """The name of what turns a flow's price into a part of the plant's cost."""
    return f"{flow.name}: weight"


def own_costs(plant: Plant) -> list[str]:
    return [part for part, key in OWN_COSTS.items() if key in plant.places]


class _LevelisedCost:
    def __init__(self, scope: Scope, plant: Plant, plants: Mapping[str, Plant | None]) -> None:
        self.scope = scope
        self.plant = plant
        self.plants = plants
        self.unit = checked_unit(plant, scope.problems)
        self.flows = [x for x in (*plant.feedstocks.values(), *plant.by_products.values()) if x]

    def declare(self) -> None:
        scope, plant = self.scope, self.plant
        for record in filter(None, (plant, plant.storage, *self.flows)):
            written = [value for value in vars(record).values() if isinstance(value, Value)]
            scope.units.converters |= {value.name: measures.as_written for value in written}
            expressions.declare(scope, *written)
        if plant.unread or len(self.flows) < len(plant.feedstocks) + len(plant.by_products):
            scope.names.unread.add(plant.name)
        steps: dict[str, Callable[[], Series]] = {own(plant, x): getattr(self, x) for x in own_costs(plant)}
        if "capex" in plant.places:
            steps |= {own(plant, x): getattr(self, x) for x in ("load", "recovery", "invested")}
        steps |= {weight(flow): partial(self.weight, flow) for flow in self.flows}
        for name, lower in steps.items():
            scope.define(name, None, lower if self.unit != ANY else lambda: scope.broken)
        for flow in self.flows:
            check_flow(flow, scope.problems)
            scope.define(flow.name, flow.place, partial(self.flow_cost, flow))
        scope.define(plant.name, plant.place, self.total)
        scope.units.of |= {x.name: self.unit for x in (plant, *self.flows)}
        scope.publish(plant.name, plant.unit, plant.rank_on)

    def product(self) -> flows.Product:
        return flows.Product(self.scope, self.plant, self.unit)

    def traded(self, flow: Flow) -> flows.Traded:
        content = flow.energy_content or getattr(maker(flow, self.plants), "energy_content", None)
        return flows.Traded(self.product(), flow, content)

    def stream(self, name: Reference | None) -> flows.Product | flows.Traded:
        if not name or name.text == "product":
            return self.product()
        if name.text not in self.plant.feedstocks:
            hint = suggestion(name.text, [*self.plant.feedstocks, "product"])
            raise refusal(name.place, f"`{name.text}` is neither `product` nor one of its feedstocks. {hint}")
        if not (flow := self.plant.feedstocks[name.text]):
            raise flows.Reported
        return self.traded(flow)

    def in_unit(self, value: Value, found: Measure, times: Unit = BARE) -> Series:
        """Convert a cost to the plant's unit. Labels, as in kg_H2, have been checked stream by stream already."""
        found = Measure(found.series, found.unit.unlabelled())
        want = self.unit.unlabelled() * times
        return measures.match(self.scope, found, value.place, want, self.plant.places["unit"]).series

    def bounded(self, value: Value, found: Measure, want: Unit, rule: Rule, wanted: str) -> Series:
        scope = self.scope
        mismatch = f"this {measures.described(found.unit, value.place)}, but {wanted}."
        series = measures.convert(scope, found, want, value.place, mismatch).series
        rule = rule if found.unit == BARE else replace(rule, fraction=False)
        return scope.each(lambda node: scope.validation.guard(node, rule, value.place, value.name), series)

    def load(self) -> Series:
        """Full-load hours in a year."""
        scope, value = self.scope, self.plant.capacity_factor
        found = given(scope, value)
        assert value
        if found.unit.dimensions in ({"time": 1}, {"time": 1, "year": -1}):
            year = _HOUR / _YEAR if "year" in found.unit.dimensions else _HOUR
            found = measures.over(scope, found, Measure(scope.constant(HOURS), year))
        factor = self.bounded(value, found, BARE, _LOAD, "a capacity factor is such as 50% or 4380 h/yr")
        return scope.each(lambda node: scope.graph.linear(node, HOURS), factor)

    def hours(self) -> Measure:
        return Measure(self.scope[own(self.plant, "load")], _HOUR / _YEAR)

    def recovery(self) -> Series:
        scope = self.scope
        rate = self.plant.discount_rate
        life = self.plant.lifetime
        interest = given(scope, rate)
        years = given(scope, life)
        assert rate and life
        if years.unit.powers() == {"h": 1}:
            years = measures.over(scope, years, self.hours())
        wanted = "a lifetime is in years, or in hours (h) at full load"
        n = self.bounded(life, years, BARE if years.unit == BARE else _YEAR, _LIFE, wanted)
        r = self.bounded(rate, interest, BARE, _RATE, "a discount rate is a percentage")
        origin = Origin(life.place, f"crf({rate.name}, {life.name})")
        return scope.each(lambda a, b: expressions.recovery_factor(scope, a, b, origin), r, n)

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

    def invested(self) -> Series:
        """capex / yearly output"""
        scope, value = self.scope, self.plant.capex
        capex = given(scope, value, NOT_NEGATIVE)
        assert value
        if capex.unit == ANY:
            return capex.series
        if flows.counted(capex.unit, money=1, year=1):  # for a year at full load
            capex = measures.times(scope, capex, Measure(scope.constant(HOURS), _HOUR / _YEAR))
        if not (kind := flows.counted(capex.unit, money=1, time=1)):
            wanted = "a cost for a unit of capacity, such as EUR/kW, EUR/(kg/h) or EUR/(t/yr)"
            raise wrong(value, capex.unit, wanted, self.plant.places["unit"])
        return self.in_unit(value, self.for_output(value, capex, kind), _YEAR)

    def capital(self) -> Series:
        scope = self.scope
        return scope.each(scope.graph.multiply, scope[own(self.plant, "invested")], scope[own(self.plant, "recovery")])

    def om_share(self) -> Series | None:
        """None unless O&M is given as a part of capex."""
        value = self.plant.om
        if not value:
            return None
        found = given(self.scope, value)
        if "money" in found.unit.dimensions:
            return None
        want = _YEAR**-1 if "year" in found.unit.dimensions else BARE
        return self.bounded(value, found, want, _OM, "O&M is such as 3% or 30 EUR/kW/yr")

    def om(self) -> Series:
        scope, value = self.scope, self.plant.om
        if share := self.om_share():
            return scope.each(scope.graph.multiply, scope[own(self.plant, "invested")], share)
        found = given(scope, value, NOT_NEGATIVE)
        assert value
        if not (kind := flows.counted(found.unit, money=1, time=1, year=-1)):
            wanted = "a yearly cost such as 3% or 30 EUR/kW/yr (a cost for a unit of product is `variable_om`)"
            raise wrong(value, found.unit, wanted, self.plant.places["unit"])
        return self.in_unit(value, self.for_output(value, found, kind))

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

    def variable_om(self) -> Series:
        value = self.plant.variable_om
        found = self.priced(value, self.product(), "0.1 EUR/kg (a yearly cost is `om`)")
        assert value
        return self.in_unit(value, found)

    def storage(self) -> Series:
        """(crf + O&M share) · the store's cost / yearly output"""
        scope = self.scope
        graph = self.scope.graph
        store = self.plant.storage
        if not store or store.unread:
            return scope.broken
        stream = self.stream(store.of)
        if store.share:
            share = self.bounded(store.share, given(scope, store.share), BARE, _STORE, "a share is a percentage")
            invested = scope.each(graph.multiply, share, self.invested_in(stream, store.share))
        else:
            cost = self.priced(store.cost, stream, "500 EUR/kg")
            time = given(scope, store.duration)
            assert store.cost and store.duration
            held = self.bounded(store.duration, time, _HOUR, NOT_NEGATIVE, "a duration is such as 24 h or 2 d")
            years = measures.over(scope, Measure(held, _HOUR), self.hours())
            invested = self.in_unit(store.cost, measures.times(scope, cost, years), _YEAR)
        charge = scope.each(graph.add, scope[own(self.plant, "recovery")], self.om_share() or scope.constant(0))
        return scope.each(graph.multiply, invested, charge)

    def invested_in(self, stream: flows.Stream, share: Value) -> Series:
        """The capex of the plant that makes a stream, for a unit of this plant's yearly output."""
        scope = self.scope
        if not isinstance(stream, flows.Traded):
            return scope[own(self.plant, "invested")]
        if not (source := maker(stream.flow, self.plants)) or "capex" not in source.places:
            message = f"{cited(stream.flow.place)} comes from no plant with a `capex`. Give a `cost` and a `duration`."
            raise refusal(share.place, message)
        return scope.each(scope.graph.multiply, scope[weight(stream.flow)], scope[own(source, "invested")])

    def weight(self, flow: Flow) -> Series:
        """Its amount, in the units of its price and of the plant. A by-product's is negative."""
        scope = self.scope
        stream = self.traded(flow)
        assert flow.price
        amount = stream.amount(stream.kind or stream.rate.above, flow.price.place)
        series = self.in_unit(flow.price, Measure(amount.series, amount.unit * stream.price.unit))
        return series if isinstance(flow, Feedstock) else scope.each(lambda x: scope.graph.linear(x, -1), series)

    def flow_cost(self, flow: Flow) -> Series:
        scope = self.scope
        if not flow.price or scope[weight(flow)] == scope.broken:
            return scope.broken
        return scope.each(scope.graph.multiply, scope[weight(flow)], scope[flow.price.name])

    def total(self) -> Series:
        scope = self.scope
        names = [*(own(self.plant, part) for part in own_costs(self.plant)), *sorted(x.name for x in self.flows)]
        parts = [scope[name] for name in names]
        if not parts or scope.broken in parts:
            return scope.broken
        return scope.total(*parts)


def declare(scope: Scope, written: Plant, plants: Mapping[str, Plant | None]) -> None:
    scope.units.in_use = True
    _LevelisedCost(scope, written, plants).declare()
