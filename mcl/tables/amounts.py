"""Cells that hold a number and something more: `900 EUR/kW`, or `1.4 p` with a statistical office's flag."""

import re

from .numbers import is_missing, is_number
from .unit_text import is_plain_unit, is_unit_alone

_LONGEST = 80
_FLAGGED = re.compile(r"(.+?)(?: +([bdep]{1,3})| *(\([bdep]\)|[*†]+))|(:) +([a-z@]{1,3})")
_WITH_UNIT = re.compile(r"([-+−]?[\d.,' \u00a0]*\d(?:[eE][-+]?\d+)?) *([^\d\s.,(\[].*)")


def split(cell: str) -> tuple[str, str, str]:
    """Return a cell's number, unit and flag. What is not an amount comes back whole, in place of the number."""
    if len(cell) > _LONGEST or is_number(cell):
        return cell, "", ""
    if found := _FLAGGED.fullmatch(cell):
        number, flag = filter(None, found.groups())
        if is_number(number) or is_missing(number):
            return number, "", flag
    if (found := _WITH_UNIT.fullmatch(cell)) and is_number(found[1]):
        is_whole_unit = is_plain_unit(found[2]) or ("/" in found[2] and is_unit_alone(found[2]))
        if is_whole_unit and not re.fullmatch(r"(?i:m|a|millions?|billions?|thousands?)", found[2]):
            return found[1], found[2], ""
    return cell, "", ""


def is_amount(cell: str) -> bool:
    return is_number(split(cell)[0])
