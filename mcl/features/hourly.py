"""Lowering an hourly plant simulation."""

from ..lowering.scope import Scope
from ..schema.hourly import Simulation


def declare(scope: Scope, written: Simulation) -> None:
    raise NotImplementedError
