"""The keys of what moves a cost besides production: research, input prices and structural breaks."""

from dataclasses import dataclass

from mcl.study import values
from mcl.study.records import Record, key
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class Research(Record):
    learning_rate: Value | None = key(values.read, "The fall in cost with each doubling of the knowledge stock.")
    initial: Value | None = key(values.read, "The knowledge stock in the first year, in the unit of `spending`.")
    spending: Value | None = key(values.read, "Research spending in each year. Earlier years count as the first.")
    lag: Value | None = key(values.read, "The years until spending adds to the stock (default 0).")
    depreciation: Value | None = key(values.read, "The fraction of the stock that is lost each year (default 0).")


@dataclass(frozen=True, kw_only=True)
class InputPrice(Record):
    price: Value | None = key(values.read, "The input's price in each year, in any unit.")
    elasticity: Value | None = key(values.read, "The exponent of the price in the cost.")
    reference: Value | None = key(values.read, "The price that the cost assumes (default: that of the cost year).")


@dataclass(frozen=True, kw_only=True)
class Break(Record):
    year: Value | None = key(values.read, "The first year that the break affects.")
    over: Value | None = key(values.read, "The years that it takes to come in fully (default 1).")
    cost_change: Value | None = key(values.read, "The step in cost, such as -20% (default 0).")
    learning_rate: Value | None = key(values.read, "The learning rate from then on (default: unchanged).")
