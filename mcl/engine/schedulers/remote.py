"""What a dask worker is asked to run. This file is sent as text, so it must work with any Python and any mcl, or none.

A function would travel as bytecode, which crashes another version of Python before it can say which it is.
"""

import pickle
import sys
from typing import Any


def versions() -> tuple[str, str]:
    """The versions of Python and of mcl. The second is empty where there is no mcl."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    try:
        from mcl._version import build
    except ImportError:
        return python, ""
    return python, build()


def attempt(expected: str, payload: bytes, job: bytes) -> tuple[str, tuple[str, str], Any]:
    """The worker's address, its versions, and the job's result. Nothing is computed with other versions."""
    from distributed import get_worker

    found = versions()
    if " ".join(found) != expected:
        return get_worker().address, found, None
    from mcl.engine.schedulers.payloads import unpack

    task, shared = unpack(payload)
    return "", found, task(shared, pickle.loads(job))
