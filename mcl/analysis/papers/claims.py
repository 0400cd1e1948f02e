"""The files in studies/published: what a paper states, and how a bundled study computes the same thing."""

import math
from dataclasses import dataclass
from pathlib import Path

from mcl import studies
from mcl.errors import MclError, Place, Problems, refusal, suggestion
from mcl.study import document, key_readers, scalars
from mcl.study.document import Entry
from mcl.study.records import Record, key, listed, plain, record

NEVER = math.inf  # the break-even year of a target that is not reached


def _published(entry: Entry) -> tuple[float, str]:
    return NEVER if entry.content == "never" else scalars.number(entry), scalars.text(entry)


def _as_yaml(entry: Entry) -> str:
    if isinstance(entry.content, str):
        return "'" + entry.content.replace("'", "''") + "'"
    if isinstance(entry.content, list):
        return f"[{', '.join(map(_as_yaml, entry.content))}]"
    return "{" + ", ".join(f"{word}: {_as_yaml(x)}" for word, x in entry.content.items()) + "}"


def _settings(entry: Entry) -> dict[str, str]:
    return {name: _as_yaml(value) for name, value in scalars.mapping(entry).items()}


@dataclass(frozen=True, kw_only=True)
class Claim(Record):
    what: str = key(key_readers.text, "The quantity, in words.", default="")
    study: str = key(key_readers.text, "The bundled study that computes it.", default="")
    scenario: str | None = key(key_readers.text, "Its scenario.")
    settings: dict[str, str] = key(plain(_settings), "Changes, as with --set.", default={}, spelt="set")
    formula: str = key(key_readers.text, "A formula, computed in the base case.", default="", spelt="value")
    year: int | None = key(key_readers.year, "The point of the axis.")
    target: str = key(key_readers.text, "Instead of a value, the first year that reaches this target.", default="")
    change: bool = key(key_readers.flag, "The value with `set` over that without, less 1.", default=False)
    published: tuple[float, str] = key(plain(_published), "The paper's figure, or `never`.", default=(math.nan, ""))
    unit: str = key(key_readers.text, "Its unit.", default="")
    relative: float | None = key(key_readers.number, "The tolerance, as a part of the published figure.")
    absolute: float | None = key(key_readers.number, "The tolerance, in the figure's unit.")
    calibrated: bool = key(key_readers.flag, "Whether inputs were fitted to this figure.", default=False)
    reason: str = key(key_readers.text, "Why the figure cannot be matched.", default="")


@dataclass(frozen=True, kw_only=True)
class Paper(Record):
    title: str = key(key_readers.text, "Its authors, year and title.", default="", spelt="paper")
    claims: list[Claim] = key(listed(record(Claim)), "Its figures.", default=[], spelt="values")


def _check(claim: Claim) -> None:
    for choices in (["what"], ["study"], ["published"], ["value", "target"], ["relative", "absolute"]):
        if len(set(choices) & set(claim.places)) != 1:
            raise refusal(claim.place, f"give {'one of ' * (len(choices) > 1)}`{'` and `'.join(choices)}`.")


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(studies.__file__).with_name("published").glob("*.yaml"))}


def read(name: str) -> Paper:
    """A bundled paper, or a file of the same form."""
    path = bundled().get(name, Path(name))
    if not path.is_file():
        raise MclError(f"{name}: no such paper. {suggestion(name, bundled())}")
    problems = Problems()
    with problems:
        root = document.parse(document.decode(path.read_bytes(), path.name, []), Place(path.name), problems)
        paper = record(Paper)(root, "", problems)
        if not paper.claims:
            raise refusal(paper.place, "there are no `values` to compare. List some.")
        for claim in paper.claims:
            with problems:
                _check(claim)
    problems.raise_any()
    return paper
