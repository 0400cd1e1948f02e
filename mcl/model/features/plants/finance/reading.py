"""From the keys of `finance` to the terms of the plant that is built in each year."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial

from mcl import limits
from mcl.errors import Place, refusal
from mcl.model.features.plants.conversions import BELOW_ONE, BOTH_ENDS, PERIOD, Conversions
from mcl.model.features.plants.flows import Reported
from mcl.model.graph.arithmetic import Number
from mcl.model.lowering.interpolation import reach
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.model.lowering.validation import BaseValues
from mcl.study.values import Value

from .cash_flows import Period
from .keys import MACRS, Debt, Finance, ProductionCredit, Replacement, StraightLine
from .terms import Loan, Terms

_fraction = partial(Rule, limit=BOTH_ENDS, fraction=True)
_SHARE = _fraction("a share of capex must lie between 0 and 100%", 0, 1)
_TAX = _fraction("a tax rate must be 0 or more, and below 100%", 0, BELOW_ONE)
_YEARLY_RATE = _fraction("a yearly rate must lie between -100% and 100%", -BELOW_ONE, BELOW_ONE)
_DEGRADATION = _fraction("degradation must be 0 or more, and below 100%", 0, BELOW_ONE)
_SALVAGE = _fraction("salvage must lie between -100% and 100% of capex", -1, 1)
_CREDIT_YEARS = Rule("a credit's years must lie between 0 and 1000", 0, 1000, BOTH_ENDS)
_ROUNDING = 0.011  # of a sum of shares, as in [33%, 33%, 33%]
_STEEP_DEGRADATION = 0.2
_REQUIRED = {
    ProductionCredit: {"amount": "3 USD/kg"},
    Replacement: {"cost": "300 EUR/kW or 15%", "every": "8 yr or 60000 h"},
    Debt: {"share": "60%", "rate": "6%"},
}


def faults(finance: Finance) -> Iterator[tuple[Place, str]]:
    """Keys that are missing."""
    for part in finance.records():
        for word, example in _REQUIRED.get(type(part), {}).items():
            if word not in part.places and not part.unread:
                yield part.place, f"`{word}` is missing. Give it, such as {example}."
    for word in ("irr_if_none", "publish"):
        if word in finance.places and "price" not in finance.places:
            yield finance.places[word], "this means nothing without `price`. Add that, or remove this."


def check_base_case(scope: Scope, finance: Finance, base: BaseValues) -> None:
    """Refuse shares that cannot be meant, and warn of slips."""

    def total(values: Sequence[Value | None]) -> float:
        return sum(base[scope[value.name][0]] for value in values if value)

    places = finance.places
    if total([finance.tax]) > 0 and "depreciation" not in places:
        remedy = "Add `depreciation`, such as macrs-5 or {straight_line: 20}."
        scope.warn(places["tax"], f"no capex is deducted from taxed income. {remedy}")
    if _STEEP_DEGRADATION <= (loss := total([finance.degradation])) < 1:
        scope.warn(places["degradation"], f"this loses {loss:.0%} of the output each year. Did you mean {loss:g}%?")
    if finance.construction and abs((spent := total(finance.construction)) - 1) > _ROUNDING:
        raise refusal(places["construction"], f"these shares sum to {spent:.1%}. Make them sum to 100%.")
    if isinstance(finance.depreciation, list):
        deducted = total(finance.depreciation)
        if deducted > 1 + _ROUNDING:
            raise refusal(places["depreciation"], f"these shares sum to {deducted:.1%}. Make them sum to 100% or less.")
        if deducted < 1 - _ROUNDING:
            scope.warn(places["depreciation"], f"these shares sum to {deducted:.1%}, so the rest is never deducted.")


class TermsReader:
    """Each of its lists has an item for each step of the study."""

    def __init__(self, convert: Conversions, finance: Finance) -> None:
        self.scope = convert.scope
        self.convert = convert
        self.finance = finance
        self._shared_terms = cache(Terms)

    def numbers(self, series: Series) -> list[Number]:
        if series == self.scope.broken:
            raise Reported
        return [Number(self.scope.graph, node) for node in series]

    def discount_rates(self) -> list[Number]:
        return self.numbers(self.convert.discount_rate())

    def terms(self) -> list[Terms]:
        """Years with the same terms share one object, and so its cash flows."""
        finance, plant = self.finance, self.convert.plant
        if any(part.unread for part in finance.records()) or any(faults(finance)):
            raise Reported
        lives = self._periods(plant.lifetime, self.convert.lifetime())
        columns = zip(
            lives,
            self._fraction(finance.tax, _TAX),
            self._fraction(finance.inflation, _YEARLY_RATE, is_yearly=True),
            self._fraction(finance.degradation, _DEGRADATION, is_yearly=True),
            self._fraction(finance.salvage, _SALVAGE),
            self._fraction(finance.investment_credit, _SHARE),
            self._credit_periods(lives),
            self._construction(),
            self._depreciation(),
            self._loans(lives),
            strict=True,
        )
        return [self._shared_terms(*column) for column in columns]

    def _fraction(self, value: Value | None, rule: Rule, is_yearly: bool = False) -> list[Number]:
        """0 if it is not given."""
        return self.numbers(self.convert.fraction(value, rule, is_yearly) if value else self.scope.constant(0))

    def _periods(self, value: Value | None, years: Series) -> list[Period]:
        """Each is followed for as many years as any sample needs, up to a limit unless it is a constant."""
        assert value
        numbers = self.numbers(years)
        longest = max(reach(self.scope, node).high for node in set(years))
        if any(number.constant is None for number in numbers):
            longest = min(longest, limits.CASH_FLOW_YEARS)
        horizon = math.ceil(longest)
        requirement = f"the cash flow is followed for at most {horizon} years, which covers its distribution"
        if horizon == limits.CASH_FLOW_YEARS:
            requirement = f"an uncertain period may be at most {horizon} years"
        rule = Rule(requirement, 0, horizon * (1 + 1e-12), "`max:`")
        checked = self.scope.each(lambda node: self.scope.validation.guard(node, rule, value.place, value.name), years)
        return [Period(number, horizon, x) for number, x in zip(numbers, self.numbers(checked), strict=True)]

    def _credit_periods(self, lives: list[Period]) -> list[Period]:
        credit = self.finance.production_credit
        if not credit or not credit.years:
            return lives
        periods = self._periods(credit.years, self.convert.years(credit.years, _CREDIT_YEARS))
        return [period.within(life) for period, life in zip(periods, lives, strict=True)]

    def _shares(self, values: list[Value]) -> list[tuple[Number, ...]]:
        return list(zip(*(self._fraction(value, _SHARE) for value in values), strict=True))

    def _construction(self) -> list[tuple[Number, ...]]:
        """Rescaled to sum to 1, so that each share can be uncertain on its own."""
        if not self.finance.construction:
            return [(one,) for one in self.numbers(self.scope.constant(1))]
        rescaled = []
        for shares in self._shares(self.finance.construction):
            total = sum(shares[1:], shares[0])
            rescaled.append(tuple(share / total for share in shares))
        return rescaled

    def _depreciation(self) -> Sequence[tuple[Number, ...] | Period]:
        written = self.finance.depreciation
        if isinstance(written, StraightLine):
            return self._periods(written.straight_line, self.convert.years(written.straight_line, PERIOD))
        if isinstance(written, list):
            return self._shares(written)
        graph = self.scope.graph
        shares = tuple(Number(graph, graph.constant(percent / 100)) for percent in MACRS.get(written or "", ()))
        return [shares] * self.scope.steps

    def _loans(self, lives: list[Period]) -> Sequence[Loan | None]:
        debt = self.finance.debt
        if not debt:
            return [None] * self.scope.steps
        periods = self._periods(debt.years, self.convert.years(debt.years, PERIOD)) if debt.years else lives
        rates = self._fraction(debt.rate, _YEARLY_RATE, is_yearly=True)
        return list(map(Loan, self._fraction(debt.share, _SHARE), rates, periods))
