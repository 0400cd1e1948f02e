"""Learning taken from cost history: an uncertain rate, uncertain noise, and autocorrelated yearly shocks.

    ln cost(t) - ln cost(t-1) = -ω · Δln X(t) + u(t) + ρ u(t-1)

σ is drawn from its posterior, ω given σ, and u given both, so log cost has the Student-t distribution of `Walk.scale`.
With `model: drifting`, ω itself takes a random step each year.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from mcl.errors import Problem, refusal
from mcl.history import drifting, fitting, pooling, warnings
from mcl.history.options import FIELDS, Choices
from mcl.history.reading import HistoryPanel
from mcl.history.walk import AUTOCORRELATION, LARGEST_ERROR, LARGEST_NOISE, LN2, Walk, steady_weights
from mcl.kernels.instructions import Op
from mcl.model.features import learning
from mcl.model.features.learning import Curve
from mcl.model.graph.graph import Node
from mcl.model.lowering import expressions
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.distributions.families import Continuous
from mcl.study.distributions.reading import UncertainInput
from mcl.study.tabulated.keys import TableFile
from mcl.tables.reader import as_key

from .forecast_keys import HistoryKeys

_CAP = 0.995  # the percentile at which σ is capped. Without a cap, cost would have no mean
_LARGEST_CAP = 15  # times the estimate. Only a history of three points comes so far, and would overflow
_STANDARD_NORMAL = Continuous("norm", (0, 1))
_BOTH = "`min:` and `max:`"
_ERROR = Rule("a standard error must lie between 0 and 100%", 0, LARGEST_ERROR, _BOTH, fraction=True)
_NOISE = Rule("the noise is a standard deviation of log cost, from 0 to 2", 0, LARGEST_NOISE, _BOTH, fraction=True)
_DRIFT = Rule("the drift is a standard deviation, from 0 to 100%", 0, LARGEST_ERROR, _BOTH, fraction=True)
_CORRELATION = Rule("the autocorrelation must lie between -1 and 1", -1, 1, _BOTH, fraction=True)


def _fitted(scope: Scope, written: HistoryKeys) -> Walk:
    given = {name: getattr(written, name, None) for name in FIELDS}
    given |= {name: x.table(scope.problems) for name, x in given.items() if isinstance(x, TableFile)}
    choices = Choices(**given, spell=as_key)
    choices.check(written.place)
    panel = HistoryPanel(written.table(scope.problems), choices)
    history = panel.only()
    for summary in panel.summaries:
        written.record(summary)
    try:
        found = fitting.estimate(history, "diff")
        if written.model == "drifting":
            found = drifting.estimate(history, found)
    except fitting.Unfit as error:
        raise refusal(written.place, str(error)) from None
    of_model = warnings.of_drifting(history) if written.model == "drifting" else warnings.of_windows(history, found)
    cautions = [*warnings.of_size(history), *of_model, *warnings.of_sign(found)]
    if f"{written.name.removesuffix('history')}floor" in scope.names.places:
        cautions.append("The rate is fitted without the floor. To allow for it, paste from `mcl fit --floor`.")
    scope.problems.notices += [*panel.notices, *(str(Problem(written.place, text)) for text in cautions)]
    assert found.walk
    walk = found.walk.shrunk(pooling.PRIOR) if written.shrink else found.walk
    if not walk.can_forecast:
        fit = f"{walk.rate:.0%} ± {walk.standard_error:.0%} with a noise of {walk.noise:.2g}"
        raise refusal(written.place, f"{fit} is too uncertain to forecast from. Use `shrink: true` or `prior: pooled`.")
    return walk


def _check_model(written: HistoryKeys) -> None:
    if written.model != "drifting":
        if written.drift:
            raise refusal(written.places["drift"], "a constant rate does not drift. Add `model: drifting`.")
    elif written.prior:
        message = "the drifting model needs a history: without one it is far too sure of the rate. Remove `model`."
        raise refusal(written.places["prior"], message)
    elif written.shrink:
        raise refusal(written.places["shrink"], "the drifting model has a prior of its own. Remove `shrink`.")


def _evidence(scope: Scope, written: HistoryKeys) -> Walk | None:
    """What the file or the prior says. Keys that are stated replace its numbers."""
    if "file" in written.places:
        if written.prior:
            raise refusal(written.places["prior"], "a prior stands in for a file. To combine them, use `shrink: true`.")
        return _fitted(scope, written)
    for name in written.places.keys() & {*FIELDS, "shrink"}:
        raise refusal(written.places[name], "this is about a history file. Name one with `file`, or remove the key.")
    if not written.prior and not (written.learning_rate and written.noise):
        message = "give {file: costs.csv}, or {prior: pooled}, or state at least `learning_rate` and `noise`."
        raise refusal(written.place, message)
    return pooling.PRIOR if written.prior else None


def _declare_noise_error(scope: Scope, written: HistoryKeys, freedom: float | None) -> None:
    """σ / its estimate = √(ν / χ²(ν)), capped."""
    name = f"{written.name}.noise_error"
    scaling = f"{written.name} (scaling)"
    if freedom is None:
        scope.define(scaling, None, partial(scope.constant, 1))
        return
    from scipy.special import chdtri

    cap = min(math.sqrt(freedom / chdtri(freedom, _CAP)), _LARGEST_CAP)
    distribution = Continuous("gengamma", (freedom / 2, -2, 0, math.sqrt(freedom / 2)))
    note = f"The true noise over its estimate, with {freedom:g} degrees of freedom. Used up to {cap:.3g}."
    scope.define_input(name, written.place, UncertainInput(distribution, 1, note))
    scope.define(scaling, None, lambda: scope.apply(Op.MIN, scope[name], scope.constant(cap)))
    if freedom + 2 < warnings.FEW_POINTS:
        scope.warn(
            written.place,
            f"this is worth only {freedom + 2:g} points of history, so the cost has a heavy tail. "
            "Trust its percentiles, not its mean, and rank its logarithm (`rank_on: log`).",
        )


def _declare_yearly(scope: Scope, written: HistoryKeys, key: str, years: Sequence[float], note: str) -> None:
    """A standard normal for each year, all ranked as one input."""
    name = f"{written.name}.{key}"
    members = {year: f"{name}.{year}" for year in years}
    scope.inputs.add_yearly(name, members, written.place)
    for member in members.values():
        scope.define_input(member, written.place, UncertainInput(_STANDARD_NORMAL, 0, note))


def _yearly_draws(scope: Scope, name: str) -> list[Node]:
    return [scope[member][0] for member in scope.inputs.yearly[name].values()]


def _declare_drift(scope: Scope, written: HistoryKeys, walk: Walk | None) -> None:
    name = written.name

    def from_stated_noise() -> Series:
        """`Walk.rate_drift`, on the graph."""
        progress = scope.each(scope.graph.subtract, scope.constant(1), scope[f"{name}.learning_rate"])
        size = scope.each(scope.graph.multiply, progress, scope[f"{name}.noise"])
        return scope.each(scope.graph.multiply, size, scope.constant(LN2 * math.sqrt(drifting.PRIOR.drift)))

    if not written.drift:
        default = partial(scope.constant, walk.rate_drift) if walk else from_stated_noise
        scope.define(f"{name}.drift", written.place, default)
    note = "That year's rise in the learning rate, in standard deviations."
    _declare_yearly(scope, written, "rate_drift", scope.years[1:], note)


def _declare(scope: Scope, written: HistoryKeys) -> None:
    name, place = written.name, written.place
    scope.need_calendar(place, "`history`")
    if written.points is not None and not 3 <= written.points <= 1e7:
        raise refusal(written.places["points"], "a rate and its error need at least 3 points, and at most 10,000,000.")
    _check_model(written)
    walk = _evidence(scope, written)
    defaults = {"standard_error": 0, "autocorrelation": 0 if written.model == "drifting" else AUTOCORRELATION}
    freedom = None
    weights = (1.0, 0.0)
    if walk:
        defaults |= {"learning_rate": walk.rate, "standard_error": walk.standard_error, "noise": walk.noise}
        freedom = walk.freedom
        weights = (walk.persistence, walk.recency)
    if written.points:
        freedom = written.points - 2
        weights = steady_weights(written.points)
    for key, value in defaults.items():
        if not getattr(written, key):
            scope.define(f"{name}.{key}", place, partial(scope.constant, value))
    for key, value in zip(("persistence", "recency"), weights, strict=True):
        scope.define(f"{name} ({key})", None, partial(scope.constant, value))
    _declare_noise_error(scope, written, freedom)
    source = f" Its numbers are {pooling.CREDIT}." if written.prior or written.shrink else ""
    error = UncertainInput(
        _STANDARD_NORMAL, 0, f"How far the true rate is above its estimate, in standard errors.{source}"
    )
    scope.define_input(f"{name}.rate_error", place, error)
    _declare_yearly(scope, written, "shocks", scope.years, "That year's shock to log cost, in standard deviations.")
    if written.model == "drifting":
        _declare_drift(scope, written, walk)


def declare(scope: Scope, written: HistoryKeys) -> None:
    stated = written.learning_rate, written.standard_error, written.noise, written.drift, written.autocorrelation
    expressions.declare(scope, *stated)
    scope.names.unread.add(written.name)  # until it proves sound
    files = (written, written.deflator, written.exchange_rates)
    if not any(each and each.unread for each in files):
        with scope.problems:
            _declare(scope, written)
            scope.names.unread.remove(written.name)


def _root(scope: Scope, x: Node, y: Node) -> Node:
    """√(1 + x · y)"""
    graph = scope.graph
    total = graph.apply(Op.MULTIPLY_ADD, x, y, graph.one)
    return graph.apply(Op.SQRT, graph.apply(Op.MAX, total, graph.zero))


def _walk(scope: Scope, name: str, draws: list[Node], rho: Node, cost_year: int) -> Series:
    """Σ noise(t) · (u(t) + ρ u(t-1)) from the cost year, forwards and backwards."""
    graph = scope.graph
    noise = scope.guarded(f"{name}.noise", _NOISE)
    series = [graph.zero] * len(draws)
    steps = [graph.apply(Op.MULTIPLY_ADD, rho, before, now) for before, now in itertools.pairwise(draws)]
    for t in range(cost_year + 1, len(draws)):
        series[t] = graph.apply(Op.MULTIPLY_ADD, noise[t], steps[t - 1], series[t - 1])
    for t in reversed(range(cost_year)):
        series[t] = graph.subtract(series[t + 1], graph.multiply(noise[t + 1], steps[t]))
    return series


def _drift(scope: Scope, name: str, slope_per_rate: Node, cost_year: int) -> Series:
    """How far the curve's slope has moved from its value in the cost year."""
    graph = scope.graph
    sizes = scope.guarded(f"{name}.drift", _DRIFT)[1:]
    steps = map(graph.multiply, sizes, _yearly_draws(scope, f"{name}.rate_drift"))
    moved = learning.since(scope, list(itertools.accumulate(steps, graph.add, initial=graph.zero)), cost_year)
    return scope.each(graph.multiply, moved, scope.steady(slope_per_rate))


@dataclass(frozen=True)
class Forecast:
    curves: list[Curve]  # whose product is the factor on cost
    slope_errors: list[Series]  # whose sum is how far the true slope is from the estimate


def curves(scope: Scope, written: HistoryKeys, market: Series, cost_year: int) -> Forecast | None:
    """Return the forecast's curves, or None if its fault has been reported."""
    graph = scope.graph
    name = written.name
    if name in scope.names.unread:
        return None
    central = learning.curve(scope, f"{name}.learning_rate", market, cost_year)
    rho = scope.guarded(f"{name}.autocorrelation", _CORRELATION)[cost_year]
    z = scope[f"{name}.rate_error"][0]
    scaling = scope[f"{name} (scaling)"][0]
    spread = _root(scope, rho, rho)  # u + ρ u' has this standard deviation

    # Autocorrelation widens the estimate's error by √(1 + 2ρ/(1 + ρ²) · persistence).
    lagged = graph.divide(graph.linear(rho, 2), graph.multiply(spread, spread))
    widening = _root(scope, lagged, scope[f"{name} (persistence)"][0])
    progress = graph.subtract(graph.one, scope[f"{name}.learning_rate"][cost_year])
    error = graph.divide(scope.guarded(f"{name}.standard_error", _ERROR)[cost_year], graph.linear(progress, -LN2))
    slope = graph.multiply(graph.multiply(graph.multiply(error, widening), scaling), z)
    level = scope.apply(Op.LOG2, market)
    rate_error = Curve(scope.steady(slope), learning.since(scope, level, cost_year))

    # The last shock of the history has moved the estimate, and it also recurs in the first year of the forecast.
    draws = _yearly_draws(scope, f"{name}.shocks")
    if (recency := scope[f"{name} (recency)"][0]) != graph.zero:
        link = graph.divide(recency, graph.multiply(spread, widening))
        own = graph.multiply(_root(scope, link, graph.linear(link, -1)), draws[cost_year])
        draws[cost_year] = graph.apply(Op.MULTIPLY_ADD, link, z, own)
    size = graph.divide(scaling, graph.linear(spread, LN2))
    shocks = Curve(scope.steady(size), _walk(scope, name, draws, rho, cost_year))
    if written.model != "drifting" or set(scope[f"{name}.drift"]) == {graph.zero}:
        return Forecast([central, rate_error, shocks], [rate_error.slope])
    drift = _drift(scope, name, graph.divide(scaling, graph.linear(progress, -LN2)), cost_year)
    drifted = learning.along(scope, drift, level, cost_year)
    return Forecast([central, rate_error, shocks, drifted], [rate_error.slope, drift])
