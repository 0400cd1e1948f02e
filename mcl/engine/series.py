"""The series of a run: each output in each year, and then each ranked target in each year.

A ranked target is a quantity that is 1 once the target is reached, and 0 before. Both kinds are sorted by name, so
that their order in the study file never changes a result.
"""

from collections.abc import Sequence

import numpy as np

from mcl.errors import refusal
from mcl.model.graph.graph import Node
from mcl.model.model import Model, Output


def _ranked_targets(model: Model) -> dict[str, Output]:
    return {name: target for name, target in model.targets.items() if model.thresholds[name].rank}


def check_names(model: Model) -> None:
    for name, target in _ranked_targets(model).items():
        if name in model.outputs:
            message = "it has the name of an output, so their rankings could not be told apart. Rename the target."
            raise refusal(target.place, message)


def quantities(model: Model) -> dict[str, Output]:
    """The outputs and ranked targets, in the order of the series."""
    return dict(sorted(model.outputs.items())) | dict(sorted(_ranked_targets(model).items()))


def written_names(model: Model) -> list[str]:
    """The outputs and ranked targets, in the order of the study file and of the results."""
    return [*model.outputs, *_ranked_targets(model)]


def nodes(model: Model) -> list[Node]:
    return [node for quantity in quantities(model).values() for node in quantity.nodes]


def locate(model: Model, series: int) -> tuple[str, int]:
    """The name and the step of a series."""
    quantity, step = divmod(int(series), model.steps)
    return list(quantities(model))[quantity], step


def by_name(values: np.ndarray, held: Sequence[str], wanted: Sequence[str]) -> np.ndarray:
    """Split the first axis into (name, year), and put the `held` names into the `wanted` order."""
    years = len(values) // max(1, len(held))
    position = {name: k for k, name in enumerate(held)}
    split = values.reshape(len(held), years, *values.shape[1:])
    return split[[position[name] for name in wanted]]
