"""What is checked before a run starts, and the estimate of its time and disk that `mcl check` gives."""

from dataclasses import dataclass

from mcl import limits
from mcl.engine import blocks, design, series
from mcl.engine.options import Options
from mcl.engine.plan import Plan
from mcl.engine.prepared import prepare
from mcl.errors import Place, refusal
from mcl.model import diagnosis
from mcl.model.model import Model
from mcl.results.stored import stored_counts

from . import disk

# Allowances for what surrounds the kernels, from a small cloud machine.
_START_SECONDS = 2.0
_SALIB_SECONDS_PER_VALUE = 2e-8
_DISK_BYTES_PER_SECOND = 5e8
REPORT_SECONDS = 5.0
_MOST_QUANTILES = 14 * limits.SERIES  # so that their histograms take no more than twice those of the standard ones


@dataclass(frozen=True)
class RunEstimate:
    evaluations: int
    seconds: float
    disk: int


def refuse_hopeless(model: Model, options: Options) -> None:
    series.check_names(model)
    if (quantiles := len(model.series) * len(options.levels)) > _MOST_QUANTILES:
        message = f"{quantiles:,} quantiles (outputs × years × levels) are past the limit of {_MOST_QUANTILES:,}."
        raise refusal(Place(model.source.label, 1), f"{message} Ask for fewer in `run.quantiles`.")
    if options.ranked_steps:
        design.check_size(model, options)
    if not options.drop_invalid:
        samples = options.samples if options.precision is None else min(options.samples, model.run.samples)
        diagnosis.refuse_likely_invalid(model, samples * options.matrices)


def invalid_draws(model: Model, options: Options, refused: blocks.Refusal) -> Exception:
    rows = design.design_inputs(model, options, refused.first)
    return diagnosis.invalid_draws(model, rows, refused.first, refused.invalid, refused.among)


def wrap_up_seconds(plan: Plan, counts: dict[str, int], workers: int, ranked: int = 0) -> float:
    """The time for SALib to rank the stored samples after the first `ranked`, and to flush and check the file."""
    rows = plan.design.rows
    values = max(0, counts["design"] - ranked) * len(plan.design.ranked) * (rows.count + 2 * rows.pair_count)
    size = sum(counts[group] * each for group, each in plan.sample_bytes.items())
    return _START_SECONDS + values * _SALIB_SECONDS_PER_VALUE / min(workers, 4) + size / _DISK_BYTES_PER_SECOND


def estimate(model: Model, options: Options, workers: int) -> RunEstimate:
    """Evaluate the first block, which also finds invalid draws if they are common."""
    refuse_hopeless(model, options)
    plan = prepare(model, options).plan
    span = blocks.Span(0, min(plan.block, options.samples))
    trials = [blocks.evaluate(plan, span) for _ in range(3)]
    if trials[0].refusal:
        raise invalid_draws(model, options, trials[0].refusal)
    counts = stored_counts(plan.sample_bytes, plan.block, options.samples, options.store)
    kernels = min(trial.seconds for trial in trials) * options.samples / span.count / workers
    rows = sum(counts[group] * size for group, size in plan.sample_bytes.items())
    return RunEstimate(
        evaluations=options.samples * options.evaluations(len(model.factors)),
        seconds=kernels + wrap_up_seconds(plan, counts, workers) + REPORT_SECONDS,
        disk=rows + disk.other_bytes(model, options),
    )
