"""A plant's accounts in nominal money, one year at a time, with no closed forms. Amounts are for 1 kW."""

import math
from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Project:
    capex: float  # USD/kW
    output: float  # MWh in the first year
    lifetime: int
    discount_rate: float
    om: float = 0  # USD a year
    variable: float = 0  # USD/MWh
    tax: float = 0
    inflation: float = 0
    depreciation: list = field(default_factory=list)
    investment_credit: float = 0
    production_credit: tuple = (0, 0)  # USD/MWh, and years
    construction: list = field(default_factory=lambda: [1])
    degradation: float = 0
    salvage: float = 0
    replacements: list = field(default_factory=list)  # each is (the cost so many years after the start, every)
    debt: tuple = (0, 0, 1)  # share, rate, years

    def parts_bought(self):
        """The real cost in each year. A part that is due between two year ends is shared between them."""
        bought = defaultdict(float)
        for cost, every in self.replacements:
            count = 1
            while (due := count * every) < self.lifetime - 1e-9:
                year, late = int(due), due % 1
                bought[year] += (1 - late) * cost(year)
                bought[year + 1] += late * cost(year + 1)
                count += 1
        return bought

    def flows(self, price):
        """The owner's real cash flow after tax, by year."""
        share, rate, term = self.debt
        owed = share * self.capex
        payment = owed * rate / (1 - (1 + rate) ** -term) if rate else owed / term
        bought = self.parts_bought()
        flows = {-early: -spent * self.capex for early, spent in enumerate(reversed(self.construction))}
        flows[0] += self.investment_credit * self.capex + owed - (1 - self.tax) * bought[0]
        for year in range(1, max(self.lifetime, len(self.depreciation), math.ceil(term)) + 1):
            prices = (1 + self.inflation) ** year
            income = credit = 0
            if year <= self.lifetime:
                made = self.output * (1 - self.degradation) ** (year - 1)
                income = (made * (price - self.variable) - self.om - bought[year]) * prices
                credit = made * self.production_credit[0] * prices if year <= self.production_credit[1] else 0
            if year == self.lifetime:
                income += self.salvage * self.capex * prices
            interest = owed * rate
            paid = min(payment, owed + interest)
            owed += interest - paid
            written_off = self.depreciation[year - 1] if year <= len(self.depreciation) else 0
            deducted = written_off * self.capex * (1 - self.investment_credit / 2)
            tax = self.tax * (income - interest - deducted)
            flows[year] = (income + credit - paid - tax) / prices
        return dict(sorted(flows.items()))

    def npv(self, price, rate=None):
        rate = self.discount_rate if rate is None else rate
        return sum(amount / (1 + rate) ** year for year, amount in self.flows(price).items())

    def levelised_cost(self):
        return self.npv(0) / (self.npv(0) - self.npv(1))

    def payback(self, price):
        total = 0
        for year, amount in self.flows(price).items():
            total += amount
            if total >= 0 and 0 <= year <= self.lifetime:
                return year - total / amount if year else 0
        return self.lifetime
