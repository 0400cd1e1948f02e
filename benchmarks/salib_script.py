"""The whole job for studies/speed.yaml without mcl: SALib samples, NumPy evaluates, SALib ranks.

    python -m benchmarks.salib_script N OUT.json [--resamples R]

Bands are computed for every year from the A rows; the other rows need only the last year, which alone is
ranked. OUT.json holds the last year: `mean`, `sd`, `p05` ... `p95`, and `S1`, `ST` and `ST_conf` by
input name.
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

from benchmarks.peers import BOUNDS, NAMES, Array, numpy_last_year, plain_numpy

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
CHUNK = 4096
SEED = 1


def in_chunks(model: Callable[[Array], Array], rows: Array) -> Array:
    """The model over SALib's (sample, input) rows, with samples on the result's last axis."""
    starts = range(0, len(rows), CHUNK)
    return np.concatenate([model(np.ascontiguousarray(rows[i : i + CHUNK].T)) for i in starts], axis=-1)


def run(samples: int, resamples: int = 100) -> dict[str, Any]:
    """Last-year statistics and Sobol indices from this many base samples."""
    problem = {"num_vars": len(NAMES), "names": NAMES, "bounds": BOUNDS.tolist()}
    design = sample(problem, samples, calc_second_order=False, seed=SEED)

    costs = in_chunks(plain_numpy, design[:: len(NAMES) + 2])  # each sample's rows are A, AB_1 ... AB_31, B
    bands = {"mean": costs.mean(axis=1), "sd": costs.std(axis=1, ddof=1)}
    for percent, band in zip(PERCENTILES, np.percentile(costs, PERCENTILES, axis=1), strict=True):
        bands[f"p{percent:02d}"] = band

    last_year = in_chunks(numpy_last_year, design)
    indices = analyze(problem, last_year, calc_second_order=False, num_resamples=resamples, seed=SEED)
    result: dict[str, Any] = {key: float(band[-1]) for key, band in bands.items()}
    return result | {key: dict(zip(NAMES, indices[key].tolist(), strict=True)) for key in ("S1", "ST", "ST_conf")}


def main() -> None:
    parser = argparse.ArgumentParser(description="Run the speed study with SALib and NumPy.")
    parser.add_argument("samples", type=int, help="base samples, a power of 2")
    parser.add_argument("out", type=Path, help="the JSON file to write")
    parser.add_argument("--resamples", type=int, default=100, help="for SALib's error bars; 100 is its default")
    arguments = parser.parse_args()
    arguments.out.write_text(json.dumps(run(arguments.samples, arguments.resamples), indent=2) + "\n")


if __name__ == "__main__":
    main()
