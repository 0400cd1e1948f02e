"""Examining a function on real samples: is it fit for a study at all, and does its trace give what it gives?"""

import hashlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.model.graph.graph import Graph, Node

from . import tracing
from .calling import call
from .function import Bound
from .record import FunctionRecord
from .symbols import Untraceable

_FIRST = 128  # samples that every function is called on. It may be slow
_FEW = 3  # of those, that show whether it takes arrays
_AGAIN = 29  # of those, that it is called on again in another order
_SOLVER_TOLERANCE = 1e-6  # a solver that works on a whole array goes on until its slowest sample has converged
_TRACE_TOLERANCE = 1e-9


class Trace(NamedTuple):
    record: FunctionRecord
    graph: Graph  # whose input rows are the arguments
    results: list[Node]


def _differs(found: Floats, expected: Floats, tolerance: float) -> np.ndarray:
    """Flag the samples whose results differ. A result near 0 is judged against the usual size of the others."""
    is_finite = np.isfinite(expected)
    usual = np.median(np.abs(expected[is_finite])) if is_finite.any() else 0
    with np.errstate(invalid="ignore"):
        is_close = np.abs(found - expected) <= tolerance * np.maximum(np.abs(expected), usual)
    return np.where(is_finite, ~is_close, np.isfinite(found))


def _agree(found: dict[str, Floats], expected: dict[str, Floats], tolerance: float) -> bool:
    return found.keys() == expected.keys() and not any(_differs(found[k], expected[k], tolerance).any() for k in found)


def _check_repeats(name: str, function: Bound, samples: Floats, results: dict[str, Floats], part: np.ndarray) -> None:
    """Call it again on a part of the samples, which must give what it gave among the others."""
    again = call(name, function, samples[:, part])
    if _agree(again, {key: x[part] for key, x in results.items()}, _SOLVER_TOLERANCE):
        return
    if _agree(call(name, function, samples[:, part]), again, _SOLVER_TOLERANCE):
        raise MclError(
            f"{name}: the function's result for a sample depends on the other samples, or on its place among "
            "them. Look for a sum, mean or sort over the first axis, or for seeded random numbers."
        )
    raise MclError(
        f"{name}: the function gives other results each time it is called on the same samples. "
        "Make whatever is random an uncertain parameter of the study, and take it as an argument."
    )


def _works(function: Bound, samples: Floats) -> bool:
    try:
        with np.errstate(all="ignore"):
            function(samples.copy())
    except Exception:  # whatever it is, it is reported when the function is called in earnest
        return False
    return True


def as_it_can_be_called(function: Bound, samples: Floats) -> Bound:
    """A function written for plain numbers, with `if x > 0` or `math.exp(x)`, is called for each sample in turn."""
    one_by_one = replace(function, takes_arrays=False)
    few = samples[:, :_FEW]
    return one_by_one if not _works(function, few) and _works(one_by_one, few) else function


def _check_in_place(name: str, function: Bound, samples: Floats) -> None:
    """`total = capex; total += x` leaves a plain `capex` as it was, but changes an array. Refuse it if that matters."""
    one_by_one = replace(function, takes_arrays=False)
    after = samples.copy()
    with np.errstate(all="ignore"):
        function(after)
    is_changed = [not np.array_equal(old, new, equal_nan=True) for old, new in zip(samples, after, strict=True)]
    if not any(is_changed) or not _works(one_by_one, samples):
        return
    if not _agree(call(name, one_by_one, samples), call(name, function, samples), _SOLVER_TOLERANCE):
        argument = function.arguments[is_changed.index(True)]
        raise MclError(
            f"{name}: the function changes `{argument}` in place, and so gives other results for arrays than for "
            f"plain numbers. After `total = {argument}`, write `total = total + x` and not `total += x`."
        )


def first_results(name: str, function: Bound, samples: Floats) -> dict[str, Floats]:
    """Refuses a function whose result for a sample depends on anything but that sample."""
    samples = samples[:, :_FIRST]
    results = call(name, function, samples)
    if not results:
        raise MclError(f"{name}: the function returns an empty dict. Return an array, or a dict of arrays.")
    some = np.arange(samples.shape[1])[:_AGAIN]
    for part in (some[::-1], some[:2]):
        _check_repeats(name, function, samples, results, part)
    _check_in_place(name, function, samples[:, :_FEW])
    return results


def trace(function: Bound) -> Trace:
    """Raises Untraceable."""
    record, graph = tracing.trace(function), Graph()
    return Trace(record, graph, record.replay(graph, [graph.input(row) for row in range(len(record.arguments))]))


def check_trace(name: str, function: Bound, samples: Floats, traced: dict[str, Floats]) -> None:
    """Raises Untraceable unless the kernels' results are the function's own."""
    results = call(name, function, samples)
    if not _agree(traced, results, _TRACE_TOLERANCE):
        _check_repeats(name, function, samples, results, np.arange(samples.shape[1])[:0:-1])  # for a rarer fault
        raise Untraceable("its trace does not give the function's own results on real samples")


def untraced(function: Bound, code: str, results: dict[str, Floats]) -> FunctionRecord:
    """Its results count in its digest too, since it may read files that the digest of its `code` cannot see."""
    with np.errstate(over="ignore"):
        rounded = b"".join(x.astype(np.float32).tobytes() for x in results.values())
    return FunctionRecord(
        list(function.arguments), list(results), digest=code + hashlib.sha256(rounded).hexdigest()[:16]
    )
