"""Conditions, and tests of what a cell holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial, reduce

from mcl.model.imported.workbooks import scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import COMPOUND, Reference, Value, first_of
from mcl.model.imported.workbooks.scalars import Scalar, logical
from mcl.model.imported.workbooks.terms import Number, select

from .signatures import Flag, Lazy, contents, excel


def _branches(cases: Iterable[tuple[Flag, Lazy]], otherwise: Lazy) -> Value:
    """A branch is evaluated only if some sample may take it, so what lies behind the others does not matter."""
    taken: list[tuple[Flag, Value]] = []
    for flag, branch in cases:
        if flag == 1:
            return first_of(taken, branch())
        if flag != 0:
            taken.append((flag, branch()))
    return first_of(taken, otherwise())


def _condition(x: Scalar) -> Flag:
    try:
        return scalars.truth(x)
    except ExcelError as failure:
        return terms.fault(failure.error)


@excel("IF")
def _if(condition: Flag, yes: Lazy, no: Lazy = lambda: False) -> Value:
    return _branches([(condition, yes)], no)


@excel("IFS", repeats=("Scalar", "Lazy"))
def _ifs(*pairs: Scalar) -> Value:
    cases = zip(map(_condition, pairs[::2]), pairs[1::2], strict=False)
    return _branches(cases, lambda: Error.MISSING)  # type: ignore[arg-type]


@excel("SWITCH", repeats=("Scalar", "Lazy"))
def _switch(key: Scalar, *pairs: Scalar) -> Value:
    flags = (_condition(scalars.compare("=", key, each)) for each in pairs[::2])
    otherwise = pairs[-1] if len(pairs) % 2 else Error.MISSING
    return _branches(zip(flags, pairs[1::2], strict=False), lambda: otherwise)  # type: ignore[arg-type]


@excel("CHOOSE")
def _choose(position: Number, *choices: Lazy) -> Value:
    whole = terms.floor(position)
    return _branches(((terms.equal(whole, k), each) for k, each in enumerate(choices, 1)), lambda: Error.VALUE)


@excel("IFERROR")
def _if_error(x: Scalar, instead: Lazy) -> Value:
    return _branches([(scalars.is_valid(x), lambda: scalars.as_result(x))], instead)


def _is_missing(x: Scalar) -> Flag:
    return terms.is_missing(scalars.mixed(x).number)


@excel("IFNA")
def _if_missing(x: Scalar, instead: Lazy) -> Value:
    return _branches([(_is_missing(x), instead)], lambda: scalars.as_result(x))


def _conditions(values: Iterable[Value], neutral: float) -> Iterator[Flag]:
    """Text and blanks in ranges are skipped."""
    count: Number = 0.0
    for value in values:
        for x in contents([value]):
            if isinstance(value, COMPOUND):
                counted = scalars.is_kind(x, float, bool)
                yield select(counted, scalars.truth(x, text_is_zero=True), neutral)
            else:
                counted = 1.0
                yield scalars.truth(x)
            count = 1.0 if 1 in (count, counted) else count + counted
    yield terms.require(terms.less(0.0, count), neutral, Error.VALUE)


@excel("AND")
def _and(*values: Value) -> Scalar:
    return logical(reduce(terms.multiply, _conditions(values, 1.0)))


@excel("OR")
def _or(*values: Value) -> Scalar:
    return logical(1.0 - reduce(terms.multiply, [1.0 - flag for flag in _conditions(values, 0.0)]))


@excel("XOR")
def _xor(*values: Value) -> Scalar:
    return logical(reduce(lambda a, b: abs(a - b), _conditions(values, 0.0)))


@excel("NOT")
def _not(condition: Flag) -> Scalar:
    return logical(1.0 - condition)


def is_a(kind: type | None, x: Scalar) -> Flag:
    return select(scalars.is_valid(x), scalars.is_kind(x, kind), 0.0)


def _is_a(kind: type | None, x: Scalar) -> Scalar:
    return logical(is_a(kind, x))


for _name, _kind in {"ISNUMBER": float, "ISTEXT": str, "ISLOGICAL": bool, "ISBLANK": None}.items():
    excel(_name)(partial(_is_a, _kind))


@excel("ISNONTEXT")
def _is_not_text(x: Scalar) -> Scalar:
    return logical(1.0 - is_a(str, x))


@excel("ISERROR")
def _is_error(x: Scalar) -> Scalar:
    return logical(1.0 - scalars.is_valid(x))


@excel("ISERR")
def _is_other_error(x: Scalar) -> Scalar:
    return logical(1.0 - scalars.is_valid(x) - _is_missing(x))


@excel("ISNA")
def _is_na(x: Scalar) -> Scalar:
    return logical(_is_missing(x))


@excel("ISREF")
def _is_reference(x: Value) -> bool:
    return isinstance(x, Reference)


@excel("N")
def _as_number(x: Scalar) -> Number:
    return scalars.to_number(x, text_is_zero=True)


def _constant(x: Scalar) -> Scalar:
    return x


excel("TRUE")(partial(_constant, True))
excel("FALSE")(partial(_constant, False))
excel("NA")(partial(_constant, Error.MISSING))
