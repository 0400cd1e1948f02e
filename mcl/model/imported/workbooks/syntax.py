"""Excel's formulas as the file stores them, from text to a tree."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from . import limits
from .addresses import COLUMNS, ROWS, column_number
from .faults import Error, Unsupported

Constant = float | str | bool | Error | None  # None is a blank


class Literal(NamedTuple):
    value: Constant  # None for an argument that is left out


class Matrix(NamedTuple):
    rows: tuple[tuple[Constant, ...], ...]


class Corner(NamedTuple):
    row: int
    column: int
    row_moves: bool  # when the formula is copied: it has no $
    column_moves: bool


class Cells(NamedTuple):
    sheet: str | None  # `First:Last` for a run of sheets
    first: Corner
    last: Corner


class DefinedName(NamedTuple):
    sheet: str | None
    name: str


class TablePart(NamedTuple):
    table: str  # empty inside the table itself
    rows: tuple[str, ...]  # such as "#this row"
    columns: tuple[str, ...]  # none, one, or the first and last


class ExternalLink(NamedTuple):
    text: str


class FunctionCall(NamedTuple):
    function: str
    arguments: tuple["Tree", ...]


class OperatorChain(NamedTuple):
    """Operators applied from left to right. A long sum is one chain, so that it adds no depth."""

    first: "Tree"
    rest: tuple[tuple[str, "Tree"], ...]


Tree = Literal | Matrix | Cells | DefinedName | TablePart | ExternalLink | FunctionCall | OperatorChain


@dataclass(frozen=True, eq=False)
class CellFormula:
    """A tree as it reads in the cell at `row` and `column`. Its copies in other cells share it."""

    tree: Tree
    row: int
    column: int


_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
_LINES = r"\$?[A-Za-z]{1,3}:\$?[A-Za-z]{1,3}|\$?[0-9]{1,7}:\$?[0-9]{1,7}"
_END = r"(?![\w.(\[!?\\])"
_WORD = r"(?:[^\W\d]|[\\€£°])[\w.\\?€£°]*+"
_TEXT = r'"(?:[^"]|"")*+"'
_QUOTED = r"'(?:[^']|'')++'"
_COLUMN = r"(?:[^\[\]']|'.)"
_BRACKETS = rf"\[(?:{_COLUMN}|\[{_COLUMN}*+\])*+\]"
_TOKEN = re.compile(
    rf"""(?P<space>\s*+)(?:
      (?P<operator><>|<=|>=|[-+*/^&=<>%(),;:{{}}@~])
    | (?P<text>{_TEXT})
    | (?:(?P<sheet>{_QUOTED}|\[[^\[\]]++\][\w.]*+|(?!{_CELL}:)[\w.]++:[\w.]++|[\w.]++|\#REF(?=![\w$]))!)?
      (?: (?P<cells>(?:{_CELL}(?::{_CELL})?|{_LINES}){_END})
        | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
        | (?P<error>\#(?:N/A|DIV/0!|NAME\?|[A-Z_]+!|GETTING_DATA))
        | (?P<function>{_WORD})\(
        | (?P<table>(?:{_WORD})?{_BRACKETS})
        | (?P<name>{_WORD})
      )
    | (?P<end>\Z))""",
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_MOVING = re.compile(  # text, which is passed over, or a reference that changes when it is copied
    rf"""(?=["'\[$A-Za-z0-9])(?:{_TEXT}|{_QUOTED}|{_BRACKETS}|(?<![\w.\\?€£°$])
    (?:(?!\$[A-Za-z]+\$)(\$?[A-Za-z]{{1,3}})(\$?[0-9]{{1,7}})|({_LINES})){_END})""",
    re.VERBOSE,
)
_PREFIXES = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")
_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_LOGICALS = {"TRUE": True, "FALSE": False}
_MINUS_ONE, _HUNDRED = Literal(-1.0), Literal(100.0)
TOO_DEEP = f"nests more than {limits.NESTING} levels deep. Split it over several cells."


def _corner(text: str, row: int, column: int) -> Corner:
    """`row` and `column` stand in for the half that a whole column or row leaves out."""
    found = _CORNER.fullmatch(text)
    assert found
    fixed_column, letters, fixed_row, digits = found.groups()
    return Corner(
        int(digits) if digits else row,
        column_number(letters) if letters else column,
        bool(digits) and not fixed_row,
        bool(letters) and not fixed_column,
    )


def _cells(sheet: str | None, text: str) -> Cells | DefinedName:
    start, _, end = text.partition(":")
    first = _corner(start, 1, 1)
    last = _corner(end, ROWS, COLUMNS) if end else first
    if all(1 <= corner.row <= ROWS and corner.column <= COLUMNS for corner in (first, last)):
        return Cells(sheet, first, last)
    return DefinedName(sheet, text)  # such as ZZZ1, which lies beyond the last column


def _table_part(text: str) -> TablePart:
    table, _, inside = text[:-1].partition("[")
    rows = []
    if inside.startswith("@"):
        rows = ["#this row"]
        inside = inside[1:]
    items = re.findall(rf"\[({_COLUMN}*)\]", inside) if inside.lstrip().startswith("[") else [inside]
    rows += [item.strip().lower() for item in items if item.startswith("#")]
    columns = [re.sub("'(.)", r"\1", item) for item in items if item and not item.startswith("#")]
    return TablePart(table, tuple(rows), tuple(columns))


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._depth = 0
        self._advance()

    def _fail(self) -> Unsupported:
        rest = self._text[self._start :].strip()
        where = f"at `{rest[:30]}`" if rest else "at its end"
        return Unsupported(f"has a formula that cannot be read, {where}. Correct it in Excel, and save again.")

    def _advance(self) -> None:
        self._start = self._position
        token = _TOKEN.match(self._text, self._position)
        if token is None:
            raise self._fail()
        self._token = token
        self._position = token.end()
        self._operator = token["operator"]

    def _take(self, operator: str) -> bool:
        if self._operator != operator:
            return False
        self._advance()
        return True

    def _expect(self, operator: str) -> None:
        if not self._take(operator):
            raise self._fail()

    def whole(self) -> Tree:
        self._take("=")
        tree = self._union()
        if self._token.lastgroup != "end":
            raise self._fail()
        return tree

    def _union(self) -> Tree:
        parts = [self._expression()]
        while self._take(",") or self._take("~"):  # the second is how LibreOffice saves it
            parts.append(self._expression())
        return FunctionCall(",", tuple(parts)) if len(parts) > 1 else parts[0]

    def _expression(self, above: int = 0) -> Tree:
        """Takes the operators that bind more tightly than `above`."""
        self._depth += 1
        if self._depth > limits.NESTING:
            raise Unsupported(TOO_DEEP)
        first = self._signed()
        rest = []
        while (precedence := _PRECEDENCE.get(operator := self._operator, 0)) > above:
            self._advance()
            rest.append((operator, self._expression(precedence)))
        self._depth -= 1
        return OperatorChain(first, tuple(rest)) if rest else first

    def _signed(self) -> Tree:
        """A sign binds more tightly than ^, so -2^2 is 4. A plus does nothing, even to text."""
        steps: list[tuple[str, Tree]] = []
        while self._operator in ("+", "-"):
            if self._operator == "-":
                steps.append(("*", _MINUS_ONE))
            self._advance()
        tree = FunctionCall("SINGLE", (self._range(),)) if self._take("@") else self._range()
        while self._take("%"):
            steps.append(("/", _HUNDRED))
        return OperatorChain(tree, tuple(steps)) if steps else tree

    def _range(self) -> Tree:
        """A colon spans references, and a space intersects them."""
        spans = [[self._operand()]]
        while True:
            if self._take(":"):
                spans[-1].append(self._operand())
            elif self._token["space"] and self._token.lastgroup in ("cells", "name", "table"):
                spans.append([self._operand()])
            else:
                break
        parts = [FunctionCall(":", tuple(span)) if len(span) > 1 else span[0] for span in spans]
        return FunctionCall(" ", tuple(parts)) if len(parts) > 1 else parts[0]

    def _operand(self) -> Tree:
        if self._take("("):
            tree = self._union()
            self._expect(")")
            return tree
        if self._take("{"):
            return self._matrix()
        kind, sheet = self._token.lastgroup, self._token["sheet"]
        if kind is None or kind in ("operator", "end"):
            raise self._fail()
        text = self._token[kind]
        self._advance()
        if kind == "function":
            return FunctionCall(_PREFIXES.sub("", text.upper()), self._arguments())
        if sheet and sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if sheet == "#REF":
            return Literal(Error.REFERENCE)
        if sheet == "[0]":  # the workbook itself
            sheet = None
        if sheet and "[" in sheet:
            return ExternalLink(f"{sheet}!{text}")
        return self._leaf(kind, sheet, text)

    @staticmethod
    def _leaf(kind: str, sheet: str | None, text: str) -> Tree:
        match kind:
            case "cells":
                return _cells(sheet, text)
            case "number":
                return Literal(float(text))
            case "text":
                return Literal(text[1:-1].replace('""', '"'))
            case "error":
                return Literal(Error(text))
            case "table":
                return _table_part(text)
        return Literal(_LOGICALS[text.upper()]) if text.upper() in _LOGICALS else DefinedName(sheet, text)

    def _arguments(self) -> tuple[Tree, ...]:
        arguments: list[Tree] = []
        while not self._take(")"):
            if arguments:
                self._expect(",")
            arguments.append(Literal(None) if self._operator in (",", ")") else self._expression())
        return tuple(arguments)

    def _element(self) -> Constant:
        negative = self._take("-")
        tree = None if self._operator or self._token.lastgroup == "function" else self._operand()
        if not isinstance(tree, Literal):
            raise self._fail()
        return -tree.value if negative and isinstance(tree.value, float) else tree.value

    def _matrix(self) -> Matrix:
        rows = [[self._element()]]
        while not self._take("}"):
            if self._take(";"):
                rows.append([])
            else:
                self._expect(",")
            rows[-1].append(self._element())
        if len({len(row) for row in rows}) > 1:
            raise self._fail()
        return Matrix(tuple(map(tuple, rows)))


def _check_length(text: str) -> None:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise Unsupported(
            f"has a formula of over {limits.FORMULA_CHARACTERS:,} characters. Split it over several cells."
        )


def parse(text: str) -> Tree:
    _check_length(text)
    return _Parser(text).whole()


def pattern(text: str, row: int, column: int) -> str:
    """The same for formulas that are copies of one another, so that only one of them is parsed."""
    _check_length(text)

    def relative(found: re.Match[str]) -> str:
        letters, digits, lines = found.groups()
        if not letters:
            return f"\0{lines}\0{row},{column}\0" if lines else found[0]
        if letters[0] != "$":
            if (number := column_number(letters)) > COLUMNS:
                return found[0]
            letters = number - column
        return f"\0{letters},{digits if digits[0] == '$' else int(digits) - row}\0"

    return _MOVING.sub(relative, text)


def branches(tree: Tree) -> tuple[Tree, ...]:
    if isinstance(tree, OperatorChain):
        return (tree.first, *[operand for _, operand in tree.rest])
    return tree.arguments if isinstance(tree, FunctionCall) else ()
