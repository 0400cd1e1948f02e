"""When a target is first reached, as a distribution. Some samples may never reach it."""

from collections.abc import Sequence

from mcl.engine.histograms import LEVELS


def percentiles(years: Sequence[int | None], reached: Sequence[float]) -> list[int | None]:
    """For each level, the first year by which that share of the samples has reached it; None if there is none."""
    return [next((year for year, p in zip(years, reached, strict=True) if p >= level), None) for level in LEVELS]
