"""Reading the text of a unit, such as `EUR2020/(kW_el*yr)`.

Units have a small grammar of their own. Pint's parser works out arithmetic, so `9**9**9` would hang it.
"""

import re
import unicodedata
from typing import NoReturn

from mcl.errors import Place, StudyError, refusal

from . import symbols
from .unit import BARE, Factor, Unit

MOST_CHARACTERS = 100  # in one unit
MOST_FACTORS = 12
_HIGHEST_POWER = 3
_TOKEN = re.compile(r"(?:\*\*|\^)\s*[+-]?[0-9]+|[\w€$£%¢]+|\S")
_MONEY = re.compile(
    rf"(?P<prefix>{'|'.join(symbols.MONEY_PREFIXES)})?(?P<name>{symbols.CURRENCY_PATTERN})"
    r"(?P<cents>ct)?(?:_?(?P<year>[12][0-9]{3}))?"
)
_LABELS = "el|e|th|p|CO2eq|CO2e|CO2|CO|H2O|H2|O2|N2|CH4|NH3|MeOH|LHV|HHV"  # these need no underscore
_LABEL_SYNONYMS = {"e": "el", "elec": "el", "co2eq": "co2e", "input": "in", "output": "out", "p": ""}
_STANDS_ALONE = "A quantity stands alone: to use it in a formula, name it under `parameters`."


def unit(text: str, place: Place) -> Unit:
    """Read a unit, or refuse it with advice."""
    return _Parser(text, place).product(end="")


def stated(text: str, place: Place) -> Unit:
    """Read what a `unit:` key says. Free text, such as `EUR/module`, becomes a unit that matches only itself."""
    try:
        return unit(text, place)
    except StudyError:
        return Unit((Factor("other", text, text=text, place=place),))


def money(word: str, place: Place) -> Factor | None:
    """Read a word such as `MEUR2017` or `USDct`. None if it is not money."""
    match = _MONEY.fullmatch(word)
    if not match or (match["prefix"] and match["cents"]):
        return None
    currency = symbols.SIGNS.get(match["name"], match["name"]) + (match["year"] or "")
    symbol = "cent" if match["cents"] else symbols.MONEY_PREFIXES.get(match["prefix"], "") + "money"
    return Factor(symbol, currency=currency, text=word, place=place)


def _factor(word: str, place: Place) -> Factor:
    if word in symbols.SYMBOLS:
        return Factor(symbols.SYMBOLS[word], text=word, place=place)
    if word.istitle() and len(word) > 3 and word.lower() in symbols.SYMBOLS:  # Years, Tonne
        return Factor(symbols.SYMBOLS[word.lower()], text=word.lower(), place=place)
    return money(word, place) or _labelled_factor(word, place)


def _labelled_factor(word: str, place: Place) -> Factor:
    """Read a word such as `kg_dry` or `tCO2`."""
    match = re.fullmatch(r"([^_]+)_(\w+)", word) or re.fullmatch(rf"(.+?)({_LABELS})", word)
    if not match:
        raise refusal(place, symbols.advice(word))
    symbol = match[1]
    label = match[2].lower()
    if symbol in symbols.SYMBOLS:
        return Factor(symbols.SYMBOLS[symbol], _LABEL_SYNONYMS.get(label, label), text=word, place=place)
    if money(symbol, place):
        raise refusal(place, f"`{word}` is not a known unit. A price year has four digits, as in EUR2017.")
    raise refusal(place, symbols.advice(symbol if "_" in word else word))


def _normalised(text: str) -> str:
    text = symbols.joined_price_year(text)
    text = unicodedata.normalize("NFKC", text.replace("⁻", "^-"))  # m³ as m3
    text = text.replace("·", "*").replace("−", "-")
    text = re.sub(r"\bper\b", "/", text)
    text = re.sub(rf"(?<=[\w])[ -]({_LABELS})\b", r"_\1", text)  # t CO2
    return re.sub(r"/\s*(\w+)-(yr|year|a)\b", r"/(\1*\2)", text)  # $/kW-yr


class _Parser:
    """Recursive descent: a product of powers of atoms, where an atom is a word or a product in brackets."""

    def __init__(self, text: str, place: Place) -> None:
        self.text = text
        self.place = place
        if len(text) > MOST_CHARACTERS:
            self.fail(f"A unit may have {MOST_CHARACTERS} characters.")
        self.tokens = _TOKEN.findall(_normalised(text))[::-1]  # the next is last

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        return self.tokens.pop() if self.tokens else ""

    def fail(self, advice: str) -> NoReturn:
        raise refusal(self.place, f"`{self.text[:MOST_CHARACTERS]}` cannot be read as a unit. {advice}")

    def product(self, end: str) -> Unit:
        unit = self.power()
        has_divided = False
        while self.next != end:
            sign = self.take() if self.next in ("*", "/") else "*"
            other = self.power()
            if sign == "*" and has_divided:
                self.fail("What follows a / may be above or below the line. Use brackets, as in EUR/(kW*yr).")
            has_divided = sign == "/"
            unit = unit / other if has_divided else unit * other
            if len(unit.factors) > MOST_FACTORS:
                self.fail(f"A unit may have {MOST_FACTORS} factors.")
        return unit

    def power(self) -> Unit:
        unit = self.atom()
        if not self.next.startswith(("^", "**")):
            return unit
        digits = self.take().lstrip("^*").strip()
        exponent = int(digits) if digits else 0
        if not 0 < abs(exponent) <= _HIGHEST_POWER or len(unit.factors) * abs(exponent) > MOST_FACTORS:
            self.fail(f"Its powers may be whole numbers from -{_HIGHEST_POWER} to {_HIGHEST_POWER}.")
        return unit**exponent

    def atom(self) -> Unit:
        word = self.take()
        if word == "(":
            unit = self.product(end=")")
            self.take()
            return unit
        if re.match(r"[^\W\d]|[€$£%¢]", word):
            return Unit((_factor(word, self.place),))
        if word != "1":
            self.fail(f"Write it like EUR/kW or EUR/(t/yr). {_STANDS_ALONE}")
        return BARE
