"""The statistics of a run, in the shape of its results."""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.engine import series
from mcl.engine.design import COUNT
from mcl.engine.options import Options
from mcl.engine.prepared import Prepared
from mcl.engine.rare_events import RareEvent
from mcl.engine.totals import Invalid, Totals
from mcl.errors import Place, refusal
from mcl.model.model import Model

from . import indices, quantiles
from .ranking import Ranking, ranking
from .salib import SobolSums


@dataclass(frozen=True)
class Summary:
    """Outputs and targets are in the order written. Without an axis, the year dimension has length 1."""

    model: Model
    options: Options
    samples: int
    dropped: Invalid
    mean: Floats  # (output, year)
    mean_error: Floats
    sd: Floats
    quantiles: Floats  # (output, year, level), in the order of `options.levels`
    quantile_errors: Floats
    extremes: Floats  # (output, year, 2, scramble): the least and the greatest
    reached: Floats  # (target, year)
    reached_error: Floats
    ranking: Ranking | None
    rare_events: list[RareEvent]
    rare_event_errors: Floats  # (event, name, year): the part of the variance that each leaves in doubt

    @property
    def evaluations(self) -> int:
        return self.samples * self.options.evaluations(len(self.model.factors))

    def quantile(self, level: float) -> Floats:
        """(output, year)"""
        return self.quantiles[..., self.options.levels.index(level)]


def check_sums(run: Prepared, totals: Totals) -> None:
    """Refuse sums from which no statistics can be had."""
    model = run.model
    sums = totals.total()
    counts = sums[COUNT, 0]
    if counts.min() < 2:
        message = f"only {counts.sum():.0f} samples are valid, too few for results. Narrow the distributions."
        raise refusal(Place(model.source.label, 1), message)

    finite = np.abs(sums).max(axis=(1, 2)) < 1e300
    too_large = ~finite[run.plan.design.series_slots].all(axis=1)
    too_large |= ~(run.plan.design.band_sums(sums).squares.max(axis=1) < 1e300)
    if too_large.any():
        name, step = series.locate(model, int(too_large.argmax()))
        message = f"its values{model.year_label(step)} are too large to square. Rescale it, or take its logarithm."
        raise refusal(series.quantities(model)[name].place, message)

    extremes = totals.histograms.extremes[: len(model.series)]
    spans = extremes[:, 1].max(axis=1) - extremes[:, 0].min(axis=1)
    for name, widest in zip(sorted(model.outputs), spans.reshape(-1, model.steps).max(axis=1), strict=True):
        if 0 < widest < indices.SMALLEST_SPREAD:
            message = "its values are too small to square. Rescale it, or take its logarithm."
            raise refusal(model.outputs[name].place, message)


def _rare_event_errors(run: Prepared, samples: int, sd: Floats) -> Floats:
    held = list(series.quantities(run.model))
    names = series.written_names(run.model)
    errors = np.empty((len(run.rare_events), len(names), run.model.steps))
    for k, event in enumerate(run.rare_events):
        errors[k] = series.by_name(event.variance_error(samples, sd, np.arange(len(sd))), held, names)
    return errors


def summarise(run: Prepared, totals: Totals, quantile_values: Floats, salib: SobolSums | None) -> Summary:
    model = run.model
    sums = run.plan.design.band_sums(totals.total())
    valid = sums.counts.sum()
    total = sums.values.sum(axis=-1)
    sd = np.sqrt(np.maximum(sums.squares.sum(axis=-1) - total * (total / valid), 0) / (valid - 1))
    quantile_errors = quantiles.standard_errors(run.pilot.bins, totals.histograms, run.options.levels, sums.counts)
    reached = sums.reached.sum(axis=-1) / valid
    reached_error = np.where((reached > 0) & (reached < 1), quantiles.share_error(sums.reached, sums.counts), 0)

    def of_outputs(values: Floats) -> Floats:
        return series.by_name(values[: len(model.series)], sorted(model.outputs), list(model.outputs))

    def of_targets(values: Floats) -> Floats:
        return series.by_name(values, sorted(model.targets), list(model.targets)).reshape(-1, model.steps)

    return Summary(
        model=model,
        options=run.options,
        samples=totals.samples,
        dropped=totals.invalid,
        mean=of_outputs(run.pilot.centres + total / valid),
        mean_error=of_outputs(indices.standard_error(sums.values, sums.counts)),
        sd=of_outputs(sd),
        quantiles=of_outputs(quantile_values),
        quantile_errors=of_outputs(quantile_errors),
        extremes=of_outputs(totals.histograms.extremes),
        reached=of_targets(reached),
        reached_error=of_targets(reached_error),
        ranking=ranking(run, totals, salib) if run.options.ranked_steps else None,
        rare_events=run.rare_events,
        rare_event_errors=_rare_event_errors(run, totals.samples, sd),
    )
