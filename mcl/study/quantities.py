"""Reading quantities with units, such as `1200 EUR/kW`, alone and as the keys of a distribution.

Units have a small grammar of their own. Pint's parser works out arithmetic, so `9**9**9` would hang it.
"""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from typing import NoReturn

from mcl.errors import Place, StudyError, refusal
from mcl.units import symbols
from mcl.units.unit import BARE, Factor, Unit, cited

from . import formulas, scalars
from .distributions import reading as distributions
from .document import Entry

CHARACTERS, FACTORS = 100, 12  # in one unit
_QUANTITY = re.compile(rf"(?P<sign>US\$|[€$£])?\s*(?P<number>(?>[+\-−–]?{formulas.NUMBER}))\s*(?P<unit>.*)", re.S)
_TOKEN = re.compile(r"(?:\*\*|\^)\s*[+-]?[0-9]+|[\w€$£%¢]+|\S")
_MONEY = re.compile(
    rf"(?P<prefix>[kMG]?)(?P<name>{'|'.join([*symbols.CURRENCIES.split(), *map(re.escape, symbols.SIGNS)])})"
    r"(?P<cents>ct)?(?:_?(?P<year>[12][0-9]{3}))?"
)
_LABELS = "el|e|th|p|CO2eq|CO2e|CO2|CO|H2O|H2|O2|N2|CH4|NH3|MeOH|LHV|HHV"  # these need no underscore
_SAME_LABEL = {"e": "el", "elec": "el", "co2eq": "co2e", "input": "in", "output": "out", "p": ""}
_ALONE = "A quantity stands alone: to use it in a formula, name it under `parameters`."
_MEASURED_KEYS = re.compile(r"min|max|mode|mean|sd|base|loc|scale|value|values|of|p[0-9.]+")


def money(word: str, place: Place) -> Factor | None:
    match = _MONEY.fullmatch(word)
    if not match or (match["prefix"] and match["cents"]):
        return None
    currency = symbols.SIGNS.get(match["name"], match["name"]) + (match["year"] or "")
    return Factor("cent" if match["cents"] else f"{match['prefix']}money", "", currency, word, place)


def _factor(word: str, place: Place) -> Factor:
    if word in symbols.SYMBOLS:
        return Factor(symbols.SYMBOLS[word], text=word, place=place)
    if word.istitle() and len(word) > 3 and word.lower() in symbols.SYMBOLS:  # Years, Tonne
        return Factor(symbols.SYMBOLS[word.lower()], text=word.lower(), place=place)
    if found := money(word, place):
        return found
    match = re.fullmatch(r"([^_]+)_(\w+)", word) or re.fullmatch(rf"(.+?)({_LABELS})", word)
    if not match or match[1] not in symbols.SYMBOLS:
        if match and money(match[1], place):
            raise refusal(place, f"`{word}` is not a known unit. A price year has four digits, as in EUR2017.")
        raise refusal(place, symbols.advice(match[1] if match and "_" in word else word))
    label = match[2].lower()
    return Factor(symbols.SYMBOLS[match[1]], _SAME_LABEL.get(label, label), "", word, place)


class _Parser:
    def __init__(self, text: str, place: Place) -> None:
        self.text, self.place = text, place
        if len(text) > CHARACTERS:
            self.fail(f"A unit may have {CHARACTERS} characters.")
        text = symbols.joined_price_year(text)
        text = unicodedata.normalize("NFKC", text.replace("⁻", "^-")).replace("·", "*").replace("−", "-")
        text = re.sub(rf"(?<=[\w])[ -]({_LABELS})\b", r"_\1", re.sub(r"\bper\b", "/", text))  # t CO2
        text = re.sub(r"/\s*(\w+)-(yr|year|a)\b", r"/(\1*\2)", text)  # $/kW-yr
        self.tokens = _TOKEN.findall(text)[::-1]

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def fail(self, advice: str) -> NoReturn:
        raise refusal(self.place, f"`{self.text[:CHARACTERS]}` cannot be read as a unit. {advice}")

    def product(self, end: str) -> Unit:
        unit, divided = self.power(), False
        while self.next != end:
            sign = self.tokens.pop() if self.next in ("*", "/") else "*"
            other = self.power()
            if sign == "*" and divided:
                self.fail("What follows a / may be above or below the line. Use brackets, as in EUR/(kW*yr).")
            unit, divided = (unit / other, True) if sign == "/" else (unit * other, False)
            if len(unit.factors) > FACTORS:
                self.fail(f"A unit may have {FACTORS} factors.")
        return unit

    def power(self) -> Unit:
        word = self.tokens.pop() if self.tokens else ""
        if word == "(":
            unit = self.product(")")
            self.tokens.pop()
        elif re.match(r"[^\W\d]|[€$£%¢]", word):
            unit = Unit((_factor(word, self.place),))
        elif word == "1":
            unit = BARE
        else:
            self.fail(f"Write it like EUR/kW or EUR/(t/yr). {_ALONE}")
        if self.next[:1] == "^" or self.next[:2] == "**":
            exponent = formulas.number(self.tokens.pop().lstrip("^* ")) or 0
            if not 0 < abs(exponent) <= 3 or len(unit.factors) * abs(exponent) > FACTORS:
                self.fail("Its powers may be whole numbers from -3 to 3.")
            unit **= int(exponent)
        return unit


def unit(text: str, place: Place) -> Unit:
    return _Parser(text, place).product("")


def stated(text: str, place: Place) -> Unit:
    """What a `unit:` says. Free text, such as `EUR/module`, stands for something that matches only itself."""
    try:
        return unit(text, place)
    except StudyError:
        return Unit((Factor("other", text, text=text, place=place),))


def read(entry: Entry) -> tuple[float, Unit] | None:
    """None unless it is a number and then a word, which no formula is."""
    match = _QUANTITY.fullmatch(entry.content) if isinstance(entry.content, str) else None
    if not match or "%" in match["number"] or not (match["sign"] or re.match(r"[^\W\d]|[€$£¢°]", match["unit"])):
        return None
    if (number := formulas.number(match["number"])) is None:
        return None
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
    if "dist" in entry.mapping and kind not in distributions.KINDS:
        distributions.from_scipy(entry.mapping["dist"], scalars.text(entry.mapping["dist"]))  # refuses an unknown name
    needed = {"beta": "max", "estimate": "value"}.get(kind, "" if kind in distributions.KINDS else "scale")
    if needed and needed not in entry.mapping:
        raise refusal(entry.place, f"`{needed}` is 1 by default, which has no unit. Give it, with its unit.")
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
                raise refusal(each.place, f"`{each.content}` has no unit, but {other}. Give every key its unit.")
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
