"""All that a worker needs to evaluate any block of a run."""

from collections.abc import Sequence
from dataclasses import dataclass

import xxhash

from mcl.kernels.instructions import TILE
from mcl.model.model import Model

from .design import Design, design
from .histograms import Rulers
from .pilot import Pilot

_LARGEST_BLOCK = 4096
_BLOCK_VALUES = 2**22  # in its buffer of outputs: 32 MB
_BLOCK_STEPS = 2**28  # instructions × samples: about a tenth of a second


@dataclass(frozen=True)
class Plan:
    design: Design
    rulers: Rulers
    block: int  # samples. It depends on the study alone, since the order of additions follows from it.
    groups: dict[str, list[range]]  # the output rows of each variable that is stored, by group
    drop_invalid: bool

    @property
    def digest(self) -> str:
        """Changes if sums made under one plan could not be added to those of the other."""
        program = self.design.work.program
        return xxhash.xxh3_128_hexdigest(program.code.tobytes() + program.calls.tobytes() + repr(self.block).encode())


def plan(model: Model, seed: int, pilot: Pilot, ranked_steps: Sequence[int], second_order: bool, drop: bool) -> Plan:
    built = design(model, seed, pilot.centres, ranked_steps, second_order)
    program, block = built.work.program, _LARGEST_BLOCK
    cost = program.cost
    while block > TILE and (block * program.rows > _BLOCK_VALUES or block * cost > _BLOCK_STEPS):
        block //= 2

    def split(start: int, width: int) -> list[range]:
        return [range(start + k * width, start + (k + 1) * width) for k in range(len(model.outputs))]

    inputs = range(len(model.series), len(model.series) + len(model.inputs))
    groups = {
        "samples": [inputs, *split(0, model.steps)],
        "design": split(inputs.stop, built.rows * len(ranked_steps)) if ranked_steps else [],
    }
    return Plan(built, pilot.rulers, block, groups, drop and pilot.valid > 0)
