"""Reading all the cells that a formula may use, when it cannot be evaluated.

That shows whether it depends on an input. If it does not, its saved value will do.
"""

from . import syntax
from .evaluation import Evaluation
from .faults import Unsupported
from .grids import grids_in
from .syntax import DefinedName, FunctionCall, Tree

_POINTING = ("OFFSET", "INDIRECT", ":")  # they lead to cells that are not among their arguments


def _branches(evaluation: Evaluation, tree: Tree) -> tuple[Tree, ...]:
    """The subtrees of a formula, without any branch that a constant condition rules out."""
    branches = syntax.branches(tree)
    if isinstance(tree, FunctionCall) and tree.function == "IF" and len(branches) == 3:
        try:
            condition = evaluation.operand(branches[0])
        except Unsupported:
            return branches
        if isinstance(condition, bool | float | None):
            return (branches[1] if condition else branches[2],)
    return branches


def read_all(evaluation: Evaluation, tree: Tree) -> bool:
    """False if there may be cells that cannot be found."""
    pending = [(evaluation, tree)]
    names = set()
    while pending:
        evaluation, tree = pending.pop()
        if isinstance(tree, syntax.ExternalLink | syntax.Literal):
            continue
        try:
            for grid in grids_in(evaluation.value(tree)):
                grid.read()
        except Unsupported as failure:
            if str(failure) == syntax.TOO_DEEP or (isinstance(tree, FunctionCall) and tree.function in _POINTING):
                return False
            pending += [(evaluation, branch) for branch in _branches(evaluation, tree)]
            name = (
                DefinedName(None, tree.function) if isinstance(tree, FunctionCall) else tree
            )  # a LAMBDA is called by its name
            if isinstance(name, DefinedName) and name not in names:
                names.add(name)
                if definition := evaluation.reader.workbook.definition(name, evaluation.here[0]):
                    pending.append((evaluation.inside(definition), definition.tree))
    return True
