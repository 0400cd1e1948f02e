"""The symbols that a unit may be made of, and their sizes and dimensions, from pint.

Pint's stock registry takes 0.3 s to build, and reads `kt` as a knot, `ct` as a carat, `MT` as a megatesla and
`mWh` as a milliwatt-hour, all without a word. So it is given these few definitions instead. A year is not a number
of hours here: a plant turns one into the other only through its capacity factor.
"""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

_BASES = {
    "money": "money",
    "J": "energy",
    "s": "time",
    "yr": "year",
    "g": "mass",
    "L": "volume",
    "Nm3": "gas",
    "km": "distance",
    "m2": "area",
    "unit": "count",
    "other": "other",
}
_DERIVED = {
    "W": "J / s",
    "Wh": "W * h",
    "Btu": "1055.05585262 * J",
    "MMBtu": "1e6 * Btu",
    "therm": "1e5 * Btu",
    "Dth": "10 * therm",
    "quad": "1e15 * Btu",
    "kcal": "4186.8 * J",
    "toe": "41.868e9 * J",
    "min": "60 * s",
    "h": "60 * min",
    "d": "24 * h",
    "month": "yr / 12",
    "percent": "0.01",
    "cent": "money / 100",
    "t": "1e6 * g",
    "lb": "453.59237 * g",
    "m3": "1000 * L",
    "bbl": "158.987294928 * L",
    "ha": "1e4 * m2",
}
_PREFIXES = {"k": 3, "M": 6, "G": 9, "T": 12, "P": 15, "E": 18}
_PREFIXED = {"J": "kMGTPE", "W": "kMGT", "Wh": "kMGTP", "g": "k", "t": "kMG", "toe": "kM"}
_SPELLINGS = {
    "yr": "year years a y",
    "h": "hr hour hours",
    "d": "day days",
    "month": "months",
    "percent": "%",
    "t": "tonne tonnes",
    "L": "l litre liter",
    "unit": "units",
    "Btu": "BTU",
    "MMBtu": "MMBTU mmBtu MMbtu mmbtu",
    "therm": "therms thm",
    "Dth": "dekatherm",
    "quad": "quads",
}
SYMBOLS = {  # as written, and as pint knows it
    **{name: name for name in [*_BASES, *_DERIVED] if name not in ("money", "cent", "other")},
    **{prefix + name: prefix + name for name, prefixes in _PREFIXED.items() for prefix in prefixes},
    **{spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()},
}
CURRENCIES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MAD MXN MYR NAD "
    "NGN NOK NZD OMR PEN PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "$": "$"}  # many countries write $, so it matches only itself
MONEY_PREFIXES = {"k": "k", "MM": "M", "M": "M", "G": "G", "bn": "G"}  # as written, and as pint knows it
CURRENCY_PATTERN = "|".join([*CURRENCIES.split(), *map(re.escape, SIGNS)])
_MONEY = rf"(?:{'|'.join(MONEY_PREFIXES)})?(?:{CURRENCY_PATTERN})(?:ct)?"
_AMBIGUOUS = {
    **dict.fromkeys(["ton", "tons", "mt", "MT", "T"], "Write t for 1000 kg, or Mt for a million of them."),
    **dict.fromkeys(["ct", "c", "cent", "cents", "¢"], "Name the currency, as in EURct or USDct."),
    **dict.fromkeys(["k", "m", "M", "MM", "bn", "million", "billion"], "Write 1.5e6 EUR, or 1.5 MEUR."),
    **dict.fromkeys(["MBtu", "MBTU", "mBtu", "mbtu"], "Write MMBtu for a million Btu."),
    **{f"m{unit}": f"A small m is a thousandth, and M a million. Did you mean `M{unit}`?" for unit in ("W", "Wh", "J")},
    **dict.fromkeys(["mg", "Mg"], "Write kg or t."),
    **dict.fromkeys(["gal", "gallon", "gallons"], "Write L: a US gallon is 3.785 L, and an imperial one 4.546 L."),
    **{f"m{code}": f"For a million, write M{code}." for code in CURRENCIES.split()},
}
_WORDS = {  # what is spelt out, and its symbol
    "euro": "EUR",
    "dollar": "USD",
    "watt": "W",
    "kilowatt": "kW",
    "megawatt": "MW",
    "gigawatt": "GW",
    "joule": "J",
    "gram": "g",
    "kilogram": "kg",
    "barrel": "bbl",
    "hectare": "ha",
}
_DIMENSIONS_IN_MESSAGES = {"gas": "normal volume", "count": "number of units"}


def _same_unit(word: str) -> str | None:
    """Find the symbol that differs only in capitals or a plural. One that merely looks alike is another size."""
    if word[:1] == "m" and word[1:] in SYMBOLS:  # milli, as in mL
        return None
    money = [prefix + code for prefix in ("", "k", "M", "MM") for code in CURRENCIES.split()]
    by_lower_case = {symbol.lower(): symbol for symbol in [*money, *SYMBOLS]} | _WORDS
    singular = word.lower().removesuffix("s") if len(word) > 2 else ""
    return by_lower_case.get(word.lower()) or by_lower_case.get(singular)


def advice(word: str) -> str:
    """Return the message for a word that is not a known symbol."""
    if word in _AMBIGUOUS:
        return f"`{word}` can be read in more than one way. {_AMBIGUOUS[word]}"
    match = _same_unit(word)
    hint = f"Did you mean `{match}`?" if match else "Use symbols such as EUR, kW, MWh, GJ, kg, t, h and yr."
    return f"`{word[:40]}` is not a known unit. {hint}"


@cache
def _registry() -> Any:
    import pint

    definitions = [
        *(f"{prefix}- = 1e{power}" for prefix, power in _PREFIXES.items()),
        *(f"{name} = [{dimension}]" for name, dimension in _BASES.items()),
        *(f"{name} = {meaning}" for name, meaning in _DERIVED.items()),
    ]
    return pint.UnitRegistry(definitions, non_int_type=Fraction)  # so that a factor is rounded only once


def dimensions(powers: Mapping[str, int]) -> dict[str, int]:
    """Return the dimensions of a product of symbols. Pint never sees the user's text."""
    found = _registry().get_dimensionality(_registry().UnitsContainer(powers))
    powers = {name.strip("[]"): int(power) for name, power in found.items()}
    return {_DIMENSIONS_IN_MESSAGES.get(name, name): power for name, power in powers.items()}


def size(powers: Mapping[str, int]) -> Fraction:
    """Return the size of a product of symbols, in base units."""
    return Fraction(_registry().get_root_units(_registry().UnitsContainer(powers))[0])


def joined_price_year(text: str) -> str:
    """Rewrite `2020 USD/kW` and `USD 2020/kW`, as tables often have them, as `USD2020/kW`."""
    text = re.sub(rf"^((?:19|20)\d\d) ?({_MONEY})(?!\w)", r"\2\1", text)
    return re.sub(rf"^({_MONEY}) ((?:19|20)\d\d)\b", r"\1\2", text)
