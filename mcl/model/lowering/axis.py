"""What a study steps along: years, or another axis such as plant number."""

from dataclasses import dataclass

from mcl.errors import Place, StudyError, refusal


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

    def index(self, point: float, place: Place) -> int:
        """The step of a point that was written at `place`."""
        if point in self.points:
            return self.points.index(point)
        raise self.outside(point, place)

    def outside(self, point: float, place: Place) -> StudyError:
        if not self.is_time:
            return refusal(place, f"{point:g} is not a point of the axis. Change it, or add it to `axis`.")
        span = f"{self.points[0]} to {self.points[-1]}"
        return refusal(place, f"{point:g} is not one of the study's years, {span}. Change it, or widen `years`.")

    def point(self, value: int) -> str:
        """`2040`, `5,000 MW` or `plant 12`."""
        if self.is_time:
            return str(value)
        return f"{value:,} {self.unit}" if self.unit else f"{self.name} {value:,}"

    def at(self, value: int | None) -> str:
        """` in 2040`, ` at 5,000 MW`, or nothing."""
        return "" if value is None else f" {'in' if self.is_time else 'at'} {self.point(value)}"
