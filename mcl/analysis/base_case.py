"""A model with every input at its base value, and with one input moved from there."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from mcl.model.graph.graph import Node
from mcl.model.graph.routines import CallResult, External, MissingRoutine, Routine
from mcl.model.model import Model


def _why_missing(routine: Routine) -> MissingRoutine | None:
    try:
        if isinstance(routine, External):
            routine.check_ready()
    except MissingRoutine as error:
        return error
    return None


class BaseCase:
    """Stored results may lack a Python function of their study. They then hold its base case, and nothing else."""

    def __init__(self, model: Model, roots: Iterable[Node] | None = None) -> None:
        """It covers `roots` and all that they depend on: by default, the outputs and the targets."""
        self.model = model
        if roots is None:
            thresholds = [node for threshold in model.thresholds.values() for node in threshold.nodes]
            roots = [*model.series, *model.reached, *thresholds]
        self.nodes = model.graph.upstream(roots)
        self.values = model.graph.fold(self.nodes, model.base_inputs)
        self._rows = {name: row for row, name in enumerate(model.inputs)}
        self._masks = model.graph.input_masks(self.nodes, [1 << row for row in self._rows.values()])

    @cached_property
    def missing(self) -> dict[Node, MissingRoutine]:
        """The nodes that depend on a Python function which the results do not hold, each with that error."""
        errors: dict[Routine, MissingRoutine | None] = {}
        found: dict[Node, MissingRoutine] = {}
        for node in self.nodes:
            _, operands, detail = self.model.graph.nodes[node]
            error = next((found[x] for x in operands if x in found), None) if found else None
            if not error and isinstance(detail, CallResult):
                if detail.routine not in errors:
                    errors[detail.routine] = _why_missing(detail.routine)
                error = errors[detail.routine]
            if error:
                found[node] = error
        return found

    def can_evaluate(self, nodes: Iterable[Node]) -> bool:
        """Return whether these nodes can be evaluated away from the base case."""
        return not any(node in self.missing for node in nodes)

    def need(self, nodes: Iterable[Node]) -> None:
        """Raise MissingRoutine if they cannot."""
        for node in nodes:
            if node in self.missing:
                raise self.missing[node]

    def output(self, name: str) -> list[float]:
        return [self.values[node] for node in self.model.outputs[name].nodes]

    def threshold(self, target: str) -> list[float]:
        return [self.values[node] for node in self.model.thresholds[target].nodes]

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
        """Return the nodes that can be evaluated, with these inputs moved. Only what they affect is redone."""
        inputs = self.model.base_inputs
        moved = 0
        for name, value in values.items():
            inputs[self._rows[name]] = value
            moved |= 1 << self._rows[name]
        known = dict(self.values)
        for node in self.missing:
            del known[node]
        return self.model.graph.fold([node for node in known if self._masks[node] & moved], inputs, known)
