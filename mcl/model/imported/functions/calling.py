"""A function that could not be traced, as a routine that the machine calls for each block of samples."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.model.graph.routines import External, MissingRoutine

from .function import SINGLE, Bound, failing_line
from .record import FunctionRecord

# Few users' functions are written for threads, and one that shares a buffer would give wrong numbers in silence.
_ONE_AT_A_TIME = threading.RLock()
_COST = 5_000  # unknown, so a guess that keeps blocks long enough for NumPy and short enough to save often
_REMEMBERED = 4096
_SAME = 1e-9  # relative


def _checked(name: str, key: Any, values: Any, count: int) -> Floats:
    what = name if key == SINGLE else f"{name}.{key}"
    if not isinstance(key, str) or not (key == SINGLE or key.isidentifier()):
        raise MclError(f"{name}: the function returns the key {key!r:.80}. Use names of letters, digits and _.")
    try:
        array = np.asarray(values)
        is_numbers = array.dtype.kind in "biufO" and values is not None and not isinstance(values, tuple)
        if is_numbers and array.shape in ((), (count,), (count, 1)):
            return np.broadcast_to(array.astype(float, copy=False).ravel(), count)
        found = f"an array of shape {array.shape}" if is_numbers else f"{values!r:.80}"
    except (TypeError, ValueError):
        found = f"a {type(values).__name__} that is not an array of numbers"
    raise MclError(
        f"{what}: for {count:,} samples the function returns {found}. "
        "Return one number for each sample, or a dict of such arrays."
    )


def _failure(name: str, function: Bound, columns: Floats, error: Exception) -> MclError:
    """Halve the samples until one is left that raises."""
    while (count := columns.shape[1]) > 1:
        for half in (columns[:, : count // 2], columns[:, count // 2 :]):
            try:
                function(half.copy())
            except Exception as again:
                columns, error = half, again
                break
        else:
            break
    sample = ", ".join(f"{x} = {value!r}" for x, value in zip(function.arguments, columns[:, 0].tolist(), strict=True))
    where = f"for the sample {sample}" if count == 1 else f"for {count:,} samples at once, but for neither half of them"
    return MclError(
        f"{name}: the function raised {error!r:.300} at {failing_line(error)}, {where}. "
        "Correct the function, or narrow its inputs with `min:` and `max:`. It may return NaN for an invalid sample."
    )


def call(name: str, function: Bound, columns: Floats) -> dict[str, Floats]:
    """Each result for the samples in `columns` (argument, sample). The function gets a copy, which it may change."""
    with _ONE_AT_A_TIME, np.errstate(all="ignore"):
        try:
            results = function(columns.copy())
        except Exception as error:
            raise _failure(name, function, columns, error) from error
        # Copied, since the function may fill the same arrays next time.
        return {key: _checked(name, key, values, columns.shape[1]).copy() for key, values in results.items()}


class Called(External):
    """Without its function, as when results are opened later, it knows only the base case."""

    def __init__(self, name: str, record: FunctionRecord, function: Bound | None) -> None:
        self.name, self.record, self.function = name, record, function
        self.results = len(record.results)
        self.known: dict[tuple[float, ...], list[float]] = {}  # each result is a node, and each fold meets them all

    @property
    def cost(self) -> int:
        return _COST

    def __getstate__(self) -> dict[str, Any]:
        """A function from a script or a notebook can only reach a worker by value."""
        import cloudpickle

        try:
            return {"name": self.name, "record": self.record, "function": cloudpickle.dumps(self.function)}
        except Exception as error:  # any object that the function names may refuse, in its own way
            raise MclError(
                f"{self.name}: the function cannot be sent to other processes ({error}). Move it to a module that "
                "the workers can import, or run on this machine's threads."
            ) from error

    def __setstate__(self, state: dict[str, Any]) -> None:
        import cloudpickle

        Called.__init__(self, state["name"], state["record"], cloudpickle.loads(state["function"]))

    def _results(self, columns: Floats) -> Floats:
        if not self.function:
            raise MissingRoutine(
                f"{self.name}: this is a Python function that could not be traced, so results do not hold it. "
                "To evaluate it again, give mcl.run the study with the function."
            )
        found = call(self.name, self.function, columns)
        if set(found) != set(self.record.results):
            raise MclError(f"{self.name}: the keys that the function returns vary. Return the same ones every time.")
        return np.array([found[key] for key in self.record.results])

    def evaluate_block(self, operands: Floats, results: Floats) -> None:
        is_valid = np.isfinite(operands).all(axis=0)
        if is_valid.all():
            results[:] = self._results(operands)
            return
        results[:] = math.nan
        if is_valid.any():
            results[:, is_valid] = self._results(operands[:, is_valid])

    def evaluate(self, *operands: float) -> Sequence[float]:
        if not all(map(math.isfinite, operands)):
            return [math.nan] * self.results
        for stored, results in [] if self.function else self.record.base_case:
            if np.allclose(operands, stored, rtol=_SAME, atol=0):
                return results
        if operands not in self.known:
            if len(self.known) >= _REMEMBERED:
                self.known.clear()
            self.known[operands] = self._results(np.array(operands)[:, None])[:, 0].tolist()
        return self.known[operands]

    def why_invalid(self, *operands: float) -> str:
        given = ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.record.arguments, operands, strict=True))
        return f"the function's result for {given}, which is not a finite number"

    def check_ready(self) -> None:
        """A global or a file that the function reads may have changed since the study was loaded."""
        if not self.record.base_case:
            return
        operands, expected = map(np.array, zip(*self.record.base_case, strict=True))
        if not np.allclose(self._results(operands.T).T, expected, rtol=1e-6, atol=0, equal_nan=True):
            raise MclError(f"{self.name}: the function's results have changed since it was loaded. Load it again.")
