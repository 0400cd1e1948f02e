"""The levelised cost of one plant's product.

    cost = ((crf + O&M) · capex + storage) / yearly output + variable O&M + Σ amount · price - Σ by-product credits

A plant built in a year keeps that year's capex and prices for life. With `finance`, a fixed charge rate takes the
place of the crf, and `finance/equations.py` adds the further parts.
"""

from collections.abc import Callable, Mapping
from functools import partial

from mcl.errors import refusal
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.functions import recovery_factor
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, cited

from . import flows
from .checks import check_flow
from .conversions import BELOW_ONE, BOTH_ENDS, HOUR, HOURS, YEAR, Conversions
from .finance.equations import Financing
from .flows import NOT_NEGATIVE, given, wrong
from .keys import Feedstock, Flow, Plant
from .steps import maker, own, own_costs, weight

_LOAD = Rule(
    "a capacity factor must be above 0 and at most 100%, or 8760 h/yr", 1e-12, 1 + 1e-12, BOTH_ENDS, fraction=True
)
_OM = Rule("O&M as a part of capex must be 0 or more, and below 100%", 0, BELOW_ONE, BOTH_ENDS, fraction=True)
_STORE = Rule("a store's share of capex must lie between 0 and 100%", 0, 1, BOTH_ENDS, fraction=True)


class _LevelisedCost:
    def __init__(self, scope: Scope, plant: Plant, plants: Mapping[str, Plant | None]) -> None:
        self.scope = scope
        self.plant = plant
        self.convert = Conversions(scope, plant, plants)
        self.flows = [x for x in (*plant.feedstocks.values(), *plant.by_products.values()) if x]
        self.financing = Financing(self.convert, plant.finance) if plant.finance and plant.finance.places else None

    def declare(self) -> None:
        scope, plant, unit = self.scope, self.plant, self.convert.unit
        for record in filter(None, (plant, plant.storage, *self.flows)):
            written = [value for value in vars(record).values() if isinstance(value, Value)]
            scope.units.converters |= {value.name: measures.as_written for value in written}
            expressions.declare(scope, *written)
        if plant.unread or len(self.flows) < len(plant.feedstocks) + len(plant.by_products):
            scope.names.unread.add(plant.name)
        steps = {own(plant, word): lower for word, lower in self.steps().items()}
        steps |= {weight(flow): partial(self.weight, flow) for flow in self.flows}
        for name, lower in steps.items():
            scope.define(name, None, lower if unit != ANY else lambda: scope.broken)
        for flow in self.flows:
            check_flow(plant, flow, scope.problems)
            scope.define(flow.name, flow.place, partial(self.flow_cost, flow))
        scope.define(plant.name, plant.place, partial(self.total, own_costs(plant)))
        scope.units.of |= {x.name: unit for x in (plant, *self.flows)}
        if plant.output:
            scope.publish(plant.name, plant.unit, plant.rank_on)
        if self.financing:
            self.financing.declare()

    def steps(self) -> dict[str, Callable[[], Series]]:
        """Its own costs, and the steps towards them."""
        keys = self.plant.places
        steps: dict[str, Callable[[], Series]] = {}
        if "capex" in keys:
            steps |= {"load": self.load, "invested": self.invested, "capital": self.capital}
            steps |= {"recovery": self.recovery, "upkeep": partial(self.scope.constant, 1)}
        if "om" in keys:
            steps["om"] = self.om
        if "variable_om" in keys:
            steps["variable_om"] = self.variable_om
        if "storage" in keys:
            steps |= {"store": self.store, "storage": self.storage}
        if self.financing:
            steps |= {"outlay": self.outlay, "fixed": self.fixed, "variable": self.variable}
            steps |= self.financing.steps()
        return steps

    def step(self, word: str) -> Series:
        return self.scope[own(self.plant, word)]

    def load(self) -> Series:
        """Full-load hours in a year."""
        scope, value = self.scope, self.plant.capacity_factor
        found = given(scope, value)
        assert value
        if found.unit.dimensions in ({"time": 1}, {"time": 1, "year": -1}):
            year = HOUR / YEAR if "year" in found.unit.dimensions else HOUR
            found = measures.over(scope, found, Measure(scope.constant(HOURS), year))
        factor = self.convert.bounded(value, found, BARE, _LOAD, "a capacity factor is such as 50% or 4380 h/yr")
        return scope.each(lambda node: scope.graph.linear(node, HOURS), factor)

    def recovery(self) -> Series:
        scope, rate, life = self.scope, self.plant.discount_rate, self.plant.lifetime
        years = self.convert.lifetime()
        interest = self.convert.discount_rate()
        assert rate and life
        origin = Origin(life.place, f"crf({rate.name}, {life.name})")
        return scope.each(lambda r, n: recovery_factor(scope, r, n, origin), interest, years)

    def invested(self) -> Series:
        """capex / yearly output"""
        value = self.plant.capex
        capex = given(self.scope, value, NOT_NEGATIVE)
        assert value
        return self.convert.investment(value, capex)

    def capital(self) -> Series:
        return self.scope.each(self.scope.graph.multiply, self.step("invested"), self.step("recovery"))

    def om_share(self) -> Series | None:
        """O&M as a share of capex, or None if it is not given that way."""
        value = self.plant.om
        if not value:
            return None
        found = given(self.scope, value)
        if "money" in found.unit.dimensions:
            return None
        want = YEAR**-1 if "year" in found.unit.dimensions else BARE
        return self.convert.bounded(value, found, want, _OM, "O&M is such as 3% or 30 EUR/kW/yr")

    def first_om(self) -> Series:
        """Fixed O&M for a unit of the first year's output."""
        scope, value = self.scope, self.plant.om
        if share := self.om_share():
            return scope.each(scope.graph.multiply, self.step("invested"), share)
        found = given(scope, value, NOT_NEGATIVE)
        assert value
        if not (kind := flows.counted(found.unit, money=1, time=1, year=-1)):
            wanted = "a yearly cost such as 3% or 30 EUR/kW/yr (a cost for a unit of product is `variable_om`)"
            raise wrong(value, found.unit, wanted, self.plant.places["unit"])
        return self.convert.in_unit(value, self.convert.for_output(value, found, kind))

    def om(self) -> Series:
        return self.scope.each(self.scope.graph.multiply, self.first_om(), self.step("upkeep"))

    def variable_om(self) -> Series:
        return self.convert.per_product(self.plant.variable_om, "0.1 EUR/kg (a yearly cost is `om`)")

    def store(self) -> Series:
        """The store's cost / yearly output"""
        scope, store = self.scope, self.plant.storage
        if not store or store.unread:
            return scope.broken
        stream = self.convert.stream(store.of)
        if store.share:
            share = self.convert.bounded(
                store.share, given(scope, store.share), BARE, _STORE, "a share is a percentage"
            )
            return scope.each(scope.graph.multiply, share, self.invested_in(stream, store.share))
        cost = self.convert.priced(store.cost, stream, "500 EUR/kg")
        time = given(scope, store.duration)
        assert store.cost and store.duration
        held = self.convert.bounded(store.duration, time, HOUR, NOT_NEGATIVE, "a duration is such as 24 h or 2 d")
        years = measures.over(scope, Measure(held, HOUR), self.convert.hours())
        return self.convert.in_unit(store.cost, measures.times(scope, cost, years), YEAR)

    def storage(self) -> Series:
        """(crf + O&M share) · the store's cost / yearly output"""
        scope, graph = self.scope, self.scope.graph
        if self.step("store") == scope.broken:
            return scope.broken
        charge = self.step("recovery")
        if share := self.om_share():
            charge = scope.each(graph.add, charge, scope.each(graph.multiply, share, self.step("upkeep")))
        return scope.each(graph.multiply, self.step("store"), charge)

    def invested_in(self, stream: flows.Stream, share: Value) -> Series:
        """The capex of the plant that makes a stream, for a unit of this plant's yearly output."""
        scope = self.scope
        if not isinstance(stream, flows.Traded):
            return self.step("invested")
        if not (source := maker(stream.flow, self.convert.plants)) or "capex" not in source.places:
            message = f"{cited(stream.flow.place)} comes from no plant with a `capex`. Give a `cost` and a `duration`."
            raise refusal(share.place, message)
        return scope.each(scope.graph.multiply, scope[weight(stream.flow)], scope[own(source, "invested")])

    def weight(self, flow: Flow) -> Series:
        """Its amount, in the units of its price and of the plant. A by-product's is negative."""
        scope = self.scope
        stream = self.convert.traded(flow)
        assert flow.price
        amount = stream.amount(stream.kind or stream.rate.above, flow.price.place)
        series = self.convert.in_unit(flow.price, Measure(amount.series, amount.unit * stream.price.unit))
        return series if isinstance(flow, Feedstock) else scope.each(lambda x: scope.graph.linear(x, -1), series)

    def flow_cost(self, flow: Flow) -> Series:
        scope = self.scope
        if not flow.price or scope[weight(flow)] == scope.broken:
            return scope.broken
        return scope.each(scope.graph.multiply, scope[weight(flow)], scope[flow.price.name])

    def total(self, words: list[str]) -> Series:
        """These of its own costs, and all that it buys and sells."""
        scope = self.scope
        parts = [*map(self.step, words), *(scope[name] for name in sorted(flow.name for flow in self.flows))]
        if scope.broken in parts or self.convert.unit == ANY:
            return scope.broken
        return scope.total(*parts) if parts else scope.constant(0)

    # What a cash flow is made of, for a unit of the first year's output

    def outlay(self) -> Series:
        return self.scope.total(*map(self.step, ["invested", "store"] if self.plant.storage else ["invested"]))

    def fixed(self) -> Series:
        if share := self.om_share():
            return self.scope.each(self.scope.graph.multiply, self.step("outlay"), share)
        return self.first_om() if self.plant.om else self.scope.constant(0)

    def variable(self) -> Series:
        return self.total(["variable_om"] if self.plant.variable_om else [])


def declare(scope: Scope, written: Plant, plants: Mapping[str, Plant | None]) -> None:
    scope.units.in_use = True
    _LevelisedCost(scope, written, plants).declare()
