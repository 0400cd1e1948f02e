"""When a target is first reached, as a distribution. Some samples may never reach it."""

from collections.abc import Sequence
from typing import TypeVar

from mcl.engine.levels import STANDARD

Year = TypeVar("Year")


def first_year(years: Sequence[Year], reached: Sequence[float], level: float) -> Year | None:
    """The first year by which that share of the samples has reached the target; None if there is none."""
    return next((year for year, share in zip(years, reached, strict=True) if share >= level), None)


def percentiles(years: Sequence[Year], reached: Sequence[float]) -> list[Year | None]:
    return [first_year(years, reached, level) for level in STANDARD]
