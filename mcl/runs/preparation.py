"""What is checked before a run starts, and the estimate of its time and disk that `mcl check` gives."""

from dataclasses import dataclass

from mcl.engine import blocks, design
from mcl.engine.pilot import pilot
from mcl.engine.plan import Plan, plan
from mcl.kernels.instructions import SCRAMBLES
from mcl.kernels.tally import BINS
from mcl.model import diagnosis
from mcl.model.model import Model
from mcl.results.stored import sample_bytes, stored_counts

from .options import Options

# Allowances for what follows the kernels, from a small cloud machine.
_START_SECONDS, _SALIB_SECONDS_PER_VALUE, _DISK_BYTES_PER_SECOND = 2.0, 6e-8, 2e8
REPORT_SECONDS = 5.0


@dataclass(frozen=True)
class Estimate:
    evaluations: int
    seconds: float
    disk: int


def refuse_hopeless(model: Model, options: Options) -> None:
    if options.ranked_steps:
        design.check_size(model, len(options.ranked_steps), options.second_order)
    if not options.drop_invalid:
        samples = options.samples if options.precision is None else min(options.samples, model.run.samples)
        diagnosis.refuse_likely_invalid(model, samples * (2 if options.ranked_steps else 1))


def invalid_draws(model: Model, options: Options, sample: int, count: int, among: int) -> Exception:
    rows = design.design_inputs(model, options.seed, sample, 2 if options.ranked_steps else 1, options.second_order)
    return diagnosis.invalid_draws(model, rows, sample, count, among)


def other_bytes(model: Model, made: Plan) -> int:
    """An upper estimate of the disk needed beside the stored rows: three checkpoints, and the statistics."""
    state = 4 * BINS * len(model.series) + 8 * made.design.work.program.slots * 3 * SCRAMBLES * 12
    return 3 * state + 250 * len(model.series) * (3 + made.design.factors) + 10**6


def wrap_up_seconds(made: Plan, counts: dict[str, int], workers: int) -> float:
    """For SALib and for flushing the stored rows."""
    size = {group: counts[group] * each for group, each in sample_bytes(made).items()}
    pairs = 1 + made.design.second_order * made.design.factors / 4
    salib = size["design"] / 8 * pairs * _SALIB_SECONDS_PER_VALUE / min(workers, 4)
    return _START_SECONDS + salib + sum(size.values()) / _DISK_BYTES_PER_SECOND


def estimate(model: Model, options: Options, workers: int) -> Estimate:
    """Evaluate the first block, which also finds invalid draws if they are common."""
    refuse_hopeless(model, options)
    first_look = pilot(model, options.seed)
    made = plan(model, options.seed, first_look, options.ranked_steps, options.second_order, options.drop_invalid)
    span = blocks.Span(0, min(made.block, options.samples), {})
    outcomes = [blocks.evaluate(made, span) for _ in range(3)]
    if outcomes[0].refused:
        raise invalid_draws(model, options, *outcomes[0].refused)
    counts = stored_counts(made, options.samples, options.store)
    kernels = min(outcome.seconds for outcome in outcomes) * options.samples / span.count / workers
    return Estimate(
        evaluations=options.samples * (made.design.rows if options.ranked_steps else 1),
        seconds=kernels + wrap_up_seconds(made, counts, workers) + REPORT_SECONDS,
        disk=sum(counts[group] * size for group, size in sample_bytes(made).items()) + other_bytes(model, made),
    )
