"""The record by which a model feature joins the study file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from mcl.study.records import Record

from .scope import Scope

R = TypeVar("R", bound=Record)
Step = Callable[[Scope, Mapping[str, R | None]], None]  # it gets a section's entries; None is one that was unreadable


@dataclass(frozen=True)
class Feature(Generic[R]):
    section: str  # its key at the top of a study
    meaning: str  # for the reference page
    keys: type[R]  # the record that each entry of the section is read into
    declare: Step[R]  # defines the names of its entries, and publishes their outputs
    checks: Step[R] | None = None  # runs once every section is declared, when it is known whether units are in use
    is_prefixed: bool = False  # whether an entry is called `SECTION.NAME`, or just `NAME`
    parts: str | None = None  # the key of an entry's named parts, which a scenario cannot replace whole
    checks_plain_numbers: bool = False  # whether it decides itself where a plain number may replace a quantity


def each_entry(step: Callable[[Scope, R], None]) -> Step[R]:
    """A step that takes the readable entries one at a time."""

    def for_all(scope: Scope, entries: Mapping[str, R | None]) -> None:
        for entry in entries.values():
            if entry:
                step(scope, entry)

    return for_all
