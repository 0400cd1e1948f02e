"""The keys of a plant in a levelised-cost chain."""

from dataclasses import dataclass

from .records import Record


@dataclass(frozen=True, kw_only=True)
class Plant(Record):
    pass
