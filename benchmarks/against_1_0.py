"""Whole commands with their default options, against version 1.0: its ten bundled studies, and `--help`."""

import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks import version_1
from benchmarks.measure import MCL, ROUNDS, Report, process

HELP_ROUNDS = 15


def run_seconds(tree: Path, study: str, *options: object) -> float:
    with tempfile.TemporaryDirectory() as out:
        seconds = process(*MCL, "run", study, "--out", out, *options, cwd=tree).seconds
        assert Path(out, "report.html").exists()
    return seconds


def studies(report: Report, old: Path, new: Path) -> None:
    for tree in (old, new):  # this study uses every kernel, so both caches are then full
        run_seconds(tree, "methanol", "--samples", 128)
    gains = []  # (study, round)
    for study in sorted(path.stem for path in old.glob("studies/*.yaml")):
        then, now = zip(*((run_seconds(old, study), run_seconds(new, study)) for _ in range(ROUNDS)), strict=True)
        gains.append([a / b for a, b in zip(then, now, strict=True)])
        seconds = f"{statistics.median(then):.1f} s, now {statistics.median(now):.1f} s"
        report.figure(f"mcl run {study}: {seconds}", gains[-1], "×")
    means = [statistics.geometric_mean(each_round) for each_round in zip(*gains, strict=True)]
    report.figure(f"the geometric mean of those {len(gains)}", means, "×", least=1.7)


def help_text(report: Report, old: Path, new: Path) -> None:
    rounds = [[process(*MCL, "--help", cwd=tree).seconds for tree in (old, new)] for _ in range(HELP_ROUNDS)]
    then, now = zip(*rounds, strict=True)
    report.ratio(f"mcl --help: {statistics.median(then):.2f} s, now {statistics.median(now):.2f} s", then, now, least=2)


def main() -> int:
    report = Report()
    with version_1.checked_out() as old:
        studies(report, old, version_1.ROOT)
        help_text(report, old, version_1.ROOT)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
