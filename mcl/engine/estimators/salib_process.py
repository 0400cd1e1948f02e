"""Where SALib runs: in this process, or in a second one that a command starts ahead.

Importing SALib takes as long as a whole small run, and a thread cannot do that beside other Python code. Another
process can, on a core that is idle while this one loads the study and the kernels. It then ranks the chunks, which it
reads from the same file. If it fails in any way, they are ranked here.
"""

from __future__ import annotations

import contextlib
import gc
import importlib
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a command starts the process before it loads NumPy
    from . import salib

MODULE = "SALib.analyze.sobol"
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_ONE_PROCESS_KEEPS_UP = 4  # workers. More store chunks faster than one process ranks them


def serve() -> None:
    """The second process. It ends when its input does, so it cannot outlive the run."""
    from . import salib

    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    gc.disable()  # importing makes many objects, and no garbage
    importlib.import_module(MODULE)
    gc.freeze()
    gc.enable()
    while True:
        chunk = pickle.load(requests)
        pickle.dump(chunk and salib.rank(chunk), answers)
        answers.flush()


class _Process:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._in_turn = ThreadPoolExecutor(1, "mcl-salib")
        self.started = self._in_turn.submit(self._ask, None)

    def _ask(self, chunk: salib.Chunk | None) -> Any:
        assert self._process.stdin and self._process.stdout
        pickle.dump(chunk, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def submit(self, chunk: salib.Chunk) -> Future[salib.SobolSums | None]:
        return self._in_turn.submit(self._ask, chunk)

    def stop(self) -> None:
        self._process.kill()
        self._in_turn.shutdown()
        self._process.communicate()


_process: _Process | None = None
_is_importing_here = False


@contextlib.contextmanager
def started() -> Iterator[None]:
    global _process
    with contextlib.suppress(OSError):  # as when no more processes are allowed
        _process = _Process()
    try:
        yield
    finally:
        stop()


def stop() -> None:
    global _process
    if process := _process:
        _process = None
        process.stop()


@cache
def _importing_here() -> Future[object]:
    """On a thread of its own, since the kernels can run meanwhile. Any error comes back when SALib is used."""
    global _is_importing_here
    _is_importing_here = True
    thread = ThreadPoolExecutor(1, "mcl-import")
    try:
        return thread.submit(importlib.import_module, MODULE)
    finally:
        thread.shutdown(wait=False)


def is_ready(workers: int) -> bool:
    """Whether a chunk can be ranked without waiting for SALib to load. This sets it loading, if need be."""
    if not _process or workers > _ONE_PROCESS_KEEPS_UP:
        _importing_here()
    return _process.started.done() if _process else _importing_here().done()


def begin(chunk: salib.Chunk) -> Callable[[], salib.SobolSums | None]:
    """Hand a chunk to the second process, if there is one, so that the caller can work meanwhile.

    Returns a function that gives the chunk's sums.
    """
    is_loaded_here = _is_importing_here and _importing_here().done()
    answer = _process.submit(chunk) if _process and not is_loaded_here else None

    def finish() -> salib.SobolSums | None:
        from . import salib

        if answer:
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                return answer.result()
        wait([_importing_here()])  # two threads that import it at once can each see it half made
        return salib.rank(chunk)

    return finish
