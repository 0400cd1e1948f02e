"""A whole run on two cores against scipy.stats.sobol_indices around the fastest peer, with no imports or compiling."""

import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import mcl
from benchmarks import peers
from benchmarks.measure import Report, interleaved

SAMPLES = 2**20
PEER_SAMPLES = 2**15  # at 2^20 scipy would hold 17 GB of rows, so its time is scaled up from here
CHUNKS = (256, 1024, 4096)


def on_two_threads(model: Callable[[peers.Array], peers.Array], chunk: int, x: peers.Array) -> peers.Array:
    out = np.empty((peers.YEARS, x.shape[1]))

    def fill(start: int) -> None:
        out[:, start : start + chunk] = model(np.ascontiguousarray(x[:, start : start + chunk]))

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(fill, range(0, x.shape[1], chunk)))
    return out


def fastest_peer() -> tuple[str, Callable[[peers.Array], peers.Array]]:
    x = np.repeat(peers.BOUNDS.mean(axis=1, keepdims=True), 2**15, axis=1)
    models = {
        f"{name} in chunks of {chunk}": partial(on_two_threads, model, chunk)
        for name, model in peers.tuned().items()
        for chunk in CHUNKS
    }
    seconds = interleaved({name: partial(model, x) for name, model in models.items()}, 2, 2)
    best = min(seconds, key=lambda name: min(seconds[name]))
    return best, models[best]


def main() -> int:
    report = Report()
    name, model = fastest_peer()
    answers: dict[str, Any] = {}
    distributions = [stats.uniform(low, high - low) for low, high in peers.BOUNDS]

    def theirs() -> None:
        answers["scipy"] = stats.sobol_indices(func=model, n=PEER_SAMPLES, dists=distributions, rng=1).total_order

    def ours() -> None:
        with tempfile.TemporaryDirectory() as out, mcl.run("speed", samples=SAMPLES, out=out, report=False) as results:
            answers["mcl"] = results.sensitivity["ST"].sel(output="system", input=peers.NAMES).values.T

    ours()
    seconds = interleaved({"mcl": ours, "scipy": theirs}, 5, 1)
    scaled = [x * SAMPLES / PEER_SAMPLES for x in seconds["scipy"]]
    report.figure("mcl.run at 2^20", seconds["mcl"], " s")
    report.figure(f"scipy around {name}, scaled from 2^15", scaled, " s")
    report.figure("largest gap between their ST", [np.abs(answers["mcl"] - answers["scipy"]).max()], "", most=0.005)
    report.ratio("the run, against scipy", scaled, seconds["mcl"], 5)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
