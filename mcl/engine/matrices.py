"""Evaluating a model on the tile machine, for samples that the caller brings."""

from collections.abc import Mapping

import numpy as np

from mcl.arrays import Floats
from mcl.errors import InvalidDrawsError, MclError, Place, Problem
from mcl.kernels.instructions import TILE
from mcl.model import diagnosis
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Node
from mcl.model.graph.program import stores
from mcl.model.lowering.rules import Origin
from mcl.model.model import Model

from .machine import Machine, rows
from .sampling.draws import Sampler

Columns = Mapping[str, Floats | float]  # by name: a value for each sample, or one for all
MOST_VALUES = 500_000_000  # in one answer: 4 GB
_BLOCK, _BLOCK_VALUES = 1024, 2**18  # small enough that a block is still in cache when it is copied out


class Evaluator:
    """A program for some of a model's nodes. Each call has its own memory, so threads may share it."""

    def __init__(self, model: Model, wanted: Mapping[str, Node], extra: tuple[str, ...] = ()) -> None:
        """`wanted` says how messages name each node. `extra` names the graph's inputs after the model's own."""
        self._model = model
        self._wanted = dict(wanted)
        self._names = [*model.inputs, *extra]
        self._program = assemble(model.graph, stores(list(wanted.values())))
        self._used = diagnosis.inputs_of(model, list(wanted.values()))
        self._tables = Sampler(model, 1).tables()

    def __call__(self, columns: Columns, count: int, refuse_invalid: bool = True) -> Floats:
        """(wanted, sample). An input without a column has its base value. Invalid samples are refused, or NaN."""
        if count * len(self._wanted) > MOST_VALUES:
            raise MclError(
                f"samples: {count:,} rows of {len(self._wanted):,} values are past the limit of {MOST_VALUES:,} "
                "values. Ask for one `output` or `year`, or evaluate the rows in parts."
            )
        given = dict(zip(self._model.inputs, self._model.base_inputs, strict=True)) | dict(columns)
        block = TILE * max(1, min(-(-count // TILE), _BLOCK // TILE, _BLOCK_VALUES // len(self._wanted) // TILE))
        machine, inputs = Machine(self._program, self._tables, block), rows(len(self._names), block)
        varying = {}
        for row in self._used:
            if isinstance(column := given[self._names[row]], np.ndarray):
                varying[row] = column
                column = 1.0
            inputs[row] = column
        found, valid = np.empty((len(self._wanted), count)), np.empty(count, bool)
        for first in range(0, count, block):
            size = min(block, count - first)
            part = slice(first, first + size)
            for row, values in varying.items():
                inputs[row, :size] = values[part]
            machine.run(inputs, block)
            found[:, part] = results = machine.outputs[:, :size]
            # An infinite input can give a finite result, as in 1 / x.
            valid[part] = np.isfinite(results).all(axis=0) & np.isfinite(inputs[self._used, :size]).all(axis=0)
        if not valid.all():
            if refuse_invalid:
                raise self._refusal(given, found, np.flatnonzero(~valid))
            found[:, ~valid] = np.nan
        return found

    def _refusal(self, given: Columns, found: Floats, invalid: np.ndarray) -> InvalidDrawsError:
        model = self._model
        sample = int(invalid[0])
        count = found.shape[1]
        inputs = [float(np.broadcast_to(given[name], count)[sample]) for name in self._names]
        place = Place(model.source.label)
        cause = "it lies on the very edge of a valid range"
        if strange := [row for row in self._used if not np.isfinite(inputs[row])]:
            cause = f"`{self._names[strange[0]]}` is {inputs[strange[0]]}"
        else:
            values = model.graph.fold(model.graph.upstream(self._wanted.values()), inputs)
            for what, result in self._wanted.items():
                if not np.isfinite(values[result]):
                    node, origin = diagnosis.culprit(model, result, values)
                    origin = origin or Origin(place, what.replace("`", ""))
                    used = diagnosis.inputs_of(model, [node])[:8]
                    drawn = ", ".join(f"{self._names[row]} = {inputs[row]:.6g}" for row in used)
                    place = origin.place
                    why = diagnosis.why_invalid(model.graph, node, origin, values)
                    cause = f"{what} has no value{f' with {drawn}' if drawn else ''}: {why}"
                    break
        if count > 1:
            cause = f"{len(invalid):,} of {count:,} rows are invalid. In row {sample} (from 0), {cause}"
        return InvalidDrawsError([Problem(place, f'{cause}. Correct the values, or get NaN with on_invalid="nan".')])
