"""A study, checked and lowered: all that the engine needs to know."""

from dataclasses import dataclass
from functools import cached_property

from mcl.errors import Place
from mcl.study.distributions.reading import UncertainInput
from mcl.study.document import Entry
from mcl.study.source import Source
from mcl.tables.summary import TableSummary

from .copulas import Copula
from .graph.graph import Graph, Node
from .graph.routines import CallResult, External
from .lowering.axis import Axis
from .lowering.rules import Origin
from .schema.file import RunSettings


@dataclass(frozen=True)
class Output:
    nodes: list[Node]  # for each year
    unit: str
    place: Place
    is_gain: bool = False  # whether more is better, as of a net present value
    is_fraction: bool = False  # whether people read it in per cent, as they do a rate of return


@dataclass(frozen=True)
class Threshold:
    output: str  # or any other name, such as a component's
    below: bool
    nodes: list[Node]
    rank: bool = False  # whether inputs are ranked by their effect on reaching it


@dataclass(frozen=True)
class Model:
    source: Source
    entries: Entry  # the study's keys, with its tables, scenario and settings applied
    fingerprint: str
    title: str
    scenarios: list[str]
    run: RunSettings
    notices: list[str]
    axis: Axis
    graph: Graph
    origins: dict[Node, dict[Origin, None]]  # in the order found
    places: dict[str, Place]
    inputs: dict[str, UncertainInput]  # by name, in the order of the graph's input rows
    input_units: dict[str, str]  # of those that were written with one
    dimensions: dict[str, tuple[int, int]]  # of the Sobol' sequence, for A and for B
    copulas: list[Copula]
    simplexes: list[list[str]]
    bundles: dict[str, list[str]]
    groups: dict[str, list[str]]  # what would be ranked if nothing were correlated, and the inputs in each
    factors: dict[str, list[str]]
    outputs: dict[str, Output]  # in the order written
    targets: dict[str, Output]  # 1 once reached, else 0
    thresholds: dict[str, Threshold]  # of the targets
    structures: dict[str, dict[str, list[Node]]]  # for a cost, the parts that it is the sum of
    labels: dict[str, str]  # what people call some of the names
    tables: list[TableSummary]  # what was read from the files that the study names
    compiled: list[str]  # what was made of its workbooks, as lines for `mcl check`

    @cached_property
    def years(self) -> list[float]:
        """The points of the axis that are reported, whatever it counts. Empty without one."""
        return list(self.axis.points)

    @property
    def steps(self) -> int:
        return max(1, len(self.years))

    @property
    def table_years(self) -> list[float | None]:
        """The year of each step, as tables show it."""
        return [*self.years] or [None]

    @cached_property
    def series(self) -> list[Node]:
        """Each output in each year. Outputs go by name, so that their order in the file never matters."""
        return [node for _, output in sorted(self.outputs.items()) for node in output.nodes]

    @cached_property
    def reached(self) -> list[Node]:
        """Each target's node in each year, with the targets in order of name."""
        return [node for _, target in sorted(self.targets.items()) for node in target.nodes]

    @cached_property
    def live(self) -> list[Node]:
        """The nodes that outputs and targets need, operands first."""
        return self.graph.upstream(self.series + self.reached)

    @property
    def external_routines(self) -> set[External]:
        """The Python functions that could not be traced, and that outputs and targets need."""
        details = (self.graph.nodes[node][2] for node in self.live)
        return {x.routine for x in details if isinstance(x, CallResult) and isinstance(x.routine, External)}

    @property
    def base_inputs(self) -> list[float]:
        return [uncertain.base for uncertain in self.inputs.values()]

    def year_label(self, step: int) -> str:
        return self.axis.at(self.table_years[step])
