"""Cancelling a run's jobs however it ends, even by SIGKILL.

A small shell process outlives the run. Each line on its input lists the jobs that are in the queue. When that input
closes, which the system sees to, it cancels the jobs on the last line and removes the run's keys.
"""

import contextlib
import subprocess
from collections.abc import Iterable
from pathlib import Path

_SCRIPT = """
trap '' HUP INT TERM
while read -r line && [ "$line" != end ]; do jobs=$line; done
for job in $jobs; do "$1" "$job"; done
[ -z "$2" ] || rm -rf -- "$2"
"""
_PATIENCE = 30  # seconds, after which the cancelling carries on alone


class Cleanup:
    def __init__(self, cancel_command: str, key_folder: Path | None) -> None:
        self._process = subprocess.Popen(
            ["/bin/sh", "-c", _SCRIPT, "mcl-cleanup", cancel_command, key_folder or ""],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            text=True,
            start_new_session=True,
        )

    def cover(self, job_ids: Iterable[str]) -> None:
        """Replace the list of jobs to cancel."""
        print(*job_ids, file=self._process.stdin, flush=True)

    def close(self) -> None:
        """Cancel now. Closing the input is not enough, since a forked process may hold it open."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.communicate("end\n", timeout=_PATIENCE)
