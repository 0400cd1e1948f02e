"""Rebuild the tables of docs/how-it-works/forecasts.md, and the built-in priors: python -m benchmarks.hindcast FOLDER

FOLDER holds the files of the Performance Curve Database. Exits with 1 if a prior differs from the built-in one.
"""

import logging
import math
import sys
from dataclasses import asdict
from typing import Any

import mcl
from mcl.history import drifting, pooling, study_template

FOLDS, SPLIT = 5, 1980
HORIZONS = ((1, 5), (6, 10), (11, 15), (16, 20))
Scores = dict[str, Any]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def cells(scores: Scores) -> list[str]:
    return [*(f"{100 * share:.1f}" for share in scores["coverage"].values()), f"{scores['crps']:.3f}"]


def print_methods(methods: dict[str, Scores]) -> None:
    header = ["Outcomes inside the band, %", "50%", "80%", "95%", "CRPS", "Equal weights: 50%", "80%", "95%", "CRPS"]
    print_table(header, [[name, *cells(scores), *cells(scores["equal_weight"])] for name, scores in methods.items()])


def held_between(scores: Scores, first: int, last: int) -> str:
    chosen = [x for x in scores["by_horizon"] if first <= x["horizon"] <= last]
    held = sum(x["coverage"]["95"] * x["forecasts"] for x in chosen)
    return f"{100 * held / sum(x['forecasts'] for x in chosen):.1f}"


def print_hindcasts(panel: str) -> None:
    recent = mcl.hindcast(panel, shrink=True).to_dict()["methods"]
    whole = mcl.hindcast(panel, model="drifting", folds=FOLDS, shrink=True).to_dict()["methods"]
    later = mcl.hindcast(panel, model="drifting", split=SPLIT).to_dict()["methods"]
    print(f"{whole['diff']['forecasts']:,} forecasts for {whole['diff']['series']} technologies\n")
    print_methods(
        {
            "whole histories: drifting, in five folds": whole["drifting"],
            "whole histories: constant": whole["diff"],
            "whole histories: constant, shrunk": whole["shrunk"],
            "whole histories: log-log regression": whole["log"],
            "last five changes: constant": recent["diff"],
            "last five changes: constant, shrunk": recent["shrunk"],
            "last five changes: log-log regression": recent["log"],
            "no history: the pooled prior": recent["prior"],
            f"from {SPLIT} on: drifting, fitted up to {SPLIT}": later["drifting"],
            f"from {SPLIT} on: constant": later["diff"],
        }
    )
    print_table(
        ["Inside the 95% band, by years ahead", *(f"{first} to {last}" for first, last in HORIZONS)],
        [
            [name, *(held_between(whole[method], *span) for span in HORIZONS)]
            for name, method in (("drifting, in five folds", "drifting"), ("constant", "diff"))
        ],
    )


def priors_are_built_in(panel: str) -> bool:
    pooled = mcl.pool(panel)["block"]
    fitted = mcl.pool(panel, model="drifting")
    built_in = asdict(drifting.PRIOR)
    print(f"The pooled prior:\n    {pooled}")
    print("The drifting model:\n    " + ", ".join(f"{name} {fitted[name]:.5f}" for name in built_in))
    agrees = all(math.isclose(fitted[name], value, rel_tol=2e-3, abs_tol=1e-4) for name, value in built_in.items())
    return agrees and pooled == study_template.block(pooling.PRIOR)


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    logging.getLogger("mcl").setLevel(logging.ERROR)  # each call would list the same skipped rows
    try:
        print_hindcasts(sys.argv[1])
        same = priors_are_built_in(sys.argv[1])
    except mcl.MclError as error:
        sys.exit(str(error))
    print("Both are the built-in ones." if same else "These differ from the built-in ones, in mcl/history/.")
    return int(not same)


if __name__ == "__main__":
    sys.exit(main())
