"""Several options in one figure."""

import math

import numpy as np

from mcl.analysis.bands import Bands, OuterBand, percentile_name
from mcl.analysis.comparison import Comparison, Option
from mcl.report.charts import scales
from mcl.report.charts.chart import Chart, Legend, Readout, ReadoutColumn
from mcl.report.charts.colours import BLUE, GREY
from mcl.report.charts.marks import Band, Dots, Intervals, Mark, ReferenceLine, Shape, nth_line
from mcl.report.charts.scales import Scale

from . import parts

MOST_BANDS = 4  # more would hide one another
MOST_LINES = 8


def _value_label(comparison: Comparison, year: float | None = None) -> str:
    first = comparison.first
    if comparison.subject:
        return first.output_with_unit(comparison.subject, None if year is None else first.step(year))
    return f"{comparison.unit}{comparison.when(year)}".strip()


def _notes(comparison: Comparison, shown: int) -> list[str]:
    total = len(comparison.options)
    return [
        f"the first {shown} of {total} options" if shown < total else "",
        "invalid samples were dropped" if any(option.run.dropped_note() for option in comparison.options) else "",
    ]


def _bands(option: Option, outer_band: OuterBand) -> Bands:
    return Bands(*(option.run.quantile(option.output, level) for level in outer_band.levels))


def fans(comparison: Comparison) -> Chart:
    """Show each option's median, in its outer band if there are few options."""
    outer_band, years = comparison.outer_band, comparison.years
    has_bands = len(comparison.options) <= MOST_BANDS
    areas: list[Mark] = []
    legend: Legend = []
    columns, shown = [parts.axis_column(comparison.first, years)], []
    for number, option in enumerate(comparison.options[:MOST_LINES]):
        steps = np.searchsorted(option.run.model.years, years)
        bands = Bands(*(values[steps] for values in _bands(option, outer_band)))
        line = nth_line(number, years, bands.median)
        legend.append((line, option.label))
        columns.append(ReadoutColumn(option.label, bands.median))
        shown.append(bands.median)
        if has_bands:
            areas.append(Band(years, bands.outer_low, bands.outer_high, line.colour, opacity=0.16))
            shown += [bands.outer_low, bands.outer_high]
            columns.append(ReadoutColumn(f"{option.label}, {percentile_name(outer_band.low)}", bands.outer_low))
            columns.append(ReadoutColumn(f"{option.label}, {percentile_name(outer_band.high)}", bands.outer_high))
    return Chart(
        x=parts.axis_scale(comparison.first, years),
        y=parts.band_scale(_value_label(comparison), shown),
        marks=[*areas, *(line for line, _ in legend)],
        legend=legend,
        notes=[f"medians and {outer_band.name} bands" if has_bands else "medians", *_notes(comparison, len(legend))],
        readout=Readout(columns, x=years),
    )


def ranges(comparison: Comparison, year: float | None) -> Chart:
    """Show each option's median and its two bands in one year."""
    outer_band, options = comparison.outer_band, comparison.options
    table = np.array([np.array(_bands(x, outer_band))[:, x.run.step(year)] for x in options]).T
    bands = Bands(*table)
    rows = range(len(options))
    names = [option.label for option in options]
    outer = Intervals(rows, bands.outer_low, bands.outer_high, BLUE, 1.3)
    inner = Intervals(rows, bands.inner_low, bands.inner_high, BLUE, 7)
    median = Dots(bands.median, rows, BLUE, Shape.RING, 5.5)
    return Chart(
        x=Scale(_value_label(comparison, year), log=parts.is_wide(table), grid=True),
        y=scales.rows(names),
        marks=[outer, inner, median],
        legend=[(median, "median"), (inner, "50%"), (outer, outer_band.name)],
        notes=_notes(comparison, len(options)),
        readout=Readout([ReadoutColumn("option", names), *parts.band_columns(bands, outer_band)], y=rows),
    )


def odds_by_year(comparison: Comparison) -> Chart:
    """Show the probability that each of the other options is cheaper than the first."""
    years = comparison.years
    legend: Legend = []
    columns = [parts.axis_column(comparison.first, years)]
    for number, option in enumerate(comparison.options[1:MOST_LINES], 1):
        odds = [math.nan if x.tie == 1 else x.probability for x in comparison.odds_of(number, 0, years)]
        legend.append((nth_line(number, years, odds), option.label))
        columns.append(ReadoutColumn(option.label, odds, percent=True))
    return Chart(
        x=parts.axis_scale(comparison.first, years),
        y=scales.probabilities(f"probability of being {comparison.lower} than {comparison.options[0].label}"),
        marks=[*(line for line, _ in legend), ReferenceLine(0.5, GREY, width=0.7)],
        legend=legend,
        notes=_notes(comparison, len(legend) + 1),
        readout=Readout(columns, x=years),
    )
