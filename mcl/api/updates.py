"""Updating a finished run on observed values."""

from __future__ import annotations

import logging
import numbers
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from mcl.engine import levels
from mcl.errors import MclError, Place, refusal
from mcl.study import formulas, quantities, scalars
from mcl.study.document import Entry

from . import plots
from .reports import Run, finished_run
from .rows import Rows

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

    from mcl.analysis.finished_run import FinishedRun
    from mcl.analysis.questions import updating

_LARGEST_ERROR = 2  # a factor of over seven. More is a per cent sign left out
_FORM = "Write NAME@YEAR=VALUE, such as pem@2027=950."


class Update:
    """A run's bands and inputs given observations. Get one from `mcl.update`, and print it for a summary in words.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> print(mcl.update(results, {"battery@2030": 80}, error=0.1))
    The median of ...
    """

    def __init__(self, found: updating.Posterior) -> None:
        self._found = found

    @property
    def bands(self) -> pandas.DataFrame:
        """The mean, sd and percentiles of each output and year, in the columns of `bands.csv`."""
        return band_rows(self).to_pandas()

    @property
    def errors(self) -> pandas.DataFrame:
        """The half-width of the 95% interval of each mean and percentile in `bands`."""
        columns = {name: [x.mean_conf, *x.quantiles_conf] for name, x in self._found.outputs.items()}
        return _by_output_and_year(self._found, ["mean"], columns).to_pandas()

    @property
    def inputs(self) -> pandas.DataFrame:
        """Each input's mean and sd before and after, those that changed most first. `shift` is in sds before."""
        header = ("input", "mean_before", "sd_before", "mean_after", "mean_after_conf", "sd_after", "shift")
        rows = [(x.name, x.mean_before, x.sd_before, *x.mean_after, x.sd_after, x.shift) for x in self._found.inputs]
        return Rows(header, rows).to_pandas()

    @property
    def effective_samples(self) -> float:
        """The effective sample size: as many samples of equal weight would be as precise."""
        return self._found.effective_samples

    def plot(self, output: str | None = None, *, ax: Axes | None = None) -> Axes:
        """Draw an output's bands before and after, with what was observed.

        Parameters
        ----------
        output : str, optional
            The default is the first that was observed.
        ax : matplotlib.axes.Axes, optional
            A panel of your own figure. By default, a new pyplot figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> results = mcl.run("battery", samples=1024, report=False)
        >>> ax = mcl.update(results, {"battery@2030": 80}, error=0.1).plot()
        """
        from mcl.report.figures import questions

        found = self._found
        name = found.observations[0].output if output is None else found.run.output(output)
        return plots.draw(questions.updated_bands(found, name), ax)

    def __str__(self) -> str:
        from mcl.report.questions import updating

        return updating.as_text(self._found)

    def __repr__(self) -> str:
        count = len(self._found.observations)
        return f"<mcl.Update on {count} observed, with {self.effective_samples:,.0f} effective samples>"


def _by_output_and_year(found: updating.Posterior, statistics: list[str], columns: dict[str, list[Any]]) -> Rows:
    model = found.run.model
    rows = [
        (name, year, model.outputs[name].unit, *row)
        for name, values in columns.items()
        for year, row in zip(model.table_years, np.array(values).T.tolist(), strict=True)
    ]
    return Rows(["output", "year", "unit", *statistics, *map(levels.label, found.levels)], rows)


def band_rows(update: Update) -> Rows:
    """What `Update.bands` gives, without the wait for pandas to load."""
    columns = {name: [x.mean, x.sd, *x.quantiles] for name, x in update._found.outputs.items()}
    return _by_output_and_year(update._found, ["mean", "sd"], columns)


def _entry(value: object, place: Place) -> Entry:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
        raise refusal(place, f"expected a number, but found {value!r:.80}.")
    return Entry(value.strip() if isinstance(value, str) else repr(float(value)), place)


def _value(entry: Entry, unit: str) -> float:
    """Read an observed value, in the output's unit."""
    if not (quantity := quantities.read(entry)):
        return scalars.number(entry)
    number, given = quantity
    ratio = given / quantities.stated(unit, entry.place) if unit else None
    if not ratio or ratio.dimensions or ratio.powers("currency") or ratio.clash() or ratio.is_free_text:
        raise refusal(entry.place, f"this is in {given}, but the output is in {unit or 'no unit'}. Give it in that.")
    return quantities.scaled(number, ratio.size, entry.place)


def _observation(run: FinishedRun, what: object, value: object) -> updating.Observation:
    from mcl.analysis.questions.updating import Observation

    place = Place("--observe", 0, (str(what),))
    name, _, year = (part.strip() for part in str(what).partition("@"))
    output = run.output(name)
    if year and formulas.number(year) is None:
        raise refusal(place, f"`{year}` is not a year. {_FORM}")
    if not year and run.changes_over_time(output):
        raise refusal(place, f"say when this was observed. {_FORM}")
    step = run.step(formulas.number(year) if year else None)
    number = _value(_entry(value, place), run.unit(output))
    if number <= 0:
        raise refusal(place, "an observed value must be above 0, since its error is a share of it.")
    return Observation(output, step, number)


def _pairs(observe: object) -> list[tuple[object, object]]:
    if isinstance(observe, Mapping):
        return list(observe.items())
    texts = [observe] if isinstance(observe, str) or not isinstance(observe, Iterable) else list(observe)
    pairs: list[tuple[object, object]] = []
    for text in texts:
        if not isinstance(text, str) or "=" not in text:
            raise MclError(f"--observe: {text!r:.80} is not an observation. {_FORM}")
        name, value = text.split("=", 1)
        pairs.append((name, value))
    return pairs


def _error(error: object) -> float:
    place = Place("--error")
    value = scalars.number(_entry(error, place))
    if value > _LARGEST_ERROR:
        raise refusal(place, f"{value:g} means {value:.0%}. Write {value:g}% or {value / 100:g}.")
    if value <= 0:
        raise refusal(place, "no sample matches an observation exactly. Give an error above 0, such as 10%.")
    return value


def update(results: Run, observe: Mapping[str, float | str] | Iterable[str], *, error: float | str) -> Update:
    """Weight a run's samples by how well they explain observed values, as `mcl update` does.

    If too few of the stored samples count, more are drawn. The results on disk are left as they are.

    Parameters
    ----------
    results : Results or path
        A finished run, or its folder.
    observe : dict, or list of str
        Outputs with their observed values: `{"pem@2027": 950}`, or `["pem@2027=950"]`. A value is in the output's
        unit, unless it has its own. Leave out the year if the output does not change over time.
    error : float or str
        The standard deviation of ln(observed / true), such as 0.1 or "10%". Observations err independently.

    Returns
    -------
    Update
        The bands and the inputs, given the observations.

    Raises
    ------
    MclError
        If too few samples explain the observations, even after drawing more.

    Examples
    --------
    >>> results = mcl.run("battery", samples=1024, report=False)
    >>> updated = mcl.update(results, {"battery@2030": 80}, error="10%")
    >>> updated.effective_samples > 4000
    True
    """
    from mcl.analysis.questions import updating

    run = finished_run(results, updating.SAMPLES)
    observations = [_observation(run, what, value) for what, value in _pairs(observe)]
    if not observations:
        raise MclError(f"--observe: nothing was observed. {_FORM}")
    found = updating.update(run, observations, _error(error))
    for warning in found.warnings:
        logging.getLogger("mcl").warning("%s", warning)
    return Update(found)
