"""What to export: stored results and the caller's choices, with the numbers that several formats need."""

import json
import logging
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mcl.analysis.finished_run import FinishedRun
from mcl.arrays import Floats
from mcl.errors import MclError
from mcl.model.model import Model
from mcl.results.opened import Opened
from mcl.study.document import Entry

Files = dict[str, str | bytes]  # the content of each, by name
log = logging.getLogger("mcl")
_MOST_SAMPLES, _MOST_VALUES = 65536, 2**24


def as_percentile(level: float) -> float:
    return round(100 * level, 10)


@dataclass(frozen=True)
class ExportRequest:
    """A choice that was left out is empty or None, and each format has its own default for it."""

    opened: Opened
    asked_outputs: list[str] = field(default_factory=list)
    asked_steps: list[int] = field(default_factory=list)
    percentiles: list[float] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # what to call outputs
    region: str | None = None
    count: int | None = None
    market: str | None = None
    between: tuple[float, float] | None = None

    @property
    def model(self) -> Model:
        return self.opened.model

    @cached_property
    def run(self) -> FinishedRun:
        return FinishedRun(self.opened)

    @property
    def outputs(self) -> list[str]:
        return self.asked_outputs or list(self.model.outputs)

    @property
    def ranked(self) -> list[str]:
        """The outputs and, unless some were chosen, the targets with `rank: true`."""
        return self.asked_outputs or list(self.run.ranked)

    @property
    def steps(self) -> list[int]:
        return self.asked_steps or list(range(self.model.steps))

    @cached_property
    def technologies(self) -> dict[str, Entry]:
        """The keys of each technology, as written in the study."""
        section = self.model.entries.mapping.get("technologies")
        return section.mapping if section else {}

    @property
    def dropped(self) -> int:
        return self.opened.dropped("bands")

    @property
    def changes(self) -> list[str]:
        """The settings that make this run differ from its study."""
        settings = self.opened.source.settings
        return [f"{name}={value}" for name, value in settings.items() if not name.startswith("run.")]

    @property
    def origin(self) -> str:
        """Which run this is, in a line."""
        attrs, scenario = self.opened.attrs, self.opened.source.scenario
        variant = ", ".join([f"scenario {scenario}", *self.changes] if scenario else self.changes)
        return (
            f"{attrs['title']}{f' ({variant})' if variant else ''}: {attrs['base_samples']:,} base samples, "
            f"seed {attrs['seed']}, mcl {json.loads(attrs['versions'])['mcl']}."
        )

    @property
    def cautions(self) -> list[str]:
        """What a reader must know beside any figure of this run."""
        cautions = [self.run.untrusted[name] for name in self.outputs if name in self.run.untrusted]
        if self.dropped:
            dropped = f"{self.dropped:,} invalid base samples were dropped, so these figures describe only the rest."
            cautions.insert(0, dropped)
        return cautions

    @property
    def reported(self) -> list[float]:
        """The percentiles that the run took from all its samples."""
        return [as_percentile(level) for level in self.opened.levels]

    def name(self, output: str) -> str:
        """Return what a data file calls an output."""
        return self.names.get(output, output)

    def label(self, output: str) -> str:
        """Return what a table for people calls it."""
        return self.names.get(output) or self.run.label(output)

    def stored(self, variables: list[str], most: int) -> list[Floats]:
        """These variables as (sample, ...), for the valid samples among the first `most` that are stored."""
        self.opened.check_open()
        width = max(self.model.steps, len(self.model.inputs)) if "inputs" in variables else self.model.steps
        affordable = _MOST_VALUES // (len(variables) * width)
        size = min(most, 1 << (affordable.bit_length() - 1), self.opened.stored_samples)
        any_output = self.opened.read("samples", next(iter(self.model.outputs)), size)
        valid = np.flatnonzero(np.isfinite(any_output.reshape(size, self.model.steps)[:, 0]))
        if not valid.size:
            raise MclError(f"{self.opened.path}: this needs stored samples. Run again with a larger `run.store`.")
        return [self.opened.read("samples", name, size).reshape(size, -1)[valid] for name in variables]

    def at_percentiles(self, output: str, percentiles: list[float]) -> Floats:
        """(percentile, step): the run's own figures where it has them, and otherwise from its stored samples."""
        found = {as_percentile(level): self.run.quantile(output, level) for level in self.opened.levels}
        if others := [x for x in percentiles if x not in found]:
            (values,) = self.stored([output], _MOST_SAMPLES)
            found |= zip(others, np.percentile(values, others, axis=0), strict=True)
            if len(values) + self.dropped < self.opened.attrs["base_samples"]:
                log.warning("%s: from the first %d stored samples.", ", ".join(f"P{x:g}" for x in others), len(values))
        return np.array([found[x] for x in percentiles])

    def need_calendar(self, what: str) -> None:
        if not self.model.years or not self.model.axis.is_time:
            has = f"steps along `{self.model.axis.name}`" if self.model.years else "has none"
            raise MclError(f"to: {what} needs years, and this study {has}. Use xlsx, markdown, latex or paths.")

    def one_percentile(self) -> float | None:
        if len(self.percentiles) > 1:
            raise MclError("percentile: this format holds one. Export each in turn.")
        return next(iter(self.percentiles), None)
