"""The keys of a technology and its components."""

from dataclasses import dataclass
from typing import ClassVar

from mcl.errors import Problems
from mcl.model.features.markets.keys import Market, named_or_in_place
from mcl.study import key_readers, values
from mcl.study.document import Entry
from mcl.study.key_readers import NameReference
from mcl.study.records import Record, key, listed, named, record
from mcl.study.values import Value

from .cost_factor_keys import Break, InputPrice, Research
from .forecast_keys import HistoryKeys


@dataclass(frozen=True, kw_only=True)
class Property(Record):
    learning_rate: Value | None = key(values.read, "The fall in the property with each doubling.")


@dataclass(frozen=True, kw_only=True)
class Shares(Record):
    """Each share keeps its written value s as its mean and its base case.

    Its standard deviation is √(s · (1 − s) / (concentration + 1)), with a concentration from 1 to 10⁹. The shares are
    ranked as one input, and cannot be correlated with another.
    """

    dist: str | None = key(key_readers.text, "`dirichlet`.")
    concentration: float | None = key(key_readers.number, "The larger it is, the closer shares stay to those written.")
    note: str = key(key_readers.text, "The source.", default="")


@dataclass(frozen=True, kw_only=True)
class LearningInvestment(Record):
    """It is I(t) = I(t − 1) + production(t) · (gap(t − 1) + gap(t)) / 2, undiscounted.

    - The gap is the cost less `break_even` until that first reaches 0, and 0 from then on. In a sample that never
      breaks even, the last value is only the investment so far.
    - Production is that of the technology's own `market`, with replacements but without spill-over. Markets have no
      unit, so `unit` is only a label.
    - Yearly steps overstate the area, by under 0.5% at 10% growth and a rate of 20%, and by more for faster growth.
    """

    break_even: Value | None = key(values.read, "The cost at which the technology needs no more support.")
    first: float | None = key(
        key_readers.point, "Production after this year counts (default: the first).", spelt="from"
    )
    unit: str = key(key_readers.text, "The unit of cost times production, such as million EUR.", default="")


def _component(entry: Entry, name: str, problems: Problems) -> "Component":
    return record(Component)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class Part(Record):
    """What technologies and components have in common."""

    cost: Value | None = key(values.read, "The cost in the cost year.")
    market: Market | NameReference | None = key(
        named_or_in_place, "The market it learns on: a name, or a market in place."
    )
    learning_rate: Value | None = key(values.read, "The fall in cost with each doubling of the market.")
    history: HistoryKeys | None = key(
        record(HistoryKeys), "Learning with shocks, from cost history, in place of a rate."
    )
    floor: Value | None = key(values.read, "The fraction of the cost that never learns (default 0).")
    learning_starts: Value | None = key(values.read, "The market counts as this until it passes it.")
    properties: dict[str, Property | None] = key(
        named(record(Property)), "Properties that learn.", default={}, silent=True
    )
    scales_with: dict[str, Value | None] | None = key(named(values.read), "Each property's exponent in the cost.")
    components: dict[str, "Component | None"] = key(named(_component), "Its parts.", default={}, silent=True)
    shares: Shares | None = key(record(Shares), "Draws its components' shares together.")
    research: Research | None = key(record(Research), "Learning from a stock of knowledge: the two-factor curve.")
    input_prices: dict[str, InputPrice | None] | None = key(named(record(InputPrice)), "Prices that the cost follows.")
    breaks: dict[str, Break | None] | None = key(named(record(Break)), "Steps in the cost or in its learning rate.")
    size: Value | None = key(values.read, "The size of one plant or unit.")
    reference_size: Value | None = key(values.read, "The size that the cost assumes (default: that of the cost year).")
    scale_exponent: Value | None = key(
        values.read, "A whole plant's cost grows as its size to this power, such as 0.7."
    )
    publish: list[str] = key(
        listed(key_readers.choice("components", "fractions", "overall_learning_rate")),
        "Further outputs: the costs of its `components`, their `fractions` of its cost, its `overall_learning_rate`.",
        default=[],
    )


@dataclass(frozen=True, kw_only=True)
class Component(Part):
    """A component inherits how it learns from the nearest part above it that says so.

    - That covers `market`, `learning_rate`, `history`, `floor`, `learning_starts`, `scales_with`, `research`,
      `input_prices`, `breaks`, `size`, `reference_size` and `scale_exponent`. Its own key replaces the inherited one
      whole, so `research: {}` or `scale_exponent: 1` switches that factor off.
    - Siblings give all shares or all costs. Shares must sum to between 98% and 102% in the base case, and are rescaled
      to sum to 1 in each sample.
    """

    share: Value | None = key(values.read, "Its part of its parent's cost.")
    misplaced: ClassVar = {
        word: f"`{word}` is set on the technology, and holds for all its components. Move it there."
        for word in ("unit", "cost_year", "inflation", "learning_investment")
    }


@dataclass(frozen=True, kw_only=True)
class Technology(Part):
    """A technology is an output under its own name, and costs the sum of its components if it has any.

    - A learning rate may be 0 or negative. If it changes, the rate of year t acts on the doublings from t − 1 to t.
    - A path of costs is multiplied by learning too, so give `learning_rate: 0` to one that is already a forecast.
    - A property follows the market of the part that declares it.
    - `scale_exponent` is from 0 to 2. Sizes and input prices may have units, if their references do too.
    - `publish` adds outputs such as `pem.stack`, `pem.stack.fraction` and `pem.overall_learning_rate`. Formulas and
      targets can use these names without it.
    - The overall learning rate is 1 − 2^b. Here b is the mean of the components' exponents, log2(1 − rate) and those of
      their properties, weighted by cost. A floor, and a market below `learning_starts`, count as not learning.
    - `inflation` compounds from the price year in `unit`, or else from `cost_year`. Outside the study's years, the
      nearest year's rate holds.
    """

    unit: str = key(key_readers.text, "The unit of its cost.", default="")
    cost_year: float | None = key(key_readers.point, "The year that its costs refer to (default: the first).")
    output: bool = key(key_readers.flag, "With false, it is only a step: no bands and no ranking.", default=True)
    rank_on: str = key(key_readers.choice("value", "log"), "`log` also ranks its logarithm.", default="value")
    inflation: Value | None = key(values.read, "Yearly inflation. It adds the output NAME.nominal.")
    learning_investment: LearningInvestment | None = key(
        record(LearningInvestment), "Adds the output NAME.learning_investment: what is paid above break-even."
    )
    misplaced: ClassVar = {"share": "only a component has a `share`. Give a technology a `cost`."}
