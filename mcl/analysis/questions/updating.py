"""A run's bands and inputs, given values that have been observed since."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcl.analysis.finished_run import FinishedRun
from mcl.analysis.formatting import quantity
from mcl.arrays import Floats
from mcl.engine import levels
from mcl.engine.weighting import ENOUGH, FEWEST, Likelihood, Weighted
from mcl.errors import MclError
from mcl.model.graph.routines import MissingRoutine

from .scrambles import Measured, Sample

SAMPLES = 2**16  # the most stored ones that are read
_SURPRISING, _IMPOSSIBLE = 3, 6  # errors, between an observation and the samples that explain it best
_CHECKED_AT_ONCE = 1024


class Observation(NamedTuple):
    output: str
    step: int
    value: float


class Statistics(NamedTuple):
    """The statistics of one output. `conf` is the half-width of a 95% interval."""

    mean: Floats  # (step,)
    mean_conf: Floats
    sd: Floats
    quantiles: Floats  # (level, step)
    quantiles_conf: Floats


class Movement(NamedTuple):
    """How the observations move one input."""

    name: str
    mean_before: float
    sd_before: float
    mean_after: Measured
    sd_after: float

    @property
    def shift(self) -> float:
        """The change in the mean, in standard deviations of the input before the update."""
        return (self.mean_after.value - self.mean_before) / self.sd_before if self.sd_before else 0.0

    @property
    def narrowing(self) -> float:
        """The share of the standard deviation that is gone."""
        return 1 - self.sd_after / self.sd_before if self.sd_before else 0.0


@dataclass(frozen=True)
class Posterior:
    run: FinishedRun
    observations: Sequence[Observation]
    levels: tuple[float, ...]
    outputs: dict[str, Statistics]
    inputs: list[Movement]  # those that changed most first
    samples: int  # that were weighted
    effective_samples: float
    warnings: list[str]

    def quantile(self, output: str, level: float) -> Floats:
        return self.outputs[output].quantiles[self.levels.index(level)]


def _statistics(sample: Sample, series: Floats, chosen: Sequence[float]) -> Statistics:
    """`series` is (step, sample)."""
    steps: list[tuple[float | Floats, ...]] = []  # each with the fields of `Statistics`
    for step, values in enumerate(series):
        if step and np.array_equal(values, series[step - 1]):
            steps.append(steps[-1])
        else:
            mean = sample.mean(values)
            steps.append((*mean, sample.sd(values, mean.value), *sample.quantiles(values, chosen)))
    return Statistics(*(np.array(column).T for column in zip(*steps, strict=True)))


class _Updating:
    def __init__(self, run: FinishedRun, observations: Sequence[Observation], error: float) -> None:
        self._run = run
        self._model = run.model
        self._observations = observations
        self._likelihood = Likelihood(np.array([x.value for x in observations]), error)
        self._warnings: list[str] = []

    def _stored(self) -> Weighted:
        run = self._run
        true = np.array([run.samples(x.output, x.step) for x in self._observations])
        inputs = np.array([run.inputs[name] for name in self._model.inputs])
        return Weighted(run.valid, self._likelihood.log_weights(true), inputs, true)

    def _evaluator(self, outputs: Sequence[str]) -> Callable[[Floats], Floats]:
        """From inputs (input, sample) to the series (step, sample) of these outputs, with NaN in invalid samples."""
        from mcl.engine.matrices import Evaluator

        model = self._model
        nodes = [node for name in outputs for node in model.outputs[name].nodes]
        evaluate = Evaluator(model, {str(k): node for k, node in enumerate(nodes)})
        return lambda inputs: evaluate(dict(zip(model.inputs, inputs, strict=True)), inputs.shape[1], False)

    def _drawn(self, observations: Sequence[Observation]) -> tuple[Weighted, int]:
        from mcl.engine import weighted_draws  # it loads the kernels

        nodes = [self._model.outputs[x.output].nodes[x.step] for x in observations]
        likelihood = Likelihood(np.array([x.value for x in observations]), self._likelihood.error)
        seed = int(self._run.attrs["seed"])
        kept, count = weighted_draws.draw(self._model, seed, nodes, likelihood)
        evaluate = self._evaluator(list(self._model.outputs))
        parts = np.array_split(kept.inputs, 1 + len(kept.numbers) // _CHECKED_AT_ONCE, axis=1)
        is_valid = np.concatenate([np.isfinite(evaluate(part)[0]) for part in parts])
        if not is_valid.all():
            self._warnings.append(f"{(~is_valid).sum():,} of the {len(is_valid):,} samples that count are invalid.")
        return kept.part(is_valid), count

    def _beside_forecast(self, observation: Observation) -> str:
        run, (output, step, value) = self._run, observation
        low, high = (quantity(run.quantile(output, x)[step], run.unit(output)) for x in (levels.P05, levels.P95))
        return f"{output}{run.when(output, step)} was observed at {value:g}, where the run has {low} to {high}"

    def _check(self, kept: Weighted, count: int) -> None:
        advice = "Check the values and their units, give a larger --error, or widen the study's inputs."
        effective = kept.effective_size
        if effective < FEWEST:
            compared = "; ".join(map(self._beside_forecast, self._observations[:5]))
            raise MclError(
                f"{self._run.path}: too few samples explain the observations. Of {count:,}, the effective sample size "
                f"is {effective:.0f}, and {FEWEST} are needed. {compared} (P5 to P95). {advice}"
            )
        if effective < ENOUGH:
            self._warnings.append(f"The effective sample size is only {effective:,.0f}, so the outer bands are rough.")
        misses = np.sqrt(self._likelihood.misses(kept.true) ** 2 @ kept.weights)
        for observation, miss in zip(self._observations, misses, strict=True):
            unexplained = f"{self._beside_forecast(observation)}. The samples that fit best are {miss:.1f} errors away."
            if miss > _IMPOSSIBLE:
                raise MclError(f"{self._run.path}: {unexplained} {advice}")
            if miss > _SURPRISING:
                self._warnings.append(f"{unexplained} {advice}")
            if not self._run.is_uncertain(observation.output, observation.step):
                subject = observation.output + self._run.when(observation.output, observation.step)
                self._warnings.append(f"{subject} is certain in this study, so observing it changes nothing.")

    def _movements(self, before: Weighted, after: Weighted) -> list[Movement]:
        weighted = Sample(after.numbers, after.weights)
        found = []
        for name, old, new in zip(self._model.inputs, before.inputs, after.inputs, strict=True):
            mean = weighted.mean(new)
            found.append(Movement(name, float(old.mean()), float(old.std()), mean, weighted.sd(new, mean.value)))
        return sorted(found, key=lambda x: -abs(x.shift) - abs(x.narrowing))

    def update(self) -> Posterior:
        run = self._run
        before = self._stored() if run.count else self._drawn([])[0]
        after = before.without_negligible()
        count = run.count
        is_stored = True
        if not run.count or after.effective_size < ENOUGH:
            try:
                after, count = self._drawn(self._observations)
                is_stored = False
            except MissingRoutine:
                self._warnings.append("No more samples can be drawn, since the results do not hold their function.")
        self._check(after, count)

        sample = Sample(after.numbers, after.weights)
        chosen = levels.with_extra(self._model.run.quantiles)
        outputs = {}
        for name in self._model.outputs:
            series = run.series(name)[after.numbers].T.copy() if is_stored else self._evaluator([name])(after.inputs)
            outputs[name] = _statistics(sample, series, chosen)
        movements = self._movements(before, after)
        warnings = [*self._warnings, *run.untrusted.values()]
        return Posterior(run, self._observations, chosen, outputs, movements, count, after.effective_size, warnings)


def update(run: FinishedRun, observations: Sequence[Observation], error: float) -> Posterior:
    """Weight the stored samples, or a longer stretch of the same sequence if too few of them count."""
    if not run.model.inputs:
        raise MclError(f"{run.path}: nothing in this study is uncertain, so nothing can be learnt. Add a distribution.")
    return _Updating(run, observations, error).update()
