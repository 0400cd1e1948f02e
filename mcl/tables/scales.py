"""Columns and notes which say that the numbers are in thousands or millions. The scale becomes part of their unit."""

import re

import numpy as np

from .columns import VALUE, Column, texts

_EXPONENT = "unitmult(iplier)?|powercode(code)?|scalarid"  # as in SDMX files, where 6 stands for millions
_FACTOR = "multiplier|scal(e|ing)factor"
NAMES = f"{_EXPONENT}|{_FACTOR}|scale|scalarfactor|magnitude"
_WORDS = {0: "", 3: "thousand", 6: "million", 9: "billion"}
_FACTORS = {"1": 0, "1000": 3, "1000000": 6, "1000000000": 9}
_IN_NOTE = re.compile(r"(?:\bin |\()(thousand|million|billion)s?(?=[).,;]|$)", re.I)
_SCALE = re.compile(r"(?:thousand|million|billion|10\^-?\d+)", re.I)


def is_code_column(column: Column, others: list[Column]) -> bool:
    """Whether a column gives the scale of another. A `multiplier` that is not 1,000 or the like is a quantity."""
    if column.is_called(_FACTOR) and any(other.is_called(VALUE) for other in others):
        factors = set(column.cells.tolist()) - {"", "1"}
        return bool(factors) and factors <= _FACTORS.keys()
    return column.is_called(_EXPONENT)


def words(column: Column) -> np.ndarray:
    """Return each row's scale as a word, which is empty for plain units."""
    known = {cell: _word(cell, column) for cell in set(column.cells.tolist())}
    return texts([known[cell] for cell in column.cells])


def _word(cell: str, column: Column) -> str:
    if column.is_called(_FACTOR) and cell in _FACTORS:
        return _WORDS[_FACTORS[cell]]
    if code := re.fullmatch(r"(-?\d\d?)(?:\.0)?(?::.*)?", cell):  # such as `6: Millions`
        return _WORDS.get(int(code[1]), f"10^{code[1]}")
    return "" if cell.lower() in ("units", "unit", "ones") else cell


def stated_in(note: str) -> str:
    """Return `thousand` for a note such as `(in thousands)`, and nothing for any other."""
    found = _IN_NOTE.search(note)
    return found[1].lower() if found else ""


def is_scaled(unit: str) -> bool:
    return bool(_SCALE.match(unit))
