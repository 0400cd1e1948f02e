"""Reading quantities with units, such as `1200 EUR/kW`, alone and as the keys of a distribution."""

import re
from dataclasses import replace
from fractions import Fraction

from mcl.errors import Place, refusal
from mcl.units.parsing import money as money
from mcl.units.parsing import stated as stated
from mcl.units.parsing import unit as unit
from mcl.units.unit import Unit, cited

from . import formulas
from .distributions import reading as distributions
from .document import Entry

_QUANTITY = re.compile(rf"(?P<sign>US\$|[€$£])?\s*(?P<number>(?>[+\-−–]?{formulas.NUMBER}))\s*(?P<unit>.*)", re.S)
_MEASURED_KEYS = re.compile(r"min|max|mode|mean|median|sd|base|loc|scale|value|values|of|p[0-9.]+")
_KEYS_THAT_SET_THE_UNIT = {
    "beta": ("max",),
    "estimate": ("value",),
    "gamma": ("scale", "mean"),
    "exponential": ("mean", "scale"),
}


def read(entry: Entry) -> tuple[float, Unit] | None:
    """None unless it is a number and then a word, which no formula is."""
    match = _QUANTITY.fullmatch(entry.content) if isinstance(entry.content, str) else None
    if not match or "%" in match["number"] or not (match["sign"] or re.match(r"[^\W\d]|[€$£¢°]", match["unit"])):
        return None
    if (number := formulas.number(match["number"])) is None:
        return None
    if re.search(r"±|\+/?-", match["unit"]):
        raise refusal(entry.place, f"a quantity is one number with its unit. {formulas.SPREAD_HINT}")
    sign = f"{match['sign']} " if match["sign"] else ""
    return number, unit((sign + match["unit"]).replace(" /", "/").strip(), entry.place)


def _numbers(entry: Entry) -> list[Entry]:
    """The entries of a distribution that are in the unit of what is drawn."""
    if isinstance(entry.content, str):
        return [entry]
    keyed = [child for key, child in entry.mapping.items() if _MEASURED_KEYS.fullmatch(key)]
    return [x for child in (entry.content if isinstance(entry.content, list) else keyed) for x in _numbers(child)]


def _rewritten(entry: Entry, texts: dict[Place, str]) -> Entry:
    if isinstance(entry.content, str):
        return replace(entry, content=texts.get(entry.place, entry.content))
    if isinstance(entry.content, list):
        return replace(entry, content=[_rewritten(child, texts) for child in entry.content])
    return replace(entry, content={key: _rewritten(child, texts) for key, child in entry.content.items()})


def _check_defaults(entry: Entry) -> None:
    """A default scale of 1, or a table's bare numbers, would mean something else in each unit."""
    kind = str(entry.mapping.get("dist", entry).content).lower()
    if "file" in entry.mapping:
        raise refusal(entry.place, "beside a table, keys are plain numbers. `units: true` gives all the table's unit.")
    if "dist" in entry.mapping:
        distributions.kind_of(entry)  # refuses an unknown name
    needed = _KEYS_THAT_SET_THE_UNIT.get(kind, () if kind in distributions.KINDS else ("scale",))
    if needed and not entry.mapping.keys() & needed:
        fault = "is missing" if kind == "exponential" else "is 1 by default, which has no unit"
        raise refusal(entry.place, f"`{needed[0]}` {fault}. Give it, with its unit.")
    if kind == "lognormal" and "mu" in entry.mapping:
        raise refusal(entry.mapping["mu"].place, "a logarithm has no unit. Give `median`, with its unit.")
    for part in entry.mapping["of"].content if "of" in entry.mapping else []:
        if isinstance(part, Entry) and part.mapping:
            _check_defaults(part)


def in_one_unit(entry: Entry) -> tuple[Entry, Unit | None]:
    """A distribution with its keys as plain numbers, in the unit of the first that has one."""
    found = [(x, read(x)) for x in _numbers(entry)]
    first, common = next(((x, quantity[1]) for x, quantity in found if quantity), (entry, None))
    if not common:
        return entry, None
    _check_defaults(entry)
    texts, other = {}, f"{cited(first.place)} is in {common}"
    for each, quantity in found:
        if not quantity:
            if formulas.number(str(each.content)):
                is_relative = each.place.keys[-1:] == ("sd",) and "%" in each.content
                remedy = f"Write `relative_sd: {each.content}`." if is_relative else "Give every key its unit."
                raise refusal(each.place, f"`{each.content}` has no unit, but {other}. {remedy}")
            continue
        ratio = quantity[1] / common
        if ratio.dimensions or ratio.powers("currency") or ratio.clash():
            message = f"this is in {quantity[1]}, but {other}. Give a distribution's keys in one currency and measure."
            raise refusal(each.place, message)
        texts[each.place] = repr(scaled(quantity[0], ratio.size, each.place))
    return _rewritten(entry, texts), common


def scaled(number: float, size: Fraction, place: Place) -> float:
    exact = Fraction(repr(number)) * size
    if exact and not 1e-300 < abs(exact) < 1e300:
        raise refusal(place, "this is too extreme to convert. Use a nearer unit.")
    return float(exact)
