"""Lowering a first-of-a-kind plant."""

from ..lowering.scope import Scope
from ..schema.first_plants import FirstPlant


def declare(scope: Scope, written: FirstPlant) -> None:
    raise NotImplementedError
