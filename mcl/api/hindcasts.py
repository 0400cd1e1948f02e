"""Testing forecasts against history."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, Problem
from mcl.history import hindcast as hindcasting
from mcl.history.hindcast import BANDS, Score
from mcl.history.options import Choices
from mcl.history.reading import Panel
from mcl.report.terminal import history as terminal

from .fits import skipped_rows
from .history_tables import log, opened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST = 1_000  # years of a window or a horizon
_FEW_SERIES = 10


def _weighted(values: list[float]) -> dict[str, Any]:
    return {"coverage": dict(zip(map(str, BANDS), values, strict=False)), "crps": values[-1]}


def _figures(summary: dict[str, Any]) -> dict[str, Any]:
    counts = dict(zip(("forecasts", "series"), summary["counts"].tolist(), strict=True))
    return counts | _weighted(summary["pooled"].tolist()) | {"equal_weight": _weighted(summary["equal"].tolist())}


def _gain(plain: Score, shrunk: Score) -> dict[str, Any]:
    """Paired by technology, since forecasts within one overlap and are far from independent."""
    change = shrunk.crps_of_series - plain.crps_of_series
    error = float(change.std(ddof=1)) / math.sqrt(len(change)) if len(change) > 1 else None
    return {"crps_change": float(change.mean()), "standard_error": error, "series_improved": int((change < 0).sum())}


class Hindcast:
    """How forecasts from each past year fared. Get one from `mcl.hindcast`. Coverage is in fractions."""

    def __init__(self, panel: Panel, scores: dict[str, Score], settings: dict[str, Any]) -> None:
        self._panel, self._scores, self._settings = panel, scores, settings
        overall = _figures(scores["diff"].overall)
        self.forecasts: int = overall["forecasts"]
        self.series: int = overall["series"]
        self.coverage: dict[str, float] = overall["coverage"]  # of first differences, pooled
        self.crps: float = overall["crps"]

    def to_dict(self) -> dict[str, Any]:
        """All that was found, as `mcl hindcast --json` prints it."""
        scores = self._scores
        methods = {
            method: _figures(score.overall)
            | {"by_horizon": [{"horizon": k, **_figures(x)} for k, x in enumerate(score.by_horizon, 1)]}
            for method, score in scores.items()
        }
        return {
            **_figures(scores["diff"].overall),
            **self._settings,
            "methods": methods,
            "shrinkage": _gain(scores["diff"], scores["shrunk"]) if "shrunk" in scores else None,
            "harmonising": self._panel.steps,
            "skipped": skipped_rows(self._panel),
        }

    def summary(self) -> str:
        """Describe the scores in plain text, as `mcl hindcast` prints them."""
        return terminal.hindcast(self.to_dict())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each method's coverage against the stated probability, on `ax` or a new figure."""
        from mcl.report.figures import history

        return history.calibration(self._scores, ax)

    def __repr__(self) -> str:
        return f"<mcl.Hindcast: {self.forecasts:,} forecasts, {self.coverage['95']:.1%} inside the 95% band>"


def _years(choices: Choices, option: str, value: object, least: int) -> int:
    if not (text := str(value)).isdecimal() or len(text) > 4 or not least <= int(text) <= _LONGEST:
        other = ", or all" * (option == "window")
        raise MclError(f"{choices.written(option, value)}: give a whole number from {least} to {_LONGEST:,}{other}.")
    return int(text)


def hindcast(data: Any, choices: Choices, window: int | str, horizon: int, rho: float, shrink: bool) -> Hindcast:
    steps = None if window == "all" else _years(choices, "window", window, 3)
    horizon = _years(choices, "horizon", horizon, 1)
    if not isinstance(rho, Real) or not -1 < rho < 1:
        raise MclError(f"{choices.written('autocorrelation', rho)}: give a number between -1 and 1, such as 0.19.")
    with opened(data, choices) as panel:
        histories = panel.unbroken((steps or hindcasting.WINDOW) + 2)
        scores = hindcasting.run(histories, steps, horizon, rho, shrink)
    found = Hindcast(panel, scores, {"window": steps or "all", "horizon": horizon, "autocorrelation": float(rho)})
    if found.series < _FEW_SERIES:
        doubt = f"Few series: forecasts within one overlap, so coverage from {found.series} can be far off by chance."
        log.warning("%s", Problem(panel.place, doubt))
    return found
