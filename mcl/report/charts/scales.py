"""A chart's scales: their limits, their ticks and the text of each tick."""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from mcl.analysis.formatting import separator, typeset

from . import lettering
from .marks import Mark, Text, extent

Limits = tuple[float, float]
TEXT_GAP = 0.3  # ems between a point and its text
_NARROW = 1e-5  # a range this small beside its values is written as differences from an offset


class Ticks(Enum):
    NUMBERS = auto()
    WHOLE_NUMBERS = auto()
    YEARS = auto()
    PROBABILITIES = auto()  # 0%, 25%, … 100%


@dataclass(frozen=True)
class Scale:
    label: str = ""
    log: bool = False
    percent: bool = False
    low: float | None = None  # a limit that is None follows the marks
    high: float | None = None
    margin: float = 0.05  # beyond the marks, as a share of their range
    ticks: Ticks = Ticks.NUMBERS
    grid: bool = False
    unit: str = ""  # the label of a small chart
    rows: Sequence[str] = ()  # names for y = 0, 1, 2, …, from the top


def probabilities(label: str) -> Scale:
    return Scale(label, percent=True, low=-0.01, high=1.02, ticks=Ticks.PROBABILITIES, grid=True)


def rows(names: Sequence[str]) -> Scale:
    margin = 0.55 + max(0, 3 - len(names)) / 2
    return Scale(low=len(names) - 1 + margin, high=-margin, rows=names)


def _limits(scale: Scale, values: list[float]) -> Limits:
    if scale.low is not None and scale.high is not None and scale.low != scale.high:
        return float(scale.low), float(scale.high)
    floor = 0 if scale.log else -math.inf
    values = [x for x in values if floor < x < math.inf] or [1.0]
    low = float(min(values) if scale.low is None else scale.low)
    high = float(max(values) if scale.high is None else scale.high)
    if high - low <= 1e-14 * abs(high):
        half = 0.05 * abs(high) or 1
        return low - half * (scale.low != 0), high + half
    if scale.log:
        factor = math.exp(scale.margin * (math.log(high) - math.log(low)))
        wider = low / factor, high * factor
    else:
        wider = low - scale.margin * (high - low), high + scale.margin * (high - low)
    return wider[0] if scale.low is None else low, wider[1] if scale.high is None else high


def limits(x: Scale, y: Scale, marks: Sequence[Mark]) -> tuple[Limits, Limits]:
    """Return the limits of x and of y."""
    xs: list[float] = []
    ys: list[float] = []
    for mark_xs, mark_ys in map(extent, marks):
        xs += mark_xs
        ys += mark_ys
    return _limits(x, xs), _limits(y, ys)


def holding_text(span: Limits, marks: Sequence[Mark], length: float) -> Limits:
    """Widen the limits of a linear x scale, `length` ems long, until the chart's texts lie inside them."""
    texts = [mark for mark in marks if isinstance(mark, Text)]
    shares = [min(0.4, (lettering.width(text.text) + 2 * TEXT_GAP) / length) for text in texts]
    low, high = span
    for _ in range(4):  # widening one end moves the texts at the other
        for text, share in zip(texts, shares, strict=True):
            if text.rightward:
                high = max(high, low + (text.x - low) / (1 - share))
            else:
                low = min(low, high - (high - text.x) / (1 - share))
    return low, high


def _linear_ticks(low: float, high: float, most: int, whole: bool) -> list[float]:
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(x * power for x in ((1, 2, 5, 10) if whole else (1, 2, 2.5, 5, 10, 20)) if x * power >= least * 0.999)
    step = max(step, 1) if whole else step
    return [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    powers = range(math.floor(math.log10(low)), min(308, math.floor(math.log10(high) + 1e-9)) + 1)
    for factors in ((1, 2, 5), (1, 3), (1,)):
        ticks = [x * 10.0**power for power in powers for x in factors if low <= x * 10.0**power <= high * (1 + 1e-9)]
        if len(ticks) <= most + 1:
            return ticks
    return ticks[:: math.ceil(len(ticks) / (most + 1))]


def tick_values(scale: Scale, span: Limits, most: int) -> list[float]:
    """Return round values that divide the span into at most `most` parts, or into more if that leaves only one."""
    low, high = sorted(span)
    if scale.ticks is Ticks.PROBABILITIES and high - low > 0.9:
        return [0, 0.25, 0.5, 0.75, 1] if most >= 4 else [0, 0.5, 1]
    if scale.log and low > 0 and len(ticks := _log_ticks(low, high, most)) > 1:
        return ticks
    for parts in range(max(most, 1), most + 4):
        ticks = _linear_ticks(low, high, parts, scale.ticks in (Ticks.WHOLE_NUMBERS, Ticks.YEARS))
        if len(ticks) > 1:
            break
    return ticks


def offset(span: Limits) -> float:
    """Return the round number that the ticks of a very narrow range are counted from, or else 0."""
    low, high = sorted(span)
    return round(low, -1 - math.floor(math.log10(high - low))) if 0 < high - low < _NARROW * abs(low) else 0


def offset_text(scale: Scale, span: Limits) -> str:
    if not (start := offset(span)):
        return ""
    return typeset(f"{100 * start:+,.15g}%" if scale.percent else f"{start:+,.15g}")


@functools.lru_cache(maxsize=1024)
def _in_full(value: float) -> str:
    """Write a number with no factor in a corner for the reader to miss."""
    if abs(value) < 1e7:
        return typeset(f"{value:z{separator(value)}.10g}")
    digits, _, power = f"{value:.8e}".partition("e")
    return typeset(f"{digits.rstrip('0').rstrip('.')}e{power}")


def tick_text(scale: Scale, span: Limits, value: float) -> str:
    if scale.ticks is Ticks.YEARS:
        return f"{value:.0f}"
    start = offset(span)
    value -= start
    if not scale.log and abs(value) < 1e-3 * abs(span[1] - span[0]):
        value = 0
    rounded = float(f"{value * (100 if scale.percent else 1):.{2 if start else 8}e}")
    return _in_full(rounded) + ("%" if scale.percent else "")


def spaced_ticks(scale: Scale, span: Limits, length: float) -> list[float]:
    """Return as many ticks as have room for their text, side by side on a scale that is `length` ems long."""
    position = math.log if scale.log and min(span) > 0 else float
    ems = length / abs(position(span[1]) - position(span[0]))
    for most in range(max(2, min(6, int(length / 3))), 0, -1):
        ticks = tick_values(scale, span, most)
        if len(ticks) < 2:
            return ticks
        widest = max(lettering.width(tick_text(scale, span, x)) for x in ticks)
        if min(position(b) - position(a) for a, b in itertools.pairwise(ticks)) * ems >= widest + 0.7:
            return ticks
    return [ticks[0], ticks[-1]] if len(ticks) > 2 else ticks[:1]
