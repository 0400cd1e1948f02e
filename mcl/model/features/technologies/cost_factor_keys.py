"""The keys of what moves a cost besides production: research, input prices and structural breaks."""

from dataclasses import dataclass

from mcl.study import values
from mcl.study.records import Record, key
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class Research(Record):
    """The stock of knowledge is K(t) = (1 − depreciation) · K(t − 1) + spending(t − lag).

    Formulas can use K as `NAME.research.stock`. If it falls, the cost rises. A fractional lag splits spending between
    two years. Start `years` earlier to count past spending.
    """

    learning_rate: Value | None = key(values.read, "The fall in cost with each doubling of the knowledge stock.")
    initial: Value | None = key(values.read, "The knowledge stock in the first year, in the unit of `spending`.")
    spending: Value | None = key(values.read, "Research spending in each year. Earlier years count as the first.")
    lag: Value | None = key(values.read, "The years until spending adds to the stock (default 0).")
    depreciation: Value | None = key(values.read, "The fraction of the stock that is lost each year (default 0).")


@dataclass(frozen=True, kw_only=True)
class InputPrice(Record):
    """The elasticity is from −4 to 4. For small changes, it is the input's share of the cost.

    For a material whose price passes through in full, make a component with `learning_rate: 0` and `elasticity: 1`.
    """

    price: Value | None = key(values.read, "The input's price in each year, in any unit.")
    elasticity: Value | None = key(values.read, "The exponent of the price in the cost.")
    reference: Value | None = key(values.read, "The price that the cost assumes (default: that of the cost year).")


@dataclass(frozen=True, kw_only=True)
class Break(Record):
    """The cost is multiplied by (1 + cost_change)^progress, where progress is (t − year + 1) / over.

    - Progress stays between 0 and 1, and formulas can use it as `NAME.breaks.NAME.progress`. A year of 2030.25 gives
      2030 three quarters of the effect. `cost_change` is above −100% and at most 400%.
    - `cost` already holds any break before `cost_year`.
    - The new rate replaces one that is set where the break is, or above. Components below keep their own rate or
      `history`. Experience is kept, so the curve bends without a jump.
    - Several steps multiply. Of several new rates, that of the latest break holds in each sample.
    """

    year: Value | None = key(values.read, "The first year that the break affects.")
    over: Value | None = key(values.read, "The years that it takes to come in fully (default 1).")
    cost_change: Value | None = key(values.read, "The step in cost, such as -20% (default 0).")
    learning_rate: Value | None = key(values.read, "The learning rate from then on (default: unchanged).")
