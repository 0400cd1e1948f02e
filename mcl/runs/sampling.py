"""The first stage: evaluating samples until there are enough, or the time is up."""

import logging
import math
import time
from functools import partial

from mcl.engine import blocks
from mcl.engine.blocks import Outcome, Span
from mcl.engine.estimators import summary
from mcl.errors import MclError
from mcl.results.stored import Layout

from . import preparation
from .context import Run

_log = logging.getLogger("mcl")
_REPAIRS = 3


def _arrange(run: Run, layout: Layout) -> None:
    run.rows.check_room(layout, preparation.other_bytes(run.model, run.plan))
    if layout != run.rows.layout:
        run.rows.move(layout)
    run.save()
    run.rows.tidy()


def _out_of_time(run: Run, issued: int) -> bool:
    pace = run.pace
    if not issued or pace.deadline == math.inf:
        return False
    counts = {group: min(count, issued) for group, count in run.rows.layout.counts.items()}
    in_flight = pace.seconds_for(issued - run.done) + run.recount_share * pace.seconds_for(issued)
    closing = preparation.wrap_up_seconds(run.plan, counts, pace.scheduler.workers)
    margin = 0.01 * (pace.deadline - pace.started)
    return time.monotonic() + in_flight + closing + margin > pace.deadline


def _evaluate(run: Run) -> None:
    state, last = run.state, time.monotonic()

    def absorb(outcome: Outcome) -> int:
        nonlocal last
        run.rows.write(outcome.rows)
        with run.adding():
            state.totals.absorb(outcome.totals)
            state.recounts, state.outcome = [], ""
        state.seconds, last = state.seconds + time.monotonic() - last, time.monotonic()
        run.pace.measure(outcome.totals.samples, outcome.seconds)
        return run.done

    spans = run.pace.spans(run.plan, run.done, run.goal, run.rows.layout.counts, partial(_out_of_time, run))
    run.stage("Evaluating", blocks.evaluate, run.plan, spans, absorb, run.done, run.goal)
    summary.check_sums(run.model, run.plan, state.totals)


def _stop_short(run: Run) -> None:
    stopped = f"Out of time at {run.done:,} base samples. The same command carries on from there."
    if run.done < run.published:
        raise MclError(f"{run.folder.path}: the earlier results, from {run.published:,} base samples, stay. {stopped}")
    _log.warning("%s", stopped)
    _arrange(run, run.layout({group: min(count, run.done) for group, count in run.rows.layout.counts.items()}))


def sample(run: Run) -> None:
    """Evaluate up to the goal, doubling it while the error bars are too wide."""
    precision = run.options.precision
    while True:
        _arrange(run, run.layout())
        _evaluate(run)
        if run.done < run.goal:
            _stop_short(run)
            return
        if precision is None:
            return
        widest = summary.widest_error_bar(run.plan, run.state.pilot, run.state.totals)
        if widest <= precision or run.goal == run.options.samples:
            level, verdict = (logging.INFO, "within") if widest <= precision else (logging.WARNING, "short of")
            _log.log(level, "The widest error bar is ±%.2g, %s the %g asked for.", widest, verdict, precision)
            return
        run.goal *= 2


def store_missing(run: Run) -> None:
    """Evaluate blocks again for their stored rows alone."""
    size, missing, stored = min(run.plan.block, run.done), run.rows.missing(run.done), 0

    def absorb(outcome: Outcome) -> int:
        nonlocal stored
        run.rows.write(outcome.rows)
        return (stored := stored + size)

    spans = (Span(first, size, run.rows.layout.counts) for first in missing)
    run.stage("Storing samples", blocks.evaluate, run.plan, spans, absorb, 0, size * len(missing))


def repair(run: Run, suspected: bool = False) -> None:
    """Store again whatever was spoilt since it was written, until every block is sound.

    A bad read that is not seen again (`suspected`) counts against the disk too, so no run goes round for ever.
    """
    while (damaged := run.rows.verify()) or suspected:
        if run.repairs == _REPAIRS:
            raise MclError(f"{run.folder.path}: data keeps changing after it is written. Use --out on another disk.")
        _log.warning("%d stored blocks are damaged, and will be computed again.", max(1, damaged))
        run.repairs, suspected = run.repairs + 1, False
        store_missing(run)
