"""Importing SALib, which takes as long as all the rest of a small run.

Nearly all of that time goes to pandas and scipy.stats. SALib's Sobol estimators use neither, and `sobol.analyze` asks
them two small things that no index depends on. A command owns its process, so it answers those and puts both libraries
off. Anywhere else SALib is imported in the usual way, on a thread beside the kernels.
"""

import importlib
import statistics
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

_SOBOL = "SALib.analyze.sobol"


def _real(module: str, name: str) -> Any:
    _withdraw(module)
    return getattr(importlib.import_module(module), name)


class _StandIn(ModuleType):
    """Stands for a module, and imports it when asked for something that it does not have itself."""

    def __init__(self, module: str, **own: object) -> None:
        super().__init__(module)
        vars(self).update(own)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system's own questions
            raise AttributeError(name)
        return _real(self.__name__, name)


def _withdraw(module: str) -> None:
    if isinstance(sys.modules.get(module), _StandIn):
        del sys.modules[module]


def _unique(values: Any) -> Any:
    """`pandas.unique`, by which `sobol.analyze` counts the names of the factors."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind == "U":
        return np.array(list(dict.fromkeys(values)), values.dtype)
    return _real("pandas", "unique")(values)


class _Normal:
    """`scipy.stats.norm`, of which `sobol.analyze` wants one quantile, for error bars that mcl discards."""

    def ppf(self, level: Any, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(level, float) and 0 < level < 1 and not arguments and not keywords:
            return statistics.NormalDist().inv_cdf(level)
        return _real("scipy.stats", "norm").ppf(level, *arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        return getattr(_real("scipy.stats", "norm"), name)


def import_lightly() -> None:
    """Only for a command, before it starts any thread: for a moment, `sys.modules` holds stand-ins."""
    stand_ins = [_StandIn("pandas", unique=_unique), _StandIn("scipy.stats", norm=_Normal())]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        importlib.import_module(_SOBOL)
    finally:
        for stand_in in stand_ins:
            _withdraw(stand_in.__name__)


@cache
def _importing() -> Future[ModuleType]:
    """It is imported once, since two threads that import it together can each see it half made."""
    thread = ThreadPoolExecutor(1, "mcl-import")
    try:
        return thread.submit(importlib.import_module, _SOBOL)
    finally:
        thread.shutdown(wait=False)


def is_ready() -> bool:
    """Whether SALib can be used without a wait. This sets it loading, if need be."""
    return _importing().done()


def sobol() -> ModuleType:
    return _importing().result()
