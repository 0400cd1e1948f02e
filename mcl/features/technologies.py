"""Technologies: trees of components, with costs or shares, that inherit how they learn."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from ..errors import refusal, suggestion
from ..graph.graph import Node
from ..kernels.instructions import Op
from ..lowering import expressions, rules
from ..lowering.scope import Scope, Series
from ..schema.constants import Reference
from ..schema.markets import Market
from ..schema.technologies import Part, Technology
from ..study.distributions import Distribution
from ..study.laws import Continuous
from ..study.values import Formula, Value
from . import forecasts, learning, markets


def declare(scope: Scope, technology: Technology) -> None:
    cost_year = 0
    if technology.cost_year is not None:
        with scope.problems:
            cost_year = scope.year_index(technology.cost_year, technology.places["cost_year"])
    for site in _Site(scope, technology, None, cost_year).walk():
        site.declare()
    scope.publish(technology.name, technology.unit, technology.rank_on)


class _Site:
    """A technology or component in its place in the tree.

    Its cost is `amount · relative`: the cost in the cost year, times what learning has left of it. Shares
    weight the relative costs, so one share changes one term of a sum rather than every sibling.
    """

    def __init__(self, scope: Scope, part: Part, parent: "_Site | None", cost_year: int) -> None:
        self.scope, self.part, self.parent, self.cost_year = scope, part, parent, cost_year
        self.share: Value | None = getattr(part, "share", None)
        self.children = [_Site(scope, x, self, cost_year) for _, x in sorted(part.components.items()) if x]
        self.is_shared = any(child.share for child in self.children)
        self.relative, self.amount = f"{part.name} (relative)", f"{part.name} (amount)"
        self.rescale = f"{part.name} (rescale)"

    def walk(self) -> Iterator["_Site"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @cached_property
    def declarers(self) -> dict[str, list["_Site"]]:
        """The sites from here down that declare each property. Unreadable properties go under ""."""
        found: dict[str, list[_Site]] = {}
        for site in self.walk():
            for name in [""] if "properties" in site.part.unread else site.part.properties:
                found.setdefault(name, []).append(site)
        return found

    def lineage(self) -> list["_Site"]:
        return [self, *self.parent.lineage()] if self.parent else [self]

    def setter(self, key: str) -> Part | None:
        return next((site.part for site in self.lineage() if key in site.part.places), None)

    def inherited(self, key: str) -> Any:
        return getattr(self.setter(key), key, None)

    def declare(self) -> None:
        scope, part = self.scope, self.part
        rates = [each.learning_rate for each in part.properties.values() if each]
        exponents = (part.scales_with or {}).values()
        expressions.declare(scope, part.cost, part.learning_rate, part.floor, part.learning_starts, *rates, *exponents)
        if part.history:
            forecasts.declare(scope, part.history)
            if part.learning_rate:
                scope.problems.add(part.history.place, "it has both a `learning_rate` and a `history`. Keep one.")
        if self.children:
            scope.structures[part.name] = {word: x.name for word, x in part.components.items() if x}
        if isinstance(part.market, Market):
            markets.declare(scope, part.market)
        elif part.market:
            scope.define(f"{part.name}.market", part.market.place, lambda: self.named_market(part.market))
        if part.unread & {"components", "properties", "market"} or None in part.components.values():
            scope.unread.add(part.name)
        if not self.declared_dirichlet():
            expressions.declare(scope, *(child.share for child in self.children))
        sound = False
        with scope.problems:
            sound = self.is_sound()
        steps = {
            self.amount: self.lower_amount,
            self.relative: self.lower_relative,
            self.rescale: self.lower_rescale,
        }
        for name, lower in steps.items():
            scope.define(name, None, lower if sound else lambda: scope.broken)
        scope.define(part.name, part.place, self.lower_cost if sound else lambda: scope.broken)

    def is_sound(self) -> bool:
        part, priced = self.part, bool(self.part.cost or self.share)
        shared = [child for child in self.children if child.share]
        if len(self.children) < len(part.components) or ("components" in part.places and not self.children):
            if not part.components and "components" not in part.unread:
                raise refusal(part.places["components"], "no components are listed. Add some, or remove the key.")
            return False
        if part.cost and self.share:
            raise refusal(part.place, "it has both a `cost` and a `share`. Keep one.")
        if shared and len(shared) < len(self.children):
            other = next(child for child in self.children if not child.share).part
            message = f"it has no `share`, but `{shared[0].part.name}` has. Give siblings all shares or all costs."
            raise refusal(other.place, message)
        if self.children and priced and not shared:
            key = "cost" if part.cost else "share"
            message = f"its components have no shares to divide this by. Give each a `share`, or remove `{key}`."
            raise refusal(part.places[key], message)
        if not priced and (shared or not self.children):
            if self.parent and self.parent.is_shared:
                return False  # the parent reports it
            raise refusal(part.place, f"`cost` is missing. Give its cost{' or `share`' * bool(self.parent)}.")
        return True

    def declared_dirichlet(self) -> bool:
        """Shares ~ Dirichlet(concentration · written shares): gamma draws, rescaled to sum to 1."""
        scope, shares = self.scope, self.part.shares
        if not shares:
            return False
        written = {
            child.share.name: child.share.tree
            for child in self.children
            if isinstance(child.share, Formula) and isinstance(child.share.tree, float) and child.share.tree > 0
        }
        if shares.dist != "dirichlet" or not 1 <= (shares.concentration or 0) <= 1e9:
            message = "write {dist: dirichlet, concentration: 50}, with a concentration from 1 to 1e9."
        elif len(written) < max(2, len(self.children)):
            message = "Dirichlet shares need two or more components, each with a number above 0 as its `share`."
        else:
            for child in self.children:
                assert child.share and shares.concentration
                mean = written[child.share.name]
                gamma = Continuous("gamma", (shares.concentration * mean / sum(written.values()), 0, 1))
                scope.define_input(child.share.name, child.share.place, Distribution(gamma, mean, shares.note))
            scope.simplexes[shares.name] = list(written)
            return True
        scope.problems.add(shares.place, message)
        return False

    def lower_cost(self) -> Series:
        scope = self.scope
        if self.part.cost or self.share:
            return scope.each(scope.graph.multiply, scope[self.amount], scope[self.relative])
        return self.total([scope[child.part.name] for child in self.children])

    def lower_amount(self) -> Series:
        scope = self.scope
        if self.share and self.parent:
            fraction = scope.each(scope.graph.multiply, self.guarded_share(), scope[self.parent.rescale])
            return scope.each(scope.graph.multiply, scope[self.parent.amount], fraction)
        return scope[self.part.cost.name] if self.part.cost else scope.broken

    def guarded_share(self) -> Series:
        assert self.share
        return self.scope.guarded(self.share.name, rules.SHARE)

    def total(self, terms: list[Series]) -> Series:
        return self.scope.each(lambda *nodes: self.scope.graph.total(nodes), *terms)

    def lower_rescale(self) -> Series:
        """1 / the sum of its components' shares."""
        scope, graph = self.scope, self.scope.graph
        if not self.children or not self.children[0].share:
            return scope.broken
        total = self.total([child.guarded_share() for child in self.children])

        def check(base: dict[Node, float]) -> None:
            for t, node in enumerate(total):
                if abs(base[node] - 1) > 0.02 + 1e-12:
                    when = f" in {scope.years[t]}" if len(set(total)) > 1 else ""
                    hint = "Write shares as 60% or 0.6" if base[node] > 50 else "Correct them, or add a component"
                    message = f"the shares sum to {base[node] * 100:.6g}%{when}, outside 98–102%. {hint}."
                    raise refusal(self.part.places["components"], message)

        scope.base_checks.append(check)
        origin = rules.Origin(self.part.places["components"], "1 / the sum of the shares")
        return scope.each(lambda node: scope.noted(graph.divide(graph.one, node), origin), total)

    def lower_relative(self) -> Series:
        scope, graph = self.scope, self.scope.graph
        if not self.children:
            return self.leaf()
        if not self.children[0].share:
            return scope.broken
        shares = [child.guarded_share() for child in self.children]
        terms = [scope.each(graph.multiply, x, scope[c.relative]) for x, c in zip(shares, self.children, strict=True)]
        return scope.each(
            lambda weighted, plain, rescale: graph.one if weighted == plain else graph.multiply(weighted, rescale),
            self.total(terms),
            self.total(shares),
            scope[self.rescale],
        )

    def leaf(self) -> Series:
        """floor + (1 - floor) · (X(t) / X(cost_year))^log2(1 - learning_rate) · Π property(t)^exponent"""
        scope, floor = self.scope, self.inherited("floor")
        teacher = next((x.part for x in self.lineage() if {"learning_rate", "history"} & set(x.part.places)), None)
        if not teacher:
            message = "it has no `learning_rate`, here or above. Give one; 0 keeps the cost constant."
            raise refusal(self.part.place, message)
        if teacher.history:
            curves = forecasts.curves(scope, teacher.history, self.market(), self.cost_year)
        elif teacher.learning_rate:
            curves = self.curves(teacher.learning_rate)
        else:
            return scope.broken
        for name, exponent in sorted((self.inherited("scales_with") or {}).items()):
            for each in self.property_curves(name, exponent) if exponent else []:
                slope = scope.each(scope.graph.multiply, each.slope, scope[exponent.name])
                curves.append(learning.Curve(slope, each.doublings))
        return learning.factor(scope, curves, scope.guarded(floor.name, rules.FLOOR) if floor else None)

    def property_curves(self, name: str, exponent: Value) -> list[learning.Curve]:
        """From the nearest declaration above, or else the only one in the technology."""
        declarers = self.lineage()[-1].declarers
        above = [site for site in self.lineage() if name in site.part.properties]
        owners = above[:1] or declarers.get(name, [])
        if len(owners) > 1:
            raise refusal(exponent.place, f"several components declare `{name}`. Declare it above this one.")
        if not owners:
            if "" in declarers:
                return []
            raise refusal(exponent.place, f"`{name}` is not under `properties`. {suggestion(name, declarers)}")
        declared = owners[0].part.properties[name]
        if declared and not declared.learning_rate and not declared.unread:
            raise refusal(declared.place, "`learning_rate` is missing. Give the property's own rate.")
        return owners[0].curves(declared.learning_rate) if declared and declared.learning_rate else []

    def curves(self, rate: Value) -> list[learning.Curve]:
        """The curve of a rate on this site's market, or none for a rate of 0."""
        scope = self.scope
        if scope[rate.name] == scope.constant(0):
            return []
        if not self.setter("market"):
            if scope[rate.name] == scope.broken:  # it may have been meant as 0
                return []
            scope.guarded(rate.name, rules.LEARNING_RATE)
        return [learning.curve(scope, rate.name, self.market(), self.cost_year)]

    def market(self) -> Series:
        """X counts as `learning_starts` until it passes it."""
        scope, owner, starts = self.scope, self.setter("market"), self.inherited("learning_starts")
        if not owner:
            message = "it learns but has no `market`, here or above. Add, say, market: {initial: 100, growth: 10%}."
            raise refusal(self.part.place, message)
        market = scope[f"{owner.name}.market"] if owner.market else scope.broken
        return scope.each(partial(scope.graph.apply, Op.MAX), market, scope[starts.name]) if starts else market

    def named_market(self, reference: Reference | Market | None) -> Series:
        assert isinstance(reference, Reference)
        scope, name = self.scope, reference.text.removeprefix("markets.")
        if name in scope.markets:
            return scope[scope.markets[name]]
        if scope.is_unread(f"markets.{name}"):
            return scope.broken
        raise refusal(reference.place, f"`{name}` is not under `markets`. {suggestion(name, scope.markets)}")
