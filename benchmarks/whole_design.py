"""A bundled study's whole Sobol design against the same model written by hand, on one core."""

import os
import sys
from collections.abc import Callable

import numpy as np

import mcl
from benchmarks.kernels import fastest_chunks
from benchmarks.measure import Report, interleaved
from benchmarks.peers import Array
from mcl.engine import blocks
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.model.build import build
from mcl.model.model import Model
from mcl.study.source import find

SAMPLES, PEER_SAMPLES, ROUNDS, SEED = 2**14, 2048, 7, 1
Peer = Callable[[Array], Array]  # from (input, sample) to (output, year, sample), each in the study's order


def use_one_core() -> None:
    """Call it before JAX starts, so that its threads share the one core too."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def _design_rows(model: Model) -> Array:
    """(input, row): A, each AB_j and B, for every base sample."""
    p = np.random.default_rng(SEED).random((len(model.inputs), 2 * PEER_SAMPLES))
    draws = np.array([x.distribution.quantile(u, 1 - u) for x, u in zip(model.inputs.values(), p, strict=True)])
    a, b = np.hsplit(draws, 2)
    mixed = [np.where(np.isin(list(model.inputs), members)[:, None], b, a) for members in model.factors.values()]
    return np.hstack([a, *mixed, b])


def compare(report: Report, name: str, numpy_model: Peer, jax_model: Peer) -> None:
    """Ours includes sampling, index sums and histograms. The peers only evaluate rows that are ready."""
    model = build(find(name))
    x = _design_rows(model)
    ours = mcl.load(name).evaluate(dict(zip(model.inputs, x, strict=True))).to_array().transpose(..., "sample")
    for peer in (numpy_model, jax_model):
        np.testing.assert_allclose(peer(x), ours, rtol=1e-9)

    made = prepare(model, Options(samples=SAMPLES, seed=SEED, ranked_steps=(model.steps - 1,))).plan
    jobs = {
        "mcl": lambda: blocks.evaluate(made, blocks.Span(0, SAMPLES)),
        "NumPy": fastest_chunks(numpy_model, x),
        "JAX": fastest_chunks(jax_model, x),
    }
    each = {}
    for job, seconds in interleaved(jobs, ROUNDS, 2).items():
        each[job] = [1e6 * t / (SAMPLES if job == "mcl" else PEER_SAMPLES) for t in seconds]
        report.figure(f"one base sample ({len(model.factors) + 2} rows), {job}", each[job], " µs")
    report.ratio("the whole design, against NumPy", each["NumPy"], each["mcl"], 5)
    report.ratio("the whole design, against JAX", each["JAX"], each["mcl"], 1)
