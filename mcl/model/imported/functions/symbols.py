"""A number that records what is done to it, and what each of NumPy's ufuncs does to such numbers."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node

_LN2 = math.log(2)


class Untraceable(Exception):
    """The function does something that the graph cannot hold."""


class Symbol(NDArrayOperatorsMixin):
    """One value of one sample. `is_truth` marks a boolean, for which NumPy's + and ~ mean `or` and `not`."""

    __slots__ = ("graph", "is_truth", "node")

    def __init__(self, graph: Graph, node: Node, is_truth: bool = False) -> None:
        self.graph, self.node, self.is_truth = graph, node, is_truth

    def __bool__(self) -> NoReturn:
        raise Untraceable("it branches on a value, where np.where would choose for each sample")

    def __float__(self) -> NoReturn:
        raise Untraceable("it needs a value as a plain number")

    __int__ = __index__ = __float__

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """Every operator comes here. `out` is ignored, since `x += 1` makes a new number, as for a float."""
        if any(isinstance(x, np.ndarray) and type(x) is not np.ndarray for x in inputs):
            return NotImplemented  # an array of symbols deals with it
        rule = np.frompyfunc(rule_for(ufunc), ufunc.nin, 1)
        return getattr(rule, method)(*(np.asarray(x, dtype=object) for x in inputs))


def node_of(graph: Graph, x: Any) -> Node:
    if isinstance(x, Symbol):
        return x.node
    if not isinstance(x, numbers.Real | np.bool_):
        raise Untraceable(f"it computes with a {type(x).__name__}")
    return graph.constant(float(x))


def apply(op: Op, *operands: Any, is_truth: bool = False) -> Symbol:
    """Apply an operation to operands of which at least one is a Symbol."""
    graph = next(x.graph for x in operands if isinstance(x, Symbol))
    return Symbol(graph, graph.apply(op, *(node_of(graph, x) for x in operands)), is_truth)


def are_truths(*operands: Any) -> bool:
    return all(x.is_truth if isinstance(x, Symbol) else isinstance(x, bool | np.bool_) for x in operands)


def as_number(x: Any) -> Any:
    return Symbol(x.graph, x.node) if isinstance(x, Symbol) else float(x)


def as_truth(x: Any) -> Any:
    if not isinstance(x, Symbol):
        return bool(x)
    return x if x.is_truth else _not(apply(Op.EQUAL, x, 0, is_truth=True))


def _not(x: Symbol) -> Symbol:
    return apply(Op.SUBTRACT, 1, as_truth(x), is_truth=True)


def _logical(op: Op) -> Callable[[Any, Any], Symbol]:
    return lambda a, b: apply(op, as_truth(a), as_truth(b), is_truth=True)


def _xor(a: Any, b: Any) -> Symbol:
    return _not(_logical(Op.EQUAL)(a, b))


def _on_truths(rule: Callable[..., Symbol]) -> Callable[..., Symbol]:
    def checked(*operands: Any) -> Symbol:
        if not are_truths(*operands):
            raise Untraceable("it works on the bits of a number")
        return rule(*operands)

    return checked


def select(test: Any, yes: Any, no: Any) -> Any:
    if not isinstance(test, Symbol):
        return yes if test else no
    return apply(Op.SELECT, test, yes, no, is_truth=are_truths(yes, no))


def _add(a: Any, b: Any) -> Symbol:
    return _logical(Op.MAX)(a, b) if are_truths(a, b) else apply(Op.ADD, a, b)


def _power(base: Any, exponent: Any) -> Symbol:
    """A small whole power is a few products, which are quicker, and shared between the years of a discount factor."""
    if isinstance(exponent, Symbol) or exponent != int(exponent) or not 1 < abs(exponent) <= 128:
        return apply(Op.POWER, base, exponent)
    if exponent < 0:
        return _power(apply(Op.DIVIDE, 1, base), -exponent)
    half = int(exponent) // 2
    return apply(Op.MULTIPLY, _power(base, half), _power(base, exponent - half))


def _log(x: Any) -> Any:
    return apply(Op.MULTIPLY, apply(Op.LOG2, x), _LN2)


def _log1p(x: Any) -> Any:
    """The ratio makes up for what 1 + x rounds away."""
    kept = (x + 1) - 1
    return select(kept == 0, x, _log(x + 1) * (x / kept))


def _expm1(x: Any) -> Any:
    tanh = np.tanh(x * 0.5)
    return select(abs(x) < 1, 2 * tanh / (1 - tanh), np.exp(x) - 1)


def _is_nan(x: Any) -> Symbol:
    return _not(np.isfinite(np.tanh(x)))


def _truncated(x: Any) -> Any:
    return select(x < 0, np.ceil(x), np.floor(x))


def _ignoring_nan(choose: np.ufunc) -> Callable[[Any, Any], Any]:
    return lambda a, b: select(np.isnan(a), b, select(np.isnan(b), a, choose(a, b)))


def _instruction(op: Op, is_truth: bool = False) -> Callable[..., Symbol]:
    return lambda *operands: apply(op, *operands, is_truth=is_truth)


def _keeping_truth(op: Op) -> Callable[..., Symbol]:
    return lambda *operands: apply(op, *operands, is_truth=are_truths(*operands))


RULES: dict[str, Callable[..., Any]] = {
    "add": _add,
    "subtract": _instruction(Op.SUBTRACT),
    "multiply": _keeping_truth(Op.MULTIPLY),
    "divide": _instruction(Op.DIVIDE),
    "negative": lambda x: apply(Op.MULTIPLY, x, -1),
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "reciprocal": lambda x: 1 / x,
    "absolute": _instruction(Op.ABS),
    "fabs": _instruction(Op.ABS),
    "sign": lambda x: as_number(x > 0) - (x < 0),
    "heaviside": lambda x, middle: select(x == 0, middle, as_number(x > 0)),
    "power": _power,
    "float_power": _power,
    "square": lambda x: x * x,
    "sqrt": _instruction(Op.SQRT),
    "cbrt": lambda x: np.sign(x) * abs(x) ** (1 / 3),
    "hypot": lambda a, b: np.sqrt(a * a + b * b),
    "exp": _instruction(Op.EXP),
    "exp2": lambda x: apply(Op.EXP2, x, 1),
    "expm1": _expm1,
    "expit": lambda x: 1 / (1 + np.exp(-x)),
    "log": _log,
    "log2": _instruction(Op.LOG2),
    "log10": lambda x: np.log2(x) * math.log10(2),
    "log1p": _log1p,
    "logit": lambda x: _log(x / (1 - x)),
    "logaddexp": lambda a, b: np.maximum(a, b) + _log1p(np.exp(-abs(a - b))),
    "sin": _instruction(Op.SIN),
    "cos": _instruction(Op.COS),
    "tan": lambda x: np.sin(x) / np.cos(x),
    "sinh": lambda x: (_expm1(x) - _expm1(-x)) * 0.5,
    "cosh": lambda x: (np.exp(x) + np.exp(-x)) * 0.5,
    "tanh": _instruction(Op.TANH),
    "deg2rad": lambda x: x * (math.pi / 180),
    "radians": lambda x: x * (math.pi / 180),
    "rad2deg": lambda x: x * (180 / math.pi),
    "degrees": lambda x: x * (180 / math.pi),
    "floor": _instruction(Op.FLOOR),
    "ceil": lambda x: -np.floor(-x),
    "rint": _instruction(Op.ROUND),
    "trunc": _truncated,
    "floor_divide": lambda a, b: np.floor(a / b),
    "remainder": lambda a, b: a - b * np.floor(a / b),
    "fmod": lambda a, b: a - b * _truncated(a / b),
    "minimum": _keeping_truth(Op.MIN),
    "maximum": _keeping_truth(Op.MAX),
    "fmin": _ignoring_nan(np.minimum),
    "fmax": _ignoring_nan(np.maximum),
    "clip": lambda x, low, high: np.minimum(np.maximum(x, low), high),
    "less": _instruction(Op.LESS, is_truth=True),
    "less_equal": _instruction(Op.LESS_EQUAL, is_truth=True),
    "greater": lambda a, b: apply(Op.LESS, b, a, is_truth=True),
    "greater_equal": lambda a, b: apply(Op.LESS_EQUAL, b, a, is_truth=True),
    "equal": _instruction(Op.EQUAL, is_truth=True),
    "not_equal": lambda a, b: _not(apply(Op.EQUAL, a, b, is_truth=True)),
    "logical_and": _logical(Op.MIN),
    "logical_or": _logical(Op.MAX),
    "logical_xor": _xor,
    "logical_not": _not,
    "bitwise_and": _on_truths(_logical(Op.MIN)),
    "bitwise_or": _on_truths(_logical(Op.MAX)),
    "bitwise_xor": _on_truths(_xor),
    "invert": _on_truths(_not),
    "isfinite": _instruction(Op.FINITE, is_truth=True),
    "isnan": _is_nan,
    "isinf": lambda x: ~np.isfinite(x) & ~_is_nan(x),
}


def rule_for(ufunc: np.ufunc) -> Callable[..., Any]:
    """For single values, of which at least one is a Symbol."""
    if ufunc.__name__ not in RULES:
        raise Untraceable(f"mcl's kernels have no `{ufunc.__name__}`")
    return RULES[ufunc.__name__]
