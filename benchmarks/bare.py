"""The machine's own exp2 and log2 in a loop with nothing else, on a tile that never leaves the cache."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from mcl.engine.machine import aligned
from mcl.kernels import maths
from mcl.kernels.instructions import TILE
from mcl.kernels.vectors import LANES, Vector, array_data, load, over_tile


def _over_tile(function: Callable[[Vector], Vector]) -> Any:
    def typed(_: Any, source: Any, target: Any) -> Any:
        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
            x, y = (array_data(context, builder, source, value) for value in values)

            def step(lane: ir.Value, carried: list[Vector]) -> list[Vector]:
                function(load(builder, x, lane)).store(y, lane)
                return carried

            over_tile(builder, LANES, step, [])

        return numba.types.void(source, target), emit

    return intrinsic(typed)


_exp2, _log2 = _over_tile(maths.exp2), _over_tile(maths.log2)


@numba.njit
def _loop(exp2s: int, log2s: int, x: Any, y: Any) -> None:
    for _ in range(exp2s):
        _exp2(x, y)
    for _ in range(log2s):
        _log2(x, y)


def bare_loop(exp2s: int, log2s: int, samples: int) -> None:
    x, y = aligned(2, TILE)
    x[:] = np.linspace(0.5, 5, TILE)
    _loop(exp2s * samples // TILE, log2s * samples // TILE, x, y)
    assert abs(y[-1] - np.log2(5)) < 1e-14
