"""Which of a plant's keys go together."""

from collections.abc import Iterator

from mcl.errors import Place, Problems, refusal
from mcl.study import quantities
from mcl.units.unit import ANY, Unit

from .flows import counted, word
from .keys import Feedstock, Flow, Plant
from .steps import OWN_COSTS, own_costs

_WITH_CAPEX = {"capacity_factor": "50%", "lifetime": "20 yr", "discount_rate": "8%"}
_STORES = ({"share"}, {"cost", "duration"})


def _faults(plant: Plant) -> Iterator[tuple[Place, str]]:
    keys, place = plant.places, plant.place
    if not plant.unit:
        yield place, "`unit` is missing. Give the unit of its levelised cost, such as EUR/kg."
    if "capex" not in keys:
        idle = [key for key in (*_WITH_CAPEX, "capex_per", "rated_efficiency", "om", "storage") if key in keys]
        if plant.finance and plant.finance.places:
            idle.append("finance")
        if idle:
            yield keys[idle[0]], "this means nothing without `capex`. Add that, or remove this."
        elif not plant.feedstocks and "variable_om" not in keys:
            yield place, "it has no costs. Give it a `capex` or `feedstocks`."
        return
    for key, example in _WITH_CAPEX.items():
        if key not in keys:
            yield place, f"`{key}` is missing. Give it, such as {example}."
    if plant.feedstocks and not plant.capex_per:
        choices = " or ".join(f"`capex_per: {name}`" for name in [*list(plant.feedstocks)[:5], "product"])
        yield keys["capex"], f"is this for a unit of input or of output? Add {choices}."
    elif plant.rated_efficiency and (not plant.capex_per or plant.capex_per.text == "product"):
        yield keys["rated_efficiency"], "this sizes a plant by its input. Name a feedstock in `capex_per`."
    if plant.storage and not plant.storage.unread and set(plant.storage.places) - {"of"} not in _STORES:
        yield keys["storage"], "give a `cost` and a `duration`, or else a `share`."


def check_flow(plant: Plant, flow: Flow, problems: Problems) -> None:
    keys = set(flow.places) - {"energy_content"}
    if word(flow) in (*OWN_COSTS, *own_costs(plant), "product"):
        problems.add(flow.place, "a plant uses this name for itself. Choose another.")
    elif not flow.unread and keys not in ({"price", "amount"}, {"price", "efficiency"}):
        either = " or else an `efficiency`" if isinstance(flow, Feedstock) else ""
        problems.add(flow.place, f"give a `price`, and an `amount`{either}.")


def checked_unit(plant: Plant, problems: Problems) -> Unit:
    """The unit of its cost, or ANY if it cannot be costed. The reason has then been reported."""
    faults = [] if plant.unread else list(_faults(plant))
    for place, message in faults:
        problems.add(place, message)
    if not faults and not plant.unread:
        with problems:
            if counted(unit := quantities.unit(plant.unit, plant.places["unit"]), money=1):
                return unit
            message = f"{unit} is not a cost for a unit of product. Write one such as EUR/kg or EUR/MWh."
            raise refusal(plant.places["unit"], message)
    return ANY
