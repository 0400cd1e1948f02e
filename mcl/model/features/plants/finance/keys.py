"""The keys of a plant's `finance`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from mcl import limits
from mcl.errors import Problems, refusal, suggestion
from mcl.study import key_readers, scalars, values
from mcl.study.document import Entry
from mcl.study.records import Record, key, listed, named, record
from mcl.study.values import Value

RETURNS = ("npv", "irr", "payback")
MACRS = {  # percent of the cost in each year, by the half-year convention (IRS Publication 946, Table A-1)
    "macrs-3": (33.33, 44.45, 14.81, 7.41),
    "macrs-5": (20, 32, 19.2, 11.52, 11.52, 5.76),
    "macrs-7": (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    "macrs-10": (10, 18, 14.4, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    "macrs-15": (5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, *(5.91, 5.9) * 3, 5.91, 2.95),
    "macrs-20": (3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, *(4.462, 4.461) * 6, 2.231),
}


@dataclass(frozen=True, kw_only=True)
class StraightLine(Record):
    straight_line: Value | None = key(values.read, "The years over which equal shares are deducted.")


@dataclass(frozen=True, kw_only=True)
class ProductionCredit(Record):
    amount: Value | None = key(values.read, "For a unit of product, such as 3 USD/kg. It is real and untaxed.")
    years: Value | None = key(values.read, "For how long it is paid (default: the lifetime).")


@dataclass(frozen=True, kw_only=True)
class Replacement(Record):
    """It is not bought at the very end of the plant's life. One due between two year ends is split between them.

    Its cost is that of the year of purchase, or of the study's last year if that is earlier.
    """

    cost: Value | None = key(
        values.read, "For a unit of capacity, such as 300 EUR/kW, or a share of capex. It is read when it is bought."
    )
    every: Value | None = key(values.read, "In years, or in hours at full load, such as 60000 h.")


@dataclass(frozen=True, kw_only=True)
class Debt(Record):
    share: Value | None = key(values.read, "The share of capex that is borrowed.")
    rate: Value | None = key(values.read, "Its nominal interest rate.")
    years: Value | None = key(values.read, "The years of level payments (default: the lifetime).")


def _shares(entry: Entry, name: str, problems: Problems) -> list[Value]:
    """One for each year. They are called NAME.1, NAME.2 and so on."""
    if not isinstance(entry.content, list) or not 0 < len(entry.content) <= limits.CASH_FLOW_YEARS:
        raise refusal(entry.place, f"list a share for each of 1 to {limits.CASH_FLOW_YEARS} years: [40%, 60%].")
    return [values.read(item, f"{name}.{year}", problems) for year, item in enumerate(entry.content, 1)]


def _depreciation(entry: Entry, name: str, problems: Problems) -> str | StraightLine | list[Value]:
    if isinstance(entry.content, list):
        return _shares(entry, name, problems)
    if entry.mapping:
        return record(StraightLine)(entry, name, problems)
    if (word := scalars.text(entry).lower()) not in MACRS:
        others = "It may also be {straight_line: YEARS}, or a list of shares."
        raise refusal(entry.place, f"{scalars.shown(entry)} is not a schedule. {suggestion(word, MACRS)} {others}")
    return word


@dataclass(frozen=True, kw_only=True)
class Finance(Record):
    """The plant's `discount_rate` is real and after tax. Only depreciation and debt are in nominal money.

    - Depreciation starts in the first operating year. Without it, no capex is deducted. A store is financed as capex
      is.
    - `construction` is compounded to the start of operation, but depreciation, credits and debt use plain capex.
      Uncertain shares are rescaled to sum to 100%.
    - With `degradation`, feedstocks fall with the output, and fixed O&M does not.
    - A fractional lifetime, or term of a production credit, uses the annuity formula. If a deep loss has no rate of
      return by that formula, `irr` counts the last part of a year pro rata.
    - A fraction of a year of debt or of straight-line depreciation leaves a smaller amount in the year after.
    - Depreciation and debt run their full term even if the plant closes first. A production credit stops with it.
    - `npv` is the value at the start of operation, in the unit of `capex`. `irr` is the highest rate at which that is
      0. `payback` is the time from the start of operation until the undiscounted total first reaches 0, interpolated,
      or the lifetime if it never does. All three are real and after tax. Formulas can use those that are not published.
    - `NAME.costs.capital` holds all that follows from capex: its recovery, construction, tax, depreciation, the
      investment credit, debt and salvage.
    """

    tax: Value | None = key(values.read, "The rate of income tax. Losses offset other income at once.")
    inflation: Value | None = key(values.read, "Yearly. It erodes depreciation and debt, which are in nominal money.")
    depreciation: str | StraightLine | list[Value] | None = key(
        _depreciation, "`macrs-3`, `-5`, `-7`, `-10`, `-15` or `-20`; a straight line; or a share for each year."
    )
    investment_credit: Value | None = key(values.read, "A share of capex. Half of it comes off what is depreciated.")
    production_credit: ProductionCredit | None = key(record(ProductionCredit), "A payment for each unit of product.")
    construction: list[Value] = key(
        _shares, "The shares of capex spent, a year apart, the last at the start of operation.", default=[]
    )
    degradation: Value | None = key(values.read, "The yearly loss of output, from the second year.")
    salvage: Value | None = key(values.read, "The share of capex got back at the end, real and taxed. Below 0, a cost.")
    replacements: dict[str, Replacement | None] = key(
        named(record(Replacement)), "Parts that are bought again, and expensed.", default={}
    )
    debt: Debt | None = key(record(Debt), "A loan. With it, `discount_rate` is the return on equity.")
    price: Value | None = key(values.read, "The product's real price. It gives NAME.npv, NAME.irr and NAME.payback.")
    irr_if_none: Value | None = key(
        values.read, "The IRR of a project that loses at every rate, such as -100% (default: the sample is invalid)."
    )
    publish: list[str] = key(
        listed(key_readers.choice(*RETURNS)),
        "Which of `npv`, `irr` and `payback` are outputs (default: all).",
        default=RETURNS,
    )
    misplaced: ClassVar = {
        "discount_rate": "`discount_rate` is a key of the plant itself, beside `finance`.",
        "lifetime": "`lifetime` is a key of the plant itself, beside `finance`.",
    }

    def records(self) -> Iterator[Record]:
        """Itself, and those of its parts that have keys of their own."""
        parts = (self, self.depreciation, self.production_credit, self.debt, *self.replacements.values())
        return (part for part in parts if isinstance(part, Record))
