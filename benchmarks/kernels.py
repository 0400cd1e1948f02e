"""On one core: one evaluation, the whole Sobol design, and inverse CDFs."""

import os
import re
import statistics
import sys
from collections.abc import Callable

import numpy as np
import scipy.stats
from SALib.analyze import sobol

from benchmarks import peers, version_1
from benchmarks.bare import bare_loop
from benchmarks.measure import Report, interleaved
from mcl.engine import blocks
from mcl.engine.design import COUNT
from mcl.engine.estimators import indices
from mcl.engine.machine import Machine, rows
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.engine.sampling.draws import Sampler
from mcl.kernels.instructions import FUSED, Op
from mcl.kernels.machine import execute
from mcl.model.build import build
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.program import Program, stores
from mcl.model.model import Model
from mcl.study.source import Source, find

SAMPLES, ROUNDS, SEED = 2**14, 9, 1
CHUNKS = (128, 256, 512, 1024, 2048, 4096, 16384)
KERNEL_OF_VERSION_1 = f"""
import mcl
from mcl.engine import blocks, pilot, plan
model = mcl.load("speed")._model
made = plan.plan(model, {SEED}, pilot.pilot(model, {SEED}), [model.steps - 1], False, False)
print(min(blocks.evaluate(made, blocks.Span(0, {SAMPLES}, {{}})).seconds for _ in range(20)))
"""


def fastest_chunks(model: Callable[[peers.Array], object], x: peers.Array) -> Callable[[], object]:
    """A peer is given its input in whichever size of chunk suits it best, cut beforehand."""

    def job(size: int) -> Callable[[], object]:
        parts = [np.ascontiguousarray(x[:, k : k + size]) for k in range(0, x.shape[1], size)]
        return lambda: [model(part) for part in parts]

    jobs = {str(size): job(size) for size in CHUNKS}
    seconds = interleaved(jobs, 2, 2)
    return jobs[min(seconds, key=lambda size: min(seconds[size]))]


def one_evaluation(report: Report, model: Model) -> str:
    """Returns the name of the fastest tuned peer."""
    x = peers.BOUNDS[:, :1] + np.diff(peers.BOUNDS) * np.random.default_rng(SEED).random((len(peers.NAMES), SAMPLES))
    program = assemble(model.graph, stores(model.series))
    machine, inputs = Machine(program, Sampler(model, 1).tables(), SAMPLES), rows(len(x), SAMPLES)
    inputs[:, :SAMPLES] = x
    models = {"plain NumPy": peers.plain_numpy, **peers.tuned()}
    operations = [model.graph.nodes[node][0] for node in model.live]
    calls = operations.count(Op.EXP2), operations.count(Op.LOG2)
    jobs = {"mcl": lambda: machine.run(inputs, SAMPLES), "its bare exp2 and log2": lambda: bare_loop(*calls, SAMPLES)}
    jobs["plain NumPy in one piece"] = lambda: peers.plain_numpy(x)
    seconds = interleaved(jobs | {name: fastest_chunks(peer, x) for name, peer in models.items()}, ROUNDS)
    for peer in models.values():
        np.testing.assert_allclose(machine.outputs[:, :SAMPLES], peer(x), rtol=1e-12)
    for name, times in seconds.items():
        report.figure(f"one evaluation, {name}", [1e9 * t / SAMPLES for t in times], " ns")
    fastest = min(list(models)[1:], key=lambda name: statistics.median(seconds[name]))
    report.ratio("one evaluation, against plain NumPy", seconds["plain NumPy"], seconds["mcl"])
    report.ratio("one evaluation, against JAX jit", seconds["JAX"], seconds["mcl"], 2)
    report.ratio(f"one evaluation, against the fastest peer ({fastest})", seconds[fastest], seconds["mcl"], 2.5)
    over = [a / b for a, b in zip(seconds["mcl"], seconds["its bare exp2 and log2"], strict=True)]
    report.figure(f"the machine, over a bare loop of {calls[0]} exp2 and {calls[1]} log2", over, "×", most=2)
    return fastest


def whole_design(report: Report, model: Model, fastest: str) -> None:
    """Ours includes sampling, index sums and histograms. The peers only evaluate rows that are ready."""
    made = prepare(model, Options(samples=SAMPLES, seed=SEED, ranked_steps=(model.steps - 1,))).plan
    count = 1024
    factors = len(peers.NAMES)
    points = np.empty((2 * factors, count))
    made.design.work.points.fill(0, count, points)
    a, b = peers.BOUNDS[:, :1] + np.diff(peers.BOUNDS) * points.reshape(2, factors, count)
    design = np.stack([a, *(np.where(np.arange(factors)[:, None] == j, b, a) for j in range(factors)), b], axis=2)
    x = design.reshape(factors, -1)
    jobs = {
        "mcl": lambda: blocks.evaluate(made, blocks.Span(0, SAMPLES)),
        "plain NumPy": fastest_chunks(peers.plain_numpy, x),
        fastest: fastest_chunks(peers.tuned()[fastest], x),
    }
    seconds = interleaved(jobs, ROUNDS, 2)
    each = {name: [1e6 * t / (SAMPLES if name == "mcl" else count) for t in times] for name, times in seconds.items()}

    sums = blocks.evaluate(made, blocks.Span(0, count)).totals.total()
    found = indices.estimate(sums[made.design.series_slots], sums[COUNT, 0], made.design.rows)
    for year, y in enumerate(peers.plain_numpy(x)):
        expected = sobol.analyze({"num_vars": factors, "names": peers.NAMES}, y, False, num_resamples=2, seed=SEED)
        np.testing.assert_allclose(found.value[year], [*expected["S1"], *expected["ST"]], atol=1e-10)
    for name, times in each.items():
        report.figure(f"one base sample (33 rows), {name}", times, " µs")
    report.ratio("the whole design, against plain NumPy", each["plain NumPy"], each["mcl"])
    report.ratio(f"the whole design, against {fastest}", each[fastest], each["mcl"], 20)


def calls_of(wanted: Op, program: Program) -> int:
    """How often one sample calls a function, in fused instructions and in the terms of sums too."""
    containing = {wanted}
    for (first, _), both in FUSED.items():
        if first in containing:
            containing.add(both)
    ops = np.where(program.code[:, 0] == Op.SUM, program.code[:, -1], program.code[:, 0])
    return int(np.isin(ops, list(containing)).sum())


def design_over_bare(report: Report, model: Model) -> None:
    """Version 1.0 is timed in a process of its own, in turns with this one."""
    made = prepare(model, Options(samples=SAMPLES, seed=SEED, ranked_steps=(model.steps - 1,))).plan
    exp2s, log2s = (calls_of(op, made.design.work.program) for op in (Op.EXP2, Op.LOG2))
    jobs = {
        "mcl": lambda: blocks.evaluate(made, blocks.Span(0, SAMPLES)),
        "bare": lambda: bare_loop(exp2s, log2s, SAMPLES),
    }
    ours, bare, earlier = [], [], []
    with version_1.checked_out() as tree:
        for _ in range(5):
            earlier.append(float(version_1.python(tree, KERNEL_OF_VERSION_1)))
            seconds = interleaved(jobs, 1, 20)
            ours += seconds["mcl"]
            bare += seconds["bare"]
    report.ratio(f"the whole design, over a bare loop of {exp2s} exp2 and {log2s} log2", ours, bare)
    report.ratio("  the same for version 1.0", earlier, bare)
    report.ratio("  our time over that of 1.0, with 5% for noise", ours, earlier, most=1.05)


def inverse_cdf(report: Report, keys: str, frozen: scipy.stats.rv_continuous) -> None:
    model, graph = build(Source("draws", f"outputs: {{x: {{dist: {keys}}}}}")), Graph()
    sampler = Sampler(model, 1)
    program = assemble(graph, stores(list(sampler.draws(graph, 0).values())))
    machine, u = Machine(program, sampler.tables(), SAMPLES), rows(1, SAMPLES)
    sampler.points(SEED).fill(0, SAMPLES, u)
    seconds = interleaved({"mcl": lambda: machine.run(u, SAMPLES), "scipy": lambda: frozen.ppf(u[0, :SAMPLES])}, 3)
    np.testing.assert_allclose(machine.outputs[0, :SAMPLES], frozen.ppf(u[0, :SAMPLES]), rtol=1e-9)
    ours, theirs = (1e9 * min(times) / SAMPLES for times in seconds.values())
    report.note(f"one draw of {keys}", f"{ours:.1f} ns; scipy {theirs:.0f} ns")


def vector_instructions(report: Report) -> None:
    found = re.findall(r"\bv?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)(pd|sd)\b(.*)", execute.assembly())
    counts = {name: sum(kind == "pd" and name in rest for kind, rest in found) for name in ("zmm", "ymm", "xmm")}
    counts["scalar"] = sum(kind == "sd" for kind, _ in found)
    report.note("x86 arithmetic in the machine's assembly", ", ".join(f"{n} {name}" for name, n in counts.items()))


def main() -> int:
    if sys.platform == "linux":  # before JAX starts, so that its threads share the one core too
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    report, model = Report(), build(find("speed"))
    assert list(model.inputs) == peers.NAMES
    whole_design(report, model, one_evaluation(report, model))
    design_over_bare(report, model)
    inverse_cdf(report, "normal, mean: 9, sd: 1", scipy.stats.norm(9, 1))
    inverse_cdf(report, "beta, alpha: 2, beta: 5", scipy.stats.beta(2, 5))
    inverse_cdf(report, "gamma, a: 3", scipy.stats.gamma(3))
    vector_instructions(report)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
