"""Arrays of symbols, on which ordinary NumPy code runs."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .symbols import Symbol, Untraceable, are_truths, as_number, as_truth, rule_for, select


class Symbols(np.ndarray):
    """An array of objects, each a Symbol or a plain number. NumPy itself indexes, reshapes and broadcasts it."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        (out,) = options.pop("out", [None])
        if (mask := options.pop("where", True)) is not True and (method != "__call__" or out is None):
            raise Untraceable(f"it gives `where` to np.{ufunc.__name__}")
        result = elementwise(ufunc, method, inputs, options)
        if mask is not True:
            result = np.where(symbols(mask), result, out)
        if not isinstance(out, Symbols):  # an array of floats cannot hold the result, but `total += x` rebinds it
            return result
        out[...] = result
        return out

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function in _FUNCTIONS:
            return _FUNCTIONS[function](*arguments, **options)
        return traced(super().__array_function__(function, types, arguments, options))

    def _is_mask(self, index: Any) -> bool:
        return isinstance(index, Symbols) and index.shape == self.shape and are_truths(*np.asarray(index).flat)

    def __getitem__(self, index: Any) -> Any:
        """`x[mask]` keeps every value, and `y[mask] = ...` then chooses. Any other use fails the check of the trace."""
        return self.copy() if self._is_mask(index) else super().__getitem__(index)

    def __setitem__(self, index: Any, value: Any) -> None:
        if self._is_mask(index):
            index, value = ..., np.where(index, value, self)
        super().__setitem__(index, value)

    def astype(self, dtype: Any, *arguments: Any, **options: Any) -> Any:
        kind = np.dtype(dtype)
        if kind.kind == "O":
            return self.copy()
        if kind.kind == "b":
            return each(as_truth, self)
        if kind.itemsize < 8 and kind.kind == "f":
            raise Untraceable(f"it computes in {kind}")
        return each(as_number, self) if kind.kind == "f" else np.trunc(each(as_number, self))

    def argmax(self, axis: int | None = None, out: None = None) -> Any:  # type: ignore[override]
        return _first_position(self, np.max(self, axis, keepdims=True), axis)

    def argmin(self, axis: int | None = None, out: None = None) -> Any:  # type: ignore[override]
        return _first_position(self, np.min(self, axis, keepdims=True), axis)

    def round(self, decimals: int = 0) -> Any:  # type: ignore[override]
        scale = 10.0 ** abs(decimals)
        return np.rint(self * scale) / scale if decimals >= 0 else np.rint(self / scale) * scale


def symbols(x: Any) -> Any:
    """Anything that NumPy takes as an array."""
    return np.asarray(x, dtype=object).view(Symbols)


def has_symbols(x: Any) -> bool:
    return any(isinstance(item, Symbol) for item in np.asarray(x, dtype=object).flat)


def traced(result: Any) -> Any:
    """What NumPy gave back, with its arrays of objects as Symbols."""
    if type(result) in (list, tuple):
        return type(result)(map(traced, result))
    return result.view(Symbols) if isinstance(result, np.ndarray) and result.dtype == object else result


def each(rule: Callable[..., Any], *arrays: Any) -> Any:
    return traced(np.frompyfunc(rule, len(arrays), 1)(*(np.asarray(x, dtype=object) for x in arrays)))


def elementwise(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """A ufunc, or its `reduce`, `accumulate` or `outer`, by its rule for single values."""

    if ufunc is np.matmul:
        return traced(np.matmul(*(np.asarray(x, dtype=object) for x in inputs)))
    if method not in ("__call__", "reduce", "accumulate", "outer"):
        raise Untraceable(f"it uses np.{ufunc.__name__}.{method}")

    def single(*operands: Any) -> Any:
        return rule_for(ufunc)(*operands) if any(isinstance(x, Symbol) for x in operands) else ufunc(*operands)

    if method in ("reduce", "accumulate") and ufunc is np.add:  # a sum of booleans counts them
        inputs = (each(as_number, inputs[0]),)
    options = {key: x for key, x in options.items() if key in ("axis", "keepdims", "initial")}
    if method == "reduce" and ufunc.identity is not None:
        options.setdefault("initial", ufunc.identity)
    on_objects = getattr(np.frompyfunc(single, ufunc.nin, 1, identity=None), method)
    return traced(on_objects(*(np.asarray(x, dtype=object) for x in inputs), **options))


def _where(test: Any, *branches: Any) -> Any:
    if not branches:
        raise Untraceable("it asks where a test holds, which differs from sample to sample")
    return each(select, test, *branches)


def _select(condlist: Sequence[Any], choicelist: Sequence[Any], default: Any = 0) -> Any:
    for test, choice in zip(condlist[::-1], choicelist[::-1], strict=True):
        default = _where(test, choice, default)
    return default


def _first_position(values: Symbols, wanted: Any, axis: int | None) -> Any:
    """As in `np.argmax(cumulative > 0, axis=1)`, for a year of payback."""
    matches = np.moveaxis(values == wanted, axis, 0) if axis is not None else (values == wanted).ravel()
    return _select(list(matches), range(len(matches)))


def _piecewise(x: Any, condlist: Any, funclist: Sequence[Any]) -> Any:
    tests = list(condlist) if isinstance(condlist, list | tuple) else [condlist]
    pieces = [piece(x) if callable(piece) else piece for piece in funclist]
    return _select(tests[::-1], pieces[: len(tests)][::-1], *pieces[len(tests) :])  # the last that holds counts


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    x, points = symbols(x), list(zip(xp, fp, strict=True))
    result = points[0][1] if left is None else left
    for (start, first), (end, last) in itertools.pairwise(points):
        if isinstance(end - start, Symbol) or end > start:
            result = _where(x < start, result, (x - start) * ((last - first) / (end - start)) + first)
    end, last = points[-1]
    return _where(x > end, last if right is None else right, _where(x == end, last, result))


def _filled(a: Any, fill_value: Any, dtype: Any = None, *, shape: Any = None) -> Any:
    if dtype is not None and np.dtype(dtype).kind not in "fO":
        return np.full(np.shape(a) if shape is None else shape, fill_value, dtype)
    return symbols(
        np.broadcast_to(np.asarray(fill_value, dtype=object), np.shape(a) if shape is None else shape).copy()
    )


def _nan_to_num(x: Any, nan: float = 0, posinf: float | None = None, neginf: float | None = None) -> Any:
    largest = np.finfo(float).max
    infinite = _where(x > 0, largest if posinf is None else posinf, -largest if neginf is None else neginf)
    return _where(np.isfinite(x), x, _where(np.isnan(x), nan, infinite))


def _is_close(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    return abs(a - b) <= atol + rtol * abs(b)


# NumPy's own code for any other function is run on the symbols.
_FUNCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    np.where: _where,
    np.select: _select,
    np.interp: _interp,
    np.piecewise: _piecewise,
    np.nan_to_num: _nan_to_num,
    np.isclose: _is_close,
    np.round: lambda a, decimals=0: a.round(decimals),
    np.around: lambda a, decimals=0: a.round(decimals),
    np.full_like: _filled,
    np.zeros_like: lambda a, *rest, **options: _filled(a, 0.0, *rest, **options),
    np.empty_like: lambda a, *rest, **options: _filled(a, 0.0, *rest, **options),
    np.ones_like: lambda a, *rest, **options: _filled(a, 1.0, *rest, **options),
}
