"""Fitting a learning rate to one history, or a prior to many."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, Place, Problem, suggestion
from mcl.history import breaks, fitting, pooling, study_template, warnings
from mcl.history.options import Choices
from mcl.history.reading import Panel
from mcl.report.terminal import history as terminal
from mcl.study import scalars
from mcl.study.document import Entry

from .history_tables import log, opened

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_UNDATED_START = 2025  # where the printed study begins, if the history has no years


def skipped_rows(panel: Panel) -> list[dict[str, Any]]:
    return [{"line": line, "reason": reason} for line, reason in sorted(set(panel.skipped))]


class Fit:
    """A learning curve fitted to a cost history. Get one from `mcl.fit`. Rates are fractions."""

    def __init__(self, panel: Panel, method: str, floor: float | None, test_break: bool, shrink: bool) -> None:
        self._panel, self._history, self._shrink = panel, (history := panel.only()), shrink
        own = fitting.estimate(history, method, floor)
        self._methods = warnings.other_methods(history, own)
        self._found = found = own.shrunk(pooling.PRIOR) if shrink else own
        self._break = breaks.find(history, found.floor) if test_break else None
        self.method, self.points, self.noise = method, len(history), found.noise
        self.learning_rate, self.standard_error, self.interval = found.rate, found.standard_error, found.interval
        self.warnings = [
            *warnings.of_size(history),
            *warnings.of_sign(found),
            *warnings.of_methods(self._methods),
            *warnings.of_windows(history, own),
            *warnings.of_model(history, found),
        ]
        first = int(history.years[-1]) if panel.columns.year else _UNDATED_START
        self.study = study_template.study(history, found, panel.unit, first)  # as YAML, ready to run

    @property
    def data(self) -> pandas.DataFrame:
        """The points that were fitted, after harmonising."""
        import pandas

        history = self._history
        years = {"year": history.years} if self._panel.columns.year else {}
        factors = {f"factor: {name}": values for name, values in history.factors.items()}
        return pandas.DataFrame(years | {"cost": history.cost, "cumulative": history.cumulative} | factors)

    def to_dict(self) -> dict[str, Any]:
        """All that was found, as `mcl fit --json` prints it."""
        found, history, panel = self._found, self._history, self._panel
        years = history.years[[0, -1]].tolist() if panel.columns.year else None
        factors = zip(history.factors, found.coefficients[1:].tolist(), found.errors[1:].tolist(), strict=False)
        return {
            "technology": history.name,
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
            "break": asdict(self._break) if self._break else None,
            "methods": {
                k: {"learning_rate": x.rate, "standard_error": x.standard_error} for k, x in self._methods.items()
            },
            "columns": {"cost": panel.columns.cost.header, "production": panel.columns.amount.header},
            "unit": panel.unit,
            "harmonising": panel.steps,
            "skipped": skipped_rows(panel),
            "warnings": self.warnings,
            "study": self.study,
        }

    def summary(self) -> str:
        """Describe the fit in plain text, as `mcl fit` prints it."""
        return terminal.fit(self.to_dict())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the curve with its data and band, on `ax` or a new figure."""
        from mcl.report.figures import history

        units = {"Cumulative production": self._panel.columns.amount.unit, "Cost": self._panel.unit}
        x, y = (f"{name} ({unit})" if unit else name for name, unit in units.items())
        return history.curve(self._history, self._found, (x, y), ax)

    def __repr__(self) -> str:
        rate = f"{self.learning_rate:.2%} ± {self.standard_error:.2%}"
        return f"<mcl.Fit {self._history.name!r}: {rate} by {self.method}, {self.points} points>"


def fit(data: Any, choices: Choices, method: str, floor: float | str, test_break: bool, shrink: bool) -> Fit:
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
    with opened(data, choices) as panel:
        found = Fit(panel, method, level, test_break, shrink)
    for warning in found.warnings:
        log.warning("%s", Problem(panel.place, warning))
    return found


def pool(data: Any, choices: Choices) -> dict[str, Any]:
    with opened(data, choices) as panel:
        histories = panel.unbroken(pooling.SHORTEST)
        prior = pooling.pool(pooling.sums(histories))
    return {
        "learning_rate": prior.rate,
        "standard_error": prior.standard_error,
        "noise": prior.noise,
        "points": prior.freedom + 2,
        "series": len(histories),
        "skipped": skipped_rows(panel),
        "block": study_template.block(prior),
    }


def prior_summary(prior: dict[str, Any]) -> str:
    """What `pool` found, as `mcl fit --pool` prints it."""
    return terminal.prior(prior)
