"""How large tasks are and how often work is saved.

A kill loses what is in flight (three tasks deep) and what came since the last save. Together they stay
within about a second or 1% of the run, whichever is more. Both start short and lengthen as the run goes on,
so that its progress shows from the first seconds. Neither affects the results.
"""

import math
import time
from collections.abc import Callable, Iterator

from mcl.engine.schedulers.threads import Scheduler

_TASK_SHARE, _SAVE_SHARE = 0.0015, 0.005  # of the whole run
_GROWTH = 0.1  # of the time so far: the most that a task, or the gap between saves, may take
_LONGEST_TASK, _SHORTEST_SAVE, _LONGEST_SAVE = 20.0, 0.5, 30.0  # seconds
_TAPER = 1 / 4  # of the scheduler's shortest task: how short the last ones may get
_TASK_SAMPLES = 2**31  # what a task's 32-bit counts can hold


def _power_of_two_below(limit: float) -> int:
    return 1 << max(0, int(limit).bit_length() - 1)


class Timing:
    """What a run knows of its own speed, and the sizes and intervals that follow."""

    def __init__(self, scheduler: Scheduler, deadline: float) -> None:
        self.scheduler = scheduler
        self.deadline = deadline
        self.started = time.monotonic()
        self._run_seconds = 0.0  # the expected length of the whole run
        self._sample_seconds: float | None = None  # for one worker
        self._last_save = self.started
        self._save_seconds = 0.0

    def measure(self, samples: int, seconds: float) -> None:
        if samples:
            latest = seconds / samples
            smoothed = 0.8 * (self._sample_seconds or latest) + 0.2 * latest
            self._sample_seconds = min(latest, smoothed)  # first tasks also load libraries, so believe a fall at once

    def seconds_for(self, samples: int) -> float:
        return samples * (self._sample_seconds or 0) / self.scheduler.workers

    def _samples_for_time(self, start: int, first: int, end: int) -> float:
        """How many samples the next task has time for."""
        if not self._sample_seconds:
            return 0
        whole = min(self.seconds_for(end), self.deadline - self.started)
        is_settled = first > end / 100  # the earliest estimates are too high to hold on to
        self._run_seconds = max(self._run_seconds, whole) if is_settled else whole
        longest = min(_LONGEST_TASK, _TASK_SHARE * self._run_seconds, _GROWTH * self.seconds_for(first - start))
        seconds = max(self.scheduler.shortest_task, longest)
        return 1.4 * seconds / self._sample_seconds  # rounding down to a power of two halves it at worst

    def _fair_share(self, left: int, whole: int) -> float:
        """Tasks shrink towards the end, so that workers finish together, but not until scheduling costs more.

        A short run is still spread over all the workers, unless handing out its tasks would take longer than one of
        them does. Those two times balance at the geometric mean of the whole work and what each task costs to hand out.
        """
        workers = self.scheduler.workers
        shortest = self.scheduler.shortest_task / (self._sample_seconds or math.inf)  # in samples, like the rest
        balanced = math.sqrt(whole * shortest / workers)
        spread = max(whole / (2 * workers), balanced)
        return max(left / (2 * workers), min(_TAPER * shortest, spread))

    def tasks(
        self, block: int, start: int, end: int, most_from: Callable[[int], float] = lambda _: _TASK_SAMPLES
    ) -> Iterator[tuple[int, int]]:
        """The first sample and the count of each task. `most_from` limits a task that starts at a given sample.

        Each count is a power of two, and starts at a multiple of itself, as `Totals` needs.
        """
        self._sample_seconds = None
        first = start
        while first < end:
            fair_share = self._fair_share(end - first, end - start)
            aligned = first & -first or end
            most = min(self._samples_for_time(start, first, end), fair_share, aligned, most_from(first), _TASK_SAMPLES)
            count = min(max(block, _power_of_two_below(most)), end - first)
            yield first, count
            first += count

    def save_is_due(self) -> bool:
        """A study so large that saving is slow still spends no more than a tenth of its time on it."""
        now = time.monotonic()
        longest = min(_LONGEST_SAVE, _SAVE_SHARE * self._run_seconds, _GROWTH * (now - self.started))
        return now - self._last_save > max(_SHORTEST_SAVE, longest, 10 * self._save_seconds)

    def saved(self, began: float) -> None:
        self._last_save = time.monotonic()
        self._save_seconds = min(self._last_save - began, 2 * self._save_seconds + 0.01)  # one slow save is no trend
