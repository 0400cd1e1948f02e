"""What lies behind a run's results: its leading inputs, its tornado, and what must be true to reach a target."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcl.model import diagnosis
from mcl.model.graph.graph import Node

from . import responses, scenario_discovery, tornado
from .findings import Findings
from .formatting import exact

_TORNADO_STEPS = 400_000  # of arithmetic in Python, past which only the leading inputs get a bar
_NEARLY_SURE = 0.95


def _telling_inputs(found: Findings, nodes: Sequence[Node]) -> list[str]:
    """Those that these nodes depend on, less any that only mean something together, as yearly shocks do."""
    names, bundled = list(found.model.inputs), {x for inside in found.model.bundles.values() for x in inside}
    return [names[row] for row in diagnosis.inputs_of(found.model, nodes) if names[row] not in bundled]


def leading_inputs(found: Findings, output: str, step: int, count: int) -> list[str]:
    """By ST, which a group's members share by their own effects. Without a ranking, by those effects alone."""
    names = _telling_inputs(found, [found.model.outputs[output].nodes[step]])
    ranking = found.ranking(found.logarithms.get(output, output), step)

    def effects(members: list[str]) -> dict[str, float]:
        if len(members) < 2 or not found.count:
            return dict.fromkeys(members, 1.0)
        return {name: 1e-12 + responses.strength(found.inputs[name], found.samples(output, step)) for name in members}

    scores = {} if ranking else effects(names)
    for index in (x for x in ranking if x.total > 1e-12):
        own = effects([name for name in found.model.factors[index.input] if name in names])
        scores |= {name: index.total * effect / sum(own.values()) for name, effect in own.items()}
    return sorted(scores, key=lambda name: -scores[name])[:count]


def bars(found: Findings, output: str, step: int) -> tuple[float, list[tornado.Bar]]:
    model = found.model
    affordable = max(10, _TORNADO_STEPS // (2 * len(model.graph.upstream([model.outputs[output].nodes[step]]))))
    if len(model.inputs) > affordable:  # a bundle gets no bars
        others = set(model.inputs) - set(leading_inputs(found, output, step, affordable))
        model = replace(model, bundles={"": sorted(others)})
    centre, every = tornado.tornado(model, output, step)
    return centre, [bar for bar in every if not np.allclose(bar.outputs, centre, rtol=1e-13, atol=0)]


def telling_step(found: Findings, target: str) -> int:
    """The ranked year, unless the target is all but sure by then. In that case, the year nearest to even odds."""
    reached, step = found.reached(target), found.step()
    gaps = np.abs(reached - 0.5)
    return int(gaps.argmin()) if reached[step] > _NEARLY_SURE and gaps.min() < gaps[step] else step


def outcomes(found: Findings, target: str, step: int) -> scenario_discovery.Flags:
    """Whether each valid sample has reached the target by that step."""
    threshold = found.model.thresholds[target]
    if threshold.output in found.model.outputs and found.threshold_is_certain(target):
        values, level = found.series(threshold.output)[found.valid], np.array(found.base[f"targets.{target}"])
        return (values < level if threshold.below else values > level)[:, : step + 1].any(axis=1)
    from mcl.engine.matrices import Evaluator  # it loads the kernels

    evaluate = Evaluator(found.model, {target: found.model.targets[target].nodes[step]})
    return evaluate(found.inputs, len(found.valid), refuse_invalid=False)[0] == 1


def box(found: Findings, target: str, step: int) -> scenario_discovery.Box | None:
    names = _telling_inputs(found, [found.model.targets[target].nodes[step]])
    if not names or not found.count:
        return None
    inputs = np.column_stack([found.inputs[name] for name in names])
    return scenario_discovery.find(
        names, inputs, outcomes(found, target, step), scenario_discovery.held_out(found.valid)
    )


def range_words(found: Findings, name: str, low: float, high: float) -> str:
    """`below 1,450`, `at least 18%` or `between 2 and 3`."""
    scale, sign = (100, "%") if found.descriptions[name].percent else (1, "")
    start, end = (exact(scale * x) + sign for x in (low, high))
    unit = found.descriptions[name].unit
    if math.isfinite(low) and math.isfinite(high):
        return f"between {start} and {end} {unit}".rstrip()
    return (f"at least {start} {unit}" if math.isfinite(low) else f"below {end} {unit}").rstrip()
