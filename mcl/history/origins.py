"""The years of a panel from which a hindcast forecasts, and what happened after each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .fitting import Unfit
from .reading import History

WINDOW = 5  # yearly changes behind a forecast. With whole histories, the fewest


class WindowSums(NamedTuple):
    """Sums over each origin's window, with x = ln(cumulative), y = ln(cost), and their yearly changes dx and dy."""

    dx_dx: np.ndarray
    dx_dy: np.ndarray
    dy_dy: np.ndarray
    cost_changes: np.ndarray  # how many dy are not 0
    dx_lagged: np.ndarray  # of each dx times the one before it
    x: np.ndarray
    y: np.ndarray
    x_x: np.ndarray
    x_y: np.ndarray
    y_y: np.ndarray


@dataclass(frozen=True)
class Outcomes:
    """What followed some origins, a number of years later. Each field is an array over those origins."""

    origins: np.ndarray
    horizon: np.ndarray
    growth: np.ndarray  # of ln(cumulative)
    change: np.ndarray  # in ln(cost)
    exposure: np.ndarray  # to drift, as `Walk.scale` takes it

    def __getitem__(self, chosen: np.ndarray) -> "Outcomes":
        return Outcomes(*(values[chosen] for values in vars(self).values()))


@dataclass(frozen=True)
class Origins:
    """Each field is an array over origins, except the first two, which hold all the series end to end."""

    log_cumulative: np.ndarray
    log_cost: np.ndarray
    point: np.ndarray  # the origin's index in those two
    series: np.ndarray
    year: np.ndarray
    years_ahead: np.ndarray  # how many follow it in its series
    changes: np.ndarray  # how many yearly changes its window has
    sums: WindowSums

    def outcomes(self, longest: int) -> Iterator[Outcomes]:
        """For each horizon from 1 year on, as far as `longest` or the data go."""
        path_sum = np.zeros(len(self.point))  # of the growth from the origin to each year before the horizon
        path_squares = np.zeros(len(self.point))
        for horizon in range(1, min(longest, self.years_ahead.max()) + 1):
            chosen = np.flatnonzero(self.years_ahead >= horizon)
            start = self.point[chosen]
            growth = self.log_cumulative[start + horizon] - self.log_cumulative[start]
            change = self.log_cost[start + horizon] - self.log_cost[start]
            exposure = horizon * growth**2 - 2 * growth * path_sum[chosen] + path_squares[chosen]
            yield Outcomes(chosen, np.full(len(chosen), horizon), growth, change, exposure)
            path_sum[chosen] += growth
            path_squares[chosen] += growth**2


def count_forecasts(histories: list[History], window: int | None, horizon: int) -> int:
    """Return an upper bound on the number of forecasts, without making them."""
    origins = np.array([len(history) for history in histories]) - 1 - (window or WINDOW)
    reach = np.minimum(origins, horizon)
    return int((reach * origins - reach * (reach - 1) // 2).sum())


def _running_sums(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """(term of WindowSums, point), within one series, so that a window's sums hold nothing from later years."""
    dx = np.diff(x, prepend=0)
    dy = np.diff(y, prepend=0)
    lagged = dx * np.append(0, dx[:-1])
    return np.cumsum(WindowSums(dx * dx, dx * dy, dy * dy, dy != 0, lagged, x, y, x * x, x * y, y * y), axis=1)


def _window_sums(running: np.ndarray, first: np.ndarray, last: np.ndarray, starts_series: np.ndarray) -> np.ndarray:
    """Over the points from `first` to `last`. Levels count from the first point, and changes from the second."""
    lagged = WindowSums._fields.index("dx_lagged")
    sums = running[:, last]
    sums[:lagged] -= running[:lagged, first]
    sums[lagged] -= running[lagged, first + 1]
    sums[lagged + 1 :] -= np.where(starts_series, 0, running[lagged + 1 :, first - 1])
    return sums


def find(histories: list[History], window: int | None) -> Origins:
    """Find the origins of forecasts. With no window, each uses all earlier years. Constant costs are skipped."""
    xs = [np.log(history.cumulative / history.cumulative[0]) for history in histories]
    ys = [np.log(history.cost / history.cost[0]) for history in histories]
    lengths = np.array([len(history) for history in histories])
    series = np.repeat(np.arange(len(histories)), lengths)
    position = np.concatenate([np.arange(length) for length in lengths])
    years_ahead = lengths[series] - 1 - position

    point = np.flatnonzero((position >= (window or WINDOW)) & (years_ahead > 0))
    changes = np.full(len(point), window) if window else position[point]
    running = np.concatenate(list(map(_running_sums, xs, ys)), axis=1)
    sums = _window_sums(running, point - changes, point, starts_series=position[point] == changes)

    usable = (WindowSums(*sums).cost_changes > 0) & (WindowSums(*sums).dx_dx > 0)
    if not usable.any():
        raise Unfit("the cost is constant in every window, so there is no noise to build a band from.")
    point = point[usable]
    return Origins(
        log_cumulative=np.concatenate(xs),
        log_cost=np.concatenate(ys),
        point=point,
        series=series[point],
        year=np.concatenate([history.years for history in histories])[point],
        years_ahead=years_ahead[point],
        changes=changes[usable],
        sums=WindowSums(*sums[:, usable]),
    )
