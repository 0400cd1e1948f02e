"""A fit as a study that loads and runs as it stands, and from which a block can be pasted into another."""

import json
import math
import re

from mcl.units.symbols import joined_price_year

from .fitting import METHODS, Estimate
from .reading import History
from .walk import Walk
from .warnings import FEW_POINTS

_YEARS_AHEAD = 25
_RECENT = 5  # changes over which growth is measured
_FASTEST = 0.5
_TAKEN = ("year", "pi", "markets", "sample", "row", "quantile", "input", "inputs", "statistic")
_FUNCTIONS = ("exp", "log", "sqrt", "sin", "abs", "min", "max", "where", "crf", "cumsum", "at")


def _identifier(text: str, taken: list[str]) -> str:
    name = re.sub(r"[^a-z0-9]+", "_", text.lower())[:40].strip("_") or "technology"
    name = name if name[0].isalpha() else f"series_{name}"
    while name in (*_TAKEN, *_FUNCTIONS, *taken):
        name += "_"
    taken.append(name)
    return name


def _quoted(text: str) -> str:
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)


def _percent(fraction: float) -> str:
    return f"{100 * fraction:z.{2 if fraction < 0.99 else 8}f}%"


def block(walk: Walk) -> str:
    numbers = f"learning_rate: {_percent(walk.rate)}, standard_error: {_percent(walk.standard_error)}"
    return f"history: {{{numbers}, noise: {walk.noise:.4g}, points: {walk.freedom + 2:.6g}}}"


def recent_growth(history: History) -> float:
    """Of ln(cumulative production), a year, but no more than would last."""
    recent = history[-_RECENT - 1 :]
    return min(recent.doublings * math.log(2) / float(recent.years[-1] - recent.years[0]), math.log1p(_FASTEST))


def _learning(found: Estimate) -> list[str]:
    if found.walk and not found.walk.can_forecast:
        return ["history: {prior: pooled}  # the fit is too uncertain to forecast from", "rank_on: log"]
    if found.walk:
        return [block(found.walk), *["rank_on: log  # few points give heavy tails"] * (found.freedom + 2 < FEW_POINTS)]
    rate, error = _percent(found.rate), _percent(found.standard_error)
    limit = f", max: {_percent((1 + found.rate) / 2)}" * (found.rate + 8 * found.standard_error > 1)
    return [f"learning_rate: {{dist: normal, mean: {rate}, sd: {error}{limit}}}  # with no yearly shocks"]


def study(history: History, found: Estimate, unit: str, first: int) -> str:
    """From the last observed cost, in the year `first`. Factors become parameters, held at their last values."""
    taken: list[str] = []
    name, cost = _identifier(history.name, taken), history.cost[-1]
    parameters, moving = [], f"{cost - found.floor:.6g}"
    for (label, values), elasticity in zip(history.factors.items(), found.coefficients[1:], strict=False):
        parameters.append(f"  {_identifier(label, taken)}: {values[-1]:.6g}  # its last value; give its path")
        moving += f" * ({taken[-1]} / {values[-1]:.6g}) ** {elasticity:.4g}"
    if not parameters:
        amounts = [f"cost: {cost:.6g}", *[f"floor: {found.floor / cost:.6g}"] * (found.floor > 0)]
    elif found.floor:
        amounts = [f"cost: {found.floor:.6g} + {moving}", f"floor: {found.floor:.6g} / {name}.cost"]
    else:
        amounts = [f"cost: {moving}"]
    stock, growth = history.cumulative[-1], math.expm1(recent_growth(history))
    keys = [
        *amounts,
        *[f"unit: {_quoted(joined_price_year(unit))}"] * bool(unit),
        f"cost_year: {first}",
        f"market: {{initial: {stock:.6g}, growth: {growth:.1%}, decline: 0.95}}  # assumed: set your own",
        *_learning(found),
    ]
    lines = [
        f"# Fitted by {METHODS[found.method]} to {len(history):,} points",
        f"years: {{from: {first}, to: {first + _YEARS_AHEAD}}}",
        *(["parameters:", *parameters] if parameters else []),
        "technologies:",
        f"  {name}:",
        *(f"    {key}" for key in keys),
    ]
    return "\n".join(lines) + "\n"
