"""A study ten times the usual size, and studies past the limits."""

import json
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import MCL, Report, mcl_run, process, warm_up

MEMORY_CAP_KB = 2_000_000


def study(components: int, markets: int, years: int) -> str:
    """The speed study at another size. Its numbers are assumed."""

    def uniform(low: float, high: float) -> dict[str, object]:
        return {"dist": "uniform", "min": low, "max": high}

    market = {"initial": 1, "growth": uniform(0.1, 0.4), "decline": 0.96}
    part = {"cost": uniform(20, 80), "learning_rate": uniform(0.05, 0.2)}
    parts = {f"p{k}": part | {"market": f"m{k % markets}"} for k in range(components)}
    return json.dumps(
        {
            "years": {"from": 2001, "to": 2000 + years},
            "markets": {f"m{k}": market for k in range(markets)},
            "technologies": {"system": {"components": parts}},
        }
    )


def kernel_time(text: str) -> tuple[float, float]:
    """Seconds to prepare, and to evaluate one base sample on one core."""
    from mcl.engine import blocks
    from mcl.engine.options import Options
    from mcl.engine.prepared import prepare
    from mcl.model.build import build
    from mcl.study.source import Source

    began = time.perf_counter()
    model = build(Source("large", text))
    made = prepare(model, Options(samples=8192, seed=1, ranked_steps=(model.steps - 1,))).plan
    prepared = time.perf_counter() - began
    return prepared, min(blocks.evaluate(made, blocks.Span(0, 8192)).seconds for _ in range(5)) / 8192


def main() -> int:
    report, large = Report(), study(140, 20, 100)
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(50))
    too_large = {
        "aliases that expand to 2^50 entries": aliases,
        "100,000 levels of nesting": "outputs: " + "[" * 100_000,
        "5,000 inputs": study(2500, 1, 10),
        "900 components over 1,000 years": study(900, 20, 1000),
    }
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "study.yaml"), Path(folder, "out")
        for what, text in too_large.items():
            path.write_text(text)
            capped = "sh", "-c", f'ulimit -v {MEMORY_CAP_KB} && exec "$@"', "sh"
            usage = process(*capped, *MCL, "run", path, "--out", out, expect=2)
            report.note(f"refusing {what}", f"{usage.seconds:.1f} s, {usage.peak_megabytes:.0f} MB")
        path.write_text(large)
        usage, _ = mcl_run(path, 65536)
    report.note(
        "mcl run: 300 inputs, 140 components, 100 years, 2^16", f"{usage.seconds:.1f} s, {usage.peak_megabytes:.0f} MB"
    )
    (_, usual), (prepared, each) = kernel_time(study(14, 3, 36)), kernel_time(large)
    report.figure("its preparation", [prepared], " s", most=10)
    work = 140 * 100 / (14 * 36)
    report.note(
        "its time for a base sample, over the usual study's",
        f"{each / usual:.0f}×, for {work:.0f}× the component-years",
    )
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
