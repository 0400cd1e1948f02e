"""Constants in a study file or an option: numbers, text, sizes, durations and lists of them."""

import re
from collections.abc import Iterable, Mapping

from mcl.errors import refusal, suggestion

from . import formulas
from .document import Entry

_BYTES = {"": 1, "b": 1} | {
    prefix + suffix: base ** (k + 1)
    for k, prefix in enumerate("kmgt")
    for suffix, base in (("b", 1000), ("", 1000), ("ib", 1024))
}
TABLE_FILE = re.compile(r"\.(?:csv|tsv|txt|xls[xm]?|ods|parquet|pq)$", re.I)
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def shown(entry: Entry) -> str:
    """Quote an entry in a message, or say what kind it is."""
    if isinstance(entry.content, str):
        return f"`{entry.content[:60]}`" if entry.content else "nothing"
    return "a list" if isinstance(entry.content, list) else "a mapping"


def table_hint(written: object) -> str:
    """Return a sentence to add to a message, if a table's name stands where {file: ...} should."""
    is_table = isinstance(written, str) and TABLE_FILE.search(written)
    return f" To read a table, write {{file: {str(written)[:100]}}}." if is_table else ""


def text(entry: Entry) -> str:
    """Read text as one line, without control characters."""
    if not isinstance(entry.content, str):
        raise refusal(entry.place, f"expected text, but found {shown(entry)}. Put it in quotes.")
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", entry.content).split())


def number(entry: Entry) -> float:
    if entry.computed is not None:
        return entry.computed
    value = formulas.number(entry.content) if isinstance(entry.content, str) else None
    if value is None:
        raise refusal(entry.place, f"expected a constant such as 1200, 1.5e6 or 12%, but found {shown(entry)}.")
    return value


def whole(entry: Entry) -> int:
    if isinstance(entry.content, str) and re.fullmatch(r"[+-]?[0-9]{1,30}", entry.content):
        return int(entry.content)
    value = formulas.number(entry.content) if isinstance(entry.content, str) else None
    if value is None or not value.is_integer():
        raise refusal(entry.place, f"expected a whole number with no separators, but found {shown(entry)}.")
    return int(value)


def year(entry: Entry) -> int:
    if abs(value := whole(entry)) > 1_000_000:
        raise refusal(entry.place, f"{shown(entry)} is not a year. Write one such as 2030.")
    return value


def point(entry: Entry) -> float:
    """Read a year, or a point of another axis. A whole one is an int, so that it is shown as written."""
    value = number(entry)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def flag(entry: Entry) -> bool:
    word = text(entry).lower()
    if word not in ("true", "false"):
        raise refusal(entry.place, f"expected true or false, but found {shown(entry)}.")
    return word == "true"


def _sum_of_parts(written: str, sizes: Mapping[str, int]) -> float | None:
    """Add up numbers with suffixes, as in `1h30m`. Only a lone number may have none. None if it cannot be read."""
    parts = re.findall(r"([0-9.]+(?:e[0-9]+)?) *([a-z]*) *|.", written)
    total = 0.0
    for digits, suffix in parts:
        amount = formulas.number(digits)
        if amount is None or suffix not in sizes or (len(parts) > 1 and not suffix):
            return None
        total += amount * sizes[suffix]
    return total if parts else None


def _measure(entry: Entry, sizes: Mapping[str, int], example: str) -> float:
    total = _sum_of_parts(text(entry).lower(), sizes)
    if total is None or total > 1e18:
        raise refusal(entry.place, f"expected {example}, but found {shown(entry)}.")
    return total


def size(entry: Entry) -> int:
    """Read a size, in bytes."""
    return int(_measure(entry, _BYTES, "a size such as 500 MB or 2 GB"))


def duration(entry: Entry) -> float:
    """Read a length of time, in seconds."""
    return _measure(entry, _SECONDS, "a time such as 8h, 90m, 1h30m or 45s")


def items(entry: Entry) -> list[Entry]:
    """Read a list. One item may be written without the brackets."""
    if isinstance(entry.content, list):
        return entry.content
    return [entry] if entry.content else []


def mapping(entry: Entry) -> dict[str, Entry]:
    if entry.content and not isinstance(entry.content, dict):
        hint = "with a space after each colon" if isinstance(entry.content, str) else "with no dashes"
        raise refusal(
            entry.place, f"expected `name: value` pairs {hint}, but found {shown(entry)}.{table_hint(entry.content)}"
        )
    return entry.mapping


def unknown_key(key: str, entry: Entry, known: Iterable[str]) -> str:
    """Return the message for a key that does not belong, which inside { } is often the rest of a value."""
    if entry.content == "" and ":" in key:
        return f"unknown key `{key}`. Put a space after the colon."
    if entry.content == "" and key[:1].isdigit() and ")" not in key:
        return f"a comma inside {{ }} cut `{key}` off a number. Use a decimal point and no thousands separator."
    if entry.content == "" and (" " in key or ")" in key):
        return f"a comma inside {{ }} cut `{key}` off a value. Put the whole value in quotes."
    return f"unknown key `{key}`. {suggestion(key, known)}"
