"""Figures for the questions after the ranking: Shapley effects, the value of information, and updated bands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mcl.analysis.bands import Bands, percentile_name
from mcl.analysis.formatting import number
from mcl.analysis.indices import IndexEstimate
from mcl.report.charts import scales
from mcl.report.charts.chart import Chart, Legend, Readout, ReadoutColumn
from mcl.report.charts.colours import BLUE, GREY, INK, LIGHT
from mcl.report.charts.marks import Band, Bars, Dash, Dots, Intervals, Line, Mark, ReferenceLine, Shape, Text
from mcl.report.charts.scales import Scale

from . import parts
from .drivers import MOST_ROWS

if TYPE_CHECKING:  # updating loads the kernels
    from mcl.analysis.questions.decision import DecisionAnalysis
    from mcl.analysis.questions.updating import Posterior

_BAR = 0.64  # of a row's height


def _bars(label: str, names: list[str], estimates: Sequence[tuple[float, float]], texts: list[str]) -> Chart:
    """A bar for each of the first names, with its 95% interval."""
    left_out = len(names[MOST_ROWS:])
    names, texts = names[:MOST_ROWS], texts[:MOST_ROWS]
    values, confs = np.array(estimates[:MOST_ROWS]).T
    rows = range(len(names))
    marks: list[Mark] = [
        Bars(rows, 0, values, [_BAR] * len(rows), BLUE),
        Intervals(rows, values - confs, values + confs, INK, 0.7, capped=True),
    ]
    marks += [Text(values[row] + confs[row], row, texts[row], BLUE) for row in rows]
    return Chart(
        x=Scale(label, low=min(0, (values - confs).min()), grid=True),
        y=scales.rows(names),
        marks=marks,
        notes=[f"the largest {MOST_ROWS} of {MOST_ROWS + left_out}" if left_out else ""],
        readout=Readout(
            [ReadoutColumn("input", names), ReadoutColumn(label, values), ReadoutColumn("± (95%)", confs)], y=rows
        ),
    )


def shapley(subject: str, effects: dict[str, IndexEstimate]) -> Chart:
    """`effects` are by label, the largest first."""
    estimates = list(effects.values())
    return _bars(f"Shapley effect: {subject}", list(effects), estimates, [x.brief for x in estimates])


def information(decision: DecisionAnalysis) -> Chart:
    unit = decision.comparison.unit
    rows = list(decision.information.values())
    label = f"value of finding out ({unit})" if unit else "value of finding out"
    texts = [number(x.worth.value) if x.worth.is_above_zero else "" for x in rows]
    chart = _bars(label, [x.label for x in rows], [x.worth for x in rows], texts)
    everything = ReferenceLine(decision.perfect_information.value, GREY, Dash.DASHED, upright=True)
    chart.marks.append(everything)
    chart.legend = [(chart.marks[0], "one input or group"), (everything, "everything")]
    return chart


def _updated_ranges(update: Posterior, output: str, before: Bands, after: Bands) -> Chart:
    """For an output that does not change over time."""
    run = update.run
    rows = range(2)
    bands = Bands(*np.array([before, after])[:, :, -1].T)
    outer = Intervals(rows, bands.outer_low, bands.outer_high, BLUE, 1.3)
    inner = Intervals(rows, bands.inner_low, bands.inner_high, BLUE, 7)
    median = Dots(bands.median, rows, BLUE, Shape.RING, 5.5)
    legend: Legend = [(median, "median"), (inner, "50%"), (outer, run.outer_band.name)]
    observed = [
        ReferenceLine(x.value, INK, Dash.DASHED, upright=True) for x in update.observations if x.output == output
    ]
    legend += [(rule, "observed") for rule in observed[:1]]
    names = ["before", "after"]
    readout = Readout([ReadoutColumn("", names), *parts.band_columns(bands, run.outer_band)], y=rows)
    x = Scale(run.output_with_unit(output), grid=True)
    return Chart(x, scales.rows(names), [outer, inner, median, *observed], legend, readout=readout)


def updated_bands(update: Posterior, output: str) -> Chart:
    """The bands before and after, and what was observed."""
    run, years, outer_band = update.run, update.run.model.years, update.run.outer_band
    before = run.bands(output)
    after = Bands(*(update.quantile(output, level) for level in outer_band.levels))
    if not run.changes_over_time(output):
        return _updated_ranges(update, output, before, after)
    old_band = Band(years, before.outer_low, before.outer_high, LIGHT, opacity=0.6)
    old_median = Line(years, before.median, GREY, Dash.DASHED)
    (outer, inner, median), legend = parts.fan_marks(years, after, outer_band)
    marks = [old_band, outer, inner, old_median, median]
    legend += [(old_median, "median before"), (old_band, f"{outer_band.name} before")]
    observed = [x for x in update.observations if x.output == output]
    values = [x.value for x in observed]
    if observed:
        marks.append(Dots([years[x.step] for x in observed], values, INK, size=5))
        legend.append((marks[-1], "observed"))
    columns = [parts.axis_column(run), *parts.band_columns(after, outer_band)]
    columns += [ReadoutColumn(f"{percentile_name(x)} before", run.quantile(output, x)) for x in outer_band.levels[::2]]
    y = parts.band_scale(run.output_with_unit(output), np.concatenate([*before, *after, values]))
    return Chart(parts.axis_scale(run), y, marks, legend, readout=Readout(columns, x=years))
