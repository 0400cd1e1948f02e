"""Inverse CDFs: the normal in closed form, and tables of polynomial pieces for the rest."""

import math

import numpy as np
from numpy.typing import NDArray

from .instructions import TABLE_CELLS, TABLE_DEGREE
from .jit import inline
from .maths import log2
from .vectors import Vector, if_all, polynomial, where

# Numerators and denominators from Wichura (1988), Algorithm AS 241, Applied Statistics 37, 477-484.
# fmt: off
_CENTRE = (
    (3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
     45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727),
    (1.0, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
     21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852854561),
)
_TAIL = (
    (1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
     1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834140764e-4),
    (1.0, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
     0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4, 1.05075007164441684324e-9),
)
_FAR_TAIL = (
    (6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
     0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5, 2.01033439929228813265e-7),
    (1.0, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525,
     7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164458887e-7, 2.04426310338993978564e-15),
)
# fmt: on


def _rational(x: Vector, coefficients: tuple[tuple[float, ...], ...]) -> Vector:
    return polynomial(x, coefficients[0]) / polynomial(x, coefficients[1])


def normal_quantile(u: Vector) -> Vector:
    """For 0 < u < 1."""
    offset = u - 0.5
    depth = (log2(where(offset < 0, u, 1 - u)) * -math.log(2)).call("sqrt")
    tail = _rational(depth - 1.6, _TAIL)
    size = if_all(depth <= 5, lambda: tail, lambda: where(depth <= 5, tail, _rational(depth - 5, _FAR_TAIL)))
    centre = offset * _rational(0.180625 - offset * offset, _CENTRE)
    return where(abs(offset) <= 0.425, centre, where(offset < 0, -size, size))


@inline
def normal_cdf(z: float) -> float:
    """Kept as far inside (0, 1) as a Sobol' point is, since an inverse CDF comes next."""
    return min(max(0.5 * math.erfc(-z * math.sqrt(0.5)), 2.0**-53), 1 - 2.0**-53)


@inline
def table_quantile(u: float, table: int, guides: NDArray[np.uint32], pieces: NDArray[np.float64]) -> float:
    """Evaluate the piece that holds u, for 0 < u < 1.

    A row of `pieces` is its left edge, 2 / its width, and a polynomial on [-1, 1], constant term first.
    `guides[table, k]` is the piece that holds k / TABLE_CELLS.
    """
    cell = int(u * TABLE_CELLS)
    low, high = np.int64(guides[table, cell]), np.int64(guides[table, cell + 1])
    while low < high:
        middle = (low + high + 1) >> 1
        if pieces[np.uint64(middle), 0] <= u:
            low = middle
        else:
            high = middle - 1
    row = np.uint64(low)
    t = (u - pieces[row, 0]) * pieces[row, 1] - 1.0
    value = pieces[row, TABLE_DEGREE + 2]
    for k in range(TABLE_DEGREE + 1, 1, -1):
        value = value * t + pieces[row, k]
    return value
