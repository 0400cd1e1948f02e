"""The operators and functions of formulas that work within one year: nodes in, a node out."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce

from mcl.errors import Place
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node
from mcl.study.formulas import COMPARISONS

from . import rules
from .rules import Origin, Rule
from .scope import Scope

_ARITHMETIC = {"+": Op.ADD, "-": Op.SUBTRACT, "*": Op.MULTIPLY, "/": Op.DIVIDE}
_SHORT_SUM = 4  # terms that are added in the order written. More are added as a tree
_LOGARITHM_ERROR = 1e-15  # relative


class Expression:
    """A part of a formula, as written. If a node that it makes is ever invalid, the message quotes it."""

    def __init__(self, scope: Scope, place: Place, text: str) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.place = place
        self.text = text
        self.origin = Origin(place, text)

    def apply(self, op: Op, *operands: Node) -> Node:
        node = self.graph.apply(op, *operands)
        return node if node in operands else self.scope.validation.with_origin(node, self.origin)

    def guard(self, argument: Node, rule: Rule, what: str) -> Node:
        return self.scope.validation.guard(argument, rule, self.place, self.argument(what))

    def argument(self, what: str) -> str:
        """How a message names an argument: `the rate in crf(r, 20)`."""
        return f"{what} in {self.text[:200]}"


def chain(expression: Expression, signs: Sequence[str], *operands: Node) -> Node:
    """Operands joined by signs of one precedence."""
    graph = expression.graph
    if signs[0] in ("and", "or"):
        return _logic(graph, signs[0], operands)
    if signs[0] in COMPARISONS:  # a < b < c is both tests, as in Python
        return reduce(graph.multiply, map(partial(_compare, graph), signs, operands, operands[1:]))
    result = operands[0]
    steps = list(zip(signs, operands[1:], strict=True))
    if signs[0] in ("+", "-") and len(operands) > _SHORT_SUM:
        added = [result, *(node for sign, node in steps if sign == "+")]
        subtracted = [node for sign, node in steps if sign == "-"]
        return graph.subtract(graph.total(added), graph.total(subtracted))
    for sign, node in steps:
        result = expression.apply(_ARITHMETIC[sign], result, node)
    return result


def _compare(graph: Graph, sign: str, a: Node, b: Node) -> Node:
    if sign in ("==", "!="):
        is_equal = graph.apply(Op.EQUAL, a, b)
        return is_equal if sign == "==" else graph.subtract(graph.one, is_equal)
    op = Op.LESS_EQUAL if "=" in sign else Op.LESS
    return graph.apply(op, a, b) if "<" in sign else graph.apply(op, b, a)


def _logic(graph: Graph, word: str, tests: Sequence[Node]) -> Node:
    """1 or 0. Once a test has settled the answer, those after it may be invalid: `x > 0 and log(x) < 2`."""
    result = graph.one if word == "and" else graph.zero
    for test in reversed(tests):
        branches = (result, graph.zero) if word == "and" else (graph.one, result)
        result = graph.apply(Op.SELECT, test, *branches)
    return result


def _instruction(op: Op) -> Callable[..., Node]:
    return lambda expression, *operands: expression.apply(op, *operands)


def _extreme(op: Op) -> Callable[..., Node]:
    return lambda expression, *operands: reduce(partial(expression.graph.apply, op), operands)


def _negative(expression: Expression, x: Node) -> Node:
    return expression.graph.linear(x, -1)


def _not(expression: Expression, x: Node) -> Node:
    return expression.graph.apply(Op.EQUAL, x, expression.graph.zero)


def _power(expression: Expression, base: Node, exponent: Node) -> Node:
    small = expression.graph.value(exponent)
    if small not in (2, 3, 4):
        return expression.apply(Op.POWER, base, exponent)
    square = expression.apply(Op.MULTIPLY, base, base)
    return square if small == 2 else expression.apply(Op.MULTIPLY, square, base if small == 3 else square)


def _log(expression: Expression, x: Node) -> Node:
    return expression.graph.linear(expression.apply(Op.LOG2, x), math.log(2))


def _log10(expression: Expression, x: Node) -> Node:
    """A result within rounding of a whole number is that number, so that floor(log10(1000)) is 3."""
    graph = expression.graph
    result = graph.linear(expression.apply(Op.LOG2, x), math.log10(2))
    whole = graph.apply(Op.ROUND, result)
    gap = graph.apply(Op.ABS, graph.subtract(result, whole))
    is_whole = graph.apply(Op.LESS, gap, graph.linear(graph.apply(Op.ABS, whole), _LOGARITHM_ERROR))
    return graph.apply(Op.SELECT, is_whole, whole, result)


def _ceil(expression: Expression, x: Node) -> Node:
    graph = expression.graph
    return graph.subtract(graph.zero, graph.apply(Op.FLOOR, graph.linear(x, -1)))


def _round(expression: Expression, x: Node, digits: Node | None = None) -> Node:
    """A half goes to the even side, as in Python and NumPy."""
    graph = expression.graph
    if digits is None:
        return graph.apply(Op.ROUND, x)
    scale = expression.apply(Op.POWER, graph.constant(10), graph.apply(Op.ROUND, digits))
    return expression.apply(Op.DIVIDE, graph.apply(Op.ROUND, graph.multiply(x, scale)), scale)


def _mod(expression: Expression, a: Node, b: Node) -> Node:
    """a - b · floor(a / b), which has the sign of b."""
    graph = expression.graph
    return graph.subtract(a, graph.multiply(b, graph.apply(Op.FLOOR, expression.apply(Op.DIVIDE, a, b))))


def _crf(expression: Expression, rate: Node, years: Node) -> Node:
    rate = expression.guard(rate, rules.INTEREST, "the rate")
    years = expression.guard(years, rules.LIFETIME, "the years")
    return recovery_factor(expression.scope, rate, years, expression.origin)


def recovery_factor(scope: Scope, r: Node, n: Node, origin: Origin) -> Node:
    """crf = r / (1 - (1 + r)^-n). Near r = 0, where that cancels: (1 + (n+1)r/2 + (n²-1)r²/12) / n."""
    graph = scope.graph
    discount = graph.apply(Op.EXP2, graph.linear(n, -1), graph.apply(Op.LOG2, graph.add(graph.one, r)))
    direct = graph.divide(r, graph.subtract(graph.one, discount))
    x = graph.multiply(graph.add(n, graph.one), r)
    bend = graph.linear(graph.multiply(graph.subtract(n, graph.one), r), 1 / 12, 0.5)
    series = graph.divide(graph.apply(Op.MULTIPLY_ADD, x, bend, graph.one), n)
    near_zero = graph.apply(Op.LESS, graph.apply(Op.ABS, x), graph.constant(5e-4))
    if direct != r:
        scope.validation.with_origin(direct, origin)
    return graph.apply(Op.SELECT, near_zero, series, direct)


FUNCTIONS: dict[str, Callable[..., Node]] = {
    "negative": _negative,
    "logical_not": _not,
    "**": _power,
    "exp": _instruction(Op.EXP),
    "log": _log,
    "log2": _instruction(Op.LOG2),
    "log10": _log10,
    "sqrt": _instruction(Op.SQRT),
    "sin": _instruction(Op.SIN),
    "cos": _instruction(Op.COS),
    "tanh": _instruction(Op.TANH),
    "abs": _instruction(Op.ABS),
    "floor": _instruction(Op.FLOOR),
    "ceil": _ceil,
    "round": _round,
    "mod": _mod,
    "min": _extreme(Op.MIN),
    "max": _extreme(Op.MAX),
    "where": _instruction(Op.SELECT),
    "crf": _crf,
}
