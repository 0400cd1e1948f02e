"""Chains of plants: the cost of each product, split by source through all the plants that feed it."""

import graphlib
from collections.abc import Mapping
from functools import partial

from mcl.errors import refusal
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series

from . import levelised_cost
from .keys import Plant
from .steps import maker, own, own_costs, weight

SOURCES = 200  # of one plant's cost
_Term = tuple[str, ...]  # the names whose product it is


def _sum(scope: Scope, terms: list[_Term]) -> Series:
    graph = scope.graph
    products = [scope.each(graph.multiply, *(scope[x] for x in term)) if term[1:] else scope[term[0]] for term in terms]
    return scope.total(*products)


def _split(scope: Scope, plant: Plant, written: Mapping[str, Plant | None]) -> None:
    """Its own costs, those of each plant upstream, and what is bought or sold anywhere on the way, summed by name."""
    sources: dict[str, list[_Term]] = {part: [(own(plant, part),)] for part in own_costs(plant)}
    for word, flow in [*plant.feedstocks.items(), *plant.by_products.items()]:
        if flow and (source := maker(flow, written)):
            for label, name in scope.outputs.structures[source.name].items():
                shown = f"{source.name}.{label}" if label in own_costs(source) else label
                if shown in own_costs(plant):
                    message = f"`{source.name}` buys or sells `{label}`, which this plant's finance uses for itself."
                    raise refusal(flow.place, f"{message} Rename it.")
                sources.setdefault(shown, []).append((weight(flow), name))
        elif flow:
            sources.setdefault(word, []).append((flow.name,))
    if len(sources) > SOURCES:
        raise refusal(plant.place, f"its cost has over {SOURCES} sources, with those upstream. Merge some plants.")
    scope.outputs.structures[plant.name] = {label: f"{plant.name}.costs.{label}" for label in sources}
    for label, name in scope.outputs.structures[plant.name].items():
        scope.define(name, plant.place, partial(_sum, scope, sorted(sources[label])))
        scope.units.of[name] = scope.units.of[plant.name]


def declare(scope: Scope, written: Mapping[str, Plant | None]) -> None:
    """Each plant's cost, and then its split by source, from the plants upstream to those downstream."""
    known = {name: plant for name, plant in written.items() if plant}
    for plant in known.values():
        levelised_cost.declare(scope, plant, written)
    upstream = {
        name: [source.name for x in plant.feedstocks.values() if x and (source := maker(x, written))]
        for name, plant in known.items()
    }
    try:
        order = list(graphlib.TopologicalSorter(upstream).static_order())
    except graphlib.CycleError:  # lowering reports it
        order = []
    with scope.problems:
        for name in order:
            _split(scope, known[name], written)
    scope.names.unread |= {f"{name}.costs" for name in known if name not in scope.outputs.structures}
