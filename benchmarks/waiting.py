"""What a user waits for: starting, compiling, the report, and each bundled study at its default size."""

import sys
import tempfile

from benchmarks.measure import MCL, Report, mcl_run, process, warm_up
from mcl.study.source import bundled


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
    report.figure("mcl reproduce", [process(*MCL, "reproduce").seconds], " s", most=60)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
