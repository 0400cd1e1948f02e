"""The questions after the ranking, as whole commands with default options, beside a run and a report."""

import sys
import tempfile
from pathlib import Path

from ruamel.yaml import YAML

import mcl
from benchmarks.measure import MCL, Report, interleaved, process
from mcl.study.source import bundled

ROUNDS, PAIRS = 5, 5


def correlated_speed(path: Path) -> None:
    """`speed`, with its ten most important inputs in correlated pairs."""
    study = YAML(typ="safe").load(bundled()["speed"])
    leading = list(mcl.shapley("speed", samples=4096).table["input"][: 2 * PAIRS])
    study["correlations"] = [{"between": leading[k::PAIRS], "rank": 0.6} for k in range(PAIRS)]
    YAML(typ="safe").dump(study, path)


def shapley(report: Report, folder: Path) -> None:
    correlated_speed(study := folder / "correlated.yaml")
    found = mcl.shapley(study).table.set_index("input")
    closer = mcl.shapley(study, samples=2**20, seed=7).table.set_index("input")
    report.figure("Shapley effects: the widest 95% interval", [found["shapley_conf"].max()], "", most=0.01)
    gap = (found["shapley"] - closer["shapley"]).abs().max()
    report.figure("the largest gap to 2^20 samples with another seed", [gap], "", most=0.01)

    def run() -> None:
        with tempfile.TemporaryDirectory() as out:
            process(*MCL, "run", "speed", "--out", out)

    seconds = interleaved({"mcl run speed": run, "mcl shapley": lambda: process(*MCL, "shapley", study)}, ROUNDS, 1)
    for name, times in seconds.items():
        report.figure(name, times, " s")
    over = [b / a for a, b in zip(*seconds.values(), strict=True)]
    report.figure("mcl shapley, over a default run", over, "×", most=3)


def after_a_run(report: Report, folder: Path, study: str, options: str, observed: str) -> None:
    out = folder / study
    process(*MCL, "run", study, "--out", out)
    jobs = {
        "report": lambda: process(*MCL, "report", out),
        "decide": lambda: process(*MCL, "decide", out, "--among", options),
        "update": lambda: process(*MCL, "update", out, "--observe", observed, "--error", "10%"),
    }
    seconds = interleaved(jobs, ROUNDS, 1)
    report.figure(f"mcl report, on {study}", seconds["report"], " s")
    for name in ("decide", "update"):
        over = [a / b for a, b in zip(seconds[name], seconds["report"], strict=True)]
        report.figure(f"mcl {name}, over that", over, "×", most=1)


def main() -> int:
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        shapley(report, Path(folder))
        after_a_run(report, Path(folder), "electrolysis", "alkaline,pem,soec", "pem@2030=700")
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
