"""What the stages of a run share: its state, saving it, and showing progress."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from mcl.engine.estimators import summary
from mcl.engine.estimators.digest import digest
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.row_file import Layout
from mcl.engine.schedulers.cores import usable_cores
from mcl.engine.schedulers.threads import Scheduler
from mcl.errors import MclError
from mcl.results import checkpoint, durable, netcdf
from mcl.results.folder import Folder
from mcl.results.status import SavedStatus, Stage
from mcl.results.stored import StoredRows, stored_counts

from .progress import Progress
from .resuming import Start
from .task_size import Timing

_log = logging.getLogger("mcl")
_REFINING_PASSES = 3  # that are allowed for in the time, when the first count of a quantile is not enough
_VERIFYING_THREADS = 8  # the most that read the stored rows at once


class Run:
    def __init__(
        self, start: Start, folder: Folder, check_lock: Callable[[], None], timing: Timing, progress: Progress
    ) -> None:
        self.prepared = start.prepared
        self.model = start.prepared.model
        self.options = start.prepared.options
        self.plan = start.prepared.plan
        self.state = start.state
        self.published = start.published
        self.folder = folder
        self.timing = timing
        self.progress = progress
        self.goal = self.options.first_goal(max(self.done, self.published))
        self._latest_layout: Layout | None = None
        self.rows = StoredRows(folder, self.plan.block, self.state.layout or self.layout(), self.state)
        self.status = SavedStatus(stage=Stage.PREPARING, done=self.done, total=self.goal)
        if start.earlier:
            self.status["earlier"] = start.earlier
        self.warnings = [*self.model.notices, *self.options.warnings]
        self.refinement_share = 0.0  # the expected cost of refining quantiles, as a part of the cost of evaluating
        self.repairs = 0  # times that stored rows were found spoilt after this attempt began
        self._check_lock = check_lock
        self._saving = durable.Background()
        self._consistent = True
        self._next_estimates = 0.0

    @property
    def done(self) -> int:
        return self.state.totals.samples

    def warn(self, message: str) -> None:
        """Tell the user now, and keep it with the results."""
        _log.warning("%s", message)
        self.warnings.append(message)

    def layout(self, counts: dict[str, int] | None = None) -> Layout:
        """The file's layout for these numbers of stored samples, or else for the goal."""
        counts = counts or stored_counts(self.plan.sample_bytes, self.plan.block, self.goal, self.options.store)
        widths = {group: [len(rows) for rows in variables] for group, variables in self.plan.groups.items()}
        if self._latest_layout is None or self._latest_layout.counts != counts:
            self._latest_layout = Layout(counts, netcdf.offsets(self.model, self.options, counts), widths)
        return self._latest_layout

    def verify_rows(self, skip_recent: bool = False) -> int:
        """Check the stored rows, and say how many blocks were damaged."""
        threads = min(self.timing.scheduler.workers, usable_cores(), _VERIFYING_THREADS)
        return self.rows.verify(threads, skip_recent)

    @contextlib.contextmanager
    def adding(self) -> Iterator[None]:
        """Around additions to the state's sums. If they are cut short, the state is never saved again.

        Writing rows needs no such care, since rows are checked against their checksums.
        """
        self._consistent = False
        yield
        self._consistent = True

    def show_status(self) -> None:
        self._check_lock()
        self.folder.write_status(self.status)

    def _write(self, packed: bytes | None, status: SavedStatus) -> None:
        if packed:
            checkpoint.save(self.folder.work, packed)
        self.folder.write_status(status)

    def _start_saving(self) -> None:
        began = time.monotonic()
        self._saving.wait()
        self._check_lock()
        self.state.layout = self.rows.layout
        packed = checkpoint.pack(self.state) if self.done and self._consistent else None
        self._saving.start(partial(self._write, packed, self.status.copy()))
        self.timing.saved(began)

    def save(self) -> None:
        self._start_saving()
        self._saving.wait()

    def _refresh_estimates(self) -> None:
        """Update the estimates that `mcl status` shows, taking no more than a hundredth of the run's time."""
        began = time.monotonic()
        if began < self._next_estimates or self.status.get("digest", {}).get("samples") == self.done:
            return
        totals = self.state.totals
        with contextlib.suppress(MclError):  # too few valid samples so far
            summary.check_sums(self.prepared, totals)
            quantiles = Quantiles.read(self.plan.bins, totals.histograms, self.options.levels)
            self.status["digest"] = digest(summary.summarise(self.prepared, totals, quantiles.values, None))
            # The design's rows share their work, so A alone costs about 1 / √rows of the whole.
            one_pass = self.options.evaluations(len(self.model.factors)) ** -0.5
            self.refinement_share = _REFINING_PASSES * one_pass if quantiles.finer_bins() else 0
        self._next_estimates = began + max(1, 100 * (time.monotonic() - began))

    def _seconds_left(self, since: tuple[float, int], done: int, total: int) -> float | None:
        """Estimate the time left, from the rate since an earlier moment and the samples that were done by then."""
        then, done_then = since
        if done <= done_then:
            return None
        now = time.monotonic()
        left = (total - done) * (now - then) / (done - done_then)
        return min(left, self.timing.deadline - now) if now < self.timing.deadline else left

    def stage(
        self,
        stage: Stage,
        task: Callable[[Any, Any], Any],
        shared: Any,
        jobs: Iterator[Any],
        absorb: Callable[[Any], int],
        done: int,
        total: int,
        scheduler: Scheduler | None = None,
    ) -> None:
        """Run jobs. `absorb` takes each result into the state, and says how many samples are now done."""
        first_result: tuple[float, int] | None = None

        def show(done: int, seconds_left: float | None) -> None:
            self.status.update({"stage": stage, "done": done, "total": total, "seconds_left": seconds_left})
            self.progress.update(stage, done, total, seconds_left)

        def consume(result: Any) -> None:
            nonlocal first_result
            done = absorb(result)
            first_result = first_result or (time.monotonic(), done)
            show(done, self._seconds_left(first_result, done, total))
            if self.timing.save_is_due():
                self._refresh_estimates()
                self._start_saving()

        if done < total:
            show(done, None)
            (scheduler or self.timing.scheduler).run(task, shared, jobs, consume)
