"""A program with the memory to run it. Each thread has its own, so threads share nothing."""

from dataclasses import dataclass

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.kernels.compiled import JitDisabled, execute
from mcl.kernels.instructions import CACHE_LINE, CONSTANT_WIDTH, SCRAMBLES, TILE
from mcl.model.graph.program import Program

from .sampling.inverse_cdf import Tables
from .sampling.sequence import Points


def aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    raw = np.empty(size + CACHE_LINE)
    return raw[-raw.ctypes.data // 8 % CACHE_LINE :][:size].reshape(shape)


def rows(count: int, samples: int) -> Floats:
    """A (row, sample) buffer. The spare line keeps rows a power of two apart from sharing cache sets."""
    return aligned(count, samples + CACHE_LINE)


@dataclass(frozen=True)
class Sampled:
    """A program whose inputs are Sobol' points, followed by a row of weights."""

    program: Program
    tables: Tables
    points: Points


class Machine:
    def __init__(self, program: Program, tables: Tables, samples: int) -> None:
        try:
            execute.load()
        except JitDisabled:
            raise MclError("NUMBA_DISABLE_JIT: it is set, but mcl's kernels only run compiled. Unset it.") from None
        self.program, self.tables = program, tables
        self.first_register = len(program.constants) * CONSTANT_WIDTH
        self.memory = aligned(self.first_register + program.registers * TILE)
        self.memory[: self.first_register] = np.repeat(program.constants, CONSTANT_WIDTH)
        self.outputs = rows(program.rows, samples)
        self._addresses = np.array([routine.address() for routine in program.routines], np.int64)
        self._stages = [(Machine(stage.program, tables, samples), stage.calls) for stage in program.stages]
        results = [call.results for stage in program.stages for call in stage.calls]
        self._first_result = min((x.start for x in results), default=0)
        self._widened = rows(max((x.stop for x in results), default=0), samples)

    def _with_external_results(self, inputs: Floats, count: int) -> Floats:
        """The inputs, followed by the results of the routines that run in Python."""
        widened, first = self._widened, self._first_result
        widened[:first, :count] = inputs[:first, :count]
        for machine, calls in self._stages:
            machine.run(widened, count)
            for routine, operands, results in calls:
                routine.evaluate_block(machine.outputs[operands, :count], widened[results, :count])
        return widened

    def run(self, inputs: Floats, count: int) -> Floats:
        """Fill `outputs` from the first `count` columns of `inputs`; return the sums (slot, 3, scramble)."""
        assert count % TILE == 0 and count <= min(inputs.shape[1], self.outputs.shape[1])
        if self._stages:
            inputs = self._with_external_results(inputs, count)
        program = self.program
        sums = aligned(program.slots, 3, SCRAMBLES)
        sums.fill(0)
        memory = self.memory, self.first_register
        tables = self.tables.guides, self.tables.pieces
        routines = self._addresses, program.calls, program.data
        execute(program.code, *memory, *tables, *routines, inputs, self.outputs, sums, count)
        return sums


def sample(work: Sampled, first: int, count: int) -> Floats:
    """The outputs (row, sample) for a stretch of samples."""
    inputs = rows(len(work.points.shifts) + 1, count)
    machine = Machine(work.program, work.tables, count)
    work.points.fill(first, count, inputs)
    inputs[-1] = 1
    machine.run(inputs, count)
    return machine.outputs[:, :count]
