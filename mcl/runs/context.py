"""What the stages of a run share: its state, saving it, and showing progress."""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from mcl.engine.estimators import summary
from mcl.engine.estimators.digest import digest
from mcl.engine.estimators.quantiles import Quantiles
from mcl.engine.plan import Plan
from mcl.errors import MclError
from mcl.model.model import Model
from mcl.results import checkpoint, netcdf
from mcl.results.checkpoint import State
from mcl.results.folder import Folder
from mcl.results.stored import Layout, StoredRows, stored_counts

from . import preparation
from .options import Options
from .progress import Progress
from .task_size import Pace

_FIRST_LOOK = 4096  # base samples before error bars are trusted to stop a run


@dataclass
class Run:
    model: Model
    options: Options
    folder: Folder
    check_lock: Callable[[], None]
    pace: Pace
    progress: Progress
    plan: Plan
    state: State
    published: int  # base samples of earlier results here, which fewer must not replace

    def __post_init__(self) -> None:
        self.goal = self.options.samples
        if self.options.precision is not None:
            self.goal = min(self.goal, 1 << (max(_FIRST_LOOK, self.done, self.published) - 1).bit_length())
        self.rows = StoredRows(self.folder, self.plan.block, self.state.layout or self.layout(), self.state.receipts)
        self.status: dict[str, Any] = {"stage": "Preparing", "done": self.done, "total": self.goal}
        self.recount_share = 0.0  # the expected cost of refining quantiles, as a part of the cost of evaluating
        self.repairs = 0  # times that stored rows were found spoilt after this attempt began
        self._consistent, self._next_estimates = True, 0.0

    @property
    def done(self) -> int:
        return self.state.totals.samples

    def contents(self, counts: dict[str, int]) -> netcdf.Contents:
        return netcdf.Contents(self.model, counts, list(self.options.ranked_steps), self.options.second_order)

    def layout(self, counts: dict[str, int] | None = None) -> Layout:
        """For these numbers of stored samples, or else for the goal."""
        counts = counts or stored_counts(self.plan, self.goal, self.options.store)
        widths = {group: [len(rows) for rows in variables] for group, variables in self.plan.groups.items()}
        return Layout(counts, netcdf.frame(self.contents(counts)).offsets, widths)

    @contextlib.contextmanager
    def adding(self) -> Iterator[None]:
        """Around additions to the state's sums. If they are cut short, the state is never saved again.

        Writing rows needs no such care, since rows are checked against their receipts.
        """
        self._consistent = False
        yield
        self._consistent = True

    def save(self) -> None:
        self.check_lock()
        began, self.state.layout = time.monotonic(), self.rows.layout
        if self.done and self._consistent:
            checkpoint.save(self.folder.work, self.state)
        self.folder.write_status(self.status)
        self.pace.saved(began)

    def _refresh_estimates(self) -> None:
        began, state = time.monotonic(), self.state
        if began < self._next_estimates or self.status.get("digest", {}).get("samples") == self.done:
            return
        with contextlib.suppress(MclError):  # too few valid samples so far
            summary.check_sums(self.model, self.plan, state.totals)
            quantiles = Quantiles.read(state.pilot.rulers, state.totals.tallies)
            found = summary.summarise(self.model, self.plan, state.pilot, state.totals, quantiles.values, None)
            self.status["digest"] = digest(self.model, found)
            self.recount_share = (3 if state.totals.invalid else 3 / found.rows**0.5) * bool(quantiles.finer_rulers())
        self._next_estimates = began + max(1, 100 * (time.monotonic() - began))

    def stage(
        self,
        name: str,
        task: Callable[[Any, Any], Any],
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
            now_done, now = absorb(result), time.monotonic()
            began = began or (now, now_done)
            left = (total - now_done) * (now - began[0]) / (now_done - began[1]) if now_done > began[1] else None
            left = left and (min(left, self.pace.deadline - now) if now < self.pace.deadline else left)
            self.status |= {"done": now_done, "seconds_left": left}
            self.progress.update(name, now_done, total, left)
            if getattr(result, "refused", None):
                raise preparation.invalid_draws(self.model, self.options, *result.refused)
            if self.pace.save_is_due():
                self._refresh_estimates()
                self.save()

        if done < total:
            self.status |= {"stage": name, "done": done, "total": total, "seconds_left": None}
            self.progress.update(name, done, total, None)
            self.pace.scheduler.run(task, shared, jobs, consume)
