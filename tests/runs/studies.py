"""Small studies with assumed numbers, and running them in this process with a record of the work done."""

from collections import Counter
from pathlib import Path

from mcl.engine.schedulers.threads import Threads
from mcl.model.build import build
from mcl.runs import driver, options
from mcl.runs.progress import Progress
from mcl.study.source import Source

UNIFORMS = """\
parameters:
  u: {dist: uniform, min: 0, max: 1}
  v: {dist: uniform, min: 0, max: 1}
"""
PLAIN = UNIFORMS + "outputs: {y: u + 2 * v}\n"
# P95 lies just below a jump, so its quantiles need a second count and a run goes through every stage.
JUMP = (
    UNIFORMS
    + """\
years: {from: 2020, to: 2022}
outputs:
  jump: where(u < 0.955, u, 1000 * u)
  trend: u + (year - 2020) * v
targets:
  high: {output: trend, above: 1}
"""
)
# One draw in 65,536 is invalid.
RARELY_INVALID = UNIFORMS + "outputs: {y: sqrt(u - 1 / 65536) + v}\n"


class Watch(Progress):
    """Counts the base samples that each stage goes through. `at(stage, done)` is called at each update."""

    def __init__(self, at=lambda stage, done: None):
        self.work, self._at, self._last = Counter(), at, ("", 0)

    def update(self, stage, done, total, seconds_left):
        if stage == self._last[0] and done > self._last[1]:
            self.work[stage] += done - self._last[1]
        self._last = stage, done
        self._at(stage, done)


def chosen(model, samples=None, **choices):
    return options.resolve(model, options.Overrides(samples, **choices))


def finish(text, out="out", *, samples=16384, workers=1, store=None, watch=None, **choices):
    """Run a study. Returns the base samples that each stage went through."""
    model = build(Source("study.yaml", text, None, {} if store is None else {"run.store": str(store)}))
    watch, ending = watch or Watch(), {key: choices.pop(key) for key in ("deadline", "report") if key in choices}
    driver.run(model, chosen(model, samples, **choices), Path(out), Threads(workers), watch, **ending)
    return watch.work


def interrupt(text, out="out", *, stage="Evaluating", after=1, **choices):
    """Run a study until Ctrl-C arrives in some stage. Returns the work done."""

    def at(now, done):
        if now == stage and done >= after:
            raise KeyboardInterrupt

    watch = Watch(at)
    try:
        finish(text, out, watch=watch, **choices)
    except KeyboardInterrupt:
        return watch.work
    raise AssertionError(f"the run never came to {stage}")


def files(out="out"):
    """Every byte of the results, stored samples included."""
    found = {path.name: path.read_bytes() for path in Path(out).iterdir() if path.is_file()}
    assert {"results.nc", "bands.csv"} <= found.keys()
    return found


def fresh(text, **choices):
    """The files of an unbroken run in a new folder."""
    out = f"fresh-{len(list(Path().glob('fresh-*')))}"
    finish(text, out, **choices)
    return files(out)


def differing(ours, theirs):
    return sorted(name for name in ours.keys() | theirs.keys() if ours.get(name) != theirs.get(name))
