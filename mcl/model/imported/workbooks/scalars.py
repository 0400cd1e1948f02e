"""What one cell can hold, and Excel's rules for converting and comparing it."""

import datetime
import math
import re
from collections.abc import Callable
from typing import NamedTuple

from . import limits, terms
from .faults import Error, ExcelError, Unsupported
from .syntax import Constant
from .terms import NUMBERS, Number, Term, select


class Spelt(NamedTuple):
    """Text with numbers in it that vary, such as the criterion `"<=" & lifetime`."""

    parts: tuple[str | Term, ...]


Kind = type | str | Spelt | None  # `float`, `bool`, a particular text, or a blank


class Mixed(NamedTuple):
    """A value that varies, and is not always a number. `IF(x=0,"",x)` is text in some samples only."""

    number: Number  # 0 where it is text or blank, and NaN where it is an error
    kinds: dict[Kind, Number]  # for each, 1 in the samples where it is of that kind


Scalar = Constant | Term | Mixed
Pure = Constant | Term | Mixed | Spelt  # of one kind in all samples. A Mixed is then a logical value

_VARYING = (Term, Mixed)
_NUMERAL = re.compile(r"([-+]?)[$€£]?((?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)([eE][-+]?\d{1,3})? ?(%?)", re.ASCII)
_DATE = re.compile(r"\d{1,4}[-/:]\d{1,4}(?:[-/:]\d{1,4})?")
_DAY_ZERO = datetime.date(1899, 12, 30)
_RANKS = {float: 0, str: 1, bool: 2}  # any number is less than any text, and any text less than FALSE
TESTS: dict[str, Callable[[Number, Number], Number]] = {
    "=": terms.equal,
    "<>": lambda a, b: 1.0 - terms.equal(a, b),
    "<": terms.less,
    "<=": terms.at_most,
    ">": lambda a, b: terms.less(b, a),
    ">=": lambda a, b: terms.at_most(b, a),
}


def varies(x: object) -> bool:
    return isinstance(x, _VARYING)


def logical(flag: Number) -> Scalar:
    if isinstance(flag, Term):
        return Mixed(flag, {bool: 1.0})
    return Error.VALUE if math.isnan(flag) else bool(flag)


def mixed(x: Pure) -> Mixed:
    """Any value, in the general form."""
    if isinstance(x, Mixed):
        return x
    if isinstance(x, bool):
        return Mixed(float(x), {bool: 1.0})
    if isinstance(x, NUMBERS):
        return Mixed(x, {float: 1.0})
    if isinstance(x, Error):
        return Mixed(terms.fault(x), {float: 1.0})
    if isinstance(x, Spelt):
        zero = terms.total(part * 0.0 for part in x.parts if isinstance(part, Term))
        return Mixed(zero, {x: zero + 1.0})
    return Mixed(0.0, {x: 1.0})


def choose(condition: Number, yes: Scalar, no: Scalar) -> Scalar:
    if not isinstance(condition, Term):
        if math.isnan(condition):
            return Error.VALUE
        return yes if condition else no
    if isinstance(yes, NUMBERS) and isinstance(no, NUMBERS):
        return select(condition, yes, no)
    if type(yes) is type(no) and yes == no and not condition.can_fail:
        return yes
    a, b = mixed(yes), mixed(no)
    number = select(condition, a.number, b.number)
    kinds = a.kinds | b.kinds
    if len(kinds) > limits.TEXTS:
        raise Unsupported(f"may be any of over {limits.TEXTS} texts. Look up a number instead.")
    if len(kinds) == 1 and (float in kinds or bool in kinds):
        return number if float in kinds else logical(number)
    return Mixed(number, {kind: select(condition, a.kinds.get(kind, 0.0), b.kinds.get(kind, 0.0)) for kind in kinds})


def cases(x: Scalar) -> list[tuple[Number, Pure]]:
    """Each kind that a value can be, after the flag of the samples in which it is."""
    if not isinstance(x, Mixed):
        return [(1.0, x)]
    return [
        (flag, logical(x.number) if kind is bool else x.number if isinstance(kind, type) else kind)
        for kind, flag in x.kinds.items()
    ]


def by_kind(x: Scalar, function: Callable[[Pure], Scalar]) -> Scalar:
    """Apply a function that takes one kind of value at a time."""
    if not isinstance(x, Mixed):
        return function(x)
    results = [(flag, function(each)) for flag, each in cases(x)]
    result = results[-1][1]
    for flag, each in reversed(results):
        result = choose(flag, each, result)
    return result


def constants(x: Pure) -> list[tuple[Number, Constant]]:
    """Each constant that a value can be, after the flag of the samples in which it is."""
    if isinstance(x, Term):
        if (numbers := terms.options(x)) is None:
            raise Unsupported(
                "makes an array of uncertain length or place, or a text or option, from a number that depends on an "
                "input. Use a fixed range with INDEX, IF or SUMIF, or keep that input constant.",
                x,
            )
        return [(terms.equal(x, number), number) for number in numbers]
    if isinstance(x, Spelt):
        texts: list[tuple[Number, str]] = [(1.0, "")]
        for part in x.parts:
            endings = constants(part)
            if len(texts) * len(endings) > limits.CASES:
                raise Unsupported(f"may be any of over {limits.CASES:,} texts. Look up a number instead.")
            texts = [(a * b, start + to_text(end)) for a, start in texts for b, end in endings]
        return list(texts)
    if not isinstance(x, Mixed):
        return [(1.0, x)]
    if list(x.kinds) == [bool]:
        return [(x.number, True), (1.0 - x.number, False)]
    return [(select(flag, inner, 0.0), value) for flag, each in cases(x) for inner, value in constants(each)]


def is_kind(x: Scalar, *wanted: type | None) -> Number:
    """1 where x is one of `float`, `bool`, `str` or None. In samples where it is an error, this may be anything."""
    kinds = mixed(x).kinds.items()
    flags = [flag for kind, flag in kinds if (str if isinstance(kind, str | Spelt) else kind) in wanted]
    return 1.0 if len(flags) == len(kinds) else terms.total(flags)


def is_valid(x: Scalar) -> Number:
    return terms.is_valid(mixed(x).number)


def numeral(text: str) -> float | None:
    """The number that Excel would take this text for."""
    text = text.strip()
    if found := _NUMERAL.fullmatch(text):
        sign, digits, exponent, percent = found.groups()
        return float(sign + digits.replace(",", "") + (exponent or "")) / (100 if percent else 1)
    if not _DATE.fullmatch(text):
        return None
    try:
        return float((datetime.date.fromisoformat(text) - _DAY_ZERO).days)
    except ValueError:
        return None


def to_number(x: Scalar, text_is_zero: bool = False) -> Number:
    if isinstance(x, NUMBERS):
        return x
    if isinstance(x, Error):
        raise ExcelError(x)
    if isinstance(x, str):
        if (number := 0.0 if text_is_zero else numeral(x)) is None:
            raise ExcelError(Error.VALUE)
        return number
    if not isinstance(x, Mixed):
        return float(x or 0)
    result = x.number
    for kind, flag in () if text_is_zero else x.kinds.items():
        if isinstance(kind, str | Spelt):
            result = select(flag, _text_as_number(kind), result)
    return result


def _text_as_number(text: str | Spelt) -> Number:
    if isinstance(text, str):
        return terms.fault(Error.VALUE) if (number := numeral(text)) is None else number
    if isinstance(only := text.parts[0], Term) and len(text.parts) == 1:
        return only
    return terms.total(select(flag, _text_as_number(str(each)), 0.0) for flag, each in constants(text))


def truth(x: Scalar, text_is_zero: bool = False) -> Number:
    """A condition, as 0 or 1."""
    if isinstance(x, Mixed) and len(x.kinds) == 1 and bool in x.kinds:
        return x.number
    if isinstance(x, Mixed):
        return mixed(by_kind(x, lambda each: _truth_or_error(each, text_is_zero))).number
    if isinstance(x, str) and x.upper() in ("TRUE", "FALSE"):
        return float(x.upper() == "TRUE")
    if isinstance(x, str) and not text_is_zero:
        raise ExcelError(Error.VALUE)
    return 1.0 - terms.equal(to_number(x, text_is_zero), 0.0)


def _truth_or_error(x: Pure, text_is_zero: bool) -> Scalar:
    try:
        return truth("" if isinstance(x, Spelt) else x, text_is_zero)
    except ExcelError as failure:
        return failure.error


def to_text(x: Constant) -> str:
    if isinstance(x, Error):
        raise ExcelError(x)
    if isinstance(x, bool):
        return str(x).upper()
    return f"{x + 0.0:.15G}" if isinstance(x, float) else x or ""


def _parts(x: Pure) -> tuple[str | Term, ...]:
    if isinstance(x, Spelt):
        return x.parts
    assert not isinstance(x, Mixed)
    if isinstance(x, Term):
        return (x,)
    return () if x in (None, "") else (to_text(x),)


def _by_text(x: Scalar, function: Callable[[Pure], Scalar]) -> Scalar:
    def spelling_logicals(each: Pure) -> Scalar:
        return choose(each.number, function(True), function(False)) if isinstance(each, Mixed) else function(each)

    return by_kind(x, spelling_logicals)


def join(a: Scalar, b: Scalar) -> Scalar:
    def joined(left: Pure, right: Pure) -> Scalar:
        parts = _parts(left) + _parts(right)
        texts = [part for part in parts if isinstance(part, str)]
        if sum(map(len, texts)) + len(parts) > limits.TEXT_CHARACTERS:
            return Error.VALUE
        return "".join(texts) if len(texts) == len(parts) else mixed(Spelt(parts))

    return _by_text(a, lambda left: _by_text(b, lambda right: joined(left, right)))


def type_of(x: Pure) -> type:
    """`float`, `str` or `bool`. Blanks and errors have types of their own."""
    return {Term: float, Spelt: str, Mixed: bool}.get(type(x), type(x))


def _compare(sign: str, a: Pure, b: Pure, text_is_zero: bool) -> Scalar:
    if a is None:
        a = 0.0 if b is None else type_of(b)()
    if b is None:
        b = type_of(a)()
    test = TESTS[sign]
    left = type_of(a)
    right = type_of(b)
    x, y = mixed(a).number, mixed(b).number
    if left is not right and not text_is_zero:
        return logical(test(_RANKS[left], _RANKS[right]) + x * 0.0 + y * 0.0)  # the products pass errors on
    if left is not str or right is not str:
        return logical(test(x, y))
    if "" in (a, b):
        return logical(test(float(a != ""), float(b != "")))
    pairs = [(p * q, str(one).lower(), str(other).lower()) for p, one in constants(a) for q, other in constants(b)]
    return logical(terms.total(flag * test(float(one > other), float(one < other)) for flag, one, other in pairs))


def compare(sign: str, a: Scalar, b: Scalar, text_is_zero: bool = False) -> Scalar:
    if isinstance(a, NUMBERS) and isinstance(b, NUMBERS):
        return logical(TESTS[sign](a, b))
    if isinstance(a, Error) or isinstance(b, Error):
        return a if isinstance(a, Error) else b
    return by_kind(a, lambda left: by_kind(b, lambda right: _compare(sign, left, right, text_is_zero)))


def as_result(x: Scalar) -> Scalar:
    """What a cell shows for its formula's value: 0 for a blank."""
    if isinstance(x, Mixed) and None in x.kinds:
        return by_kind(x, lambda each: mixed(each) if isinstance(each, Spelt) else as_result(each))
    return 0.0 if x is None else x


def at_saved_inputs(x: Scalar) -> Constant:
    if isinstance(x, Term):
        return x.value if math.isfinite(x.value) else Error.NUMBER
    if not isinstance(x, Mixed):
        return x
    number = terms.saved(x.number)
    if not math.isfinite(number):
        return Error.NUMBER
    kind = next((kind for kind, flag in x.kinds.items() if terms.saved(flag) == 1), float)
    if isinstance(kind, Spelt):
        return "".join(to_text(at_saved_inputs(part)) for part in kind.parts)
    return kind(number) if isinstance(kind, type) else kind


def numbers_in(x: Scalar) -> list[Number]:
    """All that a value is made of."""
    if not isinstance(x, Mixed):
        return [x] if isinstance(x, Term) else []
    spelt = [part for kind in x.kinds if isinstance(kind, Spelt) for part in kind.parts if isinstance(part, Term)]
    return [x.number, *x.kinds.values(), *spelt]
