"""A fit as a study that loads and runs as it stands, and from which a block can be pasted into another."""

import json
import math
import re

from mcl.study import formulas, reserved
from mcl.units.symbols import joined_price_year

from .fitting import Estimate
from .reading import History
from .walk import Walk
from .warnings import FEW_POINTS

_YEARS_AHEAD = 25
_RECENT = 5  # changes over which growth is measured
_FASTEST = 0.5


def _identifier(text: str, taken: list[str]) -> str:
    name = re.sub(r"[^a-z0-9]+", "_", text.lower())[:40].strip("_") or "technology"
    name = name if name[0].isalpha() else f"series_{name}"
    while name in (*reserved.IN_FORMULAS, *reserved.IN_RESULTS, *formulas.FUNCTIONS, *taken):
        name += "_"
    taken.append(name)
    return name


def _quoted(text: str) -> str:
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)


def _percent(fraction: float) -> str:
    return f"{100 * fraction:z.{2 if fraction < 0.99 else 8}f}%"


def block(walk: Walk) -> str:
    keys = [
        f"learning_rate: {_percent(walk.rate)}",
        f"standard_error: {_percent(walk.standard_error)}",
        f"noise: {walk.noise:.4g}",
        f"points: {walk.freedom + 2:.6g}",
    ]
    if walk.drift:
        keys = ["model: drifting", *keys, f"drift: {100 * walk.rate_drift:.4g}%"]
    return f"history: {{{', '.join(keys)}}}"


def recent_growth(history: History) -> float:
    """The recent yearly growth of ln(cumulative production), capped at a rate that could last."""
    recent = history[-_RECENT - 1 :]
    return min(recent.doublings * math.log(2) / float(recent.years[-1] - recent.years[0]), math.log1p(_FASTEST))


def _learning(found: Estimate) -> list[str]:
    """The keys that say how the technology learns."""
    if found.walk is None:
        rate = f"dist: normal, mean: {_percent(found.rate)}, sd: {_percent(found.standard_error)}"
        if found.rate + 8 * found.standard_error > 1:  # or a draw could pass 100%
            rate += f", max: {_percent((1 + found.rate) / 2)}"
        return [f"learning_rate: {{{rate}}}  # with no yearly shocks"]
    if not found.walk.can_forecast:
        return ["history: {prior: pooled}  # the fit is too uncertain to forecast from", "rank_on: log"]
    if found.walk.drift:
        return [block(found.walk), "rank_on: log  # a drifting rate gives heavy tails"]
    if found.freedom + 2 < FEW_POINTS:
        return [block(found.walk), "rank_on: log  # few points give heavy tails"]
    return [block(found.walk)]


def _cost(name: str, cost: float, floor: float, factors: list[str]) -> list[str]:
    """The keys `cost` and `floor`. The factors multiply only the part above the floor."""
    if not factors:
        return [f"cost: {cost:.6g}", f"floor: {floor / cost:.6g}"] if floor else [f"cost: {cost:.6g}"]
    moving = " * ".join([f"{cost - floor:.6g}", *factors])
    return [f"cost: {floor:.6g} + {moving}", f"floor: {floor:.6g} / {name}.cost"] if floor else [f"cost: {moving}"]


def study(history: History, found: Estimate, unit: str, first: int) -> str:
    """Write a study that starts from the last cost, in year `first`. Factors are held at their last values."""
    taken: list[str] = []
    name = _identifier(history.name, taken)
    parameters, factors = [], []
    for (label, values), elasticity in zip(history.factors.items(), found.coefficients[1:], strict=False):
        parameter = _identifier(label, taken)
        parameters.append(f"  {parameter}: {values[-1]:.6g}  # its last value; give its path")
        factors.append(f"({parameter} / {values[-1]:.6g}) ** {elasticity:.4g}")

    keys = _cost(name, history.cost[-1], found.floor, factors)
    if unit:
        keys.append(f"unit: {_quoted(joined_price_year(unit))}")
    market = f"initial: {history.cumulative[-1]:.6g}, growth: {math.expm1(recent_growth(history)):.1%}, decline: 0.95"
    keys += [f"cost_year: {first}", f"market: {{{market}}}  # assumed: set your own", *_learning(found)]
    lines = [
        f"# Fitted by {found.description} to {len(history):,} points",
        f"years: {{from: {first}, to: {first + _YEARS_AHEAD}}}",
        *(["parameters:", *parameters] if parameters else []),
        "technologies:",
        f"  {name}:",
        *(f"    {key}" for key in keys),
    ]
    return "\n".join(lines) + "\n"
