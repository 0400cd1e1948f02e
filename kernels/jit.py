"""Compile kernels on first use, through a disk cache that cannot give a stale or broken one.

Numba's own cache misses changes to a callee in another file, and raises when it is damaged or
unwritable. So the folder is named by a hash of every kernel source and the CPU, each kernel has one
signature, and any trouble with the cache falls back to compiling.
"""

import hashlib
import logging
import os
import shutil
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba

# nogil lets dask's threads run side by side. There is no fastmath, which would break the NaN checks.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_COMPILING = threading.Lock()
_log = logging.getLogger("mcl")

inline = numba.njit(inline="always", **_OPTIONS)


@cache
def cpu_features() -> str:
    """The features that Numba compiles for, as LLVM spells them."""
    if numba.config.CPU_FEATURES is not None:
        return str(numba.config.CPU_FEATURES)
    try:
        features = str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""
    # Numba turns AVX off when asked, and on some virtual machines. LLVM aborts on an instruction that is off.
    return features if numba.config.ENABLE_AVX else features.replace("+avx", "-avx")


@cache
def _cache_key() -> str:
    target = (numba.__version__, sys.version, numba.config.CPU_NAME, llvm.get_host_cpu_name(), cpu_features())
    digest = hashlib.sha256(repr(target).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


def _cache_folder() -> Path:
    root = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(root) / "mcl" / _cache_key()


class Kernel:
    """A function that Numba compiles for one signature when it is first called."""

    def __init__(self, function: Callable[..., None], signature: str) -> None:
        self._function, self._signature = function, signature
        self._compiled: Any = None
        self.__doc__ = function.__doc__

    def __call__(self, *arguments: Any) -> None:
        (self._compiled or self._load())(*arguments)

    def _load(self) -> Any:
        with _COMPILING:
            self._compiled = self._compiled or self._from_cache() or self.compile()
        return self._compiled

    def compile(self, cached: bool = False) -> Any:
        """A compiled dispatcher. Its assembly can be inspected unless it is `cached`."""
        return numba.njit(self._signature, cache=cached, **_OPTIONS)(self._function)

    def _load_directly(self) -> Any:
        """The cached kernel, or None if it is not there or this version of Numba keeps it otherwise.

        Numba's own way first imports all that it can compile, which takes half a second of every run.
        """
        dispatcher: Any = numba.njit(cache=True, **_OPTIONS)(self._function)
        try:
            from numba.core.compiler_lock import global_compiler_lock
            from numba.core.runtime import rtsys

            with global_compiler_lock:
                rtsys.initialize(dispatcher.targetctx)
                compiled = dispatcher._cache._load_overload(self._signature, dispatcher.targetctx)
                if compiled is None:
                    return None
                dispatcher.add_overload(compiled)
                dispatcher.disable_compile()
        except (AttributeError, ImportError, TypeError):
            return None
        return dispatcher

    def _from_cache(self) -> Any:
        try:
            folder = _cache_folder() / self._function.__name__
            if not folder.exists():
                _log.info("Compiling the kernel %s for this machine.", self._function.__name__)
            folder.mkdir(parents=True, exist_ok=True)
        except (OSError, RuntimeError):  # nowhere to write, or no home at all
            return None
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return self._load_directly() or self.compile(cached=True)
        except Exception:  # a damaged file can raise anything; a real compile error comes back uncached
            shutil.rmtree(folder, ignore_errors=True)
            return None
        finally:
            numba.config.CACHE_DIR = users_folder


class Callee(Kernel):
    """A kernel that another calls by its address, so that each is compiled only if it is needed."""

    def compile(self, cached: bool = False) -> Any:
        return numba.cfunc(self._signature, cache=cached, error_model=_OPTIONS["error_model"])(self._function)

    def _load_directly(self) -> None:
        """Only a dispatcher can be."""

    @property
    def address(self) -> int:
        """Good in this process only."""
        return int((self._compiled or self._load()).address)


def kernel(signature: str) -> Callable[[Callable[..., None]], Kernel]:
    return lambda function: Kernel(function, signature)
