"""The keys of an hourly plant simulation."""

from dataclasses import dataclass

from .records import Record


@dataclass(frozen=True, kw_only=True)
class Simulation(Record):
    pass
