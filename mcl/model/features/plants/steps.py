"""The names of the steps from a plant's keys to its cost, and which of them a plant has."""

from collections.abc import Mapping

from mcl.study.formulas import Name
from mcl.study.values import Formula

from .keys import Feedstock, Flow, Plant

OWN_COSTS = {"capital": "capex", "om": "om", "variable_om": "variable_om", "storage": "storage"}  # and the key of each
_FINANCE_COSTS = ("replacements", "production_credit")


def maker(flow: Flow, plants: Mapping[str, Plant | None]) -> Plant | None:
    """The plant that a feedstock comes from: its price is that plant's name and nothing else."""
    if isinstance(flow, Feedstock) and isinstance(flow.price, Formula) and isinstance(flow.price.tree, Name):
        return plants.get(flow.price.tree.text)
    return None


def own(plant: Plant, part: str) -> str:
    """The name of one of its own costs, or of a step towards them. Users never see it."""
    return f"{plant.name}: {part}"


def weight(flow: Flow) -> str:
    """The name of what turns a flow's price into a part of the plant's cost."""
    return f"{flow.name}: weight"


def own_costs(plant: Plant) -> list[str]:
    """The parts of its cost that are not bought or sold."""
    parts = [part for part, key in OWN_COSTS.items() if key in plant.places]
    return parts + [part for part in _FINANCE_COSTS if getattr(plant.finance, part, None)]
