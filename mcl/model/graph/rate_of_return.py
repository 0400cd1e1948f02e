"""The internal rate of return of one series of flows, without Numba. kernels/rate_of_return.py explains the method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from mcl.arrays import Floats
from mcl.kernels.instructions import SEARCH_REACH, SEARCH_STEPS, SEARCH_TOLERANCE

from .routines import Compiled

_INSTRUCTIONS_PER_FLOW = 20


def _discounted(flows: Sequence[float], times: Sequence[float], force: float) -> list[float]:
    return [flow * math.exp(-force * time) for flow, time in zip(flows, times, strict=True)]


def _first_root(flows: Sequence[float], times: Sequence[float], force: float) -> float:
    """The least force of interest, from this one up, at which the flows are worth 0. Infinite if there is none."""
    running = list(accumulate(_discounted(flows, times, force)))
    if running[-1] == 0 and any(running):
        return force
    if not min(running) < 0 < max(running):
        return math.inf
    flows = [flow * math.copysign(1, running[-1]) for flow in flows]
    for _ in range(SEARCH_STEPS):
        terms = _discounted(flows, times, force)
        worth = max(sum(terms), 0)
        fall = sum(term * time for term, time in zip(terms, times, strict=True))
        bend = sum(max(-term, 0) * time * time for term, time in zip(terms, times, strict=True))
        root = math.sqrt(fall * fall + 2 * worth * bend)
        above, below = (2 * worth, fall + root) if fall > 0 else (root - fall, bend)
        step = 0 if worth == 0 and fall else above / below if below else math.inf
        force += step
        if not force < SEARCH_REACH:
            break
        if step < SEARCH_TOLERANCE:
            return force
    return math.inf


def _last_root(flows: Sequence[float], times: Sequence[float], force: float) -> float:
    """Like `_first_root`, but the greatest."""
    last = _first_root(flows, times, force)
    for _ in range(SEARCH_STEPS):
        if last == math.inf or (further := _first_root(flows, times, last + SEARCH_TOLERANCE)) == math.inf:
            break
        last = further
    return last


@dataclass(frozen=True)
class RateOfReturn(Compiled):
    """The internal rate of return of its operands, which are cash flows."""

    times: tuple[float, ...]  # in years, rising from 0
    guess: float
    highest: bool  # whether the highest rate is wanted, or the nearest to the guess

    results = 1

    @property
    def data(self) -> Floats:
        """For each flow: its time, the time since the one before, the same two from the end, and the options."""
        forward = np.array(self.times)
        backward = forward[-1] - forward[::-1]
        columns = [x for times in (forward, backward) for x in (times, np.diff(times, prepend=0))]
        is_yearly = self.times == tuple(range(len(self.times)))
        options = 1 + self.guess, math.log1p(self.guess), self.highest, is_yearly
        return np.column_stack([*columns, np.tile(options, (len(forward), 1))])

    @property
    def cost(self) -> int:
        return _INSTRUCTIONS_PER_FLOW * len(self.times)

    @property
    def rounding(self) -> float:
        return 1000  # its error is a few last bits of 1 + rate, however small the rate

    def address(self) -> int:
        from mcl.kernels import compiled

        return compiled.rate_of_return.address

    def evaluate(self, *operands: float) -> Sequence[float]:
        if not all(map(math.isfinite, operands)):
            return [math.nan]
        start = math.log1p(self.guess)
        from_the_end = [self.times[-1] - time for time in reversed(self.times)]
        try:
            higher = (_last_root if self.highest else _first_root)(operands, self.times, start)
            forces = higher, -_first_root(operands[::-1], from_the_end, -start)
        except OverflowError:
            return [math.nan]
        rates = [math.expm1(force) for force in forces if math.isfinite(force)]
        if self.highest and rates:
            return rates[:1]
        return [min(rates, key=lambda rate: abs(rate - self.guess), default=math.nan)]

    def why_invalid(self, *operands: float) -> str:
        if not any(operands):
            return "the rate of return of flows that are all 0, which any rate would fit"
        if min(operands) >= 0 or max(operands) <= 0:
            return f"the rate of return of flows that are never {'negative' if max(operands) > 0 else 'positive'}"
        side = "above" if sum(operands) > 0 else "below"
        return f"the rate of return of flows whose present value is {side} 0 at every rate"
