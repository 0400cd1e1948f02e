"""The keys of an hourly plant simulation."""

from dataclasses import dataclass
from typing import ClassVar

from mcl.study import key_readers, scalars, values
from mcl.study.records import Record, key, named, plain, record
from mcl.study.tabulated.keys import TableFile
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class TimeSeries(TableFile):
    column: str | None = key(key_readers.text, "The column, by name or number (default: the only one of numbers).")
    unit: str | None = key(key_readers.text, "The column's unit (default: the one in its header).")
    time: str | None = key(key_readers.text, "The column of times, or `none` (default: the first that holds times).")
    step: float | None = key(plain(scalars.duration), "The time step, such as 15min or 3h (default: from the times).")
    scale: Value | None = key(values.read, "A factor on the whole series, as for a good or bad year (default 1).")


@dataclass(frozen=True, kw_only=True)
class Supply(TimeSeries):
    """A plant may have three. The unit is `p.u.` by default, or `%`, kW, MW or GW, or kWh, MWh or GWh in a step.

    - Each series of a plant must cover the same whole years, unless `hours` is given. Rows are paired from the first,
      with a notice if their times of year differ.
    - Times may be intervals, or a date beside a time of day. `step` is needed if there are no times, unless the rows
      number 8,760, 8,784 or `hours`. Series with different steps are held on the longest step that divides them all.
    - Clock changes for summer time are accepted with a notice, and so is an empty row for the hour that is skipped.
    - A missing value, a gap or repeat in the times, a negative supply and a capacity factor above 1.1 are refused with
      their line. So is a `unit` that contradicts the header. No gap is ever filled.
    """

    capacity: Value | None = key(values.read, "Rated power in MW, for a series of capacity factors.")


@dataclass(frozen=True, kw_only=True)
class Grid(TimeSeries):
    """`grid: {}` has no limit and no prices. A series of prices follows the rules for a supply.

    Its unit is a currency or `ct`, over kWh or MWh.
    """

    capacity: Value | None = key(values.read, "The most that can be drawn, in MW (default: no limit).")
    max_price: Value | None = key(values.read, "The highest price per MWh at which to run at full load (default: any).")
    firm_load: Value | None = key(values.read, "The electrolyser's load that is kept above `max_price` (default 0).")
    misplaced: ClassVar[dict[str, str]] = {
        "price": "name a table of prices with `file` and `column`. For a flat price, multiply `bought` in a formula."
    }


@dataclass(frozen=True, kw_only=True)
class Electrolyser(Record):
    """`electricity` must be from 33.3 to 200, which catches a figure given in kWh/Nm³."""

    capacity: Value | None = key(values.read, "Rated electric power, in MW.")
    electricity: Value | None = key(values.read, "Electricity used, in kWh per kg of hydrogen.")
    min_load: Value | None = key(values.read, "The share of rated power below which it stops (default 0).")
    stack_life: Value | None = key(values.read, "Operating hours after which the stacks are replaced.")


@dataclass(frozen=True, kw_only=True)
class Store(Record):
    capacity: Value | None = key(values.read, "Usable capacity, in tonnes of hydrogen.")
    reserve: Value | None = key(
        values.read, "The share full below which the reactor keeps to its minimum load, or stays off (default 0)."
    )


@dataclass(frozen=True, kw_only=True)
class Reactor(Record):
    capacity: Value | None = key(values.read, "Rated output, in tonnes of product per hour.")
    hydrogen: Value | None = key(values.read, "Tonnes of hydrogen used for a tonne of product.")
    min_load: Value | None = key(values.read, "The load below which it stops; 100% is a steady reactor (default 0).")


@dataclass(frozen=True, kw_only=True)
class Simulation(Record):
    """A plant needs an `electrolyser`, and a `supply`, a `grid` or both. Its output is its product in t/yr.

    - A plain number is in the unit that its key names, and a quantity such as `20 t/d` is converted.
    - A steady demand for hydrogen is a reactor with `hydrogen: 1`. `availability` scales the year's flows and hours.
    - A load or a price within a billionth of its limit counts as meeting it.
    - Formulas can use the [yearly figures](../how-it-works/plants.md#the-yearly-figures), as in `NAME.hydrogen`.
    """

    supply: dict[str, Supply | None] = key(
        named(record(Supply)), "The plant's own sources of power, by name, which are used first.", default={}
    )
    grid: Grid | None = key(record(Grid), "A grid connection, perhaps with a series of prices.")
    electrolyser: Electrolyser | None = key(record(Electrolyser), "What turns the power into hydrogen.")
    store: Store | None = key(record(Store), "A hydrogen store between the electrolyser and the reactor.")
    reactor: Reactor | None = key(record(Reactor), "What uses the hydrogen (default: hydrogen is the product).")
    availability: Value | None = key(values.read, "The share of the year in which the plant can run (default 100%).")
    hours: int | None = key(
        key_readers.whole, "Simulate only the first so many hours of each series (default: all, in whole years)."
    )
