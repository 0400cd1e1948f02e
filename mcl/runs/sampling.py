"""The main stage: evaluating samples until there are enough, or the time is up."""

import logging
import math
import time
from collections.abc import Iterator

from mcl.engine import tasks
from mcl.engine.blocks import Span
from mcl.engine.estimators import summary
from mcl.engine.estimators.ranking import widest_error_bar
from mcl.errors import MclError
from mcl.results.status import Stage

from . import preparation, storing
from .context import Run
from .ranking import SalibRanking

_log = logging.getLogger("mcl")
_SENT_BYTES, _WRITTEN_BYTES = 2**25, 2**27  # of rows in one task, when they are sent back and when they are not


def _out_of_time(run: Run, issued: int) -> bool:
    """Whether to stop at this many samples, so that all that follows still ends in time."""
    timing = run.timing
    if not issued or timing.deadline == math.inf:
        return False
    counts = {group: min(count, issued) for group, count in run.rows.layout.counts.items()}
    in_flight = timing.seconds_for(issued - run.done)
    refining = run.refinement_share * timing.seconds_for(issued)
    ranked = run.state.salib.samples if run.state.salib else 0
    closing = preparation.wrap_up_seconds(run.plan, counts, timing.scheduler.workers, ranked)
    margin = 0.01 * (timing.deadline - timing.started)
    return time.monotonic() + in_flight + refining + closing + margin > timing.deadline


def _tasks(run: Run, ranking: SalibRanking) -> Iterator[tasks.Task]:
    counts = run.rows.layout.counts
    stored = max(counts.values())
    file = run.rows.for_writing() if run.done < stored else None

    def most_from(first: int) -> float:
        each = sum(size for group, size in run.plan.sample_bytes.items() if first < counts[group])
        return (_SENT_BYTES if run.rows.sent_back else _WRITTEN_BYTES) / each if each else math.inf

    for first, count in run.timing.tasks(run.plan.block, run.done, run.goal, most_from):
        if _out_of_time(run, first):
            return
        yield tasks.Task(Span(first, count, file if first < stored else None), ranking.alongside(count))


def _evaluate(run: Run) -> None:
    state = run.state
    ranking = SalibRanking(run)
    last = time.monotonic()

    def absorb(result: tasks.TaskResult) -> int:
        nonlocal last
        evaluated = result.evaluated
        run.rows.record(evaluated.rows)
        with run.adding():
            state.totals.absorb(evaluated.totals)
            state.refinements = []
            state.outcome = "unfinished"
        for sums in result.ranked:
            ranking.absorb(sums)
        run.rows.flush_beside_the_work(ranking.sums.samples)
        now = time.monotonic()
        state.seconds += now - last
        last = now
        run.timing.measure(evaluated.totals.samples, evaluated.seconds)
        if evaluated.refusal:
            run.status["done"] = run.done
            raise preparation.invalid_draws(run.model, run.options, evaluated.refusal)
        return run.done

    run.stage(Stage.EVALUATING, tasks.perform, run.plan, _tasks(run, ranking), absorb, run.done, run.goal)
    summary.check_sums(run.prepared, state.totals)


def _stop_short(run: Run) -> None:
    stopped = f"Out of time at {run.done:,} base samples. The same command carries on from there."
    if run.done < run.published:
        raise MclError(f"{run.folder.path}: the earlier results, from {run.published:,} base samples, stay. {stopped}")
    run.warn(stopped)
    counts = {group: min(count, run.done) for group, count in run.rows.layout.counts.items()}
    storing.arrange(run, run.layout(counts))


def _is_precise_enough(run: Run, precision: float) -> bool:
    """Whether the run has the precision asked for, or as much as the most samples allowed can give."""
    widest = widest_error_bar(run.prepared, run.state.totals)
    if widest <= precision:
        _log.info("The widest error bar is ±%.2g, within the %g asked for.", widest, precision)
    elif run.goal == run.options.samples:
        run.warn(f"The widest error bar is ±{widest:.2g}, short of the {precision:g} asked for.")
    return widest <= precision or run.goal == run.options.samples


def sample(run: Run) -> None:
    """Evaluate up to the goal, doubling it while the error bars are too wide."""
    while True:
        storing.arrange(run, run.layout())
        _evaluate(run)
        if run.done < run.goal:
            _stop_short(run)
            return
        if run.options.precision is None or _is_precise_enough(run, run.options.precision):
            return
        run.goal *= 2
