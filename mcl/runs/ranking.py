"""SALib ranks the stored design, and the kernel's sums are held to its answer.

Most chunks are ranked by the tasks that evaluate later samples. A last stage ranks whatever is left.
"""

import itertools
import logging
from collections.abc import Iterator

import numpy as np

from mcl.engine import tasks
from mcl.engine.estimators import salib, salib_import
from mcl.engine.estimators.ranking import check_agreement
from mcl.engine.schedulers.cores import usable_cores
from mcl.engine.schedulers.threads import Scheduler, Threads
from mcl.results.status import Stage

from . import storing
from .context import Run

_log = logging.getLogger("mcl")
# SALib's calls cost least for each sample at about this size, where its arrays still fit the cache.
_CHUNK_SAMPLES, _CHUNK_BYTES = 32768, 2**25


class SalibRanking:
    """Hands out the chunks of the stored design in order, and adds up what comes back."""

    def __init__(self, run: Run) -> None:
        self._run = run
        design = run.plan.design
        self.stored = run.rows.layout.counts["design"]
        self.failed = False  # whether a chunk could not be read. Those after it are then of no use

        self._size = _CHUNK_SAMPLES
        sample_bytes = 8 * design.rows.count * len(run.options.ranked_steps)  # of one output
        while self._size > run.plan.block and self._size * sample_bytes > _CHUNK_BYTES:
            self._size //= 2
        if not run.state.salib or not self._ends_a_chunk(run.state.salib.samples):
            run.state.salib = salib.SobolSums.empty(len(design.ranked), design.rows)
        self.sums = run.state.salib
        self._issued = self.sums.samples

    def _ends_a_chunk(self, samples: int) -> bool:
        """Earlier sums are carried on only if a fresh run would have cut its chunks in the same places."""
        return samples == self.stored or (samples < self.stored and samples % self._size == 0)

    def ready(self) -> Iterator[salib.Chunk]:
        """The next chunks, for as long as all their blocks have been stored."""
        run = self._run
        written = run.state.stored["design"].blocks
        while self._issued < self.stored and not self.failed:
            end = min(self._issued + self._size, self.stored)
            firsts = range(self._issued, end, run.plan.block)
            if any(first not in written for first in firsts):
                return
            self._issued = end
            centres = run.prepared.pilot.centres[run.plan.design.ranked].reshape(-1, len(run.options.ranked_steps))
            yield salib.Chunk(run.rows.for_reading(), [written[x] for x in firsts], run.plan.design.rows, centres)

    def alongside(self, samples: int) -> list[salib.Chunk]:
        """The chunks for a task that evaluates this many samples: enough to catch up, if ranking has fallen behind."""
        if not self.stored:
            return []
        scheduler = self._run.timing.scheduler
        if isinstance(scheduler, Threads) and scheduler.workers > 1 and not salib_import.is_ready():
            return []
        return list(itertools.islice(self.ready(), max(1, 2 * samples // self._size)))

    def absorb(self, following: salib.SobolSums | None) -> int:
        self.failed |= following is None
        if following and not self.failed:
            with self._run.adding():
                self.sums.absorb(following)
        return self.sums.samples


def _rank_the_rest(run: Run, scheduler: Scheduler) -> bool:
    """False if some chunk could not be read."""
    ranking = SalibRanking(run)
    done, total = ranking.sums.samples, ranking.stored
    run.stage(Stage.RANKING, tasks.rank, None, ranking.ready(), ranking.absorb, done, total, scheduler)
    return ranking.sums.samples == total


def rank(run: Run) -> None:
    state = run.state
    stored = run.rows.layout.counts["design"]
    if run.options.ranked_steps and stored < run.done:
        _log.info("run.store holds the design for %s base samples, so the ranking is the kernel's.", f"{stored:,}")
    if not stored:
        state.salib = None
        return

    scheduler = run.timing.scheduler
    is_local = isinstance(scheduler, Threads)
    if is_local or not _rank_the_rest(run, scheduler):  # a cluster's workers may not see the folder
        while not _rank_the_rest(run, scheduler if is_local else Threads(usable_cores())):
            storing.repair(run, suspected=True)

    if stored == run.done:
        kernel_sums = state.totals.total()[run.plan.design.ranked_slots].sum(axis=-1)
    else:
        kernel_sums = np.sum(list(state.stored["design"].kernel_sums.values()), axis=0)
    assert state.salib
    check_agreement(run.prepared, state.salib, kernel_sums)
