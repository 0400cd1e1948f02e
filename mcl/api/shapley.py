"""Shapley effects."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError
from mcl.model import selection
from mcl.model.model import Model

from . import plots
from .paths import StrPath, optional_path
from .rows import Rows
from .studies import AnyStudy, as_study

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

    from mcl.analysis.indices import IndexEstimate
    from mcl.engine.shapley import Effects

_log = logging.getLogger("mcl")
_MOST_SENTENCES = 10


class ShapleyEffects:
    """Each input's share of the variance. Get them from `mcl.shapley`, and print them for a summary in words.

    Examples
    --------
    >>> print(mcl.shapley("ishigami"))
    Taken one by one, ...
    """

    def __init__(self, model: Model, effects: Effects) -> None:
        self._model = model
        self._effects = effects

    @property
    def table(self) -> pandas.DataFrame:
        """The columns `output`, `year`, `input`, `shapley`, and `shapley_conf`: the half-width of a 95% interval."""
        return rows(self).to_pandas()

    def _labelled(self, position: int) -> tuple[str, dict[str, IndexEstimate]]:
        from mcl.analysis.descriptions import describe
        from mcl.analysis.labels import Labels
        from mcl.report.questions import shapley

        labels = Labels(self._model, describe(self._model))
        output, step = self._effects.series[position]
        return labels.output(output) + self._model.year_label(step), shapley.by_label(self._effects, position, labels)

    def _varying(self) -> list[int]:
        return [position for position in range(len(self._effects.series)) if self._effects.ranking(position)]

    def plot(self, output: str | None = None, *, year: float | None = None, ax: Axes | None = None) -> Axes:
        """Draw the ten largest effects on one output, with their 95% intervals.

        Parameters
        ----------
        output : str, optional
            The default is the first that varies.
        year : number, optional
            The default is the first that was computed.
        ax : matplotlib.axes.Axes, optional
            A panel of your own figure. By default, a new pyplot figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> ax = mcl.shapley("ishigami", samples=1024).plot()
        """
        from mcl.report.figures import questions

        outputs, steps = selection.outputs(self._model, output), selection.steps(self._model, year)
        for position in self._varying():
            name, step = self._effects.series[position]
            if name in outputs and step in steps:
                return plots.draw(questions.shapley(*self._labelled(position)), ax)
        raise MclError("there are no effects for this output and year. Ask mcl.shapley for one that varies.")

    def __str__(self) -> str:
        from mcl.report.questions import shapley, wording

        positions = self._varying()[:_MOST_SENTENCES]
        return "\n".join(wording.plain(shapley.sentence(*self._labelled(position))) for position in positions)

    def __repr__(self) -> str:
        return f"<mcl.ShapleyEffects of {len(self._effects.players)} inputs on {len(self._effects.series)} series>"


def rows(found: ShapleyEffects) -> Rows:
    """What `ShapleyEffects.table` gives, without the wait for pandas to load."""
    effects, years = found._effects, found._model.table_years
    table = [
        (output, years[step], *row)
        for position, (output, step) in enumerate(effects.series)
        for row in effects.ranking(position)
    ]
    return Rows(("output", "year", "input", "shapley", "shapley_conf"), table)


def _warn(model: Model, effects: Effects) -> None:
    from mcl.analysis.indices import WHAT_TO_DO, IndexEstimate

    if effects.dropped:
        _log.warning("%d of %d base samples are invalid, and are left out.", effects.dropped, effects.samples)
    for position, (output, step) in enumerate(effects.series):
        subject = output + model.year_label(step)
        if not (ranking := effects.ranking(position)):
            _log.warning("%s is constant, so it has no Shapley effects.", subject)
        elif effects.has_heavy_tail[position]:
            _log.warning("A few extreme samples decide the variance of %s, so its effects cannot be trusted.", subject)
        elif not all(IndexEstimate(value, conf).is_known for _, value, conf in ranking):
            _log.warning("Some effects on %s are not known. %s", subject, WHAT_TO_DO)


def shapley(
    study: AnyStudy,
    *,
    output: str | Sequence[str] | None = None,
    year: float | Sequence[float] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    on_invalid: str = "stop",
    workers: int | None = None,
    scheduler: Any = None,
    scheduler_file: StrPath | None = None,
    queue: StrPath | None = None,
) -> ShapleyEffects:
    """Divide the variance of outputs among the inputs, with correlated inputs one by one, as `mcl shapley` does.

    Parameters
    ----------
    study : Study, path, str or dict
        A `Study`, or anything that `load` takes.
    output : str or list of str, optional
        The default is every output.
    year : number or list of numbers, optional
        The default is the study's ranked years.
    samples : int, optional
        Base samples, rounded up to a power of two. With G inputs, each is 2G parameter sets. The default is the
        study's `run.samples`.
    seed : int, optional
        The default is the study's `run.seed`.
    on_invalid : {"stop", "drop"}, default "stop"
        Whether a base sample with no valid result is an error, or is left out.
    workers : int, optional
        Local threads. The default is every core that this process may use.
    scheduler : dask Client, cluster or str, optional
        Run on this dask cluster, or the scheduler at this address.
    scheduler_file : path, optional
        Run on the dask scheduler that wrote this file.
    queue : path, optional
        Run in SLURM or PBS jobs, as this queue file describes them.

    Returns
    -------
    ShapleyEffects
        For each output and year, they sum to 1.

    Examples
    --------
    >>> table = mcl.shapley("ishigami").table
    >>> table.set_index("input")["shapley"].round(2).sort_index().tolist()
    [0.44, 0.44, 0.12]
    """
    from mcl.engine.shapley import Shapley
    from mcl.runs import options
    from mcl.runs.workers import open_scheduler

    model = as_study(study)._model
    asked = options.Overrides(samples=samples, seed=seed, sensitivity=True, on_invalid=on_invalid)
    chosen = options.resolve(model, asked)
    steps = chosen.ranked_steps if year is None else selection.steps(model, year)
    for routine in model.external_routines:
        routine.check_ready()
    design = Shapley(model, [(name, step) for name in selection.outputs(model, output) for step in steps], chosen.seed)
    files = optional_path("scheduler_file", scheduler_file), optional_path("queue", queue)
    with open_scheduler(workers, scheduler, *files) as opened:
        effects = design.effects(chosen.samples, opened, chosen.drop_invalid)
    _warn(model, effects)
    return ShapleyEffects(model, effects)
