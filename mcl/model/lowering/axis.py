"""What a study steps along: years, or another axis such as plant number."""

import itertools
from dataclasses import dataclass

from mcl import limits
from mcl.errors import refusal
from mcl.model.schema import file


@dataclass(frozen=True)
class Axis:
    points: tuple[int, ...] = ()  # none if there is no axis
    name: str = "year"
    unit: str = ""

    @property
    def is_time(self) -> bool:
        return self.name == "year"

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def point(self, value: int) -> str:
        """`2040`, `5,000 MW` or `plant 12`."""
        if self.is_time:
            return str(value)
        return f"{value:,} {self.unit}" if self.unit else f"{self.name} {value:,}"

    def at(self, value: int | None) -> str:
        """` in 2040`, ` at 5,000 MW`, or nothing."""
        return "" if value is None else f" {'in' if self.is_time else 'at'} {self.point(value)}"


def _years(written: file.Years) -> Axis:
    if written.first is None or written.last is None:
        raise refusal(written.place, "give the first and the last: {from: 2025, to: 2050}.")
    if written.first > written.last:
        raise refusal(written.place, f"`from` ({written.first}) is after `to` ({written.last}). Swap them.")
    if written.last - written.first >= limits.YEARS:
        raise refusal(written.place, f"a study may span {limits.YEARS:,} years. Shorten it.")
    return Axis(tuple(range(written.first, written.last + 1)))


def _other(written: file.Axis) -> Axis:
    if not written.label.isidentifier() or written.label in ("year", "pi", "markets"):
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


def read(study: file.StudyFile) -> Axis | None:
    """None if its fault has been reported already."""
    if {"years", "axis"} <= set(study.places):
        raise refusal(study.places["axis"], "an `axis` takes the place of `years`. Keep one.")
    written = study.years or study.axis
    if study.unread & {"years", "axis"} or (written and written.unread):
        return None
    return _years(study.years) if study.years else _other(study.axis) if study.axis else Axis()
