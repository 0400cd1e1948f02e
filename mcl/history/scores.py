"""Scoring Student-t forecasts: how often their bands hold, and their continuous ranked probability score (CRPS)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

BANDS = (50, 80, 95)
_LEAST_SCALE = 1e-6  # so that rounding does not put an exact forecast outside its band


class Errors(NamedTuple):
    """Outcomes less their forecasts' centres, and those forecasts' scales and degrees of freedom."""

    error: np.ndarray
    scale: np.ndarray
    freedom: np.ndarray


def scored(error: np.ndarray, scale: np.ndarray, freedom: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The probability of the narrowest central band that holds each error, and the CRPS.

    CRPS / scale = z (2F(z) - 1) + 2 f(z) (ν + z²)/(ν - 1) - 2√ν B(½, ν - ½) / ((ν - 1) B(½, ν/2)²)
    """
    from scipy.special import beta, stdtr

    scale = np.maximum(scale, _LEAST_SCALE)
    z = np.abs(error) / scale
    norm = beta(0.5, freedom / 2)
    band = 2 * stdtr(freedom, z) - 1
    tail = (1 + z**2 / freedom) ** ((1 - freedom) / 2) - beta(0.5, freedom - 0.5) / norm
    return band, scale * (z * band + 2 * np.sqrt(freedom) * tail / ((freedom - 1) * norm))


@dataclass(frozen=True)
class Means:
    coverage: list[float]  # of each of BANDS
    crps: float


@dataclass(frozen=True)
class ScoreSummary:
    forecasts: int
    series: int
    pooled: Means  # over forecasts
    equal_weight: Means  # over series, of each one's own means


def _means(values: np.ndarray) -> Means:
    *coverage, crps = values.tolist()
    return Means(coverage, crps)


def _summary(counts: np.ndarray, sums: np.ndarray) -> ScoreSummary:
    used = counts > 0
    counts, sums = counts[used], sums[:, used]
    pooled = _means(sums.sum(axis=1) / counts.sum())
    return ScoreSummary(int(counts.sum()), len(counts), pooled, _means((sums / counts).mean(axis=1)))


class Score:
    """One method's record."""

    def __init__(self, series: int) -> None:
        self._counts = np.zeros(series)
        self._sums = np.zeros((len(BANDS) + 1, series))  # of the outcomes inside each band, and then of the CRPS
        self._histogram = np.zeros(100)  # of the narrowest band that holds each outcome, by percent
        self.by_horizon: list[ScoreSummary] = []

    def add_horizon(self, series: np.ndarray, errors: Errors) -> None:
        band, crps = scored(*errors)
        inside = [band <= level / 100 for level in BANDS]
        counts = np.bincount(series, minlength=len(self._counts))
        sums = np.array([np.bincount(series, term, len(counts)) for term in (*inside, crps)])
        self._counts += counts
        self._sums += sums
        self._histogram += np.bincount(np.minimum(100 * band, 99).astype(int), minlength=100)
        self.by_horizon.append(_summary(counts, sums))

    @property
    def overall(self) -> ScoreSummary:
        return _summary(self._counts, self._sums)

    @property
    def calibration(self) -> np.ndarray:
        """The coverage of the 0, 1, … 100% bands."""
        return np.append(0, np.cumsum(self._histogram)) / self._histogram.sum()

    @property
    def crps_of_series(self) -> np.ndarray:
        used = self._counts > 0
        return self._sums[-1, used] / self._counts[used]
