"""Real `mcl` processes that start in milliseconds, forked from the server in fork_server.py."""

import atexit
import functools
import itertools
import json
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

from tests.examples import ROOT

PATIENCE = 120  # seconds, for anything that a test waits on
_numbers = itertools.count()


def until(happened):
    limit = time.monotonic() + PATIENCE
    while not (found := happened()):
        if time.monotonic() > limit:
            raise TimeoutError("what the test waits for did not happen")
        time.sleep(0.003)
    return found


@functools.cache
def _server():
    """It ends, and kills any process that is left, when its input closes: that is, however the tests end."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    server = subprocess.Popen([sys.executable, "-m", "tests.runs.fork_server"], cwd=ROOT, text=True, **pipes)
    atexit.register(server.communicate, timeout=PATIENCE)
    return server


def _ask(**request):
    server = _server()
    try:
        print(json.dumps(request), file=server.stdin, flush=True)
        if not select.select([server.stdout], [], [], PATIENCE)[0]:
            raise TimeoutError("the fork server does not answer")
        return json.loads(server.stdout.readline())
    except BaseException:  # a late answer must not be taken for that of the next question
        _server.cache_clear()
        raise


class Process:
    """Leaving its `with` block kills it."""

    def __init__(self, arguments, conditions):
        self._log, self._code = Path(f"process-{next(_numbers)}").absolute(), None
        self._log.with_suffix(".err").touch()
        place = {"folder": os.getcwd(), "environment": dict(os.environ), "log": str(self._log)}
        self.pid = _ask(arguments=arguments, conditions=conditions, **place)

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
        until(lambda: happened() or self.code is not None)
        return bool(happened())

    def wait(self):
        until(lambda: self.code is not None)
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
    """The conditions are the keywords of `fork_server.arrange`. No run draws a report."""
    no_report = ["--no-report"] * (arguments[0] == "run")
    return Process([*map(str, arguments), *no_report], conditions)


def command(*arguments, expect=0, **conditions):
    with start(*arguments, **conditions) as process:
        assert process.wait() == expect, process.stderr
    return process
