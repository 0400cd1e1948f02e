"""Numbers that vary from sample to sample, and arithmetic that works on them and on plain floats alike.

A term remembers how it was made, and its value at the workbook's saved inputs. NaN stands for an Excel error.
"""

import itertools
import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Any

from mcl.kernels.instructions import Op
from mcl.model.graph.folding import FOLD
from mcl.model.graph.graph import Graph

from . import limits
from .faults import Error

CLOSE = 2.0**-48  # Excel keeps 15 digits, and takes numbers that differ by less than this share to be equal
_HUGE = sys.float_info.max
TESTS = (Op.LESS, Op.LESS_EQUAL, Op.EQUAL, Op.FINITE)
next_serial = itertools.count().__next__  # terms are numbered as they are made, so operands come first


class Step(IntEnum):
    """The kinds of term that are not instructions."""

    INPUT = -1  # its detail is the address of its cell
    FAULT = -2  # an error value, which is its detail
    SETTLE = -3  # a sum, or 0 where that is only what rounding left of its second operand
    UNSET = -4  # 1 at the saved inputs, where an input's cell holds no number, and 0 in every sample
    IRR = -5  # its detail is the times of the flows, and the guess


class Term:
    __slots__ = ("can_fail", "detail", "extended", "missing", "op", "operands", "serial", "value")

    def __init__(
        self, op: int, operands: tuple["Number", ...], value: float, can_fail: bool, detail: Any = None
    ) -> None:
        self.op = op
        self.operands = operands
        self.value = value
        self.can_fail = can_fail  # whether it may be an error in some sample
        self.detail = detail
        self.serial = next_serial()
        self.missing: Number | None = None  # see `is_missing`
        self.extended: tuple[Number, Number] | None = None  # see `total`

    def __add__(self, other: "Number") -> "Number":
        return add(self, other)

    def __radd__(self, other: float) -> "Number":
        return add(float(other), self)

    def __sub__(self, other: "Number") -> "Number":
        return subtract(self, other)

    def __rsub__(self, other: float) -> "Number":
        return subtract(float(other), self)

    def __mul__(self, other: "Number") -> "Number":
        return multiply(self, other)

    def __rmul__(self, other: float) -> "Number":
        return multiply(float(other), self)

    def __neg__(self) -> "Number":
        return multiply(self, -1.0)

    def __abs__(self) -> "Number":
        return apply(Op.ABS, self)


Number = float | Term
NUMBERS = (float, Term)  # for isinstance, which is slow on a union


def saved(x: Number) -> float:
    return x.value if isinstance(x, Term) else x


def can_fail(x: Number) -> bool:
    return x.can_fail if isinstance(x, Term) else not math.isfinite(x)


def apply(op: Op, *operands: Number) -> Number:
    values = []
    varies = fails = False
    for x in operands:
        if isinstance(x, Term):
            values.append(x.value)
            varies = True
            fails = fails or x.can_fail
        else:
            values.append(x)
            fails = fails or not math.isfinite(x)
    value = FOLD[op](*values)
    return Term(op, operands, value, fails) if varies else float(value)


def _commonest(op: Op, function: Callable[[float, float], float], neutral: float) -> Callable[[Number, Number], Number]:
    """As `apply`, at a third of the cost, and leaving out what changes nothing."""
    commutes, is_product = op != Op.SUBTRACT, op == Op.MULTIPLY

    def operate(a: Number, b: Number) -> Number:
        if isinstance(a, Term):
            if isinstance(b, Term):
                return Term(op, (a, b), function(a.value, b.value), a.can_fail or b.can_fail)
            term = a
            constant = b
            value = function(a.value, b)
        elif isinstance(b, Term):
            term = b
            constant = a
            value = function(a, b.value)
        else:
            return function(a, b)
        if constant == neutral and (commutes or term is a):
            return term
        if is_product and constant == 0 and not term.can_fail:
            return 0.0
        return Term(op, (a, b), value, term.can_fail or not math.isfinite(constant))

    return operate


add = _commonest(Op.ADD, operator.add, 0)
subtract = _commonest(Op.SUBTRACT, operator.sub, 0)
multiply = _commonest(Op.MULTIPLY, operator.mul, 1)


def checked(x: Number) -> Number:
    """An infinity is an error in Excel. Left as it is, it could turn into a number again, as in 1 / (1 / 0)."""
    x = apply(Op.GUARD, x, -_HUGE, _HUGE)
    if isinstance(x, Term):
        x.can_fail = True
    return x


def divide(a: Number, b: Number) -> Number:
    quotient = apply(Op.DIVIDE, a, b)
    return quotient if not isinstance(b, Term) and b else checked(quotient)


def power(base: Number, exponent: Number) -> Number:
    if exponent == 1:
        return base
    if exponent == 2:
        return base * base
    return checked(apply(Op.POWER, base, exponent))


def fault(error: Error) -> Term:
    return Term(Step.FAULT, (), math.nan, True, error)


def select(condition: Number, yes: Number, no: Number) -> Number:
    """The condition is 0 or 1. An error in the branch that is not taken does not count."""
    if not isinstance(condition, Term):
        if math.isnan(condition):
            return condition
        return yes if condition else no
    if yes == 1 and no == 0:
        return condition
    return yes if yes == no and not condition.can_fail else apply(Op.SELECT, condition, yes, no)


def require(condition: Number, x: Number, error: Error = Error.NUMBER) -> Number:
    """x, or the error where the condition does not hold."""
    return math.nan if condition == 0 else select(condition, x, fault(error))


def is_valid(x: Number) -> Number:
    if not isinstance(x, Term) or not x.can_fail:
        return float(not can_fail(x))
    return Term(Op.FINITE, (x,), float(math.isfinite(x.value)), False)


def settled(result: Number, part: Number) -> Number:
    """Excel makes a sum 0 when its parts cancel but for rounding, so that a loan is repaid exactly."""
    if not isinstance(result, Term):
        return _settle(result, saved(part))
    return Term(Step.SETTLE, (result, part), _settle(result.value, saved(part)), result.can_fail)


def _settle(result: float, part: float) -> float:
    return 0.0 if abs(result) < abs(part) * CLOSE else result


def less(a: Number, b: Number) -> Number:
    if not isinstance(b, Term):
        return apply(Op.LESS, a, b - abs(b) * CLOSE)
    if not isinstance(a, Term):
        return apply(Op.LESS, a + abs(a) * CLOSE, b)
    return apply(Op.LESS, settled(a - b, a), 0.0)


def at_most(a: Number, b: Number) -> Number:
    if not isinstance(b, Term):
        return apply(Op.LESS_EQUAL, a, b + abs(b) * CLOSE)
    if not isinstance(a, Term):
        return apply(Op.LESS_EQUAL, a - abs(a) * CLOSE, b)
    return apply(Op.LESS_EQUAL, settled(a - b, a), 0.0)


def equal(a: Number, b: Number) -> Number:
    if a == 0 or b == 0:
        return apply(Op.EQUAL, a, b)
    return apply(Op.LESS_EQUAL, abs(a - b), abs(b if isinstance(a, Term) else a) * CLOSE)


def minimum(a: Number, b: Number) -> Number:
    return apply(Op.MIN, a, b)


def maximum(a: Number, b: Number) -> Number:
    return apply(Op.MAX, a, b)


def floor(x: Number) -> Number:
    return apply(Op.FLOOR, x)


def sign(x: Number) -> Number:
    return less(0.0, x) - less(x, 0.0)


def total(numbers: Iterable[Number]) -> Number:
    """Added in order, as Excel does. Running totals, such as SUM($A1:C1) and SUM($A1:D1), share their terms."""
    result: Number = 0.0
    for x in numbers:
        if not isinstance(result, Term):
            result = result + x
        elif x != 0:
            if not result.extended or result.extended[0] != x:
                result.extended = x, result + x
            result = result.extended[1]
    return result


def _rate_of_return(flows: Sequence[float], times: Sequence[float] | None, guess: float) -> float:
    graph = Graph()
    rate = graph.value(graph.irr([graph.constant(flow) for flow in flows], times, guess))
    return math.nan if rate is None else rate


def irr(flows: Sequence[Number], times: Sequence[float] | None, guess: float) -> Number:
    value = _rate_of_return([saved(flow) for flow in flows], times, guess)
    varies = any(isinstance(flow, Term) for flow in flows)
    return Term(Step.IRR, tuple(flows), value, True, (times, guess)) if varies else value


def compute(term: Term, operands: Sequence[float]) -> float:
    """A term that is not an input, for other values of its operands."""
    if term.op >= 0:
        return FOLD[term.op](*operands)
    if term.op == Step.SETTLE:
        return _settle(*operands)
    return _rate_of_return(operands, *term.detail) if term.op == Step.IRR else math.nan


def upstream(
    roots: Iterable[Number], operands: Callable[[Term], Iterable[Number]] = lambda term: term.operands
) -> Iterator[Term]:
    """The roots and the terms that they are made from, operands first."""
    seen = set()
    pending: list[tuple[Term | None, Iterator[Number]]] = [(None, iter(roots))]
    while pending:
        for x in pending[-1][1]:
            if isinstance(x, Term) and x not in seen:
                seen.add(x)
                pending.append((x, iter(operands(x))))
                break
        else:
            if term := pending.pop()[0]:
                yield term


def is_missing(x: Number) -> Number:
    """Whether x is #N/A. A NaN does not say which error it is, so this follows it back to where it began."""

    def known(x: Number) -> Number:
        return x.missing or 0.0 if isinstance(x, Term) else 0.0

    for term in upstream([x], lambda term: term.operands if term.can_fail and term.missing is None else ()):
        if term.missing is None and term.can_fail:
            operands = term.operands
            found = known(0.0)
            if term.op == Step.FAULT:
                found = float(term.detail == Error.MISSING)
            elif term.op == Op.SELECT:
                condition = select(is_valid(operands[0]), operands[0], 0.0)
                operands, found = operands[:1], select(condition, known(operands[1]), known(operands[2]))
            for operand in reversed(operands):  # the first error is the one that is passed on
                found = select(is_valid(operand), found, known(operand))
            term.missing = found
    return known(x)


def is_whole(x: Number) -> bool:
    """Whether it plainly is in every sample, as a position found by MATCH is."""
    branches = upstream([x], lambda term: term.operands[1:] if term.op == Op.SELECT else ())
    return all(
        term.op in (Op.FLOOR, Step.FAULT, *TESTS)
        or (term.op == Op.SELECT and all(isinstance(k, Term) or k % 1 == 0 for k in term.operands[1:]))
        for term in branches
    ) and (isinstance(x, Term) or x % 1 == 0)


def options(x: Number) -> list[float] | None:
    """Every number that x can be, if they are few: as for a position found by MATCH, or a count of flags."""
    found: dict[Number, set[float]] = {}

    def deciding(term: Term) -> Sequence[Number]:
        if term.op in TESTS:
            return ()
        return term.operands[1:] if term.op == Op.SELECT else term.operands

    for term in upstream([x], deciding):
        sets = [found[each] if isinstance(each, Term) else {each} for each in deciding(term)]
        if term.op in TESTS:
            values = {0.0, 1.0}
        elif term.op == Op.SELECT:
            values = sets[0] | sets[1]
        elif term.op in (Step.INPUT, Step.UNSET) or math.prod(map(len, sets)) > limits.CASES:
            return None
        else:
            values = {compute(term, operands) for operands in itertools.product(*sets)}
        found[term] = set(filter(math.isfinite, values))
        if len(values) > limits.CASES:
            return None
    return sorted(found[x]) if isinstance(x, Term) else [x]
