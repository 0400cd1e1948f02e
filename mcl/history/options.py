"""What a user can say about a cost history. Commands, Python and studies share these names and meanings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from mcl.errors import MclError, Place, refusal, suggestion
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.tables.options import as_flag

TABLE, COLUMNS, HARMONISING, FACTORS = "Reading the file", "Choosing the data", "Harmonising", "Extra factors"
MODELS = ("constant", "drifting")  # of the learning rate in a forecast


def _verbatim(entry: Entry) -> str:
    return str(entry.content)


def choice(group: str, shape: str, read: Callable[[Entry], Any], meaning: str) -> Any:
    return field(default=None, metadata={"group": group, "shape": shape, "read": read, "meaning": meaning})


def as_argument(option: str, value: str) -> str:
    """`decimal=","`, as in Python."""
    return f'{option}="{value}"'


@dataclass(frozen=True)
class Choices:
    """The user's choices for reading a history. Where one is None, it is inferred from the file."""

    sheet: str | None = choice(TABLE, "NAME", scalars.text, "A workbook's sheet, by name or position.")
    encoding: str | None = choice(TABLE, "NAME", scalars.text, "Such as utf-8 or cp1252.")
    delimiter: str | None = choice(TABLE, "CHAR", _verbatim, "The character between cells, or tab.")
    decimal: str | None = choice(TABLE, "MARK", scalars.text, "The decimal mark: a point or a comma.")
    header_row: int | None = choice(TABLE, "LINE", scalars.whole, "The line that names the columns; 0 for none.")

    technology: str | None = choice(COLUMNS, "NAME", scalars.text, "Which one, in a file of several.")
    where: Any = choice(COLUMNS, "COLUMN=TEXT", _verbatim, "Keep the rows with this label. May be repeated.")
    since: int | None = choice(COLUMNS, "YEAR", scalars.year, "Leave out the years before this one.")
    until: int | None = choice(COLUMNS, "YEAR", scalars.year, "Leave out the years after this one.")
    year_column: str | None = choice(COLUMNS, "COLUMN", scalars.text, "The column of years, by name or number.")
    cost_column: str | None = choice(COLUMNS, "COLUMN", scalars.text, "The column of unit costs or prices.")
    cumulative_column: str | None = choice(COLUMNS, "COLUMN", scalars.text, "The column of cumulative production.")
    production_column: str | None = choice(COLUMNS, "COLUMN", scalars.text, "The column of yearly production.")
    technology_column: str | None = choice(COLUMNS, "COLUMN", scalars.text, "The column that names each series.")

    earlier_stock: float | None = choice(
        HARMONISING, "AMOUNT", scalars.number, "Add up yearly production, from this amount made before its first year."
    )
    deflator: Any = choice(HARMONISING, "FILE", _verbatim, "A table of a price index by year, to remove inflation.")
    deflator_sheet: str | None = choice(HARMONISING, "NAME", scalars.text, "The deflator's sheet, in a workbook.")
    deflator_series: str | None = choice(
        HARMONISING, "NAME", scalars.text, "The deflator's country, row or column (default: that of the currency)."
    )
    price_year: int | None = choice(
        HARMONISING, "YEAR", scalars.year, "The year whose prices the deflator converts to (default: the last)."
    )
    exchange_rates: Any = choice(
        HARMONISING, "FILE", _verbatim, "A table by year of what one unit of the new currency costs in the old."
    )
    exchange_sheet: str | None = choice(HARMONISING, "NAME", scalars.text, "The exchange rates' sheet, in a workbook.")
    exchange_series: str | None = choice(
        HARMONISING, "NAME", scalars.text, "The exchange rates' country, row or column (default: by currency)."
    )
    currency: str | None = choice(HARMONISING, "NAME", scalars.text, "The new currency, such as EUR.")
    reference_size: float | None = choice(
        HARMONISING, "SIZE", scalars.number, "Scale each unit cost to a plant or product of this size."
    )
    scale_factor: float | None = choice(
        HARMONISING, "NUMBER", scalars.number, "The exponent of total cost on size (default: fitted within years)."
    )
    size_column: str | None = choice(HARMONISING, "COLUMN", scalars.text, "The column of sizes.")
    average: bool | None = choice(HARMONISING, "", scalars.flag, "Average the costs of a year that has several rows.")

    factor: list[str] | None = choice(
        FACTORS, "COLUMN", scalars.text, "Another driver of cost, such as an input price. May be repeated."
    )
    research: str | None = choice(
        FACTORS, "COLUMN", scalars.text, "Yearly research spending, to add up to a knowledge stock as a factor."
    )
    depreciation: float | None = choice(
        FACTORS, "RATE", scalars.number, "The part of the knowledge stock lost each year (default 0)."
    )

    spell: Callable[[str, str], str] = as_flag

    def written(self, option: str, value: object) -> str:
        """The option as its user would write it, for a message."""
        return (
            "`--" + option + "`" if value is True and self.spell is as_flag else f"`{self.spell(option, str(value))}`"
        )

    def check(self, place: Place) -> None:
        """Refuse choices that would be ignored, or that make no sense."""
        for given, needed, example in _NEEDS:
            if getattr(self, given) is not None and getattr(self, needed) is None:
                raise refusal(place, f"`{_bare(self.spell, given)}` needs {self.written(needed, example)} beside it.")
        if self.since is not None and self.until is not None and self.since > self.until:
            first, last = self.written("since", self.since), self.written("until", self.until)
            raise refusal(place, f"{first} is after {last}. Swap them.")
        if self.cumulative_column and self.earlier_stock is not None:
            raise refusal(place, "a cumulative column already holds the earlier stock. Give one or the other.")
        for name, holds, demand in _RANGES:
            if (value := getattr(self, name)) is not None and not holds(value):
                raise refusal(place, f"{self.written(name, f'{value:g}')} must be {demand}.")


_NEEDS = (
    ("price_year", "deflator", "FILE"),
    ("deflator_sheet", "deflator", "FILE"),
    ("exchange_sheet", "exchange_rates", "FILE"),
    ("deflator_series", "deflator", "FILE"),
    ("exchange_series", "exchange_rates", "FILE"),
    ("currency", "exchange_rates", "FILE"),
    ("exchange_rates", "currency", "EUR"),
    ("scale_factor", "reference_size", "SIZE"),
    ("size_column", "reference_size", "SIZE"),
    ("production_column", "earlier_stock", "AMOUNT"),
    ("depreciation", "research", "COLUMN"),
)
_RANGES: tuple[tuple[str, Callable[[float], bool], str], ...] = (
    ("earlier_stock", lambda x: x >= 0, "0 or more"),
    ("reference_size", lambda x: x > 0, "above 0"),
    ("scale_factor", lambda x: 0 <= x <= 2, "between 0 and 2; 0.6 to 0.9 is usual"),
    ("depreciation", lambda x: 0 <= x < 1, "at least 0 and below 100%, such as 10%"),
)
FIELDS = {item.name: item.metadata for item in fields(Choices) if item.metadata}


def _bare(spell: Callable[[str, str], str], option: str) -> str:
    """An option's name as its user writes it, with no value."""
    return spell(option, "X").partition("=")[0].removesuffix(" X").removesuffix(":")


def parse(given: Mapping[str, Any], spell: Callable[[str, str], str]) -> Choices:
    """Read the choices from a command's options or a function's keywords."""
    found: dict[str, Any] = {}
    for name, value in given.items():
        if name not in FIELDS:
            raise MclError(f"`{name}` is not an option. {suggestion(name, FIELDS)}")
        read = FIELDS[name]["read"]
        place = Place(_bare(spell, name))
        if name == "factor" and value is not None:
            items = value if isinstance(value, list | tuple) else [value]
            found[name] = [read(Entry(str(item), place)) for item in items] or None
        elif value is not None:
            found[name] = value if FIELDS[name]["shape"] in ("FILE", "COLUMN=TEXT") else read(Entry(str(value), place))
    return Choices(**found, spell=spell)
