"""The units of a first plant's keys. Its costs are all plain numbers, or all quantities.

Quantities are converted to the money and the product of the plant's `unit`. Capacity is the flow of product at full
load: in kW if that is energy, and otherwise in units of product a year.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial

from mcl.errors import refusal
from mcl.model.features import requirements
from mcl.model.features.plants.flows import counted, wrong
from mcl.model.lowering import measures
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.study import quantities
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, Unit, cited, of

from .keys import FirstPlant

_HOUR = of("h")
_YEAR = of("yr")
_KILOWATT = of("kW")
_HOURS = 8760  # in a year
_WANTED = {
    "capital": "a cost for a unit of capacity",
    "fixed_om": "a yearly cost for a unit of capacity",
    "variable_om": "a cost for a unit of product",
}


class FirstPlantUnits:
    def __init__(self, scope: Scope, plant: FirstPlant) -> None:
        self.scope = scope
        self.plant = plant
        self.place = plant.places.get("unit", plant.place)

    def declare(self) -> None:
        scope = self.scope
        plant = self.plant
        early = self.plant.break_in
        requirements.take_years(scope, plant.lifetime, plant.construction_years, early.years if early else None)
        self._convert_with(self._fraction_of_year, plant.capacity_factor, early.capacity_factor if early else None)
        self._convert_with(lambda _, have: have, plant.fuel_price, plant.size)
        for section in filter(None, plant.sections.values()):
            self._convert_with(self._like_size, section.experience, section.learning_starts)
            self._convert_with(self._like_first_fuel_use, section.fuel_use.first if section.fuel_use else None)
            for kind in _WANTED:
                if part := getattr(section, kind):
                    self._convert_with(partial(self._cost, kind), part.first)

    def _convert_with(self, converter: Callable[[Value, Measure], Measure], *values: Value | None) -> None:
        self.scope.units.converters |= {value.name: partial(converter, value) for value in values if value}

    def _fraction_of_year(self, value: Value, have: Measure) -> Measure:
        if have.unit.dimensions:
            have = measures.over(self.scope, have, self._full_year())
        message = "this is neither a percentage nor full-load hours. Write, say, 80% or 7000 h/yr."
        return measures.convert(self.scope, have, BARE, value.place, message)

    def _full_year(self) -> Measure:
        return Measure(self.scope.constant(_HOURS), _HOUR / _YEAR)

    def _like_size(self, value: Value, have: Measure) -> Measure:
        size = self.plant.size
        assert size
        return measures.match(self.scope, have, value.place, measures.unit_of(self.scope, size.name), size.place)

    def _like_first_fuel_use(self, value: Value, have: Measure) -> Measure:
        """Convert each section's fuel use to one unit. Only a quantity sets it, since a formula may name this."""
        written = [x.fuel_use.first for x in self.plant.sections.values() if x and x.fuel_use and x.fuel_use.first]
        first = next((x for x in written if x.name in self.scope.units.written), written[0])
        if first is value or have.unit in (BARE, ANY) or (want := measures.unit_of(self.scope, first.name)) == BARE:
            return have
        return measures.match(self.scope, have, value.place, want, first.place)

    def levelised(self) -> Unit:
        if not self.plant.unit:
            raise refusal(self.place, "its costs have units, so it needs a `unit`, such as USD/MWh or EUR/t. Add it.")
        if not counted(unit := quantities.unit(self.plant.unit, self.place), money=1):
            raise refusal(self.place, f"{unit} is not a cost for a unit of product. Write, say, USD/MWh or EUR/t.")
        return unit

    def _capacity(self) -> Unit:
        product = Unit(self.levelised().below)
        is_energy = counted(self.levelised(), money=1) == _KILOWATT.above[0].kind
        if not is_energy:
            return product / _YEAR
        label = next((f"_{x.label}" for x in product.factors if x.label), "")
        return quantities.unit(f"kW{label}", self.place)

    def _cost(self, kind: str, value: Value, have: Measure) -> Measure:
        if have.unit in (BARE, ANY):
            return have
        scope = self.scope
        want = self.levelised()
        if kind != "variable_om":
            want = Unit(want.above) / self._capacity()
            want = want / _YEAR if kind == "fixed_om" else want
            if "time" in have.unit.dimensions and "time" not in want.dimensions:  # such as EUR/(kg/h)
                have = measures.over(scope, have, self._full_year())
            elif kind == "capital" and "year" in have.unit.dimensions and "year" not in want.dimensions:
                have = measures.times(scope, have, self._full_year()) if counted(have.unit, money=1, year=1) else have
        if (have.unit / want).dimensions:
            raise wrong(value, scope.units.written.get(value.name, have.unit), f"{_WANTED[kind]}: {want}", self.place)
        return measures.convert(scope, have, want, value.place, "")

    def are_given(self, values: Iterable[Value | None]) -> bool:
        """Whether these have units. Beside a quantity, the unit of a plain number would be a guess."""
        found = [(value, measures.unit_of(self.scope, value.name)) for value in values if value]
        with_units = [(value, unit) for value, unit in found if unit not in (BARE, ANY)]
        if not with_units:
            return False
        first, first_unit = with_units[0]
        other = f"{cited(first.place)} is in {self.scope.units.written.get(first.name, first_unit)}"
        for value, unit in found:
            if unit == BARE:
                self.scope.problems.add(value.place, f"this has no unit, but {other}. Write its unit too.")
        return True

    def full_load_output(self, has_units: bool) -> Series | None:
        """The product that a unit of capacity makes in a year, unless the study states it."""
        plant = self.plant
        scope = self.scope
        if plant.full_load_output:
            if has_units:
                raise refusal(plant.full_load_output.place, "this follows from the units of the costs. Remove it.")
            return None
        if not has_units:
            if re.search(r"/|\bper\b", plant.unit) and not re.search(r"(/|\bper\b)\W*MWh", plant.unit, re.I):
                raise refusal(
                    self.place,
                    f"plain costs are per kW and give a cost per MWh, not {plant.unit[:100]}. Write them with their "
                    "units, as in 600 EUR/(t/yr), or give `full_load_output`: a year's product for a unit of capacity.",
                )
            return scope.constant(_HOURS / 1000)
        flow = Measure(scope.constant(1), self._capacity())
        if "year" not in flow.unit.dimensions:
            flow = measures.times(scope, flow, self._full_year())
        return measures.convert(scope, flow, Unit(self.levelised().below) / _YEAR, self.place, "").series

    def fuel_cost(self, use: Measure, first: Value) -> Series:
        price = self.plant.fuel_price
        assert price
        cost = measures.times(self.scope, use, measures.measured(self.scope, price.name))
        if use.unit == BARE or cost.unit in (ANY, use.unit):  # plain, or beside a plain number that is reported
            return cost.series
        message = (
            f"this {measures.described(use.unit, first.place)}, and times {cited(price.place)} it gives {cost.unit}, "
            f"not {self.plant.unit}. Correct one of the units."
        )
        return measures.convert(self.scope, cost, self.levelised(), first.place, message).series

    def size_on_axis(self, size: Series) -> Series:
        """A plain size is in the unit of the axis already."""
        assert self.plant.size
        place = self.plant.size.place
        axis = self.scope.axis
        have = Measure(size, measures.unit_of(self.scope, self.plant.size.name))
        if have.unit == BARE:
            return size
        want = quantities.stated(axis.unit, place) if axis.unit else BARE
        message = (
            f"this {measures.described(have.unit, place)}, but the axis {measures.described(want, place)}. "
            "Give both a unit of capacity."
        )
        return measures.convert(self.scope, have, want, place, message).series
