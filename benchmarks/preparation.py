"""How preparation grows when a study with a loop has ten times the years, the technologies, or both."""

import sys
from functools import partial

from benchmarks.measure import Report, interleaved
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.model.build import build
from mcl.model.model import Model
from mcl.study.source import Source

TECHNOLOGIES, YEARS = 3, 26  # as in the bundled study `competition`
ALLOWED = 1.5  # times the growth in size, for noise and for caches that a larger model outgrows


def study(technologies: int, years: int) -> str:
    """Technologies that split a market by logit shares of last year's cost. The numbers are assumed."""
    names = [f"t{k}" for k in range(technologies)]
    lines = [f"years: {{from: 2001, to: {2000 + years}}}", "parameters:"]
    lines += [f'  {x}_odds: "exp(-previous({x}, {x}.cost) / 300)"' for x in names]
    lines += ["  odds: " + " + ".join(f"{x}_odds" for x in names), "markets:", "  all: {initial: 1, additions: 50}"]
    lines += [f"  {x}: {{initial: 10, share_of: all, share: {x}_odds / odds}}" for x in names]
    lines += ["technologies:"]
    rate = "{dist: uniform, min: 5%, max: 20%}"
    lines += [f"  {x}: {{cost: {1000 + 10 * k}, market: {x}, learning_rate: {rate}}}" for k, x in enumerate(names)]
    return "\n".join(lines)


def assemble(model: Model, ranked: bool) -> int:
    """Returns the number of instructions for one base sample."""
    options = Options(samples=2**16, seed=1, ranked_steps=(model.steps - 1,) if ranked else ())
    return len(prepare(model, options).plan.design.work.program.code)


def main() -> int:
    report = Report()
    sizes = {"usual": (1, 1), "10× the years": (1, 10), "10× the technologies": (10, 1), "10× both": (10, 10)}
    usual: dict[str, float] = {}
    for size, (wider, longer) in sizes.items():
        source = Source(size, study(TECHNOLOGIES * wider, YEARS * longer))
        model = build(source)
        jobs = {
            "reading and lowering": partial(build, source),
            "the program for bands": partial(assemble, model, False),
            "the program for rankings": partial(assemble, model, True),
        }
        # In a loop every input moves every cost, so the design has a copy of the model for each technology.
        work = dict(zip(jobs, [wider * longer, wider * longer, assemble(model, True)], strict=True))
        for stage, seconds in interleaved(jobs, 3, 1).items():
            each = min(seconds) / work[stage]
            if size == "usual":
                usual[stage] = each
                report.figure(f"{size}: {stage}", [min(seconds)], " s")
            else:
                what = f"{size}: {stage}, {min(seconds):.2f} s, for its size"
                report.figure(what, [each / usual[stage]], "×", most=ALLOWED)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
