"""What lies behind a run's results: its leading inputs, its tornado, and what must be true to reach a target."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from mcl.arrays import Floats
from mcl.model.graph.graph import Node

from . import responses, scenario_discovery, tornado
from .base_case import BaseCase
from .finished_run import FinishedRun
from .formatting import exact

_TORNADO_OPERATIONS = 400_000  # of arithmetic in Python, for one tornado. Past this, only leading inputs get a bar
_SHARED_OPERATIONS = 1_000_000  # likewise, for the tornadoes of all outputs and years at once
_FEWEST_BARS = 10
_NEARLY_SURE = 0.95
_ROUNDING = 1e-12


def leading_inputs(run: FinishedRun, output: str, step: int, count: int) -> list[str]:
    """Return the inputs with the largest ST. The members of a group share its ST by the strength of their effects.

    Without a ranking, those strengths alone decide.
    """
    names = tornado.single_inputs(run.base_case, run.model.outputs[output].nodes[step])

    @cache
    def ranks() -> Floats:
        return responses.centred_ranks(run.samples(output, step))

    def shares(members: list[str]) -> dict[str, float]:
        strengths = dict.fromkeys(members, 1.0)
        if len(members) > 1 and run.count:
            strengths = {name: _ROUNDING + run.slices(name).strength(ranks()) for name in members}
        total = sum(strengths.values())
        return {name: strength / total for name, strength in strengths.items()}

    ranking = run.ranking(run.ranked_as(output), step)
    scores = {} if ranking else shares(names)
    for factor in ranking:
        outranked = len(scores) >= count and factor.total.value < sorted(scores.values())[-count]
        if outranked or factor.total.value <= _ROUNDING:
            break
        members = [name for name in run.model.factors[factor.name] if name in names]
        scores |= {name: factor.total.value * share for name, share in shares(members).items()}
    return sorted(scores, key=lambda name: -scores[name])[:count]


def shared_tornadoes(run: FinishedRun, outputs: Iterable[str], steps: Iterable[int]) -> tornado.Tornadoes | None:
    """Return the tornadoes of these outputs in these years, unless the model is too large to move every input."""
    nodes = [run.model.outputs[output].nodes[step] for output, step in itertools.product(outputs, steps)]
    base = BaseCase(run.model, nodes)
    bundled = sum(map(len, run.model.bundles.values()))
    if 2 * len(base.nodes) * (len(run.model.inputs) - bundled) > _SHARED_OPERATIONS:
        return None
    return tornado.Tornadoes(base, nodes)


def tornado_bars(
    run: FinishedRun, output: str, step: int, shared: tornado.Tornadoes | None = None
) -> list[tornado.Bar]:
    """Return the bars that are more than rounding, widest first."""
    node = run.model.outputs[output].nodes[step]
    if shared:
        bars = shared.bars(node)
    else:
        base = BaseCase(run.model, [node])
        affordable = max(_FEWEST_BARS, _TORNADO_OPERATIONS // (2 * len(base.nodes)))
        among = leading_inputs(run, output, step, affordable) if len(run.model.inputs) > affordable else None
        bars = tornado.Tornadoes(base, [node]).bars(node, among)
    centre = run.base_case.values[node]
    return [bar for bar in bars if not all(math.isclose(x, centre, rel_tol=1e-13) for x in bar.outputs)]


def telling_step(run: FinishedRun, target: str) -> int:
    """Return the ranked year, unless the target is all but sure by then. In that case, the year nearest even odds."""
    reached, step = run.reached(target), run.step()
    gaps = np.abs(reached - 0.5)
    return int(gaps.argmin()) if reached[step] > _NEARLY_SURE and gaps.min() < gaps[step] else step


def _is_stored(run: FinishedRun, target: str) -> bool:
    """Return whether the samples hold the target's output in every year in which it may be reached."""
    return run.model.thresholds[target].output in run.model.outputs and not run.axis_skips_years


def can_search(run: FinishedRun, target: str) -> bool:
    """Return False if the search would call a Python function that the results do not hold."""
    evaluated = run.model.thresholds[target] if _is_stored(run, target) else run.model.targets[target]
    return run.base_case.can_evaluate(evaluated.nodes) or not run.base_case.inputs_of(evaluated.nodes)


def _in_samples(run: FinishedRun, nodes: list[Node]) -> Floats:
    """Return (sample, node) for the valid samples. It has only one row if the nodes are certain."""
    if not run.base_case.inputs_of(nodes):
        return np.array([[run.base_case.values[node] for node in nodes]])
    from mcl.engine.matrices import Evaluator  # it loads the kernels

    distinct = list(dict.fromkeys(nodes))
    evaluate = Evaluator(run.model, {str(node): node for node in distinct})
    values = evaluate(run.inputs, len(run.valid), refuse_invalid=False)
    return values[[distinct.index(node) for node in nodes]].T


def outcomes(run: FinishedRun, target: str, step: int) -> scenario_discovery.Flags:
    """Return whether each valid sample has reached the target by that step."""
    if not _is_stored(run, target):
        return _in_samples(run, [run.model.targets[target].nodes[step]])[:, 0] == 1
    threshold = run.model.thresholds[target]
    values = run.series(threshold.output)[run.valid, : step + 1]
    level = _in_samples(run, threshold.nodes[: step + 1])
    return np.logical_or.reduce(values < level if threshold.below else values > level, axis=1)


@dataclass(frozen=True)
class Discovery:
    """What must be true to reach a target by a step. There is no box if no ranges set those samples apart."""

    target: str
    step: int
    box: scenario_discovery.Box | None
    reached: scenario_discovery.Flags  # in each valid sample that was searched


def discover(run: FinishedRun, target: str, year: object = None) -> Discovery:
    step = telling_step(run, target) if year is None else run.step(year)
    names = tornado.single_inputs(run.base_case, run.model.targets[target].nodes[step])
    if not names or not run.count or run.reached(target)[step] in (0, 1) or not can_search(run, target):
        return Discovery(target, step, None, np.zeros(0, bool))
    reached = outcomes(run, target, step)
    inputs = np.array([run.inputs[name] for name in names]).T
    box = scenario_discovery.find(names, inputs, reached, scenario_discovery.held_out(run.valid))
    return Discovery(target, step, box, reached)


def range_words(run: FinishedRun, name: str, low: float, high: float) -> str:
    """Return `below 1,450`, `at least 18%` or `between 2 and 3`."""
    description = run.descriptions[name]
    start, end = (f"{exact(100 * x)}%" if description.percent else exact(x) for x in (low, high))
    if math.isfinite(low) and math.isfinite(high):
        words = f"between {start} and {end}"
    else:
        words = f"at least {start}" if math.isfinite(low) else f"below {end}"
    return f"{words} {description.unit}".rstrip()
