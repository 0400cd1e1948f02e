"""What a feature is given to build with: the graph, the axis, and the study's names, inputs, units and outputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar, cast

from mcl import limits
from mcl.errors import Place, Problems, refusal
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node, TooLarge
from mcl.study.distributions.reading import UncertainInput

from .axis import Axis
from .inputs import Inputs
from .names import Names
from .rules import Origin, Rule
from .series import Series
from .units import Units
from .validation import Validation

T = TypeVar("T")


class _MeteredGraph(Graph):
    """Counts the steps that fold away too, since they take as long to prepare."""

    steps = 0

    def apply(self, op: Op, *operands: Node) -> Node:
        self.steps += 1
        if self.steps > limits.MODEL_NODES:
            raise TooLarge
        return super().apply(op, *operands)


@dataclass
class Outputs:
    units: dict[str, str] = field(default_factory=dict)  # of each name that is an output, in the order written
    gains: set[str] = field(default_factory=set)  # those of which more is better
    fractions: set[str] = field(default_factory=set)  # those that people read in per cent
    structures: dict[str, dict[str, str]] = field(default_factory=dict)  # for a cost, each part's label and name
    compiled: list[str] = field(default_factory=list)  # what was made of workbooks, as lines for `mcl check`


class Scope:
    def __init__(self, axis: Axis | None, problems: Problems) -> None:
        """If the axis could not be read, one year stands in for it, so that names are still checked."""
        self.axis = axis or Axis((0,))
        self.knows_years = axis is not None
        self.problems = problems
        self.graph: Graph = _MeteredGraph()
        self._values = 0
        self._states: dict[type, object] = {}
        self.year = [self.graph.constant(year) for year in self.years]
        self.broken = self.constant(math.nan)  # the series of anything whose fault has been reported

        self.names = Names(problems, self.broken, self._count_series, has_axis=bool(self.years))
        self.inputs = Inputs()
        self.units = Units()
        self.validation = Validation(self.graph)
        self.outputs = Outputs()

    def state(self, kind: type[T]) -> T:
        """A feature's own state in this study. It is made on first use."""
        if kind not in self._states:
            self._states[kind] = kind()
        return cast(T, self._states[kind])

    def warn(self, place: Place, message: str) -> None:
        """Tell the user of something that can be computed, but was hardly meant."""
        self.problems.notices.append(f"{place}: {message}")

    # The axis

    @property
    def years(self) -> tuple[float, ...]:
        return self.axis.points

    @property
    def steps(self) -> int:
        """The length of every series."""
        return max(1, len(self.years))

    def need_years(self, place: Place, what: str) -> None:
        if not self.years:
            raise refusal(place, f"{what} needs a time axis. Add, say, years: {{from: 2025, to: 2050}}.")

    def need_calendar(self, place: Place, what: str) -> None:
        self.need_years(place, what)
        if not self.axis.is_time:
            remedy = f"Write a formula of `{self.axis.name}` instead."
            raise refusal(place, f"{what} needs years, but this study steps along `{self.axis.name}`. {remedy}")

    def year_index(self, year: float, place: Place) -> int:
        self.need_years(place, "a year")
        return self.axis.index(year, place) if self.knows_years else 0

    # Series

    def _count_series(self, count: int) -> None:
        self._values += count * self.steps
        if self._values > limits.MODEL_VALUES:
            raise TooLarge

    def steady(self, node: Node) -> Series:
        """The same node in every year."""
        self._count_series(1)
        return [node] * self.steps

    def constant(self, value: float) -> Series:
        return self.steady(self.graph.constant(value))

    def placeholders(self) -> Series:
        self._count_series(1)
        return [self.graph.placeholder() for _ in range(self.steps)]

    def each(self, build: Callable[..., Node], *series: Series) -> Series:
        """`build` applied year by year."""
        self._count_series(len(series))
        operands = list(zip(*series, strict=True))
        built = {nodes: build(*nodes) for nodes in dict.fromkeys(operands)}
        return [built[nodes] for nodes in operands]

    def apply(self, op: Op, *series: Series) -> Series:
        """One instruction, year by year."""
        return self.each(lambda *nodes: self.graph.apply(op, *nodes), *series)

    def total(self, *series: Series) -> Series:
        """The sum of one or more series, year by year."""
        return self.each(lambda *nodes: self.graph.total(nodes), *series)

    # Names

    def __getitem__(self, name: str) -> Series:
        return self.names[name]

    def guarded(self, name: str, rule: Rule) -> Series:
        """A name's series, with NaN in the samples and years that break the rule."""
        place = self.names.places[name]
        return self.each(lambda node: self.validation.guard(node, rule, place, name), self[name])

    def define(self, name: str, place: Place | None, lower: Callable[[], Series]) -> None:
        """Give a name its equation. Without a place, it is a step inside a feature, and users never see it."""
        self.names.define(name, place, lower)

    def offer(self, name: str, place: Place | None, lower: Callable[[], Series]) -> None:
        """Define a name that is lowered only if something uses it."""
        self.names.offered.add(name)
        self.define(name, place, lower)

    def define_input(self, name: str, place: Place, uncertain: UncertainInput) -> None:
        self.inputs.uncertain[name] = uncertain
        self.define(name, place, lambda: self.draw(name))

    def draw(self, name: str) -> Series:
        """The value that an uncertain input has in a sample."""
        return self.steady(self.graph.input(self.inputs.rows[name]))

    def publish(self, name: str, unit: str = "", rank_on: str = "value") -> None:
        """Make a defined name an output. With `rank_on: log`, its natural logarithm is one too."""
        self.outputs.units[name] = unit
        self.names.offered.discard(name)
        if rank_on == "log":
            origin = Origin(self.names.places[name], f"log({name})")

            def logarithm(node: Node) -> Node:
                log2 = self.validation.with_origin(self.graph.apply(Op.LOG2, node), origin)
                return self.graph.linear(log2, math.log(2))

            self.define(origin.text, origin.place, lambda: self.each(logarithm, self[name]))
            self.publish(origin.text)
