"""New capacity in each year: along an S-curve, or as a share of another market's."""

import itertools
import math
import sys
from functools import partial

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.model.features import requirements
from mcl.model.graph.graph import Node
from mcl.model.lowering import rules
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series

from .keys import Market, SCurve

_STEEPNESS = Rule(
    "steepness is a growth rate per year, above 0 and at most 5", 1e-6, 5, "`min:` and `max:`", fraction=True
)
_TOTAL = Rule("the total includes `initial`, and so cannot be below it", 0)
_SHARE = Rule("a share of a market must lie between 0 and 100%", 0, 1, "`min:` and `max:`", fraction=True)
_SHARES = Rule("shares cannot sum to more than 100% (a market with no `share` takes the rest)", high=1 + 1e-12)
_RISE = Rule("it must rise before the year `by`, so bring the midpoint nearer", math.sqrt(sys.float_info.epsilon))
_STRETCH = 20  # years between exponentials. With steepness ≤ 5, what overflows would have given 0 throughout.


def _logistic(scope: Scope, steepness: Node, midpoint: Node) -> Series:
    """1 / (1 + exp(-steepness · (year - midpoint))). From year to year, the exponential is one multiplication."""
    graph = scope.graph
    series = []
    slope = graph.linear(steepness, -1 / math.log(2))
    ratio = graph.apply(Op.EXP2, slope, graph.one)
    power = graph.one
    for t, year in enumerate(scope.year):
        if t % _STRETCH:
            power = graph.multiply(power, ratio)
        else:
            power = graph.apply(Op.EXP2, slope, graph.subtract(year, midpoint))
        series.append(graph.divide(graph.one, graph.add(graph.one, power)))
    return series


def s_curve(scope: Scope, curve: SCurve, initial: Node) -> Series:
    """additions(t) = (total - initial) · w(t) / Σ w up to `by`, where w is the logistic or its yearly rise."""
    scope.need_calendar(curve.place, "`s_curve`")
    example = "{total: 1000, by: 2050, midpoint: 2035, steepness: 0.3}"
    if (
        not requirements.has_keys(curve, example, "total", "midpoint", "steepness")
        or curve.unread
        or not scope.knows_years
    ):
        return scope.broken
    assert curve.total and curve.midpoint and curve.steepness
    graph = scope.graph
    by = len(scope.years) - 1 if curve.by is None else scope.year_index(curve.by, curve.places["by"])
    if by == 0:
        message = "the total must be reached after the first year, which has `initial`. Give a later `by` or last year."
        raise refusal(curve.places.get("by", curve.place), message)
    steepness = requirements.single(scope, curve.steepness, _STEEPNESS)
    level = _logistic(scope, steepness, requirements.calendar_year(scope, curve.midpoint))
    if curve.of == "additions":
        weights = level[1:]
        rise = graph.total(level[1 : by + 1])
    else:
        weights = [graph.subtract(b, a) for a, b in itertools.pairwise(level)]
        rise = graph.subtract(level[by], level[0])
    rise = scope.validation.guard(rise, _RISE, curve.place, "the rise of the S-curve")
    total = requirements.single(scope, curve.total, rules.POSITIVE_MARKET)
    total = scope.validation.guard(total, _TOTAL, curve.total.place, curve.total.name, low=initial)
    scale = graph.divide(graph.subtract(total, initial), rise)
    return [graph.zero, *(graph.multiply(scale, weight) for weight in weights)]


def share(scope: Scope, market: Market, rivals: list[Market], total: str) -> Series:
    """A market's part of the additions that it splits with its rivals.

    `rivals` includes the market itself, and `total` is the name of the sum of their shares.
    """
    graph = scope.graph
    remainders = _remainders(rivals)
    if market.share:
        own = scope.guarded(market.share.name, _SHARE)
        return own if remainders or len(rivals) == 1 else scope.each(graph.if_valid, scope[total], own)
    if remainders and market is not remainders[0]:
        if any(rival.unread for rival in remainders):
            return scope.broken
        message = (
            f"it has no `share`, and nor has `{remainders[0].name}`. Only one market can take the rest. Give a share."
        )
        raise refusal(market.place, message)
    return scope.each(partial(graph.subtract, graph.one), scope[total])


def _remainders(rivals: list[Market]) -> list[Market]:
    """The markets that take the share that the others leave."""
    return sorted((rival for rival in rivals if "share" not in rival.places), key=lambda rival: rival.name)


def total_share(scope: Scope, whole: str, rivals: list[Market]) -> Series:
    """The sum of the shares that are given, which is invalid above 100%."""
    rivals = sorted(rivals, key=lambda rival: rival.name)
    shares = [scope.guarded(rival.share.name, _SHARE) for rival in rivals if rival.share]
    place = (_remainders(rivals) or rivals)[-1].place
    text = f"the sum of the shares of `{whole}`"
    total = scope.total(*shares) if shares else scope.constant(0)
    return scope.each(lambda node: scope.validation.guard(node, _SHARES, place, text), total)
