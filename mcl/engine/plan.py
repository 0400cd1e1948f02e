"""All that a worker needs to evaluate any block of a run."""

from dataclasses import dataclass

import xxhash

from mcl.kernels.instructions import TILE
from mcl.model.model import Model

from . import series
from .design import Design, design
from .histograms import Bins
from .options import Options
from .pilot import Pilot

_LARGEST_BLOCK = 4096
_BLOCK_VALUES = 2**22  # in its buffer of outputs: 32 MB
_BLOCK_STEPS = 2**28  # instructions × samples: about a tenth of a second


@dataclass(frozen=True)
class Plan:
    design: Design
    bins: Bins
    block: int  # samples. It depends on the study alone, since the order of additions follows from it.
    groups: dict[str, list[range]]  # the output rows of each variable that is stored, by group
    drop_invalid: bool

    @property
    def checksum(self) -> str:
        """Changes if sums made under one plan could not be added to those of the other."""
        program = self.design.work.program
        return xxhash.xxh3_128_hexdigest(program.code.tobytes() + program.calls.tobytes() + repr(self.block).encode())

    @property
    def sample_bytes(self) -> dict[str, int]:
        return sample_bytes(self.groups)


def stored_groups(model: Model, options: Options) -> dict[str, list[range]]:
    """The output rows of the design's program that make up each stored variable."""

    def consecutive(start: int, width: int, count: int) -> list[range]:
        return [range(start + k * width, start + (k + 1) * width) for k in range(count)]

    quantities = len(series.quantities(model))
    inputs = range(quantities * model.steps, quantities * model.steps + len(model.inputs))
    design_width = options.evaluations(len(model.factors)) * len(options.ranked_steps)
    return {
        "samples": [inputs, *consecutive(0, model.steps, len(model.outputs))],
        "design": consecutive(inputs.stop, design_width, quantities) if design_width else [],
    }


def sample_bytes(groups: dict[str, list[range]]) -> dict[str, int]:
    """What one base sample takes in each stored group."""
    return {group: 8 * sum(map(len, variables)) for group, variables in groups.items()}


def plan(model: Model, options: Options, pilot: Pilot) -> Plan:
    built = design(model, options, pilot.centres)
    program = built.work.program
    cost = program.cost
    block = _LARGEST_BLOCK
    while block > TILE and (block * program.rows > _BLOCK_VALUES or block * cost > _BLOCK_STEPS):
        block //= 2
    drop_invalid = options.drop_invalid and pilot.valid > 0
    return Plan(built, pilot.bins, block, stored_groups(model, options), drop_invalid)
