"""A column, and the name and unit in its header."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np

from .numbers import CURRENCY

_SIMPLE = (
    rf"(?:[kM]?(?:{CURRENCY})|ct|[kMGT]?W(?:h|p|el|e|th)?|[kMGTPE]J|[kMG]?t|k?g|k?m[23²³]?|h|a|yr|years?|hours?"
    r"|units?|pcs|°C|%|percent|p\.u\.|millions?|billions?|thousands?)"
)
_UNIT = re.compile(
    rf"[(\[][^()\[\]]*[)\]]|(?:\d{{4}} ?)?(?:{_SIMPLE}|1(?=/))(?:[ _]?\d{{4}})?(?:(?: ?/ ?| per )[\w ]+)*", re.I
)
_BRACKETED = re.compile(r"(.*?\S)[\s_]*(?:[(（](.*)[)）]|[\[［](.*)[\]］])", re.S)
_SEPARATOR = re.compile(r", | in | / |[\n _]")


@dataclass(frozen=True, eq=False)
class Column:
    header: str  # as written; `column 2` if it has none
    name: str  # without the unit
    unit: str
    cells: np.ndarray = field(repr=False)  # (row,) text
    lines: np.ndarray = field(repr=False)  # (row,) where each cell is in the file
    positions: np.ndarray = field(repr=False)  # (row,) its column there, from 0
    named: bool = True


def is_unit(cell: str) -> bool:
    return len(cell) < 60 and bool(_UNIT.fullmatch(cell))


def is_percent(unit: str) -> bool:
    return unit.lower().startswith(("%", "percent", "per cent"))


def bare(unit: str) -> str:
    return unit[1:-1].strip() if unit[:1] in ("(", "[") else unit


def name_and_unit(header: str) -> tuple[str, str]:
    """`Cost (EUR/kW)`, `Cost [EUR/kW]`, `Cost, EUR/kW`, `Cost in EUR/kW` and `cost_EUR/kW` are all alike."""
    if len(header) > 300 or is_unit(header):
        return header, ""
    if found := _BRACKETED.fullmatch(header):
        return found[1], (found[2] or found[3] or "").strip()
    for gap in _SEPARATOR.finditer(header):
        name, unit = header[: gap.start()].strip(), header[gap.end() :].strip()
        # After a mere space, `year` in `start year` and `B` in `plant B` belong to the name.
        wordlike = gap[0] in " _" and re.fullmatch(r".|yr|years?|hours?|units?", unit, re.I) and unit not in "%€$£"
        if name and is_unit(unit) and not wordlike:
            return name, unit
    return header, ""


def folded(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold()) or name.strip()
