"""Forecasts from every past year, made with only what was known then, and scored against what happened."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from . import pooling
from .fitting import Unfit
from .reading import History
from .walk import Walk

BANDS = (50, 80, 95)
WINDOW, HORIZON = 5, 20
FORECASTS = 20_000_000
POOLED_SERIES = 1_000  # each needs its own prior, pooled from all the others
LABELS = {
    "diff": "first differences",
    "log": "log-log regression",
    "shrunk": "first differences, shrunk",
    "prior": "the pooled prior alone",
}
_EXACT = 1e-6  # the least scale, so that rounding does not put an exact forecast outside its band


def scored(error: np.ndarray, scale: np.ndarray, freedom: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The probability of the narrowest central band that holds each error, and the CRPS, for Student's t.

    CRPS / scale = z (2F(z) - 1) + 2 f(z) (ν + z²)/(ν - 1) - 2√ν B(½, ν - ½) / ((ν - 1) B(½, ν/2)²)
    """
    from scipy.special import beta, stdtr

    scale = np.maximum(scale, _EXACT)
    z, norm = np.abs(error) / scale, beta(0.5, freedom / 2)
    band = 2 * stdtr(freedom, z) - 1
    tail = (1 + z**2 / freedom) ** ((1 - freedom) / 2) - beta(0.5, freedom - 0.5) / norm
    return band, scale * (z * band + 2 * np.sqrt(freedom) * tail / ((freedom - 1) * norm))


class Score:
    """One method's record. Rows of the sums are the count, the count inside each of BANDS, and the CRPS."""

    def __init__(self, series: int) -> None:
        self.by_series = np.zeros((len(BANDS) + 2, series))
        self.by_horizon: list[dict[str, np.ndarray]] = []
        self.histogram = np.zeros(100)  # of the narrowest band that holds each outcome, by percent

    def add_horizon(self, series: np.ndarray, band: np.ndarray, crps: np.ndarray) -> None:
        terms = (None, *(band <= level / 100 for level in BANDS), crps)
        sums = np.array([np.bincount(series, term, self.by_series.shape[1]) for term in terms])
        self.by_series += sums
        self.by_horizon.append(_summary(sums))
        self.histogram += np.bincount(np.minimum(100 * band, 99).astype(int), minlength=100)

    @property
    def overall(self) -> dict[str, np.ndarray]:
        return _summary(self.by_series)

    @property
    def calibration(self) -> np.ndarray:
        """The coverage of the 0, 1, … 100% bands."""
        return np.append(0, np.cumsum(self.histogram)) / self.histogram.sum()

    @property
    def crps_of_series(self) -> np.ndarray:
        used = self.by_series[0] > 0
        return self.by_series[-1, used] / self.by_series[0, used]


def _summary(sums: np.ndarray) -> dict[str, np.ndarray]:
    sums = sums[:, sums[0] > 0]
    return {
        "counts": np.array([sums[0].sum(), sums.shape[1]], int),
        "pooled": sums[1:].sum(axis=1) / sums[0].sum(),
        "equal": (sums[1:] / sums[0]).mean(axis=1),
    }


@dataclass(frozen=True)
class Origins:
    """Every year that is forecast from. `x` and `y` are all the series' log cumulative and log cost, end to end."""

    x: np.ndarray
    y: np.ndarray
    at: np.ndarray  # (origin,) its index in those
    series: np.ndarray
    ahead: np.ndarray  # the years that follow it
    steps: np.ndarray  # m, the yearly changes in its window
    sums: np.ndarray  # (10, origin) over its window, of the terms in `_running`


def _running(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Running sums within one series, so that a window's sums hold nothing from later years."""
    dx, dy = np.diff(x, prepend=0), np.diff(y, prepend=0)
    return np.cumsum(
        [dx * dx, dx * dy, dy * dy, dy != 0, dx * np.append(0, dx[:-1]), x, y, x * x, x * y, y * y], axis=1
    )


def origins(histories: list[History], window: int | None) -> Origins:
    """With no window, each forecast uses all earlier years, from WINDOW changes on."""
    xs, ys = ([np.log(v / v[0]) for v in (getattr(h, name) for h in histories)] for name in ("cumulative", "cost"))
    lengths = np.array([len(history) for history in histories])
    series = np.repeat(np.arange(len(histories)), lengths)
    position = np.arange(len(series)) - (np.cumsum(lengths) - lengths)[series]
    ahead = lengths[series] - 1 - position
    at = np.flatnonzero((position >= (window or WINDOW)) & (ahead > 0))
    steps = np.full(len(at), window) if window else position[at]
    running, first = np.concatenate(list(map(_running, xs, ys)), axis=1), at - steps
    sums = running[:, at]
    sums[:4] -= running[:4, first]
    sums[4] -= running[4, first + 1]
    sums[5:] -= running[5:, first - 1] * (position[first] > 0)
    moved = (sums[3] > 0) & (sums[0] > 0)
    if not moved.any():
        raise Unfit("the cost is constant in every window, so there is no noise to build a band from.")
    at = at[moved]
    return Origins(np.concatenate(xs), np.concatenate(ys), at, series[at], ahead[at], steps[moved], sums[:, moved])


def _walks(start: Origins) -> Walk:
    (xx, xy, yy, _, lagged), last = start.sums[:5], start.x[start.at] - start.x[start.at - 1]
    noise = np.sqrt(np.maximum(yy - xy**2 / xx, 0) / (start.steps - 1))
    return Walk(-xy / xx, xx, noise, start.steps - 1, lagged / xx, last / np.sqrt(xx))


def _priors(histories: list[History], series: np.ndarray) -> Walk:
    """For each origin, the prior pooled from every series but its own."""
    if not pooling.FEWEST < len(histories) <= POOLED_SERIES:
        span = f"{pooling.FEWEST + 1} to {POOLED_SERIES:,}"
        raise Unfit(f"leaving one technology out of the prior needs {span} of them, not {len(histories):,}.")
    data = pooling.sums(histories)
    priors = np.array([astuple(pooling.pool(np.delete(data, k, axis=1))) for k in range(len(histories))])
    return Walk(*priors[series].T)


def _log_log(start: Origins, chosen: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
    """The error and the textbook prediction scale of a regression on the window's n points."""
    n = start.steps[chosen] + 1
    mean_x, mean_y, xx, xy, yy = start.sums[5:, chosen] / n
    xx, xy, yy = np.maximum(xx - mean_x**2, 1e-30), xy - mean_x * mean_y, yy - mean_y**2
    variance = np.maximum(yy - xy**2 / xx, 0) * n / (n - 2)
    scale = np.sqrt(variance * (1 + (1 + (x - mean_x) ** 2 / xx) / n))
    return y - mean_y - xy / xx * (x - mean_x), scale, n - 2


def _forecasts(
    start: Origins, walks: dict[str, Walk], horizon: int, autocorrelation: float
) -> Iterator[tuple[str, np.ndarray, tuple[np.ndarray, ...]]]:
    chosen = np.flatnonzero(start.ahead >= horizon)
    then, series = start.at[chosen], start.series[chosen]
    x, y = start.x[then + horizon], start.y[then + horizon]
    growth, change = x - start.x[then], y - start.y[then]
    yield "log", series, _log_log(start, chosen, x, y)
    for method, every in walks.items():
        walk = Walk(*(values[chosen] for values in vars(every).values()))
        scale = walk.scale(horizon, growth, autocorrelation)
        yield method, series, (change + walk.exponent * growth, scale, walk.freedom)


def run(
    histories: list[History], window: int | None, horizon: int, autocorrelation: float, shrink: bool
) -> dict[str, Score]:
    """Future production is taken as known. Windows of constant cost are skipped."""
    spans = np.array([len(history) for history in histories]) - 1 - (window or WINDOW)
    reach = np.minimum(spans, horizon)
    if (count := int((reach * spans - reach * (reach - 1) // 2).sum())) > FORECASTS:
        raise Unfit(f"{count:,} forecasts are past the limit of {FORECASTS:,}. Use a shorter horizon or fewer series.")
    start = origins(histories, window)
    walks = {"diff": _walks(start)}
    if shrink:
        priors = _priors(histories, start.series)
        walks |= {"shrunk": walks["diff"].shrunk(priors), "prior": priors}
    scores = {method: Score(len(histories)) for method in LABELS if method in (*walks, "log")}
    for years in range(1, min(horizon, start.ahead.max()) + 1):
        for method, series, forecast in _forecasts(start, walks, years, autocorrelation):
            scores[method].add_horizon(series, *scored(*forecast))
    return scores
