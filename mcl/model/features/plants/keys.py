"""The keys of a plant in a levelised-cost chain."""

from dataclasses import dataclass
from typing import ClassVar

from mcl.study import key_readers, values
from mcl.study.key_readers import NameReference
from mcl.study.records import Record, key, keys_of, named, record
from mcl.study.values import Value

from .finance.keys import Finance


@dataclass(frozen=True, kw_only=True)
class Flow(Record):
    """A feedstock or a by-product."""

    amount: Value | None = key(values.read, "How much of it goes with a unit of product, such as 55 kWh/kg.")
    price: Value | None = key(values.read, "Its price, such as 50 EUR/MWh, or the name of the plant that makes it.")
    energy_content: Value | None = key(
        values.read, "Its heating value, if it is counted both as energy and otherwise (default: its plant's)."
    )


@dataclass(frozen=True, kw_only=True)
class Feedstock(Flow):
    """A feedstock whose `price` is just a plant's name comes from that plant, with its `energy_content`.

    A formula such as `hydrogen * 1.1` is only a price, and the cost by source does not look inside it.
    """

    efficiency: Value | None = key(values.read, "The product's energy over this feedstock's, in place of `amount`.")


@dataclass(frozen=True, kw_only=True)
class Storage(Record):
    """A store is paid off at the plant's own rate and lifetime, and bears `om` if that is a part of capex."""

    of: NameReference | None = key(key_readers.reference, "What is stored: `product` (the default) or a feedstock.")
    cost: Value | None = key(values.read, "The store's cost for what it holds, such as 500 EUR/kg.")
    duration: Value | None = key(values.read, "How long a flow at full load takes to fill it, such as 24 h.")
    share: Value | None = key(
        values.read, "In place of those two: its cost, as a part of the capex of the plant that makes what is stored."
    )


@dataclass(frozen=True, kw_only=True)
class Plant(Record):
    """A plant needs `unit`. With `capex`, it also needs `capacity_factor`, `lifetime` and `discount_rate`.

    - Every quantity needs its unit, unless it is a fraction or a lifetime in years. Capacity is the flow at full load,
      so t/yr means 8,760 hours.
    - `energy_content` is needed if the product is counted both by energy and by mass or volume.
    - In formulas, the names under `NAME.costs` sum to the levelised cost. The plant's own are `.capital`, `.om`,
      `.variable_om`, `.storage`, `.replacements` and `.production_credit`, where it has that key. Those of a plant
      upstream are under its name, as in `methanol.costs.hydrogen.capital`. What is bought or sold anywhere on the chain
      is summed by name, as in `methanol.costs.electricity`, and a credit is negative.
    - `NAME.feedstocks.NAME` and `NAME.by_products.NAME` are the whole of one flow of one plant.
    - A distribution that is copied by a YAML anchor is drawn anew for each plant. To share a draw, use a parameter.
    """

    unit: str = key(key_readers.text, "The unit of its levelised cost, such as EUR/kg.", default="")
    energy_content: Value | None = key(values.read, "The product's heating value, such as 120 MJ/kg.")
    capex: Value | None = key(values.read, "Capital cost for a unit of capacity, such as 1200 EUR/kW, or a technology.")
    capex_per: NameReference | None = key(
        key_readers.reference, "What capacity is counted in: `product` or a feedstock. Needed if there are feedstocks."
    )
    rated_efficiency: Value | None = key(
        values.read, "The efficiency that sizes the plant, if its rating covers only part of that feedstock."
    )
    capacity_factor: Value | None = key(values.read, "Output over output at full load, such as 50% or 4380 h/yr.")
    lifetime: Value | None = key(values.read, "In years, or in hours at full load, such as 80000 h.")
    discount_rate: Value | None = key(values.read, "The yearly rate at which capital is recovered.")
    om: Value | None = key(values.read, "Yearly O&M, as a part of capex or such as 30 EUR/kW/yr (default: none).")
    variable_om: Value | None = key(values.read, "O&M for a unit of product, such as 0.1 EUR/kg (default: none).")
    storage: Storage | None = key(record(Storage), "A store, paid off like the plant (default: none).")
    feedstocks: dict[str, Feedstock | None] = key(named(record(Feedstock)), "What it uses.", default={})
    by_products: dict[str, Flow | None] = key(named(record(Flow)), "What else it sells, as a credit.", default={})
    finance: Finance | None = key(record(Finance), "Tax, credits, debt, replacements and a price (default: none).")
    output: bool = key(key_readers.flag, "With false, it is only a step: no bands and no ranking.", default=True)
    rank_on: str = key(key_readers.choice("value", "log"), "`log` also ranks its logarithm.", default="value")
    misplaced: ClassVar = {
        "efficiency": "`efficiency` belongs to a feedstock: feedstocks: {electricity: {efficiency: 65%, price: ...}}.",
        "opex": "write `om` for yearly costs, `variable_om` for costs by the unit of product, or list `feedstocks`.",
        **{
            word: f"`{word}` goes under `finance`: finance: {{{word}: ...}}."
            for word in keys_of(Finance)
            if word != "publish"
        },
        "learning_rate": "a plant does not learn by itself. Give its `capex` the name of a technology that does.",
    }
