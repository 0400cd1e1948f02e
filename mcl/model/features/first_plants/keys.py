"""The keys of a plant followed from the first of a kind to the Nth."""

from dataclasses import dataclass

from mcl.study import key_readers, values
from mcl.study.records import Record, key, named, record
from mcl.study.values import Value


@dataclass(frozen=True, kw_only=True)
class Learning(Record):
    learning_rate: Value | None = key(values.read, "Its fall with each doubling of the section's capacity.")
    floor: Value | None = key(values.read, "The fraction that never learns (default 0).")


@dataclass(frozen=True, kw_only=True)
class Capital(Learning):
    first: Value | None = key(
        values.read, "Equipment, materials and labour of the first plant, per kW if plain.", spelt="bare_erected_cost"
    )


@dataclass(frozen=True, kw_only=True)
class RunningCost(Learning):
    first: Value | None = key(values.read, "Its value in the first plant.")


@dataclass(frozen=True, kw_only=True)
class Section(Record):
    """If `process_contingency` is left out, it is an input that is uniform over the readiness level's range.

    That is 30–70% at level 4, 20–35% at 5 and 6, 5–20% at 7 and 8, and 0–10% at 9. Below level 4 it is 40% or more, and
    you must state it.
    """

    capital: Capital | None = key(record(Capital), "Its capital cost.")
    fixed_om: RunningCost | None = key(record(RunningCost), "Operation and maintenance, per kW and year if plain.")
    variable_om: RunningCost | None = key(record(RunningCost), "Operation and maintenance, per MWh if plain.")
    fuel_use: RunningCost | None = key(record(RunningCost), "The fuel that it takes for a unit of net output.")
    readiness_level: int | None = key(key_readers.whole, "1 to 9. It sets the range of the process contingency.")
    process_contingency: Value | None = key(values.read, "A part of bare erected cost, in place of that range.")
    newly_integrated: bool = key(key_readers.flag, "Whether it bears the system contingency.", default=False)
    experience: Value | None = key(values.read, "Capacity built elsewhere before the first plant (default 0).")
    learning_starts: Value | None = key(values.read, "The capacity of these plants below which it does not learn.")


@dataclass(frozen=True, kw_only=True)
class BreakIn(Record):
    years: Value | None = key(values.read, "How long it lasts.")
    capacity_factor: Value | None = key(values.read, "The capacity factor while it lasts.")


@dataclass(frozen=True, kw_only=True)
class FirstPlant(Record):
    """Plants built are the points of an axis named `plant`, those of another axis over `size`, or else `built`.

    - With plain numbers, capital is per kW and the result per MWh. Any other `unit` needs costs with units, or
      `full_load_output`.
    - If one cost has a unit, all need one, and so do `fuel_use` and `fuel_price`. Capital is then in `EUR/kW`,
      `EUR/(t/yr)` or `EUR/(kg/h)`, fixed O&M in the same for each year, and a ratio of energies is `1.8 MWh/MWh`.
      Capacity is the flow of product at full load, so t/yr means 8,760 hours.
    - Times may always be in `yr`, and a capacity factor in `h/yr`. If `size` has a unit, so must `experience`,
      `learning_starts` and a capacity axis.
    - Escalation runs to the middle of construction. Put interest during construction into `owners_costs`.
    - With a `break_in`, the capacity factor is the mean over the plant's life, weighted by discounting.
    - In formulas, `NAME.capital`, `.fixed_om`, `.variable_om` and `.fuel_use` are sums over the sections, and
      `.levelised_capacity_factor` includes the break-in. `NAME.SECTION` is one section's part of the levelised cost,
      and has the same four names under it.
    """

    unit: str = key(key_readers.text, "The unit of its levelised cost.", default="")
    output: bool = key(key_readers.flag, "With false, it is only a step: no bands and no ranking.", default=True)
    sections: dict[str, Section | None] = key(
        named(record(Section)), "Parts that learn apart.", default={}, silent=True
    )
    size: Value | None = key(values.read, "One plant's capacity, in the unit of `experience` and of a capacity axis.")
    built: Value | None = key(values.read, "The number of plants built so far (default: from the axis).")
    engineering: Value | None = key(values.read, "Engineering services, as a part of bare erected cost (default 0).")
    system_contingency: Value | None = key(values.read, "That of the first plant (default: uniform from 0 to 20%).")
    project_contingency: Value | None = key(values.read, "A part of all the capital above (default 0).")
    owners_costs: Value | None = key(values.read, "A part of the total plant cost (default 0).")
    escalation: Value | None = key(values.read, "The real yearly rise in capital costs during construction.")
    construction_years: Value | None = key(values.read, "The time to plan and build, for `escalation`.")
    discount_rate: Value | None = key(values.read, "The real cost of capital.")
    lifetime: Value | None = key(values.read, "The book life in years.")
    fixed_charge_factor: Value | None = key(values.read, "The yearly charge on capital (default: crf of those two).")
    capacity_factor: Value | None = key(values.read, "Output as a part of that at full load, after any break-in.")
    break_in: BreakIn | None = key(record(BreakIn), "The first years, with a lower capacity factor.")
    fuel_price: Value | None = key(values.read, "The price of one unit of `fuel_use`.")
    full_load_output: Value | None = key(values.read, "For plain costs: a year at full load (default 8.76 MWh a kW).")
