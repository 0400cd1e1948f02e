"""Options side by side. An option is one output of one run."""

import itertools
import math
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError, suggestion

from . import cheaper
from .bands import OuterBand
from .finished_run import FinishedRun
from .percentages import RunInPercent

SAMPLES = 65536
MOST_OPTIONS = 24


@dataclass(frozen=True)
class Option:
    name: str  # in data
    run: FinishedRun
    output: str
    label: str  # for people


@dataclass(frozen=True)
class Upset:
    """The option that is most often the lowest is not the one with the lowest mean. Both are given by number."""

    likeliest: int
    best_on_average: int
    chance: float  # that the likeliest is the lowest
    means: list[float]  # of every option
    is_clear: bool  # whether the two means differ by more than their sampling errors


def share_draws(a: FinishedRun, b: FinishedRun) -> bool:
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
    def first(self) -> FinishedRun:
        return self.options[0].run

    @property
    def unit(self) -> str:
        return self.first.unit(self.options[0].output)

    @property
    def is_of_gains(self) -> bool:
        """Whether the highest option is the best."""
        return all(x.run.model.outputs[x.output].is_gain for x in self.options)

    def as_shown(self) -> "Comparison":
        """Return the comparison for a page or a figure, in per cent if all its options are read that way."""
        if not all(x.run.model.outputs[x.output].is_fraction for x in self.options):
            return self
        shown = {x.run: RunInPercent(x.run.opened, x.run.most_samples) for x in self.options}
        return replace(self, options=[replace(x, run=shown[x.run]) for x in self.options])

    @property
    def lower(self) -> str:
        """The word for it. A thing is cheaper, but `the cost of` it is lower."""
        first = self.options[0]
        names_a_cost = first.label != first.name and re.search(r"\b(cost|price)\b", first.label, re.IGNORECASE)
        return "cheaper" if first.run.is_cost(first.output) and not names_a_cost else "lower"

    @property
    def changes_over_time(self) -> bool:
        return len(self.years) > 1 and any(x.run.changes_over_time(x.output) for x in self.options)

    def when(self, year: float | None) -> str:
        """Return ` in 2050`, or nothing if no option changes over time."""
        return self.first.axis.at(year) if any(x.run.when(x.output, 0) for x in self.options) else ""

    @property
    def outer_band(self) -> OuterBand:
        """The outer band that all the runs share, or else the default one."""
        bands = {option.run.outer_band for option in self.options}
        return bands.pop() if len(bands) == 1 else OuterBand()

    @cached_property
    def years(self) -> list[float]:
        """The years that all the runs have."""
        return [year for year in self.first.model.years if all(year in x.run.model.years for x in self.options)]

    def year(self, year: object) -> float | None:
        """The user's, checked, or else the first run's ranked year, or else the last that all have."""
        if year is not None:
            steps = [option.run.step(year) for option in self.options]
            return self.first.model.years[steps[0]]
        ranked = self.first.model.table_years[self.first.step()]
        return ranked if ranked is None or ranked in self.years else self.years[-1]

    def _samples(self, k: int, years: Sequence[float | None]) -> Floats:
        run = self.options[k].run
        run.need_samples("a comparison")
        return run.series(self.options[k].output)[:, [run.step(year) for year in years]].T.copy()

    def odds_of(self, j: int, k: int, years: Sequence[float | None]) -> list[cheaper.Odds]:
        """Return the odds, in each year, that option j is cheaper than option k."""
        both = zip(self._samples(j, years), self._samples(k, years), strict=True)
        return [cheaper.odds(a, b, self.paired[j, k]) for a, b in both]

    def odds(self, year: float | None) -> cheaper.OddsTable:
        """Return the odds that each option is cheaper than each other one."""
        values = [self._samples(k, [year])[0] for k in range(len(self.options))]
        table = np.full((len(cheaper.Odds._fields), len(values), len(values)), np.nan)
        for j, k in itertools.permutations(range(len(values)), 2):
            table[:, j, k] = cheaper.odds(values[j], values[k], self.paired[j, k])
        return cheaper.OddsTable(*table)

    @cached_property
    def paired(self) -> np.ndarray:
        return np.array([[share_draws(a.run, b.run) for b in self.options] for a in self.options])

    def method(self) -> str:
        if self.paired.all():
            fewest = min(x.run.count for x in self.options)
            count = min(int((x.run.valid < fewest).sum()) for x in self.options)
            most = "up to " if any(x.run.dropped for x in self.options) else ""  # the runs may drop different samples
            return f"Paired by sample, on {most}{count:,} samples: the draws are shared."
        a, b = (self.options[k].label for k in np.argwhere(~self.paired)[0])
        return (
            f"{a} and {b} differ in their seed or their inputs. Such runs are compared as if independent; "
            "scenarios of one study with one seed are paired by sample."
        )

    def cautions(self) -> list[str]:
        """Return what each option's own run said about its dropped samples and heavy tails."""
        cautions = []
        for option in self.options:
            run = option.run
            if dropped := run.dropped_note():
                cautions.append(f"{option.label}: {dropped}.")
            if tail := run.untrusted.get(option.output):
                cautions.append(tail if option.name == option.output else f"{option.label}: {tail}")
        return cautions

    def chances_of_lowest(self, year: float | None) -> Floats:
        """Return the probability that each option is the lowest of all. Options that tie share the sample."""
        values = [self._samples(k, [year])[0] for k in range(len(self.options))]
        count = min(map(len, values))
        table = np.array([samples[:count] for samples in values])
        for k, paired_with in enumerate(self.paired):
            if leader := int(paired_with.argmax()):  # runs that share no draws must not share their order
                table[k] = np.random.default_rng(leader).permutation(table[k])
        return cheaper.chances_of_lowest(table)

    def upset(self, year: float | None) -> Upset | None:
        """Return the likeliest winner and the option that is best on average, if they differ."""
        steps = [option.run.step(year) for option in self.options]
        means = [float(x.run.mean(x.output)[step]) for x, step in zip(self.options, steps, strict=True)]
        errors = [x.run.standard_error(x.output, "mean")[step] for x, step in zip(self.options, steps, strict=True)]
        chances = self.chances_of_lowest(year)
        likeliest, best = int(chances.argmax()), int(np.argmin(means))
        noise_in_chance = 2 / math.sqrt(min(option.run.count for option in self.options))
        noise_in_mean = 2 * math.hypot(errors[likeliest], errors[best])
        if chances[likeliest] - chances[best] > noise_in_chance and means[likeliest] > means[best]:
            is_clear = means[likeliest] - means[best] > noise_in_mean
            return Upset(likeliest, best, float(chances[likeliest]), means, bool(is_clear))
        return None


def _run_names(runs: Sequence[FinishedRun]) -> list[str]:
    """Each folder's name, with as much of its path as it takes to tell them apart."""
    paths = [x.path.absolute().parent if x.path.name == "results.nc" else x.path.absolute() for x in runs]
    paths = [type(path)(os.path.normpath(path)) for path in paths]
    path, times = Counter(paths).most_common(1)[0]
    if times > 1:
        raise MclError(f"{path}: this run is given twice. Give it once; its own outputs can be compared too.")
    tails = (["/".join(path.parts[-depth:]) for path in paths] for depth in itertools.count(1))
    return next(names for names in tails if len(set(names)) == len(names))


def _kind(option: Option) -> tuple[str, str]:
    """Say what options must have in common: a unit and an axis."""
    run = option.run
    return f"in {run.unit(option.output) or 'no unit'}", f"over {run.axis.label if run.model.years else 'no axis'}"


def _checked(options: list[Option]) -> Comparison:
    first = options[0]
    if not 2 <= len(options) <= MOST_OPTIONS:
        remedy = "Give fewer runs, or choose outputs" if len(options) > 2 else "Give several runs, or name outputs"
        raise MclError(
            f"a comparison takes 2 to {MOST_OPTIONS} options, but this has {len(options):,}. {remedy} with --output."
        )
    for option in options[1:]:
        for ours, theirs in zip(_kind(first), _kind(option), strict=True):
            if ours != theirs:
                raise MclError(f"{first.name} is {ours}, but {option.name} is {theirs}. Compare like with like.")
    comparison = Comparison(first.output if all(x.output == first.output for x in options) else "", options)
    if first.run.model.years and not comparison.years:
        raise MclError(f"{first.run.path}: the runs have no {first.run.axis.name} in common. Widen one study.")
    return comparison


def _options(runs: dict[str, FinishedRun], outputs: Sequence[str]) -> list[Option]:
    pairs = []
    for name, run in runs.items():
        if not (own := [output for output in outputs if output in run.outputs]):
            raise MclError(f"{run.path}: there is no output `{outputs[0]}`. {suggestion(outputs[0], run.outputs)}")
        pairs += [(name, output) for output in own]
    for output in [x for x in outputs if x not in {output for _, output in pairs}]:
        next(iter(runs.values())).output(output)
    if len(runs) == 1:
        pattern = "{output}"
    elif len(outputs) == 1:
        pattern = "{run}"
    else:
        pattern = "{run}: {output}"
    options = []
    for name, output in pairs:
        label = pattern.format(run=name, output=runs[name].labels.output(output))
        options.append(Option(pattern.format(run=name, output=output), runs[name], output, label))
    return options


def comparisons(runs: Sequence[FinishedRun], outputs: Sequence[str]) -> list[Comparison]:
    """The named outputs of all the runs against one another.

    With none named: for several runs, each output that all have; for one run, its outputs of one unit.
    """
    named = dict(zip(_run_names(runs), runs, strict=True))
    own = [run.written_outputs for run in runs]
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
