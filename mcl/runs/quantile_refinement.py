"""The second stage: counting the samples again, in finer bins, for any quantile that needs it."""

from dataclasses import replace

from mcl.engine import blocks
from mcl.engine.blocks import Outcome
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.histograms import Tallies
from mcl.engine.plan import plan
from mcl.results.checkpoint import Recount

from .context import Run


def _recounted(run: Run, recount: Recount) -> Tallies:
    def absorb(outcome: Outcome) -> int:
        with run.adding():
            recount.tallies.absorb(outcome.totals.tallies)
            recount.samples += outcome.totals.samples
        run.pace.measure(outcome.totals.samples, outcome.seconds)
        return recount.samples

    if recount.samples < run.done:
        # A alone is enough, unless the other rows are needed to know which samples were dropped.
        state, seed = run.state, run.options.seed
        cheapest = run.plan if state.totals.invalid else plan(run.model, seed, state.pilot, [], False, False)
        finer = replace(cheapest, rulers=recount.rulers, block=run.plan.block)
        spans = run.pace.spans(finer, recount.samples, run.done, {}, lambda _: False)
        run.stage("Refining quantiles", blocks.evaluate, finer, spans, absorb, recount.samples, run.done)
    return recount.tallies


def quantiles(run: Run) -> Quantiles:
    state = run.state
    found = Quantiles.read(state.pilot.rulers, state.totals.tallies)
    for recount in state.recounts:
        found.narrow(recount.rulers, _recounted(run, recount))
    while rulers := found.finer_rulers():
        state.recounts.append(Recount(rulers, Tallies.empty(len(rulers.rows))))
        found.narrow(rulers, _recounted(run, state.recounts[-1]))
    return found
