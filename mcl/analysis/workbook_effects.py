"""How much each constant in a workbook moves one of its cells."""

import math
from typing import NamedTuple

import numpy as np

from mcl.arrays import Floats
from mcl.engine.machine import Machine, rows
from mcl.engine.sampling.inverse_cdf import Tables
from mcl.kernels.instructions import TILE
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.program import stores
from mcl.model.imported.workbooks import constants
from mcl.model.imported.workbooks.addresses import Address
from mcl.model.imported.workbooks.constants import Constant
from mcl.model.imported.workbooks.program import Copier, WorkbookProgram
from mcl.model.imported.workbooks.workbook import Workbook

CHANGE = 0.1
_NUDGE = 1e-4  # which shows whether the cell follows a constant smoothly
_FACTORS = np.array([1, 1 - CHANGE, 1 + CHANGE, 1 - _NUDGE, 1 + _NUDGE])
_YEARS = (1900, 2200)


class Effect(NamedTuple):
    constant: Constant
    swing: float  # half the cell's change, as the constant goes from 10% below its value to 10% above
    is_quantity: bool  # and not a switch, a key, a count or a calendar year


def _responses(program: WorkbookProgram, found: list[Constant]) -> Floats:
    """(constant, factor): the cell, with one constant multiplied by one of the factors."""
    graph = Graph()
    nodes = {constant.address: graph.input(row) for row, constant in enumerate(found)}
    output = Copier(program, graph, lambda *_: None).outputs(nodes)
    machine = Machine(assemble(graph, stores(output)), Tables.of([]), TILE)
    inputs = rows(len(found), TILE)
    values = np.array([constant.value for constant in found])
    inputs[:] = values[:, None]
    responses = np.empty((len(found), len(_FACTORS)))
    for first in range(0, len(found), TILE // len(_FACTORS)):
        changed = np.arange(first, min(first + TILE // len(_FACTORS), len(found)))
        places = changed[:, None], np.arange(len(changed) * len(_FACTORS)).reshape(len(changed), -1)
        inputs[places] *= _FACTORS
        machine.run(inputs, TILE)
        responses[changed] = machine.outputs[0, places[1]]
        inputs[places] = values[changed, None]
    return responses


def _effect(constant: Constant, saved: float, low: float, high: float, *nudged: float) -> Effect:
    swing = abs(high - low) / 2
    if not math.isfinite(swing) or not swing:
        return Effect(constant, 0, False)
    slopes = [abs(x - saved) * CHANGE / _NUDGE / swing for x in nudged]  # 1 for a straight line
    # A round number often lies just on a step, as when a part wears out after exactly 12 years. The slope on its other
    # side must then explain most of the swing.
    is_smooth = all(0.1 < slope < 10 for slope in slopes) or any(0.5 < slope < 2 for slope in slopes)
    is_bent = abs(low + high - 2 * saved) > swing / 2
    could_be_year = constant.value.is_integer() and _YEARS[0] <= constant.value <= _YEARS[1]
    is_year = could_be_year and (is_bent or "year" in constant.label.lower())
    return Effect(constant, swing, is_smooth and not is_year and constant.value != 1)


def effects(workbook: Workbook, output: Address, held: Address | None = None) -> list[Effect]:
    """The effects of the constants behind a cell: the quantities first, and the largest effect first.

    The cell `held` keeps its saved value, so what lies behind it does not count.
    """
    found, program = constants.behind(workbook, output, held)
    responses = _responses(program, found).tolist() if found else []
    ranked = [_effect(constant, *row) for constant, row in zip(found, responses, strict=True)]
    return sorted(ranked, key=lambda x: (not x.is_quantity, -float(f"{x.swing:.9g}"), x.constant.address))
