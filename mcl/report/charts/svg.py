"""A chart as SVG, for the page. Importing matplotlib would take longer than drawing a whole report this way.

The picture is as wide as a phone's screen, so its text is legible there at its own size.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from markupsafe import Markup

from . import lettering, scales, svg_marks
from .chart import Chart, Legend, Readout, ReadoutColumn
from .colours import GREY, GRID, INK, SOFT
from .scales import Limits, Scale
from .svg_marks import FONT, AxisTransform

_LABEL_FONT = 12
_LINE = 13  # from one line of text to the next
_TICK = 3.5
_SWATCH = 18
_ROW_SHARE = 0.4  # of the width, at most, goes to the names of rows


@dataclass(frozen=True)
class Size:
    width: int
    plot_height: int
    most_y_ticks: int


FULL, SMALL = Size(360, 170, 6), Size(176, 100, 4)


def _texts(lines: Sequence[str], x: float, y: float, step: float = _LINE) -> str:
    """`y` is the baseline of the first line."""
    return "".join(
        [f'<text x="{x:.0f}" y="{y + k * step:.0f}">{escape(line, False)}</text>' for k, line in enumerate(lines)]
    )


def _legend(legend: Legend, indent: float, width: float) -> tuple[str, float]:
    """Lay the keys out in rows above the plot, where they hide nothing. Return their SVG and its height."""
    if not legend:
        return "", 0
    keys = [(mark, lettering.wrapped(text, (width - _SWATCH - 8) / FONT)) for mark, text in legend]
    lengths = [_SWATCH + 4 + FONT * max(map(lettering.width, lines), default=0) for _, lines in keys]
    gap = 9
    one_row = sum(lengths) + gap * (len(keys) - 1)
    start = min(indent, width - (one_row if one_row < width else max(lengths)))
    parts = []
    x = start
    y = 0
    row_lines = 1
    for (mark, lines), length in zip(keys, lengths, strict=True):
        if x + length > width + 0.01 and x > start:
            x = start
            y = y + row_lines * _LINE + 1
            row_lines = 1
        parts += [svg_marks.swatch(mark, x, x + _SWATCH, y + 7), _texts(lines, x + _SWATCH + 4, y + 11)]
        x += length + gap
        row_lines = max(row_lines, len(lines))
    return "".join(parts), y + row_lines * _LINE + 2


@dataclass(frozen=True)
class _YAxis:
    ticks: list[float]
    texts: list[tuple[str, ...]]  # the lines of each tick
    label: tuple[str, ...]
    height: float

    @property
    def width(self) -> float:
        widest = max((lettering.width(line) for lines in self.texts for line in lines), default=0)
        return len(self.label) * _LINE + 4 * bool(self.label) + FONT * widest + _TICK + 4


def _y_axis(scale: Scale, span: Limits, size: Size) -> _YAxis:
    if scale.rows:
        texts = [lettering.wrapped(name, _ROW_SHARE * size.width / FONT, 3) for name in scale.rows]
        row_height = max(20, 12 * max(map(len, texts)) + 3)
        height = max(size.plot_height, row_height * abs(span[1] - span[0]))
        return _YAxis(list(range(len(texts))), texts, (), height)
    ticks = scales.tick_values(scale, span, size.most_y_ticks)
    label = lettering.wrapped(scale.label, (size.plot_height + 12) / _LABEL_FONT, 3)
    return _YAxis(ticks, [(scales.tick_text(scale, span, x),) for x in ticks], label, size.plot_height)


def _draw_y_axis(axis: _YAxis, to_page: AxisTransform, left: float) -> str:
    ticks = [
        _texts(lines, left - _TICK - 3, y + 4 - 6 * (len(lines) - 1), 12)
        for y, lines in zip(to_page(axis.ticks), axis.texts, strict=True)
    ]
    label = _texts(axis.label, -(to_page.start + to_page.end) / 2, 11)
    turned = f'<g transform="rotate(-90)" font-size="{_LABEL_FONT}">{label}</g>' if label else ""
    return f'<g text-anchor="end">{"".join(ticks)}</g>{turned}'


def _draw_x_axis(
    scale: Scale, ticks: list[float], to_page: AxisTransform, bottom: float, width: float
) -> tuple[str, float]:
    """Return its SVG, and where it ends below."""

    def centred(line: str, x: float, font: float) -> float:
        half = font * lettering.width(line) / 2
        return max(half, min(x, width - half))

    parts = []
    for tick, x in zip(ticks, to_page(ticks), strict=True):
        text = scales.tick_text(scale, to_page.span, tick)
        parts.append(_texts([text], centred(text, x, FONT), bottom + _TICK + 12))
    label = f"{scale.label} {scales.offset_text(scale, to_page.span)}".strip()
    lines = lettering.wrapped(label, (width - 4) / _LABEL_FONT, 3)
    middle = centred(max(lines, key=lettering.width, default=""), (to_page.start + to_page.end) / 2, _LABEL_FONT)
    parts.append(f'<g font-size="{_LABEL_FONT}">{_texts(lines, middle, bottom + 32)}</g>')
    return "".join(parts), bottom + 23 + len(lines) * _LINE


def _draw_frame(chart: Chart, x: AxisTransform, y: AxisTransform, x_ticks: list[float], y_ticks: list[float]) -> str:
    """Draw the grid, the two spines and their ticks."""
    xs, ys = x(x_ticks), [] if chart.y.rows else y(y_ticks)
    grid = [f"M{at:.1f} {y.start:.0f}V{y.end:.0f}" for at in xs if chart.x.grid]
    grid += [f"M{x.start:.0f} {at:.1f}H{x.end:.0f}" for at in ys if chart.y.grid]
    spines = [f"M{x.start:.0f} {y.end:.0f}V{y.start:.0f}H{x.end:.0f}"]
    spines += [f"M{at:.1f} {y.start:.0f}v{_TICK}" for at in xs]
    spines += [f"M{x.start:.0f} {at:.1f}h-{_TICK}" for at in ys]
    paths = f'<path d="{"".join(grid)}" stroke="{GRID}"/><path d="{"".join(spines)}" stroke="{GREY}"/>'
    return f'<g fill="none" stroke-width="0.8">{paths}</g>'


def _column(column: ReadoutColumn) -> str:
    """Write a column as JSON, with four digits, or as many more as tell its values apart."""
    values: list[Any] = column.values.tolist() if hasattr(column.values, "tolist") else list(column.values)
    if values and isinstance(values[0], str):
        cells = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
    else:
        finite = [x for x in values if math.isfinite(x)]
        low, high = min(finite, default=0), max(finite, default=0)
        size = max(-low, high)
        digits = 4 + int(math.log10(size / (high - low)) + 0.5) if high - low > 1e-12 * size else 6
        cells = "[" + ",".join([f"{x:.{digits}g}" if math.isfinite(x) else "null" for x in values]) + "]"
    return f"[{json.dumps(column.name, ensure_ascii=False)},{int(column.percent)},{cells}]"


def _readout(readout: Readout, x: AxisTransform, y: AxisTransform) -> str:
    """Write the attribute that page.js reads: the plot's box, where each row lies, and the columns."""
    fields = [f'"box":[{x.start:.0f},{y.end:.0f},{x.end:.0f},{y.start:.0f}]']
    for name, values, to_page in (("x", readout.x, x), ("y", readout.y, y)):
        if values is not None:
            fields.append(f'"{name}":[{",".join([f"{at:.1f}" for at in to_page(values)])}]')
    fields.append(f'"columns":[{",".join(map(_column, readout.columns))}]')
    return " data-readout='{" + escape(",".join(fields), False).replace("'", "&#39;") + "}'"


def draw(chart: Chart, title: str, size: Size = FULL) -> Markup:
    x_span, y_span = scales.limits(chart.x, chart.y, chart.marks)
    y_axis = _y_axis(chart.y, y_span, size)
    left, right = math.ceil(y_axis.width), size.width - 12
    legend, top = _legend(chart.legend, left, size.width)
    if y_offset := "" if chart.y.rows else scales.offset_text(chart.y, y_span):
        legend += _texts([y_offset], min(left, size.width - FONT * lettering.width(y_offset)), top + 11)
        top += _LINE
    top += 7
    bottom = round(top + y_axis.height)

    length = (right - left) / FONT
    x_span = scales.holding_text(x_span, chart.marks, length)
    x_ticks = scales.spaced_ticks(chart.x, x_span, length)
    x, y = AxisTransform(x_span, chart.x.log, left, right), AxisTransform(y_span, chart.y.log, bottom, top)
    x_axis, height = _draw_x_axis(chart.x, x_ticks, x, bottom, size.width)

    parts = [legend, _draw_frame(chart, x, y, x_ticks, y_axis.ticks)]
    parts += [svg_marks.draw(mark, x, y) for mark in chart.marks]
    parts.append(f'<g text-anchor="middle">{x_axis}{_draw_y_axis(y_axis, y, left)}</g>')
    if notes := lettering.wrapped(chart.footnote, (size.width - 4) / FONT, 5):
        parts.append(f'<g text-anchor="end" fill="{SOFT}">{_texts(notes, size.width - 2, height + 11)}</g>')
        height += len(notes) * _LINE + 2
    readout = _readout(chart.readout, x, y) if chart.readout else ""
    return Markup(
        f'<svg viewBox="0 0 {size.width} {height:.0f}" role="img" aria-label="{escape(title)}" '
        f'font-size="{FONT}" fill="{INK}" stroke-linejoin="round"{readout}>{"".join(parts)}</svg>'
    )
