"""Markets: cumulative production X(t), which is positive and never shrinks.

X = new capacity so far + replacements so far + what spills over from other markets.
"""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from mcl.errors import Place, refusal, suggestion
from mcl.kernels.instructions import Op
from mcl.model.features import requirements
from mcl.model.features.delays import Delay
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions, rules
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.model.lowering.validation import BaseValues
from mcl.study.values import Path

from . import deployment
from .keys import Market

_DRIVERS = [{"growth"}, {"growth", "decline"}, {"additions"}, {"s_curve"}, {"share_of"}, {"share_of", "share"}]
_FORMS = [{"cumulative"}, *({"initial", *keys} for keys in _DRIVERS)]
_EXTRAS = {"lifetime", "spillover"}
_ROUNDING = 1e-12  # a fall this small is not shrinking
_LIFETIME = Rule("a lifetime is in years, from 1 to 1000", 1, 1000, "`min:` and `max:`")
_SPILLOVER = Rule("spill-over must lie between 0 and 100%", 0, 1, "`min:` and `max:`", fraction=True)


@dataclass
class Markets:
    """The markets of one study, named or written in place."""

    names: dict[str, str] = field(default_factory=dict)  # the full name of each, by the name that `market:` takes
    written: dict[str, Market] = field(default_factory=dict)  # by full name, if they could be read
    rivals: dict[str, list[Market]] = field(default_factory=dict)  # by the market that they have shares of


def declare_named(scope: Scope, entries: Mapping[str, Market | None]) -> None:
    for name, market in entries.items():
        scope.state(Markets).names[name] = f"markets.{name}"
        if market:
            declare(scope, market)


def declare(scope: Scope, market: Market) -> None:
    name = market.name
    curve = market.s_curve
    expressions.declare(scope, market.initial, market.growth, market.decline, market.additions, market.cumulative)
    expressions.declare(scope, market.share, *market.spillover.values())
    requirements.declare_durations(scope, market.lifetime)
    if curve:
        expressions.declare(scope, curve.total, curve.midpoint, curve.steepness)
    markets = scope.state(Markets)
    markets.written[name] = market
    markets.names[name.removeprefix("markets.")] = name
    if market.share_of:
        whole = market.share_of.text.removeprefix("markets.")
        rivals = markets.rivals.setdefault(whole, [])
        rivals.append(market)
        scope.offer(f"markets.{whole} (shares)", None, partial(deployment.total_share, scope, whole, rivals))
        scope.define(f"{name}.share_of", market.share_of.place, partial(_shared, scope, market))
    extended = bool(_EXTRAS & set(market.places))
    scope.define(name, market.place, partial(_experience if extended else _installed, scope, market))
    offers: dict[str, Callable[[], Series]] = {
        "installed": partial(_installed, scope, market) if extended else lambda: scope[name],
        "replacements": partial(_replacements, scope, market),
        "production": lambda: scope.each(scope.graph.add, scope[f"{name} (new)"], scope[f"{name}.replacements"]),
    }
    for word, lower in offers.items():
        scope.offer(f"{name}.{word}", market.place, lower)
    for step, build in (("new", _new), ("made", _made)):
        scope.offer(f"{name} ({step})", None, partial(build, scope, market))


def find(scope: Scope, text: str, place: Place) -> str | None:
    """The full name of a market, or None if it could not be read."""
    markets = scope.state(Markets)
    name = text.removeprefix("markets.")
    if name not in markets.names and not scope.names.is_unread(f"markets.{name}"):
        raise refusal(place, f"`{name}` is not under `markets`. {suggestion(name, markets.names)}")
    full = markets.names.get(name)
    return full if full in markets.written else None


def _is_complete(market: Market) -> bool:
    keys = set(market.places) - _EXTRAS
    if keys in _FORMS or (keys == {"initial"} and _EXTRAS & set(market.places)):
        return not keys & market.unread
    if market.unread:
        return False
    raise refusal(
        market.place,
        "a market has `initial` with one of `growth` (and perhaps `decline`), `additions`, `s_curve` and `share_of` "
        f"(and perhaps `share`), or `cumulative` alone. This one has {', '.join(market.places) or 'no keys'}.",
    )


def _first(scope: Scope, market: Market) -> Node:
    start = market.initial or market.cumulative
    assert start is not None
    return scope.validation.guard(scope[start.name][0], rules.POSITIVE_MARKET, start.place, start.name)


def _installed(scope: Scope, market: Market) -> Series:
    """X(t) = X(t-1) · (1 + growth(t) · decline^k), or X(t-1) + additions(t), or the value given."""
    if not _is_complete(market):
        return scope.broken
    graph = scope.graph
    series = [_first(scope, market)]
    if market.s_curve or market.share_of:  # their additions cannot be negative
        return list(itertools.accumulate(scope[f"{market.name} (new)"][1:], graph.add, initial=series[0]))
    if market.growth:
        scope.need_calendar(market.growth.place, "`growth`")
        growth = scope[market.growth.name]
        declines = scope.constant(1)
        if market.decline:
            declines = scope.guarded(market.decline.name, rules.DECLINE)
        for k in range(1, len(growth)):
            rate = scope.validation.guard(growth[k], rules.GROWTH, market.growth.place, market.growth.name)
            slowing = graph.apply(Op.POWER, declines[k], graph.constant(k))
            series.append(graph.multiply(series[-1], graph.apply(Op.MULTIPLY_ADD, rate, slowing, graph.one)))
        scope.validation.base_checks.append(lambda base: _warn_of_percentages(scope, market, base))
        return series
    _warn_of_early_end(scope, market)
    given = market.additions or market.cumulative
    if not given:
        return scope.steady(series[0])
    if market.additions:
        scope.need_years(given.place, "`additions`")
    for node in scope[given.name][1:]:
        total = graph.add(series[-1], node) if market.additions else node
        least = graph.linear(series[-1], 1 - _ROUNDING)
        series.append(scope.validation.guard(total, rules.NO_SHRINKING, given.place, market.name, low=least))
    return series


def _yearly_rises(scope: Scope, cumulative: Series) -> Series:
    graph = scope.graph
    return [graph.zero, *(graph.zero if a == b else graph.subtract(b, a) for a, b in itertools.pairwise(cumulative))]


def _new(scope: Scope, market: Market) -> Series:
    """New capacity in each year. That of the first year is part of `initial`, and counts as 0."""
    if not _is_complete(market):
        return scope.broken
    if market.s_curve:
        return deployment.s_curve(scope, market.s_curve, _first(scope, market))
    if not market.share_of:
        return _yearly_rises(scope, scope[f"{market.name}.installed"])
    scope.need_years(market.share_of.place, "`share_of`")
    whole = market.share_of.text.removeprefix("markets.")
    shares = deployment.share(scope, market, scope.state(Markets).rivals[whole], f"markets.{whole} (shares)")
    return [scope.graph.zero, *map(scope.graph.multiply, shares[1:], scope[f"{market.name}.share_of"][1:])]


def _shared(scope: Scope, market: Market) -> Series:
    assert market.share_of
    whole = find(scope, market.share_of.text, market.share_of.place)
    return scope[f"{whole} (new)"] if whole else scope.broken


def _replacements(scope: Scope, market: Market) -> Series:
    """replacements(t) = production(t - lifetime). The initial stock retires evenly over one lifetime."""
    if not market.lifetime:
        return scope.constant(0)
    scope.need_calendar(market.lifetime.place, "`lifetime`")
    graph = scope.graph
    delay = Delay(scope, market.lifetime, _LIFETIME)
    series = [graph.zero]
    production = [graph.divide(scope[f"{market.name}.installed"][0], delay.years[0])]
    for t, new in enumerate(scope[f"{market.name} (new)"][1:], 1):
        series.append(delay.arriving(production, t))
        production.append(graph.add(new, series[-1]))
    return series


def _made(scope: Scope, market: Market) -> Series:
    """The market's own cumulative production, replacements included."""
    installed = scope[f"{market.name}.installed"]
    if not market.lifetime:
        return installed
    return list(itertools.accumulate(scope[f"{market.name}.production"][1:], scope.graph.add, initial=installed[0]))


def _experience(scope: Scope, market: Market) -> Series:
    """A market's production, plus spillover from others. A changing spillover acts on each year's production."""
    graph = scope.graph
    terms = [scope[f"{market.name} (made)"]]
    for word, value in sorted(market.spillover.items()):
        other = value and find(scope, word, value.place)
        if not value or not other:
            return scope.broken
        if other == market.name:
            raise refusal(value.place, "a market's own production counts already. Name another market.")
        parts = scope.guarded(value.name, _SPILLOVER)
        made = scope[f"{other} (made)"]
        if len(set(parts)) == 1:
            terms.append(scope.each(graph.multiply, parts, made))
        else:
            steps = map(graph.multiply, parts, [made[0], *scope[f"{other}.production"][1:]])
            terms.append(list(itertools.accumulate(steps, graph.add)))
    return scope.total(*terms)


def _warn_of_early_end(scope: Scope, market: Market) -> None:
    path = market.cumulative
    if isinstance(path, Path) and scope.years and scope.years[0] <= (end := max(path.points)) < scope.years[-1]:
        warning = f"this path ends at {end}, so no new capacity is built after that. Add a point for {scope.years[-1]}."
        scope.warn(path.place, warning)


def _warn_of_percentages(scope: Scope, market: Market, base: BaseValues) -> None:
    for value, usual in ((market.growth, 1), (market.decline, 1.5)):
        if value and (lowest := min(base[node] for node in scope[value.name])) > usual:
            scope.warn(value.place, f"{lowest:g} means {lowest:.0%}. Did you mean {lowest:g}%?")
    if market.decline and 0 < (highest := max(base[node] for node in scope[market.decline.name])) < 0.3:
        kept = f"each year keeps only {highest:.0%} of the growth before. To lose that much, write {1 - highest:g}."
        scope.warn(market.decline.place, kept)
