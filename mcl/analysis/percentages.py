"""A finished run as reports and figures show it, with rates of return in per cent. Data files keep the fraction."""

from dataclasses import replace

from mcl.arrays import Floats
from mcl.model.graph.graph import Node
from mcl.model.model import Model
from mcl.results.opened import Opened

from .finished_run import SAMPLES, FinishedRun

_GROUPS_IN_OUTPUT_UNITS = ("bands", "moments", "standard_errors")


def _in_percent(model: Model, fractions: set[str]) -> Model:
    """Return the model as if these outputs, and the thresholds of their targets, had been given `unit: "%"`."""

    def scaled(nodes: list[Node]) -> list[Node]:
        return [model.graph.linear(node, 100) for node in nodes]

    outputs = {
        name: replace(output, nodes=scaled(output.nodes), unit="%", is_fraction=False)
        for name, output in model.outputs.items()
        if name in fractions
    }
    thresholds = {
        target: replace(threshold, nodes=scaled(threshold.nodes))
        for target, threshold in model.thresholds.items()
        if threshold.output in fractions
    }
    return replace(model, outputs=model.outputs | outputs, thresholds=model.thresholds | thresholds)


class RunInPercent(FinishedRun):
    def __init__(self, opened: Opened, samples: int = SAMPLES) -> None:
        super().__init__(opened, samples)
        self._fractions = {name for name, output in self.model.outputs.items() if output.is_fraction}
        if self._fractions:
            self.model = _in_percent(self.model, self._fractions)

    def _read(self, group: str, variable: str) -> Floats:
        values = super()._read(group, variable)
        return 100 * values if group in _GROUPS_IN_OUTPUT_UNITS and variable in self._fractions else values

    def series(self, output: str) -> Floats:
        values = super().series(output)
        return 100 * values if output in self._fractions else values
