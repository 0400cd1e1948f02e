"""The rules by which a plant is run in one time step. Importing this does not import Numba.

They are written once, for whatever has arithmetic: vectors of samples in the kernel, and floats or arrays over
time in the base case. Everything that flows is in tonnes of hydrogen per step; power is the hydrogen it could make.
There is no fused multiply-add, so that both take the same side of every threshold, on any CPU.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

SUPPLIES = 3  # a profile has a column for each, and then one of prices
_TRACE = 1e-100  # stands in for a minimum load of 0, to divide by


class Equipment(NamedTuple):
    """A plant's sizes and thresholds: the operands of its simulation."""

    first_supply: Any  # each multiplies its column of the profile
    second_supply: Any
    third_supply: Any
    connection: Any
    max_price: Any
    firm: Any  # what the grid makes the supply up to, above that price
    least_made: Any  # by the electrolyser
    most_made: Any
    least_feed: Any  # of the reactor
    most_feed: Any
    store: Any
    reserve: Any


class Operation(NamedTuple):
    """The results of a simulation: sums over the steps, but for the last two."""

    made: Any
    operating: Any  # steps
    bought: Any
    paid: Any
    curtailed: Any
    feed: Any
    reacting: Any  # steps
    starts: Any
    stored: Any
    peak: Any  # the highest level of the store
    gain: Any  # its last level less its first


class Selectors(NamedTuple):
    """min, max and where, for the kind of number in use."""

    least: Callable[[Any, Any], Any]
    most: Callable[[Any, Any], Any]
    where: Callable[[Any, Any, Any], Any]


def available(plant: Equipment, row: Sequence[Any], choose: Selectors) -> tuple[Any, Any]:
    """The plant's own supply, and what the electrolyser could make from that and the grid."""
    own = plant.first_supply * row[0] + plant.second_supply * row[1] + plant.third_supply * row[2]
    wanted = choose.where(row[SUPPLIES] <= plant.max_price, plant.most_made, plant.firm)
    power = choose.least(choose.most(own, choose.least(own + plant.connection, wanted)), plant.most_made)
    return own, choose.where(power < plant.least_made, 0.0, power)


def advance(plant: Equipment, level: Any, feed: Any, possible: Any, choose: Selectors) -> tuple[Any, Any]:
    """The store's level and the reactor's feed, from those of the step before.

    The reactor takes all that is above the reserve, within its range of load. It stops if it cannot have its
    minimum, and starts again once the reserve is there.
    """
    least, most, where = choose
    stock = level + possible
    needed = where(feed > 0.0, plant.least_feed, most(plant.least_feed, plant.reserve))
    feed = where(stock < needed, 0.0, least(most(stock - plant.reserve, plant.least_feed), plant.most_feed))
    return least(stock - feed, plant.store), feed


def flows(
    plant: Equipment, price: Any, own: Any, possible: Any, before: Sequence[Any], feed: Any, choose: Selectors
) -> list[Any]:
    """One step's part of each sum in `Operation`. `before` is the level and feed of the step before.

    With no room for more, the electrolyser turns down, and buys less before it curtails. Where that would take
    it below its minimum load, it runs at that load for a part of the step.
    """
    least, most, where = choose
    level, last_feed = before
    made = least(possible, plant.store - level + feed)
    operating = least(made * (1.0 / most(plant.least_made, _TRACE)), 1.0)
    bought, reacting = most(made - own, 0.0), where(feed > 0.0, 1.0, 0.0)
    curtailed, starts = most(own - made, 0.0), where(last_feed > 0.0, 0.0, reacting)
    return [made, operating, bought, bought * price, curtailed, feed, reacting, starts, most(made - feed, 0.0)]
