"""The third stage: SALib ranks the stored design, and the kernel's sums are held to its answer."""

import logging
from collections.abc import Iterator

import numpy as np

from mcl.arrays import Floats
from mcl.engine import blocks
from mcl.engine.estimators import salib, summary
from mcl.results.stored import sample_bytes

from . import sampling
from .context import Run

_log = logging.getLogger("mcl")
_TASK_SAMPLES, _TASK_BYTES = 16384, 2**25  # the most in one of SALib's tasks


def _answer(run: Run, question: salib.Question, stored: int) -> salib.Answer:
    most = min(_TASK_SAMPLES, _TASK_BYTES // sample_bytes(run.plan)["design"])
    chunk, earlier = max(1, most // run.plan.block) * run.plan.block, run.state.answer
    # An earlier answer is carried on only if a fresh run would have cut its chunks in the same places.
    aligned = earlier and (earlier.samples == stored or (earlier.samples < stored and not earlier.samples % chunk))
    same = earlier and aligned and np.array_equal(earlier.asked, question.wanted)
    answer = run.state.answer = earlier if earlier and same else salib.no_answer(question)

    def chunks(first: int) -> Iterator[list[Floats]]:
        while first < stored and (rows := run.rows.design(first, min(first + chunk, stored))):
            yield rows
            first += chunk

    def absorb(following: salib.Answer) -> int:
        with run.adding():
            return answer.absorb(following)

    while True:
        run.stage("Ranking with SALib", salib.analyse, question, chunks(answer.samples), absorb, answer.samples, stored)
        if answer.samples == stored:
            return answer
        sampling.repair(run, suspected=True)


def rank(run: Run) -> None:
    state, design, stored = run.state, run.plan.design, run.rows.layout.counts["design"]
    if design.factors and stored < run.done:
        _log.info("run.store holds the design for %s base samples, so the ranking is the kernel's.", f"{stored:,}")
    if not stored:
        state.answer = None
        return
    varies = summary.ranked_indices(run.plan, state.totals).varies(state.pilot.noise[design.ranked])
    question = salib.Question(design.factors, design.second_order, state.pilot.centres[design.ranked], varies)
    answer = _answer(run, question, stored)
    if stored == run.done:
        kernel = state.totals.total()[blocks.ranked_slots(run.plan)].sum(axis=-1)
    else:
        kernel = np.sum([receipt.sums for receipt in state.receipts["design"].values()], axis=0)
    summary.check_agreement(run.model, run.options.seed, run.plan, state.pilot, answer, kernel)
