"""Technologies: trees of components, with costs or shares, that inherit how they learn."""

from functools import partial

from mcl.errors import refusal
from mcl.model.features.markets import equations as markets
from mcl.model.features.markets.keys import Market
from mcl.model.lowering import expressions, rules
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.model.lowering.validation import BaseValues
from mcl.study.distributions.families import Continuous
from mcl.study.distributions.reading import UncertainInput
from mcl.study.key_readers import NameReference
from mcl.study.values import Formula

from . import component_cost, cost_factors, derived, research
from .inheritance import Site
from .keys import Technology


def declare(scope: Scope, technology: Technology) -> None:
    cost_year = 0
    if technology.cost_year is not None:
        with scope.problems:
            cost_year = scope.year_index(technology.cost_year, technology.places["cost_year"])
    root = Site(scope, technology, None, cost_year)
    for site in root.walk():
        _declare(site)
    if technology.output:
        scope.publish(technology.name, technology.unit, technology.rank_on)
    derived.declare(root, technology)


def _declare(site: Site) -> None:
    scope = site.scope
    part = site.part
    rates = [each.learning_rate for each in part.properties.values() if each]
    exponents = (part.scales_with or {}).values()
    expressions.declare(scope, part.cost, part.learning_rate, part.floor, part.learning_starts, *rates, *exponents)
    if part.history:
        from . import forecasts  # only now, since it brings the table reader and the fits

        forecasts.declare(scope, part.history)
        if part.learning_rate:
            scope.problems.add(part.history.place, "it has both a `learning_rate` and a `history`. Keep one.")
    if part.research:
        research.declare(scope, part.research)
    cost_factors.declare(site)
    if site.children:
        scope.outputs.structures[part.name] = {word: x.name for word, x in part.components.items() if x}
    if isinstance(part.market, Market):
        markets.declare(scope, part.market)
    elif part.market:
        scope.define(f"{part.name}.market", part.market.place, partial(_named_market, scope, part.market))
    if part.unread & {"components", "properties", "market"} or None in part.components.values():
        scope.names.unread.add(part.name)
    unread = [*part.unread & {"research", "breaks"}]
    unread += [f"breaks.{name}" for name, written in (part.breaks or {}).items() if not written]
    scope.names.unread |= {f"{part.name}.{key}" for key in unread}
    if not _declare_dirichlet(site):
        expressions.declare(scope, *(child.share for child in site.children))
    is_complete = False
    with scope.problems:
        is_complete = _is_complete(site)
    steps = {
        site.amount: partial(_amount, site),
        site.relative: partial(_relative, site),
        site.rescale: partial(_rescale, site),
    }
    for name, lower in steps.items():
        scope.define(name, None, lower if is_complete else lambda: scope.broken)
    scope.define(part.name, part.place, partial(_cost, site) if is_complete else lambda: scope.broken)


def _is_complete(site: Site) -> bool:
    part = site.part
    priced = bool(site.part.cost or site.share)
    shared = [child for child in site.children if child.share]
    if len(site.children) < len(part.components) or ("components" in part.places and not site.children):
        if not part.components and "components" not in part.unread:
            raise refusal(part.places["components"], "no components are listed. Add some, or remove the key.")
        return False
    if part.cost and site.share:
        raise refusal(part.place, "it has both a `cost` and a `share`. Keep one.")
    if shared and len(shared) < len(site.children):
        other = next(child for child in site.children if not child.share).part
        message = f"it has no `share`, but `{shared[0].part.name}` has. Give siblings all shares or all costs."
        raise refusal(other.place, message)
    if site.children and priced and not shared:
        key = "cost" if part.cost else "share"
        message = f"its components have no shares to divide this by. Give each a `share`, or remove `{key}`."
        raise refusal(part.places[key], message)
    if not priced and (shared or not site.children):
        if site.parent and site.parent.is_shared:
            return False  # the parent reports it
        raise refusal(part.place, f"`cost` is missing. Give its cost{' or `share`' if site.parent else ''}.")
    return True


def _declare_dirichlet(site: Site) -> bool:
    """Shares ~ Dirichlet(concentration · written shares): gamma draws, rescaled to sum to 1. False if they are not."""
    scope = site.scope
    shares = site.part.shares
    if not shares:
        return False
    written = {
        child.share.name: child.share.tree
        for child in site.children
        if isinstance(child.share, Formula) and isinstance(child.share.tree, float) and child.share.tree > 0
    }
    if shares.dist != "dirichlet" or not 1 <= (shares.concentration or 0) <= 1e9:
        message = "write {dist: dirichlet, concentration: 50}, with a concentration from 1 to 1e9."
    elif len(written) < max(2, len(site.children)):
        message = "Dirichlet shares need two or more components, each with a number above 0 as its `share`."
    else:
        for child in site.children:
            assert child.share and shares.concentration
            mean = written[child.share.name]
            gamma = Continuous("gamma", (shares.concentration * mean / sum(written.values()), 0, 1))
            scope.define_input(child.share.name, child.share.place, UncertainInput(gamma, mean, shares.note))
        scope.inputs.simplexes[shares.name] = list(written)
        return True
    scope.problems.add(shares.place, message)
    return False


def _cost(site: Site) -> Series:
    scope = site.scope
    if site.part.cost or site.share:
        return scope.each(scope.graph.multiply, site.scaled(scope[site.amount]), scope[site.relative])
    return scope.total(*[scope[child.part.name] for child in site.children])


def _amount(site: Site) -> Series:
    scope = site.scope
    if site.share and site.parent:
        fraction = scope.each(scope.graph.multiply, _guarded_share(site), scope[site.parent.rescale])
        return scope.each(scope.graph.multiply, scope[site.parent.amount], fraction)
    return scope[site.part.cost.name] if site.part.cost else scope.broken


def _guarded_share(site: Site) -> Series:
    assert site.share
    return site.scope.guarded(site.share.name, rules.SHARE)


def _rescale(site: Site) -> Series:
    """1 / the sum of its components' shares."""
    scope = site.scope
    graph = scope.graph
    if not site.children or not site.children[0].share:
        return scope.broken
    total = scope.total(*[_guarded_share(child) for child in site.children])

    def check(base: BaseValues) -> None:
        for t, node in enumerate(total):
            if abs(base[node] - 1) > 0.02 + 1e-12:
                when = f" in {scope.years[t]}" if len(set(total)) > 1 else ""
                hint = "Write shares as 60% or 0.6" if base[node] > 50 else "Correct them, or add a component"
                message = f"the shares sum to {base[node] * 100:.6g}%{when}, outside 98–102%. {hint}."
                raise refusal(site.part.places["components"], message)

    scope.validation.base_checks.append(check)
    origin = rules.Origin(site.part.places["components"], "1 / the sum of the shares")
    return scope.each(lambda node: scope.validation.with_origin(graph.divide(graph.one, node), origin), total)


def _relative(site: Site) -> Series:
    scope = site.scope
    graph = scope.graph
    if not site.children:
        return component_cost.relative(site)
    if not site.children[0].share:
        return scope.broken
    shares = [_guarded_share(child) for child in site.children]
    terms = [
        scope.each(graph.multiply, child.scaled(share), scope[child.relative])
        for share, child in zip(shares, site.children, strict=True)
    ]
    return scope.each(
        lambda weighted, plain, rescale: graph.one if weighted == plain else graph.multiply(weighted, rescale),
        scope.total(*terms),
        scope.total(*shares),
        scope[site.rescale],
    )


def _named_market(scope: Scope, reference: NameReference) -> Series:
    name = markets.find(scope, reference.text, reference.place)
    return scope[name] if name else scope.broken
