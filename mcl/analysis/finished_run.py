"""A finished run as the plain arrays that figures and sentences are made from.

A *step* is a position on the axis. A study with no axis has one. Only the start of the stored samples is read, which
is a fair sample, so the work does not grow with the size of the run.
"""

import math
import re
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from mcl.arrays import Floats
from mcl.engine import levels
from mcl.engine.estimators import tails
from mcl.errors import MclError, suggestion
from mcl.model import selection
from mcl.results.opened import Opened
from mcl.units import symbols

from . import descriptions
from .bands import Bands, OuterBand, stored_levels
from .base_case import BaseCase
from .descriptions import Description
from .formatting import counted
from .indices import IndexEstimate, RankedInput
from .labels import Labels
from .responses import Slices

SAMPLES = 16384
_MOST_VALUES = 2**22  # that are read from one variable
_ROUNDING = 1e-14  # a standard deviation this small beside the mean is none
_MONEY = re.compile(rf"[$€£¥]|\b[kM]?({symbols.CURRENCY_PATTERN}|ct\b)")


class FinishedRun:
    def __init__(self, opened: Opened, samples: int = SAMPLES) -> None:
        self.opened = opened
        self.model = opened.model
        self.axis = self.model.axis
        self.attrs = opened.attrs
        self.path = opened.path
        self.most_samples = samples
        self._statistics: dict[tuple[str, str], Floats] = {}
        self._rankings: dict[tuple[str, int], list[RankedInput]] = {}
        self._series: dict[str, Floats] = {}
        self._samples: dict[tuple[str, int], Floats] = {}
        self._slices: dict[str, Slices] = {}

    # What the user asks for

    def choose(self, what: str, name: object, known: Collection[str]) -> str:
        """Return the name that the user gave, checked, or else the first."""
        if not known:
            raise MclError(f"{self.path}: this study has no {what}. Add one, and run it again.")
        if name is not None and (not isinstance(name, str) or name not in known):
            raise MclError(f"{self.path}: there is no {what} `{name}`. {suggestion(str(name), known)}")
        return next(iter(known)) if name is None else name

    def output(self, name: object) -> str:
        if isinstance(name, str) and name in self.model.places and name not in self.outputs:
            raise MclError(
                f"{self.path}: there is no output `{name}`, which is only a step of the study. "
                "List it under `outputs`, or take out its `output: false`, and run again."
            )
        return self.choose("output", name, self.outputs)

    def output_or_target(self, name: object) -> str:
        """Return an output, or a target that was ranked."""
        if name in list(self.model.targets) and name not in self.outputs and name not in self.ranked:
            raise MclError(f"{self.path}: the target `{name}` was not ranked. Give it `rank: true`, and run again.")
        return self.choose("output", name, dict.fromkeys([*self.outputs, *self.ranked]))

    def target(self, name: object) -> str:
        return self.choose("target", name, self.model.targets)

    def step(self, year: object = None) -> int:
        """Return the step of a year that the user gave, or else of the last ranked year."""
        try:
            return self.ranked_steps[-1] if year is None else selection.steps(self.model, [year])[0]
        except MclError as error:
            raise MclError(f"{self.path}: {error}") from None

    def need_axis(self, what: str) -> None:
        if self.model.steps < 2:
            raise MclError(f"{self.path}: {what} needs two or more years. Add `years` to the study.")

    def need_samples(self, what: str) -> None:
        if not self.count:
            raise MclError(f"{self.path}: {what} needs stored samples, and this run kept none. Raise `run.store`.")

    def need_ranking(self) -> None:
        if not self.factors:
            raise MclError(f"{self.path}: this run ranked nothing. It needs uncertain inputs, and --sensitivity.")

    # Outputs, and what they are called

    @cached_property
    def logarithms(self) -> dict[str, str]:
        """For each output with `rank_on: log`, the name of its logarithm."""
        return {name: f"log({name})" for name in self.model.outputs if f"log({name})" in self.model.outputs}

    @cached_property
    def outputs(self) -> list[str]:
        """Those with a target first, then those in the same unit, and last the logarithms."""
        outputs = self.model.outputs
        logarithms = set(self.logarithms.values())
        aimed_at = {threshold.output for threshold in self.model.thresholds.values()} & set(outputs)
        units = {outputs[name].unit for name in aimed_at}
        return sorted(outputs, key=lambda x: (x in logarithms, x not in aimed_at, outputs[x].unit not in units))

    @cached_property
    def written_outputs(self) -> list[str]:
        """The outputs without the logarithms that `rank_on: log` adds."""
        return self.outputs[: len(self.outputs) - len(self.logarithms)]

    def ranked_as(self, output: str) -> str:
        return self.logarithms.get(output, output)

    @cached_property
    def descriptions(self) -> dict[str, Description]:
        return descriptions.describe(self.model)

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.model, self.descriptions)

    def unit(self, name: str) -> str:
        """Return the unit of an output, or of a part of one."""
        if name in self.model.outputs:
            return self.model.outputs[name].unit
        return descriptions.technology_unit(self.model, name)

    def is_cost(self, output: str) -> bool:
        if self.model.outputs[output].is_gain:
            return False
        return bool(_MONEY.search(self.unit(output))) or output in self.model.structures

    @cached_property
    def _unchanging(self) -> set[str]:
        series = self.model.targets | self.model.outputs
        return {name for name, x in series.items() if self.model.steps > 1 and len(set(x.nodes)) == 1}

    def changes_over_time(self, output: str) -> bool:
        return self.model.steps > 1 and output not in self._unchanging

    @property
    def axis_skips_years(self) -> bool:
        """Whether the model steps through years that are not reported, in which a target may be reached."""
        return self.axis.report_every > 1

    def when(self, output: str, step: int) -> str:
        """Return ` in 2050`, or nothing for an output that is the same in every year. A target has ` by 2050`."""
        if output in self._unchanging:
            return ""
        return self.model.year_label(step) if output in self.model.outputs else self.by(step)

    def when_any(self, step: int) -> str:
        """Return ` in 2050`, or nothing if every output is the same in every year."""
        return "" if self._unchanging.issuperset(self.outputs) else self.model.year_label(step)

    def by(self, step: int) -> str:
        """Return ` by 2040`, ` by plant 12`, or nothing."""
        return f" by {self.axis.point(self.model.years[step])}" if self.model.years else ""

    def label(self, ranked: str) -> str:
        """Return the label of an output, or `reaching parity` for a target with `rank: true`."""
        if ranked in self.model.outputs or ranked not in self.model.targets:
            return self.labels.output(ranked)
        return f"reaching {self.labels.target(ranked)}"

    def subject(self, output: str, step: int) -> str:
        """Return `pem in 2050`."""
        return self.label(output) + self.when(output, step)

    def output_with_unit(self, output: str, step: int | None = None) -> str:
        """Return `pem in 2050 (EUR/kW)`."""
        subject = self.labels.output(output) if step is None else self.subject(output, step)
        return f"{subject} ({unit})" if (unit := self.unit(output)) else subject

    def input_with_unit(self, name: str) -> str:
        return self.descriptions[name].with_unit(self.labels.input(name))

    # What is in doubt

    @cached_property
    def dropped(self) -> int:
        return int(self.attrs["dropped_samples"])

    def dropped_note(self, group: str = "bands") -> str:
        """Say how many samples a group of the results leaves out. The ranking can lose more than the bands."""
        if not self.dropped or not (count := self.opened.dropped(group)):
            return ""
        return f"{counted(count, 'invalid sample')} ({100 * count / self.attrs['base_samples']:.3g}%) dropped"

    @cached_property
    def untrusted(self) -> dict[str, str]:
        """A sentence for each output or ranked target whose mean or indices cannot be trusted. It starts with that."""
        sentences = tails.untrusted(self.attrs)
        return {name: text.replace(name, self.labels.opening(self.label(name)), 1) for name, text in sentences.items()}

    @cached_property
    def warnings(self) -> list[str]:
        """All else that the run warned of."""
        about_tails = set(tails.untrusted(self.attrs).values())
        return [warning for warning in self.opened.warnings if warning not in about_tails]

    # Statistics over all the samples. Each array has a value for each step.

    def _read(self, group: str, variable: str) -> Floats:
        """Return a variable with all its dimensions but the year as one: (row, step)."""
        if (group, variable) not in self._statistics:
            self._statistics[group, variable] = self.opened.read(group, variable).reshape(-1, self.model.steps)
        return self._statistics[group, variable]

    @cached_property
    def _rows(self) -> dict[str, dict[object, int]]:
        """For each group, the row of each label."""
        dimensions = {"bands": "quantile", "moments": "statistic", "standard_errors": "statistic", "targets": "target"}
        return {
            group: {label: row for row, label in enumerate(self.opened.read(group, dimension).tolist())}
            for group, dimension in dimensions.items()
        }

    def quantile(self, output: str, level: float) -> Floats:
        return self._read("bands", output)[self._rows["bands"][level]]

    def mean(self, output: str) -> Floats:
        return self._read("moments", output)[self._rows["moments"]["mean"]]

    def sd(self, output: str) -> Floats:
        return self._read("moments", output)[self._rows["moments"]["sd"]]

    def standard_error(self, output: str, statistic: str) -> Floats:
        """`statistic` is `mean`, or a level's label such as `p05`."""
        return self._read("standard_errors", output)[self._rows["standard_errors"][statistic]]

    @cached_property
    def outer_band(self) -> OuterBand:
        return OuterBand.following(stored_levels(self.model.run.quantiles, self.opened.levels))

    @cached_property
    def shown_levels(self) -> list[float]:
        """The median, the ends of the outer band, and any other level of `run.quantiles`."""
        asked = stored_levels(self.model.run.quantiles, self.opened.levels)
        return sorted({self.outer_band.low, levels.P50, self.outer_band.high, *asked})

    def bands(self, output: str) -> Bands:
        return Bands(*(self.quantile(output, level) for level in self.outer_band.levels))

    def spread(self, output: str) -> Floats:
        """Return the distance from P5 to P95, which decides how many digits are worth showing."""
        return self.quantile(output, levels.P95) - self.quantile(output, levels.P05)

    def is_uncertain(self, output: str, step: int) -> bool:
        return bool(self.sd(output)[step] > _ROUNDING * abs(self.mean(output)[step]))

    @cached_property
    def base_case(self) -> BaseCase:
        return BaseCase(self.model)

    def targets_of(self, output: str) -> list[str]:
        return [name for name, threshold in self.model.thresholds.items() if threshold.output == output]

    def threshold_is_certain(self, target: str) -> bool:
        return not self.base_case.inputs_of(self.model.thresholds[target].nodes)

    def reached(self, target: str) -> Floats:
        """Return the probability of having reached a target."""
        return self._read("targets", "probability")[self._rows["targets"][target]]

    def reached_error(self, target: str) -> Floats | None:
        """Return the standard error of `reached`. Results of version 1.0 have none."""
        if not self.opened.has("target_errors"):
            return None
        return self._read("target_errors", "standard_error")[self._rows["targets"][target]]

    # The ranking

    @cached_property
    def ranked_steps(self) -> list[int]:
        return sorted(map(self.model.years.index, self.model.run.ranked_years)) or [self.model.steps - 1]

    @cached_property
    def factors(self) -> list[str]:
        """What is ranked: single inputs, and groups of them."""
        return list(self.opened.read("sensitivity", "input").tolist()) if self.opened.has("sensitivity") else []

    @cached_property
    def ranked(self) -> dict[str, int]:
        """The position of each output that has indices, and of each target with `rank: true`."""
        names = self.opened.read("sensitivity", "output").tolist() if self.factors else []
        return {name: position for position, name in enumerate(names)}

    def index(self, output: str, variable: str) -> Floats:
        """Return `S1`, `ST` or the `_conf` of either, as (factor, step). It is NaN where the output is constant."""
        first = self.ranked[output] * len(self.factors)
        return self._read("sensitivity", variable)[first : first + len(self.factors)]

    def ranking(self, output: str, step: int) -> list[RankedInput]:
        """Return the factors, largest ST first. There are none if nothing was ranked, or the output is constant."""
        if output not in self.ranked:
            return []
        if (output, step) not in self._rankings:
            columns = [self.index(output, name)[:, step].tolist() for name in ("S1", "S1_conf", "ST", "ST_conf")]
            ranking = [
                RankedInput(factor, IndexEstimate(first, first_conf), IndexEstimate(total, total_conf))
                for factor, first, first_conf, total, total_conf in zip(self.factors, *columns, strict=True)
                if not math.isnan(total)
            ]
            self._rankings[output, step] = sorted(ranking, key=lambda x: -x.total.value)
        return self._rankings[output, step]

    # The first stored samples

    @cached_property
    def count(self) -> int:
        """How many are read."""
        affordable = _MOST_VALUES // max(self.model.steps, len(self.model.inputs))
        power_of_two = 1 << (affordable.bit_length() - 1)
        return min(self.opened.stored_samples, self.most_samples, power_of_two)

    def series(self, output: str) -> Floats:
        """Return (sample, step), with NaN in dropped samples. Only the last output is kept, to bound the memory."""
        if output not in self._series:
            values = self.opened.read("samples", output, self.count)
            self._series = {output: values.reshape(self.count, self.model.steps)}
        return self._series[output]

    @cached_property
    def valid(self) -> np.ndarray:
        """The numbers of the samples that were not dropped."""
        if not self.dropped:
            return np.arange(self.count)
        return np.flatnonzero(np.isfinite(self.series(self.outputs[0])[:, 0]))

    def samples(self, output: str, step: int) -> Floats:
        """Return an output's values in the valid samples."""
        if (output, step) not in self._samples:
            self.read_ahead([output], [step])
        return self._samples[output, step]

    def read_ahead(self, outputs: Iterable[str], steps: list[int]) -> None:
        """Keep what `samples` will be asked for, so that each output is read once and not once for each year."""
        valid = self.valid if self.dropped else slice(None)
        for output in outputs:
            columns = self.series(output)[:, steps][valid].T.copy()
            self._samples |= {(output, step): column for step, column in zip(steps, columns, strict=True)}

    @cached_property
    def inputs(self) -> dict[str, Floats]:
        """The draws of each input, in the valid samples."""
        draws = self.opened.read("samples", "inputs", self.count)[self.valid].T.copy()
        return dict(zip(self.opened.read("samples", "input").tolist(), draws, strict=True))

    def slices(self, name: str) -> Slices:
        if name not in self._slices:
            self._slices[name] = Slices(self.inputs[name])
        return self._slices[name]
