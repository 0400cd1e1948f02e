"""A value is what may stand wherever a quantity goes: a number or formula, a distribution, a path or a process."""

from dataclasses import dataclass, field, replace

from mcl.errors import Place, Problems, refusal
from mcl.units.unit import Unit

from . import formulas, processes, quantities, scalars, slips
from .distributions import computed_keys
from .distributions import reading as distributions
from .document import Entry
from .tabulated.key_names import wants_units


@dataclass(frozen=True)
class Value:
    """This class itself stands for a value that could not be read, and has been reported."""

    name: str  # by its place, such as pem.stack.learning_rate
    place: Place
    lost_unit: bool = field(default=False, kw_only=True)  # its table gives a unit that the study does not use


@dataclass(frozen=True)
class Formula(Value):
    tree: formulas.Tree
    text: str = field(default="", compare=False)  # as written


@dataclass(frozen=True)
class Uncertain(Value):
    """A distribution whose keys are numbers."""

    uncertain: distributions.UncertainInput
    each_year: bool = False


@dataclass(frozen=True)
class Conditional(Value):
    """A distribution whose keys are values, and so are not known until the study is lowered."""

    written: Entry = field(compare=False)
    keys: dict[str, Value]  # by their names inside the distribution, such as `mean` or `values.2`
    each_year: bool = False


@dataclass(frozen=True)
class Process(Value):
    """A positive quantity that gets a random shock in each year."""

    written: Entry = field(compare=False)
    kind: str
    keys: dict[str, Value]
    note: str = ""


@dataclass(frozen=True)
class Quantity(Value):
    """A number or distribution with a unit. It is neither of those, so that no feature can overlook the unit."""

    magnitude: Formula | Uncertain
    unit: Unit


@dataclass(frozen=True)
class Path(Value):
    points: dict[float, Value]  # by year, rising
    stepped: bool = False  # each point holds until the next


@dataclass(frozen=True)
class Revised(Value):
    """A scenario's value that builds on the one it replaces, as `capex: capex * 0.8` does.

    The old value's inputs keep their names, and so their draws, correlations and groups.
    """

    new: Value
    old: Value
    old_name: str  # by which the new value's formulas name the old one


def read(entry: Entry, name: str, problems: Problems) -> Value:
    """Read any value. One that cannot be read is reported, and comes back as a bare `Value`."""
    with problems:
        if entry.replaced:
            return _revised(entry, name, problems)
        if quantity := quantities.read(entry):
            number, unit = quantity
            return Quantity(name, entry.place, Formula(name, entry.place, number), unit)
        if isinstance(entry.content, str) and entry.content:
            tree = formulas.parse(entry.content, entry.place)
            problems.notices += slips.in_formula(entry.content, tree, entry.place)
            return Formula(name, entry.place, tree, entry.content, lost_unit=entry.lost_unit)
        if entry.mapping:
            return _from_mapping(entry, name, problems)
        expected = "a number, a formula, {dist: ...} or {YEAR: value}"
        raise refusal(entry.place, f"expected {expected}, but found {scalars.shown(entry)}.")
    return Value(name, entry.place)


def _from_mapping(entry: Entry, name: str, problems: Problems) -> Value:
    if "process" in entry.mapping:
        return _process(entry, name, problems)
    if "file" in entry.mapping and "dist" not in entry.mapping:
        from .tabulated import entries as tabulated

        entry = tabulated.path(entry, problems)
    if list(entry.mapping) == ["steps"]:
        return _steps(entry.mapping["steps"], name, problems)
    has_years = any(key[:1].isdigit() for key in entry.mapping)
    if has_years and "dist" not in entry.mapping:
        return _path(entry, name, problems)
    return _distribution(entry, name, problems)


def _revised(entry: Entry, name: str, problems: Problems) -> Revised:
    assert entry.replaced
    old = read(entry.replaced.entry, name, problems)
    # Two mappings would give their inputs and points the same names. The old one keeps them.
    may_clash = entry.mapping and (entry.replaced.entry.mapping or entry.replaced.entry.replaced)
    new_name = f"{name}.new{entry.replaced.suffix}" if may_clash else name
    new = read(replace(entry, replaced=None), new_name, problems)
    return Revised(name, entry.place, new, old, entry.replaced.name)


def _process(entry: Entry, name: str, problems: Problems) -> Process:
    kind = processes.checked_kind(entry)
    written = entry.mapping
    keys = {key: read(written[key], f"{name}.{key}", problems) for key in processes.KINDS[kind].keys if key in written}
    note = scalars.text(written["note"]) if "note" in written else ""
    return Process(name, entry.place, entry, kind, keys, note)


def _is_value(entry: Entry) -> bool:
    """Say whether a distribution's key holds more than a number or a quantity."""
    if isinstance(entry.content, str) and entry.content:
        return formulas.number(entry.content) is None and not quantities.read(entry)
    return bool(entry.mapping)


def _distribution(entry: Entry, name: str, problems: Problems) -> Value:
    for key, child in entry.mapping.items():
        if ":" in key and not child.content:
            raise refusal(child.place, scalars.unknown_key(key, child, ()))
    each_year = "each_year" in entry.mapping and scalars.flag(entry.mapping["each_year"])
    numbers = dict(computed_keys.numbers(entry))
    if not any(map(_is_value, numbers.values())):
        return _with_constant_keys(entry, name, each_year, problems)
    if "file" in entry.mapping:
        raise refusal(entry.place, "beside a table, keys are plain numbers. Write the number itself.")
    distributions.check_keys(entry)
    keys = {key: read(child, f"{name}.{key}", problems) for key, child in numbers.items()}
    return Conditional(name, entry.place, entry, keys, each_year)


def _with_constant_keys(entry: Entry, name: str, each_year: bool, problems: Problems) -> Uncertain | Quantity:
    entry, unit = quantities.in_one_unit(entry)
    found = distributions.read(entry, problems)
    if found.table_unit and wants_units(entry):
        unit = quantities.unit(found.table_unit, entry.place)
    lost_unit = entry.lost_unit or (bool(found.table_unit) and "units" not in entry.mapping)
    drawn = Uncertain(name, entry.place, found, each_year, lost_unit=lost_unit)
    return Quantity(name, entry.place, drawn, unit) if unit else drawn


def _steps(entry: Entry, name: str, problems: Problems) -> Value:
    inner = read(entry, f"{name}.steps", problems)
    if isinstance(inner, Path):
        return replace(inner, name=name, stepped=True)
    if isinstance(inner, Revised):
        raise refusal(entry.place, f"to build on a stepped path, set `{name}` itself, as in {name}: {name} * 0.8.")
    if type(inner) is Value:
        return replace(inner, name=name)
    raise refusal(entry.place, "give each value with the year from which it holds: {steps: {2025: 70%, 2028: 85%}}.")


def _path(entry: Entry, name: str, problems: Problems) -> Path:
    points: dict[float, Value] = {}
    for key, child in entry.mapping.items():
        looks_like_a_year = key.isdecimal() and len(key) == 4
        if not child.content and not looks_like_a_year:
            raise refusal(child.place, scalars.unknown_key(key, child, ()))
        if not key[:1].isdigit() or formulas.number(key) is None:
            raise refusal(child.place, f"`{key}` is not a year. A path's only keys are years, or points of the axis.")
        year = scalars.point(Entry(key, child.place))
        if year in points:
            raise refusal(child.place, f"the year {year} is repeated. Remove one.")
        points[year] = read(child, f"{name}.{year}", problems)
    problems.notices += slips.missing_percent_signs(entry.mapping.values())
    problems.notices += slips.percentages_among_amounts(entry.mapping.values())
    return Path(name, entry.place, dict(sorted(points.items())))
