"""Structural breaks: a change of design or process that steps the cost, and may change its learning rate."""

from functools import partial

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.model.features import learning, requirements
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series

from .cost_factor_keys import Break
from .inheritance import Site

_OVER = Rule("a break takes 1 to 1000 years", 1, 1000, "`min:` and `max:`")
_CHANGE = Rule(
    "a change in cost must be above -100% and at most 400% (write a fall of a fifth as -20%)",
    -1 + 1e-12,
    4,
    "`min:` and `max:`",
    fraction=True,
)


def declare(site: Site, written: Break) -> None:
    scope = site.scope
    expressions.declare(scope, written.year, written.cost_change, written.learning_rate)
    requirements.declare_durations(scope, written.over)
    scope.define(f"{written.name}.progress", written.place, partial(_progress, scope, written))
    if written.learning_rate and not any(written in with_rates(leaf) for leaf in site.leaves()):
        message = (
            "nothing takes this rate. It replaces a `learning_rate` set here or above, but not a `history` or a "
            "component's own rate. Move the break to the component that it changes."
        )
        scope.problems.add(written.learning_rate.place, message)


def _progress(scope: Scope, written: Break) -> Series:
    """How much of it has happened: (t - year + 1) / over, within 0 and 1."""
    scope.need_calendar(written.place, "a break")
    if not requirements.has_keys(written, "{year: 2035, cost_change: -20%}", "year"):
        return scope.broken
    if not (written.cost_change or written.learning_rate or written.unread):
        raise refusal(written.place, "this break changes nothing. Give a `cost_change`, a `learning_rate` or both.")
    assert written.year
    graph = scope.graph
    year = requirements.calendar_year(scope, written.year)
    yearly_part = (
        graph.divide(graph.one, requirements.single(scope, written.over, _OVER)) if written.over else graph.one
    )
    ramp = [graph.multiply(graph.subtract(graph.constant(t + 1), year), yearly_part) for t in scope.years]
    return [graph.apply(Op.MAX, graph.apply(Op.MIN, node, graph.one), graph.zero) for node in ramp]


def _inherited(site: Site) -> list[Break]:
    return [each for _, each in sorted((site.inherited("breaks") or {}).items()) if each]


def steps(site: Site) -> list[learning.Curve]:
    """(1 + cost_change)^(progress(t) - progress(cost_year)), for each break."""
    scope = site.scope
    graph = site.scope.graph
    found = []
    for each in _inherited(site):
        if each.cost_change:
            size = graph.apply(Op.LOG2, graph.add(graph.one, requirements.single(scope, each.cost_change, _CHANGE)))
            progress = learning.since(scope, scope[f"{each.name}.progress"], site.cost_year)
            found.append(learning.Curve(scope.steady(size), progress))
    return found


def with_rates(leaf: Site) -> list[Break]:
    """The breaks that change a leaf's rate: none, if the rate is set further down the tree than they are."""
    nearest = leaf.setter("breaks", "learning_rate", "history")
    rate_owner = leaf.setter("learning_rate", "history")
    if not nearest or not nearest.breaks or (rate_owner and rate_owner.history):
        return []
    return [each for each in _inherited(leaf) if each.learning_rate]


def slope(scope: Scope, before: Series, changes: list[Break]) -> Series:
    """The slope moves to each break's as that comes in. The later break prevails, in each sample."""
    graph = scope.graph
    series = before
    for each in changes:
        assert each.learning_rate
        weight = scope[f"{each.name}.progress"]
        for other in changes:
            if other is not each:
                overtakes = partial(_overtaken, scope, _is_later(scope, other, each))
                weight = scope.each(overtakes, weight, scope[f"{other.name}.progress"])
        change = scope.each(graph.subtract, learning.slope(scope, each.learning_rate.name), before)
        series = scope.each(partial(_moved, scope), series, change, weight)
    return series


def _is_later(scope: Scope, a: Break, b: Break) -> Node:
    """Breaks in the same year go by name."""
    year_a, year_b = (scope[x.year.name][0] if x.year else scope.broken[0] for x in (a, b))
    return scope.graph.apply(Op.LESS_EQUAL if a.name > b.name else Op.LESS, year_b, year_a)


def _overtaken(scope: Scope, is_later: Node, weight: Node, progress: Node) -> Node:
    graph = scope.graph
    factors = [weight, graph.apply(Op.SELECT, is_later, graph.subtract(graph.one, progress), graph.one)]
    return graph.zero if graph.zero in factors else graph.multiply(*factors)


def _moved(scope: Scope, slope: Node, change: Node, weight: Node) -> Node:
    return slope if weight == scope.graph.zero else scope.graph.apply(Op.MULTIPLY_ADD, change, weight, slope)
