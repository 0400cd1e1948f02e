"""`mcl run` as a whole process, against a script of SALib and NumPy at the same size."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Report, mcl_run, process, warm_up

SAMPLES = 2**18


def main() -> int:
    report = Report()
    warm_up()
    runs = [mcl_run("speed", SAMPLES) for _ in range(3)]
    with tempfile.TemporaryDirectory() as folder:
        peer = process(sys.executable, "-m", "benchmarks.salib_script", SAMPLES, Path(folder, "peer.json"))
        theirs = json.loads(Path(folder, "peer.json").read_text())
    runs += [mcl_run("speed", SAMPLES) for _ in range(3)]

    tables = runs[0][1]
    band, width = tables["bands"][-1], theirs["p95"] - theirs["p05"]
    ranking = [row for row in tables["sensitivity"] if row["year"] == band["year"]]
    band_gap = max(abs(float(band[key]) - x) for key, x in theirs.items() if isinstance(x, float)) / width
    index_gap = max(abs(float(row[key]) - theirs[key][row["input"]]) for row in ranking for key in ("S1", "ST"))
    seconds = [usage.seconds for usage, _ in runs]
    report.figure("mcl run", seconds, " s")
    report.note("the script", f"{peer.seconds:.1f} s, {peer.peak_megabytes:,.0f} MB")
    report.figure("largest gap between their bands, of the P5–P95 width", [100 * band_gap], "%", most=1)
    report.figure("largest gap between their indices", [index_gap], "", most=0.005)
    report.ratio("the whole run, against the script", [peer.seconds] * len(seconds), seconds, 20)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
