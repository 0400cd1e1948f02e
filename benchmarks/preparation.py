"""How preparation grows when a study with a loop has ten times the years, the technologies, or both."""

import sys
import time

from benchmarks.measure import Report
from mcl.engine.options import Options
from mcl.engine.prepared import prepare
from mcl.model.build import build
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


def costs(technologies: int, years: int) -> dict[str, tuple[float, float]]:
    """The processor seconds that each stage takes, in all and for each technology-year that it handles."""
    began = time.process_time()
    model = build(Source("competition", study(technologies, years)))
    found = {"reading and lowering": (time.process_time() - began, technologies * years)}
    for stage, ranked_steps in {"the program for bands": (), "the program for rankings": (years - 1,)}.items():
        began = time.process_time()
        prepare(model, Options(samples=2**16, seed=1, ranked_steps=ranked_steps))
        # In a loop every input moves every cost, so the design has a whole copy of the model for each of its rows.
        copies = len(model.factors) + 2 if ranked_steps else 1
        found[stage] = (time.process_time() - began, technologies * years * copies)
    return {stage: (seconds, seconds / size) for stage, (seconds, size) in found.items()}


def best_of(count: int, technologies: int, years: int) -> dict[str, tuple[float, float]]:
    repeats = [costs(technologies, years) for _ in range(count)]
    return {stage: min(repeat[stage] for repeat in repeats) for stage in repeats[0]}


def main() -> int:
    report = Report()
    usual = best_of(3, TECHNOLOGIES, YEARS)
    for stage, (seconds, _) in usual.items():
        report.figure(f"usual: {stage}", [seconds], " s")
    for size, (wider, longer) in {"years": (1, 10), "technologies": (10, 1), "both": (10, 10)}.items():
        for stage, (seconds, each) in best_of(1 if size == "both" else 3, TECHNOLOGIES * wider, YEARS * longer).items():
            what = f"10× {size}: {stage}, {seconds:.2f} s; for its size"
            report.figure(what, [each / usual[stage][1]], "×", most=ALLOWED)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
