"""The two bands that are drawn around a median: the central half of the samples, and an outer one."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from mcl.arrays import Floats
from mcl.engine.levels import P05, P25, P50, P75, P95


def percentile_name(level: float) -> str:
    """Return `P5` for 0.05, and `Median` for 0.5."""
    return "Median" if level == P50 else f"P{100 * level:.10g}"


def stored_levels(asked: Collection[float], stored: Iterable[float]) -> list[float]:
    """Return the levels of `run.quantiles` as the results have them, which is rounded."""
    return [level for level in stored if any(math.isclose(level, x) for x in asked)]


class Bands(NamedTuple):
    outer_low: Floats
    inner_low: Floats
    median: Floats
    inner_high: Floats
    outer_high: Floats


@dataclass(frozen=True)
class OuterBand:
    low: float = P05
    high: float = P95

    @classmethod
    def following(cls, chosen: Collection[float]) -> "OuterBand":
        """Take the outermost levels of `run.quantiles`. A side that has none beyond the inner band keeps its own."""
        low = min((level for level in chosen if level < P25), default=P05)
        high = max((level for level in chosen if level > P75), default=P95)
        return cls(low, high)

    @property
    def levels(self) -> tuple[float, ...]:
        """The levels of the percentiles, in the order of the fields of `Bands`."""
        return self.low, P25, P50, P75, self.high

    @property
    def share(self) -> str:
        """`90%`."""
        return f"{round(100 * (self.high - self.low), 8):.10g}%"

    @property
    def name(self) -> str:
        """`90%`, or `P5–P99` for a band that is not central."""
        if math.isclose(self.low + self.high, 1):
            return self.share
        return f"{percentile_name(self.low)}–{percentile_name(self.high)}"

    @property
    def both(self) -> str:
        """`central 50% and 90%`."""
        return f"central 50% and {self.name}"
