"""How a component with no components of its own learns: from production, its properties and research."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcl.errors import refusal, suggestion
from mcl.kernels.instructions import Op
from mcl.model.features import learning
from mcl.model.lowering import rules
from mcl.model.lowering.series import Series
from mcl.study.values import Path, Value

from . import breaks, research
from .forecast_keys import HistoryKeys
from .inheritance import Site

if TYPE_CHECKING:
    from .forecasts import Forecast


@dataclass(frozen=True)
class _LearningTerm:
    """One way in which a cost follows the doublings of a market."""

    owner: Site  # whose market it is
    slope: Series
    exponent: Value | None = None  # of a property

    def with_exponent(self, slope: Series) -> Series:
        scope = self.owner.scope
        return scope.each(scope.graph.multiply, slope, scope[self.exponent.name]) if self.exponent else slope

    def curve(self) -> learning.Curve:
        scope = self.owner.scope
        plain = learning.along(scope, self.slope, learning.log2(scope, self.owner.market()), self.owner.cost_year)
        return learning.Curve(self.with_exponent(plain.slope), plain.doublings)

    def current_slope(self) -> Series:
        """0 until the market has reached `learning_starts`."""
        scope = self.owner.scope
        slope = self.with_exponent(self.slope)
        starts = self.owner.inherited("learning_starts")
        if not starts:
            return slope
        begun = scope.apply(Op.LESS_EQUAL, scope[starts.name], self.owner.production())
        return scope.each(scope.graph.multiply, slope, begun)


def floor(leaf: Site) -> Series | None:
    written = leaf.inherited("floor")
    return leaf.scope.guarded(written.name, rules.FLOOR) if written else None


def relative(leaf: Site) -> Series:
    """floor + (1 - floor) · (X(t) / X(cost_year))^log2(1 - learning_rate) · Π property(t)^exponent · research"""
    scope = leaf.scope
    rate_owner = leaf.setter("learning_rate", "history")
    if not rate_owner:
        message = "it has no `learning_rate`, here or above. Give one; 0 keeps the cost constant."
        raise refusal(leaf.part.place, message)
    if not rate_owner.history and not rate_owner.learning_rate:
        return scope.broken
    curves: list[learning.Curve] = []
    if rate_owner.history:
        forecast = _forecast(leaf, rate_owner.history)
        curves += forecast.curves if forecast else [learning.Curve(scope.broken, scope.broken)]
    curves += [term.curve() for term in _learning_terms(leaf)]
    if curves:
        _warn_of_cost_path(leaf)
    if written := leaf.inherited("research"):
        curves += research.curves(scope, written, leaf.cost_year)
    return learning.factor(scope, curves, floor(leaf))


def _warn_of_cost_path(leaf: Site) -> None:
    """A cost path is often a projection that includes learning, which would then count twice."""
    cost = next((site.part.cost for site in leaf.lineage() if site.part.cost), None)
    if isinstance(cost, Path) and len(cost.points) > 1:
        warning = "learning comes on top of this path. If the path allows for learning already, set `learning_rate: 0`."
        leaf.scope.warn(cost.place, warning)


def slope(leaf: Site) -> Series:
    """The change in log2 of the part above the floor, were each of its markets to double."""
    scope = leaf.scope
    terms = _learning_terms(leaf)
    if (history := _history(leaf)) and (forecast := _forecast(leaf, history)):  # its shocks are not learning
        estimate = learning.slope(scope, f"{history.name}.learning_rate")
        terms += [_LearningTerm(leaf, part) for part in (estimate, *forecast.slope_errors)]
    slopes = [scope.constant(0), *(term.current_slope() for term in terms)]
    return scope.total(*slopes)


def _history(leaf: Site) -> HistoryKeys | None:
    rate_owner = leaf.setter("learning_rate", "history")
    return rate_owner.history if rate_owner else None


def _forecast(leaf: Site, history: HistoryKeys) -> "Forecast | None":
    from . import forecasts

    return forecasts.curves(leaf.scope, history, leaf.market(), leaf.cost_year)


def _learning_terms(leaf: Site) -> list[_LearningTerm]:
    scope = leaf.scope
    rate_owner = leaf.setter("learning_rate", "history")
    found = []
    if rate_owner and rate_owner.learning_rate and not rate_owner.history:
        if changes := breaks.with_rates(leaf):
            before = learning.slope(scope, rate_owner.learning_rate.name)
            found = [_LearningTerm(leaf, breaks.slope(scope, before, changes))]
        else:
            found = _at_rate(leaf, rate_owner.learning_rate)
    for name, exponent in sorted((leaf.inherited("scales_with") or {}).items()):
        found += _of_property(leaf, name, exponent) if exponent else []
    return found


def _at_rate(site: Site, rate: Value, exponent: Value | None = None) -> list[_LearningTerm]:
    """A rate of 0 gives no term, and so needs no market."""
    scope = site.scope
    if scope[rate.name] == scope.constant(0):
        return []
    if not site.setter("market") and scope[rate.name] == scope.broken:  # it may have been meant as 0
        return []
    return [_LearningTerm(site, learning.slope(scope, rate.name), exponent)]


def _of_property(leaf: Site, name: str, exponent: Value) -> list[_LearningTerm]:
    """The term for a property: that of the nearest declaration above, or else the only one in the technology."""
    declarers = leaf.lineage()[-1].declarers
    above = [site for site in leaf.lineage() if name in site.part.properties]
    owners = above[:1] or declarers.get(name, [])
    if len(owners) > 1:
        raise refusal(exponent.place, f"several components declare `{name}`. Declare it above this one.")
    if not owners:
        if any("properties" in site.part.unread for site in leaf.lineage()[-1].walk()):
            return []
        raise refusal(exponent.place, f"`{name}` is not under `properties`. {suggestion(name, declarers)}")
    declared = owners[0].part.properties[name]
    if declared and not declared.learning_rate and not declared.unread:
        raise refusal(declared.place, "`learning_rate` is missing. Give the property's own rate.")
    return _at_rate(owners[0], declared.learning_rate, exponent) if declared and declared.learning_rate else []
