"""The keys of a market."""

from dataclasses import dataclass

from ..errors import Problems
from ..study import values
from ..study.document import Entry
from ..study.values import Value
from . import constants
from .constants import Reference
from .records import Record, key, record


@dataclass(frozen=True, kw_only=True)
class Market(Record):
    initial: Value | None = key(values.read, "Cumulative production in the first year.")
    growth: Value | None = key(values.read, "Yearly growth of cumulative production.")
    decline: Value | None = key(values.read, "The factor by which growth shrinks each year (default 1).")
    additions: Value | None = key(values.read, "Production in each year after the first.")
    cumulative: Value | None = key(values.read, "Cumulative production itself.")


def named_or_in_place(entry: Entry, name: str, problems: Problems) -> Market | Reference:
    return (constants.reference if isinstance(entry.content, str) else record(Market))(entry, name, problems)
