"""A billion evaluations, for real: 2^25 base samples of 33 rows."""

import csv
import sys
from pathlib import Path

from benchmarks.measure import Report, mcl_run, warm_up

SAMPLES, ROWS = 2**25, 33
EXPECTED = Path(__file__).parent.parent / "tests" / "expected" / "speed.sensitivity.csv"


def main() -> int:
    report = Report()
    warm_up()
    usage, tables = mcl_run("speed", SAMPLES)
    ours = {(row["year"], row["input"]): row for row in tables["sensitivity"]}
    expected = csv.DictReader(EXPECTED.read_text().splitlines())
    gap = max(abs(float(ours[x["year"], x["input"]][key]) - float(x[key])) for x in expected for key in ("S1", "ST"))
    report.note(f"{SAMPLES * ROWS:,} evaluations of 36 years", f"{usage.seconds:.1f} s, {usage.peak_megabytes:.0f} MB")
    report.figure("largest gap to the expected indices", [gap], "", most=0.005)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
