"""The unit of a formula, and the conversions that its sums and comparisons need."""

from collections.abc import Sequence
from dataclasses import replace

from mcl.errors import Place, refusal
from mcl.study.formulas import Call, Chain, Name, Tree
from mcl.units.unit import ANY, BARE, Unit, of

from . import measures
from .scope import Scope
from .series import Series

_Term = tuple[Tree, Unit]
_YEAR = of("yr")
_MOST_FACTORS = 60
_HIGHEST_POWER = 6


def _text(tree: Tree) -> str:
    return f"`{tree:g}`" if isinstance(tree, float) else f"`{tree.text[:100]}`"


class Inference:
    """Rewrites a tree with its conversions written out. Each is a name in `factors`."""

    def __init__(self, scope: Scope, place: Place) -> None:
        self.scope = scope
        self.place = place
        self.factors: dict[str, Series] = {}

    def term(self, tree: Tree) -> _Term:
        if isinstance(tree, Name):
            return tree, BARE if tree.text in ("year", "pi") else measures.unit_of(self.scope, tree.text)
        if isinstance(tree, Chain):
            operands, unit = self.chain(tree, list(map(self.term, tree.operands)))
            return replace(tree, operands=tuple(operands)), unit
        if isinstance(tree, Call):
            arguments, unit = self.call(tree, list(map(self.term, tree.arguments)))
            return replace(tree, arguments=tuple(arguments)), self.bounded(unit)
        return tree, BARE if tree else ANY

    def bounded(self, unit: Unit) -> Unit:
        if len(unit.factors) > _MOST_FACTORS:
            raise refusal(self.place, f"this formula's unit has over {_MOST_FACTORS} factors. Check its * and /.")
        return unit

    def to(self, term: _Term, want: Unit, but: str) -> Tree:
        tree, have = term
        if have in (want, ANY):
            return tree
        mismatch = f"{_text(tree)} {measures.described(have)}, but {but}"
        name = f"×{len(self.factors)}"
        self.factors[name] = measures.factor(self.scope, have, want, self.place, mismatch)
        return Chain((tree, Name(name)), ("*",), _text(tree)[1:-1])

    def plain(self, term: _Term, what: str) -> Tree:
        return self.to(term, BARE, f"{what} must be a plain number. Divide it by a parameter in that unit.")

    def alike(self, terms: Sequence[_Term]) -> tuple[list[Tree], Unit]:
        first, unit = max(terms, key=lambda term: term[1].detail)
        but = f"{_text(first)} {measures.described(unit)}. Only like units can be added or compared."
        if BARE in [term[1] for term in terms]:
            but += " Name the number under `parameters`, with its unit."
        return [self.to(term, unit, but) for term in terms], unit

    def chain(self, tree: Chain, terms: list[_Term]) -> tuple[list[Tree], Unit]:
        if tree.signs[0] not in ("*", "/"):
            operands, unit = self.alike(terms)
            return operands, unit if tree.signs[0] in ("+", "-") else BARE
        unit = terms[0][1]
        for sign, (_, other) in zip(tree.signs, terms[1:], strict=True):
            unit = self.bounded(unit * other if sign == "*" else unit / other)
        return [operand for operand, _ in terms], unit

    def call(self, tree: Call, terms: list[_Term]) -> tuple[list[Tree], Unit]:
        (first, unit) = terms[0]
        rest = terms[1:]
        match tree.function:
            case "negative" | "abs" | "min" | "max":
                return self.alike(terms)
            case "where":
                branches, unit = self.alike(rest)
                return [first, *branches], unit
            case "at":
                return [first, self.plain(rest[0], "the year of `at`")], unit
            case "cumsum":  # tonnes a year add up to tonnes
                is_yearly = self.scope.axis.is_time and unit.powers().get("yr", 0) < 0
                return [first], (unit * _YEAR).cancelled() if is_yearly else unit
            case "crf":
                rate = self.plain(terms[0], "the rate of `crf`")
                if rest[0][1] in (BARE, ANY):
                    return [rate, rest[0][0]], BARE
                return [rate, self.to(rest[0], _YEAR, "`crf` takes years. Write, say, 20 yr.")], _YEAR**-1
            case "sqrt" if root := unit.root():
                return [first], root
            case "**" if isinstance(power := rest[0][0], float) and 0 < abs(power) <= _HIGHEST_POWER and not power % 1:
                return [first, power], unit ** int(power)
        return [self.plain(term, f"what `{tree.function}` is applied to") for term in terms], BARE
