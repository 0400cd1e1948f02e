"""Timing, and printing figures beside their targets."""

import csv
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

MCL = (sys.executable, "-m", "mcl")
ROUNDS = int(os.environ.get("BENCHMARK_ROUNDS", 3))  # of the benchmarks that time whole processes


class Report:
    def __init__(self) -> None:
        self.missed = False

    def note(self, what: str, text: str) -> None:
        print(f"  {what:<62} {text}", flush=True)

    def figure(
        self, what: str, values: Sequence[float], unit: str, least: float | None = None, most: float | None = None
    ) -> None:
        """The median of repeated measurements, with their range."""
        middle = statistics.median(values)
        text = f"{middle:.4g}{unit}" + (f" ({min(values):.4g} to {max(values):.4g})" if len(values) > 1 else "")
        if least is not None or most is not None:
            met = (least is None or middle >= least) and (most is None or middle <= most)
            target = f"at least {least:g}" if least is not None else f"at most {most:g}"
            text += f"; {target}{unit}: {'met' if met else 'MISSED'}"
            self.missed |= not met
        self.note(what, text)

    def ratio(
        self,
        what: str,
        above: Sequence[float],
        below: Sequence[float],
        least: float | None = None,
        most: float | None = None,
    ) -> None:
        self.figure(what, [a / b for a, b in zip(above, below, strict=True)], "×", least, most)


def interleaved(jobs: Mapping[str, Callable[[], object]], rounds: int, repeats: int = 3) -> dict[str, list[float]]:
    """Seconds for each job in each round: the best of a few. Taking turns spreads a noisy spell over all."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            marks = [time.perf_counter()]
            for _ in range(repeats):
                job()
                marks.append(time.perf_counter())
            seconds[name].append(min(b - a for a, b in itertools.pairwise(marks)))
    return seconds


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_megabytes: float


def process(*command: object, expect: int = 0, cwd: Path | None = None) -> Usage:
    """A whole process. A child's peak memory starts from its parent's, so keep the caller small."""
    with tempfile.TemporaryFile() as log:
        began = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, cwd=cwd)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != expect:
            log.seek(0)
            sys.exit(f"{command} ended with {child.returncode}:\n{log.read().decode()}")
    return Usage(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def mcl_run(study: object, samples: int, *options: object) -> tuple[Usage, dict[str, list[dict[str, str]]]]:
    """`mcl run` into a fresh folder, and the tables that it wrote."""
    os.sync()  # so that the disk is not still busy with the run before
    with tempfile.TemporaryDirectory() as out:
        usage = process(*MCL, "run", study, "--no-report", "--samples", samples, "--out", out, *options)
        return usage, {x.stem: list(csv.DictReader(x.read_text().splitlines())) for x in Path(out).glob("*.csv")}


def warm_up() -> None:
    """Fill the kernel cache, as any earlier run would have."""
    mcl_run("speed", 128)
