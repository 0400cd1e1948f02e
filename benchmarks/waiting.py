"""What a user waits for: starting, compiling, the report, a batch, and each bundled study at its default size."""

import sys
import tempfile

from benchmarks.measure import MCL, ROUNDS, Report, mcl_run, process, warm_up
from mcl.study.source import bundled


def seconds_of_run(*options: object) -> float:
    with tempfile.TemporaryDirectory() as out:
        return process(*MCL, "run", "speed", "--out", out, *options).seconds


def in_a_batch(report: Report) -> None:
    sweep = "--sweep", "markets.own.initial=1,2,3,4,5,6,7,8"
    batch, alone = zip(*((seconds_of_run(*sweep) / 8, seconds_of_run()) for _ in range(ROUNDS)), strict=True)
    report.ratio("each of 8 runs in a sweep, over one alone", batch, alone)


def main() -> int:
    report, rounds = Report(), range(5)
    warm_up()
    pairs = [(process(*MCL, "eval", "speed"), process(sys.executable, "-c", "import numba")) for _ in rounds]
    report.figure("mcl eval", [ours.seconds for ours, _ in pairs], " s")
    report.figure("  beyond importing numba", [a.seconds - b.seconds for a, b in pairs], " s", most=1)
    with tempfile.TemporaryDirectory() as folder:
        empty = "env", f"NUMBA_CACHE_DIR={folder}"
        cold = process(*empty, *MCL, "run", "speed", "--samples", 128, "--no-report", "--out", f"{folder}/out")
    report.figure("compiling, in the first run", [cold.seconds - mcl_run("speed", 128)[0].seconds], " s", most=30)
    for study in bundled():
        with tempfile.TemporaryDirectory() as out:
            usage = process(*MCL, "run", study, "--out", out)
            report.figure(f"mcl run {study}, with its report", [usage.seconds], " s", most=60)
            if study == "electrolysis":
                report.figure("  mcl report alone", [process(*MCL, "report", out).seconds], " s")
    in_a_batch(report)
    report.figure("mcl reproduce", [process(*MCL, "reproduce").seconds], " s", most=60)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
