"""What a simulation is given: whether its parts are complete, and the profile that its series make."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcl.errors import refusal
from mcl.kernels.dispatch import SUPPLIES
from mcl.model.graph.profiles import Profile
from mcl.model.lowering.scope import Scope
from mcl.study import quantities
from mcl.study.records import Record
from mcl.tables import unit_text
from mcl.units.unit import Unit

from . import time_series
from .keys import Simulation, TimeSeries
from .time_steps import HOUR

YEAR = 8760  # hours
_REQUIRED = {"electrolyser": ("capacity", "electricity"), "store": ("capacity",), "reactor": ("capacity", "hydrogen")}


@dataclass(frozen=True)
class Timeline:
    """The time that is simulated."""

    profile: Profile
    step: float  # hours
    prices: time_series.Reading | None = None

    def money_per(self, what: str) -> Unit:
        """The prices' currency over another unit. Only a study with units asks."""
        assert self.prices
        place, text = self.prices.place, self.prices.unit
        if not (money := quantities.money(re.split(r"/| per ", unit_text.spelled(text))[0].strip(), place)):
            message = f"this study has units, and `{text}` names no currency. Give a `unit` such as EURct/kWh."
            raise refusal(place, message)
        return quantities.unit(f"{money.currency}/{what}", place)


def records(written: Simulation) -> Iterator[Record]:
    parts = written.grid, written.electrolyser, written.store, written.reactor
    return filter(None, (written, *written.supply.values(), *parts))


def _is_complete(scope: Scope, written: Simulation) -> bool:
    """What could not be read has been reported already."""
    if any(part.unread for part in records(written)) or None in written.supply.values():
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
    if written.hours is not None and not 0 < written.hours <= 100 * YEAR:
        faults.append((written.places["hours"], f"give 1 to {100 * YEAR:,} hours, such as 8760."))
    if grid := written.grid:
        idle = [] if grid.file else [x for x in grid.places if x != "capacity"]
        faults += [(grid.places[x], "this needs a series of prices. Name its `file`.") for x in idle[:1]]
        if grid.file and grid.firm_load and not grid.max_price:
            faults.append((grid.places["firm_load"], "this is the load above `max_price`, which is missing. Add it."))
    for place, message in faults:
        scope.problems.add(place, message)
    return not faults


def timeline(scope: Scope, written: Simulation) -> Timeline | None:
    """Return the timeline, or None if a fault has been reported."""
    if not _is_complete(scope, written):
        return None
    wanted: dict[int, TimeSeries] = dict(enumerate(filter(None, written.supply.values())))
    if written.grid and written.grid.file:
        wanted[SUPPLIES] = written.grid
    if not wanted:
        return Timeline(Profile(np.zeros((written.hours or YEAR, SUPPLIES + 1))), 1)
    problems = scope.problems
    readings = {}
    for column, series in wanted.items():
        with problems:
            readings[column] = time_series.read(series, written.hours, problems)
    with problems:
        if len(readings) == len(wanted):
            columns, step = time_series.aligned(list(readings.values()), written.hours, problems)
            rows = np.zeros((len(columns[0]), SUPPLIES + 1))
            rows[:, list(wanted)] = np.column_stack(columns)
            return Timeline(Profile(rows), step / HOUR, readings.get(SUPPLIES))
    return None
