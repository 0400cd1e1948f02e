"""The top level of the study file, and its small sections."""

from dataclasses import dataclass
from types import GenericAlias
from typing import TypeVar

from mcl import limits
from mcl.errors import Place, Problems, refusal
from mcl.model.lowering.axis import Axis
from mcl.model.lowering.feature import Feature
from mcl.model.registry import FEATURES
from mcl.study import key_readers, scalars, values
from mcl.study.document import Entry
from mcl.study.key_readers import NameReference
from mcl.study.records import Record, key, listed, named, plain, record
from mcl.study.values import Value

from . import axes

R = TypeVar("R", bound=Record)


@dataclass(frozen=True, kw_only=True)
class OutputKeys(Record):
    """An output may also be written as just a value."""

    formula: Value | None = key(values.read, "Its value.", silent=True)
    unit: str = key(key_readers.text, "Its unit.", default="")
    rank_on: str = key(key_readers.choice("value", "log"), "`log` also ranks its logarithm.", default="value")


def _has_output_keys(entry: Entry) -> bool:
    """Whether an output is written with its own keys, perhaps misspelt, and not just as a value."""
    keys = entry.mapping.keys()
    is_value = (
        not keys or keys & {"dist", "process", "volatility", "steps", "file"} or any(x[:1].isdigit() for x in keys)
    )
    return bool(keys & {"formula", "unit"}) or not is_value


def _output(entry: Entry, name: str, problems: Problems) -> OutputKeys:
    if _has_output_keys(entry):
        return record(OutputKeys)(entry, name, problems)
    return OutputKeys(name=name, place=entry.place, places={}, formula=values.read(entry, name, problems))


@dataclass(frozen=True, kw_only=True)
class Target(Record):
    output: NameReference | None = key(key_readers.reference, "The output or component that must reach it.")
    below: Value | None = key(values.read, "Reached once the output is below this.")
    above: Value | None = key(values.read, "Reached once the output is above this.")
    rank: bool = key(key_readers.flag, "Whether to rank the inputs by their effect on reaching it.", default=False)


@dataclass(frozen=True, kw_only=True)
class Correlation(Record):
    """A pair that is left out has no correlation.

    - If the pairs cannot all hold, the error shows the nearest values that can be drawn.
    - Between two processes, `each_year` values or histories (`solar.history`), it joins their draws of the same year.
    - Ties in a discrete input weaken a correlation. If it falls short by more than 0.02, a warning gives its value.
    """

    between: list[NameReference] = key(listed(key_readers.reference), "Two uncertain inputs.", default=[])
    rank: float | None = key(key_readers.number, "Their Spearman rank correlation.")


def _quantile(entry: Entry) -> float:
    level = scalars.number(entry)
    if 1 < level < 100:
        raise refusal(entry.place, f"{level:g} means {level:.0%}. Write {level:g}% or {level / 100:g}.")
    if not 0 < level < 1:
        raise refusal(entry.place, "a quantile lies above 0 and below 100%. Write one such as 97.5%.")
    return level


@dataclass(frozen=True, kw_only=True)
class RunSettings(Record):
    samples: int = key(key_readers.whole, "Base samples (default 65,536).", default=65536)
    seed: int = key(key_readers.whole, "The same seed gives the same results (default 1).", default=1)
    ranked_years: list[float] = key(
        listed(key_readers.point), "The years that SALib ranks (default: the last).", default=[]
    )
    store: int = key(plain(scalars.size), "The disk space for stored samples (default 2 GB).", default=2 * 10**9)
    sensitivity: bool = key(key_readers.flag, "Whether to rank the inputs (default true).", default=True)
    second_order: bool = key(key_readers.flag, "Whether to rank pairs of inputs too (default false).", default=False)
    quantiles: list[float] = key(listed(plain(_quantile)), "Further quantiles to report, such as 2.5%.", default=[])


def _label(entry: Entry) -> str:
    if not isinstance(entry.content, str):
        message = "a label is text. Put it in quotes, and join the parts of its name with dots, as in `pem.stack`."
        raise refusal(entry.place, message)
    text = " ".join(entry.content.split())
    if not 0 < len(text) <= limits.NAME_CHARACTERS or not text.isprintable():
        raise refusal(entry.place, f"a label has 1 to {limits.NAME_CHARACTERS} printable characters. Reword it.")
    return text


def _with_features(study: type[R]) -> type[R]:
    """Give the class a field for each feature's section, ahead of `outputs`."""
    annotations = {}
    for name, annotation in study.__annotations__.items():
        for feature in FEATURES if name == "outputs" else []:
            annotations[feature.section] = GenericAlias(dict, (str, feature.keys | None))
            section = key(named(record(feature.keys)), feature.meaning, default={}, silent=not feature.is_prefixed)
            setattr(study, feature.section, section)
        annotations[name] = annotation
    study.__annotations__ = annotations
    return study


@dataclass(frozen=True, kw_only=True)
@_with_features
class StudyFile(Record):
    title: str = key(key_readers.text, "The study's title.", default="", spelt="name")
    years: axes.Years | None = key(axes.read_years, "The time axis.")
    axis: axes.OtherAxis | None = key(record(axes.OtherAxis), "Plant number or cumulative capacity, in place of years.")
    parameters: dict[str, Value | None] = key(named(values.read), "Named values.", default={}, silent=True)
    currencies: dict[str, Value | None] = key(
        named(values.read), "What a currency or price year is worth in another, as in USD2015: 0.9 EUR2015.", default={}
    )
    outputs: dict[str, OutputKeys | None] = key(named(_output), "Further results.", default={}, silent=True)
    targets: dict[str, Target | None] = key(named(record(Target)), "Thresholds to reach.", default={})
    correlations: list[Correlation] = key(listed(record(Correlation)), "Inputs that move together.", default=[])
    groups: dict[str, list[NameReference] | None] = key(
        named(listed(key_readers.reference)),
        "Inputs that are ranked as one. An input belongs to one group at most.",
        default={},
    )
    labels: dict[str, str | None] = key(
        named(plain(_label), dots=True), "What reports call an input, output, group or target.", default={}
    )
    scenarios: dict[str, dict[str, Entry] | None] = key(
        named(plain(scalars.mapping), dots=True), "Named sets of changes.", default={}
    )
    run: RunSettings = key(
        record(RunSettings), "How to run it.", default=RunSettings(name="run", place=Place("run"), places={})
    )

    def entries(self, feature: Feature[R]) -> dict[str, R | None]:
        """A feature's section. An entry that could not be read is None."""
        return getattr(self, feature.section)

    def read_axis(self) -> Axis | None:
        """Read the study's axis. Return None if its fault has been reported already."""
        if {"years", "axis"} <= set(self.places):
            raise refusal(self.places["axis"], "an `axis` takes the place of `years`. Keep one.")
        written = self.years or self.axis
        if self.unread & {"years", "axis"} or (written and written.unread):
            return None
        if self.years:
            return axes.of_years(self.years)
        return axes.of_points(self.axis) if self.axis else Axis()


def _distributions(entry: Entry) -> int:
    inner = entry.content if isinstance(entry.content, list) else entry.mapping.values()
    return ("dist" in entry.mapping) + sum(map(_distributions, inner))


def read_study(root: Entry, problems: Problems) -> StudyFile:
    count = sum(_distributions(entry) for word, entry in root.mapping.items() if word != "scenarios")
    if count > limits.INPUTS:  # before any is read, since some take milliseconds
        raise refusal(root.place, f"{count:,} distributions are past the limit of {limits.INPUTS:,}. Split the study.")
    return record(StudyFile)(root, "", problems)
