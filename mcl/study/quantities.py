"""Reading quantities with units, such as `1200 EUR/kW`, alone and as the keys of a distribution."""

import re
from fractions import Fraction

from mcl.errors import Place, refusal
from mcl.units.parsing import money as money
from mcl.units.parsing import stated as stated
from mcl.units.parsing import unit as unit
from mcl.units.unit import Unit, cited

from . import formulas
from .distributions import computed_keys
from .distributions import reading as distributions
from .document import Entry

_QUANTITY = re.compile(rf"(?P<sign>US\$|[€$£])?\s*(?P<number>(?>[+\-−–]?{formulas.NUMBER}))\s*(?P<unit>.*)", re.S)
_KEYS_IN_UNIT_OF_DRAW = re.compile(r"min|max|mode|mean|median|sd|base|loc|scale|value|values|of|p[0-9.]+")
_KEYS_THAT_SET_THE_UNIT = {
    "beta": ("max",),
    "estimate": ("value",),
    "gamma": ("scale", "mean"),
    "exponential": ("mean", "scale"),
}


def looks_like_one(text: str) -> bool:
    """Say whether text is a number with a currency sign before it or a word after it, which no formula is."""
    match = _QUANTITY.fullmatch(text)
    if not match or "%" in match["number"]:
        return False
    return bool(match["sign"] or re.match(r"(?!(?:and|or)\b)[^\W\d]|[€$£¢°]", match["unit"]))


def read(entry: Entry) -> tuple[float, Unit] | None:
    """Read a number with its unit. Return None for anything else, such as a formula."""
    match = _QUANTITY.fullmatch(entry.content) if isinstance(entry.content, str) else None
    if not match or not looks_like_one(match.string):
        return None
    if (number := formulas.number(match["number"])) is None:
        return None
    if re.search(r"±|\+/?-|\bto +\d", match["unit"]):
        raise refusal(entry.place, f"a quantity is one number with its unit. {formulas.SPREAD_HINT}")
    sign = f"{match['sign']} " if match["sign"] else ""
    return number, unit((sign + match["unit"]).replace(" /", "/").strip(), entry.place)


def has_unit_of_draw(key: str) -> bool:
    """Say whether a distribution's key, such as `mean` or `of.2.p10`, is in the unit of what is drawn."""
    last_word = re.sub(r"^of\.\d+\.|(?<=[a-z])\.\d+$", "", key)
    return bool(_KEYS_IN_UNIT_OF_DRAW.fullmatch(last_word))


def check_defaults(entry: Entry) -> None:
    """Refuse a distribution with units that leaves a number without one, such as a default scale of 1."""
    kind = str(entry.mapping.get("dist", entry).content).lower()
    if "file" in entry.mapping:
        raise refusal(entry.place, "beside a table, keys are plain numbers. `units: true` gives all the table's unit.")
    needed = _KEYS_THAT_SET_THE_UNIT.get(kind, () if kind in distributions.KINDS else ("scale",))
    if needed and not entry.mapping.keys() & needed:
        fault = "is missing" if kind == "exponential" else "is 1 by default, which has no unit"
        raise refusal(entry.place, f"`{needed[0]}` {fault}. Give it, with its unit.")
    if kind == "lognormal" and "mu" in entry.mapping:
        raise refusal(entry.mapping["mu"].place, "a logarithm has no unit. Give `median`, with its unit.")
    for part in entry.mapping["of"].content if "of" in entry.mapping else []:
        if isinstance(part, Entry) and part.mapping:
            check_defaults(part)


def in_one_unit(distribution: Entry) -> tuple[Entry, Unit | None]:
    """Convert a distribution's keys to the unit of the first that has one. Return that unit too, if there is any."""
    numbers = [entry for key, entry in computed_keys.numbers(distribution) if has_unit_of_draw(key)]
    quantities = {entry.place: quantity for entry in numbers if (quantity := read(entry))}
    if not quantities:
        return distribution, None
    check_defaults(distribution)
    first_place, (_, common) = next(iter(quantities.items()))
    first = f"{cited(first_place)} is in {common}"
    for entry in numbers:
        if entry.place not in quantities and formulas.number(str(entry.content)):  # 0 fits any unit
            is_relative = entry.place.keys[-1:] == ("sd",) and "%" in entry.content
            remedy = f"Write `relative_sd: {entry.content}`." if is_relative else "Give every key its unit."
            raise refusal(entry.place, f"`{entry.content}` has no unit, but {first}. {remedy}")
    converted = {}
    for place, (number, own_unit) in quantities.items():
        ratio = own_unit / common
        if ratio.dimensions or ratio.powers("currency") or ratio.clash():
            message = f"this is in {own_unit}, but {first}. Give a distribution's keys in one currency and measure."
            raise refusal(place, message)
        converted[place] = scaled(number, ratio.size, place)
    return computed_keys.with_numbers(distribution, converted), common


def scaled(number: float, size: Fraction, place: Place) -> float:
    """Multiply a number as it is written in decimals, so that the result is rounded only once."""
    exact = Fraction(repr(number)) * size
    if exact and not 1e-300 < abs(exact) < 1e300:
        raise refusal(place, "this is too extreme to convert. Use a nearer unit.")
    return float(exact)
