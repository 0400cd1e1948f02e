"""Fitting learning rates to cost history, and testing forecasts against it.

The options that the three functions share are described once, in `mcl.history.options.Choices`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mcl.history.hindcast import HORIZON
from mcl.history.walk import AUTOCORRELATION

from . import fits, hindcasts, history_options
from .fits import Fit
from .hindcasts import Hindcast
from .paths import StrPath

if TYPE_CHECKING:
    from pandas import DataFrame


@history_options.shared
def fit(
    data: StrPath | DataFrame | Sequence[StrPath | DataFrame],
    *,
    model: str = "constant",
    method: str = "diff",
    floor: float | str = 0,
    test_break: bool = False,
    shrink: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    technology: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    since: int | None = None,
    until: int | None = None,
    year_column: str | int | None = None,
    cost_column: str | int | None = None,
    cumulative_column: str | int | None = None,
    production_column: str | int | None = None,
    technology_column: str | int | None = None,
    earlier_stock: float | None = None,
    deflator: StrPath | DataFrame | None = None,
    deflator_sheet: str | int | None = None,
    deflator_series: str | None = None,
    price_year: int | None = None,
    exchange_rates: StrPath | DataFrame | None = None,
    exchange_sheet: str | int | None = None,
    exchange_series: str | None = None,
    currency: str | None = None,
    reference_size: float | None = None,
    scale_factor: float | None = None,
    size_column: str | int | None = None,
    average: bool | None = None,
    factor: str | Sequence[str] | None = None,
    research: str | None = None,
    depreciation: float | str | None = None,
) -> Fit:
    """Fit a learning rate to the cost history of one technology, as `mcl fit` does.

    Parameters
    ----------
    data : path, pandas.DataFrame or a list of them
        A table of costs and production, or the name of the bundled example, "simulated_history". Among several
        files, `technology` chooses one by its name.
    model : {"constant", "drifting"}, default "constant"
        Whether one rate holds throughout, or the rate drifts and the last year's is given. To forecast from a whole
        history, choose "drifting": its bands have held more often.
    method : {"diff", "log", "nls"}, default "diff"
        First differences, log-log regression, or nonlinear least squares on plain costs.
    floor : float or "fit", default 0
        The cost that never learns. With "nls" it can be fitted.
    test_break : bool, default False
        Test for one change in the rate.
    shrink : bool, default False
        Draw the rate of a short history towards the pooled prior.
    {shared options}

    Returns
    -------
    Fit
        The rate with its error, warnings, and a study that forecasts from it.

    Examples
    --------
    >>> found = mcl.fit("simulated_history", method="log")
    >>> found.points
    30
    >>> low, high = found.interval
    """
    choices = history_options.chosen(locals())
    return fits.fit(data, choices, model=model, method=method, floor=floor, test_break=test_break, shrink=shrink)


@history_options.shared
def pool(
    data: StrPath | DataFrame | Sequence[StrPath | DataFrame],
    *,
    model: str = "constant",
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    technology: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    since: int | None = None,
    until: int | None = None,
    year_column: str | int | None = None,
    cost_column: str | int | None = None,
    cumulative_column: str | int | None = None,
    production_column: str | int | None = None,
    technology_column: str | int | None = None,
    earlier_stock: float | None = None,
    deflator: StrPath | DataFrame | None = None,
    deflator_sheet: str | int | None = None,
    deflator_series: str | None = None,
    price_year: int | None = None,
    exchange_rates: StrPath | DataFrame | None = None,
    exchange_sheet: str | int | None = None,
    exchange_series: str | None = None,
    currency: str | None = None,
    reference_size: float | None = None,
    scale_factor: float | None = None,
    size_column: str | int | None = None,
    average: bool | None = None,
) -> dict[str, Any]:
    """Pool many technologies into a prior for one that has no history, as `mcl fit --pool --json` does.

    Parameters
    ----------
    data : path, pandas.DataFrame or a list of them
        A table of several technologies' costs and production, or the name of the bundled example, "simulated_panel".
        Several files, or their folder, are read as one panel.
    model : {"constant", "drifting"}, default "constant"
        With "drifting", fit that model's six numbers instead, to compare with the built-in ones.
    {shared options}

    Returns
    -------
    dict
        The prior's `learning_rate`, `standard_error` and yearly `noise`, the `points` that it is worth, the number of
        `series`, the rows that were `skipped`, and a `block` of YAML to paste under a technology. For the drifting
        model, its `exponent`, `spread`, `drift`, `weight`, `noise` and `memory`, with `series` and `skipped`.

    Examples
    --------
    >>> prior = mcl.pool("simulated_panel")
    >>> 0 < prior["learning_rate"] < 1
    True
    """
    return fits.pool(data, history_options.chosen(locals()), model)


@history_options.shared
def hindcast(
    data: StrPath | DataFrame | Sequence[StrPath | DataFrame],
    *,
    model: str = "constant",
    window: int | str = hindcasts.DEFAULT_WINDOW,
    horizon: int = HORIZON,
    autocorrelation: float = AUTOCORRELATION,
    shrink: bool = False,
    folds: int | None = None,
    split: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    technology: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    since: int | None = None,
    until: int | None = None,
    year_column: str | int | None = None,
    cost_column: str | int | None = None,
    cumulative_column: str | int | None = None,
    production_column: str | int | None = None,
    technology_column: str | int | None = None,
    earlier_stock: float | None = None,
    deflator: StrPath | DataFrame | None = None,
    deflator_sheet: str | int | None = None,
    deflator_series: str | None = None,
    price_year: int | None = None,
    exchange_rates: StrPath | DataFrame | None = None,
    exchange_sheet: str | int | None = None,
    exchange_series: str | None = None,
    currency: str | None = None,
    reference_size: float | None = None,
    scale_factor: float | None = None,
    size_column: str | int | None = None,
    average: bool | None = None,
) -> Hindcast:
    """Forecast from every past year, and count how often the bands held, as `mcl hindcast` does.

    Parameters
    ----------
    data : path, pandas.DataFrame or a list of them
        A table of one history or many, or the name of the bundled example, "simulated_panel". Several files, or
        their folder, are read as one panel.
    model : {"constant", "drifting"}, default "constant"
        The model to score. The constant one and a log-log regression are always scored beside it.
    window : int or "all", default 5
        The number of yearly changes from which each forecast is made. The drifting model always uses all.
    horizon : int, default 20
        How many years ahead to forecast.
    autocorrelation : float, default 0.19
        The autocorrelation of the yearly shocks, in the constant model.
    shrink : bool, default False
        Also score shrinkage and the prior alone. Each technology is left out of its own prior.
    folds : int, optional
        Divide the technologies into this many folds, and score each with the drifting model refitted on the others.
    split : int, optional
        Refit the drifting model on outcomes up to this year, and score only the forecasts made from then on.
    {shared options}

    Returns
    -------
    Hindcast
        The coverage of each band, and the forecasts' score.

    Examples
    --------
    >>> scores = mcl.hindcast("simulated_panel", horizon=10)
    >>> scores.coverage["50"] < scores.coverage["95"]
    True
    """
    choices = history_options.chosen(locals())
    settings = hindcasts.checked_settings(
        choices,
        model=model,
        window=window,
        horizon=horizon,
        autocorrelation=autocorrelation,
        shrink=shrink,
        folds=folds,
        split=split,
    )
    return hindcasts.hindcast(data, choices, settings)
