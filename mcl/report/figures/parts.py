"""Pieces that several figures have: scales, bands around a median, and the columns of their readouts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mcl.analysis.bands import Bands, OuterBand, percentile_name
from mcl.analysis.finished_run import FinishedRun
from mcl.arrays import Floats
from mcl.report.charts.chart import Legend, ReadoutColumn
from mcl.report.charts.colours import INNER_BAND, OUTER_BAND
from mcl.report.charts.marks import Band, Line, Mark, Numbers
from mcl.report.charts.scales import Scale, Ticks

_WIDE = 100  # the ratio of largest to smallest from which a scale is logarithmic


def is_wide(values: ArrayLike) -> bool:
    values = np.asarray(values)
    return bool(values.min() > 0 and values.max() > _WIDE * values.min())


def is_skewed(values: Floats) -> bool:
    """Return whether most of an input's values would crowd into one end of a linear scale."""
    return is_wide(values) and bool(np.median(values) < np.quantile(values, 0.95) / 5)


def axis_scale(run: FinishedRun, years: Sequence[float] | None = None) -> Scale:
    """Return the scale of the study's years, or of whatever else it steps along."""
    years = years or run.model.years
    scale = Scale(run.axis.label, low=years[0], high=years[-1])
    if run.axis.is_time:
        return replace(scale, ticks=Ticks.YEARS)
    if run.axis.is_logarithmic or is_wide(years):
        return replace(scale, log=True)
    return replace(scale, ticks=Ticks.WHOLE_NUMBERS) if all(x == int(x) for x in years) else scale


def axis_column(run: FinishedRun, years: Sequence[float] | None = None) -> ReadoutColumn:
    years = years or run.model.years
    return ReadoutColumn(run.axis.label, [str(year) for year in years] if run.axis.is_time else years)


def band_scale(label: str, shown: ArrayLike) -> Scale:
    """Return a scale that is logarithmic if the bands are wide, and starts from zero if that wastes little room."""
    shown = np.asarray(shown)
    if is_wide(shown):
        return Scale(label, log=True, grid=True)
    return Scale(label, low=0 if 0 <= shown.min() < shown.max() / 3 else None, grid=True)


def fan_marks(x: Numbers, bands: Bands, outer_band: OuterBand) -> tuple[list[Mark], Legend]:
    outer = Band(x, bands.outer_low, bands.outer_high, OUTER_BAND)
    inner = Band(x, bands.inner_low, bands.inner_high, INNER_BAND)
    median = Line(x, bands.median)
    return [outer, inner, median], [(median, "median"), (inner, "50%"), (outer, outer_band.name)]


def band_columns(bands: Bands, outer_band: OuterBand) -> list[ReadoutColumn]:
    return [
        ReadoutColumn(percentile_name(level), values) for level, values in zip(outer_band.levels, bands, strict=True)
    ]
