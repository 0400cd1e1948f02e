"""A compiled workbook, and copying it into a graph."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import cast

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node

from . import scalars, self_check, terms
from .addresses import Address
from .compiler import Compiler, as_input
from .data_tables import DataTableError
from .faults import CellError, Error, ExcelError, Unsupported, WorkbookError
from .scalars import Scalar
from .syntax import Constant
from .terms import CLOSE, Number, Step, Term
from .workbook import Workbook

Constants = tuple[tuple[Address, Constant], ...]
Blame = Callable[[Node, Address, str], None]  # a node that can be invalid, its cell, and what it is then, if known

_INPUT, _SETTLE = Step.INPUT, Step.SETTLE
_CAN_FAIL = frozenset([Op.DIVIDE, Op.POWER, Op.LOG2, Op.SQRT, Op.EXP, Op.GUARD, Step.IRR])
_TESTS = frozenset(terms.TESTS)
_SINGULAR_AT_ZERO: dict[int, int] = {Op.DIVIDE: 1, Op.POWER: 0, Op.LOG2: 0, Op.SQRT: 0}  # in which operand
_PASSING_ZERO = frozenset(
    [Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MIN, Op.MAX, Op.ABS, Op.SELECT, Op.GUARD, Step.SETTLE]
)


def _in_order(outputs: Sequence[Number]) -> list[Term]:
    found = {x for x in outputs if isinstance(x, Term)}
    pending = list(found)
    while pending:
        for x in pending.pop().operands:
            if isinstance(x, Term) and x not in found:
                found.add(x)
                pending.append(x)
    return sorted(found, key=attrgetter("serial"))


def _tested_for_zero(steps: Sequence[Term]) -> set[Number]:
    """The terms for which it matters whether they are 0 or only nearly so. Other sums need not be settled."""
    found: set[Number] = set()
    for term in reversed(steps):
        op, operands = term.op, term.operands
        if (op in _PASSING_ZERO and term in found) or (op in _TESTS and 0 in operands):
            found.update(operands)
        if op in _SINGULAR_AT_ZERO:
            found.add(operands[_SINGULAR_AT_ZERO[op]])
    return found


@dataclass(eq=False)
class WorkbookProgram:
    compiler: Compiler
    outputs: list[Number]
    held: Address | None = None  # a cell that a data table solves for, and that keeps its saved value
    unchecked: int = 0  # how many of its cells have no saved value to be compared with

    def __post_init__(self) -> None:
        self.steps = _in_order(self.outputs)
        self.tested_for_zero = _tested_for_zero(self.steps)
        self.inputs_of = [  # the cells that each output depends on
            [term.detail for term in (self.steps if len(self.outputs) == 1 else _in_order([x])) if term.op == _INPUT]
            for x in self.outputs
        ]


def as_output(compiler: Compiler, address: Address) -> Number:
    value = compiler.result(address)
    label = compiler.workbook.label(address)
    try:
        if value is None:
            raise WorkbookError(f"{label} is empty. Name a cell that holds a formula.")
        return scalars.to_number(value)
    except ExcelError:
        assert isinstance(value, str | Error)
        raise WorkbookError(f"{label} is {self_check.shown(value)}, not a number. Name another cell.") from None
    except Unsupported:
        raise CellError(f"{label} is text with a number in it. Name the cell that holds the number.") from None


def _compiler(workbook: Workbook, inputs: Mapping[Address, Scalar], held: Address | None) -> Compiler:
    compiler = Compiler(workbook, inputs)
    if held:
        compiler.known[held] = workbook.sheet(held[0]).saved.get(held)
    return compiler


def _compile(workbook: Workbook, inputs: Mapping[Address, Scalar], outputs: Sequence[Address]) -> WorkbookProgram:
    """Where a data table seeks the value that makes an output 0, that output is taken at the value last found."""
    compiler = _compiler(workbook, inputs, None)
    try:
        return WorkbookProgram(compiler, [as_output(compiler, address) for address in outputs])
    except DataTableError as error:
        if not error.solved or not error.tabulated & set(outputs):
            raise
        compiler = _compiler(workbook, inputs, error.solved)
        program = WorkbookProgram(compiler, [as_output(compiler, address) for address in outputs], error.solved)
        if not all(address in compiler.compiled for address in outputs):
            raise
        return program


@lru_cache(maxsize=8)  # a workbook is wanted again for each scenario
def compile_workbook(
    workbook: Workbook, varying: tuple[Address, ...], constants: Constants, outputs: tuple[Address, ...]
) -> WorkbookProgram:
    """Compile with varying numbers in some cells and new constants in others. Check with the saved constants."""
    if workbook.rounds_as_shown:
        raise WorkbookError("it has `Set precision as displayed` turned on. Turn that off, and use ROUND.")
    saved = tuple((address, workbook.sheet(address[0]).saved.get(address)) for address, _ in constants)
    inputs = {address: as_input(workbook, address) for address in varying} | dict(constants)
    program = _compile(workbook, inputs, outputs)
    checked = program.compiler
    if constants != saved:
        checked = _compiler(workbook, inputs | dict(saved), program.held)
        for address in outputs:
            checked.result(address)
    program.unchecked = len(checked.compiled) - self_check.check(checked, outputs)
    return program


class Copier:
    """Applies a program to inputs, as often as they change. What does not change is not copied again."""

    def __init__(self, program: WorkbookProgram, graph: Graph, blame: Blame) -> None:
        self._program, self._graph, self._blame = program, graph, blame
        self._nodes: dict[Number, Node] = {}
        self._operands: dict[Term, tuple[Node, ...]] = {}

    def _fault(self, term: Term, error: Error) -> Node:
        """A node of its own that is always invalid, so that the message can name its cell."""
        graph = self._graph
        node = graph.apply(Op.GUARD, graph.constant(len(graph.nodes)), graph.zero, graph.zero)
        self._blame(node, self._program.compiler.maker(term), error.value)
        return node

    def _constant(self, value: float, user: Term) -> Node:
        if not math.isfinite(value):
            return self._fault(user, Error.NUMBER)
        node = self._nodes[value] = self._graph.constant(value)
        return node

    def _step(self, term: Term, operands: Sequence[Node]) -> Node:
        graph = self._graph
        match term.op:
            case Step.SETTLE:
                result, part = operands
                noise = graph.linear(graph.apply(Op.ABS, part), CLOSE)
                return graph.multiply(result, graph.apply(Op.LESS_EQUAL, noise, graph.apply(Op.ABS, result)))
            case Step.FAULT:
                return self._fault(term, term.detail)
            case Step.IRR:
                return graph.irr(operands, *term.detail)
        return graph.zero

    def _copied(self, term: Term) -> tuple[Node, ...]:
        """Its operands, when one is a constant that has no node yet."""
        return tuple(self._nodes[x] if isinstance(x, Term) else self._constant(x, term) for x in term.operands)

    def outputs(self, inputs: Mapping[Address, Node]) -> list[Node]:
        graph, nodes, program = self._graph, self._nodes, self._program
        may_fold = any(graph.value(node) is not None for node in inputs.values())  # else the terms have done so
        for term in program.steps:
            op = term.op
            if op == _INPUT:
                nodes[term] = inputs[term.detail]
                continue
            try:
                operands = tuple(map(nodes.__getitem__, term.operands))
            except KeyError:
                operands = self._copied(term)
            if self._operands.get(term) == operands:
                continue
            self._operands[term] = operands
            if op == _SETTLE and term not in program.tested_for_zero:
                nodes[term] = operands[0]
            elif op < 0:
                nodes[term] = self._step(term, operands)
            else:
                nodes[term] = graph.apply(cast(Op, op), *operands) if may_fold else graph.intern(op, operands)
            if op in _CAN_FAIL and nodes[term] not in operands:
                self._blame(nodes[term], program.compiler.maker(term), "")
        return [
            self._unless_invalid(
                nodes[x] if isinstance(x, Term) else graph.constant(x), [inputs[cell] for cell in cells]
            )
            for x, cells in zip(program.outputs, program.inputs_of, strict=True)
        ]

    def _unless_invalid(self, output: Node, inputs: list[Node]) -> Node:
        """An input with no value makes the sample invalid, even if IFERROR would hide it: x - x is then NaN."""
        graph = self._graph
        computed = [x for x in inputs if graph.nodes[x][0] != Op.LOAD]
        return graph.add(graph.total([graph.subtract(x, x) for x in computed]), output)
