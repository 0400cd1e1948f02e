"""Counting the samples again, in finer bins, for any quantile that needs it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from mcl.engine import blocks
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.histograms import Histograms
from mcl.engine.plan import Plan, plan
from mcl.results.checkpoint import Refinement
from mcl.results.status import Stage

from .context import Run


def _finish(run: Run, refinement: Refinement, plan_of_a: Callable[[], Plan]) -> None:
    def absorb(evaluated: blocks.Evaluated) -> int:
        with run.adding():
            refinement.histograms.absorb(evaluated.totals.histograms)
            refinement.samples += evaluated.totals.samples
        run.timing.measure(evaluated.totals.samples, evaluated.seconds)
        return refinement.samples

    if refinement.samples < run.done:
        finer = replace(plan_of_a(), bins=refinement.bins, block=run.plan.block)
        spans = (blocks.Span(*task) for task in run.timing.tasks(finer.block, refinement.samples, run.done))
        run.stage(Stage.REFINING, blocks.evaluate, finer, spans, absorb, refinement.samples, run.done)


def quantiles(run: Run) -> Quantiles:
    @cache
    def plan_of_a() -> Plan:
        return plan(run.model, run.options.without_ranking(), run.prepared.pilot)

    state = run.state
    found = Quantiles.read(run.plan.bins, state.totals.histograms, run.options.levels)
    for refinement in state.refinements:
        _finish(run, refinement, plan_of_a)
        found.narrow(refinement.bins, refinement.histograms)
    while bins := found.finer_bins():
        refinement = Refinement(bins, Histograms.empty(len(bins)))
        state.refinements.append(refinement)
        _finish(run, refinement, plan_of_a)
        found.narrow(bins, refinement.histograms)
    return found
