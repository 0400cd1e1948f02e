"""Why an output is uncertain: the ranking, responses to single inputs, and the tornado."""

import math

import numpy as np

from mcl.analysis.bands import Bands
from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.indices import NOT_KNOWN, Finding, IndexEstimate, RankedInput
from mcl.analysis.tornado import Bar
from mcl.errors import MclError
from mcl.report.charts import scales
from mcl.report.charts.chart import Chart, Legend, Readout, ReadoutColumn
from mcl.report.charts.colours import BLUE, GREY, INK, INNER_BAND, LIGHT, ORANGE, OUTER_BAND, SKY
from mcl.report.charts.marks import Band, Bars, Dash, Dots, Intervals, Mark, ReferenceLine, Shape, Text, nth_line
from mcl.report.charts.scales import Scale

from . import parts

MOST_ROWS, MOST_LINES = 10, 6
_FEW_ROWS = 4
_BAR = 0.38  # the height of each of a row's two bars


def _ranking_notes(run: FinishedRun, output: str, all_known: bool) -> list[str]:
    return [
        "some samples are extreme or rare: these indices are unreliable" if output in run.untrusted else "",
        "" if all_known else f"{NOT_KNOWN}: run more samples",
        run.dropped_note("sensitivity"),
    ]


def shown_rows(ranking: list[RankedInput]) -> list[RankedInput]:
    """In a long list, inputs that play no part at all make no row."""
    if len(ranking) <= _FEW_ROWS:
        return ranking
    return [x for x in ranking[:MOST_ROWS] if x.total.value > 1e-20 or not x.is_known]


def _shown_interval(estimate: IndexEstimate) -> tuple[float, float]:
    """Of an index that is not known, show the part that an index can be: all of it, if none of the interval can."""
    low, high = estimate.value - estimate.conf, estimate.value + estimate.conf
    if estimate.is_known:
        return low, high
    return (max(low, 0), min(high, 1)) if low < 1 and high > 0 else (0, 1)


def ranking(run: FinishedRun, output: str, step: int) -> Chart:
    run.need_ranking()
    if not (rows := shown_rows(run.ranking(output, step))):
        raise MclError(f"{run.path}: `{output}`{run.when(output, step)} is constant, so it has no ranking.")
    # Each row has ST above S1.
    estimates = [x.total for x in rows] + [x.first for x in rows]
    heights = [row - _BAR / 2 for row in range(len(rows))] + [row + _BAR / 2 for row in range(len(rows))]
    findings = [estimate.finding for estimate in estimates]
    intervals = list(map(_shown_interval, estimates))
    ends = [x.value if x.is_measured else math.nan for x in estimates]

    def strokes(chosen: list[int], colour: str, width: float, capped: bool) -> Intervals:
        lows, highs = [intervals[k][0] for k in chosen], [intervals[k][1] for k in chosen]
        return Intervals([heights[k] for k in chosen], lows, highs, colour, width, capped=capped)

    legend: Legend = [
        (Bars(heights[half], 0, ends[half], [_BAR] * len(rows), colour), label)
        for half, colour, label in (
            (slice(len(rows)), BLUE, "ST, in total"),
            (slice(len(rows), None), SKY, "S1, alone"),
        )
    ]
    marks = [mark for mark, _ in legend]
    marks.append(strokes([k for k, x in enumerate(findings) if x is not Finding.NOT_KNOWN], INK, 0.7, capped=True))
    if zeros := [k for k, x in enumerate(findings) if x is Finding.ZERO]:
        marks.append(Dots([estimates[k].value for k in zeros], [heights[k] for k in zeros], GREY, Shape.RING, 4.5))
        legend.append((marks[-1], "≈ 0"))
    if unknown := [k for k, x in enumerate(findings) if x is Finding.NOT_KNOWN]:
        marks.append(strokes(unknown, LIGHT, 3, capped=False))
        legend.append((marks[-1], NOT_KNOWN))
    for row, x in enumerate(rows):
        marks.append(Text(max(intervals[row][1], intervals[len(rows) + row][1]), row, x.total.brief, BLUE))

    names = [run.labels.input(x.name) for x in rows]
    columns = [ReadoutColumn("input", names), ReadoutColumn("S1", [str(x.first) for x in rows])]
    columns.append(ReadoutColumn("ST", [str(x.total) for x in rows]))
    return Chart(
        x=Scale(f"share of variance: {run.subject(output, step)}", low=min(0, *map(min, intervals)), grid=True),
        y=scales.rows(names),
        marks=marks,
        legend=legend,
        notes=_ranking_notes(run, output, all_known=not unknown),
        readout=Readout(columns, y=range(len(rows))),
    )


def _leaders_over_time(run: FinishedRun, output: str) -> list[int]:
    """Return the three leaders of the ranked year, and whichever factors lead at some other time."""
    totals = np.nan_to_num(run.index(output, "ST"))
    peaks = totals.max(axis=1)
    now = totals[:, run.step()]
    leaders = np.argsort(-now)[:3].tolist() if now.any() else []
    chosen = [j for j in dict.fromkeys([*leaders, *np.argsort(-peaks).tolist()]) if peaks[j] > 1e-12]
    return sorted(chosen[:MOST_LINES], key=lambda j: -now[j])


def ranking_by_year(run: FinishedRun, output: str) -> Chart:
    """Where an index is not known, its line has a gap and only its interval is shown."""
    run.need_ranking()
    run.need_axis("the ranking by year")
    totals = run.index(output, "ST")
    confs = run.index(output, "ST_conf")
    years = run.model.years
    if np.isnan(totals).all():
        raise MclError(f"{run.path}: `{output}` is constant, so it has no ranking.")
    bands: list[Mark] = []
    legend: Legend = []
    columns = [parts.axis_column(run)]
    all_known = True
    for number, j in enumerate(_leaders_over_time(run, output)):
        estimates = list(map(IndexEstimate, totals[j].tolist(), confs[j].tolist()))
        constant = np.isnan(totals[j])
        lows, highs = np.where(constant, np.nan, np.array(list(map(_shown_interval, estimates))).T)
        line = nth_line(number, years, [x.value if x.is_known else math.nan for x in estimates])
        bands.append(Band(years, lows, highs, line.colour, opacity=0.18))
        label = run.labels.input(run.factors[j])
        legend.append((line, label))
        columns.append(ReadoutColumn(label, ["" if math.isnan(x.value) else str(x) for x in estimates]))
        all_known &= all(x.is_known or math.isnan(x.value) for x in estimates)
    notes = _ranking_notes(run, output, all_known=True)
    notes.append("" if all_known else f"a band with no line is {NOT_KNOWN}: run more samples")
    y = Scale(f"ST for {run.label(output)}", low=0, grid=True)
    marks = [*bands, *(line for line, _ in legend)]
    return Chart(parts.axis_scale(run), y, marks, legend, notes, Readout(columns, x=years))


def response(run: FinishedRun, output: str, name: str, step: int) -> Chart:
    run.need_samples("a response curve")
    slices = run.slices(name)
    outer_band = run.outer_band
    bands = Bands(*slices.quantiles(run.samples(output, step), outer_band.levels))
    marks: list[Mark]
    legend: Legend
    if slices.is_discrete:
        outer = Intervals(slices.centres, bands.outer_low, bands.outer_high, OUTER_BAND, 7, upright=True)
        inner = Intervals(slices.centres, bands.inner_low, bands.inner_high, INNER_BAND, 7, upright=True)
        marks = [outer, inner, median := Dots(slices.centres, bands.median)]
        legend = [(median, "median"), (inner, "50%"), (outer, outer_band.name)]
    else:
        marks, legend = parts.fan_marks(slices.centres, bands, outer_band)
    label = run.input_with_unit(name)
    percent = run.descriptions[name].percent
    is_wide = parts.is_wide([values[step] for values in run.bands(output)])
    columns = [ReadoutColumn(label, slices.centres, percent), *parts.band_columns(bands, outer_band)]
    return Chart(
        x=Scale(label, parts.is_skewed(slices.centres), percent, margin=0.12 if slices.is_discrete else 0),
        y=Scale(
            run.output_with_unit(output, step),
            log=is_wide and bands.outer_low.min() > 0,
            grid=True,
            unit=run.unit(output),
        ),
        marks=marks,
        legend=legend,
        notes=[run.dropped_note()],
        readout=Readout(columns, x=slices.centres),
    )


def _tornado_texts(texts: list[str], reach: list[float], centre: float, row: int) -> list[Text]:
    """Write the input's two values beside the ends of its bars, or together if both bars go the same way."""
    if reach[0] * reach[1] > 0:
        return [Text(centre + max(reach, key=abs), row, " / ".join(texts), rightward=reach[0] > 0)]
    rises = reach[1] >= reach[0]
    return [
        Text(centre + reach[0], row, texts[0], rightward=not rises),
        Text(centre + reach[1], row, texts[1], rightward=rises),
    ]


def tornado(run: FinishedRun, output: str, step: int, bars: list[Bar]) -> Chart:
    if not (bars := bars[:MOST_ROWS]):
        raise MclError(f"{run.path}: no single input moves the base case of `{output}`, so it has no tornado.")
    centre = run.base_case.output(output)[step]
    outputs = np.array([bar.outputs for bar in bars])
    reach = np.nan_to_num(outputs - centre)
    same_way = reach[:, 0] * reach[:, 1] > 0  # such bars share their row's height
    legend: Legend = []
    for side, (colour, label) in enumerate(((ORANGE, "input at its P5"), (BLUE, "at its P95"))):
        y = np.arange(len(bars)) + same_way * (side - 0.5) * 0.32
        legend.append((Bars(y, centre, centre + reach[:, side], np.where(same_way, 0.32, 0.64), colour), label))
    marks = [mark for mark, _ in legend]
    marks.append(ReferenceLine(centre, INK, Dash.DASHED, 1, upright=True))
    shown = []
    for row, bar in enumerate(bars):
        values = [run.descriptions[bar.input].shown(x, abs(bar.inputs[1] - bar.inputs[0])) for x in bar.inputs]
        texts = [f"{text} invalid" if math.isnan(y) else text for text, y in zip(values, bar.outputs, strict=True)]
        marks += _tornado_texts(texts, reach[row].tolist(), centre, row)
        shown.append(values)
    names = [run.input_with_unit(bar.input) for bar in bars]
    columns = [ReadoutColumn("input", names)]
    for side, level in enumerate(("P5", "P95")):
        columns += [
            ReadoutColumn(f"its {level}", [x[side] for x in shown]),
            ReadoutColumn(f"output at its {level}", outputs[:, side]),
        ]
    x = Scale(run.output_with_unit(output, step), margin=0.02, grid=True)
    return Chart(x, scales.rows(names), marks, legend, readout=Readout(columns, y=range(len(bars))))
