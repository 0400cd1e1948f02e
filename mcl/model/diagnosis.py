"""Finding why a base case or a sample has no valid result, and saying so."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mcl.errors import InvalidDrawsError, Place, Problem, Problems
from mcl.kernels.instructions import Op

from .graph.graph import Graph, Node
from .lowering.loops import Tied
from .lowering.rules import NO_SHRINKING, Origin
from .lowering.scope import Scope
from .model import Model

_DROP = "--on-invalid drop leaves such samples out."
_NEEDS: dict[int, str] = {
    Op.LOG2: "the logarithm of {0:.6g}, which is not above 0",
    Op.SQRT: "the square root of {0:.6g}, which is negative",
    Op.DIVIDE: "{0:.6g} divided by {1:.6g}",
    Op.POWER: "{0:.6g} to the power {1:.6g}, which is not a finite real number",
}


def _origin(model: Model, guard: Node) -> Origin:
    return next(iter(model.origins[guard]))


def _breaks_rule(graph: Graph, node: Node, values: dict[Node, float]) -> bool:
    op, operands, _ = graph.nodes[node]
    return op == Op.GUARD and math.isnan(values[node]) and all(math.isfinite(values[x]) for x in operands)


def why_invalid(graph: Graph, node: Node, origin: Origin, values: dict[Node, float]) -> str:
    op, operands, detail = graph.nodes[node]
    numbers = [values[operand] for operand in operands]
    if origin.cause:
        return f"`{origin.text[:200]}` is {origin.cause}"
    if op == Op.CALL:
        return f"`{origin.text[:200]}` is {detail.routine.why_invalid(*numbers)}"
    if not origin.rule:
        return f"`{origin.text[:200]}` is " + _NEEDS.get(op, "too large to represent").format(*numbers)
    value, least, _ = numbers
    if origin.rule == NO_SHRINKING and value < least:
        return f"{origin.text} falls from {least:.6g} to {value:.6g}, but {origin.rule.requirement}"
    return f"{origin.text} is {value:.6g}, but {origin.rule.requirement}"


def _where_written(scope: Scope, origin: Origin, node: Node) -> str:
    """The place of a number that a key only names, as in `discount_rate: wacc`."""
    names = scope.names
    sources = [name for name in sorted(names.used_by([origin.text])) if name in names.places and name != origin.text]
    places = [names.places[name] for name in sources if node in scope[name] and names.used_by([name]) == {name}]
    return f" It comes from {places[0]}." if places else ""


def _broken_rule(scope: Scope, guard: Node, origin: Origin, values: dict[Node, float]) -> str:
    guarded = scope.graph.nodes[guard][1][0]
    value = values[guarded]
    if origin.rule and origin.rule.fraction and 1 < value < 100:
        message = f"{value:g} means {value:.0%}. Write {value:g}% or {value / 100:g}."
    else:
        message = f"{why_invalid(scope.graph, guard, origin, values)}. Correct the value."
    return message + _where_written(scope, origin, guarded)


def check_base_case(scope: Scope, tied: Tied) -> None:
    """Report each place that breaks a rule in the base case, once."""
    graph = scope.graph
    base = tied.graph.fold(range(len(tied.graph.nodes)), [uncertain.base for uncertain in scope.inputs.by_row])
    values = {node: base[copy] for node, copy in enumerate(tied.copies)}
    reported: set[Place] = set()
    for guard, origins in scope.validation.origins.items():
        if not _breaks_rule(graph, guard, values):
            continue
        for origin in origins:
            # A formula's own rules (those of crf) may sit in a branch that is never taken.
            if origin.text in scope.names.places and origin.place not in reported:
                reported.add(origin.place)
                scope.problems.add(origin.place, _broken_rule(scope, guard, origin, values))
    for check in scope.validation.base_checks:
        with scope.problems:
            check(values)


def culprit(model: Model, node: Node, values: dict[Node, float]) -> tuple[Node, Origin | None]:
    """Follow what is not finite back to where it began."""
    while True:
        op, operands, _ = model.graph.nodes[node]
        if op == Op.SELECT and not math.isnan(values[operands[0]]):
            operands = (operands[1] if values[operands[0]] else operands[2],)
        earlier = [operand for operand in operands if not math.isfinite(values[operand])]
        if not earlier:
            return node, next(iter(model.origins.get(node, [])), None)
        node = earlier[0]


class _Failure(NamedTuple):
    what: str  # an output or target, with the first year in which it is invalid
    node: Node  # where that began
    origin: Origin


def _failures(model: Model, values: dict[Node, float]) -> list[_Failure]:
    found = []
    for name, output in [*model.outputs.items(), *model.targets.items()]:
        step = next((t for t, node in enumerate(output.nodes) if not math.isfinite(values[node])), None)
        if step is not None:
            node, origin = culprit(model, output.nodes[step], values)
            found.append(_Failure(f"`{name}`{model.year_label(step)}", node, origin or Origin(output.place, name)))
    return found


def report_base_failures(model: Model, problems: Problems) -> dict[Node, float]:
    """Report why outputs have no base case, unless that follows from a problem already found."""
    values = model.graph.fold(model.live, model.base_inputs)
    reported = {problem.place for problem in problems.found}
    first_of_each_cause = {failure.node: failure for failure in reversed(_failures(model, values))}
    for what, node, origin in first_of_each_cause.values():
        if model.graph.value(node) is None and origin.place not in reported:
            cause = why_invalid(model.graph, node, origin, values)
            remedy = origin.remedy or "Change the value or its `base:`, or cover this case with where(...)."
            problems.add(origin.place, f"the base case of {what} has no value: {cause}. {remedy}")
    return values


def base_case(model: Model) -> dict[str, list[float]]:
    problems = Problems()
    values = report_base_failures(model, problems)
    problems.raise_any()
    return {name: [values[node] for node in output.nodes] for name, output in model.outputs.items()}


def base_values(model: Model, series: Mapping[str, list[Node]]) -> dict[str, list[float]]:
    """The base case of any series of the model, such as the parts of a cost. What has no value is NaN."""
    values = model.graph.fold(model.graph.upstream(x for nodes in series.values() for x in nodes), model.base_inputs)
    return {name: [values[node] for node in nodes] for name, nodes in series.items()}


def inputs_of(model: Model, nodes: Sequence[Node]) -> list[int]:
    graph = model.graph
    return sorted(int(graph.nodes[x][2]) for x in graph.upstream(nodes) if graph.nodes[x][0] == Op.LOAD)


def unused_inputs(model: Model) -> list[str]:
    """Notices about the distributions and processes that a study writes in vain. A feature's own inputs get none."""
    names = list(model.inputs)
    used = {names[row] for row in inputs_of(model, model.series + model.reached)}
    used |= {name for members in model.bundles.values() if used.intersection(members) for name in members}
    unused = [x.written.place for name, x in model.inputs.items() if x.written and name not in used]
    return [f"{place}: no output depends on this uncertain input." for place in dict.fromkeys(unused)]


def _remedy(origin: Origin, names: Sequence[str]) -> str:
    if origin.remedy:
        return origin.remedy
    if not names:
        return "Correct the value."
    limit = origin.rule.limit if origin.rule else "`min:` or `max:`"
    return f"Keep the draws in range with {limit} on the distribution of {', '.join(names[:8])}. {_DROP}"


def invalid_draws(model: Model, rows: Sequence[Sequence[float]], sample: int, count: int, among: int) -> Exception:
    """The error for an invalid base sample, given the inputs of each of its design rows."""
    tally = f"{count:,} of the first {among:,} base samples"
    for inputs in rows:
        values = model.graph.fold(model.live, inputs)
        for what, node, origin in _failures(model, values):
            used = inputs_of(model, [node])
            names = [list(model.inputs)[row] for row in used]
            drawn = ", ".join(f"{name} = {inputs[row]:.6g}" for name, row in zip(names[:8], used, strict=False))
            example = (
                f"In sample {sample}{f' ({drawn})' if drawn else ''}, {why_invalid(model.graph, node, origin, values)}"
            )
            message = f"{what} is invalid in {tally}. {example}. {_remedy(origin, names)}"
            return InvalidDrawsError([Problem(origin.place, message)])
    message = f"{tally} are invalid, such as sample {sample}, which lies on the very edge of a valid range. "
    return InvalidDrawsError([Problem(Place(model.source.label), f"{message}Narrow it with `min:` or `max:`. {_DROP}")])


def refuse_likely_invalid(model: Model, draws: int) -> None:
    """Refuse an input whose distribution alone makes a broken rule likely in this many draws."""
    graph = model.graph
    names = list(model.inputs)
    found = {}
    masks = graph.input_masks(model.live, [1 << row for row in range(len(names))])
    guards: dict[int, list[Node]] = {}
    for node, mask in masks.items():
        if graph.nodes[node][0] == Op.GUARD and mask.bit_count() == 1 and _origin(model, node).text in model.places:
            guards.setdefault(mask.bit_length() - 1, []).append(node)
    for row, nodes in guards.items():
        if not any(names[row] in shares for shares in model.simplexes):
            for upper in (False, True):
                if problem := _likely_breach(model, row, nodes, upper, draws):
                    found[problem.place] = problem
    if found:
        raise InvalidDrawsError(found.values())


def _likely_breach(model: Model, row: int, guards: list[Node], upper: bool, draws: int) -> Problem | None:
    graph = model.graph
    name = list(model.inputs)[row]
    nodes = model.graph.upstream(guards)

    def probe(tail: float) -> tuple[float, dict[Node, float], Node | None]:
        """The input at this tail probability, the values that follow, and a guard that they break."""
        value = model.inputs[name].distribution.at(1 - tail if upper else tail)
        values = graph.fold(nodes, [value] * (row + 1))
        return value, values, next((node for node in guards if _breaks_rule(graph, node, values)), None)

    low = 1 / draws
    value, values, node = probe(low)
    if node is None:
        return None
    inputs = model.base_inputs
    inputs[row] = value
    hit = [failure.what for failure in _failures(model, graph.fold(model.live, inputs))]
    if not hit:  # the rule is broken only in a branch that `where` does not take
        return None
    high = 1.0
    for _ in range(16):  # bisect for the probability of the tail that breaks a rule
        middle = math.sqrt(low * high)
        low, high = (low, middle) if probe(middle)[2] is None else (middle, high)
    origin = _origin(model, node)
    return Problem(
        model.places[name],
        f"about {round(low * draws):,} of {draws:,} draws ({low * 100:.3g}%) would make {', '.join(hit[:8])} "
        f"invalid. With {name} = {value:.6g}, say, {why_invalid(graph, node, origin, values)}. "
        f"{_remedy(origin, [name])}",
    )
