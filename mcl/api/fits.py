"""Fitting a learning rate to one history, or a prior to many."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, Place, Problem, suggestion
from mcl.history import breaks, drift_prior, drifting, fitting, origins, pooling, study_template, warnings
from mcl.history.collection import Collection
from mcl.history.hindcast import HORIZON
from mcl.history.options import MODELS, Choices
from mcl.history.reading import HistoryPanel
from mcl.history.walk import rate_of
from mcl.report.terminal import history as terminal
from mcl.study import scalars
from mcl.study.document import Entry

from .history_tables import all_opened, log, opened

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_UNDATED_START = 2025  # where the printed study begins, if the history has no years


def check_model(choices: Choices, model: object) -> None:
    if not isinstance(model, str) or model not in MODELS:
        raise MclError(f"{choices.written('model', model)} is not a choice. {suggestion(str(model), MODELS)}")


class Fit:
    """A learning curve fitted to a cost history. Get one from `mcl.fit`. Rates are fractions.

    Attributes
    ----------
    learning_rate : float
        The fall in cost with each doubling. Where the rate drifts, this is the last year's.
    standard_error : float
        The rate's standard error.
    interval : tuple of float
        The rate's 95% interval.
    noise : float
        The standard deviation about the curve. With first differences, that of a year's change in log cost.
    points : int
        How many points were fitted.
    method : str
        The method that was asked for.
    model : str
        "constant" or "drifting".
    warnings : list of str
        Reasons to doubt the rate.
    study : str
        A study that forecasts from the fit, as YAML that is ready to run.

    Examples
    --------
    >>> found = mcl.fit("simulated_history")
    >>> round(found.learning_rate, 2), found.points
    (0.18, 30)
    """

    def __init__(
        self, panel: HistoryPanel, *, model: str, method: str, floor: float | None, test_break: bool, shrink: bool
    ) -> None:
        history = panel.only()
        found = own = fitting.estimate(history, method, floor)
        if shrink:
            found = own.shrunk(pooling.PRIOR)
        if model == "drifting":
            found = drifting.estimate(history, own)
        self._panel = panel
        self._history = history
        self._shrink = shrink
        self._found = found
        self._methods = warnings.other_methods(history, own)
        self._break = breaks.find(history, found.floor) if test_break else None

        self.model = model
        self.method = method
        self.points = len(history)
        self.noise = found.noise
        self.learning_rate = found.rate
        self.standard_error = found.standard_error
        self.interval = found.interval
        self.warnings = [*warnings.of_size(history), *warnings.of_sign(found)]
        if model == "drifting":
            self.warnings += warnings.of_drifting(history)
        else:
            self.warnings += warnings.of_methods(self._methods)
            self.warnings += warnings.of_windows(history, own)
            self.warnings += warnings.of_model(history, found)
        first_year = int(history.years[-1]) if panel.columns.year else _UNDATED_START
        self.study = study_template.study(history, found, panel.unit, first_year)

    @property
    def data(self) -> pandas.DataFrame:
        """The points that were fitted, after harmonising."""
        import pandas

        history = self._history
        years = {"year": history.years} if self._panel.columns.year else {}
        factors = {f"factor: {name}": values for name, values in history.factors.items()}
        return pandas.DataFrame(years | {"cost": history.cost, "cumulative": history.cumulative} | factors)

    def to_dict(self) -> dict[str, Any]:
        """Give all that was found, as `mcl fit --json` prints it.

        Returns
        -------
        dict
            The attributes, and also each other method's rate, any floor, factors, break or drift, and the rows skipped.

        Examples
        --------
        >>> list(mcl.fit("simulated_history").to_dict()["methods"])
        ['diff', 'log', 'nls']
        """
        found, history, panel = self._found, self._history, self._panel
        years = history.years[[0, -1]].tolist() if panel.columns.year else None
        factors = zip(history.factors, found.coefficients[1:].tolist(), found.errors[1:].tolist(), strict=False)
        return {
            "technology": history.name,
            "model": self.model,
            "method": self.method,
            "shrunk": self._shrink,
            "learning_rate": self.learning_rate,
            "standard_error": self.standard_error,
            "interval": list(self.interval),
            "exponent": found.exponent,
            "noise": self.noise,
            "r_squared": found.r_squared,
            "residual_autocorrelation": found.autocorrelation,
            "points": self.points,
            "years": years,
            "doublings": history.doublings,
            "floor": found.floor,
            "floor_standard_error": float(found.errors[-1]) if found.fits_floor else None,
            "factors": {name: {"elasticity": value, "standard_error": error} for name, value, error in factors},
            "drift": self._drift(),
            "break": asdict(self._break) if self._break else None,
            "methods": {
                k: {"learning_rate": x.rate, "standard_error": x.standard_error} for k, x in self._methods.items()
            },
            "columns": {"cost": panel.columns.cost.header, "production": panel.columns.amount.header},
            "unit": panel.unit,
            "harmonising": panel.steps,
            "skipped": Collection([panel]).skipped,
            "warnings": self.warnings,
            "study": self.study,
        }

    def _drift(self) -> dict[str, Any] | None:
        found = self._found
        if found.walk is None or found.exponents is None:
            return None
        path = zip(self._history.years[1:].tolist(), found.exponents.tolist(), strict=True)
        rates = [{"year": year, "learning_rate": rate_of(exponent)} for year, exponent in path]
        return {"yearly_sd": found.walk.rate_drift, "rates": rates}

    def summary(self) -> str:
        """Describe the fit, as `mcl fit` prints it.

        Returns
        -------
        str
            Plain text, which ends with the study.

        Examples
        --------
        >>> print(mcl.fit("simulated_history").summary())
        simulated: 30 points...
        """
        return terminal.fit(self.to_dict())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the curve with its data and band.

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
        >>> mcl.fit("simulated_history").plot().get_xscale()
        'log'
        """
        from mcl.report.figures import history

        units = {"Cumulative production": self._panel.columns.amount.unit, "Cost": self._panel.unit}
        x, y = (f"{name} ({unit})" if unit else name for name, unit in units.items())
        return history.curve(self._history, self._found, (x, y), ax)

    def __repr__(self) -> str:
        rate = f"{self.learning_rate:.2%} ± {self.standard_error:.2%}"
        how = "a drifting rate" if self.model == "drifting" else self.method
        return f"<mcl.Fit {self._history.name!r}: {rate} by {how}, {self.points} points>"


def fit(
    data: Any, choices: Choices, *, model: str, method: str, floor: float | str, test_break: bool, shrink: bool
) -> Fit:
    check_model(choices, model)
    if not isinstance(method, str) or method not in fitting.METHODS:
        raise MclError(
            f"{choices.written('method', method)} is not a choice. {suggestion(str(method), fitting.METHODS)}"
        )
    if str(floor).strip().endswith("%"):
        raise MclError(f"{choices.written('floor', floor)}: give the floor as a cost, in the unit of the history.")
    level = None if floor == "fit" else scalars.number(Entry(str(floor), Place(choices.written("floor", floor))))
    if shrink and (method != "diff" or choices.factor or choices.research or level != 0):
        needs = "first differences, with no floor or extra factors"
        raise MclError(
            f"{choices.written('shrink', True)} has been tested only with {needs}. Leave out one or the other."
        )
    if model == "drifting" and (method != "diff" or choices.factor or choices.research or shrink):
        raise MclError(
            f"{choices.written('model', model)} works on first differences, with a prior of its own and no extra "
            "factors. Leave out the method, the shrinking and the factors, or the model."
        )
    with opened(data, choices) as panel:
        found = Fit(panel, model=model, method=method, floor=level, test_break=test_break, shrink=shrink)
    for warning in found.warnings:
        log.warning("%s", Problem(panel.place, warning))
    return found


def _drifting_prior(data: Any, choices: Choices) -> dict[str, Any]:
    with all_opened(data, choices) as collection:
        histories = collection.unbroken(origins.WINDOW + 2)
        prior = drift_prior.TrackRecord(histories, origins.find(histories, None), HORIZON).fit()
    return {"model": "drifting", **asdict(prior), "series": len(histories), "skipped": collection.skipped}


def pool(data: Any, choices: Choices, model: str) -> dict[str, Any]:
    check_model(choices, model)
    if model == "drifting":
        return _drifting_prior(data, choices)
    with all_opened(data, choices) as collection:
        histories = collection.unbroken(pooling.SHORTEST)
        prior = pooling.pool(pooling.sums(histories))
    return {
        "model": model,
        "learning_rate": prior.rate,
        "standard_error": prior.standard_error,
        "noise": prior.noise,
        "points": prior.freedom + 2,
        "series": len(histories),
        "skipped": collection.skipped,
        "block": study_template.block(prior),
    }


def prior_summary(prior: dict[str, Any]) -> str:
    """What `pool` found, as `mcl fit --pool` prints it."""
    return terminal.prior(prior)
