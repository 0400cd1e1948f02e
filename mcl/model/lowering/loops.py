"""Loops through time: values that depend on their own earlier years.

Names are lowered whole, with all their years at once, so `previous(x, first)` cannot wait for x: x may be waiting
for it. It reads placeholders instead, and x is lowered later. When all is lowered, the placeholders are tied to x's
nodes. Only then does it show whether each year depends on earlier years alone.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from mcl.errors import Place, StudyError, refusal
from mcl.model.graph import tying
from mcl.model.graph.graph import Graph, Node
from mcl.study.formulas import Call, Tree
from mcl.units.unit import ANY, Unit

from . import measures
from .rules import Origin
from .scope import Scope
from .series import Measure, Series


class Deferred(NamedTuple):
    """The first argument of a `previous` or `lag`, and the place of its formula."""

    place: Place
    tree: Tree


@dataclass
class Loops:
    units: dict[Deferred, Unit] = field(default_factory=dict)  # as found when the study was last lowered
    found_units: dict[Deferred, Unit] = field(default_factory=dict)  # of the others, this time
    names: dict[Deferred, str] = field(default_factory=dict)  # under which each is lowered
    placeholders: dict[str, Series] = field(default_factory=dict)  # by those names
    same_year: dict[Node, tuple[Node, Node]] = field(default_factory=dict)  # what each stands for, and in a loop
    readers: dict[Node, Origin] = field(default_factory=dict)  # the call that reads each placeholder


def may_close_a_loop(call: Call) -> bool:
    """Only with a value for the start. Without one, the first year reads itself."""
    return (call.function, len(call.arguments)) in (("previous", 2), ("lag", 3))


def defer(scope: Scope, place: Place, call: Call, lower: Callable[[], Measure]) -> Measure:
    """Placeholders for the first argument of a call, which `lower` will give later."""
    loops = scope.state(Loops)
    deferred = Deferred(place, call.arguments[0])
    name = loops.names.setdefault(deferred, f"(earlier value {len(loops.names)})")
    if name not in loops.placeholders:
        loops.placeholders[name] = scope.placeholders()
        loops.readers |= dict.fromkeys(loops.placeholders[name], Origin(place, call.text))
    scope.names.defer(name, partial(_in_known_unit, scope, deferred, call.text, lower))
    return Measure(loops.placeholders[name], loops.units.get(deferred, ANY))


def _in_known_unit(scope: Scope, deferred: Deferred, text: str, lower: Callable[[], Measure]) -> Series:
    loops = scope.state(Loops)
    have = lower()
    if deferred not in loops.units:
        if scope.units.in_use and have.unit != ANY:
            loops.found_units[deferred] = have.unit
        return have.series
    want = loops.units[deferred]
    mismatch = (
        f"what `{text[:100]}` reads {measures.described(want)} in one year, but {measures.described(have.unit)} "
        "in the next. Correct the units in the loop."
    )
    return measures.convert(scope, have, want, deferred.place, mismatch).series


def unless_in_a_loop(scope: Scope, node: Node, otherwise: Node) -> Node:
    """A node of the current year, which an uncertain lag may read. If that would be a cycle, `otherwise`."""
    loops = scope.state(Loops)
    if node not in loops.readers:
        return node
    placeholder = scope.graph.placeholder()
    loops.same_year[placeholder] = (node, otherwise)
    return placeholder


@dataclass(frozen=True)
class Tied:
    """The model's graph. The scope's own graph is a draft of it, and its nodes have copies here."""

    graph: Graph
    copies: range | list[Node]
    origins: dict[Node, dict[Origin, None]]

    def series(self, drafted: Series) -> Series:
        return [self.copies[node] for node in drafted]


def tie(scope: Scope) -> Tied:
    """Refuses a loop in which some year depends on itself."""
    draft = scope.graph
    loops = scope.state(Loops)
    if not loops.placeholders:
        return Tied(draft, range(len(draft.nodes)), scope.validation.origins)
    try:
        graph, copies = tying.tie(draft, _ties(scope, loops))
    except tying.Cycle as cycle:
        raise _refusal(scope, loops, cycle.nodes) from None
    origins: dict[Node, dict[Origin, None]] = {}
    for node, found in scope.validation.origins.items():
        if graph.nodes[copies[node]][0] == draft.nodes[node][0]:  # else it has folded away
            origins.setdefault(copies[node], {}).update(found)
    return Tied(graph, copies, origins)


def _ties(scope: Scope, loops: Loops) -> dict[Node, Node]:
    ties: dict[Node, Node] = {}
    for name, placeholders in loops.placeholders.items():
        ties.update(zip(placeholders, scope[name], strict=True))
    if loops.same_year:
        ties |= {placeholder: node for placeholder, (node, _) in loops.same_year.items()}
        in_loops = tying.on_cycles(scope.graph, ties) & loops.same_year.keys()
        ties |= {placeholder: loops.same_year[placeholder][1] for placeholder in in_loops}
    return ties


def _refusal(scope: Scope, loops: Loops, cycle: list[Node]) -> StudyError:
    """Name the step of the cycle that reads a later year, if there is one."""
    reader = next(loops.readers[node] for node in cycle if node in loops.readers)
    named: dict[Node, tuple[str, int]] = {}
    for name, series in scope.names.lowered():
        for step, node in enumerate(series):
            named.setdefault(node, (name, step))
    stops = [named[node] for node in cycle if node in named]
    fault = f"the loop through `{reader.text[:100]}` must read only earlier years"
    for (name, step), (other, later) in zip(stops, [*stops[1:], *stops[:1]], strict=True):
        if later > step:
            cause = (
                f"`{name}`{scope.axis.at(scope.years[step])} depends on `{other}`{scope.axis.at(scope.years[later])}"
            )
            remedy = "Take out of the loop what looks ahead, such as a later `cost_year`, `at`, `sum` or `npv`."
            return refusal(reader.place, f"{fault}, but {cause}. {remedy}")
    remedy = "Make each lag in it at least one year, and take out what reads all years, such as `sum` or `npv`."
    return refusal(reader.place, f"{fault}, but here a year depends on itself. {remedy}")
