"""What follows from a cost: its structure, overall learning rate, nominal price and learning investment."""

import re
from collections.abc import Callable
from functools import partial

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.model.features import learning, requirements
from mcl.model.features.markets import equations as markets
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.model.lowering.validation import BaseValues
from mcl.study.key_readers import NameReference
from mcl.study.values import Value
from mcl.units.unit import BARE

from . import component_cost
from .inheritance import Site
from .keys import LearningInvestment, Part, Technology

_INFLATION = Rule("inflation must lie between -50% and 100% a year", -0.5, 1 - 1e-9, "`min:` and `max:`", fraction=True)
_PRICE_YEAR = re.compile(r"([A-Z]{3}|[€$£])[_ ]?((?:19|20)\d\d)\b")  # as in EUR2017


def declare(root: Site, technology: Technology) -> None:
    scope = root.scope
    name = technology.name
    for site in root.walk():
        _offer(site, "overall_learning_rate", _overall_rate)
        if site.parent:
            _offer(site, "fraction", _fraction)
    for site in root.walk():
        with scope.problems:
            _publish(site, technology.unit)
    if inflation := technology.inflation:
        expressions.declare(scope, inflation)
        scope.define(f"{name}.nominal", inflation.place, partial(_nominal, root, inflation, technology.unit))
        unit = _PRICE_YEAR.sub(r"\1", technology.unit)
        scope.publish(f"{name}.nominal", f"nominal {unit}" if unit else "")
    if investment := technology.learning_investment:
        requirements.declare_quantities(scope, investment.break_even)
        scope.define(investment.name, investment.place, partial(_investment, root, investment))
        scope.publish(investment.name, investment.unit)


def _offer(site: Site, word: str, lower: Callable[[Site], Series]) -> None:
    """Offer `PART.word`, unless a component has that name."""
    if word not in site.part.components:
        site.scope.offer(f"{site.part.name}.{word}", site.part.place, partial(lower, site))


def _publish(site: Site, unit: str) -> None:
    part = site.part
    wanted = set(site.part.publish)
    if wanted & {"components", "fractions"} and "components" not in part.places:
        raise refusal(part.places["publish"], "it has no components to publish. Move this to the part that has them.")
    children = [each for each in part.components.values() if each]
    if "components" in wanted:
        for child in children:
            site.scope.publish(child.name, unit)
    derived: list[tuple[Part, str]] = [(child, "fraction") for child in children if "fractions" in wanted]
    if "overall_learning_rate" in wanted:
        derived.append((part, "overall_learning_rate"))
    for owner, word in derived:
        if word in owner.components:
            raise refusal(part.places["publish"], f"`{owner.name}.{word}` is a component's name. Rename that.")
        site.scope.publish(f"{owner.name}.{word}")


def _per_cost(site: Site, series: Series, what: str) -> Series:
    scope = site.scope
    origin = Origin(site.part.place, f"{what} / {site.part.name}")
    return scope.each(
        lambda x, cost: scope.validation.with_origin(scope.graph.divide(x, cost), origin), series, scope[site.part.name]
    )


def _fraction(site: Site) -> Series:
    """A component's share of its parent's cost."""
    assert site.parent
    return _per_cost(site.parent, site.scope[site.part.name], site.part.name)


def _overall_rate(site: Site) -> Series:
    """1 - 2^b, where b is the mean of the leaves' slopes, weighted by cost. A floor has a slope of 0."""
    scope = site.scope
    graph = scope.graph
    weights: dict[tuple[Node, ...], list[Series]] = {}  # leaves that learn alike share one term
    for leaf in site.leaves():
        above = scope.each(graph.subtract, scope[leaf.relative], component_cost.floor(leaf) or scope.constant(0))
        if above == scope.broken:
            return scope.broken
        if (slope := component_cost.slope(leaf)) != scope.constant(0):
            weight = scope.each(graph.multiply, leaf.scaled(scope[leaf.amount]), slope)
            weights.setdefault(tuple(above), []).append(weight)
    if not weights:
        return scope.constant(0)
    terms = [
        scope.each(lambda x, *alike: graph.multiply(x, graph.total(alike)), list(above), *group)
        for above, group in weights.items()
    ]
    mean = _per_cost(site, scope.total(*terms), "the cost that learns")
    return scope.each(lambda b: graph.subtract(graph.one, graph.apply(Op.EXP2, b, graph.one)), mean)


def _nominal(site: Site, inflation: Value, unit: str) -> Series:
    """cost(t) · Π (1 + inflation(s)) from the price year to t. Beyond the study's years, the nearest rate holds."""
    scope = site.scope
    graph = scope.graph
    scope.need_calendar(inflation.place, "`inflation`")
    stated = _PRICE_YEAR.search(unit)
    price_year = int(stated[2]) if stated else scope.years[site.cost_year]
    start = min(max(int(price_year - scope.years[0]), 0), len(scope.years) - 1)
    rises = scope.each(partial(graph.add, graph.one), scope.guarded(inflation.name, _INFLATION))
    slopes = learning.log2(scope, rises)
    inside = learning.along(scope, slopes, scope.year, start)
    outside = learning.Curve(scope.steady(slopes[start]), scope.constant(scope.years[start] - price_year))
    return scope.each(graph.multiply, scope[site.part.name], learning.factor(scope, [inside, outside], None))


def _production(site: Site, written: LearningInvestment) -> Series:
    scope = site.scope
    market = site.part.market
    if "market" not in site.part.places:
        raise refusal(written.place, "this needs to know how much is built. Give the technology itself a `market`.")
    name = (
        markets.find(scope, market.text, market.place) if isinstance(market, NameReference) else market and market.name
    )
    return scope[f"{name}.production"] if name else scope.broken


def _investment(site: Site, written: LearningInvestment) -> Series:
    """I(t) = I(t-1) + production(t) · (gap(t-1) + gap(t)) / 2.

    The gap is cost - break_even until that first reaches 0, and 0 from then on.
    """
    scope = site.scope
    graph = scope.graph
    scope.need_years(written.place, "`learning_investment`")
    if not requirements.has_keys(written, "{break_even: 500, unit: million EUR}", "break_even"):
        return scope.broken
    assert written.break_even
    first = 0 if written.first is None else scope.year_index(written.first, written.places["from"])
    target = scope[written.break_even.name]
    if measures.unit_of(scope, written.break_even.name) != BARE:  # a plain number is in the technology's unit
        target = requirements.in_unit_of(scope, site.part.name, written.break_even, target)
    excess = scope.each(graph.subtract, scope[site.part.name], target)
    gap = graph.apply(Op.MAX, excess[first], graph.zero)
    twice = graph.zero
    series = [graph.zero] * (first + 1)
    for built, above in list(zip(_production(site, written), excess, strict=True))[first + 1 :]:
        before = gap
        gap = graph.apply(Op.SELECT, gap, graph.apply(Op.MAX, above, graph.zero), graph.zero)
        twice = graph.apply(Op.MULTIPLY_ADD, built, graph.add(before, gap), twice)
        series.append(graph.linear(twice, 0.5))
    scope.validation.base_checks.append(partial(_warn_of_break_even, scope, written, gap))
    return series


def _warn_of_break_even(scope: Scope, written: LearningInvestment, gap: Node, base: BaseValues) -> None:
    if base[gap] > 0:
        warning = f"the base case is still above break-even{scope.axis.at(scope.years[-1])}"
        scope.warn(written.place, f"{warning}, so this is only the investment so far.")
