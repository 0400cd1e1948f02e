"""What is known about the units of a study's names. `measures.py` converts between them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mcl.units.unit import Unit

from .series import Measure

Converter = Callable[[Measure], Measure]  # from a value as it was written to the unit that its key expects


@dataclass
class Units:
    in_use: bool = False  # without a quantity or a plant, every `unit:` is free text
    of: dict[str, Unit] = field(default_factory=dict)  # by name: as stated, or as found when it was lowered
    written: dict[str, Unit] = field(default_factory=dict)  # of the values that were written with a unit
    bare: set[str] = field(default_factory=set)  # the values that came out as plain numbers
    converters: dict[str, Converter] = field(default_factory=dict)  # a value without one must be a plain number
    exchange_rates: dict[str, str] = field(default_factory=dict)  # for each currency, the name of what it is worth
