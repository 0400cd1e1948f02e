"""On one core: a plant simulated hour by hour, against NumPy vectorised over samples."""

import sys
from functools import partial

import numpy as np
from numpy.typing import NDArray

from benchmarks.measure import Report, interleaved, mcl_run
from mcl.engine.machine import Machine, rows
from mcl.engine.sampling.inverse_cdf import Tables
from mcl.kernels.dispatch import Equipment, Operation
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.profiles import Profile
from mcl.model.graph.program import stores
from mcl.model.graph.routines import CallResult
from mcl.study.source import bundled

Array = NDArray[np.float64]
SAMPLES, ROUNDS, SEED = 2**14, 3, 1
CHUNKS = (4096, 8192, 16384)
# Tonnes of hydrogen an hour, for a 12 MW electrolyser on wind, with a small grid connection.
RANGES = Equipment(
    first_supply=(0.5, 0.8),
    second_supply=(0, 0),
    third_supply=(0, 0),
    connection=(0, 0.1),
    max_price=(25, 40),
    firm=(0, 0.05),
    least_made=(0.01, 0.04),
    most_made=(0.2, 0.25),
    least_feed=(0.02, 0.1),
    most_feed=(0.1, 0.2),
    store=(3, 9),
    reserve=(0.5, 2),
)


def plain_numpy(plant: Equipment, wind: list[float], prices: list[float]) -> Array:
    """The same rules and totals. It is spared the two supplies that are not used, which the kernel is not."""
    level, running = np.zeros_like(plant.store), np.zeros(len(plant.store), bool)
    restart = np.maximum(plant.least_feed, plant.reserve)
    per_least = 1 / plant.least_made
    table = np.zeros((len(Operation._fields), len(level)))
    made_sum, operating, bought_sum, paid, curtailed, fed, reacting, starts, stored, peak, gain = table
    for counted in (False, True):
        peak[:], gain[:] = level, -level
        for factor, price in zip(wind, prices, strict=True):
            own = plant.first_supply * factor
            wanted = np.where(price <= plant.max_price, plant.most_made, plant.firm)
            possible = np.minimum(np.maximum(own, np.minimum(own + plant.connection, wanted)), plant.most_made)
            possible *= possible >= plant.least_made
            stock = level + possible
            runs = (stock >= restart) | (running & (stock >= plant.least_feed))
            feed = np.minimum(np.maximum(stock - plant.reserve, plant.least_feed), plant.most_feed) * runs
            after = np.minimum(stock - feed, plant.store)
            if counted:
                made = np.minimum(possible, plant.store - level + feed)
                bought = np.maximum(made - own, 0)
                made_sum += made
                operating += np.minimum(made * per_least, 1)
                bought_sum += bought
                paid += bought * price
                curtailed += np.maximum(own - made, 0)
                fed += feed
                reacting += runs
                starts += runs > running
                stored += np.maximum(made - feed, 0)
                np.maximum(peak, after, out=peak)
            level, running = after, runs
    gain += level
    return table


def main() -> int:
    report, graph, bounds = Report(), Graph(), np.array(RANGES)
    wind, prices = np.loadtxt(bundled()["methanol"].parent / "data/simulated_year.csv", delimiter=",", skiprows=1).T
    x = bounds[:, :1] + np.diff(bounds) * np.random.default_rng(SEED).random((len(bounds), SAMPLES))
    profile = Profile(np.column_stack([wind, 0 * wind, 0 * wind, prices]))
    operands = [graph.input(row) for row in range(len(x))]
    nodes = [graph.call(CallResult(profile, k), operands) for k in range(len(Operation._fields))]
    machine = Machine(assemble(graph, stores(nodes)), Tables.of([]), SAMPLES)
    inputs = rows(len(x), SAMPLES)
    inputs[:, :SAMPLES] = x

    def peer(chunk: int) -> Array:
        parts = (Equipment(*x[:, k : k + chunk]) for k in range(0, SAMPLES, chunk))
        return np.hstack([plain_numpy(part, wind.tolist(), prices.tolist()) for part in parts])

    machine.run(inputs, SAMPLES)
    np.testing.assert_allclose(machine.outputs[:, :SAMPLES], peer(SAMPLES), rtol=1e-10, atol=1e-10)
    trials = {chunk: interleaved({"": partial(peer, chunk)}, 1, 1)[""] for chunk in CHUNKS}
    best = min(CHUNKS, key=trials.__getitem__)
    seconds = interleaved({"mcl": lambda: machine.run(inputs, SAMPLES), "NumPy": partial(peer, best)}, ROUNDS, 1)
    for name, times in seconds.items():
        report.figure(f"one year of hours, {name}", [1e6 * t / SAMPLES for t in times], " µs")
    report.ratio(f"one year of hours, against NumPy in chunks of {best}", seconds["NumPy"], seconds["mcl"], 5)
    mcl_run("methanol", 128)  # fills the kernel cache
    report.figure("mcl run methanol, with no report", [mcl_run("methanol", 2**16)[0].seconds], " s", most=60)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
