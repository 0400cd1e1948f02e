"""The task that workers run: sample a span of blocks, evaluate them, add them up and store their rows."""

import threading
import time
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mcl.arrays import Booleans, Floats, Integers
from mcl.kernels.instructions import Op
from mcl.model.graph.program import Program

from .histograms import Histograms
from .machine import Machine, Sampled, rows
from .plan import Plan
from .row_file import RowFile, StoredBlock, checksum
from .totals import Invalid, Totals

_of_this_thread = threading.local()


@dataclass(frozen=True)
class Span:
    """A power of two of samples, starting at a multiple of that size."""

    first: int
    count: int
    file: RowFile | None = None  # where to store the rows that its layout has room for


@dataclass(frozen=True)
class BlockRows:
    """One block's rows in one group."""

    block: StoredBlock
    kernel_sums: Floats | None  # for the design: the sums that SALib's are compared with
    unwritten: list[Floats] | None  # the variables, if the worker could not write them itself


class Refusal(NamedTuple):
    """Invalid samples that were not to be dropped."""

    first: int
    invalid: int
    among: int


@dataclass
class Evaluated:
    totals: Totals  # of the blocks before any refused one
    rows: list[BlockRows] = field(default_factory=list)
    refusal: Refusal | None = None
    seconds: float = 0


def _with_only(program: Program, slots: Integers) -> Program:
    """The program without its other sums."""
    op, destination = program.code[:, 0], program.code[:, 1]
    return replace(program, code=program.code[(op != Op.SUM) | np.isin(destination, slots)])


class _Workspace:
    """The memory to evaluate one block at a time."""

    def __init__(self, work: Sampled, count: int) -> None:
        self.work, self.count = work, count
        self.machine = Machine(work.program, work.tables, count)
        self.inputs = rows(len(work.points.shifts) + 1, count)
        self._stored = np.empty(work.program.rows * count)

    def evaluate(self, first: int) -> Floats:
        self.work.points.fill(first, self.count, self.inputs)
        self.inputs[-1] = 1
        return self.machine.run(self.inputs, self.count)

    def as_stored(self, outputs: range, count: int) -> Floats:
        """Some output rows as the file holds them, (sample, value). The next block overwrites them."""
        values = self._stored[outputs.start * count : outputs.stop * count].reshape(count, len(outputs))
        values[:] = self.machine.outputs[outputs.start : outputs.stop, :count].T
        return values

    def invalid_samples(self, program: Program, checked_rows: int) -> Booleans:
        """Find the samples with no value in one of the program's sums, or in one of its first output rows."""
        screen = Machine(program.screening(), self.work.tables, self.count)
        screen.outputs[-1] = 0
        screen.run(self.inputs, self.count)
        finite = np.isfinite(screen.outputs[:, : self.count])
        return np.asarray(~(finite[:checked_rows].all(axis=0) & finite[-1]))

    def sums_without(self, invalid: Booleans, matrices: int) -> Floats:
        """Run again with a valid point in both A and B of each invalid sample, and a weight of 0.

        All its differences are then exactly 0, so dropping needs no test in the machine's loop.
        """
        columns = np.flatnonzero(invalid)
        dimensions = (len(self.inputs) - 1) // matrices
        valid_point = self.inputs[:dimensions, [invalid.argmin()]]
        self.inputs[:-1, columns] = np.tile(valid_point, (matrices, 1))
        self.inputs[-1, columns] = 0
        sums = self.machine.run(self.inputs, self.count)
        return np.zeros_like(sums) if invalid.all() else sums


def _workspace(work: Sampled, count: int) -> _Workspace:
    """Return this thread's workspace. It keeps its last one, since touching megabytes of new memory is slow."""
    kept: _Workspace | None = getattr(_of_this_thread, "workspace", None)
    if kept is None or kept.work is not work or kept.count != count:
        kept = _of_this_thread.workspace = _Workspace(work, count)
    return kept


def _drop(plan: Plan, space: _Workspace, invalid: Booleans, sums: Floats) -> tuple[Floats, Floats, int]:
    """Leave invalid samples out, and set their outputs to NaN.

    The ranking loses a base sample if any of its rows is invalid, and the bands only if A is. Otherwise they would
    be biased against the values of A that combine badly with B. Returns the sums for the ranking, those for the
    bands, and the number of samples that the bands lose.
    """
    design = plan.design
    series = len(design.slots.a)
    rows_of_a = plan.groups["samples"][0].stop  # the series, then the inputs
    outputs = space.machine.outputs[:, : space.count]
    as_drawn = outputs[:rows_of_a].copy()

    in_a = invalid
    if design.matrices > 1:
        in_a = space.invalid_samples(_with_only(design.work.program, design.band_slots), series)
    for_bands = space.sums_without(in_a, design.matrices) if in_a.any() else sums
    for_ranking = space.sums_without(invalid, design.matrices) if design.matrices > 1 else for_bands

    outputs[rows_of_a:, invalid] = np.nan
    outputs[:rows_of_a] = as_drawn
    outputs[:series, in_a] = np.nan
    return for_ranking, for_bands, int(in_a.sum())


def _store(plan: Plan, space: _Workspace, first: int, sums: Floats, file: RowFile) -> list[BlockRows]:
    stored = []
    for group, limit in file.layout.counts.items():
        if (count := min(space.count, limit - first)) > 0:
            variables = [space.as_stored(outputs, count) for outputs in plan.groups[group]]
            block = StoredBlock(group, first, count, [checksum(values) for values in variables])
            kernel_sums = sums[plan.design.ranked_slots].sum(axis=-1) if group == "design" else None
            written = file.try_to_write(block, variables)
            stored.append(BlockRows(block, kernel_sums, None if written else [values.copy() for values in variables]))
    return stored


def evaluate(plan: Plan, span: Span) -> Evaluated:
    started = time.perf_counter()
    program = plan.design.work.program
    count = min(plan.block, span.count)
    space = _workspace(plan.design.work, count)
    totals = Totals(Histograms.empty(len(plan.bins), np.uint32))
    result = Evaluated(totals)
    for first in range(span.first, span.first + span.count, count):
        sums = for_bands = space.evaluate(first)
        if not np.isfinite(sums).all() and (invalid := space.invalid_samples(program, program.rows)).any():
            found = Invalid(in_design=int(invalid.sum()), first=first + int(invalid.argmax()))
            if not plan.drop_invalid:
                result.refusal = Refusal(found.first, found.in_design, among=first + count)
                break
            sums, for_bands, found.in_a = _drop(plan, space, invalid, sums)
            totals.invalid.absorb(found)
        totals.push(count, np.concatenate([sums, for_bands[plan.design.band_slots]]))
        totals.histograms.count(space.machine.outputs, count, plan.bins)
        if span.file:
            result.rows += _store(plan, space, first, sums, span.file)
    result.seconds = time.perf_counter() - started
    return result
