"""Lowering learning taken from cost history."""

from ..lowering.scope import Scope, Series
from ..schema.forecasts import History
from .learning import Curve


def declare(scope: Scope, written: History) -> None:
    raise NotImplementedError


def curves(scope: Scope, written: History, market: Series, cost_year: int) -> list[Curve]:
    raise NotImplementedError
