"""How large tasks are and how often work is saved.

A kill loses what is in flight (three tasks deep) and what came since the last save. Together they stay
within about a second or 1% of the run, whichever is more. Both start short and lengthen as the run goes on,
so that its progress shows from the first seconds. Neither affects the results.
"""

import time
from collections.abc import Callable, Iterator

from mcl.engine.blocks import Span
from mcl.engine.plan import Plan
from mcl.engine.schedulers.threads import Scheduler
from mcl.results.stored import sample_bytes

_TASK_SHARE, _SAVE_SHARE = 0.0015, 0.005  # of the whole run
_GROWTH = 0.1  # of the time so far: the most that a task, or the gap between saves, may take
_LONGEST_TASK, _SHORTEST_SAVE, _LONGEST_SAVE = 20.0, 0.5, 30.0  # seconds
_TASK_BYTES, _TASK_SAMPLES = 2**25, 2**31  # of rows sent back; and what its 32-bit counts can hold


class Pace:
    def __init__(self, scheduler: Scheduler, deadline: float) -> None:
        self.scheduler, self.started, self.deadline = scheduler, time.monotonic(), deadline
        self.run_seconds = 0.0  # the expected length of the whole run
        self.cost: float | None = None  # seconds of one worker for one sample
        self._saved, self._saving = self.started, 0.0

    def measure(self, samples: int, seconds: float) -> None:
        if samples:  # the first tasks also load the kernels, so believe a fall at once
            self.cost = min(seconds / samples, 0.8 * (self.cost or 1e9) + 0.2 * seconds / samples)

    def seconds_for(self, samples: int) -> float:
        return samples * (self.cost or 0) / self.scheduler.workers

    def spans(
        self, plan: Plan, first: int, end: int, stored: dict[str, int], enough: Callable[[int], bool]
    ) -> Iterator[Span]:
        """Each is a power of two that starts at a multiple of itself, as `Totals` needs."""
        self.cost, start = None, first
        while first < end and not enough(first):
            whole = min(self.seconds_for(end), self.deadline - self.started)
            self.run_seconds = max(self.run_seconds, whole) if first > end / 100 else whole
            longest = min(_LONGEST_TASK, _TASK_SHARE * self.run_seconds, _GROWTH * self.seconds_for(first - start))
            seconds = max(self.scheduler.shortest_task, longest)
            returned = sum(size for group, size in sample_bytes(plan).items() if first < stored.get(group, 0))
            most = min(
                1.4 * seconds / self.cost if self.cost else 0,  # rounding down to a power of two halves it at worst
                (end - first) / (2 * self.scheduler.workers),  # so that workers finish together
                _TASK_BYTES / returned if returned else _TASK_SAMPLES,
                first & -first or end,
            )
            count = min(max(plan.block, 1 << max(0, int(most).bit_length() - 1)), end - first)
            yield Span(first, count, stored)
            first += count

    def save_is_due(self) -> bool:
        """A study so large that saving is slow still spends no more than a tenth of its time on it."""
        now = time.monotonic()
        longest = min(_LONGEST_SAVE, _SAVE_SHARE * self.run_seconds, _GROWTH * (now - self.started))
        return now - self._saved > max(_SHORTEST_SAVE, longest, 10 * self._saving)

    def saved(self, began: float) -> None:
        self._saved = time.monotonic()
        self._saving = min(self._saved - began, 2 * self._saving + 0.01)  # one slow flush is not a trend
