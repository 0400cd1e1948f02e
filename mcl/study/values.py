"""A value is what may stand wherever a quantity goes: a number or formula, a distribution, or a path."""

from dataclasses import dataclass, field, replace

from mcl.errors import Place, Problems, refusal
from mcl.units.unit import Unit

from . import formulas, quantities, scalars, slips
from .distributions import reading as distributions
from .document import Entry
from .tabulated import entries as tabulated
from .tabulated import selection


@dataclass(frozen=True)
class Value:
    """This class itself stands for a value that could not be read, and has been reported."""

    name: str  # by its place, such as pem.stack.learning_rate
    place: Place
    lost_unit: bool = field(default=False, kw_only=True)  # as for its entry


@dataclass(frozen=True)
class Formula(Value):
    tree: formulas.Tree


@dataclass(frozen=True)
class Uncertain(Value):
    uncertain: distributions.UncertainInput


@dataclass(frozen=True)
class Quantity(Value):
    """A number or distribution with a unit. It is neither of those, so that no feature can overlook the unit."""

    magnitude: Formula | Uncertain
    unit: Unit


@dataclass(frozen=True)
class Path(Value):
    points: dict[int, Value]  # by year, rising
    stepped: bool = False  # each point holds until the next


def read(entry: Entry, name: str, problems: Problems) -> Value:
    with problems:
        if quantity := quantities.read(entry):
            return Quantity(name, entry.place, Formula(name, entry.place, quantity[0]), quantity[1])
        if isinstance(entry.content, str) and entry.content:
            tree = formulas.parse(entry.content, entry.place)
            problems.notices += slips.in_formula(entry.content, tree, entry.place)
            return Formula(name, entry.place, tree, lost_unit=entry.lost_unit)
        if not entry.mapping:
            raise refusal(
                entry.place,
                f"expected a number, a formula, {{dist: ...}} or {{YEAR: value}}, but found {scalars.shown(entry)}.",
            )
        if "file" in entry.mapping and "dist" not in entry.mapping:
            entry = tabulated.path(entry, problems)
        if list(entry.mapping) == ["steps"]:
            return _steps(entry.mapping["steps"], name, problems)
        if "dist" in entry.mapping or not any(key[:1].isdigit() for key in entry.mapping):
            return _uncertain(entry, name, problems)
        return _path(entry, name, problems)
    return Value(name, entry.place)


def _uncertain(entry: Entry, name: str, problems: Problems) -> Uncertain | Quantity:
    for key, child in entry.mapping.items():
        if ":" in key and not child.content:
            raise refusal(child.place, scalars.unknown_key(key, child, ()))
    entry, unit = quantities.in_one_unit(entry)
    found = distributions.read(entry, problems)
    if found.table_unit and selection.wants_units(entry):
        unit = quantities.unit(found.table_unit, entry.place)
    lost_unit = entry.lost_unit or (bool(found.table_unit) and "units" not in entry.mapping)
    drawn = Uncertain(name, entry.place, found, lost_unit=lost_unit)
    return Quantity(name, entry.place, drawn, unit) if unit else drawn


def _steps(entry: Entry, name: str, problems: Problems) -> Value:
    inner = read(entry, f"{name}.steps", problems)
    if isinstance(inner, Formula | Uncertain | Quantity):
        raise refusal(
            entry.place, "give each value with the year from which it holds: {steps: {2025: 70%, 2028: 85%}}."
        )
    return replace(inner, name=name, stepped=True) if isinstance(inner, Path) else replace(inner, name=name)


def _path(entry: Entry, name: str, problems: Problems) -> Path:
    points: dict[int, Value] = {}
    for key, child in entry.mapping.items():
        if not child.content and not (key.isdecimal() and len(key) == 4):
            raise refusal(child.place, scalars.unknown_key(key, child, ()))
        if not key.isdecimal():
            raise refusal(child.place, f"`{key}` is not a year. A path has whole years as its only keys.")
        year = scalars.year(Entry(key, child.place))
        if year in points:
            raise refusal(child.place, f"the year {year} is repeated. Remove one.")
        points[year] = read(child, f"{name}.{year}", problems)
    problems.notices += slips.missing_percent_signs(entry.mapping.values())
    problems.notices += slips.percentages_among_amounts(entry.mapping.values())
    return Path(name, entry.place, dict(sorted(points.items())))
