"""A study that is ready to run: all that is settled before its samples are drawn."""

from dataclasses import dataclass
from functools import cached_property

from mcl.model.model import Model

from .options import Options
from .pilot import Pilot, pilot
from .plan import Plan, plan
from .rare_events import RareEvent, declared


@dataclass(frozen=True)
class Prepared:
    model: Model
    options: Options
    pilot: Pilot
    plan: Plan

    @cached_property
    def rare_events(self) -> list[RareEvent]:
        return declared(self.model, self.options.seed, self.pilot.noise)


def prepare(model: Model, options: Options, earlier_pilot: Pilot | None = None) -> Prepared:
    """A run that is carried on keeps its pilot, since another CPU's could differ by a rounding."""
    found = earlier_pilot or pilot(model, options)
    return Prepared(model, options, found, plan(model, options, found))
