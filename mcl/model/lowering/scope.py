"""The names of a study, each lowered to a series of nodes when it is first needed."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mcl import limits
from mcl.errors import Place, Problems, refusal, suggestion
from mcl.kernels.instructions import Op
from mcl.model.features.markets.keys import Market
from mcl.model.graph.graph import Graph, Node, TooLarge
from mcl.study import scalars
from mcl.study.distributions import catalogue
from mcl.study.distributions.reading import UncertainInput
from mcl.units.unit import Unit

from .axis import Axis
from .rules import Origin, Rule

Series = list[Node]  # one node for each year, or a single one if there is no time axis
_DEPTH = 30  # names lowered inside one another before the stack is unwound


class Measure(NamedTuple):
    series: Series
    unit: Unit


class _TooDeep(Exception):
    """Lower the innermost name first, from an empty stack, so that a chain of names may be of any length."""


class _MeteredGraph(Graph):
    """Counts the steps that fold away too, since they take as long to prepare."""

    steps = 0

    def apply(self, op: Op, *operands: Node) -> Node:
        self.steps += 1
        if self.steps > limits.MODEL_NODES:
            raise TooLarge
        return super().apply(op, *operands)


class Scope:
    def __init__(self, axis: Axis | None, problems: Problems) -> None:
        """If the years could not be read, one stands in for them, so that names are still checked."""
        self.axis, self.knows_years = axis or Axis((0,)), axis is not None
        self.years = list(self.axis.points)
        self.problems, self._values = problems, 0
        self.graph: Graph = _MeteredGraph()
        self.year = [self.graph.constant(year) for year in self.years]
        self.broken = self.steady(self.graph.constant(math.nan))  # stands for whatever has been reported
        self.places: dict[str, Place] = {}
        self.unread: set[str] = set()  # names that have been reported; "" if a whole section has
        self.markets: dict[str, str] = {}  # the place of each, by the name that `market:` takes
        self.written_markets: dict[str, Market] = {}  # by that place
        self.rivals: dict[str, list[Market]] = {}  # by the market that they have shares of
        self.inputs: dict[str, UncertainInput] = {}
        self.fixed_inputs: list[str] = []  # distributions of no width, which keep a place in the sequence
        self.rows: dict[str, int] = {}  # of the inputs, once all are declared
        self.simplexes: dict[str, list[str]] = {}  # inputs that are rescaled together to sum to 1
        self.bundles: dict[str, list[str]] = {}  # independent inputs that are ranked as one
        self.outputs: dict[str, str] = {}  # the unit of each
        self.structures: dict[str, dict[str, str]] = {}  # for a cost, the label and name of each part of its sum
        self.offered: set[str] = set()
        self.has_units = False  # without a quantity or a plant, every `unit:` is free text
        self.quantities: dict[str, Unit] = {}  # the values written with a unit
        self.bare: set[str] = set()  # the values that came out as plain numbers, in a study that has units
        self.units: dict[str, Unit] = {}  # of names: as stated, or as found when they were lowered
        self.slots: dict[str, Callable[[Measure], Measure]] = {}  # what each place that takes a unit makes of it
        self.currencies: dict[str, str] = {}  # the name of what each is worth
        self.origins: dict[Node, dict[Origin, None]] = {}
        self.base_checks: list[Callable[[dict[Node, float]], None]] = []
        self.notices = problems.notices
        self._lowerings: dict[str, Callable[[], Series]] = {}
        self._done: dict[str, Series] = {}
        self._active: dict[str, None] = {}
        self._uses: dict[str, set[str]] = {}
        self._unwound = 0

    def _count(self, series: int) -> None:
        self._values += series * max(1, len(self.years))
        if self._values > limits.MODEL_VALUES:
            raise TooLarge

    def steady(self, node: Node) -> Series:
        self._count(1)
        return [node] * max(1, len(self.years))

    def constant(self, value: float) -> Series:
        return self.steady(self.graph.constant(value))

    def each(self, build: Callable[..., Node], *series: Series) -> Series:
        """`build` applied year by year."""
        self._count(len(series))
        operands = list(zip(*series, strict=True))
        built = {nodes: build(*nodes) for nodes in dict.fromkeys(operands)}
        return [built[nodes] for nodes in operands]

    def need_years(self, place: Place, what: str) -> None:
        if not self.years:
            raise refusal(place, f"{what} needs a time axis. Add, say, years: {{from: 2025, to: 2050}}.")

    def need_calendar(self, place: Place, what: str) -> None:
        self.need_years(place, what)
        if not self.axis.is_time:
            raise refusal(place, f"{what} needs years, but this study steps along `{self.axis.name}`. Use that name.")

    def year_index(self, year: float, place: Place) -> int:
        self.need_years(place, "a year")
        if not self.knows_years:
            return 0
        if year not in self.years and not self.axis.is_time:
            raise refusal(place, f"{year:g} is not a point of the axis. Change it, or add it to `axis`.")
        if year not in self.years:
            span = f"{self.years[0]} to {self.years[-1]}"
            raise refusal(place, f"{year:g} is not one of the study's years, {span}. Change it, or widen `years`.")
        return self.years.index(int(year))

    def noted(self, node: Node, origin: Origin) -> Node:
        """Remember where a node came from. Folding may hand back an older node, which keeps its own."""
        if self.graph.value(node) is None:
            self.origins.setdefault(node, {})[origin] = None
        return node

    def guard(self, node: Node, rule: Rule, place: Place, name: str, low: Node | None = None) -> Node:
        """The node, or NaN in samples that break the rule."""
        graph = self.graph
        bounds = graph.constant(rule.low) if low is None else low, graph.constant(rule.high)
        return self.noted(graph.apply(Op.GUARD, node, *bounds), Origin(place, name, rule))

    def guarded(self, name: str, rule: Rule) -> Series:
        return self.each(lambda node: self.guard(node, rule, self.places[name], name), self[name])

    def define(self, name: str, place: Place | None, lower: Callable[[], Series]) -> None:
        """Without a place, the name is a step inside a feature, and users never see it."""
        if place and name in ("year", "pi", "markets"):
            self.problems.add(place, f"`{name}` has its own meaning in formulas. Choose another name.")
        elif place and name in self.places:
            other = self.places[name]
            self.problems.add(place, f"`{name}` also names {'.'.join(other.keys)} (line {other.line}). Rename one.")
            return
        if place:
            self.places[name] = place
        self._lowerings[name] = lower

    def define_input(self, name: str, place: Place, uncertain: UncertainInput) -> None:
        self.inputs[name] = uncertain
        self.define(name, place, lambda: self.steady(self.graph.input(self.rows[name])))

    def offer(self, name: str, place: Place, lower: Callable[[], Series]) -> None:
        """A name that formulas may use. It is lowered only if one does."""
        self.offered.add(name)
        self.define(name, place, lower)

    def publish(self, name: str, unit: str = "", rank_on: str = "value") -> None:
        """Make a defined name an output. With `rank_on: log`, its natural logarithm is one too."""
        self.outputs[name] = unit
        self.offered.discard(name)
        if rank_on == "log":
            origin = Origin(self.places[name], f"log({name})")

            def logarithm(node: Node) -> Node:
                return self.graph.linear(self.noted(self.graph.apply(Op.LOG2, node), origin), math.log(2))

            self.define(origin.text, origin.place, lambda: self.each(logarithm, self[name]))
            self.publish(origin.text)

    def is_unread(self, name: str) -> bool:
        """Whether this name may stand in a part of the file that could not be read."""
        parts = name.split(".")[: limits.NESTING]
        return any(".".join(parts[:k]) in self.unread for k in range(len(parts) + 1))

    def look_up(self, name: str, place: Place) -> Series:
        """A name as a user wrote it."""
        if name in self.places:
            return self[name]
        if not self.is_unread(name):
            self.problems.add(place, f"unknown name `{name}`. {self._hint(name)}")
        return self.broken

    def _hint(self, name: str) -> str:
        if name in catalogue.entries():
            return f"For the published rate, write {{dist: catalogue, name: {name}}}."
        if hint := scalars.table_hint(name):
            return hint.strip()
        ending = f".{name}"
        longer = next((known for known in self.places if known.endswith(ending)), None)
        hint = f"Did you mean `{longer}`?" if longer else suggestion(name, [*self.places, "year"])
        if any(name in known and not known.replace(".", "_").isidentifier() for known in self.places):
            hint += " Names used in formulas may hold only letters, digits and _."
        return hint

    def __getitem__(self, name: str) -> Series:
        if self._active:
            self._uses.setdefault(next(reversed(self._active)), set()).add(name)
        if name in self._active:
            chain = list(self._active)
            cycle = [step for step in chain[chain.index(name) :] if step in self.places]
            shown = cycle if len(cycle) < 12 else [*cycle[:5], "…", *cycle[-5:]]
            message = f"`{cycle[0]}` depends on itself: {' -> '.join([*shown, cycle[0]])}. Break the cycle."
            self.problems.add(self.places[cycle[0]], message)
            return self.broken
        if name not in self._done:
            if len(self._active) - self._unwound >= _DEPTH:
                raise _TooDeep
            self._count(1)
            self._active[name] = None
            series = self.broken
            with self.problems:
                series = self._lowerings[name]()
            del self._active[name]
            self._done[name] = series
        return self._done[name]

    def used_by(self, names: Iterable[str]) -> set[str]:
        """These names and all that they were lowered from."""
        pending = list(used := set(names))
        while pending:
            pending += (new := self._uses.get(pending.pop(), set()) - used)
            used |= new
        return used

    def lower_all(self) -> None:
        self.rows = {name: row for row, name in enumerate(sorted(self.inputs))}
        waiting = [(name, 0) for name in sorted(self._lowerings.keys() - self.offered, reverse=True)]
        while waiting:
            name, self._unwound = waiting[-1]
            while len(self._active) > self._unwound:
                self._active.popitem()
            try:
                self[name]
                waiting.pop()
            except _TooDeep:
                waiting.append((next(reversed(self._active)), len(self._active) - 1))
