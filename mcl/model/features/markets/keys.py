"""The keys of a market."""

from dataclasses import dataclass

from mcl.errors import Problems
from mcl.study import key_readers, values
from mcl.study.document import Entry
from mcl.study.key_readers import NameReference
from mcl.study.records import Record, key, named, record
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class SCurve(Record):
    """With L(t) = 1 / (1 + exp(−steepness · (t − midpoint))), yearly additions are proportional to L.

    - With `of: cumulative`, cumulative production is proportional to the rise of L, so the market saturates.
    - Every sample reaches its own `total` exactly, and the curve carries on after `by`. No key may change over time.
    - `steepness` is above 0 and at most 5. L takes 4.4 / steepness years to rise from 10% to 90%.
    - A larger total raises every year's additions by the same factor. For deployments that start alike and part later,
      add `log(total / usual_total) / steepness` to the midpoint.
    """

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
    """A market has `cumulative`, or `initial` with one of `growth`, `additions`, `s_curve` and `share_of`.

    - `lifetime` and `spillover` may join any of these, or `initial` alone.
    - `growth`, `s_curve` and `lifetime` need `years`. The other keys work along any axis.
    - A market is above 0, never shrinks, and has no unit. A `cumulative` path that ends early stays flat, with a
      notice.
    - Shares are never rescaled, and a sum above 100% is an error. One market may leave out `share` and take the rest.
      Neither `initial` nor `lifetime` passes between a market and its shares.
    - A lifetime is 1 to 1,000 years. One of 10.25 replaces 75% after 10 years and 25% after 11. Equipment keeps the
      lifetime of the year in which it was built, and `initial` retires evenly over the first lifetime. An uncertain
      lifetime costs a step in each year for every whole year that it can reach.
    - Spill-over counts the other market's own production and replacements, in the same unit, but not what that market
      gained by spill-over. A part that changes acts on each year's production, so experience once gained stays.
    - In formulas, `markets.NAME` is all the experience and `markets.NAME.installed` the cumulative new capacity alone.
      `.replacements` and `.production` are those of one year, and production is 0 in the first. A market written in
      place has these names under its technology, as in `pem.market.production`.
    """

    initial: Value | None = key(values.read, "Cumulative production in the first year.")
    growth: Value | None = key(values.read, "Yearly growth of cumulative production.")
    decline: Value | None = key(values.read, "The factor by which growth shrinks each year (default 1).")
    additions: Value | None = key(values.read, "Production in each year after the first.")
    cumulative: Value | None = key(values.read, "Cumulative production itself.")
    s_curve: SCurve | None = key(record(SCurve), "Deployment along a logistic curve, to a target total.")
    share_of: NameReference | None = key(key_readers.reference, "The market whose yearly additions it has a part of.")
    share: Value | None = key(values.read, "Its part of those additions (default: what the other markets leave).")
    lifetime: Value | None = key(values.read, "The years until equipment is replaced, which adds to production.")
    spillover: dict[str, Value | None] = key(
        named(values.read), "Other markets, each with the part of its production that counts here too.", default={}
    )


def named_or_in_place(entry: Entry, name: str, problems: Problems) -> Market | NameReference:
    return (key_readers.reference if isinstance(entry.content, str) else record(Market))(entry, name, problems)
