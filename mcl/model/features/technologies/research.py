"""Learning by research: the second factor of the two-factor curve."""

from functools import partial

from mcl.kernels.instructions import Op
from mcl.model.features import learning, requirements
from mcl.model.features.delays import Delay
from mcl.model.lowering import expressions
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.values import Path

from .cost_factor_keys import Research

_STOCK = Rule("a knowledge stock must be above 0", 1e-300)
_SPENDING = Rule("spending cannot be negative", 0)
_LAG = Rule("a lag is in years, from 0 to 1000", 0, 1000, "`min:` and `max:`")
_DEPRECIATION = Rule("depreciation must be 0 or more, and below 100%", 0, 1 - 1e-9, "`min:` and `max:`", fraction=True)


def declare(scope: Scope, written: Research) -> None:
    expressions.declare(scope, written.learning_rate, written.initial, written.spending, written.depreciation)
    requirements.declare_durations(scope, written.lag)
    if written.places:  # an empty record switches off one that is inherited
        scope.define(f"{written.name}.stock", written.place, partial(_stock, scope, written))


def curves(scope: Scope, written: Research, cost_year: int) -> list[learning.Curve]:
    """(K(t) / K(cost_year))^log2(1 - learning_rate)"""
    if not written.learning_rate:
        return []
    return [learning.curve(scope, written.learning_rate.name, scope[f"{written.name}.stock"], cost_year)]


def _stock(scope: Scope, written: Research) -> Series:
    """K(t) = (1 - depreciation(t)) · K(t-1) + spending(t - lag)"""
    example = "{learning_rate: 5%, initial: 500, spending: 80, lag: 3, depreciation: 5%}"
    if not requirements.has_keys(written, example, "learning_rate", "initial", "spending"):
        return scope.broken
    assert written.initial and written.spending
    scope.need_calendar(written.place, "`research`")
    graph = scope.graph
    spending = scope.guarded(written.spending.name, _SPENDING)
    delay = Delay(scope, written.lag, _LAG)
    lost = scope.guarded(written.depreciation.name, _DEPRECIATION) if written.depreciation else scope.constant(0)
    series = [
        scope.validation.guard(scope[written.initial.name][0], _STOCK, written.initial.place, written.initial.name)
    ]
    for t, kept in enumerate(scope.each(partial(graph.subtract, graph.one), lost)[1:], 1):
        series.append(graph.apply(Op.MULTIPLY_ADD, series[-1], kept, delay.arriving(spending, t)))
    if written.lag and isinstance(written.spending, Path) and min(written.spending.points) < scope.years[0]:
        ignored = f"spending before {scope.years[0]} counts as that of {scope.years[0]}"
        scope.warn(written.spending.place, f"{ignored}. Start `years` earlier to use the path's own.")
    return series
