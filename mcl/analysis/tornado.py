"""One at a time: each input at its P5 and its P95, with all others at their base values.

A process, or a distribution that is drawn each year, gets one bar for all its draws. They move together, by 1.645
standard deviations in the direction that changes the output fastest. If the output follows a weighted sum of normal
draws, as a random walk does, the bar ends at exactly the P5 and P95 that those draws alone give it.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import NormalDist

from mcl.engine.levels import P05, P95
from mcl.model.graph.graph import Node
from mcl.model.model import Model
from mcl.study.distributions.families import Continuous

from .base_case import BaseCase

LEVELS = (P05, P95)
_SCORES = tuple(map(NormalDist().inv_cdf, LEVELS))
_SLOPE_OPERATIONS = 2_000_000  # of arithmetic in Python. Yearly draws that would take more get no bar


@dataclass(frozen=True)
class Bar:
    input: str
    inputs: tuple[float, ...]  # at each of LEVELS
    outputs: tuple[float, ...]  # NaN where that value of the input is invalid

    @property
    def swing(self) -> float:
        gap = self.outputs[1] - self.outputs[0]
        return abs(gap) if math.isfinite(gap) else 0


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


def single_inputs(base: BaseCase, node: Node) -> list[str]:
    """Return the inputs of a node, less any that mean something only together, as a forecast's yearly shocks do."""
    bundled = {name for members in base.model.bundles.values() for name in members}
    return [name for name in base.inputs_of([node]) if name not in bundled]


def _has_bar(model: Model, members: list[str]) -> bool:
    """Yearly draws have one if the study writes them itself, and if a small move of each has an effect."""
    drawn = model.inputs[members[0]]
    is_affordable = len(members) * len(model.live) <= _SLOPE_OPERATIONS
    return drawn.written is not None and isinstance(drawn.distribution, Continuous) and is_affordable


def _used_bundles(base: BaseCase, nodes: Sequence[Node]) -> dict[str, list[str]]:
    used = set(base.inputs_of(nodes))
    return {bundle: members for bundle, members in base.model.bundles.items() if used.intersection(members)}


def bundles_of(base: BaseCase, nodes: Sequence[Node]) -> list[str]:
    """Return the bundles of inputs that these nodes depend on, but which get no bar."""
    return [bundle for bundle, members in _used_bundles(base, nodes).items() if not _has_bar(base.model, members)]


class Tornadoes:
    """The tornadoes of several nodes, such as an output in each year. An input is moved once for them all."""

    def __init__(self, base: BaseCase, nodes: Sequence[Node]) -> None:
        self._base = base
        self._nodes = nodes
        self._bars: dict[str, tuple[tuple[float, ...], dict[Node, tuple[float, float]]]] = {}
        self._slopes: dict[str, dict[Node, float]] = {}

    def _bar(self, name: str, node: Node) -> Bar:
        if name not in self._bars:
            ends = _ends(self._base.model, name)
            low, high = (self._base.moved(name, end) for end in ends)
            outputs = {x: (low[x], high[x]) for x in self._nodes if x in low}
            self._bars[name] = _as_seen(self._base.model, name, ends), outputs
        inputs, by_node = self._bars[name]
        return Bar(name, inputs, tuple(x if math.isfinite(x) else math.nan for x in by_node[node]))

    def _slope(self, name: str, node: Node) -> float:
        """Return how far the node moves between the quartiles of one year's draw, or 0 if that is invalid."""
        if name not in self._slopes:
            distribution = self._base.model.inputs[name].distribution
            low, high = (self._base.moved(name, distribution.at(p)) for p in (0.25, 0.75))
            self._slopes[name] = {x: high[x] - low[x] for x in self._nodes if x in low}
        slope = self._slopes[name][node]
        return slope if math.isfinite(slope) else 0

    def _bar_of_draws(self, bundle: str, members: list[str], node: Node) -> Bar:
        slopes = {name: self._slope(name, node) for name in members}
        # The bar's upper end is the one at which the draws are higher on the whole.
        length = math.copysign(math.hypot(*slopes.values()), sum(slopes.values()))
        distribution = self._base.model.inputs[members[0]].distribution
        outputs = []
        for score in _SCORES:
            scores = {name: score * slope / length for name, slope in slopes.items() if slope}
            draws = {name: distribution.at(NormalDist().cdf(z)) for name, z in scores.items()}
            outputs.append(self._base.moved_together(draws)[node])
        return Bar(bundle, _SCORES, tuple(x if math.isfinite(x) else math.nan for x in outputs))

    def bars(self, node: Node, among: Collection[str] | None = None) -> list[Bar]:
        """Return a bar for each input that moves the node, widest first."""
        self._base.need([node])
        bars = [self._bar(name, node) for name in single_inputs(self._base, node) if among is None or name in among]
        for bundle, members in _used_bundles(self._base, [node]).items():
            if _has_bar(self._base.model, members):
                bars.append(self._bar_of_draws(bundle, members, node))
        return sorted((bar for bar in bars if set(bar.outputs) != {self._base.values[node]}), key=lambda x: -x.swing)


def tornado(model: Model, output: str, step: int) -> tuple[float, list[Bar]]:
    """Return an output's base value, and its bars."""
    node = model.outputs[output].nodes[step]
    base = BaseCase(model, [node])
    bars = Tornadoes(base, [node]).bars(node)
    return base.values[node], bars
