"""The keys of a market."""

from dataclasses import dataclass

from mcl.errors import Problems
from mcl.study import key_readers, values
from mcl.study.document import Entry
from mcl.study.key_readers import Reference
from mcl.study.records import Record, key, named, record
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class SCurve(Record):
    total: Value | None = key(values.read, "Cumulative production in the year `by`, with `initial` included.")
    by: int | None = key(key_readers.year, "The year in which the total is reached (default: the last).")
    midpoint: Value | None = key(values.read, "The year in which the curve is steepest, and half way up.")
    steepness: Value | None = key(values.read, "The curve's growth rate per year while it is still low, such as 0.3.")
    of: str = key(
        key_readers.choice("additions", "cumulative"),
        "What follows the curve: yearly `additions` (the default), or `cumulative` production.",
        default="additions",
    )


@dataclass(frozen=True, kw_only=True)
class Market(Record):
    initial: Value | None = key(values.read, "Cumulative production in the first year.")
    growth: Value | None = key(values.read, "Yearly growth of cumulative production.")
    decline: Value | None = key(values.read, "The factor by which growth shrinks each year (default 1).")
    additions: Value | None = key(values.read, "Production in each year after the first.")
    cumulative: Value | None = key(values.read, "Cumulative production itself.")
    s_curve: SCurve | None = key(record(SCurve), "Deployment along a logistic curve, to a target total.")
    share_of: Reference | None = key(key_readers.reference, "The market whose yearly additions it has a part of.")
    share: Value | None = key(values.read, "Its part of those additions (default: what the other markets leave).")
    lifetime: Value | None = key(values.read, "The years until equipment is replaced, which adds to production.")
    spillover: dict[str, Value | None] = key(
        named(values.read), "Other markets, each with the part of its production that counts here too.", default={}
    )


def named_or_in_place(entry: Entry, name: str, problems: Problems) -> Market | Reference:
    return (key_readers.reference if isinstance(entry.content, str) else record(Market))(entry, name, problems)
