"""The keys `years` and `axis`, and the points that they give."""

import itertools
import math
from dataclasses import dataclass

from mcl import limits
from mcl.errors import Problems, StudyError, refusal
from mcl.model.lowering.axis import Axis
from mcl.study import key_readers, reserved, scalars
from mcl.study.document import Entry
from mcl.study.records import Record, key, listed, record

_FORMS = [{"points"}, {"from", "to"}, {"from", "to", "step"}, {"from", "to", "count"}]
_DIGITS = 13  # that a computed point keeps, so that 0.1 + 0.2 is 0.3 and a power of ten is whole


@dataclass(frozen=True, kw_only=True)
class Years(Record):
    """With a `step`, a break-even year is the first reported year by which the target has been reached."""

    first: int | None = key(key_readers.year, "The first year.", spelt="from")
    last: int | None = key(key_readers.year, "The last year, included.", spelt="to")
    step: int = key(
        key_readers.whole, "Report only years this far apart, and the last. The model still steps yearly.", default=1
    )


def read_years(entry: Entry, name: str, problems: Problems) -> Years:
    if not entry.mapping:
        raise refusal(entry.place, f"expected {{from: 2025, to: 2050}}, but found {scalars.shown(entry)}.")
    return record(Years)(entry, name, problems)


@dataclass(frozen=True, kw_only=True)
class OtherAxis(Record):
    """Points rise, and lie between 0 and 1e15. Paths are keyed by them, and `previous` reads the point before."""

    label: str = key(key_readers.text, "Its name, in formulas and figures.", default="", spelt="name")
    unit: str = key(key_readers.text, "Its unit.", default="")
    first: float | None = key(key_readers.number, "The first point.", spelt="from")
    last: float | None = key(key_readers.number, "The last point, included.", spelt="to")
    step: float = key(key_readers.number, "The distance between points (default 1).", default=1)
    count: int | None = key(key_readers.whole, "The number of points, in place of `step`.")
    spacing: str = key(
        key_readers.choice("linear", "log"), "`log` gives the points equal ratios, and plots them so.", default="linear"
    )
    points: list[float] = key(listed(key_readers.number), "The points themselves, rising.", default=[])


def of_years(written: Years) -> Axis:
    if written.first is None or written.last is None:
        raise refusal(written.place, "give the first and the last: {from: 2025, to: 2050}.")
    if written.first > written.last:
        raise refusal(written.place, f"`from` ({written.first}) is after `to` ({written.last}). Swap them.")
    if written.last - written.first >= limits.YEARS:
        raise refusal(written.place, f"a study may span {limits.YEARS:,} years. Shorten it.")
    if written.step < 1:
        raise refusal(written.places["step"], "the years reported are 1 or more apart. Write, say, 5.")
    return Axis(tuple(range(written.first, written.last + 1)), report_every=written.step)


def of_points(written: OtherAxis) -> Axis:
    if not written.label.isidentifier() or written.label in reserved.IN_FORMULAS:
        raise refusal(written.place, "give it a `name` for formulas to use, such as plant or capacity.")
    if set(written.places) - {"name", "unit", "spacing"} not in _FORMS:
        raise refusal(
            written.place, "give `from` and `to`, perhaps with a `step` or a `count`, or else list the `points`."
        )
    is_logarithmic = written.spacing == "log"
    points = written.points
    if written.first is not None and written.last is not None:
        _check_points(written, [*dict.fromkeys([written.first, written.last])])
        points = _spaced(written, written.first, written.last)
    _check_points(written, points)
    if not any(point % 1 for point in points):
        points = [int(point) for point in points]
    return Axis(tuple(points), written.label, written.unit, is_logarithmic)


def _too_large(written: OtherAxis) -> StudyError:
    message = f"an axis may have {limits.YEARS:,} points, up to {limits.AXIS_POINT:,}. Use a larger step or unit."
    return refusal(written.place, message)


def _check_points(written: OtherAxis, points: list[float]) -> None:
    if not points or points[0] < 0 or any(a >= b for a, b in itertools.pairwise(points)):
        raise refusal(written.place, "the points must rise, from 0 or more. Put them in order.")
    if written.spacing == "log" and points[0] == 0:
        raise refusal(written.place, "a logarithmic axis cannot start at 0. Start it above 0.")
    if len(points) > limits.YEARS or points[-1] > limits.AXIS_POINT:
        raise _too_large(written)


def _intervals(written: OtherAxis, length: float) -> int:
    """How many lie between `from` and `to`."""
    if written.count is not None:
        if written.count < 2:
            raise refusal(written.places["count"], "an axis from one point to another has 2 or more. Write, say, 25.")
        if written.count > limits.YEARS:
            raise _too_large(written)
        return written.count - 1
    if written.spacing == "log":
        raise refusal(written.place, "say how many points it has: {from: 1, to: 1e6, count: 25, spacing: log}.")
    if written.step > 0 and length / written.step >= limits.YEARS:
        raise _too_large(written)
    if written.step <= 0 or not math.isclose(round(length / written.step) * written.step, length):
        raise refusal(written.place, "`step` must be above 0, and lead from `from` exactly to `to`. Change one.")
    return round(length / written.step)


def _spaced(written: OtherAxis, first: float, last: float) -> list[float]:
    intervals = _intervals(written, last - first)
    if not intervals:
        return [first]
    if written.spacing == "log":
        decades = math.log10(last) - math.log10(first)
        inner = [10 ** (math.log10(first) + decades * k / intervals) for k in range(1, intervals)]
    else:
        inner = [first + (last - first) * k / intervals for k in range(1, intervals)]
    return [first, *(float(f"{point:.{_DIGITS}g}") for point in inner), last]
