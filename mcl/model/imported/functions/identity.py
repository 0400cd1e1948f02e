"""A digest of a function that changes whenever its code or its data do, and is the same in every process.

It follows the globals, closures and helpers that the function names, through the user's own modules and classes.
An installed library counts by its name and version.
"""

import dis
import functools
import hashlib
import logging
import pickle
import sys
import sysconfig
from collections.abc import Collection, Iterator, Mapping
from pathlib import PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
_PLAIN = (str, bytes, int, float, complex, range, slice, PurePath, np.generic, np.dtype, type(None), type(...))


def names_used(code: CodeType) -> list[str]:
    """The names of the globals and attributes that the code uses, including any code nested in it."""
    nested = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in names_used(constant)]
    return sorted({*code.co_names, *nested})


def _globals_read(code: CodeType) -> set[str]:
    nested = [_globals_read(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return {x.argval for x in dis.get_instructions(code) if x.opname in ("LOAD_GLOBAL", "LOAD_NAME")}.union(*nested)


def is_library_file(file: str) -> bool:
    return file.startswith(_LIBRARY_FOLDERS) or "site-packages" in file


def _library(module_name: str | None) -> str | None:
    """The module's name and version, unless it is the user's own."""
    name = module_name or "builtins"
    if name == "__main__" or name not in sys.modules:
        return None
    file = getattr(sys.modules[name], "__file__", None)
    if file and not is_library_file(file):
        return None
    return f"{name} {getattr(sys.modules.get(name.partition('.')[0]), '__version__', '')}"


def _function_parts(function: FunctionType) -> Iterator[Any]:
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    named = [function.__globals__.get(name) for name in sorted(_globals_read(function.__code__))]
    for cell in function.__closure__ or ():
        try:
            named.append(cell.cell_contents)
        except ValueError:  # an empty cell
            continue
    attributes = names_used(function.__code__)
    named += [sys.modules[name] for name in attributes if name in sys.modules and not _library(name)]  # imported inside
    followed = set()
    for item in named:
        if isinstance(item, ModuleType) and not _library(item.__name__) and item not in followed:
            followed.add(item)
            named += [vars(item)[name] for name in attributes if name in vars(item)]
        yield item


def _state(item: Any) -> Any:
    """What pickle would save of an object. A lock or an open file has nothing to give."""
    try:
        reduced = item.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
        return reduced if isinstance(reduced, str) else [list(x) if isinstance(x, Iterator) else x for x in reduced[1:]]
    except Exception:  # a class may raise anything to say that it cannot be pickled
        return getattr(item, "__dict__", None)


def _parts(item: Any) -> list[Any]:
    """The objects that make this one what it is."""
    if isinstance(item, CodeType):
        return [item.co_code, item.co_names, item.co_consts]
    if isinstance(item, ModuleType):
        return [_library(item.__name__) or item.__name__]
    if isinstance(item, FunctionType | BuiltinFunctionType | type) and (library := _library(item.__module__)):
        closure = [cell.cell_contents for cell in getattr(item, "__closure__", None) or ()]
        return [library, item.__qualname__, *(x for x in closure if callable(x))]  # a decorator wraps user code
    if isinstance(item, FunctionType):
        return list(_function_parts(item))
    if isinstance(item, MethodType):
        return [item.__func__, item.__self__]
    if isinstance(item, functools.partial):
        return [item.func, item.args, item.keywords]
    if isinstance(item, property):
        return [item.fget]
    if hasattr(item, "__wrapped__"):  # a cache, a static method, or a function compiled by Numba
        return [item.__wrapped__]
    if isinstance(item, type):
        own = {name: x for name, x in vars(item).items() if not name.startswith(("_abc", "__")) or callable(x)}
        return [item.__bases__, own]
    if isinstance(item, np.ndarray):
        return [
            item.shape,
            item.dtype,
            item.tolist() if item.dtype == object else hashlib.sha256(item.tobytes()).digest(),
        ]
    if isinstance(item, Mapping):
        return [part for pair in item.items() for part in pair]
    if isinstance(item, set | frozenset):
        return sorted(item, key=repr)
    if isinstance(item, list | tuple):
        return list(item)
    return [] if isinstance(item, logging.Logger) else [type(item), _state(item)]


Address = tuple[int, ...]  # of a part, as its position in each of the parts around it


def _described(function: Any, skipped: Collection[Address] = ()) -> Iterator[tuple[Address, str]]:
    """Every part of the function: a plain value, or the type and size of what holds further parts."""
    pending: list[tuple[Address, Any]] = [((), function)]
    seen: dict[int, Any] = {}  # keeps each object alive, so that its id is not used again
    while pending:
        address, item = pending.pop()
        if address in skipped:
            continue
        if isinstance(item, _PLAIN):
            yield address, repr(item)
        elif id(item) not in seen or isinstance(item, tuple):
            seen[id(item)] = item
            parts = _parts(item)
            yield address, f"{type(item).__name__} {len(parts)}"
            pending += [((*address, position), part) for position, part in enumerate(parts)]


class Fingerprint:
    """Identifies a function. Make one before the function is first called, and take its digest afterwards."""

    def __init__(self, function: Any) -> None:
        self._function = function
        self._before = dict(_described(function))

    def digest(self) -> str:
        """Hash the code and data. What the calls themselves changed, such as a counter or a cache, is left out."""
        changed = {address for address, text in _described(self._function) if self._before.get(address) != text}
        found = hashlib.sha256()
        for _, text in _described(self._function, changed):
            found.update(f"{text},".encode())
        return found.hexdigest()[:32]
