"""Which column of a user's table is which, from the usual names."""

import re
from dataclasses import dataclass

from mcl.errors import refusal
from mcl.tables import spreading, unit_text
from mcl.tables.columns import Column, Role, folded
from mcl.tables.grid import shown
from mcl.tables.table import Table, listing

from .options import Choices

# Patterns for a whole name without case, spacing or punctuation. The first that any column matches decides.
_COST = (
    "(unit|specific|real)?(costs?|prices?)|capex|kosten|preis|prix|co[uû]t|cost[oe]|precio",
    "(?!.*(year|unit$|index$)).*(cost|price|capex|lcoe|kosten|preis).*|.*(cost|price)perunit",
)
EARLIER = "(previous|prior|earlier)(?!year).+"  # all that was made before each year
_CUMULATIVE = (
    "cumulative",
    "(?!.*unit$)(.*([ck]umul|accum|acumul).*|cum(prod|cap|vol|unit|install|ship|sales|output|q).*|cum)",
    "experience|stock|(total|installed|totalinstalled|global)(capacity|production|volume|units|base)",
    "capacity",
    f"(?!.*(price|cost)){EARLIER}|.+(todate|sofar)",
)
_PRODUCTION = (
    "(annual|yearly|new)?(production|produktion|shipments?|sales|additions|installations|output|volume)",
    "(annual|yearly|new|added).*|.*(additions|added|peryear)",
)
_POWER_A_YEAR = r"[kMGT]W\w*\s*(/|per)\s*(yr|year|y|a)"  # additions, whereas t/yr may be the capacity of all plants
_DESCRIBING = (Role.UNIT, Role.CURRENCY, Role.PRICE_YEAR)
_SIZE = "(plant|unit|system|rated)?size|rated(power|capacity)"
_LABELS = "technolog(y|ies|ie)(name)?|tech|product|series|name|entity|country(name)?|region"


@dataclass(frozen=True)
class Columns:
    year: Column | None
    cost: Column
    amount: Column  # cumulative production, or yearly if an earlier stock is given
    labels: list[Column]  # together they name a series
    factors: list[Column]
    research: Column | None
    size: Column | None


def _matching(columns: list[Column], *patterns: str) -> list[Column]:
    tiers = ([column for column in columns if re.fullmatch(pattern, folded(column.name))] for pattern in patterns)
    return next(filter(None, tiers), [])


def with_quantities_as_columns(table: Table) -> Table:
    """Spread a table whose rows name the cost and the production, with the numbers of both in one column."""
    is_long = not table.has_years_across and table.time_columns() and spreading.value_column(table)
    title = spreading.title_of(table)
    if is_long and title and len(table.having(Role.NUMBERS)) == 1 and len(set(title.cells.tolist())) > 1:
        return spreading.by_quantity(table)
    return table


class _Search:
    """Columns that the user has named are taken first, so that no usual name can claim them."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table = table
        self.choices = choices
        self.free = list(table.columns)
        roles = ("year", "cost", "cumulative", "production", "technology", "size")
        wanted = {role: getattr(choices, f"{role}_column") for role in roles}
        self.named = {role: self.take(name, f"{role}_column") for role, name in wanted.items() if name}

    def take(self, name: str, option: str) -> Column:
        column = self.table.find(name, (), option)
        if column not in self.free:
            message = f"{shown(column.header)} is chosen twice. Give {self.choices.written(option, 'NAME')} another."
            raise refusal(self.table.place_of_header, message)
        self.free.remove(column)
        return column

    def optional(self, role: str, *patterns: str) -> Column | None:
        if role in self.named:
            return self.named[role]
        return self._only(role, _matching([x for x in self.free if x.role not in _DESCRIBING], *patterns))

    def year(self) -> Column | None:
        return self.named.get("year") or self._only("year", [x for x in self.table.time_columns() if x in self.free])

    def _only(self, role: str, found: list[Column]) -> Column | None:
        if len(found) > 1:
            remedy = f"Choose by name or number with {self.choices.written(f'{role}_column', 'NAME')}"
            message = f"{len(found)} columns could be the {role.replace('_', ' ')} column: {listing(found)}."
            raise refusal(self.table.place_of_header, f"{message} {remedy}.")
        self.free = [column for column in self.free if column not in found]
        return next(iter(found), None)

    def required(self, role: str, what: str, *patterns: str) -> Column:
        if column := self.optional(role, *patterns):
            return column
        raise refusal(
            self.table.place_of_header,
            f"no column has a usual name for {what}: there are {listing(self.table.columns)}. Choose by "
            f"name or number with {self.choices.written(f'{role}_column', 'NAME')}, or give "
            f"{self.choices.written('header_row', 'LINE')} if the header is on another line.",
        )

    def labels(self) -> list[Column]:
        found = [self.named["technology"]] if "technology" in self.named else _matching(self.free, _LABELS)
        found = found or [column for column in self.free if self._names_technologies(column)][:1]
        self.free = [column for column in self.free if column not in found]
        return found

    def _names_technologies(self, column: Column) -> bool:
        """Whether a column with no usual name holds the technology that is wanted, or has no name at all."""
        if column.role not in (Role.LABEL, Role.QUALIFIER):
            return False
        if wanted := self.choices.technology:
            return folded(wanted) in map(folded, set(column.cells.tolist()))
        return not column.named and not self.choices.average and bool(column.cells[0]) and self._has_repeated_years()

    def _has_repeated_years(self) -> bool:
        return any(len(set(column.cells.tolist())) < len(column.cells) for column in self.table.time_columns())

    def narrow_to(self, technology: str) -> None:
        """For technologies side by side, as in `PV cost`, `PV cumulative`, `Wind cost`."""
        word = re.compile(rf"(?<![^\W_]){re.escape(technology)}(?![^\W_])", re.I)
        self.free = [column for column in self.free if word.search(f"{column.group} {column.header}")]
        if not self.free:
            remedy = f"Give {self.choices.written('technology_column', 'NAME')}, or leave the technology out."
            message = f"no column names technologies, and no header holds {shown(technology)}. {remedy}"
            raise refusal(self.table.place_of_header, message)

    def cost(self) -> Column:
        """With no usual name, the cost is what is in money, or all that is left beside the production."""
        numbers = [column for column in self.free if column.role is Role.NUMBERS]
        if "cost" not in self.named and not _matching(self.free, *_COST):
            unclaimed = [column for column in numbers if not column.is_called(*_CUMULATIVE, *_PRODUCTION)]
            totals = [folded(column.name) for column in _matching(numbers, EARLIER)]
            unclaimed = [x for x in unclaimed if not any(total.endswith(folded(x.name)) for total in totals)]
            in_money = [column for column in unclaimed if unit_text.is_money(column.unit)]
            found = in_money or (unclaimed if len(numbers) == 3 and totals else [])
            if len(found) == 1:
                self.free.remove(found[0])
                return found[0]
        return self.required("cost", "cost", *_COST)

    def amount(self) -> Column:
        added = [x for x in _matching(self.free, "(installed)?capacity") if re.fullmatch(_POWER_A_YEAR, x.unit)]
        if self.choices.earlier_stock is not None:
            return self.required("production", "yearly production", *_PRODUCTION, *[folded(x.name) for x in added])
        cumulative = "cumulative" in self.named or [x for x in _matching(self.free, *_CUMULATIVE) if x not in added]
        if not cumulative and (yearly := added or _matching(self.free, *_PRODUCTION)):
            raise refusal(
                self.table.place_of_header,
                f"{shown(yearly[0].header)} seems to be yearly, but a learning curve needs cumulative production. "
                f"State what was made before its first year with {self.choices.written('earlier_stock', 'AMOUNT')} "
                f"(0 if nothing), or give {self.choices.written('cumulative_column', 'NAME')} if it is cumulative.",
            )
        return self.required("cumulative", "cumulative production", *_CUMULATIVE)


def recognise(table: Table, choices: Choices) -> Columns:
    search = _Search(table, choices)
    factors = [search.take(name, "factor") for name in choices.factor or []]
    research = search.take(choices.research, "research") if choices.research else None
    year, labels = search.year(), search.labels()
    size = None if choices.reference_size is None else search.required("size", "size", _SIZE)
    if choices.technology and not labels:
        search.narrow_to(choices.technology)
    cost = search.cost()
    return Columns(year, cost, search.amount(), labels, factors, research, size)
