"""Fitting the drifting model's six numbers to a panel, so that its past forecasts are as likely as they can be."""

import math
import re
import zlib
from dataclasses import fields

import numpy as np

from . import drifting, origins, pooling
from .drifting import Prior
from .fitting import Unfit
from .origins import Origins, Outcomes
from .reading import History

MOST_FORECASTS = 300_000
_SHARED_LETTERS = 5
_START = (0.3, 0, -1, 0, -3, 2)  # in the terms of `_prior`
_BOUNDS = ((-5, 5), (-20, 10), (-20, 10), (-5, 6), (-12, 2), (-5, 12))


def assign_folds(names: list[str], folds: int) -> np.ndarray:
    """Names that start alike share a fold, so that near twins, such as two series for one chemical, stay together.

    Where too few names differ in that way, as with `plant 1`, `plant 2` and so on, the series are dealt out in turn.
    """
    stems = [re.sub("[^a-z]", "", name.lower())[:_SHARED_LETTERS] for name in names]
    by_stem = np.array([zlib.crc32(stem.encode()) % folds for stem in stems])
    if len(names) - np.bincount(by_stem).max() >= pooling.FEWEST:
        return by_stem
    return np.arange(len(names)) % folds


def _prior(free: np.ndarray) -> Prior:
    """Map six unconstrained numbers to valid ones. The weight stays above 2, so that forecasts have a variance."""
    exponent, spread, drift, weight, noise, memory = free.tolist()
    return Prior(
        exponent=exponent,
        spread=math.exp(spread),
        drift=math.exp(drift),
        weight=2 + math.exp(weight),
        noise=math.exp(noise),
        memory=1 / (1 + math.exp(-memory)),
    )


class TrackRecord:
    """Every forecast that a panel allows, with its outcome."""

    def __init__(self, histories: list[History], start: Origins, horizon: int) -> None:
        count = origins.count_forecasts(histories, None, horizon)
        if count > MOST_FORECASTS:
            raise Unfit(
                f"fitting the drifting model to {count:,} forecasts is past the limit of {MOST_FORECASTS:,}. "
                "Use a shorter horizon or fewer series."
            )
        self._changes = drifting.Changes(histories)
        self._start = start
        parts = list(start.outcomes(horizon))
        self._outcomes = Outcomes(*(np.concatenate([getattr(x, f.name) for x in parts]) for f in fields(Outcomes)))

    def fit(self, series: np.ndarray | None = None, until: float = math.inf) -> Prior:
        """Use these series' outcomes up to that year. Half the weight goes by forecast, and half by series."""
        from scipy.optimize import minimize

        start, outcomes = self._start, self._outcomes
        allowed = start.year[outcomes.origins] + outcomes.horizon <= until
        if series is not None:
            allowed &= np.isin(start.series[outcomes.origins], series)
        outcomes = outcomes[allowed]
        _, members, counts = np.unique(start.series[outcomes.origins], return_inverse=True, return_counts=True)
        if len(counts) < pooling.FEWEST:
            raise Unfit(
                f"too few technologies to fit the drifting model: this needs {pooling.FEWEST} with "
                f"{origins.WINDOW + 2} consecutive years, and {len(counts)} are left to fit it on."
            )
        weights = 1 / (counts[members] * len(counts)) + 1 / len(members)

        def loss(free: np.ndarray) -> float:
            return -float(weights @ self._log_density(_prior(free), outcomes))

        return _prior(minimize(loss, _START, method="L-BFGS-B", bounds=_BOUNDS).x)

    def _log_density(self, prior: Prior, outcomes: Outcomes) -> np.ndarray:
        from scipy.special import betaln

        walks = drifting.track(self._changes, prior)[self._start.point]
        log_norm = betaln(0.5, walks.freedom / 2) + np.log(walks.freedom) / 2
        walk = walks[outcomes.origins]
        scale = walk.scale(outcomes.horizon, outcomes.growth, 0, outcomes.exposure)
        z = (outcomes.change + walk.exponent * outcomes.growth) / scale
        return -(walk.freedom + 1) / 2 * np.log1p(z**2 / walk.freedom) - np.log(scale) - log_norm[outcomes.origins]
