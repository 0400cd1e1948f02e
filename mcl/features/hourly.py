"""Lowering an hourly plant simulation: its sizes become operands of SIMULATE, and its totals yearly figures.

Only what changes the course of the simulation is an operand. Availability, stack life and all costs act on
its totals, so varying them never repeats it.
"""

import sys
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from ..errors import refusal
from ..graph.graph import Node
from ..graph.profiles import Profile, Total
from ..kernels.dispatch import SUPPLIES, Plant, Totals
from ..kernels.instructions import Op
from ..lowering import expressions
from ..lowering.rules import Rule
from ..lowering.scope import Scope, Series
from ..schema.hourly import Simulation, TimeSeries
from ..schema.records import Record
from ..study.values import Value
from . import time_series
from .time_steps import HOUR

_YEAR = 8760  # hours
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
_REQUIRED = {"electrolyser": ("capacity", "electricity"), "store": ("capacity",), "reactor": ("capacity", "hydrogen")}


def _records(written: Simulation) -> Iterator[Record]:
    parts = written.grid, written.electrolyser, written.store, written.reactor
    return filter(None, (written, *written.supply.values(), *parts))


def _check(scope: Scope, written: Simulation) -> bool:
    """Whether the plant is complete. What could not be read has been reported already."""
    if any(part.unread for part in _records(written)) or None in written.supply.values():
        return False
    faults = []
    for word, keys in _REQUIRED.items():
        if part := getattr(written, word):
            faults += [(part.place, f"`{x}` is missing. Add it.") for x in keys if x not in part.places]
    if not written.electrolyser:
        faults.append((written.place, "`electrolyser` is missing. Write {capacity: 10, electricity: 53}, say."))
    if not written.supply and not written.grid:
        faults.append((written.place, "the plant has no power. Add a `supply`, a `grid`, or both."))
    if len(written.supply) > SUPPLIES:
        faults.append((written.places["supply"], f"a plant may have {SUPPLIES} supplies. Add some up in the table."))
    if written.store and not written.reactor:
        faults.append((written.store.place, "nothing draws on the store. Add a `reactor`, or remove it."))
    if written.hours is not None and not 0 < written.hours <= 100 * _YEAR:
        faults.append((written.places["hours"], f"give 1 to {100 * _YEAR:,} hours, such as 8760."))
    if grid := written.grid:
        idle = [] if grid.file else [x for x in grid.places if x != "capacity"]
        faults += [(grid.places[x], "this needs a series of prices. Name its `file`.") for x in idle[:1]]
        if grid.file and grid.firm_load and not grid.max_price:
            faults.append((grid.places["firm_load"], "this is the load above `max_price`, which is missing. Add it."))
    for place, message in faults:
        scope.problems.add(place, message)
    return not faults


class _Simulation:
    """Each method gives one series of nodes. Power is in MW, energy in MWh and mass in tonnes."""

    def __init__(self, scope: Scope, written: Simulation) -> None:
        self.scope, self.graph, self.written = scope, scope.graph, written

    @cached_property
    def profile(self) -> tuple[Profile, float] | None:
        """With its step in hours. None if a fault has been reported."""
        written, problems = self.written, self.scope.problems
        if not _check(self.scope, written):
            return None
        wanted: dict[int, TimeSeries] = dict(enumerate(filter(None, written.supply.values())))
        if written.grid and written.grid.file:
            wanted[SUPPLIES] = written.grid
        if not wanted:
            return Profile(np.zeros((written.hours or _YEAR, SUPPLIES + 1))), 1
        readings = []
        for series in wanted.values():
            with problems:
                readings.append(time_series.read(series, written.hours, problems))
        with problems:
            if len(readings) == len(wanted):
                columns, step = time_series.aligned(readings, written.hours, problems)
                rows = np.zeros((len(columns[0]), SUPPLIES + 1))
                rows[:, list(wanted)] = np.column_stack(columns)
                return Profile(rows), step / HOUR
        return None

    def value(self, place: str, rule: Rule, default: float = 0) -> Series:
        """Such as `store.reserve`, or the default where the key or its part is left out."""
        name = f"{self.written.name}.{place}"
        return self.scope.guarded(name, rule) if name in self.scope.places else self.scope.constant(default)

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
        """In the terms of the unscaled series."""
        if not (self.written.grid and self.written.grid.max_price):
            return self.scope.constant(_ANY_PRICE)
        limit = self.over(self.value("grid.max_price", _PRICE), self.value("grid.scale", _POSITIVE, 1))
        slack = self.times(self.scope.each(partial(self.graph.apply, Op.ABS), limit), _SLACK)
        return self.scope.each(self.graph.add, limit, slack)

    def plant(self, step: float) -> Plant:
        """The operands, in tonnes of hydrogen per step: MW · h / (kWh/kg)."""
        written, value, times, none = self.written, self.value, self.times, self.scope.constant(0)
        per_megawatt = self.over(self.scope.constant(step), value("electrolyser.electricity", _ELECTRICITY))
        most_made = most_feed = times(value("electrolyser.capacity", _POSITIVE), per_megawatt)
        if written.reactor:
            most_feed = times(value("reactor.capacity", _POSITIVE), value("reactor.hydrogen", _HYDROGEN), step)
        unlimited = written.grid and not written.grid.capacity
        supplies = [*(times(x, per_megawatt) for x in self.supplies()), *[none] * SUPPLIES]
        return Plant._make(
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
        """One of the Totals, over the whole profile."""
        assert self.profile
        profile, step = self.profile
        plant, total = self.plant(step), Total(profile, Totals._fields.index(name))
        if (steps := len(set(zip(*plant, strict=True))) * len(profile.rows)) > _STEPS_OF_ALL_YEARS:
            raise refusal(
                self.written.place,
                f"the plant changes from year to year, which takes {steps:,} time steps, past the limit of "
                f"{_STEPS_OF_ALL_YEARS:,}. Use stepped paths, fewer years, or series with a longer step.",
            )
        return self.scope.each(lambda *operands: self.graph.simulated(total, operands), *plant)

    def yearly(self, name: str, hours: bool = False) -> Series:
        """A sum, scaled to 8,760 hours less the outages. One that counts steps is turned into `hours`."""
        assert self.profile
        profile, step = self.profile
        repeats = _YEAR / (len(profile.rows) * step)
        return self.times(self.total(name), self.value("availability", _SHARE, 1), repeats * (step if hours else 1))

    def energy(self, name: str) -> Series:
        return self.times(self.yearly(name), self.value("electrolyser.electricity", _ELECTRICITY))

    def product(self) -> Series:
        return self.over(self.yearly("feed"), self.value("reactor.hydrogen", _HYDROGEN, 1))

    def supplied(self) -> Series:
        assert self.profile
        means = self.profile[0].rows.mean(axis=0)
        parts = [self.times(size, _YEAR * float(mean)) for size, mean in zip(self.supplies(), means, strict=False)]
        return self.scope.each(lambda *nodes: self.graph.total(nodes), self.scope.constant(0), *parts)

    def curtailed(self) -> Series:
        """What is supplied during outages is lost too."""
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

    def figure(self, lower: Callable[["_Simulation"], Series]) -> Series:
        return lower(self) if self.profile else self.scope.broken

    def doubt_output(self, base: dict[Node, float]) -> None:
        if all(base[node] == 0 for node in self.scope[self.written.name]):
            doubt = "the plant makes nothing in the base case. Check its sizes (MW, t, t/h) and minimum loads."
            self.scope.notices.append(f"{self.written.place}: {doubt}")


_FIGURES: dict[str, Callable[[_Simulation], Series]] = {
    "hydrogen": lambda x: x.yearly("made"),
    "oxygen": lambda x: x.times(x.yearly("made"), _OXYGEN),
    "electricity": lambda x: x.energy("made"),
    "supplied": _Simulation.supplied,
    "curtailed": _Simulation.curtailed,
    "bought": lambda x: x.energy("bought"),
    "grid_cost": _Simulation.grid_cost,
    "full_load_hours": lambda x: x.over(x.energy("made"), x.value("electrolyser.capacity", _POSITIVE)),
    "operating_hours": lambda x: x.yearly("operating", hours=True),
    "stack_replacements": _Simulation.stack_replacements,
    "reactor_hours": lambda x: x.yearly("reacting", hours=True),
    "reactor_starts": lambda x: x.yearly("starts"),
    "stored": lambda x: x.yearly("stored"),
    "store_peak": lambda x: x.total("peak"),
    "store_change": lambda x: x.yearly("gain"),
}


def declare(scope: Scope, written: Simulation) -> None:
    for part in _records(written):
        expressions.declare(scope, *(x for x in vars(part).values() if isinstance(x, Value)))
    if any(part.unread for part in _records(written)):
        scope.unread.add(written.name)
    simulation = _Simulation(scope, written)
    scope.define(written.name, written.place, partial(simulation.figure, _Simulation.product))
    scope.publish(written.name, "t/yr")
    for word, lower in _FIGURES.items():
        scope.offer(f"{written.name}.{word}", written.place, partial(simulation.figure, lower))
    scope.base_checks.append(simulation.doubt_output)
