"""A model with every input at its base value, and with one input moved from there."""

import math
from collections.abc import Iterable, Mapping, Sequence

from mcl.model.graph.graph import Node
from mcl.model.graph.routines import MissingRoutine
from mcl.model.model import Model


class BaseCase:
    """Stored results may lack a Python function of their study. What would call it is then left without a value."""

    def __init__(self, model: Model, roots: Iterable[Node] | None = None) -> None:
        """It covers `roots` and all that they depend on: by default, the outputs and the targets."""
        self.model = model
        if roots is None:
            thresholds = [node for threshold in model.thresholds.values() for node in threshold.nodes]
            roots = [*model.series, *model.reached, *thresholds]
        self.nodes = model.graph.upstream(roots)
        self.missing: MissingRoutine | None = None
        try:
            self.values = model.graph.fold(self.nodes, model.base_inputs)
        except MissingRoutine:
            self.values = self._values_without_missing_routines()
        self._rows = {name: row for row, name in enumerate(model.inputs)}
        self._masks = model.graph.input_masks(self.nodes, [1 << row for row in self._rows.values()])

    def _values_without_missing_routines(self) -> dict[Node, float]:
        graph, inputs = self.model.graph, self.model.base_inputs
        values: dict[Node, float] = {}
        for node in self.nodes:
            _, operands, _ = graph.nodes[node]
            try:
                if all(operand in values for operand in operands):
                    graph.fold([node], inputs, values)
            except MissingRoutine as error:
                self.missing = error
        return values

    def can_evaluate(self, nodes: Iterable[Node]) -> bool:
        return not self.missing or all(node in self.values for node in nodes)

    def need(self, nodes: Iterable[Node]) -> None:
        """Raise MissingRoutine if any of these nodes would call one."""
        if self.missing and not self.can_evaluate(nodes):
            raise self.missing

    def output(self, name: str) -> list[float]:
        """Return its value in each step, or NaN where it cannot be evaluated."""
        return [self.values.get(node, math.nan) for node in self.model.outputs[name].nodes]

    def threshold(self, target: str) -> list[float]:
        return [self.values.get(node, math.nan) for node in self.model.thresholds[target].nodes]

    def inputs_of(self, nodes: Sequence[Node]) -> list[str]:
        """Return the inputs that any of these nodes depends on."""
        mask = 0
        for node in nodes:
            mask |= self._masks[node]
        return [name for name, row in self._rows.items() if mask >> row & 1]

    def moved(self, name: str, value: float) -> dict[Node, float]:
        """Return the value of every node with one input moved."""
        return self.moved_together({name: value})

    def moved_together(self, values: Mapping[str, float]) -> dict[Node, float]:
        """Return the value of every node with these inputs moved. Only what they affect is evaluated again."""
        inputs = self.model.base_inputs
        moved = 0
        for name, value in values.items():
            inputs[self._rows[name]] = value
            moved |= 1 << self._rows[name]
        affected = [node for node in self.values if self._masks[node] & moved]
        return self.model.graph.fold(affected, inputs, dict(self.values))
