"""The keys of a technology and its components."""

from dataclasses import dataclass
from typing import ClassVar

from mcl.errors import Problems
from mcl.model.features.markets.keys import Market, named_or_in_place
from mcl.study import key_readers, values
from mcl.study.document import Entry
from mcl.study.key_readers import Reference
from mcl.study.records import Record, key, listed, named, record
from mcl.study.values import Value

from .cost_factor_keys import Break, InputPrice, Research
from .forecast_keys import History


@dataclass(frozen=True, kw_only=True)
class Property(Record):
    learning_rate: Value | None = key(values.read, "The fall in the property with each doubling.")


@dataclass(frozen=True, kw_only=True)
class Shares(Record):
    dist: str | None = key(key_readers.text, "`dirichlet`.")
    concentration: float | None = key(key_readers.number, "The larger it is, the closer shares stay to those written.")
    note: str = key(key_readers.text, "The source.", default="")


@dataclass(frozen=True, kw_only=True)
class LearningInvestment(Record):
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
    market: Market | Reference | None = key(named_or_in_place, "The market it learns on: a name, or a market in place.")
    learning_rate: Value | None = key(values.read, "The fall in cost with each doubling of the market.")
    history: History | None = key(record(History), "Learning with shocks, from cost history, in place of a rate.")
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
    share: Value | None = key(values.read, "Its part of its parent's cost.")
    misplaced: ClassVar = {
        word: f"`{word}` is set on the technology, and holds for all its components. Move it there."
        for word in ("unit", "cost_year", "inflation", "learning_investment")
    }


@dataclass(frozen=True, kw_only=True)
class Technology(Part):
    unit: str = key(key_readers.text, "The unit of its cost.", default="")
    cost_year: float | None = key(key_readers.point, "The year that its costs refer to (default: the first).")
    output: bool = key(key_readers.flag, "With false, it is only a step: no bands and no ranking.", default=True)
    rank_on: str = key(key_readers.choice("value", "log"), "`log` also ranks its logarithm.", default="value")
    inflation: Value | None = key(values.read, "Yearly inflation. It adds the output NAME.nominal.")
    learning_investment: LearningInvestment | None = key(
        record(LearningInvestment), "Adds the output NAME.learning_investment: what is paid above break-even."
    )
    misplaced: ClassVar = {"share": "only a component has a `share`. Give a technology a `cost`."}
