"""A copy of a function in which `np.zeros` and its kin make arrays that can hold symbols.

NumPy asks an array how to add it or sum it, but nobody is asked about `flows = np.zeros((n, 20))`, and
`flows[:, 0] = -capex` then fails. So the copy sees a stand-in for NumPy. The user's own function and NumPy itself are
left as they are.
"""

import builtins
import contextlib
import functools
from collections.abc import Callable
from types import CellType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from .arrays import has_symbols, symbols
from .identity import names_used


def _maker(make: Callable[..., Any]) -> Callable[..., Any]:
    def holding_symbols(*arguments: Any, **options: Any) -> Any:
        made = make(*arguments, **options)
        return symbols(made) if made.dtype in (float, object) else made

    return holding_symbols


def _converter(convert: Callable[..., Any]) -> Callable[..., Any]:
    def keeping_symbols(content: Any, dtype: Any = None, **options: Any) -> Any:
        if not has_symbols(content):
            return convert(content, dtype, **options)
        converted = symbols(convert(content, object, **options))
        return converted if dtype is None or np.dtype(dtype) == float else converted.astype(dtype)

    return keeping_symbols


def _reducer(reduce: Callable[..., Any]) -> Callable[..., Any]:
    """NumPy turns a list of arrays into one array without asking them."""

    def on_symbols(content: Any, *arguments: Any, **options: Any) -> Any:
        return reduce(symbols(content) if has_symbols(content) else content, *arguments, **options)

    return on_symbols


class _Ufunc:
    def __init__(self, ufunc: np.ufunc) -> None:
        self._ufunc = ufunc
        self.reduce = _reducer(ufunc.reduce)
        self.accumulate = _reducer(ufunc.accumulate)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._ufunc, name)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._ufunc(*arguments, **options)


_STAND_INS: dict[str, Callable[..., Any]] = {
    name: stand_in(getattr(np, name))
    for stand_in, names in (
        (_maker, ("zeros", "empty", "ones", "full", "zeros_like", "empty_like", "ones_like")),
        (_converter, ("array", "asarray", "asanyarray", "ascontiguousarray")),
        (_reducer, ("sum", "prod", "mean", "max", "min", "amax", "amin", "any", "all", "cumsum", "cumprod")),
        (_Ufunc, ("maximum", "minimum", "logical_and", "logical_or")),
    )
    for name in names
}


class _NumPy(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return _STAND_INS.get(name) or getattr(np, name)


class _Copier:
    def __init__(self) -> None:
        self._copies: dict[int, Any] = {id(np): _NumPy("numpy")}
        self._copies |= {id(getattr(np, name)): stand_in for name, stand_in in _STAND_INS.items()}

    def _import(self, *arguments: Any, **options: Any) -> Any:
        return self.copy(builtins.__import__(*arguments, **options))

    def copy(self, item: Any) -> Any:
        if id(item) in self._copies:
            return self._copies[id(item)]
        if isinstance(item, MethodType):
            return MethodType(self.copy(item.__func__), item.__self__)
        if isinstance(item, functools.partial):
            return functools.partial(self.copy(item.func), *item.args, **item.keywords)
        is_numpy = isinstance(item, FunctionType) and (item.__module__ or "").partition(".")[0] == "numpy"
        return self._function(item) if isinstance(item, FunctionType) and not is_numpy else item

    def _function(self, function: FunctionType) -> FunctionType:
        names = function.__globals__ | {"__builtins__": vars(builtins) | {"__import__": self._import}}
        cells = tuple(CellType() for _ in function.__closure__ or ())
        copy = FunctionType(function.__code__, names, function.__name__, function.__defaults__, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        self._copies[id(function)] = copy  # before its helpers, which may call it
        names.update({name: self.copy(names[name]) for name in names_used(function.__code__) if name in names})
        for cell, original in zip(cells, function.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # an empty cell
                cell.cell_contents = self.copy(original.cell_contents)
        return copy


def with_symbolic_arrays(function: Callable[..., Any]) -> Callable[..., Any]:
    """The helper functions that it names are copied too."""
    return _Copier().copy(function)
