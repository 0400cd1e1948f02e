"""`mcl run` as a whole process against a script of SALib and NumPy: at a given size, and to a given accuracy."""

import json
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.measure import Report, mcl_run, process, warm_up

PEER_SAMPLES = 2**17  # at 2^20 the script's design alone would take 8.6 GB, so its time is scaled up from here
ACCURACY = 0.005
Tables = dict[str, list[dict[str, str]]]


def script(samples: int, resamples: int = 100) -> tuple[float, dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "peer.json")
        usage = process(sys.executable, "-m", "benchmarks.salib_script", samples, out, "--resamples", resamples)
        return usage.seconds, json.loads(out.read_text())


def last_year(tables: Tables, key: str) -> dict[str, float]:
    year = tables["bands"][-1]["year"]
    return {row["input"]: float(row[key]) for row in tables["sensitivity"] if row["year"] == year}


def gap(ours: dict[str, float], theirs: dict[str, float]) -> float:
    return max(abs(ours[name] - theirs[name]) for name in theirs)


def at_a_size(report: Report) -> Tables:
    runs = {power: [mcl_run("speed", 2**power) for _ in range(3)] for power in (18, 20)}
    imports = script(2)[0]
    (usual, theirs), (bare, _) = script(PEER_SAMPLES), script(PEER_SAMPLES, 2)
    report.note("the script at 2^17", f"{usual:.1f} s; with no error bars {bare:.1f} s; imports {imports:.1f} s")
    for power, least in ((18, 20), (20, 150)):
        seconds = [usage.seconds for usage, _ in runs[power] + [mcl_run("speed", 2**power) for _ in range(2)]]
        scaled = [imports + (x - imports) * 2**power / PEER_SAMPLES for x in (usual, bare)]
        report.figure(f"mcl run at 2^{power}", seconds, " s")
        report.ratio("  against the script, scaled", [scaled[0]] * len(seconds), seconds, least)
        report.figure("  against the script with no error bars, scaled", [scaled[1] / x for x in seconds], "×")
    tables = runs[20][0][1]
    band = tables["bands"][-1]
    width = theirs["p95"] - theirs["p05"]
    band_gap = max(abs(float(band[key]) - x) for key, x in theirs.items() if isinstance(x, float)) / width
    report.figure("largest gap between their bands, of the P5–P95 width", [100 * band_gap], "%", most=1)
    index_gap = max(gap(last_year(tables, key), theirs[key]) for key in ("S1", "ST"))
    report.figure("largest gap between their indices", [index_gap], "", most=ACCURACY)
    return tables


def to_an_accuracy(report: Report, exact: dict[str, float]) -> None:
    """Each tool at the first size at which its own error bars are narrow enough. The script's search is not counted."""
    runs = [mcl_run("speed", 2**20, "--precision", ACCURACY, "--seed", seed) for seed in range(2, 7)]
    ours = [usage.seconds for usage, _ in runs]
    report.figure(f"mcl run --precision {ACCURACY}", ours, " s")
    report.figure("  its largest error in ST", [gap(last_year(x, "ST"), exact) for _, x in runs], "", most=ACCURACY)
    samples = 1024
    while max((found := script(samples))[1]["ST_conf"].values()) > ACCURACY:
        samples *= 2
    report.note(f"the script, at the {samples:,} base samples that its error bars need", f"{found[0]:.1f} s")
    report.figure("  its largest error in ST", [gap(found[1]["ST"], exact)], "")
    report.figure("time to that accuracy, against the script", [found[0] / statistics.median(ours)], "×")


def main() -> int:
    report = Report()
    warm_up()
    to_an_accuracy(report, last_year(at_a_size(report), "ST"))
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
