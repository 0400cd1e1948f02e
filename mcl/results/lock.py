"""One writer to a folder.

The system's lock dies with its process, so it is never stale, but some cluster file systems have no locks
or keep them to one node. So the writer also names itself in a file, which it touches while it lives.
"""

import contextlib
import json
import os
import socket
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import psutil

from mcl.errors import MclError

_HEARTBEAT, _SILENCE = 5, 60  # seconds; after this silence, a writer on another machine counts as dead
_held: set[BinaryIO] = set()  # this process's lock files


def _forget_after_fork() -> None:
    """A forked child shares the system's locks, and would keep the folders locked for as long as it lives."""
    while _held:
        _held.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)


@contextlib.contextmanager
def _lock_file(work: Path) -> Iterator[BinaryIO]:
    with (work / "lock").open("ab", buffering=0) as file:
        _held.add(file)
        try:
            yield file
        finally:
            _held.discard(file)
            _unlock(file)


def _unlock(file: BinaryIO) -> None:
    """Closing is not enough if a library has forked without telling Python."""
    if sys.platform != "win32" and not file.closed:
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_UN)


def _system_lock(file: BinaryIO) -> bool | None:
    """Whether it was taken, or None if there are no locks here."""
    if sys.platform == "win32":
        return None
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if isinstance(error, BlockingIOError) else None
    return True


def writer(work: Path, locked_here: bool = False) -> str | None:
    """A description of the live process that is writing to this folder, if any."""
    try:
        silence = time.time() - (work / "writer").stat().st_mtime
        host, pid, _ = json.loads((work / "writer").read_bytes())
    except OSError:
        return None
    except (ValueError, TypeError):  # it is being written, or its writer died doing so
        return "a process that is just starting" if silence < 2 and not locked_here else None
    if silence > _SILENCE and host != socket.gethostname():
        return None
    if host != socket.gethostname():
        return f"process {pid} on {host}, which counts as dead after {_SILENCE} s of silence"
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        reused = process.create_time() > time.time() - silence + _SILENCE
        if not locked_here and not reused and process.status() != psutil.STATUS_ZOMBIE:
            return f"process {pid}"
    return None


@contextlib.contextmanager
def exclusive(work: Path) -> Iterator[Callable[[], None]]:
    """Gives a check to call before writing: a writer that was suspended for long may have been replaced."""
    mark = work / "writer"
    done = threading.Event()
    ours = json.dumps([socket.gethostname(), os.getpid(), uuid.uuid4().hex]).encode()

    def check() -> None:
        if not mark.exists() or mark.read_bytes() != ours:
            raise MclError(f"{work.parent}: another run has taken this folder over, or it was removed. This one stops.")

    def busy(who: str | None) -> MclError:
        return MclError(f"{work.parent}: another run is writing here ({who or 'starting'}). Wait, or use --out.")

    def beat() -> None:
        while not done.wait(_HEARTBEAT):
            with contextlib.suppress(OSError, MclError):
                check()
                os.utime(mark)

    with _lock_file(work) as file:
        locked = _system_lock(file)
        stale = mark.exists()
        who = writer(work, bool(locked))
        if who or locked is False:
            raise busy(who)
        if stale:
            mark.unlink(missing_ok=True)
        try:
            with mark.open("xb") as name:
                name.write(ours)
        except FileExistsError:
            raise busy(None) from None
        threading.Thread(target=beat, daemon=True).start()
        try:
            yield check
        finally:
            done.set()
            with contextlib.suppress(OSError, MclError):
                check()
                mark.unlink()
