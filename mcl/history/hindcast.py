"""Forecasts from every past year, made with only what was known then, and scored against what happened."""

import math
from dataclasses import astuple, dataclass, fields

import numpy as np

from . import drift_prior, drifting, origins, pooling
from .fitting import Unfit
from .origins import WINDOW, Origins, Outcomes
from .reading import History
from .scores import Errors, Score
from .walk import AUTOCORRELATION, Walk

HORIZON = 20
MOST_FORECASTS = 20_000_000
MOST_POOLED_SERIES = 1_000  # each needs its own prior, pooled from all the others
LABELS = {
    "drifting": "a drifting rate",
    "diff": "first differences",
    "log": "log-log regression",
    "shrunk": "first differences, shrunk",
    "prior": "the pooled prior alone",
}


@dataclass(frozen=True)
class Settings:
    """`mcl.hindcast` documents each."""

    window: int | None = WINDOW  # None for whole histories
    horizon: int = HORIZON
    autocorrelation: float = AUTOCORRELATION
    shrink: bool = False
    model: str = "constant"
    folds: int | None = None
    split: int | None = None


def _first_differences(start: Origins) -> Walk:
    sums = start.sums
    last_growth = start.log_cumulative[start.point] - start.log_cumulative[start.point - 1]
    residual_squares = np.maximum(sums.dy_dy - sums.dx_dy**2 / sums.dx_dx, 0)
    freedom = start.changes - 1
    return Walk(
        exponent=-sums.dx_dy / sums.dx_dx,
        precision=sums.dx_dx,
        noise=np.sqrt(residual_squares / freedom),
        freedom=freedom,
        persistence=sums.dx_lagged / sums.dx_dx,
        recency=last_growth / np.sqrt(sums.dx_dx),
    )


def _priors(histories: list[History], start: Origins) -> Walk:
    """For each origin, the prior pooled from every series but its own."""
    if not pooling.FEWEST < len(histories) <= MOST_POOLED_SERIES:
        span = f"{pooling.FEWEST + 1} to {MOST_POOLED_SERIES:,}"
        raise Unfit(f"leaving one technology out of the prior needs {span} of them, not {len(histories):,}.")
    data = pooling.sums(histories)
    priors = np.array([astuple(pooling.pool(np.delete(data, k, axis=1))) for k in range(len(histories))])
    return Walk(*priors[start.series].T)


def _drifting(histories: list[History], start: Origins, settings: Settings) -> Walk:
    """For each origin, the filter's state: under the built-in prior, or one fitted without the outcomes it meets."""
    changes = drifting.Changes(histories)
    if settings.folds is None and settings.split is None:
        return drifting.track(changes, drifting.PRIOR)[start.point]
    record = drift_prior.TrackRecord(histories, start, settings.horizon)
    until = math.inf if settings.split is None else settings.split
    if settings.folds is None:
        return drifting.track(changes, record.fit(until=until))[start.point]

    fold_of_series = drift_prior.assign_folds([history.name for history in histories], settings.folds)
    states = np.zeros((len(fields(Walk)), len(start.point)))
    for fold in np.unique(fold_of_series):
        prior = record.fit(np.flatnonzero(fold_of_series != fold), until)
        held_out = fold_of_series[start.series] == fold
        walks = drifting.track(changes, prior)[start.point[held_out]]
        states[:, held_out] = np.broadcast_arrays(*astuple(walks))
    return Walk(*states)


def _errors_of_regression(start: Origins, outcomes: Outcomes) -> Errors:
    """Forecast errors of a log-log regression on the window's points, with its textbook prediction interval."""
    chosen, sums = outcomes.origins, start.sums
    points = start.changes[chosen] + 1
    mean_x = sums.x[chosen] / points
    mean_y = sums.y[chosen] / points
    variance_x = np.maximum(sums.x_x[chosen] / points - mean_x**2, 1e-30)
    variance_y = sums.y_y[chosen] / points - mean_y**2
    covariance = sums.x_y[chosen] / points - mean_x * mean_y
    residual_variance = np.maximum(variance_y - covariance**2 / variance_x, 0) * points / (points - 2)

    later = start.point[chosen] + outcomes.horizon
    reach = start.log_cumulative[later] - mean_x
    error = start.log_cost[later] - mean_y - covariance / variance_x * reach
    scale = np.sqrt(residual_variance * (1 + (1 + reach**2 / variance_x) / points))
    return Errors(error, scale, points - 2)


def _errors_of_walk(walks: Walk, outcomes: Outcomes, autocorrelation: float) -> Errors:
    walk = walks[outcomes.origins]
    scale = walk.scale(outcomes.horizon, outcomes.growth, autocorrelation, outcomes.exposure)
    return Errors(outcomes.change + walk.exponent * outcomes.growth, scale, walk.freedom)


def run(histories: list[History], settings: Settings) -> dict[str, Score]:
    """Each method's score, on the same forecasts, with the chosen model first. Future production is taken as known."""
    count = origins.count_forecasts(histories, settings.window, settings.horizon)
    if count > MOST_FORECASTS:
        raise Unfit(
            f"{count:,} forecasts are past the limit of {MOST_FORECASTS:,}. Use a shorter horizon or fewer series."
        )
    start = origins.find(histories, settings.window)
    is_scored = start.year >= (-math.inf if settings.split is None else settings.split)
    if not is_scored.any():
        raise Unfit(f"no forecast starts in {settings.split} or later. Split before {start.year.max() + 1:g}.")

    walks = {"diff": _first_differences(start)}
    if settings.shrink:
        walks["prior"] = _priors(histories, start)
        walks["shrunk"] = walks["diff"].shrunk(walks["prior"])
    if settings.model == "drifting":
        walks["drifting"] = _drifting(histories, start, settings)

    scores = {method: Score(len(histories)) for method in LABELS if method in (*walks, "log")}
    for every_outcome in start.outcomes(settings.horizon):
        outcomes = every_outcome[is_scored[every_outcome.origins]]
        if not len(outcomes.origins):
            break
        series = start.series[outcomes.origins]
        scores["log"].add_horizon(series, _errors_of_regression(start, outcomes))
        for method, walk in walks.items():
            autocorrelation = 0 if method == "drifting" else settings.autocorrelation
            scores[method].add_horizon(series, _errors_of_walk(walk, outcomes, autocorrelation))
    return scores
