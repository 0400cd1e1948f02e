"""Every key of the study file, with its meaning."""

from dataclasses import dataclass
from typing import ClassVar

from .. import limits
from ..errors import Place, Problems, refusal
from . import scalars, values
from .document import Entry
from .records import Record, key, listed, named, plain, record
from .values import Value

_text, _whole, _year = plain(scalars.text), plain(scalars.whole), plain(scalars.year)
_number, _flag = plain(scalars.number), plain(scalars.flag)


@dataclass(frozen=True)
class Reference:
    """The name of something defined elsewhere in the file."""

    text: str
    place: Place


_reference = plain(lambda entry: Reference(scalars.text(entry), entry.place))


@dataclass(frozen=True, kw_only=True)
class Years(Record):
    first: int | None = key(_year, "The first year.", spelt="from")
    last: int | None = key(_year, "The last year, included.", spelt="to")


def _years(entry: Entry, name: str, problems: Problems) -> Years:
    if not entry.mapping:
        raise refusal(entry.place, f"expected {{from: 2025, to: 2050}}, but found {scalars.shown(entry)}.")
    return record(Years)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class Market(Record):
    initial: Value | None = key(values.read, "Cumulative production in the first year.")
    growth: Value | None = key(values.read, "Yearly growth of cumulative production.")
    decline: Value | None = key(values.read, "The factor by which growth shrinks each year (default 1).")
    additions: Value | None = key(values.read, "Production in each year after the first.")
    cumulative: Value | None = key(values.read, "Cumulative production itself.")


def _market(entry: Entry, name: str, problems: Problems) -> Market | Reference:
    return (_reference if isinstance(entry.content, str) else record(Market))(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class Property(Record):
    learning_rate: Value | None = key(values.read, "The fall in the property with each doubling.")


@dataclass(frozen=True, kw_only=True)
class Shares(Record):
    dist: str | None = key(_text, "`dirichlet`.")
    concentration: float | None = key(_number, "The larger it is, the closer shares stay to those written.")
    note: str = key(_text, "The source.", default="")


def _component(entry: Entry, name: str, problems: Problems) -> "Component":
    return record(Component)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class Part(Record):
    """What technologies and components have in common."""

    cost: Value | None = key(values.read, "The cost in the cost year.")
    market: Market | Reference | None = key(_market, "The market it learns on: a name, or a market in place.")
    learning_rate: Value | None = key(values.read, "The fall in cost with each doubling of the market.")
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
    unit: str = key(_text, "The unit of its cost.", default="")
    cost_year: int | None = key(_year, "The year that its costs refer to (default: the first).")
    misplaced: ClassVar = {"share": "only a component has a `share`. Give a technology a `cost`."}


@dataclass(frozen=True, kw_only=True)
class Output(Record):
    formula: Value | None = key(values.read, "Its value.", silent=True)
    unit: str = key(_text, "Its unit.", default="")


def _output(entry: Entry, name: str, problems: Problems) -> Output:
    keys = entry.mapping.keys()
    if keys & {"formula", "unit"} or (keys and "dist" not in keys and not any(x[:1].isdigit() for x in keys)):
        return record(Output)(entry, name, problems)
    return Output(name=name, place=entry.place, places={}, formula=values.read(entry, name, problems))


@dataclass(frozen=True, kw_only=True)
class Target(Record):
    output: Reference | None = key(_reference, "The output or component that must reach it.")
    below: Value | None = key(values.read, "Reached once the output is below this.")
    above: Value | None = key(values.read, "Reached once the output is above this.")


@dataclass(frozen=True, kw_only=True)
class Correlation(Record):
    between: list[Reference] = key(listed(_reference), "Two uncertain inputs.", default=[])
    rank: float | None = key(_number, "Their Spearman rank correlation.")


@dataclass(frozen=True, kw_only=True)
class Run(Record):
    samples: int = key(_whole, "Base samples.", default=65536)
    seed: int = key(_whole, "The seed.", default=1)
    ranked_years: list[int] = key(listed(_year), "The years that SALib ranks (default: the last).", default=[])
    store: int = key(plain(scalars.size), "The budget for stored samples.", default=2 * 10**9)
    sensitivity: bool = key(_flag, "Whether to rank the inputs.", default=True)
    second_order: bool = key(_flag, "Whether to rank pairs of inputs too.", default=False)


@dataclass(frozen=True, kw_only=True)
class StudyFile(Record):
    title: str = key(_text, "The study's title.", default="", spelt="name")
    years: Years | None = key(_years, "The time axis.")
    parameters: dict[str, Value | None] = key(named(values.read), "Named values.", default={}, silent=True)
    markets: dict[str, Market | None] = key(named(record(Market)), "Cumulative production.", default={})
    technologies: dict[str, Technology | None] = key(
        named(record(Technology)), "Costs that learn. Each is an output.", default={}, silent=True
    )
    outputs: dict[str, Output | None] = key(named(_output), "Further results.", default={}, silent=True)
    targets: dict[str, Target | None] = key(named(record(Target)), "Thresholds to reach.", default={})
    correlations: list[Correlation] = key(listed(record(Correlation)), "Inputs that move together.", default=[])
    groups: dict[str, list[Reference] | None] = key(named(listed(_reference)), "Inputs ranked as one.", default={})
    scenarios: dict[str, dict[str, Entry] | None] = key(
        named(plain(scalars.mapping), dots=True), "Named sets of changes.", default={}
    )
    run: Run = key(record(Run), "How to run it.", default=Run(name="run", place=Place("run"), places={}))


def _distributions(entry: Entry) -> int:
    inner = entry.content if isinstance(entry.content, list) else entry.mapping.values()
    return ("dist" in entry.mapping) + sum(map(_distributions, inner))


def read(root: Entry, problems: Problems) -> StudyFile:
    count = sum(_distributions(entry) for word, entry in root.mapping.items() if word != "scenarios")
    if count > limits.INPUTS:  # before any is read, since some take milliseconds
        raise refusal(root.place, f"{count:,} distributions are past the limit of {limits.INPUTS:,}. Split the study.")
    return record(StudyFile)(root, "", problems)
