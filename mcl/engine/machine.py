"""A program with the memory to run it. Each thread has its own, so threads share nothing."""

from dataclasses import dataclass

import numba
import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.kernels.instructions import CACHE_LINE, CONSTANT_WIDTH, SCRAMBLES, TILE
from mcl.kernels.machine import execute
from mcl.model.graph.assembler import Program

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
        if numba.config.DISABLE_JIT:
            raise MclError("NUMBA_DISABLE_JIT: it is set, but mcl's kernels only run compiled. Unset it.")
        self.program, self.tables = program, tables
        self.first_register = len(program.constants) * CONSTANT_WIDTH
        self.memory = aligned(self.first_register + program.registers * TILE)
        self.memory[: self.first_register] = np.repeat(program.constants, CONSTANT_WIDTH)
        self.outputs = rows(program.rows, samples)
        self._simulate = 0
        if len(program.calls):
            from mcl.kernels.simulation import simulate

            self._simulate = simulate.address

    def run(self, inputs: Floats, count: int) -> Floats:
        """Fill `outputs` from the first `count` columns of `inputs`; return the sums (slot, 3, scramble)."""
        assert count % TILE == 0 and count <= min(inputs.shape[1], self.outputs.shape[1])
        sums, tables = aligned(self.program.slots, 3, SCRAMBLES), self.tables
        sums.fill(0)
        memory = self.memory, self.first_register
        plants = self._simulate, self.program.calls, self.program.profiles
        execute(self.program.code, *memory, tables.guides, tables.pieces, *plants, inputs, self.outputs, sums, count)
        return sums


def sample(work: Sampled, first: int, count: int) -> Floats:
    """The outputs (row, sample) for a stretch of samples."""
    inputs, machine = rows(len(work.points.shifts) + 1, count), Machine(work.program, work.tables, count)
    work.points.fill(first, count, inputs)
    inputs[-1] = 1
    machine.run(inputs, count)
    return machine.outputs[:, :count]
