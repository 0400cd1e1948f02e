"""The keys of a first-of-a-kind plant."""

from dataclasses import dataclass

from .records import Record


@dataclass(frozen=True, kw_only=True)
class FirstPlant(Record):
    pass
