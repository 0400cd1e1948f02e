"""Real `mcl` processes that start in milliseconds, forked from one that has the kernels loaded.

`start` is the tests' side. Run as a module, this file is the process that they are forked from.
"""

import atexit
import errno
import fcntl
import functools
import io
import itertools
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path

from tests.examples import ROOT

_numbers = itertools.count()


@functools.cache
def _server():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    server = subprocess.Popen([sys.executable, "-m", __name__], cwd=ROOT, text=True, **pipes)
    atexit.register(server.communicate)
    return server


def _ask(**request):
    print(json.dumps(request), file=_server().stdin, flush=True)
    return json.loads(_server().stdout.readline())


class Process:
    def __init__(self, arguments, conditions):
        self._log, self._code = Path(f"process-{next(_numbers)}").absolute(), None
        self._log.with_suffix(".err").touch()
        self.pid = _ask(arguments=arguments, folder=os.getcwd(), log=str(self._log), conditions=conditions)

    @property
    def stdout(self):
        return self._log.with_suffix(".out").read_text(encoding="utf-8")

    @property
    def stderr(self):
        return self._log.with_suffix(".err").read_text(encoding="utf-8")

    @property
    def code(self):
        """None while it runs."""
        if self._code is None:
            self._code = _ask(poll=self.pid)
        return self._code

    def until(self, happened):
        """Wait for something, and say whether it happened before the process ended."""
        limit = time.monotonic() + 120
        while not happened():
            if self.code is not None:
                return bool(happened())
            if time.monotonic() > limit:
                self.stop()
                raise TimeoutError(self.stderr)
            time.sleep(0.003)
        return True

    def wait(self):
        self.until(lambda: False)
        assert "Traceback" not in self.stderr, self.stderr
        return self.code

    def stop(self, number=signal.SIGKILL):
        if self.code is None:
            os.kill(self.pid, number)
        return self.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def start(*arguments, **conditions):
    """The conditions are the keywords of `_arrange`."""
    return Process([str(argument) for argument in arguments], conditions)


def command(*arguments, expect=0, **conditions):
    process = start(*arguments, **conditions)
    assert process.wait() == expect, process.stderr
    return process


def _die_at(step):
    """SIGKILL just before the given change to the disk, counting writes, flushes, renames and removals."""
    steps = itertools.count()

    def watch(_, event, function):
        if event == "c_call":
            to_file = isinstance(getattr(function, "__self__", None), io.BufferedWriter | io.BufferedRandom)
            writes = to_file and function.__name__ in ("write", "writelines", "truncate")
            if (writes or function in (os.fsync, os.replace, os.unlink)) and next(steps) == step:
                os.write(2, f"Killed at {function.__name__}".encode())
                os.kill(os.getpid(), signal.SIGKILL)

    threading.setprofile(watch)
    sys.setprofile(watch)


def _arrange(save_often=False, die_at=None, largest_file=None, locks=True):
    from mcl.runs.pace import Pace

    def no_locks(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    if save_often:  # so that a run of a fraction of a second passes through as many states as a long one
        Pace.save_is_due = lambda _: True
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    if not locks:
        fcntl.flock = no_locks
    if die_at is not None:
        _die_at(die_at)


def _be_mcl(arguments, folder, log, conditions):
    from mcl.cli.main import main

    code = 1
    try:
        os.chdir(folder)
        for descriptor, suffix in ((1, "out"), (2, "err")):
            os.dup2(os.open(f"{log}.{suffix}", os.O_WRONLY | os.O_CREAT), descriptor)
        sys.argv = ["mcl", *arguments]
        _arrange(**conditions)
        main()
    except SystemExit as end:
        code = end.code
        sys.stdout.flush()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


def _serve():
    import gc

    import mcl.cli.main  # noqa: F401
    from tests.runs.studies import JUMP, finish

    with tempfile.TemporaryDirectory() as scratch:
        finish(JUMP, Path(scratch, "out"))
    gc.freeze()
    for line in sys.stdin:
        request = json.loads(line)
        if "poll" in request:
            ended, status = os.waitpid(request["poll"], os.WNOHANG)
            answer = os.waitstatus_to_exitcode(status) if ended else None
        elif not (answer := os.fork()):
            _be_mcl(**request)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    _serve()
