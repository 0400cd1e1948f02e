"""A model in which the caller gives the cumulative capacity of some markets.

The study is built again with each such market replaced by `cumulative`, a path with an input for every year.
The graph then shows which years of the market each output reads. The year asked for gets the caller's capacity,
a cost year gets the study's own, since costs refer to it, and an output that reads any other year is refused.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..errors import MclError, Place, Problems, StudyError, suggestion
from ..graph.graph import Graph, Node
from ..kernels.instructions import Op
from ..lowering.rules import POSITIVE_MARKET, Origin, Rule
from ..study import scalars
from ..study import source as sources
from ..study.document import Entry
from . import diagnosis
from .build import build
from .model import Model

_SECTION = re.compile(r"^technologies\.|(?<=\.)components\.")  # --set takes a name with these or without
_SAME = 1e-9  # capacities this close count as equal


class NeedsYear(MclError):
    """An output changes with the year even at fixed capacities."""


def markets(model: Model) -> list[str]:
    """Named markets without `markets.`, and those written in place, such as `battery.market`."""
    owners = {name.partition(".market.")[0] for name in model.places if ".market." in name}
    named = [name.removeprefix("markets.") for name in model.places if re.fullmatch(r"markets\.[^.]+", name)]
    return [*named, *(name for name in model.places if name.endswith(".market") and name[:-7] in owners)]


def place_of(model: Model, market: object, argument: str) -> str:
    """The name that formulas and settings use for a market."""
    known = markets(model)
    if not isinstance(market, str) or (name := market.removeprefix("markets.")) not in known:
        raise MclError(f"{argument}: the study has no market `{market}`. {suggestion(str(market), known)}")
    if not all(part.isidentifier() for part in name.split(".")):
        raise MclError(f"{argument}: `{name}` cannot stand in a formula. Rename it, with only letters, digits and _.")
    return name if "." in name else f"markets.{name}"


def written(model: Model) -> Entry:
    """The study's keys, with its scenario and settings applied."""
    return sources.varied(sources.parse(model.source, Problems()), model.source, Problems())


def _cost_years(root: Entry) -> Iterator[int]:
    for key, section in root.mapping.items():
        for entry in section.mapping.values() if key != "scenarios" else []:
            if "cost_year" in entry.mapping:
                yield scalars.year(entry.mapping["cost_year"])


def _opened(model: Model, base: dict[str, list[float]]) -> Model:
    """The study with an input, such as `markets.pem.cumulative.2030`, for each year of these markets."""
    settings = {
        key: text
        for key, text in model.source.settings.items()
        if not f"{_SECTION.sub('', key)}.".startswith(("groups.", *(f"{name}." for name in base)))
    }
    settings |= {"groups": "{}", "correlations": "[]"}  # they may name the inputs of a replaced market
    for name, values in base.items():
        points = ({"dist": "uniform", "min": x / 2, "max": 2 * x, "base": x} for x in values)
        settings[name] = json.dumps({"cumulative": dict(zip(model.years, points, strict=True))})
    try:
        return build(replace(model.source, settings=settings))
    except StudyError as error:
        reason = f"the study needs more of {', '.join(f'`{x}`' for x in base)} than a cumulative capacity"
        raise MclError(f"{reason}. Without its other keys:\n{error}") from None


def _without_order(model: Model, bits: Sequence[int]) -> Model:
    """Without the rules on the given markets and their sums, which tie each year to the last and mark the first."""
    masks, graph, copies = model.graph.input_masks(model.live, bits), Graph(), dict[Node, Node]()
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
        self.model, self.names = model, tuple(names)
        prefix = "_" * (1 + max(len(x) - len(x.lstrip("_")) for x in model.places))
        extra = {f"{prefix}market{k}": name for k, name in enumerate(names)}
        own = build(model.source, extra)
        self._own_graph, self._own = own.graph, {name: own.outputs[x].nodes for x, name in extra.items()}
        self.base = diagnosis.base_values(own, self._own)
        opened = _opened(model, self.base)
        points = {f"{x}.cumulative.{year}": (x, t) for x in names for t, year in enumerate(model.years)}
        self._points = [points.get(name) for name in opened.inputs]
        bits = [1 << point[1] if point else 0 for point in self._points]
        self._opened = _without_order(opened, bits)
        self._steps_read = self._opened.graph.input_masks(self._opened.live, bits)
        self._cost_steps = sum({1, *(1 << model.years.index(year) for year in _cost_years(written(model)))})

    def _references(self, output: str) -> int:
        """A bit for each cost year whose capacity this output refers to."""
        found = 0
        for t, node in enumerate(self._opened.outputs[output].nodes):
            found |= self._steps_read[node] & ~(1 << t)
        if found & ~self._cost_steps:
            raise MclError(
                f"`{output}` depends on the path of capacity, not only on where it stands: a learning rate that "
                "changes, a lag or a sum over years does this. Choose other outputs, or give the whole path, as in "
                f"set={{'{self.names[0]}': {{'cumulative': {{YEAR: CAPACITY, ...}}}}}}."
            )
        return found

    def _copy(self, into: Model, output: str, step: int) -> Node:
        """The output at one step. The capacities are the inputs after the model's own."""
        graph, opened, rows = into.graph, self._opened, {name: k for k, name in enumerate(self.model.inputs)}
        root = opened.outputs[output].nodes[step]
        inputs = {}
        for row in diagnosis.inputs_of(opened, [root]):
            if (point := self._points[row]) is None:
                inputs[row] = graph.input(rows[list(opened.inputs)[row]])
            else:
                inputs[row] = self._given(graph, point[0]) if point[1] == step else self._as_written(graph, *point)
        copies = graph.embed(opened.graph, opened.graph.upstream([root]), inputs)
        into.origins.update({copy: opened.origins[node] for node, copy in copies.items() if node in opened.origins})
        return copies[root]

    def _given(self, graph: Graph, name: str) -> Node:
        return graph.input(len(self.model.inputs) + self.names.index(name))

    def _as_written(self, graph: Graph, name: str, step: int) -> Node:
        node, inputs = self._own[name][step], {row: graph.input(row) for row in range(len(self.model.inputs))}
        return graph.embed(self._own_graph, self._own_graph.upstream([node]), inputs)[node]

    def _in_cost_year(self, into: Model, node: Node, step: int) -> Node:
        """There the cost is the one written, whatever the capacity. So any but the study's own is invalid."""
        graph = into.graph
        for name in self.names:
            own = self._as_written(graph, name, step)
            bounds = graph.linear(own, 1 - _SAME), graph.linear(own, 1 + _SAME)
            guard = graph.intern(Op.GUARD, (self._given(graph, name), *bounds))
            demand = (
                f"costs refer to the study's own capacity{self.model.year_label(step)} "
                f"({self.base[name][step]:.12g} in the base case), so another capacity needs another `year`"
            )
            into.origins[guard] = {Origin(Place("capacities"), name, Rule(demand, 0)): None}
            node = graph.intern(Op.SELECT, (guard, node, node))
        return node

    def at(self, outputs: Sequence[str], step: int | None) -> tuple[Model, dict[str, Node]]:
        """A model with only a graph of its own, and each output's node in it. Without a step, all must agree."""
        model, nodes = replace(self.model, graph=Graph(), origins={}), {}
        for output in outputs:
            references = self._references(output)
            if step is not None:
                node = self._copy(model, output, step)
                nodes[output] = self._in_cost_year(model, node, step) if references >> step & 1 else node
                continue
            copies = [self._copy(model, output, t) for t in range(model.steps) if not references >> t & 1]
            if len(set(copies)) > 1 or len(copies) < 2:
                raise NeedsYear(
                    f"`{output}` depends on more than the capacities given: other markets or values change with "
                    f"the {model.axis.name}. Give `year`, and they follow the study."
                )
            nodes[output] = copies[0]
        return model, nodes
