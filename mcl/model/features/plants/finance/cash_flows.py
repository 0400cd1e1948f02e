"""Flows of real money over time. Time 0 is the start of operation, and time t the end of operating year t.

Each kind gives its present value in closed form, for the levelised cost, and its amounts year by year, for the rate
of return and the payback time. The two agree exactly wherever periods are whole years.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from mcl.model.graph.arithmetic import Number, where

ByYear = dict[int, Number]
_NEAR_ZERO = 1e-4  # of rate · years. Here the annuity's formula and its series both keep 12 digits


@dataclass(frozen=True)
class Period:
    years: Number
    horizon: int  # the whole years for which it is followed one by one
    checked: Number  # `years`, but invalid in a sample that passes the horizon

    @property
    def is_whole(self) -> bool:
        return self.years.constant is not None and self.years.constant.is_integer()

    def whole_years(self) -> Period:
        return Period(self.years.floor(), self.horizon, self.checked.floor())

    def next_year(self) -> Period:
        """The end of the year that follows its whole years."""
        return Period(self.years.floor() + 1, self.horizon + 1, self.checked.floor() + 1)

    def within(self, other: Period) -> Period:
        horizon = min(self.horizon, other.horizon)
        return Period(self.years.at_most(other.years), horizon, self.checked.at_most(other.checked))


class CashFlow(Protocol):
    def worth(self, rate: Number) -> Number:
        """The present value, at time 0."""

    @property
    def by_year(self) -> ByYear: ...


def powers(base: Number, count: int) -> Iterator[Number]:
    """1, base, base², and so on."""
    power = base.like(1)
    for _ in range(count):
        yield power
        power = power * base


def annuity_factor(rate: Number, years: Number) -> Number:
    """(1 - (1 + r)^-n) / r. Near r = 0, where that cancels: n · (1 - (n+1)r/2 + (n+1)(n+2)r²/6)."""
    direct = (1 - (1 + rate) ** -years) / rate
    x = (years + 1) * rate
    series = years * (1 + x * ((x + rate) * (1 / 6) - 0.5))
    return where(abs(x) < _NEAR_ZERO, series, direct)


@dataclass(frozen=True)
class Schedule:
    """Amounts a year apart."""

    start: int
    amounts: tuple[Number, ...]

    def worth(self, rate: Number) -> Number:
        discounts = powers(1 / (1 + rate), len(self.amounts))
        total = sum((amount * discount for amount, discount in zip(self.amounts, discounts, strict=True)), rate.like(0))
        if self.start == 0:
            return total
        return total * (1 + rate) ** rate.like(-self.start)

    @property
    def by_year(self) -> ByYear:
        return dict(enumerate(self.amounts, self.start))


@dataclass(frozen=True)
class Annuity:
    """1 in the first year, and `growth` times as much in each year after. A last part of a year brings that part."""

    growth: Number
    period: Period

    def worth(self, rate: Number) -> Number:
        net_rate = (rate + (1 - self.growth)) / self.growth
        return annuity_factor(net_rate, self.period.years) / self.growth

    @cached_property
    def by_year(self) -> ByYear:
        amounts = enumerate(powers(self.growth, self.period.horizon))
        return {gone + 1: amount * (self.period.checked - gone).clip(0, 1) for gone, amount in amounts}


@dataclass(frozen=True)
class Lump:
    """1 at the end of a period. Year by year, a fraction splits it between two years."""

    period: Period

    def worth(self, rate: Number) -> Number:
        return (1 + rate) ** -self.period.years

    @cached_property
    def by_year(self) -> ByYear:
        return {year: (1 - abs(self.period.checked - year)).clip(0, 1) for year in range(self.period.horizon + 1)}


@dataclass(frozen=True)
class Total:
    """A sum of cash flows, each times an amount."""

    parts: tuple[tuple[Number, CashFlow], ...]

    @classmethod
    def of(cls, *parts: tuple[Number, CashFlow]) -> Total:
        return cls(tuple((amount, flow) for amount, flow in parts if amount.constant != 0))

    def worth(self, rate: Number) -> Number:
        return sum((amount * flow.worth(rate) for amount, flow in self.parts), rate.like(0))

    @cached_property
    def by_year(self) -> ByYear:
        totals: ByYear = {}
        for amount, flow in self.parts:
            for year, each in flow.by_year.items():
                totals[year] = totals.get(year, 0) + amount * each
        return totals
