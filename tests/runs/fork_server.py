"""A process with the kernels loaded, which forks a real `mcl` for each request from forks.py."""

import builtins
import errno
import fcntl
import functools
import gc
import io
import itertools
import json
import os
import resource
import signal
import sys
import tempfile
import traceback
from importlib import metadata
from pathlib import Path

import dask

from mcl._version import build
from mcl.cli.main import main
from mcl.engine.schedulers.cluster import Cluster
from mcl.engine.schedulers.threads import Threads
from mcl.runs import task_size
from tests.runs.studies import JUMP, finish


def _die_at(fatal):
    """SIGKILL at the given change to the disk: half way through a write, or before any other."""
    steps, real_open = itertools.count(), io.open

    def step(name, partly=lambda: None):
        if next(steps) == fatal:
            partly()
            os.write(2, f"Killed at {name}".encode())
            os.kill(os.getpid(), signal.SIGKILL)

    def counted(function):
        def call(*arguments, **keywords):
            step(function.__name__)
            return function(*arguments, **keywords)

        return call

    class File(io.FileIO):
        truncate = counted(io.FileIO.truncate)

        def write(self, data):
            step("write", lambda: io.FileIO.write(self, data[: len(data) // 2]))
            return super().write(data)

    def opened(file, mode="r", *arguments, **keywords):
        if "b" not in mode or mode == "rb":
            return real_open(file, mode, *arguments, **keywords)
        return (io.BufferedRandom if "+" in mode else io.BufferedWriter)(File(file, mode))

    io.open = builtins.open = opened
    os.fsync, os.replace, os.unlink = map(counted, (os.fsync, os.replace, os.unlink))


def _no_locks(*_):
    raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))


def arrange(save_often=False, small_tasks=False, die_at=None, largest_file=None, locks=True, terminal=None):
    if save_often:  # so that a run of a fraction of a second passes through as many states as a long one
        task_size.Timing.save_is_due = lambda _: True
    if small_tasks:  # of one block, so that an endless run has done little when it is stopped
        task_size._LONGEST_TASK = Cluster.shortest_task = Threads.shortest_task = 0
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    if not locks:
        fcntl.flock = _no_locks
    if terminal:
        os.dup2(os.open(terminal, os.O_WRONLY | os.O_NOCTTY), 2)
    if die_at is not None:
        _die_at(die_at)


def _be_mcl(arguments, conditions, folder, environment, log):
    code = 1
    try:
        os.chdir(folder)
        os.environ.update(environment)
        dask.config.update(dask.config.config, dask.config.collect_env())
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        for descriptor, suffix in ((1, "out"), (2, "err")):
            os.dup2(os.open(f"{log}.{suffix}", os.O_WRONLY | os.O_CREAT), descriptor)
        sys.argv = ["mcl", *arguments]
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # as a script leaves it for a job in the background
        arrange(**conditions)
        sys.stdout, sys.stderr = (os.fdopen(descriptor, "w", 1, encoding="utf-8") for descriptor in (1, 2))
        main()
    except SystemExit as end:
        sys.stdout.flush()
        code = end.code or 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


def _serve(children):
    for line in sys.stdin:
        request = json.loads(line)
        if "poll" in request:
            ended, status = os.waitpid(request["poll"], os.WNOHANG)
            children.discard(ended)
            answer = os.waitstatus_to_exitcode(status) if ended else None
        elif answer := os.fork():
            children.add(answer)
        else:
            _be_mcl(**request)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    metadata.version, unreaped = functools.cache(metadata.version), set()
    with tempfile.TemporaryDirectory() as scratch:
        finish(JUMP, Path(scratch, "out"))
    build()
    gc.freeze()
    try:
        _serve(unreaped)
    finally:
        for child in unreaped:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
