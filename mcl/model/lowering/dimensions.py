"""The unit of a formula, and the conversions that its sums and comparisons need."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mcl.errors import Place, refusal
from mcl.study import quantities
from mcl.study.formulas import COMPARISONS, Call, Chain, Name, Tree
from mcl.units.unit import ANY, BARE, Unit, of

from . import loops, measures
from .scope import Scope
from .series import Measure, Series

_Term = tuple[Tree, Unit]
_YEAR = of("yr")
_MOST_FACTORS = 60
_HIGHEST_POWER = 6
_NAME_IT = " Name the number under `parameters`, with its unit."


def _text(tree: Tree) -> str:
    return f"`{tree:g}`" if isinstance(tree, float) else f"`{tree.text[:100]}`"


class Inference:
    """Rewrites a tree with its conversions written out. Each is a name in `factors`."""

    def __init__(self, scope: Scope, place: Place, deferred: Mapping[Tree, Measure]) -> None:
        self.scope = scope
        self.place = place
        self.deferred = deferred
        self.factors: dict[str, Series] = {}

    def term(self, tree: Tree) -> _Term:
        if isinstance(tree, Name):
            return tree, BARE if tree.text in ("year", "pi") else measures.unit_of(self.scope, tree.text)
        if isinstance(tree, Chain):
            operands, unit = self.chain(tree, list(map(self.term, tree.operands)))
            return replace(tree, operands=tuple(operands)), unit
        if isinstance(tree, Call):
            head, *others = tree.arguments
            first = (head, self.deferred[head].unit) if loops.may_close_a_loop(tree) else self.term(head)
            arguments, unit = self.call(tree, [first, *map(self.term, others)])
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
            but += _NAME_IT
        return [self.to(term, unit, but) for term in terms], unit

    def chain(self, tree: Chain, terms: list[_Term]) -> tuple[list[Tree], Unit]:
        operands = [operand for operand, _ in terms]
        if tree.signs[0] in ("and", "or"):
            return operands, BARE
        if tree.signs[0] in COMPARISONS:
            return self.alike(terms)[0], BARE
        if tree.signs[0] in ("+", "-"):
            return self.alike(terms)
        unit = terms[0][1]
        for sign, (_, other) in zip(tree.signs, terms[1:], strict=True):
            unit = self.bounded(unit * other if sign == "*" else unit / other)
        return operands, unit

    def call(self, tree: Call, terms: list[_Term]) -> tuple[list[Tree], Unit]:
        (first, unit), *rest = terms
        match tree.function:
            case "negative" | "abs" | "min" | "max" | "mod" | "mean" | "minimum" | "maximum":
                return self.alike(terms)
            case "logical_not" | "irr":
                return [first], BARE
            case "where":
                branches, unit = self.alike(rest)
                return [first, *branches], unit
            case "floor" | "ceil" | "round" if unit.dimensions or unit == ANY:
                self.check_rounding(tree, unit)
                return [first, *(self.plain(digits, "the digits of `round`") for digits in rest)], unit
            case "at":
                return [first, self.on_axis(rest[0])], unit
            case "previous":
                return self.with_start(terms[0], rest)
            case "lag":
                years = self.in_years(rest[0], "lag")
                (first, *before), unit = self.with_start(terms[0], rest[1:])
                return [first, years, *before], unit
            case "sum" | "cumsum":
                return [first], self.summed(unit)
            case "npv":
                flows, unit = rest[0]
                return [self.plain(terms[0], "the rate of `npv`"), flows], self.summed(unit)
            case "crf":
                arguments = [self.plain(terms[0], "the rate of `crf`"), self.in_years(rest[0], "crf")]
                return arguments, BARE if rest[0][1] in (BARE, ANY) else _YEAR**-1
            case "sqrt" if root := unit.root():
                return [first], root
            case "**" if isinstance(power := rest[0][0], float) and 0 < abs(power) <= _HIGHEST_POWER and not power % 1:
                return [first, power], unit ** int(power)
        return [self.plain(term, f"what `{tree.function}` is applied to") for term in terms], BARE

    def in_years(self, term: _Term, function: str) -> Tree:
        """A plain number is in years already."""
        return term[0] if term[1] == BARE else self.to(term, _YEAR, f"`{function}` takes years. Write, say, 20 yr.")

    def on_axis(self, term: _Term) -> Tree:
        """A plain number is in the axis's unit already."""
        axis = self.scope.axis
        if not axis.unit or not term[1].dimensions:
            return self.plain(term, f"the {axis.name} of `at`")
        return self.to(term, quantities.stated(axis.unit, self.place), f"the axis is in {axis.unit}.")

    def summed(self, unit: Unit) -> Unit:
        """Tonnes a year add up to tonnes."""
        is_yearly = self.scope.axis.is_time and unit.powers().get("yr", 0) < 0
        return (unit * _YEAR).cancelled() if is_yearly else unit

    def with_start(self, term: _Term, start: list[_Term]) -> tuple[list[Tree], Unit]:
        """A value from earlier years keeps its unit. What stands in for it at the start, if given, is converted."""
        tree, unit = term
        if not start:
            return [tree], unit
        if unit == ANY:
            return [tree, start[0][0]], start[0][1]
        but = f"{_text(tree)} {measures.described(unit)}. What stands in for it at the start needs a like unit."
        if start[0][1] == BARE:
            but += _NAME_IT
        return [tree, self.to(start[0], unit, but)], unit

    def check_rounding(self, tree: Call, unit: Unit) -> None:
        """Rounding is done in the value's own unit, which must then be one that the user would expect."""
        if unit.is_mixed:
            fault = f"{_text(tree.arguments[0])} is in {unit}, so it is not clear what `{tree.function}` rounds to."
            raise refusal(self.place, f"{fault} Divide it by a parameter such as 1 EUR first.")
