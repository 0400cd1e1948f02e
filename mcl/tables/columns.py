"""A column of cells, with all that the table says about each of them."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import lru_cache

import numpy as np

# Patterns for a whole name, without case, spacing or punctuation.
YEAR = "years?|yr|jahr|ann[ée]e|a[ñn]o|anno|jaar|år"
PERIOD = (
    "date|datum|time|tiempo|period|timeperiod|(calendar|fiscal|reporting|data|model)year|fy"
    "|(observation|obs|ref)date|datetime|timestamp"
)
PRICE_YEAR = "(currency|price|cost|dollar|money|usd|eur|euro)(base)?year|pricebasis|preisjahr|preisbasis"
CURRENCY = "currency(code)?|währung|ccy|devise"
UNIT = (
    "units?|unit(name|label)|(units?ofmeasure|measurementunit)(ment)?|unitmeasure|uom"
    "|(maß|mass)?einheit(en)?|unit[éà]s?|unidad(es)?|eenheid|enhe[dt]"
)
QUANTITY = "variable|parameter|indicator|indicatorname|metric|quantity|measure|item"
NAME = "name|parametername|symbol|input|series(name)?"
SUBJECT = "technolog(y|ies)|tech|entity|country|region|scenario|model|product"
VALUE = "value|val|obsvalue|wert|valeur|valor"
REMARK = "(further)?(note|source|reference|ref|comment|description|remark|footnote|quelle)s?|(obs)?(flag|status)s?"

_PER_CELL = ("cells", "lines", "positions", "units", "titles", "headings", "doubtful_headings", "unit_cells")


class Role(Enum):
    """What a column is for. The value is how a preview describes it."""

    LABEL = "labels"
    QUALIFIER = "labels from the header"
    TIME = "years or times"
    NUMBERS = "numbers"
    UNIT = "units"
    CURRENCY = "currencies"
    PRICE_YEAR = "price years"
    REMARK = "remarks"
    INDEX = "row numbers"


@dataclass(frozen=True, eq=False)
class Column:
    """One column. Each array has an entry for each row of the table. None stands for an array of empty texts."""

    header: str  # as written; `column 2` if it has none
    name: str  # without the unit
    unit: str  # in the header
    cells: np.ndarray = field(repr=False)  # text
    lines: np.ndarray = field(repr=False)  # where each cell is in the file
    positions: np.ndarray = field(repr=False)  # its column there, from 0
    named: bool = True
    number: int = 0  # by which a user can choose it, from 1
    role: Role = Role.LABEL
    group: str = ""  # the header above its own, which it may share with its neighbours

    units: np.ndarray | None = field(default=None, repr=False)  # in place of `unit`, where cells have different headers
    titles: np.ndarray | None = field(default=None, repr=False)  # the row's label that names the quantity
    headings: np.ndarray | None = field(default=None, repr=False)  # lines of text above the cell, nearest first
    doubtful_headings: np.ndarray | None = field(default=None, repr=False)  # these may be just rows with no values
    unit_cells: np.ndarray | None = field(default=None, repr=False)  # from a column of units
    shares_unit_cells: bool = False  # with other quantities, so they may not be meant for this one
    scale_cells: np.ndarray | None = field(default=None, repr=False)  # such as `million`
    currency_cells: np.ndarray | None = field(default=None, repr=False)
    price_year_cells: np.ndarray | None = field(default=None, repr=False)
    is_absent: np.ndarray | None = field(default=None, repr=False)  # where the file has no cell at all

    def take(self, rows: np.ndarray) -> "Column":
        arrays = {key: value[rows] for key, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)

    def is_called(self, *patterns: str) -> bool:
        return any(re.fullmatch(pattern, folded(self.name)) for pattern in patterns)

    def blank(self) -> "Column":
        """Return a column of the same rows that holds nothing."""
        return Column(self.header, self.name, "", repeated("", len(self.cells)), self.lines, self.positions)


def concatenated(like: Column, pieces: list[Column]) -> Column:
    """Join columns end to end. Each cell keeps the unit of its own header."""
    arrays = {}
    for key in _PER_CELL:
        defaults = [repeated(piece.unit if key == "units" else "", len(piece.cells)) for piece in pieces]
        given = [getattr(piece, key) for piece in pieces]
        arrays[key] = np.concatenate([y if x is None else x for x, y in zip(given, defaults, strict=True)])
    return replace(like, **arrays)  # type: ignore[arg-type]


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """Return a name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold()) or name.strip()


def repeated(text: str, count: int) -> np.ndarray:
    """Return one text for each of so many rows, without storing it more than once."""
    return np.broadcast_to(np.array(text, dtype=object), count)


def texts(items: list[str]) -> np.ndarray:
    return np.fromiter(items, object, len(items))
