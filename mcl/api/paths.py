"""Paths as callers give them."""

import os
from pathlib import Path

from mcl.errors import MclError

StrPath = str | os.PathLike[str]


def checked_path(name: str, value: object) -> StrPath:
    if not isinstance(value, str | os.PathLike) or any(x in str(value) for x in "\0\n"):
        raise MclError(f"{name}: expected a path, as text or a Path, but found {value!r:.80}.")
    return value


def optional_path(name: str, value: object) -> Path | None:
    return None if value is None else Path(checked_path(name, value))
