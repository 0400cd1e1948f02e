"""Writing files so that a crash leaves the old one or the new one, never part of either, and damage is noticed."""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import xxhash

_SEAL = 32  # bytes


def seal(data: bytes | memoryview) -> bytes:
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


class Flusher:
    """Flushes a growing file beside the work, so that little is left to wait for at the end."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._error: OSError | None = None

    def _flush(self, file: BinaryIO) -> None:
        try:
            with file:
                sync(file)
        except OSError as error:  # the system reports a failed write only once
            self._error = error

    def start(self, path: Path) -> bool:
        """False if the last flush is still going."""
        if self._thread and self._thread.is_alive():
            return False
        self.wait()
        self._thread = threading.Thread(target=self._flush, args=[path.open("r+b")], daemon=True)
        self._thread.start()
        return True

    def wait(self) -> None:
        if self._thread:
            self._thread.join()
        if self._error:
            raise self._error
