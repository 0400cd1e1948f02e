"""Years, quarters and months that run across a header."""

import re

import numpy as np

from . import dates
from .unit_text import bare, is_unit_alone

_YEAR = r"(?:1[6-9]|2[0-2])\d\d"
YEAR_CELL = re.compile(
    rf"(?:FY ?|YR?|X)?({_YEAR})(?:[.,]0+| ?[*†EFPA¹²³]| ?\([EFP]\)| \[YR\d{{4}}\])?", re.I | re.ASCII
)
_WITH_WORDS = re.compile(rf"(\D*?)[(\[]?(?<![\d.])({_YEAR})(?!\d)[)\]]?(\D*)")
LOWER = r"low(?:er|est)?(?: bound| limit| estimate)?|min(?:imum)?|lb"
UPPER = r"(?:high(?:er|est)?|upper)(?: bound| limit| estimate)?|max(?:imum)?|ub"
CENTRAL = r"central|ctrl|mid|medium|base|mean|median|ref|reference"
_REMARK = r"uncertainty|est|estimated?|forecast|proj|projected|projection|actual|provisional|target|year"
_QUALIFIER = re.compile(f"{LOWER}|{UPPER}|{CENTRAL}", re.I)


def years_in(cells: np.ndarray, fewest: int = 2, all_with_words: bool = False) -> dict[int, str]:
    """Return the year or period in each cell of a row that has one, or nothing if the row holds other values too.

    The likes of `2030 (EUR/kW)` count beside a plain year. Alone they may be just names, unless `all_with_words`.
    """
    plain, with_words = {}, {}
    for position, cell in enumerate(cells):
        if found := YEAR_CELL.fullmatch(cell):
            plain[position] = found[1]
        elif dates.is_period(cell):
            plain[position] = cell
        elif cell and dates.is_value(cell):
            return {}
        elif position and (parts := year_with_words(cell)):
            with_words[position] = parts[0]
    if len(plain) >= fewest:
        return plain
    years = dict(sorted((plain | with_words).items()))
    return years if (plain or all_with_words) and len(set(years.values())) >= max(fewest, 2) else {}


def year_with_words(cell: str) -> tuple[str, str, str] | None:
    """Split the likes of `2030 low`, `Uncertainty (2020)` and `2025 (EUR/kW)` into a year, a qualifier and a unit."""
    if not (found := _WITH_WORDS.fullmatch(cell)):
        return None
    words = bare(f"{found[1]} {found[3]}".strip(" _,-")).strip(" .")
    if re.fullmatch(_REMARK, words, re.I):
        return found[2], "", ""
    if _QUALIFIER.fullmatch(words):
        return found[2], words, ""
    return (found[2], "", words) if is_unit_alone(words) and not found[1] else None
