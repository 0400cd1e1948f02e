"""Testing forecasts against history."""

from __future__ import annotations

import math
from dataclasses import asdict
from numbers import Real
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, Problem
from mcl.history import hindcast as hindcasting
from mcl.history import origins
from mcl.history.collection import Collection
from mcl.history.hindcast import Settings
from mcl.history.options import Choices
from mcl.history.scores import BANDS, Means, Score, ScoreSummary
from mcl.report.terminal import history as terminal

from .fits import check_model
from .history_tables import all_opened, log

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST = 1_000  # years of a window or a horizon
_MOST_FOLDS = 20
_LAST_YEAR = 9_999
_FEW_SERIES = 10


class _Default(int):
    """A default that can be told from the same number given on purpose."""


DEFAULT_WINDOW = _Default(origins.WINDOW)


def _means(means: Means) -> dict[str, Any]:
    return {"coverage": dict(zip(map(str, BANDS), means.coverage, strict=True)), "crps": means.crps}


def _figures(summary: ScoreSummary) -> dict[str, Any]:
    counts = {"forecasts": summary.forecasts, "series": summary.series}
    return counts | _means(summary.pooled) | {"equal_weight": _means(summary.equal_weight)}


def _record(score: Score) -> dict[str, Any]:
    by_horizon = [{"horizon": years, **_figures(x)} for years, x in enumerate(score.by_horizon, 1)]
    return _figures(score.overall) | {"by_horizon": by_horizon}


def _gain(plain: Score, shrunk: Score) -> dict[str, Any]:
    """Paired by technology, since forecasts within one overlap and are far from independent."""
    change = shrunk.crps_of_series - plain.crps_of_series
    error = float(change.std(ddof=1)) / math.sqrt(len(change)) if len(change) > 1 else None
    return {"crps_change": float(change.mean()), "standard_error": error, "series_improved": int((change < 0).sum())}


def _warnings(settings: Settings, choices: Choices, series: int) -> list[str]:
    warnings = []
    if series < _FEW_SERIES:
        warnings.append(
            f"Few series: forecasts within one overlap, so coverage from {series} can be far off by chance."
        )
    if settings.model == "drifting" and settings.folds is None and settings.split is None:
        warnings.append(
            "The model's built-in numbers were fitted to the Performance Curve Database, so they may have been fitted "
            f"on the series scored here. To refit them without those, give {choices.written('folds', 5)} or "
            f"{choices.written('split', 1980)}."
        )
    return warnings


class Hindcast:
    """How forecasts from each past year fared. Get one from `mcl.hindcast`.

    Attributes
    ----------
    forecasts : int
        How many forecasts were scored.
    series : int
        How many technologies they came from.
    coverage : dict
        The fraction of outcomes inside the chosen model's "50", "80" and "95" percent bands.
    crps : float
        Its mean continuous ranked probability score, in log cost. Lower is better.
    warnings : list of str
        Reasons to doubt these scores.

    Examples
    --------
    >>> scores = mcl.hindcast("simulated_panel", horizon=3)
    >>> scores.series, list(scores.coverage)
    (12, ['50', '80', '95'])
    """

    def __init__(self, collection: Collection, scores: dict[str, Score], settings: Settings) -> None:
        self._collection = collection
        self._scores = scores
        self._settings = settings
        self._chosen = next(iter(scores.values()))
        overall = _figures(self._chosen.overall)
        self.forecasts: int = overall["forecasts"]
        self.series: int = overall["series"]
        self.coverage: dict[str, float] = overall["coverage"]
        self.crps: float = overall["crps"]
        self.warnings = _warnings(settings, collection.panels[0].choices, self.series)

    def to_dict(self) -> dict[str, Any]:
        """Give all that was found, as `mcl hindcast --json` prints it.

        Returns
        -------
        dict
            The chosen model's `coverage` and `crps`, the same under `equal_weight` and in `by_horizon`, and under
            `methods` all of those for every method that was scored.

        Examples
        --------
        >>> list(mcl.hindcast("simulated_panel", horizon=3).to_dict()["methods"])
        ['diff', 'log']
        """
        scores, settings = self._scores, self._settings
        return {
            **_record(self._chosen),
            **asdict(settings),
            "window": settings.window or "all",
            "methods": {method: _record(score) for method, score in scores.items()},
            "shrinkage": _gain(scores["diff"], scores["shrunk"]) if settings.shrink else None,
            "harmonising": self._collection.steps,
            "skipped": self._collection.skipped,
            "warnings": self.warnings,
        }

    def summary(self) -> str:
        """Describe the scores, as `mcl hindcast` prints them.

        Returns
        -------
        str
            Plain text, with a table of the methods and tables by horizon.

        Examples
        --------
        >>> print(mcl.hindcast("simulated_panel", horizon=3).summary())
        540 forecasts for 12 series...
        """
        return terminal.hindcast(self.to_dict())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each method's coverage against the stated probability.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> mcl.hindcast("simulated_panel", horizon=3).plot().get_ylabel()
        'Outcomes inside the band'
        """
        from mcl.report.figures import history

        return history.calibration(self._scores, ax)

    def __repr__(self) -> str:
        return f"<mcl.Hindcast: {self.forecasts:,} forecasts, {self.coverage['95']:.1%} inside the 95% band>"


def _whole(choices: Choices, option: str, value: object, least: int, most: int) -> int:
    text = str(value)
    if not text.isdecimal() or len(text) > len(str(most)) or not least <= int(text) <= most:
        other = ", or all" if option == "window" else ""
        raise MclError(f"{choices.written(option, value)}: give a whole number from {least} to {most:,}{other}.")
    return int(text)


def checked_settings(
    choices: Choices,
    *,
    model: str,
    window: int | str,
    horizon: int,
    autocorrelation: float,
    shrink: bool,
    folds: int | None,
    split: int | None,
) -> Settings:
    check_model(choices, model)
    changes = None if window == "all" else _whole(choices, "window", window, 3, _LONGEST)
    if not isinstance(autocorrelation, Real) or not -1 < autocorrelation < 1:
        given = choices.written("autocorrelation", autocorrelation)
        raise MclError(f"{given}: give a number between -1 and 1, such as 0.19.")
    drifting = choices.written("model", "drifting")
    if model == "drifting" and changes and window is not DEFAULT_WINDOW:
        raise MclError(f"{drifting} always uses whole histories. Leave out {choices.written('window', window)}.")
    if model != "drifting" and (folds is not None or split is not None):
        raise MclError(f"folds and a split refit the numbers of {drifting}. Choose that model, or leave them out.")
    return Settings(
        window=None if model == "drifting" else changes,
        horizon=_whole(choices, "horizon", horizon, 1, _LONGEST),
        autocorrelation=float(autocorrelation),
        shrink=bool(shrink),
        model=model,
        folds=None if folds is None else _whole(choices, "folds", folds, 2, _MOST_FOLDS),
        split=None if split is None else _whole(choices, "split", split, 0, _LAST_YEAR),
    )


def hindcast(data: Any, choices: Choices, settings: Settings) -> Hindcast:
    with all_opened(data, choices) as collection:
        histories = collection.unbroken((settings.window or origins.WINDOW) + 2)
        scores = hindcasting.run(histories, settings)
    found = Hindcast(collection, scores, settings)
    for warning in found.warnings:
        log.warning("%s", Problem(collection.place, warning))
    return found
