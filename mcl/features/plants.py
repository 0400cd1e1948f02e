"""Lowering a plant in a levelised-cost chain."""

from ..lowering.scope import Scope
from ..schema.plants import Plant


def declare(scope: Scope, written: Plant) -> None:
    raise NotImplementedError
