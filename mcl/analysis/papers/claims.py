"""The files in studies/published: what a source states, and how a bundled study computes the same thing."""

import math
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from mcl import studies
from mcl.errors import MclError, Place, Problems, refusal, suggestion
from mcl.study import document, key_readers, scalars
from mcl.study.document import Entry
from mcl.study.records import Record, key, listed, plain, record

NEVER = math.inf  # the break-even year of a target that is not reached


class Evidence(StrEnum):
    """What a match shows, from the most to the least."""

    INDEPENDENT = "independent"  # every input that moves the value is printed in the paper, or is a constant of nature
    ASSUMED = "assumed"  # it was not fitted, but rests on inputs that were, or that we assumed
    ONE_SIDED = "one-sided"  # the paper gives only a bound, "never" or "negligible"
    INPUT = "input"  # an input, read back from the results
    CALIBRATED = "calibrated"  # inputs were fitted to it
    OUTSIDE = "outside"  # an exact answer from outside the five papers
    UNSTATED = "unstated"


@dataclass(frozen=True)
class Figure:
    value: float
    text: str  # as printed

    @property
    def is_percentage(self) -> bool:
        return self.text.endswith("%")


def _figure(entry: Entry) -> Figure:
    value = NEVER if entry.content == "never" else scalars.number(entry)
    return Figure(value, scalars.text(entry))


def _as_yaml(entry: Entry) -> str:
    if isinstance(entry.content, str):
        escaped = entry.content.replace("'", "''")
        return f"'{escaped}'"
    if isinstance(entry.content, list):
        return "[" + ", ".join(_as_yaml(item) for item in entry.content) + "]"
    return "{" + ", ".join(f"{word}: {_as_yaml(child)}" for word, child in entry.content.items()) + "}"


def _settings(entry: Entry) -> dict[str, str]:
    return {name: _as_yaml(value) for name, value in scalars.mapping(entry).items()}


@dataclass(frozen=True, kw_only=True)
class Claim(Record):
    """One published figure."""

    what: str = key(key_readers.text, "The quantity, in words.", default="")
    study: str = key(key_readers.text, "The bundled study that computes it.", default="")
    scenario: str | None = key(key_readers.text, "Its scenario.")
    settings: dict[str, str] = key(plain(_settings), "Changes, as with --set.", default={}, spelt="set")
    formula: str = key(key_readers.text, "A formula, computed in the base case.", default="", spelt="value")
    year: int | None = key(key_readers.year, "The point of the axis.")
    target: str = key(key_readers.text, "Instead of a value, the first year that reaches this target.", default="")
    index: str = key(key_readers.text, "Instead of the base case, this Sobol index of an output: S1 or ST.", default="")
    input: str = key(key_readers.text, "The input whose index it is.", default="")
    change: bool = key(key_readers.flag, "The value with `set` over that without, less 1.", default=False)
    published: Figure = key(plain(_figure), "The paper's figure, or `never`.", default=Figure(math.nan, ""))
    unit: str = key(key_readers.text, "Its unit.", default="")
    relative: float | None = key(key_readers.number, "The tolerance, as a part of the published figure.")
    absolute: float | None = key(key_readers.number, "The tolerance, in the figure's unit.")
    bound: str | None = key(key_readers.choice("below", "above"), "Instead of a tolerance, the side to lie on.")
    stated_evidence: str | None = key(key_readers.choice(*Evidence), "What a match shows.", spelt="evidence")
    fitted: bool = key(key_readers.flag, "Short for `evidence: calibrated`.", default=False, spelt="calibrated")
    reason: str = key(key_readers.text, "Why the figure cannot be matched.", default="")

    @property
    def evidence(self) -> Evidence:
        if self.stated_evidence:
            return Evidence(self.stated_evidence)
        return Evidence.CALIBRATED if self.fitted else Evidence.UNSTATED

    @property
    def calibrated(self) -> bool:
        return self.evidence is Evidence.CALIBRATED


@dataclass(frozen=True, kw_only=True)
class Paper(Record):
    title: str = key(key_readers.text, "Its authors, year and title.", default="", spelt="paper")
    claims: list[Claim] = key(listed(record(Claim)), "Its figures.", default=[], spelt="values")


def _check(claim: Claim) -> None:
    written = set(claim.places)
    for word in ("what", "study", "published"):
        if word not in written:
            raise refusal(claim.place, f"give `{word}`.")
    if len(written & {"value", "target"}) != 1:
        raise refusal(claim.place, "give one of `value` and `target`.")
    if len(written & {"relative", "absolute", "bound"}) != 1:
        raise refusal(claim.place, "give one of `relative` and `absolute`, or else `bound`.")
    if {"evidence", "calibrated"} <= written:
        raise refusal(claim.place, "give `evidence` or `calibrated`, not both.")
    if written & {"index", "input"} and not (claim.index in ("S1", "ST") and claim.input and claim.formula):
        raise refusal(claim.place, "a Sobol index needs `index: S1` or `index: ST`, an `input` and a `value`.")


def bundled() -> dict[str, Path]:
    folder = Path(studies.__file__).with_name("published")
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def read(name: str) -> Paper:
    """A bundled paper, or a file of the same form."""
    path = bundled().get(name, Path(name))
    if not path.is_file():
        raise MclError(f"{name}: no such paper. {suggestion(name, bundled())}")
    problems = Problems()
    with problems:
        text = document.decode(path.read_bytes(), path.name, [])
        root = document.parse(text, Place(path.name), problems)
        paper = record(Paper)(root, "", problems)
        if not paper.claims:
            raise refusal(paper.place, "there are no `values` to compare. List some.")
        for claim in paper.claims:
            with problems:
                _check(claim)
    problems.raise_any()
    return paper
