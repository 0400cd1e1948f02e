"""Where a technology or component stands in its tree, and what it inherits there."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.values import Value

from .keys import Part


class Site:
    """A technology or component in its place in the tree.

    Its cost is `amount · scale · relative`: the cost in the cost year, times what size, input prices and breaks
    do to a leaf, times what learning has left. Shares weight the relative costs, so one share changes one term
    of a sum rather than every sibling.
    """

    def __init__(self, scope: Scope, part: Part, parent: "Site | None", cost_year: int) -> None:
        self.scope = scope
        self.part = part
        self.parent = parent
        self.cost_year = cost_year
        self.share: Value | None = getattr(part, "share", None)
        self.children = [Site(scope, x, self, cost_year) for _, x in sorted(part.components.items()) if x]
        self.is_shared = any(child.share for child in self.children)
        self.relative = f"{part.name} (relative)"
        self.amount = f"{part.name} (amount)"
        self.rescale = f"{part.name} (rescale)"
        self.scale = f"{part.name} (scale)"

    def walk(self) -> Iterator["Site"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def leaves(self) -> list["Site"]:
        return [site for site in self.walk() if not site.children]

    @cached_property
    def declarers(self) -> dict[str, list["Site"]]:
        """The sites from here down that declare each property."""
        found: dict[str, list[Site]] = {}
        for site in self.walk():
            for name in site.part.properties:
                found.setdefault(name, []).append(site)
        return found

    def lineage(self) -> list["Site"]:
        return [self, *self.parent.lineage()] if self.parent else [self]

    def setter(self, *keys: str) -> Part | None:
        """The nearest part, from here up, that has any of these keys."""
        return next((site.part for site in self.lineage() if any(key in site.part.places for key in keys)), None)

    def inherited(self, key: str) -> Any:
        return getattr(self.setter(key), key, None)

    @cached_property
    def is_scaled(self) -> bool:
        keys = ("size", "reference_size", "scale_exponent", "input_prices", "breaks")
        return not self.children and self.setter(*keys) is not None

    def scaled(self, weight: Series) -> Series:
        """Weights seldom change over time, so a scale that does not either costs nothing from year to year."""
        return self.scope.each(self.scope.graph.multiply, weight, self.scope[self.scale]) if self.is_scaled else weight

    def production(self) -> Series:
        """Cumulative production in the market that it learns on."""
        if not (owner := self.setter("market")):
            message = "it learns but has no `market`, here or above. Add, say, market: {initial: 100, growth: 10%}."
            raise refusal(self.part.place, message)
        return self.scope[f"{owner.name}.market"] if owner.market else self.scope.broken

    def market(self) -> Series:
        """X counts as `learning_starts` until it passes it."""
        scope = self.scope
        market = self.production()
        starts = self.inherited("learning_starts")
        return scope.apply(Op.MAX, market, scope[starts.name]) if starts else market
