"""What must be true: held-out samples, and the ranges that set apart those that reach a target."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from mcl.analysis import explanations, responses, scenario_discovery
from mcl.analysis.findings import Findings
from mcl.analysis.formatting import chance
from mcl.arrays import Floats

from . import parts
from .style import BLUE, INK, ORANGE, drawing, plain

_DOTS = 700
_FEW_VALUES = 12


def _limits(draws: Floats, log: bool) -> Floats:
    ends, (p05, p95) = np.quantile(draws, [0.002, 0.998]), np.quantile(draws, [0.05, 0.95])
    ends = ends if log else ends.clip(2 * p05 - p95, 2 * p95 - p05)
    ends = ends if ends[1] > ends[0] else np.array([draws.min(), draws.max()])
    margins = np.array([-1, 1]) * (0.2 if len(np.unique(draws)) <= _FEW_VALUES else 0.04)
    return ends * (ends[1] / ends[0]) ** margins if log else ends + margins * np.ptp(ends)


def _between(draws: Floats, end: float) -> float:
    """Halfway between the draws on either side, so that the frame never passes through a discrete input's value."""
    below, above = draws[draws < end], draws[draws >= end]
    return (below.max() + above.min()) / 2 if len(below) and len(above) else end


def _scattered(draws: Floats) -> Floats:
    """A discrete input's dots are spread a little, or they would hide one another."""
    values, shown = np.unique(draws), draws[:_DOTS]
    if not 1 < len(values) <= _FEW_VALUES:
        return shown
    return shown + np.diff(values).min() * np.random.default_rng(int(draws.argmax())).uniform(-0.15, 0.15, len(shown))


@drawing
def box(ax: Axes, found: Findings, target: str, step: int, chosen: scenario_discovery.Box) -> Axes:
    """The samples over the two most telling inputs. With one input, the probability along it."""
    test, names = scenario_discovery.held_out(found.valid), list(chosen.ranges)[:2]
    reached, draws = explanations.outcomes(found, target, step)[test], [found.inputs[name][test] for name in names]
    limits, frame = [np.array([-0.02, 1.02])] * 2, [(-math.inf, math.inf)] * 2
    parts.probabilities(ax.yaxis)
    for k, (name, values, axis) in enumerate(zip(names, draws, (ax.xaxis, ax.yaxis), strict=False)):
        parts.numbers(axis, log=(log := parts.is_skewed(values)), percent=found.descriptions[name].percent)
        axis.set_label_text(parts.input_label(found, name, (48, 30)[k]))
        low, high = chosen.ranges[name]
        limits[k], frame[k] = _limits(values, log), (_between(values, low), _between(values, high))
    if len(names) == 2:
        x, y, hit = _scattered(draws[0]), _scattered(draws[1]), reached[:_DOTS]
        hits = ax.plot(x[hit], y[hit], "o", color=BLUE, markersize=2.6, markeredgewidth=0)[0]
        misses = ax.plot(x[~hit], y[~hit], "x", color=ORANGE, markersize=2.8, markeredgewidth=0.7)[0]
        keys: parts.Keys = [(hits, f"reached{found.by(step)}"), (misses, "not reached")]
    else:
        keys = [(ax.plot(*responses.probability(draws[0], reached), "o-", color=BLUE, markersize=3)[0], target)]
        ax.set_ylabel(plain(f"probability{found.by(step)}", 32))
    (left, right), (bottom, top) = (np.clip(ends, *limit) for ends, limit in zip(frame, limits, strict=True))
    outline = Rectangle((left, bottom), right - left, top - bottom, fill=False, edgecolor=INK, linewidth=1.3, zorder=3)
    keys.append((ax.add_patch(outline), f"inside: {chance(chosen.inside)}"))
    outline.set_clip_on(False)
    ax.set(xlim=limits[0], ylim=limits[1])
    parts.legend(ax, keys)
    unseen = [
        f"inside also means that {name} is {explanations.range_words(found, name, *chosen.ranges[name])}"
        for name in list(chosen.ranges)[2:]
    ]
    return parts.footnote(ax, *unseen, found.dropped_note)
