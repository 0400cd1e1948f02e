"""Which option is best, what choosing it may cost, and what is worth finding out before choosing."""

from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcl.analysis.comparison import Comparison, Option
from mcl.analysis.finished_run import FinishedRun
from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.kernels.instructions import SCRAMBLES

from .information import informed_choices
from .scrambles import Measured, Sample

SAMPLES = 2**18  # the most that are read
_REGRESSED = 2**16  # of those, for the value of knowing an input
_FEWEST = 8 * SCRAMBLES
_ROUNDING = 1e-14  # two runs may reach the same value by different arithmetic
Numbers = NDArray[np.int64]


class Prospect(NamedTuple):
    option: Option
    mean: Measured
    probability_best: Measured  # options that tie share it
    regret: Measured  # the mean gap to the best option in each sample


class Information(NamedTuple):
    label: str
    worth: Measured


@dataclass(frozen=True)
class DecisionAnalysis:
    comparison: Comparison
    year: float | None
    highest: bool  # whether the highest value is the best
    prospects: list[Prospect]
    information: dict[str, Information]  # for each input or group, the most valuable first
    samples: int
    warnings: list[str]

    @property
    def best(self) -> Prospect:
        """On average."""
        return min(self.prospects, key=lambda x: x.regret.value)

    @property
    def likeliest(self) -> Prospect:
        return max([self.best, *self.prospects], key=lambda x: x.probability_best.value)

    @property
    def perfect_information(self) -> Measured:
        """Knowing everything would remove the regret of the option that is best on average."""
        return self.best.regret


def _runs(comparison: Comparison) -> list[FinishedRun]:
    return list(dict.fromkeys(option.run for option in comparison.options))


def _valid_for_all(comparison: Comparison) -> Numbers:
    """The numbers of the samples that are stored and valid for every option."""
    return reduce(partial(np.intersect1d, assume_unique=True), (run.valid for run in _runs(comparison)))


def is_decidable(comparison: Comparison) -> bool:
    return bool(comparison.paired.all()) and len(_valid_for_all(comparison)) >= _FEWEST


def _shared_samples(comparison: Comparison) -> Numbers:
    if not comparison.paired.all():
        a, b = (comparison.options[k].name for k in np.argwhere(~comparison.paired)[0])
        raise MclError(
            f"{a} and {b} differ in their seed or their inputs, so their samples are not the same states of the "
            "world. Run them as scenarios of one study, with one seed."
        )
    for option in comparison.options:
        option.run.need_samples("a decision")
    numbers = _valid_for_all(comparison)
    if len(numbers) < _FEWEST:
        raise MclError(f"{comparison.first.path}: only {len(numbers)} samples are valid for all options. Run more.")
    return numbers


def _draws(runs: list[FinishedRun], name: str, numbers: Numbers) -> Floats:
    """Scenarios may give an input different distributions, but its draws rise together. Take the finest."""
    found = [run.inputs[name][np.searchsorted(run.valid, numbers)] for run in runs if name in run.model.inputs]
    return found[0] if len(found) == 1 else max(found, key=lambda values: len(np.unique(values)))


def _knowable(runs: list[FinishedRun]) -> dict[str, tuple[str, list[str]]]:
    """The label and the inputs of each input or group. Correlated inputs stand one by one, and also together."""
    found = {}
    for run in reversed(runs):
        for name, members in (run.model.groups | run.model.factors).items():
            found[name] = run.labels.input(name), [x for x in members if x in run.model.inputs]
    return found


def _information(comparison: Comparison, numbers: Numbers, losses: Floats, best: int) -> dict[str, Information]:
    runs = _runs(comparison)
    regret = float((losses[best] - losses.min(axis=0)).mean())
    is_first_half = numbers[:_REGRESSED] % SCRAMBLES < SCRAMBLES // 2
    order = np.argsort(~is_first_half, kind="stable")
    numbers, losses = numbers[order], losses[:, order]
    sample = Sample(numbers)
    found = {}
    for name, (label, members) in _knowable(runs).items():
        worth = Measured(0.0, 0.0)
        if regret:
            choices = informed_choices([_draws(runs, x, numbers) for x in members], losses, int(is_first_half.sum()))
            gain = sample.mean(losses[best] - losses[choices, np.arange(len(choices))])
            worth = Measured(min(max(gain.value, 0.0), regret), gain.conf)
        found[name] = Information(label, worth)
    return dict(sorted(found.items(), key=lambda item: (-item[1].worth.value, item[0])))


def _warnings(comparison: Comparison, valid: int) -> list[str]:
    found = [
        x.run.untrusted[x.output] if x.name == x.output else f"{x.name}: {x.run.untrusted[x.output]}"
        for x in comparison.options
        if x.output in x.run.untrusted
    ]
    if found:
        found.append("Regret and the value of information are means too, so they are in the same doubt.")
    if (read := min(x.run.count for x in comparison.options)) > valid:
        found.append(f"{read - valid:,} of {read:,} samples are invalid for some option, and are left out for all.")
    return found


def decide(comparison: Comparison, year: float | None, highest: bool = False) -> DecisionAnalysis:
    numbers = _shared_samples(comparison)
    values = np.array([x.run.series(x.output)[numbers, x.run.step(year)] for x in comparison.options])
    losses = -values if highest else values
    lowest = losses.min(axis=0)
    is_best = losses - lowest <= _ROUNDING * np.abs(lowest)
    regrets = np.where(is_best, 0, losses - lowest)
    shares = is_best / is_best.sum(axis=0)

    sample = Sample(numbers)
    prospects = [
        Prospect(option, sample.mean(values[k]), sample.mean(shares[k]), sample.mean(regrets[k]))
        for k, option in enumerate(comparison.options)
    ]
    best = int(np.argmin([x.regret.value for x in prospects]))
    information = _information(comparison, numbers, np.where(is_best, lowest, losses), best)
    warnings = _warnings(comparison, len(numbers))
    if comparison.is_of_gains and not highest:
        warnings.append("These options are returns, but the lowest is taken as the best. Give --highest.")
    return DecisionAnalysis(comparison, year, highest, prospects, information, len(numbers), warnings)
