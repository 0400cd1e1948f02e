"""A user's NumPy function: a whole `mcl.run` on one worker, against only calling the function on SALib's sample."""

import logging
import sys
import tempfile
from collections.abc import Callable
from functools import partial

import numpy as np
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

import mcl
from benchmarks.measure import Report, interleaved
from benchmarks.peers import Array

SAMPLES, ROUNDS = 2**17, 3
CHUNKS = (256, 1024, 4096, 16384)
YEARS = np.arange(1, 31)
BOUNDS = {  # assumed
    "capex": (800, 1600),
    "fixed_om": (0.02, 0.05),
    "power_price": (0.02, 0.08),
    "power_trend": (-0.03, 0.02),
    "efficiency": (48, 56),
    "degradation": (0.002, 0.015),
    "capacity_factor": (0.4, 0.9),
    "rate": (0.04, 0.1),
    "tax": (0.15, 0.35),
    "inflation": (0.01, 0.04),
}
PROBLEM = {"num_vars": len(BOUNDS), "names": list(BOUNDS), "bounds": list(BOUNDS.values())}


def hydrogen_cost(x: Array) -> Array:
    """The levelised cost after tax, from a cash flow over 30 years, as an analyst would write it."""
    capex, fixed_om, price, trend, efficiency, degradation, capacity_factor, rate, tax, inflation = x.T[:, :, None]
    discount = (1 + rate) ** -YEARS
    energy = 8760 * capacity_factor
    output = energy / efficiency * (1 - degradation) ** (YEARS - 1)
    costs = fixed_om * capex + energy * price * (1 + trend) ** YEARS + np.where(YEARS % 10 == 0, 0.3 * capex, 0)
    depreciation = np.where(YEARS <= 15, capex / 15, 0) / (1 + inflation) ** YEARS
    after_tax = ((costs * (1 - tax) - tax * depreciation) * discount).sum(axis=1)
    return (capex[:, 0] + after_tax) / (output * (1 - tax) * discount).sum(axis=1)


def with_a_branch(x: Array) -> Array:
    """The `if` stops the trace."""
    if (x < -1).any():
        raise ValueError("an input is out of range")
    return hydrogen_cost(x)


def in_chunks(rows: Array, chunk: int) -> Array:
    return np.concatenate([hydrogen_cost(rows[start : start + chunk]) for start in range(0, len(rows), chunk)])


def total_indices(model: Callable[[Array], Array]) -> Array:
    study = mcl.from_salib(PROBLEM, model=model)
    options = {"samples": SAMPLES, "workers": 1, "report": False}
    with tempfile.TemporaryDirectory() as out, mcl.run(study, out=out, **options) as results:  # type: ignore[arg-type]
        return results.sensitivity["ST"].sel(input=list(BOUNDS)).values.ravel()


def main() -> int:
    logging.getLogger("mcl").setLevel(logging.ERROR)
    report = Report()
    rows = sample(PROBLEM, SAMPLES, calc_second_order=False, seed=1)
    trials = interleaved({str(chunk): partial(in_chunks, rows[: 2**16], chunk) for chunk in CHUNKS}, 1)
    chunk = int(min(trials, key=trials.__getitem__))
    expected = analyze(PROBLEM, in_chunks(rows, chunk), calc_second_order=False, num_resamples=2, seed=1)["ST"]
    for model in (hydrogen_cost, with_a_branch):
        np.testing.assert_allclose(total_indices(model), expected, atol=0.002)

    jobs = {
        "the function alone": partial(in_chunks, rows, chunk),
        "mcl.run, traced": partial(total_indices, hydrogen_cost),
        "mcl.run, not traced": partial(total_indices, with_a_branch),
    }
    seconds = interleaved(jobs, ROUNDS, 1)
    for name, times in seconds.items():
        report.figure(f"2^17 base samples, {name}", times, " s")
    alone, traced, called = seconds.values()
    report.ratio(f"traced, against the function in chunks of {chunk}", alone, traced, 5)
    report.figure("not traced, over the function", [a / b for a, b in zip(called, alone, strict=True)], "×", most=1.3)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
