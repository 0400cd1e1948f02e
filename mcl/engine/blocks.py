"""The task that workers run: sample a span of blocks, evaluate them and add them up."""

import threading
import time
from dataclasses import dataclass, field

import numpy as np
import xxhash
from numpy.typing import NDArray

from mcl.arrays import Floats

from .histograms import Tallies
from .machine import Machine, Sampled, rows
from .plan import Plan
from .totals import Totals

_kept = threading.local()


@dataclass(frozen=True)
class Span:
    """A power of two of samples, starting at a multiple of that size."""

    first: int
    count: int
    stored: dict[str, int]  # for each group, the rows of samples below this number are wanted back


@dataclass(frozen=True)
class Receipt:
    """What is remembered about one block's rows in one group."""

    count: int
    checksum: int
    sums: Floats  # for the design: the kernel's sums that SALib is compared with


@dataclass(frozen=True)
class Rows:
    group: str
    first: int
    variables: list[Floats]  # each (sample, ...), as it lies in the file
    receipt: Receipt


@dataclass
class Outcome:
    totals: Totals  # of the blocks before any refused one
    rows: list[Rows] = field(default_factory=list)
    refused: tuple[int, int, int] | None = None  # the first invalid sample, how many, and among how many
    seconds: float = 0


def checksum(variables: list[Floats]) -> int:
    digest = xxhash.xxh3_64()
    for values in variables:
        digest.update(values.data)
    return digest.intdigest()


def ranked_slots(plan: Plan) -> NDArray[np.int64]:
    """(ranked series, slot): those of A, of B and of each factor, then those for second order."""
    slots, ranked = plan.design.slots, plan.design.ranked
    first_order = [slots.a[ranked], slots.b[ranked], slots.mixed[ranked]]
    return np.column_stack([*first_order, slots.product, slots.mirrored, slots.pairs])


def _invalid_samples(plan: Plan, inputs: Floats, count: int) -> NDArray[np.bool_]:
    work = plan.design.work
    screen = Machine(work.program.screening(), work.tables, count)
    screen.outputs[-1] = 0
    screen.run(inputs, count)
    return np.logical_not(np.isfinite(screen.outputs[:, :count]).all(axis=0))


def _sums_without(invalid: NDArray[np.bool_], plan: Plan, machine: Machine, inputs: Floats) -> Floats:
    """Run again with a valid point in both A and B of each invalid sample, and a weight of 0.

    All its differences are then exactly 0, so dropping needs no test in the machine's loop.
    """
    count, (where,), drawn = len(invalid), invalid.nonzero(), plan.groups["samples"][0]
    draws = machine.outputs[drawn.start : drawn.stop, where]
    stand_in = inputs[: (len(inputs) - 1) // plan.design.matrices, [invalid.argmin()]]
    inputs[:-1, where], inputs[-1, where] = np.tile(stand_in, (plan.design.matrices, 1)), 0
    sums = machine.run(inputs, count)
    inputs[-1] = 1
    machine.outputs[:, where] = np.nan
    machine.outputs[drawn.start : drawn.stop, where] = draws
    return np.zeros_like(sums) if invalid.all() else sums


def _workspace(work: Sampled, count: int) -> tuple[Machine, Floats]:
    """Each thread keeps its last one, since touching megabytes of new memory is slow."""
    if getattr(_kept, "work", None) is not work or _kept.count != count:
        _kept.space = Machine(work.program, work.tables, count), rows(len(work.points.shifts) + 1, count)
        _kept.work, _kept.count = work, count
    space: tuple[Machine, Floats] = _kept.space
    return space


def evaluate(plan: Plan, span: Span) -> Outcome:
    started, work, count = time.perf_counter(), plan.design.work, min(plan.block, span.count)
    machine, inputs = _workspace(work, count)
    inputs[-1] = 1
    packed, outcome = plan.rulers.packed(), Outcome(Totals(Tallies.empty(len(plan.rulers.rows), np.uint32)))
    for first in range(span.first, span.first + span.count, count):
        work.points.fill(first, count, inputs)
        sums = machine.run(inputs, count)
        if not np.isfinite(sums).all() and (invalid := _invalid_samples(plan, inputs, count)).any():
            found = int(invalid.sum()), first + int(invalid.argmax())
            if not plan.drop_invalid:
                outcome.refused = found[1], found[0], first + count
                break
            outcome.totals.note_invalid(*found)
            sums = _sums_without(invalid, plan, machine, inputs)
        outcome.totals.push(count, sums)
        outcome.totals.tallies.count(machine.outputs, plan.rulers.rows, count, packed)
        for group, limit in span.stored.items():
            if (wanted := min(count, limit - first)) > 0:
                variables = [machine.outputs[x.start : x.stop, :wanted].T.copy() for x in plan.groups[group]]
                kept = sums[ranked_slots(plan)].sum(axis=-1) if group == "design" else np.empty(0)
                outcome.rows.append(Rows(group, first, variables, Receipt(wanted, checksum(variables), kept)))
    outcome.seconds = time.perf_counter() - started
    return outcome
