"""Stored results as the plain arrays that figures and sentences are made from.

A *step* is a position on the axis. A study with no axis has one. Only the start of the stored samples is read, which
is a fair sample, so the work does not grow with the size of the run.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcl.arrays import Floats
from mcl.engine.estimators import tails
from mcl.engine.estimators.summary import INDEX_COLUMNS
from mcl.errors import MclError, suggestion
from mcl.model import diagnosis, selection
from mcl.results.opened import Opened

from .descriptions import Description, describe, technology_unit
from .formatting import counted, is_zero

SAMPLES = 16384
_VALUES = 2**22  # the most that are read from one variable
_MONEY = re.compile(r"[$€£¥]|\b[kM]?(EUR|USD|GBP|JPY|CNY|CHF|AUD|CAD|INR|[NDS][OKE]K|ct\b)")


@dataclass(frozen=True)
class Index:
    input: str
    first: float
    first_conf: float
    total: float
    total_conf: float

    @property
    def first_is_zero(self) -> bool:
        return is_zero(self.first, self.first_conf)

    @property
    def total_is_zero(self) -> bool:
        return is_zero(self.total, self.total_conf)


class Findings:
    def __init__(self, opened: Opened, samples: int = SAMPLES) -> None:
        self.model, self.groups, self.attrs, self.path = opened.model, opened.groups, opened.attrs, opened.path
        self.axis, self.dropped = self.model.axis, int(self.attrs["dropped_samples"])
        fitting = 1 << (_VALUES // max(self.model.steps, len(self.model.inputs))).bit_length() - 1
        self.count = min(self.groups["samples"].sizes.get("sample", 0), samples, fitting)
        self._series: dict[str, Floats] = {}

    def choose(self, what: str, name: object, known: Collection[str]) -> str:
        """A name that the user gave, checked, or else the first."""
        if not known:
            raise MclError(f"{self.path}: this study has no {what}. Add one, and run it again.")
        if name is not None and (not isinstance(name, str) or name not in known):
            raise MclError(f"{self.path}: there is no {what} `{name}`. {suggestion(str(name), known)}")
        return next(iter(known)) if name is None else name

    @cached_property
    def outputs(self) -> list[str]:
        """Those with a target first, then those in the same unit, and last the logarithms that `rank_on: log` adds."""
        outputs, logarithms = self.model.outputs, set(self.logarithms.values())
        aimed_at = {threshold.output for threshold in self.model.thresholds.values()} & set(outputs)
        units = {outputs[name].unit for name in aimed_at}
        return sorted(outputs, key=lambda x: (x in logarithms, x not in aimed_at, outputs[x].unit not in units))

    @cached_property
    def logarithms(self) -> dict[str, str]:
        return {name: f"log({name})" for name in self.model.outputs if f"log({name})" in self.model.outputs}

    def output(self, name: object) -> str:
        return self.choose("output", name, self.outputs)

    def target(self, name: object) -> str:
        return self.choose("target", name, self.model.targets)

    @property
    def ranked_steps(self) -> list[int]:
        return sorted(map(self.model.years.index, self.model.run.ranked_years)) or [self.model.steps - 1]

    def step(self, year: object = None) -> int:
        """Of a year that the user gave, or else of the last ranked year."""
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
        if "sensitivity" not in self.groups:
            raise MclError(f"{self.path}: this run ranked nothing. It needs uncertain inputs, and --sensitivity.")

    def unit(self, name: str) -> str:
        """Of an output, or of a part of one."""
        return self.model.outputs[name].unit if name in self.model.outputs else technology_unit(self.model, name)

    def is_cost(self, output: str) -> bool:
        return bool(_MONEY.search(self.unit(output))) or output in self.model.structures

    def label(self, name: str, step: int | None = None) -> str:
        """`pem in 2050 (EUR/kW)`."""
        when, unit = "" if step is None else self.model.year_label(step), self.unit(name)
        return f"{name}{when} ({unit})" if unit else name + when

    def by(self, step: int) -> str:
        """` by 2040`, ` by plant 12`, or nothing."""
        return f" by {self.axis.point(self.model.years[step])}" if self.model.years else ""

    @property
    def dropped_note(self) -> str:
        share = self.dropped / self.attrs["base_samples"]
        return f"{counted(self.dropped, 'invalid sample')} ({100 * share:.3g}%) dropped" if self.dropped else ""

    def statistics(self, group: str, output: str) -> Floats:
        """(row, step) of `bands` (P5, P10, P25, P50, P75, P90, P95), `moments` or `standard_errors`."""
        return self.groups[group].variables[output].values.reshape(-1, self.model.steps)

    def bands(self, output: str) -> Floats:
        return self.statistics("bands", output)

    def moves(self, output: str) -> bool:
        """Whether it differs from one step to another."""
        return len(set(self.model.outputs[output].nodes)) > 1

    def varies(self, output: str, step: int) -> bool:
        mean, sd = self.statistics("moments", output)[:, step]
        return bool(sd > 1e-14 * abs(mean))

    @cached_property
    def base(self) -> dict[str, list[float]]:
        """The base case of each output, and the threshold of each target under `targets.NAME`."""
        series = {name: output.nodes for name, output in self.model.outputs.items()}
        series |= {f"targets.{name}": threshold.nodes for name, threshold in self.model.thresholds.items()}
        return diagnosis.base_values(self.model, series)

    def targets_of(self, output: str) -> list[str]:
        return [name for name, threshold in self.model.thresholds.items() if threshold.output == output]

    def threshold_is_certain(self, target: str) -> bool:
        return not diagnosis.inputs_of(self.model, self.model.thresholds[target].nodes)

    def reached(self, target: str) -> Floats:
        """The probability by each step."""
        return self.groups["targets"]["probability"].sel(target=target).values.reshape(-1)

    @cached_property
    def factors(self) -> list[str]:
        return self.groups["sensitivity"]["input"].values.tolist() if "sensitivity" in self.groups else []

    def indices(self, output: str) -> Floats:
        """(INDEX_COLUMNS, factor, step), NaN where the output is constant."""
        return self._indices[:, list(self.model.outputs).index(output)]

    @cached_property
    def _indices(self) -> Floats:
        group, shape = self.groups["sensitivity"], (len(self.model.outputs), -1, self.model.steps)
        return np.array([group.variables[name].values.reshape(shape) for name in INDEX_COLUMNS])

    def ranking(self, output: str, step: int) -> list[Index]:
        """Largest ST first. Empty if nothing was ranked, or the output is constant."""
        if not self.factors or np.isnan(table := self.indices(output)[:, :, step]).any():
            return []
        return [Index(self.factors[j], *table[:, j].tolist()) for j in np.argsort(-table[2], kind="stable")]

    def series(self, output: str) -> Floats:
        """(sample, step), NaN in dropped samples."""
        if output not in self._series:
            values = self.groups["samples"].variables[output][: self.count].values
            self._series = {output: values.reshape(self.count, self.model.steps)}  # one at a time bounds the memory
        return self._series[output]

    @cached_property
    def valid(self) -> np.ndarray:
        """The numbers of the samples that were not dropped."""
        return np.flatnonzero(np.isfinite(self.series(self.outputs[0])[:, 0]))

    def samples(self, output: str, step: int) -> Floats:
        return self.series(output)[self.valid, step]

    @cached_property
    def inputs(self) -> dict[str, Floats]:
        """The draws of each input, in the valid samples."""
        group = self.groups["samples"]
        draws = group.variables["inputs"][: self.count].values[self.valid].T.copy()
        return dict(zip(group["input"].values.tolist(), draws, strict=True))

    @cached_property
    def descriptions(self) -> dict[str, Description]:
        return describe(self.model)

    @cached_property
    def untrusted(self) -> dict[str, str]:
        """A sentence for each output whose mean or indices cannot be trusted."""
        return tails.untrusted(self.attrs)
