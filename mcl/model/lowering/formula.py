"""Lowering a formula's tree to a series of nodes."""

import math
from functools import partial

from mcl.errors import Place
from mcl.study.formulas import Call, Chain, Name, Tree
from mcl.units.unit import BARE, Unit

from . import functions, loops, over_years, warnings
from .dimensions import Inference
from .functions import Expression
from .scope import Scope
from .series import Measure, Series


def lower(scope: Scope, place: Place, tree: Tree, written: Unit = BARE) -> Measure:
    """`written` is the unit of a quantity, whose tree is its number."""
    lowering = _Lowering(scope, place)
    lowering.look_up_names(tree)  # first, while Python's stack is shallow
    unit = written
    if scope.units.in_use and written == BARE:
        inference = Inference(scope, place, lowering.deferred)
        tree, unit = inference.term(tree)
        lowering.named |= inference.factors
    return Measure(lowering.lower(tree), unit)


class _Lowering:
    def __init__(self, scope: Scope, place: Place) -> None:
        self.scope = scope
        self.place = place
        self.named: dict[str, Series] = {}
        self.deferred: dict[Tree, Measure] = {}  # what is read in earlier years only, and may be part of a loop

    def look_up_names(self, tree: Tree) -> None:
        if isinstance(tree, Name) and tree.text not in self.named:
            self.named[tree.text] = self.look_up(tree.text)
        elif isinstance(tree, Call) and loops.may_close_a_loop(tree):
            earlier, *others = tree.arguments
            later = partial(lower, self.scope, self.place, earlier)
            self.deferred[earlier] = loops.defer(self.scope, self.place, tree, later)
            for argument in others:
                self.look_up_names(argument)
        elif isinstance(tree, Call | Chain):
            for branch in tree.arguments if isinstance(tree, Call) else tree.operands:
                self.look_up_names(branch)

    def look_up(self, name: str) -> Series:
        if name == "year":
            self.scope.need_calendar(self.place, "`year`")
            return self.scope.year
        return self.scope.constant(math.pi) if name == "pi" else self.scope.names.look_up(name, self.place)

    def lower(self, tree: Tree) -> Series:
        if isinstance(tree, Name):
            return self.named[tree.text]
        if isinstance(tree, Call):
            return self.call(tree)
        if isinstance(tree, Chain):
            expression = Expression(self.scope, self.place, tree.text)
            return self.scope.each(partial(functions.chain, expression, tree.signs), *map(self.lower, tree.operands))
        return self.scope.constant(tree)

    def call(self, tree: Call) -> Series:
        scope = self.scope
        expression = Expression(scope, self.place, tree.text)
        head, *others = tree.arguments
        first = self.deferred[head].series if loops.may_close_a_loop(tree) else self.lower(head)
        arguments = [first, *map(self.lower, others)]
        if tree.function in ("crf", "npv"):
            scope.validation.base_checks.append(partial(warnings.of_rate, scope, self.place, tree.text, first))
        if tree.function in over_years.FUNCTIONS:
            scope.need_years(self.place, f"`{tree.function}`")
            return over_years.FUNCTIONS[tree.function](expression, *arguments)
        return scope.each(partial(functions.FUNCTIONS[tree.function], expression), *arguments)
