"""A run from start to finish. Each stage carries on from the checkpoint, so resuming is just running."""

import contextlib
import errno
import logging
import math
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis import salib, summary
from ..analysis.digest import Digest, digest
from ..analysis.quantiles import Quantiles
from ..engine import blocks
from ..engine.blocks import Outcome, Span
from ..engine.pilot import Pilot, pilot
from ..engine.plan import Plan, plan
from ..engine.tallies import Tallies
from ..engine.threads import Scheduler
from ..engine.totals import Totals
from ..errors import InvalidDrawsError, MclError
from ..model.model import Model
from ..results import checkpoint, durable, lock, netcdf
from ..results.checkpoint import Identity, Recount, State
from ..results.folder import TABLES, Folder
from ..results.stored import Layout, StoredRows, sample_bytes, stored_counts
from ..results.tables import tables
from . import admission, preparation
from .options import Options
from .pace import Pace
from .progress import Progress

_log = logging.getLogger("mcl")
_FIRST_LOOK = 4096  # base samples before error bars are trusted to stop a run
_SALIB_SAMPLES, _SALIB_BYTES = 16384, 2**25  # the most in one of its tasks


def run(
    model: Model,
    options: Options,
    out: Path,
    scheduler: Scheduler,
    progress: Progress,
    deadline: float = math.inf,
) -> Digest:
    preparation.refuse_hopeless(model, options)
    folder = Folder(out)
    try:
        folder.work.mkdir(parents=True, exist_ok=True)
        with lock.exclusive(folder.work):
            return _Run(model, options, folder, Pace(scheduler, deadline), progress).complete()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "The work so far is kept: free some space, and the same command carries on."
        else:
            remedy = "Check that the folder can be written and that no program locks its files, or use --out."
        raise MclError(f"{error.filename or out}: {error.strerror or error}. {remedy}") from error


class _Run:
    def __init__(self, model: Model, options: Options, folder: Folder, pace: Pace, progress: Progress) -> None:
        self.model, self.options, self.folder, self.pace, self.progress = (
            model,
            options,
            folder,
            pace,
            progress,
        )
        self.plan, self.state = self._begin()
        self.goal = options.samples
        if options.precision is not None:
            self.goal = min(options.samples, max(_FIRST_LOOK, 1 << (self.done - 1).bit_length()))
        self.rows = StoredRows(folder, self.plan.block, self.state.layout or self._layout(), self.state.receipts)
        self.status: dict[str, Any] = {
            "title": model.title,
            "stage": "Preparing",
            "done": self.done,
            "total": self.goal,
        }
        self.consistent, self.next_digest, self.recount_share = True, 0.0, 0.0

    @property
    def done(self) -> int:
        return self.state.totals.samples

    def _plan(self, first_look: Pilot) -> Plan:
        x = self.options
        return plan(self.model, x.seed, first_look, x.ranked_steps, x.second_order, x.drop_invalid)

    def _begin(self) -> tuple[Plan, State]:
        model, options = self.model, self.options
        identity = Identity(model.fingerprint, options.seed, options.ranked_steps, options.second_order)
        if state := admission.earlier_work(self.folder, identity, options):
            made = self._plan(state.pilot)  # the stored pilot, since another CPU's could differ by a rounding
            done = state.totals.samples
            if made.digest != state.plan and state.outcome != "finished" and not options.force:
                admission.refuse(self.folder, "a run that another version of mcl began", "Finish it with that one. ")
            if made.digest == state.plan and (done >= made.block or done == options.samples):
                _log.info("Resuming: %s base samples are already done.", f"{done:,}")
                return made, state
        made = self._plan(first_look := pilot(model, options.seed))
        totals = Totals(Tallies.empty(len(model.series)))
        return made, State(identity, made.digest, first_look, totals, receipts={group: {} for group in made.groups})

    def complete(self) -> Digest:
        if self.state.totals.invalid and not self.options.drop_invalid:
            totals = self.state.totals
            raise preparation.invalid_draws(self.model, self.options, totals.first_invalid, totals.invalid, self.done)
        try:
            if damaged := self.rows.verify():
                _log.warning("%d stored blocks are damaged or missing, and will be computed again.", damaged)
            self._sample()
            summary.check_sums(self.model, self.plan, self.state.totals)
            quantiles = self._quantiles()
            self._rank()
            return self._publish(quantiles)
        except BaseException as error:
            self.state.outcome = "invalid" if isinstance(error, InvalidDrawsError) else self.state.outcome
            self.status |= {"stage": "Stopped", "seconds_left": None, "error": str(error)}
            with contextlib.suppress(OSError):
                if self.consistent:
                    self._save()
            raise

    # Saving and showing progress

    def _save(self) -> None:
        began, self.state.layout = time.monotonic(), self.rows.layout
        if self.done:
            checkpoint.save(self.folder.work, self.state)
        self.folder.write_status(self.status)
        self.pace.saved(began)

    def _refresh_estimates(self) -> None:
        began, state = time.monotonic(), self.state
        with contextlib.suppress(MclError):  # too few valid samples so far
            summary.check_sums(self.model, self.plan, state.totals)
            quantiles = Quantiles.read(state.pilot.rulers, state.totals.tallies)
            found = summary.summarise(self.model, self.plan, state.pilot, state.totals, quantiles.values, None)
            self.status["digest"] = digest(self.model, found)
            self.recount_share = (3 if state.totals.invalid else 3 / found.rows**0.5) * bool(quantiles.finer_rulers())
        self.next_digest = began + max(1, 100 * (time.monotonic() - began))

    def _stage(
        self,
        stage: str,
        task: Any,
        shared: Any,
        jobs: Iterator[Any],
        absorb: Callable[[Any], int],
        done: int,
        total: int,
    ) -> None:
        """Run jobs. `absorb` takes each result into the state, and says how many samples are now done."""
        began: tuple[float, int] | None = None

        def consume(result: Any) -> None:
            nonlocal began
            self.consistent = False
            now_done, now = absorb(result), time.monotonic()
            self.consistent, began = True, began or (now, now_done)
            left = (total - now_done) * (now - began[0]) / (now_done - began[1]) if now_done > began[1] else None
            left = left and (min(left, self.pace.deadline - now) if now < self.pace.deadline else left)
            self.status |= {"stage": stage, "done": now_done, "total": total, "seconds_left": left}
            self.progress.update(stage, now_done, total, left)
            if getattr(result, "refused", None):
                raise preparation.invalid_draws(self.model, self.options, *result.refused)
            if self.pace.save_is_due():
                if stage == "Evaluating" and now > self.next_digest:
                    self._refresh_estimates()
                self._save()

        if done < total:
            self.progress.update(stage, done, total, None)
            self.pace.scheduler.run(task, shared, jobs, consume)

    # The stages

    def _contents(self, counts: dict[str, int]) -> netcdf.Contents:
        return netcdf.Contents(self.model, counts, self.options.ranked_steps, self.options.second_order)

    def _layout(self, counts: dict[str, int] | None = None) -> Layout:
        counts = counts or stored_counts(self.plan, self.goal, self.options.store)
        widths = {group: [len(rows) for rows in variables] for group, variables in self.plan.groups.items()}
        return Layout(counts, netcdf.frame(self._contents(counts)).offsets, widths)

    def _arrange(self, layout: Layout) -> None:
        self.rows.check_room(layout, preparation.other_bytes(self.model, self.plan))
        if layout != self.rows.layout:
            self.rows.move(layout)
        self._save()
        self.rows.tidy()

    def _out_of_time(self, issued: int) -> bool:
        if not issued or self.pace.deadline == math.inf:
            return False
        counts = {group: min(count, issued) for group, count in self.rows.layout.counts.items()}
        in_flight = self.pace.seconds_for(issued - self.done) + self.recount_share * self.pace.seconds_for(issued)
        closing = preparation.wrap_up_seconds(self.plan, counts, self.pace.scheduler.workers)
        margin = 0.01 * (self.pace.deadline - self.pace.started)
        return time.monotonic() + in_flight + closing + margin > self.pace.deadline

    def _sample(self) -> None:
        """Evaluate up to the goal, doubling it while the error bars are too wide."""
        options, state = self.options, self.state
        while True:
            self._arrange(self._layout())
            self._evaluate()
            if self.done < self.goal:
                _log.warning(
                    "Out of time at %s base samples. The same command carries on from there.",
                    f"{self.done:,}",
                )
                self._arrange(self._layout({group: min(x, self.done) for group, x in self.rows.layout.counts.items()}))
                return
            if options.precision is None:
                return
            summary.check_sums(self.model, self.plan, state.totals)
            widest = summary.widest_error_bar(self.plan, state.pilot, state.totals)
            if widest <= options.precision or self.goal == options.samples:
                level, verdict = (
                    (logging.INFO, "within") if widest <= options.precision else (logging.WARNING, "short of")
                )
                _log.log(
                    level,
                    "The widest error bar is ±%.2g, %s the %g asked for.",
                    widest,
                    verdict,
                    options.precision,
                )
                return
            self.goal *= 2

    def _evaluate(self) -> None:
        state, last = self.state, time.monotonic()

        def absorb(outcome: Outcome) -> int:
            nonlocal last
            self.consistent = True  # a full disk may stop this write, before anything has changed
            self.rows.write(outcome.rows)
            self.consistent = False
            state.totals.absorb(outcome.totals)
            state.seconds, last = state.seconds + time.monotonic() - last, time.monotonic()
            state.recounts, state.outcome = [], ""
            self.pace.measure(outcome.totals.samples, outcome.seconds)
            return self.done

        spans = self.pace.spans(self.plan, self.done, self.goal, self.rows.layout.counts, self._out_of_time)
        self._stage("Evaluating", blocks.evaluate, self.plan, spans, absorb, self.done, self.goal)

    def _repair(self) -> None:
        """Evaluate blocks again for their stored rows alone."""
        size, missing, repaired = min(self.plan.block, self.done), self.rows.missing(self.done), 0

        def absorb(outcome: Outcome) -> int:
            nonlocal repaired
            self.rows.write(outcome.rows)
            return (repaired := repaired + size)

        spans = (Span(first, size, self.rows.layout.counts) for first in missing)
        self._stage("Storing samples", blocks.evaluate, self.plan, spans, absorb, 0, size * len(missing))

    def _quantiles(self) -> Quantiles:
        state = self.state
        quantiles = Quantiles.read(state.pilot.rulers, state.totals.tallies)
        for recount in state.recounts:
            quantiles.narrow(recount.rulers, self._recounted(recount))
        while rulers := quantiles.finer_rulers():
            state.recounts.append(Recount(rulers, Tallies.empty(len(rulers.rows))))
            quantiles.narrow(rulers, self._recounted(state.recounts[-1]))
        return quantiles

    def _recounted(self, recount: Recount) -> Tallies:
        def absorb(outcome: Outcome) -> int:
            recount.tallies.absorb(outcome.totals.tallies)
            recount.samples += outcome.totals.samples
            self.pace.measure(outcome.totals.samples, outcome.seconds)
            return recount.samples

        if recount.samples < self.done:
            # A alone is enough, unless the other rows are needed to know which samples were dropped.
            state, seed = self.state, self.options.seed
            cheapest = self.plan if state.totals.invalid else plan(self.model, seed, state.pilot, [], False, False)
            finer = replace(cheapest, rulers=recount.rulers, block=self.plan.block)
            spans = self.pace.spans(finer, recount.samples, self.done, {}, lambda _: False)
            self._stage("Refining quantiles", blocks.evaluate, finer, spans, absorb, recount.samples, self.done)
        return recount.tallies

    def _rank(self) -> None:
        """Have SALib rank the stored design, and hold the kernel's sums to its answer."""
        state, design, stored = self.state, self.plan.design, self.rows.layout.counts["design"]
        self._repair()
        if design.factors and stored < self.done:
            _log.info(
                "run.store holds the design for %s base samples, so the ranking is the kernel's.",
                f"{stored:,}",
            )
        if not stored:
            state.answer = None
            return
        varies = summary.ranked_indices(self.plan, state.totals).varies(state.pilot.noise[design.ranked])
        question = salib.Question(design.factors, design.second_order, state.pilot.centres[design.ranked], varies)
        most = min(_SALIB_SAMPLES, _SALIB_BYTES // sample_bytes(self.plan)["design"])
        chunk, answer = max(1, most // self.plan.block) * self.plan.block, state.answer
        whole_chunks = answer and (answer.samples == stored or (answer.samples < stored and not answer.samples % chunk))
        if not (answer and whole_chunks and np.array_equal(answer.asked, varies)):
            answer = state.answer = salib.no_answer(question)

        def chunks(first: int) -> Iterator[Any]:
            while first < stored and (rows := self.rows.design(first, min(first + chunk, stored))):
                yield rows
                first += chunk

        for attempt in range(3):
            if attempt and answer.samples < stored:
                _log.warning("%d stored blocks are damaged, and will be computed again.", self.rows.verify())
                self._repair()
            self._stage(
                "Ranking with SALib",
                salib.analyse,
                question,
                chunks(answer.samples),
                answer.absorb,
                answer.samples,
                stored,
            )
        if answer.samples < stored:
            raise MclError(f"{self.folder.path}: data keeps changing after it is written. Use --out on another disk.")
        if stored == self.done:
            kernel = state.totals.total()[blocks.ranked_slots(self.plan)].sum(axis=-1)
        else:
            kernel = np.sum([receipt.sums for receipt in state.receipts["design"].values()], axis=0)
        summary.check_agreement(self.model, self.plan, state.pilot, answer, kernel)

    def _publish(self, quantiles: Quantiles) -> Digest:
        """Every file is whole on disk before the first takes the place of an old one."""
        state, folder = self.state, self.folder
        found = summary.summarise(self.model, self.plan, state.pilot, state.totals, quantiles.values, state.answer)
        frame = netcdf.frame(self._contents(self.rows.layout.counts), found, self.options.seed, self.options.store)
        texts = tables(self.model, found)
        self._save()
        for name, text in texts.items():
            with durable.drafting(folder.work / name) as file:
                file.write(text.encode())
        os.replace(self.rows.finish(frame), folder.results)
        for name in TABLES:
            if name in texts:
                os.replace(folder.work / name, folder.path / name)
            else:
                (folder.path / name).unlink(missing_ok=True)
        durable.sync_folder(folder.path)
        state.outcome, shown = "finished", digest(self.model, found)
        self.status |= {
            "stage": "Finished",
            "done": self.done,
            "total": self.goal,
            "seconds_left": None,
            "digest": shown,
        }
        self._save()
        return shown
