"""The keys of a technology and its components."""

from dataclasses import dataclass
from typing import ClassVar

from ..errors import Problems
from ..study import values
from ..study.document import Entry
from ..study.values import Value
from . import constants
from .constants import Reference
from .forecasts import History
from .markets import Market, named_or_in_place
from .records import Record, key, named, record


@dataclass(frozen=True, kw_only=True)
class Property(Record):
    learning_rate: Value | None = key(values.read, "The fall in the property with each doubling.")


@dataclass(frozen=True, kw_only=True)
class Shares(Record):
    dist: str | None = key(constants.text, "`dirichlet`.")
    concentration: float | None = key(constants.number, "The larger it is, the closer shares stay to those written.")
    note: str = key(constants.text, "The source.", default="")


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


@dataclass(frozen=True, kw_only=True)
class Component(Part):
    share: Value | None = key(values.read, "Its part of its parent's cost.")
    misplaced: ClassVar = {
        word: f"`{word}` is set on the technology, and holds for all its components. Move it there."
        for word in ("unit", "cost_year")
    }


@dataclass(frozen=True, kw_only=True)
class Technology(Part):
    unit: str = key(constants.text, "The unit of its cost.", default="")
    cost_year: int | None = key(constants.year, "The year that its costs refer to (default: the first).")
    rank_on: str = key(constants.choice("value", "log"), "`log` also ranks its logarithm.", default="value")
    misplaced: ClassVar = {"share": "only a component has a `share`. Give a technology a `cost`."}
