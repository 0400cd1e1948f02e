"""The top level of the study file, and its small sections."""

from dataclasses import dataclass

from mcl import limits
from mcl.errors import Place, Problems, refusal
from mcl.model.features.first_plants.keys import FirstPlant
from mcl.model.features.markets.keys import Market
from mcl.model.features.plants.keys import Plant
from mcl.model.features.simulations.keys import Simulation
from mcl.model.features.technologies.keys import Technology
from mcl.study import key_readers, scalars, values
from mcl.study.document import Entry
from mcl.study.key_readers import Reference
from mcl.study.records import Record, key, listed, named, plain, record
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class Years(Record):
    first: int | None = key(key_readers.year, "The first year.", spelt="from")
    last: int | None = key(key_readers.year, "The last year, included.", spelt="to")


def _years(entry: Entry, name: str, problems: Problems) -> Years:
    if not entry.mapping:
        raise refusal(entry.place, f"expected {{from: 2025, to: 2050}}, but found {scalars.shown(entry)}.")
    return record(Years)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class Axis(Record):
    label: str = key(key_readers.text, "Its name, in formulas and figures.", default="", spelt="name")
    unit: str = key(key_readers.text, "Its unit.", default="")
    first: int | None = key(key_readers.whole, "The first point.", spelt="from")
    last: int | None = key(key_readers.whole, "The last point, included.", spelt="to")
    step: int = key(key_readers.whole, "The distance between points (default 1).", default=1)
    points: list[int] = key(listed(key_readers.whole), "The points themselves, rising.", default=[])


@dataclass(frozen=True, kw_only=True)
class Output(Record):
    formula: Value | None = key(values.read, "Its value.", silent=True)
    unit: str = key(key_readers.text, "Its unit.", default="")
    rank_on: str = key(key_readers.choice("value", "log"), "`log` also ranks its logarithm.", default="value")


def _output(entry: Entry, name: str, problems: Problems) -> Output:
    keys = entry.mapping.keys()
    if keys & {"formula", "unit"} or (
        keys and not keys & {"dist", "steps", "file"} and not any(x[:1].isdigit() for x in keys)
    ):
        return record(Output)(entry, name, problems)
    return Output(name=name, place=entry.place, places={}, formula=values.read(entry, name, problems))


@dataclass(frozen=True, kw_only=True)
class Target(Record):
    output: Reference | None = key(key_readers.reference, "The output or component that must reach it.")
    below: Value | None = key(values.read, "Reached once the output is below this.")
    above: Value | None = key(values.read, "Reached once the output is above this.")


@dataclass(frozen=True, kw_only=True)
class Correlation(Record):
    between: list[Reference] = key(listed(key_readers.reference), "Two uncertain inputs.", default=[])
    rank: float | None = key(key_readers.number, "Their Spearman rank correlation.")


@dataclass(frozen=True, kw_only=True)
class Run(Record):
    samples: int = key(key_readers.whole, "Base samples.", default=65536)
    seed: int = key(key_readers.whole, "The seed.", default=1)
    ranked_years: list[int] = key(
        listed(key_readers.year), "The years that SALib ranks (default: the last).", default=[]
    )
    store: int = key(plain(scalars.size), "The budget for stored samples.", default=2 * 10**9)
    sensitivity: bool = key(key_readers.flag, "Whether to rank the inputs.", default=True)
    second_order: bool = key(key_readers.flag, "Whether to rank pairs of inputs too.", default=False)


@dataclass(frozen=True, kw_only=True)
class StudyFile(Record):
    title: str = key(key_readers.text, "The study's title.", default="", spelt="name")
    years: Years | None = key(_years, "The time axis.")
    axis: Axis | None = key(record(Axis), "Plant number or cumulative capacity, in place of years.")
    parameters: dict[str, Value | None] = key(named(values.read), "Named values.", default={}, silent=True)
    currencies: dict[str, Value | None] = key(
        named(values.read), "What a currency or price year is worth in another, as in USD2015: 0.9 EUR2015.", default={}
    )
    markets: dict[str, Market | None] = key(named(record(Market)), "Cumulative production.", default={})
    technologies: dict[str, Technology | None] = key(
        named(record(Technology)), "Costs that learn. Each is an output.", default={}, silent=True
    )
    plants: dict[str, Plant | None] = key(
        named(record(Plant)),
        "Plants that make a product. Each one's levelised cost is an output.",
        default={},
        silent=True,
    )
    first_plants: dict[str, FirstPlant | None] = key(
        named(record(FirstPlant)), "Plants followed from the first of a kind to the Nth.", default={}, silent=True
    )
    simulations: dict[str, Simulation | None] = key(
        named(record(Simulation)), "Plants simulated hour by hour through a year.", default={}, silent=True
    )
    outputs: dict[str, Output | None] = key(named(_output), "Further results.", default={}, silent=True)
    targets: dict[str, Target | None] = key(named(record(Target)), "Thresholds to reach.", default={})
    correlations: list[Correlation] = key(listed(record(Correlation)), "Inputs that move together.", default=[])
    groups: dict[str, list[Reference] | None] = key(
        named(listed(key_readers.reference)), "Inputs ranked as one.", default={}
    )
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
