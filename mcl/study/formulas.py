"""Formulas, parsed into trees with Python's precedence. User text is never run as code."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, NoReturn

from mcl import limits
from mcl.errors import Place, refusal, suggestion

# The fewest and the most arguments of each function.
FUNCTIONS = {
    **dict.fromkeys(["exp", "log", "log2", "log10", "sqrt", "sin", "cos", "tanh", "abs", "floor", "ceil"], (1, 1)),
    **dict.fromkeys(["min", "max"], (2, limits.FORMULA_CHARACTERS)),
    **dict.fromkeys(["mod", "crf"], (2, 2)),
    "round": (1, 2),
    "where": (3, 3),
    **dict.fromkeys(["sum", "mean", "minimum", "maximum", "cumsum", "cumprod", "irr"], (1, 1)),
    **dict.fromkeys(["at", "npv"], (2, 2)),
    "previous": (1, 2),
    "lag": (2, 3),
}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_LEVELS = [("or",), ("and",), COMPARISONS, ("+", "-"), ("*", "/")]  # loosest first
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}
_NOT = _LEVELS.index(COMPARISONS)  # `not` takes a comparison, or anything tighter
NUMBER = r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,6})?(?:\s*%)?"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>[^\W\d]\w*(?:\.\w+)*)|\*\*|[<>=!]=|\S")
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "\n": " "})
_PER_YEAR = re.compile(r"%\s*(?:per (?:year|annum|yr)|/\s*annum|p\.? ?a\.?|a year)$")
_OTHER_FUNCTIONS = {
    "ln": "`log` is the natural logarithm.",
    "pow": "Write powers with **.",
    "if": "Write where(test, a, b).",
    **dict.fromkeys(["and", "or"], "Write it between two tests, as in a > 0 and b > 0."),
    "average": "`mean` is the mean over all years.",
    **dict.fromkeys(["prev", "shift", "delay"], "Write previous(x, first) or lag(x, years, before)."),
    **dict.fromkeys(
        ["normal", "lognormal", "uniform", "triangular", "pert"],
        "A distribution has named keys, as in {dist: normal, mean: 18%, sd: 3%}.",
    ),
}
_ARGUMENT_HINTS = {
    "min": "For the lowest over all years, write minimum(x).",
    "max": "For the highest over all years, write maximum(x).",
    "minimum": "It runs over all years. For the lowest of several values, write min(a, b).",
    "maximum": "It runs over all years. For the highest of several values, write max(a, b).",
    "sum": "It runs over all years. To add several values, write a + b.",
    "mean": "It runs over all years. For the mean of several values, write (a + b) / 2.",
    "npv": "Write npv(rate, x), where x holds each year's flow.",
    "irr": "Write irr(x), where x holds each year's flow.",
    "previous": "Write previous(x, first), or lag(x, years, before) to look further back.",
    "lag": "Write lag(x, years, before).",
}
SPREAD_HINT = "For a spread, write {dist: normal, mean: 40, sd: 5}, or {dist: uniform, min: 35, max: 45}."
_HINTS = {
    "±": SPREAD_HINT,
    "^": "Write powers with **.",
    "=": "Compare with ==.",
    "%": "A % may only follow a number, as in 12%. For a remainder, write mod(a, b).",
    "&": "Join tests with `and`.",
    "|": "Join tests with `or`.",
    ",": "Write numbers with a decimal point and no thousands separator: 1200.5.",
}


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Call:
    """A function, `**`, `negative` or `logical_not`, with the text it was written as."""

    function: str
    arguments: tuple["Tree", ...]
    text: str


@dataclass(frozen=True)
class Chain:
    """Operands joined by signs of one precedence. It is flat, so a long sum is not a deep tree."""

    operands: tuple["Tree", ...]
    signs: tuple[str, ...]
    text: str


Tree = float | Name | Call | Chain


def number(text: str) -> float | None:
    """Read a plain number or percentage, or return None. `1.1%` gives exactly the float that `0.011` gives."""
    text = text.translate(_TYPESET)
    if len(text) > 400 or not re.fullmatch(rf"[+-]?{NUMBER}", text):
        return None
    sign, digits, exponent = Decimal(text.rstrip("% \t")).as_tuple()
    shift = -2 if text.endswith("%") else 0
    value = float(Decimal((sign, digits, int(exponent) + shift)))
    return value if math.isfinite(value) else None


def walk(tree: Tree) -> Iterator[Tree]:
    """Yield a tree and all its branches, in the order written."""
    yield tree
    if isinstance(tree, Call | Chain):
        for branch in tree.arguments if isinstance(tree, Call) else tree.operands:
            yield from walk(branch)


def is_like_a_range(tree: Tree) -> bool:
    """`900-1200` is a subtraction, but was hardly meant as one."""
    match tree:
        case Chain((float(low), float(high)), ("-",)):
            return 0 < low < high
    return False


def is_like_a_range_of_percentages(tree: Tree) -> bool:
    """`10-15%` would be 9.85. `1-15%`, and any with spaces, may be meant as they stand."""
    match tree:
        case Chain((float(low), float(high)), ("-",), text) if re.fullmatch(r"[\d.]+[-–−][\d.]+%", text):
            return 1 < low < 100 * high
    return False


class YearlyRate(NamedTuple):
    fraction: float
    period: str  # the word for a year. If a study has a value of that name, the formula is a division


def yearly_rate(tree: Tree) -> YearlyRate | None:
    """Read a whole formula such as `3%/year` or `3%/a`. Return None for any other."""
    match tree:
        case Chain((float(fraction), Name("year" | "Year" | "yr" | "y" | "a" as period)), ("/",), text) if "%" in text:
            return YearlyRate(fraction, period)
    return None


def parse(text: str, place: Place) -> Tree:
    """Parse a formula, or refuse it with a pointer to the fault."""
    if len(text) > limits.FORMULA_CHARACTERS:
        message = f"a formula may have {limits.FORMULA_CHARACTERS:,} characters. Split it into parameters."
        raise refusal(place, message)
    text = _PER_YEAR.sub("%/year", text)
    parser = _Parser(text.translate(_TYPESET), place)
    tree = parser.chain(0)
    if parser.next:
        parser.unexpected("an operator")
    return tree


class _Parser:
    """Precedence climbing over the tokens of one formula."""

    def __init__(self, text: str, place: Place) -> None:
        self.text = text
        self.place = place
        self.tokens = list(_TOKEN.finditer(text))
        self.position = self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.position][0] if self.position < len(self.tokens) else ""

    def take(self) -> str:
        token = self.next
        self.position += 1
        return token

    def text_from(self, start: int) -> str:
        return self.text[self.tokens[start].start() : self.tokens[self.position - 1].end()]

    def fail(self, message: str, position: int) -> NoReturn:
        column = self.tokens[position].start() if position < len(self.tokens) else len(self.text)
        first = max(0, column - 60)
        raise refusal(self.place, f"{message}\n    {self.text[first : column + 30]}\n    {' ' * (column - first)}^")

    def unexpected(self, wanted: str) -> NoReturn:
        found = f"`{self.next}`" if self.next else "the end of the formula"
        if self.next == "=" and not self.position:
            hint = "Leave out the = before a formula."
        elif re.search(r"\+/?-\d", self.text.replace(" ", "")) or "+/-" in self.text:
            hint = SPREAD_HINT
        elif self.next in ("*", "/") and not self.position:
            hint = "To scale a value in a scenario or --set, name it, as in capex: capex * 0.8."
        elif self.next in _HINTS:
            hint = _HINTS[self.next]
        elif not self.next and self.text.count("(") > self.text.count(")"):
            hint = "Close the bracket. Inside { }, put a formula that holds commas in quotes."
        elif self.next[:1].isdigit() or self.next in ("'", "’"):
            hint = _HINTS[","]
        else:
            hint = (
                "Write a formula such as 2 * capex, with each number without its unit. "
                "To use a quantity such as 50 EUR/MWh in one, name it under `parameters`."
            )
        self.fail(f"expected {wanted}, but found {found}. {hint}", self.position)

    def chain(self, level: int) -> Tree:
        """Read on for as long as the signs are of this level of precedence, or tighter."""
        start = self.position
        tree = self.negation() if level <= _NOT and self.is_at_negation() else self.signed()
        while (found := _PRECEDENCE.get(self.next, -1)) >= level:
            operands = [tree]
            signs = []
            while self.next in _LEVELS[found]:
                signs.append(self.take())
                operands.append(self.chain(found + 1))
            tree = Chain(tuple(operands), tuple(signs), self.text_from(start))
        return tree

    def is_at_negation(self) -> bool:
        """A study may call a value `not`. So the word is an operator only where a number, name or `(` follows."""
        if self.next != "not" or self.position + 1 == len(self.tokens):
            return False
        following = self.tokens[self.position + 1]
        return following[0] == "(" or (following.lastgroup is not None and following[0] not in _PRECEDENCE)

    def negation(self) -> Call:
        start = self.position
        self.descend()
        self.take()
        operand = self.chain(_NOT)
        self.depth -= 1
        return Call("logical_not", (operand,), self.text_from(start))

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            self.fail(f"nested more than {limits.NESTING} levels deep. Split it into parameters.", self.position)

    def signed(self) -> Tree:
        start = self.position
        self.descend()
        if self.next in ("+", "-"):
            sign = self.take()
            tree = self.signed()
            if sign == "-":
                tree = -tree if isinstance(tree, float) else Call("negative", (tree,), self.text_from(start))
        else:
            tree = self.atom()
            if self.next == "**":
                self.take()
                tree = Call("**", (tree, self.signed()), self.text_from(start))
        self.depth -= 1
        return tree

    def atom(self) -> Tree:
        start = self.position
        kind = self.tokens[start].lastgroup if self.next else None
        if kind == "number":
            value = number(self.take())
            if value is None:
                self.fail("this number is too large. The largest is about 1e308.", start)
            return value
        if kind == "name":
            name = self.take()
            return self.call(name, start) if self.next == "(" else Name(name)
        if self.next != "(":
            self.unexpected("a number, a name or `(`")
        self.take()
        tree = self.chain(0)
        self.close()
        return tree

    def call(self, function: str, start: int) -> Call:
        if function not in FUNCTIONS:
            hint = _OTHER_FUNCTIONS.get(function.lower())
            self.fail(f"unknown function `{function}`. {hint or suggestion(function, FUNCTIONS)}", start)
        arguments: list[Tree] = []
        while not arguments or self.next == ",":
            self.take()
            arguments.append(self.chain(0))
        self.close()
        fewest, most = FUNCTIONS[function]
        if not fewest <= len(arguments) <= most:
            counts = {fewest: f"{fewest}", fewest + 1: f"{fewest} or {most}"}.get(most, f"{fewest} or more")
            fault = f"`{function}` takes {counts} argument{'s' * (most > 1)}, not {len(arguments)}."
            self.fail(f"{fault} {_ARGUMENT_HINTS.get(function, '')}".rstrip(), start)
        return Call(function, tuple(arguments), self.text_from(start))

    def close(self) -> None:
        if self.next != ")":
            self.unexpected("`)`")
        self.take()
