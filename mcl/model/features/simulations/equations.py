"""Lowering an hourly plant simulation: its sizes become operands of a routine, and its totals yearly figures.

Only what changes the course of the simulation is an operand. Availability, stack life and all costs act on
its totals, so varying them never repeats it.
"""

import sys
from collections.abc import Callable
from functools import cached_property, partial

from mcl.errors import refusal
from mcl.kernels.dispatch import SUPPLIES, Equipment, Operation
from mcl.kernels.instructions import Op
from mcl.model.graph.routines import CallResult
from mcl.model.lowering import expressions, measures
from mcl.model.lowering.rules import Rule
from mcl.model.lowering.scope import Scope
from mcl.model.lowering.series import Measure, Series
from mcl.model.lowering.validation import BaseValues
from mcl.study import quantities
from mcl.study.values import Value
from mcl.units.unit import ANY, BARE, Unit

from . import inputs
from .inputs import YEAR
from .keys import Simulation

_OXYGEN = 15.999 / 2.016  # tonnes with each tonne of hydrogen
_ANY_PRICE = 1e300
_SLACK = 1e-9  # so that a load or price equal to its limit is not refused for a rounding
_STEPS_OF_ALL_YEARS = 10_000_000

_SIZE = Rule("a capacity cannot be negative", 0)
_POSITIVE = Rule("it must be above 0", sys.float_info.min)
_SHARE = Rule("it must lie between 0 and 100%", 0, 1, "`min:` and `max:`", fraction=True)
_PRICE = Rule("a price must be finite")
_ELECTRICITY = Rule(
    "it is in kWh per kg of hydrogen, between 33.3 (the lower heating value) and 200", 33.3, 200, "`min:` and `max:`"
)
_HYDROGEN = Rule(
    "it is in tonnes per tonne of product, above 0 and at most 1", sys.float_info.min, 1, "`min:` and `max:`"
)
_UNITS = {  # by part and key. Other values are plain numbers.
    **dict.fromkeys(["supply.capacity", "grid.capacity", "electrolyser.capacity"], "MW"),
    "electrolyser.electricity": "kWh/kg",
    "electrolyser.stack_life": "h",
    "grid.max_price": "money/MWh",
    "store.capacity": "t",
    "reactor.capacity": "t/h",
}


class _Simulation:
    """Each method gives one series of nodes. Power is in MW, energy in MWh and mass in tonnes."""

    def __init__(self, scope: Scope, written: Simulation) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.written = written

    @cached_property
    def timeline(self) -> inputs.Timeline | None:
        return inputs.timeline(self.scope, self.written)

    def unit(self, text: str) -> Unit:
        if not text.startswith("money/"):
            return quantities.unit(text, self.written.place)
        return self.timeline.money_per(text.removeprefix("money/")) if self.timeline else ANY

    def converted(self, value: Value, unit: str, have: Measure) -> Measure:
        """In a study with units, a plain number is still in its key's own unit."""
        if have.unit == BARE:
            return Measure(have.series, BARE if unit.startswith("money") else self.unit(unit))
        want = self.unit(unit)
        mismatch = f"this {measures.described(have.unit, value.place)}, which does not convert to {want}. Correct it."
        return measures.convert(self.scope, have, want, value.place, mismatch)

    def value(self, place: str, rule: Rule, default: float = 0) -> Series:
        """Such as `store.reserve`, or the default where the key or its part is left out."""
        name = f"{self.written.name}.{place}"
        return self.scope.guarded(name, rule) if name in self.scope.names.places else self.scope.constant(default)

    def times(self, *factors: Series | float) -> Series:
        product, *others = (x if isinstance(x, list) else self.scope.constant(x) for x in factors)
        for factor in others:
            product = self.scope.each(self.graph.multiply, product, factor)
        return product

    def over(self, above: Series, below: Series) -> Series:
        return self.scope.each(self.graph.divide, above, below)

    def supplies(self) -> list[Series]:
        return [
            self.times(self.value(f"supply.{x}.capacity", _SIZE, 1), self.value(f"supply.{x}.scale", _POSITIVE, 1))
            for x in self.written.supply
        ]

    def max_price(self) -> Series:
        """The price limit, in the terms of the unscaled price series."""
        if not (self.written.grid and self.written.grid.max_price):
            return self.scope.constant(_ANY_PRICE)
        limit = self.over(self.value("grid.max_price", _PRICE), self.value("grid.scale", _POSITIVE, 1))
        slack = self.times(self.scope.apply(Op.ABS, limit), _SLACK)
        return self.scope.each(self.graph.add, limit, slack)

    def plant(self, step: float) -> Equipment:
        """The operands, in tonnes of hydrogen per step: MW · h / (kWh/kg)."""
        written = self.written
        value = self.value
        times = self.times
        none = self.scope.constant(0)
        per_megawatt = self.over(self.scope.constant(step), value("electrolyser.electricity", _ELECTRICITY))
        most_made = most_feed = times(value("electrolyser.capacity", _POSITIVE), per_megawatt)
        if written.reactor:
            most_feed = times(value("reactor.capacity", _POSITIVE), value("reactor.hydrogen", _HYDROGEN), step)
        unlimited = written.grid and not written.grid.capacity
        supplies = [*(times(x, per_megawatt) for x in self.supplies()), *[none] * SUPPLIES]
        return Equipment._make(
            [
                *supplies[:SUPPLIES],
                most_made if unlimited else times(value("grid.capacity", _SIZE), per_megawatt),
                self.max_price(),
                times(value("grid.firm_load", _SHARE), most_made),
                times(value("electrolyser.min_load", _SHARE), most_made, 1 - _SLACK),
                most_made,
                times(value("reactor.min_load", _SHARE), most_feed, 1 - _SLACK),
                most_feed,
                store := value("store.capacity", _SIZE),
                times(value("store.reserve", _SHARE), store),
            ]
        )

    def total(self, name: str) -> Series:
        """One total of the plant's operation, over the whole profile."""
        assert self.timeline
        profile = self.timeline.profile
        step = self.timeline.step
        plant = self.plant(step)
        total = CallResult(profile, Operation._fields.index(name))
        if (steps := len(set(zip(*plant, strict=True))) * len(profile.rows)) > _STEPS_OF_ALL_YEARS:
            raise refusal(
                self.written.place,
                f"the plant changes from year to year, which takes {steps:,} time steps, past the limit of "
                f"{_STEPS_OF_ALL_YEARS:,}. Use stepped paths, fewer years, or series with a longer step.",
            )
        return self.scope.each(lambda *operands: self.graph.call(total, operands), *plant)

    def yearly(self, name: str, hours: bool = False) -> Series:
        """A sum, scaled to 8,760 hours less the outages. One that counts steps is turned into `hours`."""
        assert self.timeline
        profile = self.timeline.profile
        step = self.timeline.step
        repeats = YEAR / (len(profile.rows) * step)
        return self.times(self.total(name), self.value("availability", _SHARE, 1), repeats * (step if hours else 1))

    def energy(self, name: str) -> Series:
        return self.times(self.yearly(name), self.value("electrolyser.electricity", _ELECTRICITY))

    def product(self) -> Series:
        return self.over(self.yearly("feed"), self.value("reactor.hydrogen", _HYDROGEN, 1))

    def supplied(self) -> Series:
        assert self.timeline
        means = self.timeline.profile.rows.mean(axis=0)
        parts = [self.times(size, YEAR * float(mean)) for size, mean in zip(self.supplies(), means, strict=False)]
        return self.scope.total(self.scope.constant(0), *parts)

    def curtailed(self) -> Series:
        """The supply that goes unused, including what is supplied during outages."""
        outage = self.scope.each(lambda x: self.graph.linear(x, -1, 1), self.value("availability", _SHARE, 1))
        return self.scope.each(self.graph.add, self.energy("curtailed"), self.times(self.supplied(), outage))

    def grid_cost(self) -> Series:
        if not (self.written.grid and self.written.grid.file):
            raise refusal(self.written.place, "`grid_cost` needs prices. Give `grid` a `file`, or price `bought`.")
        return self.times(self.energy("paid"), self.value("grid.scale", _POSITIVE, 1))

    def stack_replacements(self) -> Series:
        assert self.written.electrolyser
        if not self.written.electrolyser.stack_life:
            raise refusal(self.written.electrolyser.place, "`stack_replacements` needs a `stack_life`. Add it.")
        return self.over(self.yearly("operating", hours=True), self.value("electrolyser.stack_life", _POSITIVE))

    def figure(self, name: str, unit: str, lower: Callable[["_Simulation"], Series]) -> Series:
        if not self.timeline:
            return self.scope.broken
        series = lower(self)
        if self.scope.units.in_use:
            self.scope.units.of[name] = self.unit(unit)
        return series

    def warn_of_no_output(self, base: BaseValues) -> None:
        if all(base[node] == 0 for node in self.scope[self.written.name]):
            warning = "the plant makes nothing in the base case. Check its sizes (MW, t, t/h) and minimum loads."
            self.scope.warn(self.written.place, warning)


_FIGURES: dict[str, tuple[str, Callable[[_Simulation], Series]]] = {
    "hydrogen": ("t/yr", lambda x: x.yearly("made")),
    "oxygen": ("t/yr", lambda x: x.times(x.yearly("made"), _OXYGEN)),
    "electricity": ("MWh/yr", lambda x: x.energy("made")),
    "supplied": ("MWh/yr", _Simulation.supplied),
    "curtailed": ("MWh/yr", _Simulation.curtailed),
    "bought": ("MWh/yr", lambda x: x.energy("bought")),
    "grid_cost": ("money/yr", _Simulation.grid_cost),
    "full_load_hours": ("h/yr", lambda x: x.over(x.energy("made"), x.value("electrolyser.capacity", _POSITIVE))),
    "operating_hours": ("h/yr", lambda x: x.yearly("operating", hours=True)),
    "stack_replacements": ("1/yr", _Simulation.stack_replacements),
    "reactor_hours": ("h/yr", lambda x: x.yearly("reacting", hours=True)),
    "reactor_starts": ("1/yr", lambda x: x.yearly("starts")),
    "stored": ("t/yr", lambda x: x.yearly("stored")),
    "store_peak": ("t", lambda x: x.total("peak")),
    "store_change": ("t/yr", lambda x: x.yearly("gain")),
}


def declare(scope: Scope, written: Simulation) -> None:
    simulation = _Simulation(scope, written)
    for part in inputs.records(written):
        if part.unread:
            scope.names.unread.add(written.name)
        for key, value in vars(part).items():
            if isinstance(value, Value):
                if unit := _UNITS.get(f"{type(part).__name__.lower()}.{key}"):
                    scope.units.converters[value.name] = partial(simulation.converted, value, unit)
                expressions.declare(scope, value)
    scope.define(written.name, written.place, partial(simulation.figure, written.name, "t/yr", _Simulation.product))
    scope.publish(written.name, "t/yr")
    for word, (unit, lower) in _FIGURES.items():
        name = f"{written.name}.{word}"
        scope.offer(name, written.place, partial(simulation.figure, name, unit, lower))
    scope.validation.base_checks.append(simulation.warn_of_no_output)
