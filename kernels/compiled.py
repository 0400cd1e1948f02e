"""The kernels, ready to call. Each is loaded from the cache when it is first used, or else compiled."""

import ctypes
import importlib
import logging
import threading
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from . import cache
from .cache import ObjectCode

_LOADING = threading.Lock()
_log = logging.getLogger("mcl")


class JitDisabled(Exception):
    """Numba is set not to compile."""


def _new_engine() -> llvm.ExecutionEngine:
    """It only links object code into this process, where the code stays for as long as the engine lives."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.create_target_machine(jit=True))


def _c_types(dtype: str, dimensions: int) -> list[Any]:
    """ctypes refuses an array of any other type or layout, and lets go of the GIL during the call."""
    if not dimensions:
        return [ctypes.c_int64]
    return [np.ctypeslib.ndpointer(np.dtype(dtype), dimensions, flags="C"), *[ctypes.c_int64] * dimensions]


class Kernel:
    def __init__(self, module: str, name: str) -> None:
        self._module, self._name = module, name
        self._engine: llvm.ExecutionEngine | None = None
        self._function: Callable[..., None] | None = None
        self._address = 0

    def __call__(self, *arguments: Any) -> None:
        flat = []
        for argument in arguments:
            flat += [argument, *getattr(argument, "shape", ())]
        (self._function or self.load())(*flat)

    @property
    def address(self) -> int:
        """For another kernel to call. It is good in this process only."""
        self.load()
        return self._address

    def _compile(self) -> ObjectCode:
        from . import jit

        if jit.is_disabled():
            raise JitDisabled
        _log.info("Compiling the kernel %s for this machine.", self._name)
        source: jit.KernelSource = getattr(importlib.import_module(f"{__package__}.{self._module}"), self._name)
        code = source.compile()
        cache.write(self._name, code)
        return code

    def _link(self) -> Callable[..., None]:
        self._engine = _new_engine()
        code = cache.read(self._name)
        # LLVM aborts on a function that it cannot find. Code made under Numba's settings for debugging still calls
        # its runtime, which compiling brings into the process.
        if not code or not all(map(llvm.address_of_symbol, code.externals)):
            code = self._compile()
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.content))
        self._engine.finalize_object()
        self._address = self._engine.get_function_address(code.symbol)
        c_types = [each for argument in code.arguments for each in _c_types(*argument)]
        return ctypes.CFUNCTYPE(None, *c_types)(self._address)

    def load(self) -> Callable[..., None]:
        with _LOADING:
            self._function = self._function or self._link()
        return self._function


execute = Kernel("machine", "execute")
fill_points = Kernel("sobol", "fill_points")
count_into_bins = Kernel("histogram", "count_into_bins")
independent_rows = Kernel("conditional", "independent_rows")
correlated_rows = Kernel("conditional", "correlated_rows")

# Routines, which `execute` calls by their addresses. So each is compiled only if a study needs it.
simulate = Kernel("simulation", "simulate")
rate_of_return = Kernel("rate_of_return", "rate_of_return")
payback = Kernel("payback", "payback")
