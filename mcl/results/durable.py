"""Writing files so that a crash leaves the old one or the new one, never part of either."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


def sync(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    """Make renames durable, where the system can."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextlib.contextmanager
def drafting(draft: Path) -> Iterator[BinaryIO]:
    """A file to be renamed once whole. It is on disk when the block ends, and removed if the block fails."""
    try:
        with draft.open("wb") as file:
            yield file
            sync(file)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
