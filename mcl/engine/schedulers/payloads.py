"""What the jobs of one stream share, unpacked once on each worker."""

import pickle
from functools import lru_cache
from typing import Any


@lru_cache(maxsize=1)
def unpack(payload: bytes) -> Any:
    """Each job then sees the same plan, so that its thread can keep the memory of the last one."""
    return pickle.loads(payload)
