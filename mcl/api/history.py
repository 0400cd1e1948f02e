"""Fitting learning rates to cost history, and testing forecasts against it.

`data` is a CSV, TSV or xlsx file, or a pandas DataFrame. `options` are those of the commands, with `_` for `-`.
"""

from typing import Any

from mcl.errors import MclError
from mcl.history import options as choices
from mcl.history.hindcast import HORIZON, WINDOW
from mcl.history.walk import AUTOCORRELATION

from . import fits, hindcasts
from .fits import Fit
from .hindcasts import Hindcast


def _without_factors(options: dict[str, Any]) -> choices.Choices:
    found = choices.parse(options, choices.as_argument)
    if found.factor or found.research:
        raise MclError("extra factors apply only to the fit of one history. Leave them out.")
    return found


def fit(
    data: Any,
    *,
    method: str = "diff",
    floor: float | str = 0,
    test_break: bool = False,
    shrink: bool = False,
    **options: Any,
) -> Fit:
    """Fit a learning rate by first differences (`diff`), log-log regression (`log`) or on plain costs (`nls`).

    `floor` is the cost that never learns, or "fit". `shrink` draws a short history towards the pooled prior.
    """
    return fits.fit(data, choices.parse(options, choices.as_argument), method, floor, test_break, shrink)


def pool(data: Any, **options: Any) -> dict[str, Any]:
    """Pool a panel of technologies into a prior for one that has no history, as `mcl fit --pool --json` does."""
    return fits.pool(data, _without_factors(options))


def hindcast(
    data: Any,
    *,
    window: int | str = WINDOW,
    horizon: int = HORIZON,
    autocorrelation: float = AUTOCORRELATION,
    shrink: bool = False,
    **options: Any,
) -> Hindcast:
    """Forecast from every past year, from its last `window` yearly changes or "all", and score the bands.

    `shrink` also scores shrinkage and the prior alone, each technology being left out of its own prior.
    """
    return hindcasts.hindcast(data, _without_factors(options), window, horizon, autocorrelation, shrink)
