"""What finance does to a plant's levelised cost, and what the plant earns at a price.

The levelised cost is the constant real price at which the net present value after tax is 0. Revenue and running
costs are taxed alike, so tax drops out of all its parts but capital and the production credit:

    cost = (-PV(capital) - credit · PV(credited output)) / ((1 - tax) · PV(output))
           + (fixed O&M · PV(1 a year) + PV(replacements)) / PV(output) + variable costs

Every amount is for a unit of the first year's output.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import starmap

from mcl.errors import refusal
from mcl.model.features.plants.conversions import BOTH_ENDS, PERIOD, YEAR, Conversions
from mcl.model.features.plants.flows import NOT_NEGATIVE, Reported, given
from mcl.model.features.plants.steps import own
from mcl.model.graph.arithmetic import Number
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.series import Measure, Series
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, Unit

from . import reading, returns
from .cash_flows import CashFlow, Schedule, Total
from .keys import RETURNS, Finance, Replacement
from .terms import Terms, purchases

_PART = Rule(
    "a plain number is a share of capex, from 0 to 100%. A cost needs its unit", 0, 1, BOTH_ENDS, fraction=True
)
_WITHOUT_A_RATE = (
    "Under `finance`, count a loss as total with `irr_if_none: -100%`, "
    "or leave the rate out with `publish: [npv, payback]`."
)
_STAND_IN = Rule("it must lie between -100% and 100%", -1, 1, BOTH_ENDS, fraction=True)


def _series(numbers: Iterable[Number]) -> Series:
    return [number.node for number in numbers]


class Financing:
    def __init__(self, convert: Conversions, finance: Finance) -> None:
        self.scope = convert.scope
        self.plant = convert.plant
        self.convert = convert
        self.finance = finance
        self.read = reading.TermsReader(convert, finance)
        # Years and returns that have these in common work them out once.
        self._purchases = cache(purchases)
        self._shared_total = cache(Total.of)

    def steps(self) -> dict[str, Callable[[], Series]]:
        """The steps that finance adds to the levelised cost, or changes in it."""
        steps: dict[str, Callable[[], Series]] = {"recovery": self.recovery, "upkeep": self.upkeep}
        if self.finance.replacements:
            steps["replacements"] = self.replacements
        if self.finance.production_credit:
            steps["production_credit"] = self.production_credit
        return steps

    def declare(self) -> None:
        scope, finance = self.scope, self.finance
        written = [value for part in finance.records() for value in vars(part).values() if isinstance(value, Value)]
        written += finance.construction + (finance.depreciation if isinstance(finance.depreciation, list) else [])
        scope.units.converters |= {value.name: measures.as_written for value in written}
        expressions.declare(scope, *written)
        for place, message in reading.faults(finance):
            scope.problems.add(place, message)
        if any(part.unread for part in finance.records()) or None in finance.replacements.values():
            scope.names.unread.add(self.plant.name)
        scope.validation.base_checks.append(partial(reading.check_base_case, scope, finance))
        if finance.price:
            self._declare_returns(finance.price)

    def _declare_returns(self, price: Value) -> None:
        scope, name = self.scope, self.plant.name
        for word, lower in zip(RETURNS, (self.npv, self.irr, self.payback), strict=True):
            scope.offer(f"{name}.{word}", price.place, lower if self.convert.unit != ANY else lambda: scope.broken)
        scope.units.of |= {f"{name}.irr": BARE, f"{name}.payback": YEAR}
        scope.outputs.gains |= {f"{name}.npv", f"{name}.irr"}
        scope.outputs.fractions.add(f"{name}.irr")
        for word in self.finance.publish if self.plant.output else ():
            scope.publish(f"{name}.{word}", "yr" if word == "payback" else "")

    def _step(self, word: str) -> list[Number]:
        return self.read.numbers(self.scope[own(self.plant, word)])

    def _by_terms(self, build: Callable[[Terms, Number], Number]) -> Series:
        """`build` takes a year's terms and discount rate."""
        return _series(map(cache(build), self.read.terms(), self.read.discount_rates()))

    # The levelised cost

    def recovery(self) -> Series:
        """The fixed charge rate: the yearly revenue that a capex of 1 needs."""
        return self._by_terms(lambda terms, rate: terms.levelised(terms.capital, rate) / (terms.tax - 1))

    def upkeep(self) -> Series:
        """A fixed cost weighs more on each unit as the output falls."""
        if not self.finance.degradation:
            return self.scope.constant(1)
        return self._by_terms(lambda terms, rate: terms.levelised(terms.upkeep, rate))

    def production_credit(self) -> Series:
        weights = self._by_terms(lambda terms, rate: terms.levelised(terms.credited_output, rate) / (terms.tax - 1))
        return self.scope.each(self.scope.graph.multiply, _series(self._credit()), weights)

    def replacements(self) -> Series:
        terms = self.read.terms()
        return _series(map(cache(Terms.levelised), terms, self._replacement_costs(terms), self.read.discount_rates()))

    def _credit(self) -> list[Number]:
        credit = self.finance.production_credit
        return self.read.numbers(
            self.convert.per_product(credit.amount, "3 USD/kg") if credit else self.scope.constant(0)
        )

    def _replacement_costs(self, terms: list[Terms]) -> list[Total]:
        """The costs of replacements, for the plant that is built in each year."""
        parts = [self._replaced(part, terms) for _, part in sorted(self.finance.replacements.items())]
        return [Total.of(*(part[step] for part in parts)) for step in range(self.scope.steps)]

    def _replaced(self, part: Replacement | None, terms: list[Terms]) -> list[tuple[Number, CashFlow]]:
        """What is paid for one part over time, and what turns that into a cost for a unit of output."""
        if not part:
            raise Reported
        value, cost = self._part_cost(part)
        costs = self.read.numbers(cost.series)
        scales = self.read.numbers(self._per_output(value, cost.unit))
        intervals = self.read.numbers(self.convert.years(part.every, PERIOD))
        paid: list[tuple[Number, CashFlow]] = []
        for step, every in enumerate(intervals):
            counts = self._purchases(terms[step].life, every)
            amounts = tuple(count * costs[self._later(step, years)] for years, count in enumerate(counts))
            paid.append((scales[step], Schedule(0, amounts)))
        return paid

    def _later(self, step: int, years: int) -> int:
        """The step so many years on, or the last. Along another axis than time, it stays where it is."""
        return min(step + years, self.scope.steps - 1) if self.scope.axis.is_time else step

    def _part_cost(self, part: Replacement) -> tuple[Value, Measure]:
        """Its cost for a unit of capacity, and the value whose unit that is."""
        scope, capex = self.scope, self.plant.capex
        assert part.cost and capex
        if "money" in given(scope, part.cost).unit.dimensions:
            return part.cost, given(scope, part.cost, NOT_NEGATIVE)
        wanted = "a replacement costs such as 300 EUR/kW, or 15% of capex"
        share = self.convert.bounded(part.cost, given(scope, part.cost), BARE, _PART, wanted)
        return capex, measures.times(scope, Measure(share, BARE), given(scope, capex, NOT_NEGATIVE))

    def _per_output(self, value: Value, unit: Unit) -> Series:
        """A cost of 1 for a unit of capacity, as a cost for a unit of yearly output."""
        return self.convert.investment(value, Measure(self.scope.constant(1), unit))

    # At a price

    def _projects(self) -> list[tuple[Terms, CashFlow]]:
        """The owner's cash flow after tax, for the plant that is built in each year."""
        all_terms = self.read.terms()
        prices = self.read.numbers(self.convert.per_product(self.finance.price, "5 EUR/kg"))
        amounts = prices, self._step("variable"), self._step("fixed"), self._step("outlay"), self._credit()
        projects: list[tuple[Terms, CashFlow]] = []
        for terms, replacements, price, variable, fixed, outlay, credit in zip(
            all_terms, self._replacement_costs(all_terms), *amounts, strict=True
        ):
            kept = 1 - terms.tax
            project = self._shared_total(
                (outlay, terms.capital),
                (kept * (price - variable), terms.output),
                (credit, terms.credited_output),
                (-kept * fixed, terms.upkeep),
                *((-kept * scale, paid) for scale, paid in replacements.parts),
            )
            projects.append((terms, project))
        return projects

    def _worths(self) -> list[Number]:
        rates = self.read.discount_rates()
        return [project.worth(rate) for (_, project), rate in zip(self._projects(), rates, strict=True)]

    def npv(self) -> Series:
        """The net present value of a unit of capacity, in the unit of capex."""
        scope, capex = self.scope, self.plant.capex
        unit = given(scope, capex).unit
        assert capex
        if unit == ANY:
            raise refusal(capex.place, "the net present value is in the unit of capex. Write one, as in 0 EUR/kW.")
        name = f"{self.plant.name}.npv"
        scope.units.of[name] = unit.cancelled()
        if name in scope.outputs.units:
            scope.outputs.units[name] = str(unit.cancelled())
        return scope.each(scope.graph.divide, _series(self._worths()), self._per_output(capex, unit))

    def irr(self) -> Series:
        rates = starmap(cache(self._rate_of_return), self._projects())
        if not self.finance.irr_if_none:
            return _series(rates)
        stand_ins = self.read.numbers(self.convert.fraction(self.finance.irr_if_none, _STAND_IN))
        losses = (worth < 0 for worth in self._worths())
        return _series(map(returns.or_else, rates, losses, stand_ins))

    def _rate_of_return(self, terms: Terms, project: CashFlow) -> Number:
        name = f"{self.plant.name}.irr"
        rate = returns.yearly_rate_of_return(project, terms.tax.like(0))
        origin = Origin(self.scope.names.places[name], name, remedy=_WITHOUT_A_RATE)
        self.scope.validation.with_origin(rate.node, origin)
        if terms.life.is_whole and terms.credit_period.is_whole:
            return rate
        return returns.refined(project, rate)

    def payback(self) -> Series:
        return _series(returns.payback_time(project, terms.life.years) for terms, project in self._projects())
