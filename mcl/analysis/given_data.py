"""SALib's measures that need no special design: PAWN, Borgonovo's delta and RBD-FAST.

Each takes one input's ranks and one output's values, and returns its statistics by name.
"""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mcl.arrays import Floats
from mcl.engine.estimators.indices import T_95
from mcl.kernels.instructions import SCRAMBLES

Scrambles = NDArray[np.int64]  # the scramble that each sample belongs to
_ONE_INPUT = {"num_vars": 1, "names": ["x"]}


def ranks(values: Floats, seed: list[int]) -> Floats:
    """Rank the values from 0, with ties in a random order.

    Given ties, SALib's PAWN leaves out the highest value, and the other two follow the order of the rows, which
    for quasi-random rows is tied to the other inputs.
    """
    shuffled = np.random.default_rng(seed).permutation(len(values))
    found = np.empty(len(values))
    found[shuffled[np.argsort(values[shuffled], kind="stable")]] = np.arange(len(values))
    return found


def _with_error_bar(
    name: str, measure: Callable[[Floats, Floats], float], x: Floats, y: Floats, scrambles: Scrambles
) -> dict[str, float]:
    """The half-width comes from the independent scrambles. SALib's bootstrap would take the rows as independent."""
    parts = [(x[mine], y[mine]) for mine in (scrambles == k for k in range(SCRAMBLES))]
    each = [measure(*part) if np.ptp(part[1]) else 0.0 for part in parts]
    return {name: measure(x, y), f"{name}_conf": float(T_95 * np.std(each, ddof=1) / SCRAMBLES**0.5)}


def pawn(x: Floats, y: Floats, scrambles: Scrambles, seed: int) -> dict[str, float]:
    """Over ten slices of the input, the Kolmogorov-Smirnov distance of the output from its whole distribution."""
    from SALib.analyze import pawn

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "ks_2samp: Exact")  # about a p-value that is not used
        found = pawn.analyze(_ONE_INPUT, x[:, None], y)
    return {name: float(found[name][0]) for name in ("minimum", "mean", "median", "maximum")}


def delta(x: Floats, y: Floats, scrambles: Scrambles, seed: int) -> dict[str, float]:
    """δ = ½ E ∫ |f(y) - f(y | x)| dy, in the classes and on the grid that `SALib.analyze.delta.analyze` uses.

    That function estimates from random resamples of the rows, and changes NumPy's seed and the warning filters of
    the whole process, so its estimator is called directly. No monotonic map of y changes δ. Normal scores keep a
    long tail from taking up the grid of 100 points, and a repeated value from having no density.
    """
    from SALib.analyze.delta import calc_delta
    from scipy.special import ndtri

    def measure(x: Floats, y: Floats) -> float:
        classes = min(48, int(np.ceil(len(y) ** (2 / (7 + np.tanh((1500 - len(y)) / 500))))))
        return float(calc_delta(y, np.linspace(y.min(), y.max(), 100), x, np.linspace(0, len(y), classes + 1)))

    return _with_error_bar("delta", measure, x, ndtri((ranks(y, [seed, 1]) + 0.5) / len(y)), scrambles)


def rbd_fast(x: Floats, y: Floats, scrambles: Scrambles, seed: int) -> dict[str, float]:
    """The first-order index, from ten harmonics of the output sorted by the input."""
    from SALib.analyze import rbd_fast

    def measure(x: Floats, y: Floats) -> float:
        with np.errstate(invalid="ignore"):  # the least bootstrap that it allows, which is not used
            return float(rbd_fast.analyze(_ONE_INPUT, x[:, None], y, num_resamples=2, seed=1)["S1"][0])

    return _with_error_bar("S1", measure, x, y, scrambles)


MEASURES = {
    "pawn": (pawn, ("minimum", "mean", "median", "maximum")),
    "delta": (delta, ("delta", "delta_conf")),
    "rbd-fast": (rbd_fast, ("S1", "S1_conf")),
}
