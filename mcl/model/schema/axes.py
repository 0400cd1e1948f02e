"""The keys `years` and `axis`, and the points that they give."""

import itertools
from dataclasses import dataclass

from mcl import limits
from mcl.errors import Problems, refusal
from mcl.model.lowering.axis import Axis
from mcl.model.lowering.names import RESERVED
from mcl.study import key_readers, scalars
from mcl.study.document import Entry
from mcl.study.records import Record, key, listed, record


@dataclass(frozen=True, kw_only=True)
class Years(Record):
    first: int | None = key(key_readers.year, "The first year.", spelt="from")
    last: int | None = key(key_readers.year, "The last year, included.", spelt="to")


def read_years(entry: Entry, name: str, problems: Problems) -> Years:
    if not entry.mapping:
        raise refusal(entry.place, f"expected {{from: 2025, to: 2050}}, but found {scalars.shown(entry)}.")
    return record(Years)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class OtherAxis(Record):
    label: str = key(key_readers.text, "Its name, in formulas and figures.", default="", spelt="name")
    unit: str = key(key_readers.text, "Its unit.", default="")
    first: int | None = key(key_readers.whole, "The first point.", spelt="from")
    last: int | None = key(key_readers.whole, "The last point, included.", spelt="to")
    step: int = key(key_readers.whole, "The distance between points (default 1).", default=1)
    points: list[int] = key(listed(key_readers.whole), "The points themselves, rising.", default=[])


def of_years(written: Years) -> Axis:
    if written.first is None or written.last is None:
        raise refusal(written.place, "give the first and the last: {from: 2025, to: 2050}.")
    if written.first > written.last:
        raise refusal(written.place, f"`from` ({written.first}) is after `to` ({written.last}). Swap them.")
    if written.last - written.first >= limits.YEARS:
        raise refusal(written.place, f"a study may span {limits.YEARS:,} years. Shorten it.")
    return Axis(tuple(range(written.first, written.last + 1)))


def of_points(written: OtherAxis) -> Axis:
    if not written.label.isidentifier() or written.label in RESERVED:
        raise refusal(written.place, "give it a `name` for formulas to use, such as plant or capacity.")
    if set(written.places) - {"name", "unit"} not in ({"points"}, {"from", "to"}, {"from", "to", "step"}):
        raise refusal(written.place, "give `from` and `to`, perhaps with a `step`, or else list the `points`.")
    points = written.points
    if written.first is not None and written.last is not None:
        if written.step < 1 or (written.last - written.first) % written.step:
            raise refusal(written.place, "`step` must be 1 or more, and lead from `from` exactly to `to`. Change one.")
        points = list(range(written.first, written.last + 1, written.step)[: limits.YEARS + 1])
    if not points or points[0] < 0 or any(a >= b for a, b in itertools.pairwise(points)):
        raise refusal(written.place, "the points must rise, from 0 or more. Put them in order.")
    if len(points) > limits.YEARS or points[-1] > limits.AXIS_POINT:
        message = f"an axis may have {limits.YEARS:,} points, up to {limits.AXIS_POINT:,}. Use a larger step or unit."
        raise refusal(written.place, message)
    return Axis(tuple(points), written.label, written.unit)
