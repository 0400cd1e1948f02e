"""Text, as far as models use it to make keys and switches."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial, reduce

from mcl.model.imported.workbooks import limits, scalars
from mcl.model.imported.workbooks.faults import Error, ExcelError, Unsupported
from mcl.model.imported.workbooks.grids import Value
from mcl.model.imported.workbooks.scalars import Scalar
from mcl.model.imported.workbooks.terms import Number, Term, saved

from . import maths
from .criteria import wildcards
from .logic import is_a
from .signatures import contents, excel


@excel("CONCATENATE")
def _concatenate(*parts: Scalar) -> Scalar:
    empty: Scalar = ""
    return reduce(scalars.join, parts, empty)


@excel("CONCAT")
def _concatenate_ranges(*values: Value) -> Scalar:
    return _concatenate(*contents(values))


@excel("MID")
def _middle(text: str, start: int, count: int) -> Scalar:
    return text[start - 1 : start - 1 + count] if start >= 1 and count >= 0 else Error.VALUE


@excel("LEFT")
def _left(text: str, count: int = 1) -> Scalar:
    return _middle(text, 1, count)


@excel("RIGHT")
def _right(text: str, count: int = 1) -> Scalar:
    return _middle(text, max(len(text) - count, 0) + 1, count)


@excel("LEN")
def _length(text: str) -> float:
    return float(len(text))


@excel("EXACT")
def _exact(one: str, other: str) -> bool:
    return one == other


@excel("FIND")
def _find(part: str, text: str, start: int = 1) -> Scalar:
    position = text.find(part, start - 1) if start >= 1 else -1
    return position + 1.0 if position >= 0 else Error.VALUE


@excel("SEARCH")
def _search(part: str, text: str, start: int = 1) -> Scalar:
    found = wildcards(part + "*").search(text, start - 1) if start >= 1 else None
    return found.start() + 1.0 if found else Error.VALUE


@excel("SUBSTITUTE")
def _substitute(text: str, old: str, new: str, which: int | None = None) -> Scalar:
    pieces = text.split(old) if old else [text]
    if len(text) + len(pieces) * len(new) > limits.TEXT_CHARACTERS or (which is not None and which < 1):
        raise ExcelError(Error.VALUE)
    if which is None:
        return new.join(pieces)
    return old.join(pieces[:which]) + new + old.join(pieces[which:]) if which < len(pieces) else text


@excel("REPLACE")
def _replace(text: str, start: int, count: int, new: str) -> Scalar:
    fits = start >= 1 and count >= 0 and len(text) + len(new) <= limits.TEXT_CHARACTERS
    return text[: start - 1] + new + text[start - 1 + count :] if fits else Error.VALUE


@excel("TEXT")
def _formatted(x: Number, form: str) -> str:
    """Only the plain formats, such as 0.00, #,##0 and 0%."""
    found = re.fullmatch(r"(\$?)(#,##0|0{1,15}|#)(?:\.(0{1,15}))?(%?)", form)
    if not found or isinstance(x, Term):
        raise Unsupported("uses TEXT, on a number that varies or with a format that mcl lacks. Use the number.", x)
    currency, whole, decimals, percent = found.groups("")
    size = maths.round_down(abs(x) * 10 ** (len(decimals) + 2 * len(percent)) + 0.5)
    width = whole.count("0") + len(decimals) + bool(decimals)
    digits = f"{saved(size) / 10 ** len(decimals):0{width}{',' * (',' in whole)}.{len(decimals)}f}"
    return "-" * (x < 0 and size != 0) + currency + (digits.lstrip("0") if whole == "#" else digits) + percent


@excel("VALUE")
def _value(x: Number) -> Number:
    return x


@excel("T")
def _only_text(x: Scalar) -> Scalar:
    return scalars.choose(scalars.is_valid(x) - is_a(str, x), "", x)


def _changed(change: Callable[[str], str], text: str) -> str:
    return change(text)


excel("UPPER")(partial(_changed, str.upper))
excel("LOWER")(partial(_changed, str.lower))
excel("TRIM")(partial(_changed, lambda text: re.sub(" +", " ", text).strip(" ")))
