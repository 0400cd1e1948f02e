"""The most memory that a piece of code adds, whatever peaks the process had before it."""

import contextlib
import re
import tracemalloc
from pathlib import Path


def _from_linux(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def _reset_peak():
    """Say whether the system lets a process forget its peak. Linux does."""
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return False
    return True


@contextlib.contextmanager
def adding_at_most(limit):
    if _reset_peak():
        before = _from_linux("VmRSS")
        yield
        added = _from_linux("VmHWM") - before
    else:
        tracemalloc.start()  # several times slower, and it sees only what Python and NumPy allocate
        try:
            yield
            added = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert added < limit, f"{added:,} bytes were added"
