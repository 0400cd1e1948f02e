"""Markets: cumulative production X(t), which is positive and never shrinks."""

from ..errors import refusal
from ..graph.graph import Node
from ..kernels.instructions import Op
from ..lowering import expressions, rules
from ..lowering.scope import Scope, Series
from ..schema.markets import Market

_FORMS = [{"initial", "growth"}, {"initial", "growth", "decline"}, {"initial", "additions"}, {"cumulative"}]
_ROUNDING = 1e-12  # a fall this small is not shrinking


def declare(scope: Scope, market: Market) -> None:
    expressions.declare(scope, market.initial, market.growth, market.decline, market.additions, market.cumulative)
    scope.define(market.name, market.place, lambda: _cumulative(scope, market))
    scope.markets[market.name.removeprefix("markets.")] = market.name


def _cumulative(scope: Scope, market: Market) -> Series:
    """X(t) = X(t-1) · (1 + growth(t) · decline^k), or X(t-1) + additions(t), or the value given."""
    if set(market.places) not in _FORMS:
        if market.unread:
            return scope.broken
        raise refusal(
            market.place,
            "a market has `initial` with `growth` (and perhaps `decline`), `initial` with `additions`, or "
            f"`cumulative` alone. This one has {', '.join(market.places) or 'no keys'}.",
        )
    graph, start = scope.graph, market.initial or market.cumulative
    assert start is not None
    series = [scope.guard(scope[start.name][0], rules.POSITIVE_MARKET, start.place, start.name)]
    if market.growth:
        scope.need_calendar(market.growth.place, "`growth`")
        growth, declines = scope[market.growth.name], scope.constant(1)
        if market.decline:
            declines = scope.guarded(market.decline.name, rules.DECLINE)
        for k in range(1, len(growth)):
            rate = scope.guard(growth[k], rules.GROWTH, market.growth.place, market.growth.name)
            slowing = graph.apply(Op.POWER, declines[k], graph.constant(k))
            series.append(graph.multiply(series[-1], graph.apply(Op.MULTIPLY_ADD, rate, slowing, graph.one)))
        scope.base_checks.append(lambda base: _doubt_percentages(scope, market, base))
        return series
    given = market.additions or start
    if market.additions:
        scope.need_years(given.place, "`additions`")
    for node in scope[given.name][1:]:
        total = graph.add(series[-1], node) if market.additions else node
        least = graph.linear(series[-1], 1 - _ROUNDING)
        series.append(scope.guard(total, rules.NO_SHRINKING, given.place, market.name, low=least))
    return series


def _doubt_percentages(scope: Scope, market: Market, base: dict[Node, float]) -> None:
    for value, usual in ((market.growth, 1), (market.decline, 1.5)):
        if value and (lowest := min(base[node] for node in scope[value.name])) > usual:
            scope.notices.append(f"{value.place}: {lowest:g} means {lowest:.0%}. Did you mean {lowest:g}%?")
    if market.decline and 0 < (highest := max(base[node] for node in scope[market.decline.name])) < 0.3:
        kept = f"each year keeps only {highest:.0%} of the growth before. To lose that much, write {1 - highest:g}."
        scope.notices.append(f"{market.decline.place}: {kept}")
