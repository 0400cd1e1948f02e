"""At the saved inputs, every compiled cell must have its saved value."""

import math
from collections.abc import Iterable

from mcl.kernels.instructions import Op

from . import scalars, terms
from .addresses import Address
from .compiler import Compiler
from .faults import Error, WorkbookError
from .syntax import Constant
from .terms import Step, Term

_EXACT = 1e-9
_NOISE = 1e-12  # of the largest number in a formula: what is left when large numbers cancel
_SEARCHED = 1e-6  # Excel ends its search for a rate of return within about 1e-7


def _agree(ours: Constant, saved: Constant, slack: float = 0) -> bool:
    if isinstance(ours, float | bool) and isinstance(saved, float | bool):
        return math.isclose(ours, saved, rel_tol=_EXACT, abs_tol=slack)
    return ours == saved or (isinstance(ours, Error) and isinstance(saved, Error))


def shown(value: Constant) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return (
        f'"{value[:40]}"' if isinstance(value, str) else value.value if isinstance(value, Error) else str(value).upper()
    )


def _saved_values(compiler: Compiler, addresses: Iterable[Address]) -> dict[Address, Constant]:
    sheet = compiler.workbook.sheet
    return {x: saved for x in addresses if (saved := sheet(x[0]).saved.get(x)) is not None}


def _check_one_by_one(compiler: Compiler, saved: dict[Address, Constant]) -> None:
    """Each cell from the saved values of those before it, so that one cell's rounding is not blamed on the next."""
    done: set[Term] = set()
    for address, value in compiler.compiled.items():
        own = list(terms.upstream(scalars.numbers_in(value), lambda term: () if term in done else term.operands))
        sizes = [0.0]
        for term in own:
            if term not in done and term.operands:
                operands = [terms.saved(x) for x in term.operands]
                term.value = terms.compute(term, operands)
                sizes += [abs(x) for x in operands[: 1 if term.op == Op.GUARD else None] if abs(x) < 1e300]
        is_searched = any(term.op == Step.IRR for term in own if term not in done)
        done.update(own)
        if address not in saved:
            continue
        ours, theirs = scalars.at_saved_inputs(value), saved[address]
        slack = _SEARCHED * max(1.0, abs(ours)) if is_searched and isinstance(ours, float) else _NOISE * max(sizes)
        if not _agree(ours, theirs, slack):
            found = "an error" if isinstance(ours, Error) else shown(ours)
            raise WorkbookError(
                f"{compiler.workbook.label(address)} comes to {found} at the saved inputs, but its saved value is "
                f"{shown(theirs)}. Recalculate the workbook in Excel (Ctrl+Alt+F9), and save it. If they still "
                "differ, mcl reads this formula differently: write it another way."
            )
        number = scalars.mixed(value).number
        if isinstance(number, Term) and isinstance(theirs, float):
            number.value = theirs


def check(compiler: Compiler, outputs: Iterable[Address]) -> int:
    """Gives the number of cells that had a saved value to compare with."""
    saved = _saved_values(compiler, compiler.compiled)
    ours = {address: scalars.at_saved_inputs(compiler.compiled[address]) for address in saved}
    if all(map(_agree, ours.values(), saved.values())):
        return len(saved)
    _check_one_by_one(compiler, saved)
    noise = _NOISE * max((abs(x) for x in saved.values() if isinstance(x, float)), default=0)
    for output in saved.keys() & set(outputs):
        size = abs(value) if isinstance(value := saved[output], float) else 0
        if not _agree(ours[output], value, noise + _SEARCHED * max(size, 1)):
            first = next(x for x in saved if not _agree(ours[x], saved[x], noise + _SEARCHED))
            raise WorkbookError(
                f"{compiler.workbook.label(first)} comes to {shown(ours[first])} at the saved inputs, but its saved "
                f"value is {shown(saved[first])}. It turns on a rounding error in an earlier cell. Use ROUND there."
            )
    return len(saved)
