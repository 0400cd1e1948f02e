"""What a study steps along: years, or another axis such as plant number or capacity."""

import bisect
import math
from dataclasses import dataclass, replace

from mcl.errors import Place, StudyError, refusal

_AS_PRINTED = 1e-5  # a point that is not whole may be given to the six digits that are shown


@dataclass(frozen=True)
class Axis:
    points: tuple[float, ...] = ()  # rising, and ints if all are whole. None if there is no axis
    name: str = "year"
    unit: str = ""
    is_logarithmic: bool = False  # whether the points have equal ratios, and should be plotted so
    report_every: int = 1  # the model takes every step, but results may keep fewer

    @property
    def is_time(self) -> bool:
        return self.name == "year"

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def reported_steps(self) -> list[int]:
        """The steps that results keep. The last is always one, and a study with no axis has one step."""
        last = max(len(self.points) - 1, 0)
        return [*range(0, last, self.report_every), last]

    def reported(self) -> "Axis":
        """The axis of the results."""
        if self.report_every == 1:
            return self
        return replace(self, points=tuple(self.points[step] for step in self.reported_steps), report_every=1)

    def find(self, point: float) -> int | None:
        """The step of a point, or None if the axis lacks it."""
        after = bisect.bisect_left(self.points, point)
        neighbours = range(len(self.points))[max(after - 1, 0) : after + 1]
        step = min(neighbours, key=lambda step: abs(self.points[step] - point), default=None)
        if step is None:
            return None
        tolerance = _AS_PRINTED if self.points[step] % 1 else 0
        return step if math.isclose(self.points[step], point, rel_tol=tolerance) else None

    def index(self, point: float, place: Place) -> int:
        """The step of a point that was written at `place`."""
        step = self.find(point)
        if step is None:
            raise self.outside(point, place)
        return step

    def outside(self, point: float, place: Place) -> StudyError:
        if not self.is_time:
            return refusal(place, f"{point:g} is not a point of the axis. Change it, or add it to `axis`.")
        span = f"{self.points[0]} to {self.points[-1]}"
        return refusal(place, f"{point:g} is not one of the study's years, {span}. Change it, or widen `years`.")

    def point(self, value: float) -> str:
        """`2040`, `5,000 MW` or `plant 12`."""
        if self.is_time:
            return str(value)
        number = f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"
        return f"{number} {self.unit}" if self.unit else f"{self.name} {number}"

    def at(self, value: float | None) -> str:
        """` in 2040`, ` at 5,000 MW`, or nothing."""
        return "" if value is None else f" {'in' if self.is_time else 'at'} {self.point(value)}"
