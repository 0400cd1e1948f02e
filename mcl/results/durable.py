"""Writing files so that a crash leaves the old one or the new one, never part of either, and damage is noticed."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import xxhash

_SEAL = 32  # bytes


def seal(data: bytes) -> bytes:
    """The checksum to write after `data`."""
    return xxhash.xxh3_128_hexdigest(data).encode()


def unsealed(path: Path) -> bytes | None:
    """What was written before the seal, or None if any byte of the file has changed."""
    whole = path.read_bytes()
    data = whole[:-_SEAL]
    return data if seal(data) == whole[-_SEAL:] else None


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


class Background:
    """Waits for the disk on a thread of its own, one job at a time, so that no worker has to."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None

    @property
    def is_busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def _run(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            self._error = error

    def start(self, job: Callable[[], None]) -> None:
        self.wait()
        self._thread = threading.Thread(target=self._run, args=[job], name="mcl-disk", daemon=True)
        self._thread.start()

    def wait(self) -> None:
        """Raises the last job's error, if it had one."""
        if self._thread:
            self._thread.join()
        error = self._error
        self._error = None
        if error:
            raise error
