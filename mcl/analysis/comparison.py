"""Options side by side. An option is one output of one run."""

import itertools
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError, suggestion

from . import cheaper
from .findings import Findings

SAMPLES = 65536
MOST_OPTIONS = 24


@dataclass(frozen=True)
class Option:
    name: str
    found: Findings
    output: str


def share_draws(a: Findings, b: Findings) -> bool:
    """Whether sample n of one run is the same state of the world as sample n of the other.

    That takes one seed, and one input to each dimension of the sequence. Otherwise an input would have two different
    draws, or two unrelated inputs the same one.
    """
    if a.attrs["seed"] != b.attrs["seed"]:
        return False
    ours, theirs = ({(name, x.model.dimensions[name][0]) for name in x.model.inputs} for x in (a, b))
    both = ours | theirs
    return len(both) == len({name for name, _ in both}) == len({dimension for _, dimension in both})


@dataclass(frozen=True)
class Comparison:
    subject: str  # the output that all the options are, if they are
    options: list[Option]

    @property
    def first(self) -> Findings:
        return self.options[0].found

    @property
    def unit(self) -> str:
        return self.first.unit(self.options[0].output)

    @property
    def lower(self) -> str:
        return "cheaper" if self.first.is_cost(self.options[0].output) else "lower"

    @cached_property
    def years(self) -> list[int]:
        """Those that all the runs have."""
        return [year for year in self.first.model.years if all(year in x.found.model.years for x in self.options)]

    def year(self, year: object) -> int | None:
        """The user's, checked, or else the first run's ranked year, or else the last that all have."""
        if year is not None:
            steps = [option.found.step(year) for option in self.options]
            return self.first.model.years[steps[0]]
        ranked = self.first.model.table_years[self.first.step()]
        return ranked if ranked is None or ranked in self.years else self.years[-1]

    def _samples(self, k: int, years: Sequence[int | None]) -> Floats:
        found = self.options[k].found
        found.need_samples("a comparison")
        return found.series(self.options[k].output)[:, [found.step(year) for year in years]].T.copy()

    def odds_of(self, j: int, k: int, years: Sequence[int | None]) -> Floats:
        """(Odds, year) that option j is cheaper than option k."""
        both = zip(self._samples(j, years), self._samples(k, years), strict=True)
        return np.array([cheaper.odds(a, b, self.paired[j, k]) for a, b in both]).T

    def odds(self, year: int | None) -> Floats:
        """(Odds, option, other). NaN where an option meets itself."""
        values = [self._samples(k, [year])[0] for k in range(len(self.options))]
        table = np.full((len(cheaper.Odds._fields), len(values), len(values)), np.nan)
        for j, k in itertools.permutations(range(len(values)), 2):
            table[:, j, k] = cheaper.odds(values[j], values[k], self.paired[j, k])
        return table

    @cached_property
    def paired(self) -> np.ndarray:
        return np.array([[share_draws(a.found, b.found) for b in self.options] for a in self.options])

    def method(self) -> str:
        if self.paired.all():
            fewest = min(x.found.count for x in self.options)
            count = min(int((x.found.valid < fewest).sum()) for x in self.options)
            most = "up to " * any(x.found.dropped for x in self.options)  # the runs may drop different samples
            return f"Paired by sample, on {most}{count:,} samples: the draws are shared."
        a, b = (self.options[k].name for k in np.argwhere(~self.paired)[0])
        return (
            f"{a} and {b} differ in their seed or their inputs. Such runs are compared as if independent; "
            "scenarios of one study with one seed are paired by sample."
        )

    def cautions(self) -> list[str]:
        return [f"{x.name}: {x.found.dropped_note}." for x in self.options if x.found.dropped]


def _run_names(runs: Sequence[Findings]) -> list[str]:
    """Each folder's name, with as much of its path as it takes to tell them apart."""
    paths = [x.path.absolute().parent if x.path.name == "results.nc" else x.path.absolute() for x in runs]
    paths = [type(path)(os.path.normpath(path)) for path in paths]
    path, times = Counter(paths).most_common(1)[0]
    if times > 1:
        raise MclError(f"{path}: this run is given twice. Give it once; its own outputs can be compared too.")
    tails = (["/".join(path.parts[-depth:]) for path in paths] for depth in itertools.count(1))
    return next(names for names in tails if len(set(names)) == len(names))


def _checked(options: list[Option]) -> Comparison:
    first = options[0]
    if not 2 <= len(options) <= MOST_OPTIONS:
        remedy = "Give fewer runs, or choose outputs" if len(options) > 2 else "Give several runs, or name outputs"
        raise MclError(
            f"a comparison takes 2 to {MOST_OPTIONS} options, but this has {len(options):,}. {remedy} with --output."
        )
    for option in options[1:]:
        kinds = [
            (
                f"in {x.found.unit(x.output) or 'no unit'}",
                f"over {x.found.axis.label if x.found.model.years else 'no axis'}",
            )
            for x in (first, option)
        ]
        for ours, theirs in zip(*kinds, strict=True):
            if ours != theirs:
                raise MclError(f"{first.name} is {ours}, but {option.name} is {theirs}. Compare like with like.")
    comparison = Comparison(first.output if all(x.output == first.output for x in options) else "", options)
    if first.found.model.years and not comparison.years:
        raise MclError(f"{first.found.path}: the runs have no {first.found.axis.name} in common. Widen one study.")
    return comparison


def _options(runs: dict[str, Findings], outputs: Sequence[str]) -> list[Option]:
    pairs = []
    for name, found in runs.items():
        if not (own := [output for output in outputs if output in found.outputs]):
            raise MclError(f"{found.path}: there is no output `{outputs[0]}`. {suggestion(outputs[0], found.outputs)}")
        pairs += [(name, output) for output in own]
    for output in [x for x in outputs if x not in {output for _, output in pairs}]:
        next(iter(runs.values())).output(output)
    label = "{1}" if len(runs) == 1 else "{0}" if len(outputs) == 1 else "{0}: {1}"
    return [Option(label.format(name, output), runs[name], output) for name, output in pairs]


def comparisons(runs: Sequence[Findings], outputs: Sequence[str]) -> list[Comparison]:
    """The named outputs of all the runs against one another.

    With none named: for several runs, each output that all have; for one run, its outputs of one unit.
    """
    named = dict(zip(_run_names(runs), runs, strict=True))
    own = [[x for x in found.outputs if x not in found.logarithms.values()] for found in runs]
    if outputs:
        sets = [list(dict.fromkeys(outputs))]
    elif len(runs) == 1:
        units = {runs[0].unit(x): [y for y in own[0] if runs[0].unit(y) == runs[0].unit(x)] for x in own[0]}
        sets = [alike for alike in units.values() if len(alike) > 1] or [own[0][:1]]
    elif common := [x for x in own[0] if all(x in other for other in own)]:
        sets = [[x] for x in common]
    elif all(len(names) == 1 for names in own):
        sets = [list(dict.fromkeys(names[0] for names in own))]
    else:
        raise MclError(f"{runs[0].path}: the runs have no output in common. Name one of each with --output.")
    return [_checked(_options(named, chosen)) for chosen in sets]
