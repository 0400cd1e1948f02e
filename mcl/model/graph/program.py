"""A program for the tile machine: what is wanted from a graph, and the tables that compute it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.kernels.instructions import CONSTANT_WIDTH, TILE, Op

from .graph import Node
from .routines import Compiled, External, Routine

_OP, _DESTINATION, _A, _B, _C, _E, _F, _TERM = range(8)  # the columns of an instruction


class Sink(NamedTuple):
    """A result wanted from the graph: STORE a node into a row, or SUM a weight and a node into a slot."""

    op: int
    target: int
    operands: tuple[Node, ...]


def stores(nodes: Sequence[Node]) -> list[Sink]:
    return [Sink(Op.STORE, row, (node,)) for row, node in enumerate(nodes)]


class ExternalCall(NamedTuple):
    routine: External
    operands: slice  # of the output rows of its stage
    results: slice  # of the input rows of all that comes after


class PythonStage(NamedTuple):
    """Calls to Python, and the program that computes their operands."""

    program: "Program"
    calls: list[ExternalCall]


@dataclass(frozen=True)
class Program:
    code: NDArray[np.uint32]  # (instruction, COLUMNS); operands are offsets into the machine's memory
    constants: Floats
    registers: int
    rows: int  # of outputs
    slots: int  # of sums
    routines: list[Compiled]  # as CALL numbers them
    calls: NDArray[np.uint32]  # the words of each CALL, as `kernels.lanes.Call` reads them
    data: Floats  # of the routines, one after another
    stages: Sequence[PythonStage] = ()  # that run first, in order

    @property
    def called(self) -> list[Routine]:
        """The routine of each call that one sample makes."""
        numbers = self.code[self.code[:, _OP] == Op.CALL, _A]
        found: list[Routine] = [self.routines[number] for number in numbers]
        for stage in self.stages:
            found += [*stage.program.called, *(call.routine for call in stage.calls)]
        return found

    @property
    def cost(self) -> int:
        """The cost of one sample, in the time of a plain instruction."""
        instructions = len(self.code) + sum(len(stage.program.code) for stage in self.stages)
        return instructions + sum(routine.cost for routine in self.called)

    def screening(self) -> "Program":
        """The same work, but in place of sums, one more output row gets NaN for each invalid sample.

        Each SUM becomes two instructions: its term, into a spare register, and a FLAG of its weight and that term.
        """
        spare = len(self.constants) * CONSTANT_WIDTH + self.registers * TILE
        is_sum = self.code[:, _OP] == Op.SUM
        sums = self.code[is_sum]
        code = np.repeat(self.code, 1 + is_sum, axis=0)
        terms = np.flatnonzero(is_sum) + np.arange(len(sums))
        code[terms, _OP] = sums[:, _TERM]
        code[terms, _DESTINATION] = spare
        code[terms, _A:_F] = sums[:, _B:_TERM]
        flags = terms + 1
        code[flags, _OP] = Op.FLAG
        code[flags, _DESTINATION] = self.rows
        code[flags, _B] = spare
        return replace(self, code=code, registers=self.registers + 1, rows=self.rows + 1)
