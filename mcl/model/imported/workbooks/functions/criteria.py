"""SUMIF and its kin, and the criteria that they take."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from mcl.model.imported.workbooks import scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import Array, Grid, Reference
from mcl.model.imported.workbooks.scalars import Pure, Scalar, Spelt
from mcl.model.imported.workbooks.terms import Number, Term, select

from . import aggregates
from .signatures import Flag, Item, Numbers, excel, item

_SIGN = re.compile(r"(<>|<=|>=|[<>=]|)(.*)", re.DOTALL)
_WILDCARD = re.compile(r"~[~*?]|.", re.DOTALL)
_WORDS: dict[str, Scalar] = {"TRUE": True, "FALSE": False} | {error.value: error for error in Error}


@lru_cache(maxsize=256)
def wildcards(text: str) -> re.Pattern[str]:
    """Each run between stars is matched at its first chance and never again, so that no pattern is slow."""
    runs = [""]
    for token in _WILDCARD.findall(text):
        if token == "*":
            runs.append("")
        else:
            runs[-1] += "." if token == "?" else re.escape(token[-1])
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    return re.compile(runs[0] + middle + (f".*{runs[-1]}" if runs[1:] else ""), re.DOTALL | re.IGNORECASE)


def holds(x: Scalar, test: Callable[[Pure], Flag]) -> Flag:
    """0 where x is an error."""
    if not scalars.varies(x):
        return 0.0 if isinstance(x, Error) else test(x)
    flags = [select(flag, test(each), 0.0) for flag, each in scalars.cases(x)]
    return select(scalars.is_valid(x), terms.total(flags), 0.0)


def is_like(sign: str, key: Pure, x: Pure, has_wildcards: bool = True) -> Flag:
    """Compare x with a key. Values of different types are never alike."""
    if scalars.type_of(x) is not scalars.type_of(key) or x is None:
        return 0.0
    if sign == "=" and has_wildcards and isinstance(key, str):
        return terms.total(flag for flag, text in scalars.constants(x) if wildcards(key).fullmatch(str(text)))
    a, b = (scalars.mixed(each) if isinstance(each, Spelt) else each for each in (x, key))
    return scalars.truth(scalars.compare(sign, a, b))


def _meets(sign: str, key: Pure, x: Scalar) -> Flag:
    if isinstance(key, float) and isinstance(x, float):  # by far the commonest, as in a table of hours
        return scalars.TESTS[sign or "="](x, key)
    if sign == "<>":
        return 1.0 - _meets("=", key, x)
    if isinstance(key, Error):
        is_missing = terms.is_missing(scalars.mixed(x).number)
        return is_missing if key == Error.MISSING else float(x is key)
    if key == "":
        return holds(x, lambda each: float(sign in ("", "=") and (each is None or (each == "" and not sign))))
    if sign in ("", "=") and isinstance(x, str) and scalars.type_of(key) is float:
        x = scalars.numeral(x)
    return holds(x, partial(is_like, sign or "=", key))


def _criteria(criterion: Pure) -> list[tuple[Flag, str, Pure]]:
    """The sign and key that a criterion stands for. There are several if its text varies."""
    if isinstance(criterion, Spelt):
        *start, number = criterion.parts
        if isinstance(number, Term) and all(isinstance(part, str) for part in start):
            sign = "".join(map(str, start)).strip()
            if not sign or sign in scalars.TESTS:
                return [(1.0, sign, number)]
        return [(flag, *_criteria(text)[0][1:]) for flag, text in scalars.constants(criterion)]
    if not isinstance(criterion, str):
        return [(1.0, "", 0.0 if criterion is None else criterion)]
    found = _SIGN.fullmatch(criterion)
    assert found
    sign, text = found.groups()
    parsed = scalars.numeral(text)
    return [(1.0, sign, _WORDS.get(text.upper(), text) if parsed is None else parsed)]


def _matches(grid: Grid, criterion: Scalar) -> dict[tuple[int, int], Flag]:
    """The flag of each row and column that may meet the criterion."""
    array = grid.read()
    memo = (type(criterion), id(criterion) if isinstance(criterion, scalars.Mixed) else criterion)
    if memo not in array.indexes:
        if isinstance(grid, Reference):
            grid.reader.spend(len(array.items))
        tests = [(a * b, sign, key) for a, each in scalars.cases(criterion) for b, sign, key in _criteria(each)]
        flags = [terms.total(select(on, _meets(sign, key, x), 0.0) for on, sign, key in tests) for x in array.items]
        array.indexes[memo] = criterion, {divmod(k, array.width): flag for k, flag in enumerate(flags) if flag != 0}
    return array.indexes[memo][1]


def _selected(pairs: Sequence[Any]) -> dict[tuple[int, int], Flag]:
    """For ranges and criteria in turn."""
    grids = pairs[::2]
    if not pairs or len(pairs) % 2 or len({(grid.height, grid.width) for grid in grids}) > 1:
        raise ExcelError(Error.VALUE)
    found, *others = (_matches(grid, criterion) for grid, criterion in zip(grids, pairs[1::2], strict=True))
    for other in others:
        found = {place: flag * other[place] for place, flag in found.items() if place in other}
    return found


def _items(values: Grid, pairs: Sequence[Any]) -> Numbers:
    """A cell is read only if it may be chosen."""
    found = []
    for place, flag in _selected(pairs).items():
        x = values.at(*place)
        number, counted = item(terms.fault(x) if isinstance(x, Error) else x)
        found.append(Item(select(flag, number, 0.0), select(flag, counted, 0.0)))
    return found


@excel("COUNTIF", "COUNTIFS", repeats=("Grid", "Scalar"))
def _count_if(*pairs: Any) -> Number:
    return terms.total(_selected(pairs).values())


def _if(aggregate: Callable[[Numbers], Number], tested: Grid, criterion: Scalar, values: Grid | None = None) -> Number:
    if isinstance(values, Array) and (values.height, values.width) != (tested.height, tested.width):
        raise ExcelError(Error.VALUE)
    return aggregate(_items(tested if values is None else values, [tested, criterion]))


def _ifs(aggregate: Callable[[Numbers], Number], values: Grid, *pairs: Any) -> Number:
    if pairs and (values.height, values.width) != (pairs[0].height, pairs[0].width):
        raise ExcelError(Error.VALUE)
    return aggregate(_items(values, pairs))


excel("SUMIF")(partial(_if, aggregates.sum_of))
excel("AVERAGEIF")(partial(_if, aggregates.average))
_excel_with_criteria = partial(excel, repeats=("Grid", "Scalar"))
_excel_with_criteria("SUMIFS")(partial(_ifs, aggregates.sum_of))
_excel_with_criteria("AVERAGEIFS")(partial(_ifs, aggregates.average))
_excel_with_criteria("MINIFS")(partial(_ifs, aggregates.smallest))
_excel_with_criteria("MAXIFS")(partial(_ifs, aggregates.largest))
