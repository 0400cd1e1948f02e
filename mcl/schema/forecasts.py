"""The keys of learning taken from cost history."""

from dataclasses import dataclass

from .records import Record


@dataclass(frozen=True, kw_only=True)
class History(Record):
    pass
