"""The financial terms of a plant built in one year, and the cash flows that follow from them."""

from dataclasses import dataclass
from functools import cached_property

from mcl.model.graph.arithmetic import Number

from .cash_flows import Annuity, CashFlow, Lump, Period, Schedule, Total, annuity_factor, powers

_ROUNDING = 1e-9  # so that 60,000 h three times over is not just short of 180,000 h


@dataclass(frozen=True)
class Loan:
    share: Number
    rate: Number
    period: Period


@dataclass(frozen=True)
class Terms:
    life: Period
    tax: Number
    inflation: Number
    degradation: Number
    salvage: Number
    investment_credit: Number
    credit_period: Period
    construction: tuple[Number, ...]
    depreciation: tuple[Number, ...] | Period  # a share for each year, or a straight line
    loan: Loan | None

    @cached_property
    def output(self) -> CashFlow:
        """The output over time, as a multiple of the first year's."""
        return Annuity(1 - self.degradation, self.life)

    @cached_property
    def credited_output(self) -> CashFlow:
        return Annuity(1 - self.degradation, self.credit_period)

    @cached_property
    def upkeep(self) -> CashFlow:
        """A fixed cost of 1 a year."""
        return Annuity(self.tax.like(1), self.life)

    @cached_property
    def capital(self) -> CashFlow:
        """All that a capex of 1 brings its owner, after tax."""
        one = self.tax.like(1)
        parts: list[tuple[Number, CashFlow]] = [
            (-one, Schedule(1 - len(self.construction), self.construction)),
            (self.investment_credit, Schedule(0, (one,))),
            (self.tax * (1 - self.investment_credit * 0.5), self._deductions()),
            ((1 - self.tax) * self.salvage, Lump(self.life)),
        ]
        if self.loan:
            parts.append((self.loan.share, self._borrowing(self.loan)))
        return Total.of(*parts)

    def levelised(self, flow: CashFlow, rate: Number) -> Number:
        """The price for each unit of output that is worth as much as a flow."""
        return flow.worth(rate) / self.output.worth(rate)

    def _deductions(self) -> CashFlow:
        """The depreciation of a cost of 1."""
        if isinstance(self.depreciation, Period):
            years = self.depreciation.years
            return Total.of((1 / years, self._nominal(self.depreciation, last=years - years.floor())))
        deflators = powers(1 / (1 + self.inflation), len(self.depreciation) + 1)
        shares = (self.tax.like(0), *self.depreciation)
        return Schedule(0, tuple(share * deflator for share, deflator in zip(shares, deflators, strict=True)))

    def _borrowing(self, loan: Loan) -> CashFlow:
        """A loan of 1. Each payment is deducted from income, but for the principal that it repays.

        The principal in a level payment grows at the loan's rate. A last part of a year clears what is still owed.
        """
        one = self.tax.like(1)
        years = loan.period.years
        payment = 1 / annuity_factor(loan.rate, years)
        still_owed = annuity_factor(loan.rate, years - years.floor())  # in payments
        first_principal = (1 + loan.rate) ** -years
        payments = self._nominal(loan.period, last=still_owed * (1 + loan.rate))
        principal = self._nominal(loan.period, last=still_owed, first=first_principal, growth=1 + loan.rate)
        return Total.of(
            (one, Schedule(0, (one,))), (payment * (self.tax - 1), payments), (-payment * self.tax, principal)
        )

    def _nominal(self, period: Period, last: Number, first: Number | float = 1, growth: Number | float = 1) -> CashFlow:
        """Nominal amounts in each whole year of a period, from `first` on, and `last` in the year after those."""
        deflator = 1 / (1 + self.inflation)
        after = period.next_year()
        yearly = Annuity(deflator * growth, period.whole_years())
        return Total.of((deflator * first, yearly), (last * deflator**after.years, Lump(after)))


def purchases(life: Period, every: Number) -> list[Number]:
    """How many replacements are bought at each time from 0 on. One inside a year is split between its two ends."""
    in_all = -(_ROUNDING - life.checked / every).floor() - 1  # none at the very end
    bought = [every.like(0)] * (life.horizon + 1)
    before = every.like(0)
    for year in range(1, life.horizon + 1):
        by_now = (year / every).floor().at_most(in_all)
        mean_time = every * (before + by_now + 1) * 0.5
        at_the_end = (by_now - before) * (mean_time - (year - 1))
        bought[year - 1] += by_now - before - at_the_end
        bought[year] = at_the_end
        before = by_now
    return bought
