"""The value of one formula in one cell."""

import math
from collections.abc import Callable
from functools import partial

from . import limits, scalars, syntax, terms
from .addresses import Address, Area
from .faults import Error, ExcelError, Unsupported
from .functions import calls, maths, references
from .functions.signatures import Parameter
from .grids import COMPOUND, Array, Choice, Reader, Reference, Several, Value, broadcast
from .scalars import Scalar
from .syntax import (
    CellFormula,
    Cells,
    DefinedName,
    ExternalLink,
    FunctionCall,
    Literal,
    Matrix,
    OperatorChain,
    TablePart,
    Tree,
)
from .terms import NUMBERS, Number, Term

_ARITHMETIC: dict[str, Callable[[Number, Number], Number]] = {
    "+": terms.add,
    "-": terms.subtract,
    "*": terms.multiply,
    "/": terms.divide,
    "^": maths.power,
}
_VOLATILE = ("RAND", "RANDBETWEEN", "RANDARRAY", "NOW", "TODAY")
_RESIZING = ("FILTER", "UNIQUE", "TAKE", "DROP", "TOCOL", "TOROW", "TEXTSPLIT")
UNCERTAIN_LENGTH = "makes an array of uncertain length. Use a fixed range, with IF or SUMIF to leave cells out."


def _lacking(function: str) -> Unsupported:
    if function in _VOLATILE:
        return Unsupported(f"uses {function}, which gives a new value each time. Move that to a cell of its own.")
    if function in _RESIZING:
        return Unsupported(f"uses {function}, which {UNCERTAIN_LENGTH}")
    return Unsupported(
        f"uses {function[:60]}, which mcl does not have. It may be a macro's or an add-in's, and those never run. "
        "Write it with other functions, or make this cell an input."
    )


def _calculate(sign: str, is_last: bool, a: Number, b: Number) -> Scalar:
    result = _ARITHMETIC[sign](a, b)
    if not isinstance(result, Term) and not math.isfinite(result):
        return Error.DIVISION if sign == "/" else Error.NUMBER
    return terms.settled(result, b) if is_last and sign in "+-" and result is not a and result is not b else result


class Evaluation:
    def __init__(self, reader: Reader, here: Address, formula: CellFormula, array: Area | None = None) -> None:
        self.reader = reader
        self.here = here
        self.formula = formula
        self.is_array = array is not None
        self.text_is_zero = reader.workbook.sheet(here[0]).text_is_zero
        self.variables: dict[str, Value] = {}  # of LET
        self._array = array
        self._shift = here[0], here[1] - formula.row, here[2] - formula.column
        self._deepest = reader.depth + limits.NESTING

    @property
    def area(self) -> Area:
        return self._array or Area(*self.here, *self.here[1:])

    def value(self, tree: Tree) -> Value:
        """An error is a value like any other."""
        if isinstance(tree, Literal):
            return tree.value
        reader = self.reader
        if reader.depth > self._deepest:
            raise Unsupported(syntax.TOO_DEEP)
        reader.depth += 1
        try:
            return _EVALUATORS[type(tree)](self, tree)
        except ExcelError as failure:
            return failure.error
        finally:
            reader.depth -= 1

    def operand(self, tree: Tree) -> Scalar | Array:
        """The value where a single one is expected. Outside array formulas, a range gives one of its cells."""
        if type(tree) is Cells and tree.first is tree.last:
            if address := self.reader.workbook.address(tree, self._shift):
                return self.reader.value(address)
        elif type(tree) is Literal:
            return tree.value
        value = self.value(tree)
        return self._narrowed(value) if isinstance(value, COMPOUND) else value

    def _narrowed(self, value: Value) -> Scalar | Array:
        if isinstance(value, Choice):
            narrowed = value.as_values
            narrowed = narrowed.map(self._narrowed) if isinstance(narrowed, Choice) else narrowed
            if not isinstance(narrowed, Choice):
                return self._narrowed(narrowed)
            return broadcast(lambda same: same, [narrowed])
        if isinstance(value, Several):
            return Error.VALUE
        if not isinstance(value, Array | Reference):
            return value
        if value.height == value.width == 1:
            return value.at(0, 0)
        return value.read() if self.is_array or isinstance(value, Array) else references.single(self, value)

    def whole(self, tree: Tree) -> Value:
        """As in an array formula."""
        was_array = self.is_array
        self.is_array = True
        try:
            return self.value(tree)
        finally:
            self.is_array = was_array

    def follow(self, text: str) -> Value:
        try:
            tree = syntax.parse(text)
        except Unsupported:
            return Error.REFERENCE
        if not isinstance(tree, Cells | DefinedName | TablePart | ExternalLink):
            return Error.REFERENCE
        found = self.inside(CellFormula(tree, *self.here[1:])).value(tree)
        return found if isinstance(found, Reference | Choice) else Error.REFERENCE

    def inside(self, formula: CellFormula) -> "Evaluation":
        """For a formula that this one uses, such as a defined name's. Those are always array formulas."""
        inner = Evaluation(self.reader, self.here, formula, self.area)
        inner._deepest = self._deepest
        return inner

    def _cells(self, tree: Cells) -> Value:
        found = [Reference(self.reader, area) for area in self.reader.workbook.areas(tree, self._shift)]
        return found[0] if len(found) == 1 else Several(found)

    def _table_part(self, tree: TablePart) -> Value:
        return Reference(self.reader, self.reader.workbook.table_area(tree, self.here))

    def _name(self, tree: DefinedName) -> Value:
        if tree.name.lower() in self.variables:
            return self.variables[tree.name.lower()]
        self.reader.spend(5)
        definition = self.reader.workbook.definition(tree, self.here[0])
        return self.inside(definition).value(definition.tree) if definition else Error.NAME

    def _matrix(self, tree: Matrix) -> Value:
        return Array(len(tree.rows), len(tree.rows[0]), [x for row in tree.rows for x in row])

    def _external(self, tree: ExternalLink) -> Value:
        raise Unsupported(
            f"has an external link, to {tree.text[:60]}. Break the link in Excel, or move it to a cell of its own."
        )

    def _chain(self, tree: OperatorChain) -> Value:
        left = self.operand(tree.first)
        last = tree.rest[-1]
        for step in tree.rest:
            sign = step[0]
            right = self.operand(step[1])
            if isinstance(left, NUMBERS) and isinstance(right, NUMBERS) and sign in _ARITHMETIC:
                left = _calculate(sign, step is last, left, right)
            elif isinstance(left, Array) or isinstance(right, Array):
                left = broadcast(partial(self._operate, sign, step is last), [left, right])
                self.reader.spend(3 * len(left.items))
            else:
                left = self._operate(sign, step is last, left, right)
        return left

    def _operate(self, sign: str, is_last: bool, left: Scalar, right: Scalar) -> Scalar:
        if sign in scalars.TESTS:
            return scalars.compare(sign, left, right, self.text_is_zero)
        if isinstance(left, Error) or isinstance(right, Error):
            return left if isinstance(left, Error) else right
        if sign == "&":
            return scalars.join(left, right)
        try:
            a = scalars.to_number(left, self.text_is_zero)
            b = scalars.to_number(right, self.text_is_zero)
        except ExcelError as failure:
            return failure.error
        return _calculate(sign, is_last, a, b)

    def _let(self, arguments: tuple[Tree, ...]) -> Value:
        outer = self.variables
        self.variables = dict(outer)
        try:
            for name, tree in zip(arguments[:-1:2], arguments[1::2], strict=False):
                if isinstance(name, DefinedName):
                    self.variables[name.name.lower()] = self.whole(tree)
            return self.value(arguments[-1])
        finally:
            self.variables = outer

    def _argument(self, parameter: Parameter, tree: Tree) -> object:
        kind = parameter.kind
        if isinstance(tree, Literal) and tree.value is None:
            if parameter.is_optional:
                return calls.OMITTED
            return float if kind == "Lazy" else None
        if kind in calls.SINGLE_VALUES:
            return self.operand(tree)
        if kind == "Lazy":
            return partial(self.value, tree)
        return self.whole(tree) if kind in ("Matrix", "Ranges") else self.value(tree)

    def _call(self, tree: FunctionCall) -> Value:
        if tree.function == "LET" and len(tree.arguments) % 2:
            return self._let(tree.arguments)
        if not (function := calls.FUNCTIONS.get(tree.function)):
            raise _lacking(tree.function)
        if (parameters := function.parameters_for(len(tree.arguments))) is None:
            raise Unsupported(f"gives {tree.function} {len(tree.arguments)} arguments. Write it in a simpler form.")
        return calls.call(self, function, parameters, list(map(self._argument, parameters, tree.arguments)))


_EVALUATORS: dict[type, Callable[..., Value]] = {
    Cells: Evaluation._cells,
    TablePart: Evaluation._table_part,
    DefinedName: Evaluation._name,
    Matrix: Evaluation._matrix,
    ExternalLink: Evaluation._external,
    OperatorChain: Evaluation._chain,
    FunctionCall: Evaluation._call,
}
