"""One at a time: each input at its P5 and its P95, with all others at their base values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mcl.model import diagnosis
from mcl.model.graph.graph import Node
from mcl.model.model import Model
from mcl.study.distributions.families import Continuous

LEVELS = (0.05, 0.95)


@dataclass(frozen=True)
class Bar:
    input: str
    inputs: tuple[float, ...]  # at each of LEVELS
    outputs: tuple[float, ...]  # NaN where that value of the input is invalid

    @property
    def swing(self) -> float:
        return abs(gap) if math.isfinite(gap := self.outputs[1] - self.outputs[0]) else 0


def _ends(model: Model, name: str) -> tuple[float, ...]:
    written = model.inputs[name]
    if any(name in shares for shares in model.simplexes):  # drawn as a gamma, whose mean stands for the share
        assert isinstance(written.distribution, Continuous)
        return tuple(written.distribution.at(p) * written.base / written.distribution.arguments[0] for p in LEVELS)
    return tuple(map(written.distribution.at, LEVELS))


def _as_seen(model: Model, name: str, ends: tuple[float, ...]) -> tuple[float, ...]:
    """A Dirichlet share is divided by the sum of itself and its siblings."""
    others = sum(model.inputs[x].base for shares in model.simplexes if name in shares for x in shares if x != name)
    return tuple(x / (x + others) for x in ends) if others else ends


def left_out(model: Model, nodes: Sequence[Node]) -> list[str]:
    """The bundles that these nodes depend on, which get no bars."""
    names = list(model.inputs)
    used = {names[row] for row in diagnosis.inputs_of(model, nodes)}
    return [bundle for bundle, members in model.bundles.items() if used.intersection(members)]


def tornado(model: Model, output: str, step: int) -> tuple[float, list[Bar]]:
    """The base value, and a bar for each input that moves it, widest first.

    Inputs that only mean something together, as a forecast's yearly shocks do, have none.
    """
    root, names, base = model.outputs[output].nodes[step], list(model.inputs), model.base_inputs
    nodes, bundled = model.graph.upstream([root]), {name for inside in model.bundles.values() for name in inside}
    centre, bars = model.graph.fold(nodes, base)[root], []
    for row in diagnosis.inputs_of(model, [root]):
        if names[row] not in bundled:
            ends = _ends(model, names[row])
            moved = (model.graph.fold(nodes, [*base[:row], x, *base[row + 1 :]])[root] for x in ends)
            bars.append(
                Bar(
                    names[row],
                    _as_seen(model, names[row], ends),
                    tuple(x if math.isfinite(x) else math.nan for x in moved),
                )
            )
    return centre, sorted((bar for bar in bars if set(bar.outputs) != {centre}), key=lambda bar: -bar.swing)
