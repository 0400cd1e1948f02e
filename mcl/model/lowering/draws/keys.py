"""The keys of a distribution or process that are in the unit of what is drawn."""

from collections.abc import Mapping

from mcl.model.lowering import measures
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Series
from mcl.study.values import Value
from mcl.units.unit import BARE, Unit


def keep_units(scope: Scope, keys: Mapping[str, Value]) -> None:
    """Let these keys have any unit. Others must be plain numbers."""
    scope.units.converters |= {value.name: measures.as_written for value in keys.values()}


def in_one_unit(scope: Scope, keys: Mapping[str, Value]) -> tuple[dict[str, Series], Unit]:
    """Convert the keys to the unit that says most among theirs."""
    found = {key: measures.measured(scope, value.name) for key, value in keys.items()}
    if not scope.units.in_use or not found:
        return {key: measure.series for key, measure in found.items()}, BARE
    leading = max(found, key=lambda key: found[key].unit.detail)
    unit = found[leading].unit
    converted = {
        key: measures.match(scope, measure, keys[key].place, unit, keys[leading].place).series
        for key, measure in found.items()
    }
    return converted, unit
