"""A model in which the caller gives the cumulative capacity of some markets.

The study is built again with each such market replaced by `cumulative`, a path with an input for every year.
The graph then shows which years of the market each output reads. The year asked for gets the caller's capacity,
a cost year gets the study's own, since costs refer to it, and an output that reads any other year is refused.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from mcl.errors import MclError, Place, StudyError, suggestion
from mcl.kernels.instructions import Op
from mcl.study import scalars, scenarios
from mcl.study.document import Entry
from mcl.study.formulas import Name

from . import diagnosis
from .build import build
from .graph.graph import Graph, Node
from .lowering.rules import POSITIVE_MARKET, Origin, Rule
from .model import Model
from .schema.layout import LAYOUT

_KEPT_KEYS = ("lifetime", "spillover")  # they act on a capacity, however it came about
_SAME = 1e-9  # values this close count as equal


class NeedsYear(MclError):
    """An output changes with the year even at fixed capacities."""


def markets(model: Model) -> list[str]:
    """Named markets without `markets.`, and those written in place, such as `battery.market`."""
    owners = {name.partition(".market.")[0] for name in model.places if ".market." in name}
    named = [name.removeprefix("markets.") for name in model.places if re.fullmatch(r"markets\.[^.]+", name)]
    return [
        *named,
        *(name for name in model.places if name.endswith(".market") and name.removesuffix(".market") in owners),
    ]


def place_of(model: Model, market: object, argument: str) -> str:
    """The name that formulas and settings use for a market."""
    known = markets(model)
    if not isinstance(market, str) or (name := market.removeprefix("markets.")) not in known:
        raise MclError(f"{argument}: the study has no market `{market}`. {suggestion(str(market), known)}")
    return name if "." in name else f"markets.{name}"


def _entries(entry: Entry) -> Iterator[Entry]:
    yield entry
    for key, child in entry.mapping.items():
        if entry.place.keys or key != "scenarios":
            yield from _entries(child)


def _has_cost_year(entry: Entry) -> bool:
    return "cost_year" in entry.mapping and entry.place.keys[:1] not in (("parameters",), ("outputs",))


def _rivals(model: Model, entries: dict[Place, Entry], names: Sequence[str]) -> list[str]:
    """Markets that share a whole with a given one. They are held to their own paths, or they would take its part."""
    wholes = {
        name.removesuffix(".share_of"): str(entries[place].content).removeprefix("markets.")
        for name, place in model.places.items()
        if name.endswith(".share_of") and place in entries
    }
    shared = {wholes.get(name) for name in names}
    return [name for name, whole in wholes.items() if whole in shared and name not in names]


def _as_inputs(market: Entry, years: Sequence[float], capacities: Sequence[float]) -> Entry:
    """The market as a `cumulative` path, each point of which is an uncertain input around its base case."""
    place = market.place
    points = {}
    for year, capacity in zip(years, capacities, strict=True):
        keys = {"dist": "uniform", "min": capacity / 2, "max": 2 * capacity, "base": capacity}
        points[str(year)] = Entry({key: Entry(str(value), place) for key, value in keys.items()}, place)
    kept = {key: entry for key, entry in market.mapping.items() if key in _KEPT_KEYS}
    return Entry({"cumulative": Entry(points, place), **kept}, place)


def _input_name(market: str, year: float) -> str:
    """As a path names its points."""
    return f"{market}.cumulative.{year if year % 1 else int(year)}"


def _with_every_year(root: Entry) -> Entry:
    """The study without `years.step`. A cost year or a replacement may lie between the years reported."""
    if "years" not in root.mapping:
        return root
    years = root.mapping["years"]
    yearly = replace(years, content={key: entry for key, entry in years.mapping.items() if key != "step"})
    return replace(root, content=root.mapping | {"years": yearly})


def _opened(model: Model, base: dict[str, list[float]]) -> Model:
    """The study with an input, such as `markets.pem.cumulative.2030`, for each year of these markets."""

    def edit(root: Entry) -> Entry:
        root = _with_every_year(root)
        for name, capacities in base.items():
            as_inputs = partial(_as_inputs, years=model.years, capacities=capacities)
            root = scenarios.edited(root, name, as_inputs, LAYOUT)
        dependence = ("groups", "correlations")  # they may name the inputs of a replaced market
        return replace(root, content={key: entry for key, entry in root.mapping.items() if key not in dependence})

    try:
        return build(model.source, edit=edit)
    except StudyError as error:
        reason = f"the study needs more of {', '.join(f'`{x}`' for x in base)} than a cumulative capacity"
        raise MclError(f"{reason}. Without its other keys:\n{error}") from None


def _without_order(model: Model, bits: Sequence[int]) -> Model:
    """Drop the guards that a given market must start above 0 and never shrink, since they read its other years."""
    masks = model.graph.input_masks(model.live, bits)
    graph = Graph()
    copies: dict[Node, Node] = {}
    origins = {}
    for node in model.live:
        op, operands, detail = model.graph.nodes[node]
        is_first = masks[node] and any(x.rule == POSITIVE_MARKET for x in model.origins.get(node, ()))
        if op == Op.GUARD and (is_first or masks[operands[1]]):
            copies[node] = copies[operands[0]]
            continue
        copies[node] = graph.intern(op, tuple(copies[x] for x in operands), detail)
        if node in model.origins:
            origins[copies[node]] = model.origins[node]
    outputs = {name: replace(x, nodes=[copies[node] for node in x.nodes]) for name, x in model.outputs.items()}
    return replace(model, graph=graph, origins=origins, outputs=outputs, targets={})


class Capacities:
    def __init__(self, model: Model, names: Sequence[str]) -> None:
        """`names` are the markets' places."""
        if len(model.years) < 2:
            raise MclError("costs learn from one year to the next, and this study has no such axis. Add `years`.")
        self.model = model
        self.names = tuple(names)
        entries = {entry.place: entry for entry in _entries(model.entries)}
        installed = {name: f"{name} (installed)" for name in [*names, *_rivals(model, entries, names)]}
        extra = {output: Name(f"{name}.installed") for name, output in installed.items()}
        own = build(model.source, extra, _with_every_year)
        self._axis = own.axis  # with every year, as `base` has them
        self._own_graph = own.graph
        self._own = {name: own.outputs[x].nodes for name, x in installed.items()}
        self.base = diagnosis.base_values(own, self._own)

        opened = _opened(own, self.base)
        points = {_input_name(x, year): (x, t) for x in self.base for t, year in enumerate(own.years)}
        self._points = [points.get(name) for name in opened.inputs]  # the market and step of each input row, if any
        bits = [1 << point[1] if point and point[0] in names else 0 for point in self._points]
        self._opened = _without_order(opened, bits)
        self._steps_read = self._opened.graph.input_masks(self._opened.live, bits)

        self._cost_steps = sum({1, *(1 << self.cost_step(x) for x in entries.values() if _has_cost_year(x))})
        self._bases = [diagnosis.base_values(x, {k: x.outputs[k].nodes for k in model.outputs}) for x in (own, opened)]

    def cost_step(self, technology: Entry) -> int:
        """The step of its cost year."""
        year = technology.mapping.get("cost_year")
        return self._axis.index(scalars.point(year), year.place) if year else 0

    def _check_unchanged(self, output: str) -> None:
        """At the study's own capacities, the answer must be the study's own."""
        before, after = (base[output] for base in self._bases)
        least = _SAME * max(map(abs, before))
        if any(abs(a - b) > least or math.isnan(a) != math.isnan(b) for a, b in zip(before, after, strict=True)):
            cause = "depends on how its markets are written, not only on their capacities"
            raise MclError(f"`{output}` {cause}. Leave it out with `output`.")

    def _references(self, output: str) -> int:
        """A bit for each cost year whose capacity this output refers to."""
        found = 0
        for t, node in enumerate(self._opened.outputs[output].nodes):
            found |= self._steps_read[node] & ~(1 << t)
        if found & ~self._cost_steps:
            raise MclError(
                f"`{output}` depends on the path of capacity, not only on where it stands: a learning rate that "
                "changes or drifts (`history.drift: 0` stops that), replacements or a sum over years do this. "
                "Leave it out with `output`, or give the path: "
                f"set={{'{self.names[0]}': {{'cumulative': {{YEAR: CAPACITY, ...}}}}}}."
            )
        return found

    def _copy(self, into: Model, output: str, step: int) -> Node:
        """The output at one step. The capacities are the inputs after the model's own."""
        graph = into.graph
        opened = self._opened
        rows = {name: k for k, name in enumerate(self.model.inputs)}
        root = opened.outputs[output].nodes[step]
        inputs = {}
        for row in diagnosis.inputs_of(opened, [root]):
            if (point := self._points[row]) is None:
                inputs[row] = graph.input(rows[list(opened.inputs)[row]])
            else:
                is_given = point[0] in self.names and point[1] == step
                inputs[row] = self._given(graph, point[0]) if is_given else self._as_written(graph, *point)
        copies = graph.embed(opened.graph, opened.graph.upstream([root]), inputs)
        into.origins.update({copy: opened.origins[node] for node, copy in copies.items() if node in opened.origins})
        return copies[root]

    def _given(self, graph: Graph, name: str) -> Node:
        return graph.input(len(self.model.inputs) + self.names.index(name))

    def _as_written(self, graph: Graph, name: str, step: int) -> Node:
        node = self._own[name][step]
        inputs = {row: graph.input(row) for row in range(len(self.model.inputs))}
        return graph.embed(self._own_graph, self._own_graph.upstream([node]), inputs)[node]

    def _in_cost_year(self, into: Model, node: Node, step: int) -> Node:
        """In a cost year the cost is the one written, so any capacity but the study's own makes a sample invalid."""
        graph = into.graph
        for name in self.names:
            own = self._as_written(graph, name, step)
            bounds = graph.linear(own, 1 - _SAME), graph.linear(own, 1 + _SAME)
            guard = graph.intern(Op.GUARD, (self._given(graph, name), *bounds))
            requirement = (
                f"costs refer to the study's own capacity{self._axis.at(self._axis.points[step])} "
                f"({self.base[name][step]:.12g} in the base case), so another capacity needs another `year`"
            )
            into.origins[guard] = {Origin(Place("capacities"), name, Rule(requirement, 0)): None}
            node = graph.intern(Op.SELECT, (guard, node, node))
        return node

    def at(self, outputs: Sequence[str], step: int | None) -> tuple[Model, dict[str, Node]]:
        """A model with only a graph of its own, and each output's node in it. Without a step, all must agree."""
        model = replace(self.model, graph=Graph(), origins={})
        if step is not None:
            step = self._axis.points.index(model.years[step])
        nodes = {}
        for output in outputs:
            references = self._references(output)
            self._check_unchanged(output)
            if step is not None:
                node = self._copy(model, output, step)
                nodes[output] = self._in_cost_year(model, node, step) if references >> step & 1 else node
                continue
            copies = [self._copy(model, output, t) for t in range(len(self._axis.points)) if not references >> t & 1]
            if len(set(copies)) > 1 or len(copies) < 2:
                raise NeedsYear(
                    f"`{output}` depends on more than the capacities given: other markets or values change with "
                    f"the {model.axis.name}. Give `year`, and they follow the study."
                )
            nodes[output] = copies[0]
        return model, nodes
