"""The tile machine: one compiled loop that runs any table of instructions over tiles of samples."""

import numpy as np
from numpy.typing import NDArray

from .instructions import TILE, Op
from .inverse_cdf import normal_cdf, table_quantile
from .jit import kernel
from .lanes import accumulate, arithmetic, call_out, copy_tile, fetch_tile

_NORMAL_CDF, _TABLE, _LOAD, _STORE, _SUM = map(int, (Op.NORMAL_CDF, Op.TABLE, Op.LOAD, Op.STORE, Op.SUM))
_CALL = int(Op.CALL)


@kernel(
    "void(u4[:, ::1], f8[::1], i8, u4[:, ::1], f8[:, ::1], i8[::1], u4[::1], f8[::1],"
    " f8[:, ::1], f8[:, ::1], f8[:, :, ::1], i8)"
)
def execute(
    code: NDArray[np.uint32],
    memory: NDArray[np.float64],
    registers: int,
    guides: NDArray[np.uint32],
    pieces: NDArray[np.float64],
    addresses: NDArray[np.int64],
    calls: NDArray[np.uint32],
    data: NDArray[np.float64],
    inputs: NDArray[np.float64],
    outputs: NDArray[np.float64],
    sums: NDArray[np.float64],
    count: int,
) -> None:
    """Run `code` (instruction, COLUMNS) on the first `count` samples, a multiple of TILE. No bounds are checked.

    `memory` holds the constants and then, from offset `registers`, one tile for each register.
    `inputs` and `outputs` are (row, sample); `sums` is (slot, 3, scramble) and is added to.
    `addresses` are those of the routines that CALL names, and `calls` and `data` hold their arguments.
    """
    for start in range(0, count, TILE):
        for k in range(code.shape[0]):
            op, d, a, b = code[k, 0], code[k, 1], code[k, 2], code[k, 3]
            if op < _NORMAL_CDF:
                arithmetic(code, k, memory, registers)
            elif op == _SUM:
                accumulate(code, k, memory, registers, sums)
            elif op == _LOAD:
                copy_tile(memory, d, inputs, a * inputs.shape[1] + start, 0)
                fetch_tile(inputs, a * inputs.shape[1] + start + TILE)
            elif op == _STORE:
                copy_tile(outputs, d * outputs.shape[1] + start, memory, a, registers)
                fetch_tile(outputs, d * outputs.shape[1] + start + TILE)
            elif op == _TABLE:
                for i in range(TILE):
                    memory[d + i] = table_quantile(memory[a + i], b, guides, pieces)
            elif op == _NORMAL_CDF:
                for i in range(TILE):
                    memory[d + i] = normal_cdf(memory[a + i])
            elif op == _CALL:
                call_out(addresses[a], memory, registers, calls, d, data)
            else:
                for offset in (a, b):
                    for i in range(TILE):
                        if not np.isfinite(memory[offset + i * (offset >= registers)]):
                            outputs[d, start + i] = np.nan
