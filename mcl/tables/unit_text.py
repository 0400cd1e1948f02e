"""Finding the unit in a header, a label or a note, and spelling it as a study would."""

import re
from fractions import Fraction
from functools import lru_cache

from mcl.errors import Place, StudyError
from mcl.units import parsing
from mcl.units.unit import Unit

from . import money_text
from .numbers import CURRENCY

_LONGEST_UNIT, _LONGEST_HEADER = 60, 300
_SYMBOL = (
    rf"(?:[kM]?(?:{CURRENCY})|ct|[kMGT]?W(?:h|p|el|e|th)?|[kMGTPE]J|[kMG]?t|k?g|k?m[23²³]?|h|a|yr|years?|hours?"
    r"|units?|pcs|°C|%|percent|p\.u\.|millions?|billions?|thousands?)"
)
_PLAIN_UNIT = re.compile(
    rf"[(\[][^()\[\]]*[)\]]|(?:\d{{4}} ?)?(?:{_SYMBOL}|1(?=/))(?:[ _]?\d{{4}})?(?:(?: ?/ ?| per )[\w ]+)*"
    rf"|(?:{CURRENCY}) (?:million|billion|thousand)s?",
    re.I,
)
_PERCENT_WORD = (
    r"(?:%|％|per ?cent(?:age)?s?(?!ile)\b|pct\b\.?|prozent\b|procent\b|pourcent(?:age)?\b|v\. ?H\."
    r"|porcentaje\b|por ciento\b|percentuale\b)"
)
_PERCENT = re.compile(  # also `annual %` and the codes `PC_GDP` and `PT_B1GQ`, but not `7%`
    rf"{_PERCENT_WORD}|(?:[^\W\d_]+[.,]?[ -]){{1,4}}{_PERCENT_WORD}(?![A-Z])"
    r"|(?-i:(?:PC(?:_[A-Z_]+)?|PT_[A-Z\d_]+)(?:$|:)|pp$)",
    re.I,
)
_A_YEAR = r"(?:/ ?|per )(?:year|yr|y|a|annum|jahr)|p\.? ?a\.?"
_POWER_PREFIXES = {"kilo": "k", "mega": "M", "giga": "G", "tera": "T"}
_PARTS = {"‰": 1000, "per mille": 1000, "bp": 10_000, "bps": 10_000, "basis points": 10_000}
_PURE = re.compile(r"|-|1|p\.? ?u\.?|per[ -]?unit|fraction|ratio|share|dimensionless|unitless", re.I)
_PHYSICAL = re.compile(
    r"(?<![^\W\d])(?:(?i:[kMGT]Wh?)(?:p|el|e|th|ac|dc|H2)?|Wh|Wp|[kMGTPE]J|[kMG]t|[kM]toe|kg|MMBtu)(?![^\W_\d])"
    r"|(?i:^(?:in )?(?:\d{4} )?(?:millions?|billions?|thousands?)\b|\b(?:ct|cents?|pence) ?(?:/|per)|^p/)"
)
_SHORT = re.compile(r"W|t|g|h|a|y|yr|years?|hours?|days?|months?|k?m[23²³]?|m/s|°C|p\.u\.|tonnes?|t/\w+|1/\w+")
_AN_AMOUNT = re.compile(r"[^\w$€£%]*(?!(?:19|20)\d\d|1[ ,.']?000\b|1/)\d|[<>≤≥~]|[$€£] ?\d{1,3}\b|(?:at|for|with) ")
_SEPARATOR = re.compile(r", | in | / |[\n\t _]")
_INNER = re.compile(
    rf"(?:^|(?<=[^\d\s] ))(?:in )?(?:%|(?i:per ?cent(?:age)?|pct)\b)|(?<=[^\W\d])%"
    rf"|(?:(?<![^\s,;:])(?:(?:19|20)\d\d ?)?(?:[kM]?(?:{CURRENCY})(?:\d{{4}})?|(?:US |euro ?)?(?:ct|cents?))"
    r"(?:(?: ?/ ?| per )[\w²³-]+)+)|(?<=\S )[kMGT]Wh?(?= [^\W\d])(?<!\d [kMGT]W)(?<!\d [kMGT]Wh)(?<!per .W)"
)
_SNAKE_CASE = re.compile(r"_((?:\d{4}_?)?[km]?(?:eur|usd|gbp)_?(?:\d{4})?)_(?:per_)?([kmg]?wh?|t|kg|gj)$", re.I)
# As in `GrowthPct` and `share_pct_gdp`. Beside a number it is a percentile, and pandas' `pct_change` is a fraction.
_PERCENT_IN_NAME = re.compile(
    r"(?:(?:^|(?<=[_.]))(?<!\d\d[_.])(?i:pct|perc|percent)|(?<=[a-z])(?:Pct|Percent))(?=$|[_.][^\W\d]|[A-Z][a-z])"
    r"(?!_change$)"
)
_STATEMENT = re.compile(
    r"(?:\b(?:units?(?: of measure(?:ment)?)?|einheit|unité)\s*[:=,\t]|\b(?:in|en)\b)"
    r"\s*([^;\n]+?)\s*(?=[;\n]|\. |\.?$)",
    re.I,
)
_SCALES = {
    "k": r"thousands?|ths|tsd\.?|1[ ,.']?000|['’]?000s?|10\^3|10³",
    "M": r"millions?|mio\.?|mill?\.?|mn|mln|m|10\^6|10⁶",
    "G": r"billions?|bn|mrd\.?|10\^9|10⁹",
}
_COUNTS = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_OPENING, _CLOSING = "([{（［", ")]}）］"


def is_plain_unit(cell: str) -> bool:
    """Whether a cell is nothing but a unit, or anything at all in brackets."""
    return len(cell) < _LONGEST_UNIT and bool(_PLAIN_UNIT.fullmatch(cell))


def is_percent(unit: str) -> bool:
    return bool(_PERCENT.match(unit))


def is_percent_a_year(unit: str) -> bool:
    return is_percent(unit) and bool(re.search(rf"(?:{_A_YEAR})$", unit, re.I))


def parts_of_one(unit: str) -> int:
    """Return 100 for per cent, 1000 for per mille and so on, and 1 for any other unit."""
    return 100 if is_percent(unit) else _PARTS.get(unit.lower(), 1)


def is_pure_number(unit: str) -> bool:
    return parts_of_one(unit) > 1 or bool(_PURE.fullmatch(unit)) or not re.search(r"[\w€$£¥]", unit)


def is_money(unit: str) -> bool:
    return bool(money_text.currencies(unit))


@lru_cache(maxsize=4096)
def is_surely_unit(text: str) -> bool:
    """Whether a text can only be a unit. `onshore`, `3 MW` and the footnote `a` are not."""
    if not 0 < len(text) <= _LONGEST_UNIT or _AN_AMOUNT.match(text):
        return False
    return parts_of_one(text) > 1 or is_money(text) or bool(_PHYSICAL.search(text))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a text in brackets is a unit and not a remark, such as `low` or the footnote `a`."""
    if is_surely_unit(text) or text in ("h", "t", "W") or (text and _PURE.fullmatch(text) and text != "1"):
        return True
    return 1 < len(text) <= _LONGEST_UNIT and (bool(_SHORT.fullmatch(text)) or _parsed(spelled(text)) is not None)


def is_unit_alone(text: str) -> bool:
    """Whether a text is a unit and names nothing, as `2020 US cents/kWh` and `in %` do."""
    if not is_surely_unit(text):
        return False
    first_word = re.split(r"[\s/(\[_]", spelled(text), maxsplit=1)[0]
    return is_surely_unit(first_word) or text.lower() in _PARTS or bool(re.match(rf"(?i:(in )?{_PERCENT_WORD})", text))


def bare(unit: str) -> str:
    """Remove the brackets round a unit."""
    groups = _bracketed(unit)
    return unit[1:-1].strip() if groups == [(0, len(unit))] else unit


def _bracketed(text: str) -> list[tuple[int, int]]:
    """Return the start and end of each outermost pair of brackets."""
    groups = []
    depth = 0
    start = 0
    for k, character in enumerate(text):
        if character in _OPENING:
            start = start if depth else k
            depth += 1
        elif character in _CLOSING and depth:
            depth -= 1
            if not depth:
                groups.append((start, k + 1))
    return groups


def _cut(header: str, start: int, end: int) -> str:
    """Return the header without the part between two positions."""
    return " ".join(f"{header[:start].rstrip(' _')} {header[end:].lstrip(' ,;:')}".split()) or header


@lru_cache(maxsize=4096)
def name_and_unit(header: str) -> tuple[str, str]:
    """Split a header: `Cost (EUR/kW)`, `Cost [EUR/kW] net`, `Cost in EUR/kW` and `cost_EUR/kW` all name one unit.

    Brackets at the end count as the unit if nothing else does, since units cannot all be known.
    """
    if len(header) > _LONGEST_HEADER:
        return header, ""
    if is_plain_unit(header) or (is_unit_alone(header) and not _bracketed(header)):
        return header, bare(header) if is_surely_unit(bare(header)) else ""
    groups = [(start, end, header[start + 1 : end - 1].strip()) for start, end in _bracketed(header)]
    groups = [group for group in groups if not header[: group[0]].rstrip().endswith("/")]  # as in EUR/(kW yr)
    if sure := [group for group in groups if is_surely_unit(group[2])]:
        start, end, unit = max(sure, key=lambda group: (header[group[0]] == "[", group[0]))
        return _cut(header, start, end), unit
    last = groups[-1] if groups and groups[-1][1] == len(header) and groups[-1][0] else None
    before = header[: last[0]].rstrip(" _") if last else header
    name, unit = _unit_without_brackets(before)
    if is_surely_unit(unit) or not groups:
        return name + header[len(before) :], unit
    for start, end, inside in reversed(groups):
        if _SHORT.fullmatch(inside) and (len(inside) > 1 or header[start] == "["):
            return _cut(header, start, end), inside
    return (before, last[2]) if last else (name, unit)


def _unit_without_brackets(header: str) -> tuple[str, str]:
    if snake := _SNAKE_CASE.search(header):
        return header, f"{snake[1]}/{snake[2]}"
    for gap in _SEPARATOR.finditer(header):
        name, unit = header[: gap.start()].strip(), header[gap.end() :].strip()
        # After a mere space, `year` in `start year` and `B` in `plant B` belong to the name.
        is_word = gap[0] in " _" and re.fullmatch(r".|yr|years?|hours?|units?", unit, re.I) and unit not in "%€$£"
        is_size = gap[0] == " " and re.search(r"(?<![\w.])\d{1,3}(?:\.\d+)?$", name)  # as in `Turbine 5 MW`
        is_divisor = re.search(r"(?:\b|_)(?:per|pro|je)$", name, re.I)  # as in `cost_per_kW`
        follows_pause = gap[0] in (", ", " in ") and is_unit_alone(unit)
        if name and not (is_word or is_size or is_divisor) and (is_plain_unit(unit) or follows_pause):
            return name, unit
    if inner := _INNER.search(header):
        return header, inner[0].removeprefix("in ")
    return header, "%" if _PERCENT_IN_NAME.search(header) else ""


def stated_in(note: str) -> set[str]:
    """Return the units that a title or note states, as `Unit: %`, `All costs in EUR/kW` and `Costs (EUR/kW)` do."""
    found = set()
    for line in note[:2000].splitlines():
        line = line.lstrip("#/ ")
        unit = name_and_unit(line)[1]
        statements = [match[1].strip(" ,\t") for match in _STATEMENT.finditer(line)]
        if is_surely_unit(unit) and (is_unit_alone(unit) or is_percent(unit)):
            found.add(unit)
        else:
            found.update(filter(is_unit_alone, statements))
    return found


@lru_cache(maxsize=4096)
def spelled(unit: str) -> str:
    """Spell a table's unit as a study would: `million 2020 US dollars per mwh` becomes `MUSD2020 per MWh`."""
    year = money_text.price_year(unit)
    text = money_text.without_price_year(unit) if is_money(unit) else unit
    text = re.sub(r"^(?:in|en) |\(\s*\)", "", " ".join(text.split())).strip(" ,;_")
    text = re.sub(r"\b([km])(eur|usd|gbp)(?![a-z])", lambda m: m[1].replace("m", "M") + m[2].upper(), text)
    text = re.sub(r" (?:je|pro|pr\.?|par|por) ", " per ", text)
    text = re.sub(r"(?<=\w) (?:p\. ?a\.|per annum)$", "/yr", text)
    text = re.sub(r"^T(EUR|CHF|€)", r"k\1", text)  # in German accounts, T is a thousand
    text = re.sub(r"[ ·]([A-Za-z]+)(?:\^?[-−]1|⁻¹)(?!\d)", r"/\1", text)
    money = r"([A-Z]{3}|US\$|[$€£])"
    for prefix, words in _SCALES.items():
        text = re.sub(rf"^(?i:{words})[ _]?(?:of )?{money}", rf"{prefix}\1", text)
        text = re.sub(rf"^{money} ?(?i:{words})(?![\w'])", rf"{prefix}\1", text)
    text = re.sub(r"(?<=W)-?(ac|dc|AC|DC)\b", lambda current: f"_{current[1].lower()}", text)
    text = re.sub(r"^M (?=[$€£]|EUR|USD)", "M", text)
    text = re.sub(r"\b(k|K|M|m(?=w)|[gGtT])[wW]([hH]?)(?![a-z])", _power_symbol, text)
    text = re.sub(r"(?i)\b(kilo|mega|giga|tera)?watts?([ -]?hours?)?\b", _power_word, text)
    return dated(text, year) if year else text


def _power_symbol(found: re.Match[str]) -> str:
    return found[1].upper().replace("K", "k") + "W" + found[2].lower()


def _power_word(found: re.Match[str]) -> str:
    return _POWER_PREFIXES.get((found[1] or "").lower(), "") + ("Wh" if found[2] else "W")


def dated(unit: str, year: int) -> str:
    """Give a price year to the money in a spelled unit, unless it has one."""
    if money_text.price_year(unit):
        return unit
    return money_text.MONEY.sub(lambda money: f"{money[0]}{year}", unit, count=1)


def conversion(unit: str, target: str) -> Fraction | None:
    """Return the factor from one unit to another, or None if there is none. Currencies and price years are ignored."""
    if is_pure_number(unit) and is_pure_number(target):
        return Fraction(parts_of_one(target), parts_of_one(unit))
    texts = [_in_any_money(each) for each in (unit, target)]
    if texts[0].replace(" ", "") == texts[1].replace(" ", ""):
        return Fraction(1)
    own, wanted = map(_parsed, texts)
    if own is None or wanted is None:
        return _ratio_of_counts(*texts)
    ratio = own / wanted
    return None if ratio.dimensions or ratio.clash() else ratio.size


def _ratio_of_counts(unit: str, target: str) -> Fraction | None:
    """Convert `million vehicles` to `Vehicles`. Case is ignored only in words, since `mW` is not `MW`."""
    sizes, things = [], []
    for text in (unit, target):
        word, _, rest = text.partition(" ")
        sizes.append(_COUNTS.get(word.lower().removesuffix("s"), 1))
        thing = rest if sizes[-1] > 1 else text
        things.append(thing.lower() if len(thing) > 4 else thing)
    return Fraction(sizes[0], sizes[1]) if things[0] == things[1] else None


def _parsed(unit: str) -> Unit | None:
    try:
        return parsing.unit(unit, Place(""))
    except StudyError:
        return None


def _in_any_money(unit: str) -> str:
    """Write any money as euros or their cents, so that only its scale counts."""
    undated = money_text.without_price_year(spelled(unit))
    undated = re.sub(r"^(?i:ct|c|p|¢|cents?|pence|øre|öre)[ _]?(?:\d{4})?(?= ?/| per)", "EURct", undated)
    undated = re.sub(rf"^(?:{CURRENCY}|[A-Z]{{3}}(?=/[kMG]Wh))(?= ?/| per)", "EUR", undated)
    return money_text.MONEY.sub(lambda money: f"{money['prefix']}EUR{money['cents'] or ''}", undated)
