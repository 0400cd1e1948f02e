"""Currencies and price years, as headers, titles and notes spell them."""

import re

from mcl.units import symbols

CODES = "|".join([*symbols.CURRENCIES.split(), "DEM", "FRF", "RMB"])
_LOWER_CASE_CODES = "eur|usd|gbp|chf|jpy|cny|rmb|inr|dkk|sek|nok|pln"  # not `try`, `cad` or `pen`, which are words
_US = r"(?:US|U\.S\.|United States|American)"
_NAMES = {  # tried in this order
    "USDct": rf"(?:{_US}|USD|US\$|\$)[ -]?(?:cents?|ct|¢)|(?:cents?|c|¢) ?(?:USD|US\$)|USc",
    "EURct": r"(?:euro|EUR|€)[ -]?(?:cents?|ct)|(?:cents?|ct|c) ?(?:€|EUR)",
    "CAD": r"Canadian dollars?|CA?\$",
    "AUD": r"Australian dollars?|AU?\$",
    "NZD": r"New Zealand dollars?|NZ\$",
    "HKD": r"Hong Kong dollars?|HK\$",
    "BRL": r"Brazilian reals?|R\$",
    "USD": rf"{_US}[ -]?dollars?|US \$",
    "$": r"dollars?",
    "EUR": r"euros?(?! ?(?:area|zone))",
    "GBP": r"(?:British|U\.?K\.?) pounds?(?: sterling)?|pounds? sterling|sterling",
    "JPY": r"(?:Japanese )?yen",
    "CNY": r"(?:Chinese )?(?:yuan(?: renminbi)?|renminbi)",
    "CHF": r"Swiss francs?",
    "INR": r"(?:Indian )?rupees?|₹",
    "DKK": r"Danish kroner?",
    "NOK": r"Norwegian kroner?",
    "SEK": r"Swedish kron(?:a|or)",
}
_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"  # of a word, which may touch a digit or an underscore
_NAMED = [(code, re.compile(rf"{_START}(?:{name}){_END}", re.I)) for code, name in _NAMES.items()]
_LOWER_CASE = re.compile(rf"{_START}(?:{_LOWER_CASE_CODES}){_END}", re.I)
_SIGNS = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "RMB": "CNY"}
MONEY = re.compile(rf"{_START}(?P<prefix>[kMG]?)(?P<name>{CODES}|US\$|[$€£¥])(?P<cents>ct)?{_END}")

_YEAR = r"(?<![\d.])(?<!\d[-–/])(?<!\d to )(?P<year>(?:19|20)\d\d)(?!\d|[-–/]\d| ?=)"  # no range, and no `2015=100`
_ANY_MONEY = rf"[kMG]?(?:{CODES}|US\$|[$€£¥])(?:ct)?"
_BASIS = r"(?i:real|constant|chained)"
_PRICE_YEARS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[ _-]?(?:{_BASIS} )?(?={_ANY_MONEY}{_END}|(?i:cents?|ct)\b)",
        rf"(?<=[$€£¥])[ _]?{_YEAR}",
        rf"(?:(?<={CODES})|(?<=[A-Z]ct))[ _]?{_YEAR}",
        rf"(?:(?<={CODES})|(?<=[$€£¥])) ?[(\[]{_YEAR}[)\]]",
        rf"(?i:(?:(?:in|at) )?(?:{_BASIS} )?{_YEAR}[ -](?:prices|price level|price basis|money|terms|real|constant))",
        rf"(?i:(?:(?:in|at) )?(?:{_BASIS}(?: prices| terms)?|prices? (?:of|year|level|basis|base)|preis(?:e|basis)"
        rf"(?: von)?|(?:currency|dollar) year)[,: ]+(?:of )?{_YEAR})",
    )
]
_SHORT_YEAR = re.compile(  # `USD22`, `€'22` and `FY22 $`; `$22` is an amount
    rf"(?:(?<={CODES})['’_]?|(?<=[$€£])['’])(\d\d)(?=$|[/)\]]| per )|(?:\bFY ?|['’])(\d\d)(?= ?{_ANY_MONEY})"
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_CONSTANT = re.compile(
    rf"{_START}(?:real(?![ -](?:time|estate))|constante?s?|deflated|inflation[ _-]adjusted|adjusted for inflation"
    rf"|(?:inflations|preis)bereinigt|today['’]?s (?:money|prices|dollars|euros)){_END}",
    re.I,
)
_CURRENT = re.compile(rf"{_START}(?:nominal|current|not (?:inflation[ -])?adjusted){_END}(?! investment)", re.I)


def with_codes(text: str) -> str:
    """Write currencies by their codes, and their years in full: `US cents/kWh` becomes `USDct/kWh`."""
    for code, name in _NAMED:
        text = name.sub(code, text)
    text = _LOWER_CASE.sub(lambda found: found[0].upper(), text)
    text = re.sub("[₀-₉]{4}", lambda found: found[0].translate(_SUBSCRIPTS), text)
    return _SHORT_YEAR.sub(_in_four_digits, text)


def _in_four_digits(found: re.Match[str]) -> str:
    year = int(found[1] or found[2])
    return str(year + (2000 if year < 70 else 1900))


def code(currency: str) -> str:
    """Return the ISO code for a currency's sign, name or code."""
    written = with_codes(currency.strip()).upper()
    return _SIGNS.get(written, written)


def currencies(text: str) -> list[str]:
    """Return the codes of the currencies that a text names, in order."""
    return [code(found["name"]) for found in MONEY.finditer(with_codes(text))]


def _price_year_in(coded: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.search(coded) for pattern in _PRICE_YEARS)), None)


def price_year(text: str) -> int | None:
    """Return the year in the likes of `2020 USD/kW`, `EUR2015`, `constant 2010 US$` and `at 2020 prices`."""
    found = _price_year_in(with_codes(text))
    return int(found["year"]) if found else None


def without_price_year(text: str) -> str:
    """Return the text with its currencies as codes, and without the words that date them."""
    coded = with_codes(text)
    if found := _price_year_in(coded):
        coded = coded[: found.start()] + coded[found.end() :]
    return _CURRENT.sub("", _CONSTANT.sub("", coded))


def says_constant_prices(text: str) -> bool:
    return bool(_CONSTANT.search(text)) and not says_current_prices(text)


def says_current_prices(text: str) -> bool:
    return bool(_CURRENT.search(text))
