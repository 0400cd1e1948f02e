"""Piecewise-linear cumulative cost, which lets a mixed-integer model learn as it builds."""

import itertools
from collections.abc import Iterator

import numpy as np

from mcl.arrays import Floats
from mcl.engine.matrices import Evaluator
from mcl.errors import InvalidDrawsError, MclError
from mcl.model import capacities
from mcl.model.capacities import Capacities, NeedsYear
from mcl.model.graph.graph import Node
from mcl.model.model import Model
from mcl.results.cells import as_csv
from mcl.study.document import Entry

from . import piecewise
from .request import ExportRequest, Files, log

_SEGMENTS, _SAMPLES = 5, 1024
_COARSE = 16  # a percentile is taken at every so many points of the grid
_HEADER = (
    "output market year segment capacity_from capacity_to cost_from cost_to slope unit max_error max_relative_error"
)


def _markets(name: str, part: Entry) -> Iterator[str]:
    """The market of a technology, or failing that those of its components."""
    if market := part.mapping.get("market"):
        yield market.content.removeprefix("markets.") if isinstance(market.content, str) else f"{name}.market"
    elif "components" in part.mapping:
        for label, component in part.mapping["components"].mapping.items():
            yield from _markets(f"{name}.{label}", component)


def _subjects(request: ExportRequest) -> Iterator[tuple[str, str]]:
    """Each output with its market's place and the step of its cost year."""
    model, technologies = request.model, request.technologies
    own = {name: set(_markets(name, part)) for name, part in technologies.items()}
    for output in request.asked_outputs or [name for name in model.outputs if own.get(name)]:
        if not request.market and len(own.get(output, ())) != 1:
            raise MclError(
                f"market: `{output}` has no one market of its own. Choose it with --output and --market, from "
                f"{', '.join(capacities.markets(model)) or 'those that you add to the study'}."
            )
        place = capacities.place_of(model, request.market or next(iter(own[output])), "market")
        yield output, place


def _evaluators(request: ExportRequest, given: Capacities, output: str) -> Iterator[tuple[float | None, Evaluator]]:
    """One for all years if the capacity is all that counts, and else one for each year asked for."""
    try:
        found: dict[float | None, tuple[Model, dict[str, Node]]] = {None: given.at([output], None)}
    except NeedsYear:
        steps = request.asked_steps or [request.model.steps - 1]
        model = request.model
        if not request.asked_steps:
            message = "`%s` also changes with other markets or values, which are taken%s. --year chooses others."
            log.warning(message, output, model.year_label(steps[0]))
        found = {model.years[t]: given.at([output], t) for t in steps}
    for year, (copy, nodes) in found.items():
        yield year, Evaluator(copy, {f"`{output}`": nodes[output]}, given.names)


def _unit_cost(request: ExportRequest, evaluator: Evaluator, market: str, capacity: Floats) -> Floats:
    """The base case, or at each capacity a percentile of stored samples, interpolated on logarithmic scales."""
    percentile = request.one_percentile()
    if percentile is None or not request.model.inputs:
        return evaluator({market: capacity}, len(capacity))[0]
    (inputs,) = request.stored(["inputs"], _SAMPLES)
    columns = dict(zip(request.model.inputs, inputs.T, strict=True))
    coarse = capacity[::_COARSE]
    costs = np.array([np.percentile(evaluator(columns | {market: x}, len(inputs)), percentile) for x in coarse])
    return np.exp(np.interp(np.log(capacity), np.log(coarse), np.log(costs))) if costs.min() > 0 else costs


def _curve(
    request: ExportRequest, evaluator: Evaluator, output: str, market: str, span: tuple[float, float]
) -> piecewise.CostCurve:
    capacity = piecewise.grid(*span)
    try:
        unit_cost = _unit_cost(request, evaluator, market, capacity)
    except InvalidDrawsError as error:
        reason = str(error).rpartition(" Correct the values")[0]
        raise MclError(f"{reason} Choose another --year, or other capacities with --between.") from None
    if unit_cost.min() <= 0:
        raise MclError(f"output: `{output}` falls to {unit_cost.min():.6g}. Segments need a cost that is above 0.")
    return piecewise.CostCurve.of(capacity, unit_cost)


def files(request: ExportRequest) -> Files:
    model = request.model
    rows = []
    coupled = dict[str, Capacities]()
    dropped = [request.dropped] * bool(request.dropped and request.percentiles)
    for output, market in _subjects(request):
        given = coupled[market] = coupled.get(market) or Capacities(model, [market])
        cost_step = given.cost_step(request.technologies[output]) if output in request.technologies else 0
        span = request.between or (given.base[market][cost_step], given.base[market][-1])
        if not span[1] > span[0] * (1 + 1e-6):
            raise MclError(f"between: `{market}` does not grow past {span[0]:g}. Give a range: --between FROM TO.")
        for year, evaluator in _evaluators(request, given, output):
            curve = _curve(request, evaluator, output, market, span)
            worst = 0.0
            for k, (a, b) in enumerate(itertools.pairwise(curve.breakpoints(request.count or _SEGMENTS)), 1):
                keys = (request.name(output), market.removeprefix("markets."), year, k)
                errors = curve.errors(a, b)
                ends = *curve.capacity[[a, b]].tolist(), *curve.total[[a, b]].tolist()
                rows.append((*keys, *ends, curve.slope(a, b), model.outputs[output].unit, *errors, *dropped))
                worst = max(worst, errors[1])
            log.info("`%s`%s: cumulative cost is within %.2g%%.", output, model.axis.at(year), 100 * worst)
    if not rows:
        raise MclError(
            "to: segments need a technology that learns on a market, without `output: false`. "
            "Or name --output and --market."
        )
    return {"segments.csv": as_csv([*_HEADER.split(), *["dropped"] * len(dropped)], rows)}
