"""The unit of a technology's costs, in a study that has units."""

from collections.abc import Iterator
from functools import partial

from mcl.errors import refusal
from mcl.model.lowering import measures, unit_key
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure
from mcl.study import quantities
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, cited

from .keys import Part, Technology


def _without_stated_unit(technology: Part, cost: Value, have: Measure) -> Measure:
    if have.unit not in (BARE, ANY):
        stated = f"this {measures.described(have.unit, cost.place)}, but {cited(technology.place)} has no `unit`."
        raise refusal(cost.place, f"{stated} Add `unit: {have.unit}` there.")
    return Measure(have.series, BARE)


def _parts(part: Part) -> Iterator[Part]:
    yield part
    for component in filter(None, part.components.values()):
        yield from _parts(component)


def check(scope: Scope, technology: Technology) -> None:
    """Each cost must convert to the technology's `unit`. If it has none, they must be plain numbers."""
    if not scope.units.in_use:
        return
    place = technology.places.get("unit", technology.place)
    unit = quantities.stated(technology.unit, place) if technology.unit else BARE
    scope.units.of |= {part.name: unit for part in _parts(technology)}
    costs = [part.cost for part in _parts(technology)]
    if technology.learning_investment:
        costs.append(technology.learning_investment.break_even)
    for cost in filter(None, costs):
        if technology.unit:
            scope.units.converters[cost.name] = partial(unit_key.converter, scope, cost, unit, place)
        else:
            scope.units.converters[cost.name] = partial(_without_stated_unit, technology, cost)
